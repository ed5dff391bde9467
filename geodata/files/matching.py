"""Finds the column for each field: as stated, by a known heading, or by its words and values."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace

from geodata.errors import InputError, some_of, suggest
from geodata.files.cells import BLANKS, Cells, Column, Marks, is_error
from geodata.files.headings import conversion, heading_key, split_unit, unit_in
from geodata.files.tables import Layout, Table
from geodata.language import tr

Columns = Mapping[str, Column]

WIDEST = 500  # columns that are looked at for their words

_SAMPLE_ROWS = 200


def has_heading(columns: Columns, layout: Layout, *fields: str) -> Callable[[list[str]], bool]:
    """A test of whether some cells hold the heading of any of these fields."""
    stated = {heading_key(layout.columns[name]) for name in fields if layout.columns.get(name)}

    def test(cells: list[str]) -> bool:
        return any(
            heading_key(cell) in stated or any(columns[name].is_headed(cell) for name in fields)
            for cell in cells[:WIDEST]
            if cell
        )

    return test


def find_columns(table: Table, columns: Columns, layout: Layout) -> dict[str, int]:
    """The index of each field's column."""
    matcher = Matcher(table, layout, columns)
    matcher.match(columns)
    return matcher.result(columns)


class Matcher:
    """Gives a table's columns to fields. Only the settings can give one column to two."""

    def __init__(self, table: Table, layout: Layout, fields: Iterable[str]) -> None:
        self.table, self.stated, self.marks = table, layout.columns, Marks(table, layout)
        self.found: dict[str, int] = {}
        self.problems: list[str] = []
        self._spellings = {*map(heading_key, table.headings)}
        self._spellings |= {split_unit(heading)[0] for heading in table.headings}
        self._is_cut = table.source.lower().endswith((".shp", ".zip"))
        known = list(fields)
        for name, heading in self.stated.items():
            if name not in known:
                fault = tr("has no field {name!r} to give a column to.", name=name)
                self.problems.append(f"{table.source}: {fault} {suggest(name, known)}")
            elif heading and (alike := table.alike(heading)):
                self.take(name, alike)
            elif heading:
                self.problems.append(table.lacks(heading, name))

    def match(self, columns: Columns) -> None:
        """Known headings come first, then guesses, then words."""
        self.match_names(columns)
        for name, column in self._open(columns):
            self.take(name, self.named(column, column.guesses), column.lenient)
        for name, column in self._open(columns):
            self.take(name, self.worded(column), column.lenient)

    def match_names(self, columns: Columns) -> None:
        for name, column in self._open(columns):
            for spelling in column.names.split():
                if name not in self.found and (self._is_cut or spelling in self._spellings):
                    self.take(name, self.named(column, spelling), column.lenient)

    def result(self, columns: Columns) -> dict[str, int]:
        """What was found of these fields, or one InputError for all that is wrong."""
        for name, column in columns.items():
            if column.needed and name not in self.found and not self.stated.get(name):
                self.problems.append(self.lacking(name))
        if self.problems:
            raise InputError(*self.problems)
        return {name: self.found[name] for name in columns if name in self.found}

    def take(self, name: str, indexes: list[int], lenient: bool = False) -> None:
        if len(indexes) > 1 and not lenient:
            self.problems.append(
                tr(
                    "{file}: {headings} could each be the {field}. Rename one, or say which in its "
                    'settings: columns.{field} = "..."',
                    file=self.table.source,
                    headings=self.quoted(indexes),
                    field=name,
                )
            )
        if indexes:
            self.found[name] = indexes[0]

    def lacking(self, name: str) -> str:
        return tr(
            "{file}: needs a column headed {field!r}. {hint} Or name its column in the settings: "
            'columns.{field} = "..."',
            file=self.table.source,
            field=name,
            hint=suggest(name, filter(None, self.table.headings)),
        )

    def is_open(self, *names: str) -> bool:
        """Whether none of these fields has been found or stated."""
        return not any(name in self.found or name in self.stated for name in names)

    @property
    def free(self) -> list[int]:
        taken = set(self.found.values())
        return [index for index in range(len(self.table.headings)) if index not in taken]

    def named(self, column: Column, spellings: str) -> list[int]:
        """The free columns that have one of these headings."""
        return [
            index
            for index in (self.free if spellings else ())
            if any(
                column.fits(self.table.headings[index], spelling, self._is_cut)
                for spelling in spellings.split()
            )
        ]

    def worded(self, column: Column) -> list[int]:
        """The free columns whose words fit best, among those whose values suit."""
        ranks = {
            index: rank
            for index in (self.free[:WIDEST] if column.words.phrases else ())
            if (rank := column.words.rank(heading := self.table.headings[index])) is not None
            and conversion(unit_in(heading), column.unit) is not None
            and self.suits(column, index)
        }
        return [index for index, rank in ranks.items() if rank == min(ranks.values())]

    def suits(self, column: Column, index: int) -> bool:
        """Whether most of a column's values would do for a field. An empty column does."""
        texts = self.sample(index)
        if not texts:
            return True
        cells = self.marks.cells(index, column)
        cells = replace(cells, decimal_mark=cells.decimal_mark or ".")  # either gives a number
        sound = sum(_parses(column, cells, text) for text in texts)
        return 2 * sound >= len(texts) and column.suits(cells, texts)

    def sample(self, index: int) -> list[str]:
        """Some filled cells, from all down a column."""
        width = len(self.table.headings)  # the cells of a wider row may have slipped
        cells = (row[index] for _, row in self.table.rows if len(row) == width)
        filled = [cell for cell in cells if cell not in BLANKS]
        step = 1 + len(filled) // _SAMPLE_ROWS
        return [text for text in filled[::step] if not is_error(text)]

    def is_unique(self, index: int) -> bool:
        """Whether each row has a value of its own in a column."""
        return len({row[index] for _, row in self.table.rows} - {*BLANKS}) == len(self.table.rows)

    def quoted(self, indexes: Iterable[int]) -> str:
        return some_of(repr(self.table.headings[index]) for index in indexes)

    def _open(self, columns: Columns) -> list[tuple[str, Column]]:
        return [(name, column) for name, column in columns.items() if self.is_open(name)]


def _parses(column: Column, cells: Cells, text: str) -> bool:
    try:
        column.parse(cells, text)
    except ValueError:
        return False
    return True
