"""Depots and vehicles from tables, as the settings would give them."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from geodata import limits
from geodata.errors import InputError, some_of
from geodata.files.cells import Cells, Column, Words, unit_after
from geodata.files.columns import Record, Rows, read_rows, without_strays
from geodata.files.glossary import says, words_of
from geodata.files.headings import heading_key, kind_of, split_unit, unit_in
from geodata.files.matching import Matcher
from geodata.files.places import NAME, PlaceFile
from geodata.files.tables import Layout, Table, choose_sheet, read_table
from geodata.inputs import addresses
from geodata.inputs.clients import DEMAND
from geodata.inputs.fleet_columns import DEPOT, NAMES, PLATE, TRUCK, vehicle_columns
from geodata.language import tr

Read = tuple[list[Record], list[str]]
"""The records, and notes on how they were read."""

_CAPACITY = ("capacity", "capacidade", "capacidad", "cap")
_COUNTED = {
    "weight": "peso",
    "volume": "volume",
    "pallet": "pallets",
    "box": "cx",
    "package": "volumes",
}
_OF_A_LOAD = "vehicle most total load mass_unit letter_of_mass volume_unit quantity number position"
_STATED_CAPACITY = Words("capacity", f"{_OF_A_LOAD} item net {' '.join(_COUNTED)}")
_IMPLIED_CAPACITY = Words(f"{' '.join(_COUNTED)} load+most load+mass_unit load", _OF_A_LOAD)
_ENDS = {"start": "start leaving", "end": "end arriving"}
_VEHICLE_SHEETS = ("vehicles", "veiculos", "vehiculos", "frota", "flota", "fleet")
_MOST_VEHICLES = 1000


def read_depots(path: Path, layout: Layout) -> Read:
    file = PlaceFile(path, layout)
    name = Words("depot+name depot+id name id", "depot place")
    columns = {"name": Column(f"{NAME} {DEPOT} id", Cells.text, filled=True, words=name)}
    columns = file.columns | columns | addresses.COLUMNS
    sheets = file.sheets(columns, addresses.LOCATING)
    named = [
        s for s in sheets if s.score and heading_key(s.name) in ("depots", "depositos", "bases")
    ]
    matcher = Matcher(
        choose_sheet(named or sheets, path.name).table(layout, limits.CLIENTS), file.layout, columns
    )
    matcher.match(columns)
    has_addresses = addresses.choose_address(matcher, has_position=True)
    for each in file.choose_position(matcher, needed=not has_addresses):
        columns[each] = replace(columns[each], filled=not has_addresses)
    table = without_strays(matcher.table, matcher.result(columns).values())

    def settle(_: str, record: Record) -> Iterator[str]:
        return file.settle(record, addresses.can_locate(record))

    rows = read_rows(table, columns, layout, settle, matcher)
    depots = [_as_place(record) | _name_of(record) for _, record in rows.sound()]
    return depots, rows.notes


def read_vehicles(path: Path, layout: Layout) -> Read:
    """Each column of capacity is one measure, named by its unit, as in `Capacity (kg)`."""
    stated = {name: h for name, h in layout.columns.items() if name.partition("_")[0] == "capacity"}

    def is_heading(cells: list[str]) -> float:
        """A word for capacity counts most, and then each other word that is known."""
        filled = list(filter(None, cells))
        named = [c for c in filled if c in stated.values() or says(c, "capacity")]
        if len(filled) == 1 and not (
            heading_key(filled[0]) in _CAPACITY or filled[0] in stated.values()
        ):
            return 0
        is_stated = bool(_measures(named)) or not set(named).isdisjoint(stated.values())
        known = sum(all(words_of(cell)) for cell in filled if not cell[0].isdigit())
        return (2 if is_stated else bool(_measures(filled))) + known / (len(cells) + 1)

    table = read_table(path, is_heading, layout, _VEHICLE_SHEETS, _MOST_VEHICLES)
    capacities = {name: h for name, h in stated.items() if h} or _capacities(table, layout)
    file = PlaceFile(path, layout)
    columns = vehicle_columns() | _end_columns(file)
    for name in stated | capacities:
        columns[name] = Column("", Cells.amount, unit=_measure_of(name), filled=True)
    matcher = Matcher(table, replace(layout, columns={**layout.columns, **capacities}), columns)
    matcher.match(columns)
    for end in _ENDS:
        file.choose_position(matcher, needed=False, prefix=f"{end}_")
        addresses.choose_address(matcher, True, f"{end}_")
    found = matcher.result(columns)
    used = [index for name, index in found.items() if "available" not in name]
    matcher.table = without_strays(table, used)
    is_numbered = _match_name(matcher)
    columns["name"] = replace(columns["name"], lenient=False)
    rows = read_rows(matcher.table, columns, layout, matcher=matcher)
    if not is_numbered:
        _tell_apart(rows)
    notes = _drop_unavailable(rows)
    for row in rows.all:
        rows.fault(row, *_nest(row.record, list(capacities), file))
        if not is_numbered and row.record.get("count", 1) == 1:
            row.record["numbered"] = False
    return [record for _, record in rows.sound()], [*rows.notes, *notes]


def _capacities(table: Table, layout: Layout) -> dict[str, str]:
    """The heading of each capacity's field."""
    taken = set(layout.columns.values())
    measures = _measures([heading for heading in table.headings if heading not in taken])
    if not measures:
        raise InputError(
            tr(
                "{file}: needs a column headed 'capacity', or such as 'capacity (kg)'. Its columns "
                'are: {headings}. To name one in the settings: columns.capacity = "..."',
                file=table.source,
                headings=some_of(map(repr, filter(None, table.headings)), 30),
            )
        )
    if DEMAND in measures and table.rows:  # its unit may stand in the cells instead
        unit = unit_after(table.rows[0][1][table.headings.index(measures[DEMAND])])[1]
        measures = {(unit or m) if m == DEMAND else m: h for m, h in measures.items()}
    return {"capacity" if m == DEMAND else f"capacity_{m}": h for m, h in measures.items()}


