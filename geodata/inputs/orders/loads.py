"""Finds the columns of what each order weighs or takes up, and of what is handed over."""

from dataclasses import replace
from statistics import median

from geodata.files.cells import Cells, Column, Words, unit_after
from geodata.files.glossary import says
from geodata.files.headings import heading_key, kind_of, unit_in
from geodata.files.matching import WIDEST, Matcher
from geodata.inputs.clients import DEMAND
from geodata.inputs.orders.measures import (
    KINDS,
    OF_A_LOAD,
    PLAIN_AMOUNTS,
    are_amounts,
    kind_counted,
    pickup_of,
)
from geodata.inputs.orders.options import OrderOptions
from geodata.language import mark, tr

_LEAST_PAYLOAD = 200  # a capacity below it may well be in cubic metres or pallets
_UNCHECKED = mark(
    "{file} has no column for the trucks' capacity in {measure}, so that is not checked. If it "
    'has one, name it: columns.{measure} = "..."'
)
_NO_DEMAND = mark(
    "{file}: has no column that is clearly the demand, but {headings} might be. Head the right "
    'one demand, or name it in the settings: columns.demand = "...". For each order to count 1, '
    'write columns.demand = "".'
)
_IN_TONNES = mark(
    "{file} gives tonnes, so the trucks' capacity is taken as tonnes too. If it is in kilograms, "
    "write it as capacity = {{ kg = ... }}."
)
_THE_WEIGHT = mark(
    "{file}: {taken!r} is taken as the load, and not {others}, since the trucks' capacity looks "
    'like a weight. To change that, write columns.{field} = "..."'
)
_NOT_THE_WEIGHT = mark(
    "{file}: {taken!r} is taken as the load, and not {others}. Check that the trucks' capacity is "
    'in that unit. To settle it, write columns.demand = "..."'
)


