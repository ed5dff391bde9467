"""Finds the columns of what each order weighs or takes up, and of what is handed over."""

from dataclasses import replace
from statistics import median

from geodata.files.cells import Cells, Column, Words, unit_after
from geodata.files.glossary import says
from geodata.files.headings import heading_key, kind_of, unit_in
from geodata.files.matching import WIDEST, Matcher
from geodata.inputs.clients import DEMAND
from geodata.inputs.orders.options import OrderOptions
from geodata.language import tr

_OF_KIND = {"mass": "peso weight peso_bruto peso_total", "volume": "volume volumen cubagem"}
_AMOUNTS = "quantidade qtd qtde cantidad quantity qty carga load size amount kg m3"
_MAY = "total load demand quantity order delivery client goods invoice item"
_KINDS = {
    "weight": Words(
        "weight+gross weight+total weight mass_unit load+letter_of_mass weight+net",
        f"{_MAY} mass_unit letter_of_mass gross box package",
        loose=True,
    ),
    "volume": Words("volume+total volume volume_unit", f"{_MAY} volume_unit"),
    "pallet": Words("pallet", f"{_MAY} number position"),
    "box": Words("box package", f"{_MAY} number"),
    "package": Words("package box", f"{_MAY} number"),
    "item": Words(
        "quantity item+number load+total load+order load+delivery item", f"{_MAY} number"
    ),
}
LOAD_HEADINGS = {
    f"any {kind}": Column(_AMOUNTS * (kind == "item"), words=words)
    for kind, words in _KINDS.items()
}
"""For telling the row of headings, before it is known which column is which."""

_LEAST_PAYLOAD = 200  # a capacity below it may well be in cubic metres or pallets


def pickup_of(measure: str) -> str:
    """The field of what a client hands over."""
    return "pickup" if measure == DEMAND else f"pickup_{measure}"


def load_columns(options: OrderOptions) -> dict[str, Column]:
    measures = {measure: _measure(measure) for measure in options.measures}
    return measures | {
        pickup_of(measure): Column("", Cells.amount, unit=column.unit)
        for measure, column in measures.items()
    }


def _measure(measure: str) -> Column:
    if measure == DEMAND:
        return Column("demand demanda", Cells.amount, filled=True)
    key = heading_key(measure)
    names = [key, *(f"{word}_{key}" for word in ("demand", "demanda", *_AMOUNTS.split()))]
    names += [words for words in _OF_KIND.values() if key in words.split()]
    names += [_OF_KIND.get(kind_of(key) or "", "")]
    return Column(" ".join(names), Cells.amount, unit=key, filled=True)


def _kind(text: str) -> str | None:
    """What a measure or a heading counts."""
    by_unit = {"mass": "weight", "volume": "volume"}.get(kind_of(unit_in(text)) or "")
    return by_unit or next((kind for kind in _KINDS if says(text, kind)), None)