def _measures(headings: list[str]) -> dict[str, str]:
    """A bare `Peso` or `Pallets` is a capacity only where no heading says that it is one."""
    plain = {measure: h for h in headings if (measure := _plain_measure(h))}
    for words in (_STATED_CAPACITY, _IMPLIED_CAPACITY):
        for heading in headings:
            if heading not in plain.values() and words.rank(heading) is not None:
                plain.setdefault(_worded_measure(heading), heading)
        if plain:
            break
    return plain


def _plain_measure(heading: str) -> str:
    first, _, rest = heading_key(heading).partition("_")
    if first in _CAPACITY:
        return split_unit(heading)[1] or rest or DEMAND
    return first if first in ("kg", "m3") and not rest else ""


def _worded_measure(heading: str) -> str:
    if kind_of(unit := unit_in(heading)):
        return unit
    return next((name for kind, name in _COUNTED.items() if says(heading, kind)), DEMAND)


def _measure_of(field: str) -> str:
    return field.partition("_")[2] or DEMAND


def _end_columns(file: PlaceFile) -> dict[str, Column]:
    place = file.columns | addresses.COLUMNS
    return {
        name: replace(column, names=name)
        for end, meanings in _ENDS.items()
        for name, column in addresses.for_end(place, f"{end}_", meanings).items()
    }


def _match_name(matcher: Matcher) -> bool:
    """Rows that share a type go by their plate or id. Returns whether they are types of truck."""
    index = matcher.found.get("name")
    if "name" not in matcher.stated and (index is None or not matcher.is_unique(index)):
        others = [*matcher.worded(Column("", words=PLATE)), *matcher.named(Column(""), NAMES)]
        if unique := list(filter(matcher.is_unique, others)):
            index = matcher.found["name"] = unique[0]
    if index is not None and says(matcher.table.headings[index], "plate id number"):
        return False
    return len(matcher.table.rows) < 2 or (index is not None and matcher.is_unique(index))


def _tell_apart(rows: Rows) -> None:
    """Two rows of `Van` become `Van 1` and `Van 2`. Two with one plate are a mistake."""
    if says(rows.taken.get("name", ""), "plate id number"):
        return
    uses, seen = Counter(row.record.get("name", "truck") for row in rows.all), Counter[str]()
    for row in rows.all:
        if uses[name := row.record.get("name", "truck")] > 1:
            seen[name] += 1
            row.record["name"] = f"{name} {seen[name]}"


def _drop_unavailable(rows: Rows) -> list[str]:
    """A column of availability says yes or no, unless a figure above 1 shows that it counts."""
    idle, is_counted = [], any(row.record.get("available", 0) > 1 for row in rows.all)
    for row in rows.all:
        count = row.record.pop("available", True)
        if row.record.pop("unavailable", False) or not count:
            idle.append(row)
        elif is_counted and count is not True:
            row.record["count"] = count
    rows.all = [row for row in rows.all if row not in idle]
    source, names = rows.table.source, some_of((r.record.get("name", r.where) for r in idle), 12)
    if idle and not rows.all:
        raise InputError(tr("{file}: none of its trucks is available. Check it.", file=source))
    note = tr("{file}: not available, and so not used: {names}.", file=source, names=names)
    return [note] if idle else []


def _nest(record: Record, capacities: list[str], file: PlaceFile) -> Iterator[str]:
    """Columns that the settings have as tables of their own."""
    record["capacity"] = {_measure_of(name): record.pop(name, None) for name in capacities}
    if truck := addresses.take_end(record, TRUCK):
        record["truck"] = truck
    end_depot = record.pop("end_depot", None)
    for end in _ENDS:
        place = addresses.take_end(record, f"{end}_")
        yield from file.settle(place, has_more=True)
        if "lat" in place or addresses.can_locate(place):
            record[end] = _as_place(place)
    record.update({"end_depot": end_depot} if end_depot else {})


def _as_place(record: Record) -> Record:
    place = {n: record[n] for n in ("lat", "lon", "state", *addresses.LOCATING) if n in record}
    street = (record.get(name) for name in ("address", "number", "district"))
    return place | ({"address": ", ".join(filter(None, street))} if "address" in record else {})


def _name_of(record: Record) -> Record:
    name = record.get("name") or ("lat" not in record and record.get("town"))
    return {"name": name} if name else {}