class Loads:
    """Matches the measures that no plain heading has named."""

    def __init__(self, matcher: Matcher, columns: dict[str, Column], options: OrderOptions) -> None:
        self._matcher, self._columns, self._options = matcher, columns, options
        self._source, self._headings = matcher.table.source, matcher.table.headings
        self._lead = min(options.measures, key=lambda m: (m != DEMAND, kind_counted(m) != "weight"))
        self.notes: list[str] = []
        self.warnings: list[str] = []

    def match(self) -> None:
        matcher, measures, lead = self._matcher, self._options.measures, self._lead
        has_weight = bool(self._worded(KINDS["weight"]))
        is_named = lead in matcher.found and lead not in matcher.stated
        if is_named and has_weight and self._is_label(matcher.found[lead], has_rival=True):
            del matcher.found[lead]  # a measure called carga is not the load's number
        for measure in measures:
            if matcher.is_open(measure) and (kind := kind_counted(measure)):
                matcher.take(measure, self._worded(KINDS[kind], self._columns[measure].unit))
        if matcher.is_open(lead):
            self._match_lead()
        for measure in measures:
            name = pickup_of(measure)
            self._columns[name] = replace(self._columns[name], unit=self._unit(measure))
            if matcher.is_open(name):
                self._match_pickup(measure)
        if self.has_pickups and matcher.is_open(lead):
            matcher.take(lead, self._worded(Words("delivery", "total")))

    def require(self) -> None:
        """Never is an order taken to count 1, or nothing, while a column looks like its weight."""
        matcher, options = self._matcher, self._options
        lacking = [m for m in options.measures if not matcher.found.keys() & {m, pickup_of(m)}]
        for measure in lacking:
            if measure in options.optional_measures and len(lacking) < len(options.measures):
                self.warnings.append(tr(_UNCHECKED, file=self._source, measure=measure))
            elif measure != DEMAND and not matcher.stated.get(measure):
                matcher.problems.append(matcher.lacking(measure))
        if DEMAND not in options.measures:
            return
        if self.units[0] in ("t", "ton", "tons", "toneladas") and self._is_payload(DEMAND):
            self.warnings.append(tr(_IN_TONNES, file=self._source))
        if doubted := self._might_be_loads():
            index, weights = matcher.found.get(DEMAND), [i for i in doubted if self._is_weight(i)]
            if matcher.is_open(DEMAND):
                matcher.problems.append(
                    tr(_NO_DEMAND, file=self._source, headings=matcher.quoted(doubted))
                )
            elif index is not None and weights and self._is_a_guess(index):
                taken, others = self._headings[index], matcher.quoted(weights)
                self.warnings.append(
                    tr(_NOT_THE_WEIGHT, file=self._source, taken=taken, others=others)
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
        chosen = plain or self._worded(Words("demand", f"{OF_A_LOAD} mass_unit", True), column.unit)
        if not chosen and (lead == DEMAND or says(lead, "load total most vehicle capacity")):
            chosen = self._any_amount()
        matcher.take(lead, chosen)

    def _any_amount(self) -> list[int]:
        """The weight, unless the trucks' capacity is not on its scale and another amount is."""
        plain = self._matcher.named(Column(""), PLAIN_AMOUNTS)
        plain_weights = [
            index for index in plain if kind_counted(self._headings[index]) == "weight"
        ]
        worded = self._worded(KINDS["weight"]) or plain_weights or self._weighed_in_cells()
        weights = plain_weights if len(plain_weights) == 1 else worded
        rest = [i for kind in list(KINDS)[1:] for i in self._worded(KINDS[kind]) if i not in plain]
        has_rival = bool(weights or rest or plain[1:])
        others = [i for i in plain if i not in (*plain_weights, *weights)]
        others = [i for i in others if not self._is_label(i, has_rival)]
        if not weights or not others:
            return weights or others or list(dict.fromkeys(rest))
        capacity = self._options.capacity.get(self._lead, 0)
        is_too_heavy = self._typical(weights[0]) > capacity
        if capacity and is_too_heavy and not plain_weights:
            return others
        if is_too_heavy or not self._is_payload(self._lead):
            return sorted([*weights, *others])
        taken, passed = self._headings[weights[0]], self._matcher.quoted(others)
        self.notes.append(
            tr(_THE_WEIGHT, file=self._source, taken=taken, others=passed, field=self._lead)
        )
        return weights

    def _match_pickup(self, measure: str) -> None:
        matcher, name = self._matcher, pickup_of(measure)
        index = matcher.found.get(measure)
        kind = kind_counted(measure) or (
            None if index is None else kind_counted(self._headings[index])
        )
        kinds = [KINDS[kind]] if kind else list(KINDS.values())
        phrases = " ".join([*(each.phrases for each in kinds), *["demand load"] * (not kind)])
        words = Words(phrases, " ".join(each.may for each in kinds)).of("pickup returns")
        if measure == self._lead:
            words = replace(words, phrases=f"{words.phrases} pickup returns")
        column = self._columns[name]
        own = matcher.named(column, heading_key(name)) if measure != DEMAND else []
        fitting = [i for i in self._worded(words, column.unit) if not self._is_label(i, False)]
        matcher.take(name, own or [i for i in fitting if set(matcher.sample(i)) - {"0"}])

    def _worded(self, words: Words, unit: str = "") -> list[int]:
        column = Column("", Cells.amount, unit=unit, words=words, suits=are_amounts)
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

    def _is_weight(self, index: int) -> bool:
        return kind_counted(self._headings[index]) == "weight" or says(
            self._headings[index], "mass_unit"
        )

    def _is_a_guess(self, index: int) -> bool:
        """Whether the demand's column is headed as neither the demand nor a weight."""
        is_plain = says(self._headings[index], "demand") or DEMAND in self._matcher.stated
        return not (is_plain or self._is_weight(index) or kind_of(self.units[0]) == "mass")
