"""A table of places, which gives each order what its own row leaves empty."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from geodata import limits
from geodata.files.cells import BLANKS, Column
from geodata.files.columns import Record, Row, Rows, read_rows
from geodata.files.filters import value_key
from geodata.files.matching import Matcher
from geodata.files.places import PlaceFile
from geodata.files.tables import Layout, Sheet, choose_sheet
from geodata.inputs import addresses
from geodata.inputs.orders import places_table, windows
from geodata.inputs.orders.fields import order_columns, site_columns
from geodata.inputs.orders.keys import Key, find_key
from geodata.inputs.orders.options import OrderOptions
from geodata.inputs.orders.sheets import PLACE_SHEETS
from geodata.language import tr

_OF_THE_ORDER = ("priority", "skills", "vehicle")  # that a client may have for all its orders


@dataclass(eq=False)
class Stop:
    """One end of an order on its way to a place. `key` is its cell that names one."""

    row: Row
    record: Record
    prefix: str = ""  # of its fields
    key: str = ""
    is_joined: bool = False

    def __post_init__(self) -> None:
        self._own = dict(self.record)

    @property
    def label(self) -> str:
        """Tells its place from the others by its own cells, and so on other days too."""
        own, line = self._own, addresses.line_of(self._own)
        if "lat" in own and not line:
            line = f"{own['lat']:.5f} {own['lon']:.5f}"
        name = own.get("name") or own.get("key_name", "")
        return " | ".join(filter(None, (name, line))) if line or not self.key else self.key


class Places:
    """One table of places. Only the rows that orders refer to are parsed."""

    def __init__(self, file: PlaceFile, sheet: Sheet, options: OrderOptions) -> None:
        self._file, self._keep = file, options.keep
        self._columns = _columns(file, options)
        self.table = sheet.table(file.layout, limits.PLACES)
        self.is_ours = places_table.is_ours(self.table.headings)
        self.key: Key | None = None
        self._matcher = matcher = Matcher(self.table, file.layout, self._columns)
        matcher.match(self._columns)
        has_addresses = addresses.choose_address(matcher, has_position=True)
        file.choose_position(matcher, needed=not has_addresses)
        matcher.result(self._columns)
        self.notes: list[str] = []
        self.warnings: list[str] = []

    @classmethod
    def open(cls, path: Path, layout: Layout, options: OrderOptions, but: str = "") -> "Places":
        """`but` names the sheet of the orders, if they are in the same workbook."""
        file = PlaceFile(path, layout)
        sheets = file.sheets(_columns(file, options), addresses.LOCATING, limits.PLACES)
        others = [sheet for sheet in sheets if not but or sheet.name != but] or sheets
        return cls(file, choose_sheet(others, path.name, PLACE_SHEETS), options)

    def find_key(self, orders: Matcher, stated: tuple[str, str] | None) -> bool:
        if self.is_ours:
            self.key = find_key(orders, self._matcher, self.table.index(places_table.KEY, "places"))
        elif stated:
            mine, theirs = stated
            self.key = Key(
                orders.table.index(mine, "place_key"), self.table.index(theirs, "place_key")
            )
        else:
            self.key = find_key(orders, self._matcher)
        return self.is_ours or self.key is not None

    def fill(self, stops: Sequence[Stop], orders: Rows) -> None:
        """Give each stop the fields of its row here, or that row's faults."""
        if not self.key and not self.is_ours:
            return
        column = self.key.places if self.key else self.table.index(places_table.KEY, "places")
        asked = [self._keys_of(stop) for stop in stops]
        rows = self._rows(column, {key for keys in asked for key in keys})
        by_key: dict[str, list[Row]] = {}
        for row in rows.all:
            by_key.setdefault(_key(row.cells[column]), []).append(row)
        for stop, keys in zip(stops, asked, strict=True):
            if found := next((by_key[key] for key in keys if key in by_key), None):
                self._give(stop, found, column, orders)
        if self.key and not self.is_ours:
            joined = tr(
                "{file} is joined to {places} by {mine!r} = {theirs!r}.",
                file=orders.table.source,
                places=self.table.source,
                mine=orders.table.headings[self.key.orders],
                theirs=self.table.headings[column],
            )
            rows.also_used += [self.table.headings[column], *self._kept().values()]
            self.notes += [joined, *rows.notes]

    def has(self, heading: str) -> bool:
        return bool(self.table.alike(heading))

    def _keys_of(self, stop: Stop) -> list[str]:
        own = stop.row.cells[self.key.orders] if self.key and not stop.prefix else stop.key
        texts = [stop.label, own, stop.key] if self.is_ours else [own]
        return [_key(text) for text in texts if text not in BLANKS]

    def _rows(self, column: int, keys: set[str]) -> Rows:
        rows = [row for row in self.table.rows if _key(row[1][column]) in keys]

        def settle(_: str, record: Record) -> Iterable[str]:
            return self._file.settle(record, has_more=True)

        table = replace(self.table, rows=rows)
        return read_rows(table, self._columns, self._file.layout, settle, self._matcher)

    def _kept(self) -> dict[str, str]:
        return {
            name: self.table.headings[self.table.alike(name)[0]]
            for name in self._keep
            if self.has(name)
        }

    def _give(self, stop: Stop, rows: list[Row], column: int, orders: Rows) -> None:
        row, stop.is_joined = rows[0], True
        if "lat" not in stop.record and (other := next((r for r in rows if _differ(r, row)), None)):
            stop.row.faults.append(
                tr(
                    "{file}: {key!r} is in both {row} and {other}, at different places. Keep one.",
                    file=self.table.source,
                    key=row.cells[column],
                    row=row.where,
                    other=other.where,
                )
            )
        stop.row.faults += [fault for fault in row.faults if fault not in stop.row.faults]
        if self.is_ours:
            self._correct(stop, row, orders)
        else:
            _merge(stop.record, dict(row.record))
        for name, heading in self._kept().items():
            cell = row.cells[self.table.headings.index(heading)]
            if cell not in BLANKS and not stop.prefix:
                stop.record.setdefault("extra", {}).setdefault(name, str(cell))

    def _correct(self, stop: Stop, row: Row, orders: Rows) -> None:
        """A guess that nobody has touched stays one, and is made again from the address here."""
        headings, record = self.table.headings, stop.record
        given: Record = {
            n: v for n, v in row.record.items() if n in ("name", "address", "lat", "lon")
        }
        given |= {n: given[n].removeprefix("'") for n in ("name", "address") if n in given}
        if "lat" in record:
            if "located_by" not in record and not places_table.is_untouched(headings, row):
                self.warnings.append(
                    tr(
                        "{places}, {row}: is not used, since {file} has coordinates of its own for "
                        "that order. Correct them there, or empty them.",
                        places=self.table.source,
                        row=row.where,
                        file=orders.table.source,
                    )
                )
            return
        if places_table.is_a_guess(headings, row):
            _drop(given, ("lat", "lon"))
        if "address" in given and given["address"] != addresses.line_of(record):
            _drop(record, addresses.COLUMNS)
        else:
            _drop(given, ["address"])
        _merge(record, given)


def _columns(file: PlaceFile, options: OrderOptions) -> dict[str, Column]:
    of_order = order_columns(options.date)
    position = {name: replace(column, may_fail=True) for name, column in file.columns.items()}
    return position | site_columns(options.date) | {n: of_order[n] for n in _OF_THE_ORDER}


def _key(text: str) -> str:
    """Our own CSV files put an apostrophe before text that looks like a formula."""
    return value_key(text.removeprefix("'"))


def _differ(row: Row, other: Row) -> bool:
    return any(
        row.record.get(n) != other.record.get(n) for n in ("lat", "lon", *addresses.LOCATING)
    )


def _merge(record: Record, given: Record) -> None:
    """An address and a stop's hours are each taken whole, from one table or the other."""
    if "lat" in given and "lat" not in record:
        record["located_by"] = "places"
    if "address" in record or ("address" not in given and addresses.can_locate(record)):
        _drop(given, addresses.COLUMNS)
    elif addresses.can_locate(given):
        _drop(record, addresses.COLUMNS)
    if not record.keys().isdisjoint(windows.FIRST):
        _drop(given, windows.FIELDS)
    record.update(given | record)


def _drop(record: Record, names: Iterable[str]) -> None:
    for name in names:
        record.pop(name, None)