class Loads:
    """Matches the measures that no plain heading has named."""

    def __init__(self, matcher: Matcher, columns: dict[str, Column], options: OrderOptions) -> None:
        self._matcher, self._columns, self._options = matcher, columns, options
        self._source, self._headings = matcher.table.source, matcher.table.headings
        self._lead = min(options.measures, key=lambda m: (m != DEMAND, _kind(m) != "weight"))
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def match(self) -> None:
        matcher, measures = self._matcher, self._options.measures
        for measure in measures:
            if matcher.is_open(measure) and (kind := _kind(measure)):
                matcher.take(measure, self._worded(_KINDS[kind], self._columns[measure].unit))
        if matcher.is_open(self._lead):
            self._match_lead()
        for measure in filter(lambda each: matcher.is_open(pickup_of(each)), measures):
            self._match_pickup(measure)
        if self.has_pickups and matcher.is_open(self._lead):
            matcher.take(self._lead, self._worded(Words("delivery", "total")))

    def require(self) -> None:
        """Never is an order taken to count 1, or nothing, while a column looks like its weight."""
        matcher, options = self._matcher, self._options
        lacking = [m for m in options.measures if not matcher.found.keys() & {m, pickup_of(m)}]
        for measure in lacking:
            if measure in options.optional_measures and len(lacking) < len(options.measures):
                self.warnings.append(
                    tr(
                        "{file} has no column for the trucks' capacity in {measure}, so that is "
                        'not checked. If it has one, name it: columns.{measure} = "..."',
                        file=self._source,
                        measure=measure,
                    )
                )
            elif measure != DEMAND:
                matcher.problems += (
                    [] if matcher.stated.get(measure) else [matcher.lacking(measure)]
                )
            elif matcher.is_open(DEMAND) and (doubted := self._might_be_loads()):
                matcher.problems.append(
                    tr(
                        "{file}: has no column that is clearly the demand, but {headings} might "
                        "be. Head the right one demand, or name it in the settings: columns.demand "
                        '= "...". For each order to count 1, write columns.demand = "".',
                        file=self._source,
                        headings=matcher.quoted(doubted),
                    )
                )
        if self.units[0] in ("t", "ton", "tons", "toneladas") and self._is_payload(DEMAND):
            self.warnings.append(
                tr(
                    "{file} gives tonnes, so the trucks' capacity is taken as tonnes too. If it is "
                    "in kilograms, write it as capacity = {{ kg = ... }}.",
                    file=self._source,
                )
            )

    @property
    def has_pickups(self) -> bool:
        return any(pickup_of(m) in self._matcher.found for m in self._options.measures)

    @property
    def units(self) -> tuple[str, ...]:
        """That of each measure, where its name, its heading or its cells tell."""
        return tuple(map(self._unit, self._options.measures))

    def _unit(self, measure: str) -> str:
        found = self._matcher.found
        if kind_of(key := heading_key(measure)):
            return key
        if (index := found.get(measure, found.get(pickup_of(measure)))) is None:
            return ""
        unit = self._matcher.marks.cells(index, Column("")).unit
        return unit if kind_of(unit) else ""

    def _match_lead(self) -> None:
        """The first measure may be headed as just the demand, and one of no kind as any amount."""
        matcher, lead, options = self._matcher, self._lead, self._options
        if len(options.measures) > 1 and lead not in (DEMAND, *options.optional_measures):
            return
        column = self._columns[lead]
        plain = matcher.named(column, "demand demanda")
        chosen = plain or self._worded(Words("demand", f"{_MAY} mass_unit", True), column.unit)
        if not chosen and (lead == DEMAND or says(lead, "load total most vehicle capacity")):
            chosen = self._any_amount()
        matcher.take(lead, chosen)

    def _any_amount(self) -> list[int]:
        """The weight, unless the trucks' capacity is not on its scale and another amount is."""
        plain = self._matcher.named(Column(""), " ".join([*_OF_KIND.values(), _AMOUNTS]))
        plain_weights = [index for index in plain if _kind(self._headings[index]) == "weight"]
        worded = self._worded(_KINDS["weight"]) or plain_weights or self._weighed_in_cells()
        weights = plain_weights if len(plain_weights) == 1 else worded
        rest = [
            i for kind in list(_KINDS)[1:] for i in self._worded(_KINDS[kind]) if i not in plain
        ]
        has_rival = bool(weights or rest or plain[1:])
        others = [i for i in plain if i not in (*plain_weights, *weights)]
        others = [i for i in others if not self._is_label(i, has_rival)]
        if not weights or not others:
            return weights or others or list(dict.fromkeys(rest))
        capacity = self._options.capacity.get(self._lead)
        if capacity and self._typical(weights[0]) > capacity and not plain_weights:
            self._say_why(self.warnings, others[0], weights)
            return others
        if self._is_payload(self._lead) and self._typical(weights[0]) <= (capacity or 0):
            self._say_why(self.notes, weights[0], others)
            return weights
        return sorted([*weights, *others])

    def _match_pickup(self, measure: str) -> None:
        matcher, name = self._matcher, pickup_of(measure)
        index = matcher.found.get(measure)
        kind = _kind(measure) or (None if index is None else _kind(self._headings[index]))
        kinds = [_KINDS[kind]] if kind else list(_KINDS.values())
        phrases = " ".join([*(each.phrases for each in kinds), *["demand load"] * (not kind)])
        words = Words(phrases, " ".join(each.may for each in kinds)).of("pickup returns")
        if measure == self._lead:
            words = replace(words, phrases=f"{words.phrases} pickup returns")
        self._columns[name] = column = replace(self._columns[name], unit=self._unit(measure))
        own = matcher.named(column, heading_key(name)) if measure != DEMAND else []
        fitting = [i for i in self._worded(words, column.unit) if not self._is_label(i, False)]
        matcher.take(name, own or [i for i in fitting if matcher.sample(i)])

    def _worded(self, words: Words, unit: str = "") -> list[int]:
        column = Column("", Cells.amount, unit=unit, words=words, suits=_are_amounts)
        return self._matcher.worded(column)

    def _weighed_in_cells(self) -> list[int]:
        return [
            index
            for index in self._matcher.free[:WIDEST]
            if (texts := self._matcher.sample(index))
            and 2 * sum(kind_of(unit_after(text)[1]) == "mass" for text in texts) > len(texts)
            and not says(self._headings[index], "capacity vehicle most each item pickup returns")
        ]

    def _might_be_loads(self) -> list[int]:
        return [
            index
            for index in self._matcher.free[:WIDEST]
            if self._matcher.table.rows
            and (
                says(heading := self._headings[index], "weight mass_unit")
                or heading_key(heading) == "carga"
            )
            and not says(heading, "money capacity vehicle most")
        ]

    def _is_label(self, index: int, has_rival: bool) -> bool:
        """Whether `Carga` or the like holds the number of a load, or a size such as XL."""
        texts, heading = self._matcher.sample(index), self._headings[index]
        if not says(heading, "load pickup returns") or kind_of(unit_in(heading)) or not texts:
            return False
        if not all(text.isdecimal() and len(text) < 20 for text in texts):
            return has_rival and not self._matcher.suits(Column("", Cells.amount), index)
        numbers = set(map(int, texts))
        are_serial = max(numbers) - min(numbers) < 3 * len(numbers) and any(n % 5 for n in numbers)
        are_padded = any(len(text) > 1 and text[0] == "0" for text in texts)
        is_shared = has_rival and len(numbers) < len(texts) and heading_key(heading) == "carga"
        return are_padded or (are_serial and (is_shared or min(numbers) > 1000))

    def _is_payload(self, measure: str) -> bool:
        return self._options.capacity.get(measure, 0) >= _LEAST_PAYLOAD

    def _typical(self, index: int) -> float:
        cells = self._matcher.marks.cells(index, Column(""))
        amounts = []
        for text in self._matcher.sample(index):
            try:
                amounts.append(cells.amount(text))
            except ValueError:
                continue
        return median(amounts or [0])

    def _say_why(self, remarks: list[str], taken: int, passed: list[int]) -> None:
        remarks.append(
            tr(
                "{file}: {taken!r} is taken as the load, and not {others}, since the trucks' "
                'capacity suits it better. To change that, write columns.{field} = "..."',
                file=self._source,
                taken=self._headings[taken],
                others=self._matcher.quoted(passed),
                field=self._lead,
            )
        )


def _are_amounts(cells: Cells, texts: list[str]) -> bool:
    """An `Item` or a `Produto` is a code, and a `Nº Carga` a number, though both are digits."""
    heading = cells.heading
    is_code = says(heading, "load") and says(heading, "number")
    is_singular = heading_key(heading) in (
        "item",
        "produto",
        "producto",
        "product",
        "caixa",
        "pallet",
    )
    return bool(texts) and not is_code and not is_singular
