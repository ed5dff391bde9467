"""Routes made elsewhere: a table of vehicle and client in order, or a plan.json."""

from dataclasses import dataclass
from pathlib import Path

from geodata.errors import InputError, suggest
from geodata.plan import Plan
from geodata.tables import Table, heading_key, read_table
from geodata.values import parse_number

_SYNONYMS = {
    "vehicle": ("vehicle", "truck", "veiculo", "vehiculo", "caminhao"),
    "client": ("client", "client_id", "id", "cliente"),
    "sequence": ("sequence", "seq", "order", "ordem", "orden"),
    "type": ("vehicle_type", "type"),
    "kind": ("kind",),
}


@dataclass(frozen=True)
class GivenStop:
    """`is_depot` is None where the file does not say."""

    where: str
    id: str
    is_depot: bool | None = None


@dataclass(frozen=True)
class GivenRoute:
    vehicle: str
    vehicle_type: str | None
    stops: tuple[GivenStop, ...]


def read_routes(path: Path) -> list[GivenRoute]:
    if path.suffix.lower() == ".json":
        return [
            GivenRoute(
                route.vehicle,
                route.vehicle_type,
                tuple(GivenStop(route.vehicle, s.id, s.kind == "depot") for s in route.stops),
            )
            for route in Plan.read(path).routes
        ]
    table = read_table(
        path,
        lambda cells: any(heading_key(c) in _SYNONYMS["vehicle"] for c in cells),
        preferred=["stops"],  # the sheet of our own workbook
    )
    columns, problems = _columns(table), []
    visits: dict[str, list[tuple[float, GivenStop]]] = {}
    types: dict[str, str | None] = {}
    for where, cells in table.rows:
        row = {field: cells[index] for field, index in columns.items()}
        row["vehicle"] = " ".join(row["vehicle"].split())  # a stray space makes no second truck
        if row.get("kind") == "unserved":
            continue
        try:
            sequence = _sequence(row)
        except ValueError as error:
            problems.append(f"{table.source}, {where}: {error}.")
            continue
        is_depot = {"depot": True, "client": False}.get(row.get("kind", ""))
        visits.setdefault(row["vehicle"], []).append(
            (sequence, GivenStop(where, row["client"], is_depot))
        )
        types[row["vehicle"]] = row.get("type") or types.get(row["vehicle"])
    if problems:
        raise InputError(*problems)
    return [
        GivenRoute(name, types[name], tuple(stop for _, stop in sorted(stops, key=lambda s: s[0])))
        for name, stops in visits.items()
    ]


def _columns(table: Table) -> dict[str, int]:
    keys = [heading_key(heading) for heading in table.headings]
    columns = {
        field: keys.index(name)
        for field, names in _SYNONYMS.items()
        for name in reversed(names)
        if name in keys
    }
    if missing := [field for field in ("vehicle", "client") if field not in columns]:
        raise InputError(
            *(
                f"{table.source}: needs a column headed {f!r}. {suggest(f, table.headings)}"
                for f in missing
            )
        )
    return columns


def _sequence(row: dict[str, str]) -> float:
    if not row["vehicle"] or not row["client"]:
        raise ValueError("needs both a vehicle and a client. Fill them in, or remove the row")
    try:
        return parse_number(row.get("sequence", "0"))
    except ValueError as error:
        raise ValueError(f"the sequence {row['sequence']!r} {error}") from error
