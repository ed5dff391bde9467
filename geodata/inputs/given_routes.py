"""Routes made elsewhere: a table of vehicle and client in order, or a plan.json."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from geodata.errors import InputError
from geodata.files.columns import Cells, Column, Record, has_heading, read_rows
from geodata.files.tables import Layout, read_table
from geodata.results.plan import Plan

_COLUMNS = {
    "vehicle": Column(
        "vehicle truck veiculo vehiculo caminhao camion placa route rota ruta", needed=True
    ),
    "client": Column("client_id id_cliente id codigo pedido client cliente customer", needed=True),
    "sequence": Column("sequence seq sequencia secuencia order ordem orden", Cells.amount),
    "vehicle_type": Column("vehicle_type tipo_veiculo tipo_vehiculo type tipo"),
    "kind": Column("kind"),
}
_OFF_THE_ROUTES = ("unserved", "uncertain")


@dataclass(frozen=True)
class GivenStop:
    """What the file does not say is None."""

    where: str
    id: str
    is_depot: bool | None = None
    action: Literal["pickup", "delivery"] | None = None  # which end of a pair
    amount: float | None = None  # the part of a split order, in the first measure


@dataclass(frozen=True)
class GivenRoute:
    vehicle: str
    vehicle_type: str | None
    stops: tuple[GivenStop, ...]


def read_routes(path: Path, layout: Layout) -> list[GivenRoute]:
    if path.suffix.lower() == ".json":
        return [
            GivenRoute(
                route.vehicle,
                route.vehicle_type,
                tuple(GivenStop(route.vehicle, s.id, s.kind == "depot") for s in route.stops),
            )
            for route in Plan.read(path).routes
        ]
    is_heading = has_heading(_COLUMNS, layout, "vehicle")
    table = read_table(path, is_heading, layout, ["stops"], 100_000)
    rows = read_rows(table, _COLUMNS, layout, _gaps)
    visits: dict[str, list[tuple[float, GivenStop]]] = {}
    types: dict[str, str | None] = {}
    for where, row in rows.sound():
        if row.get("kind") not in _OFF_THE_ROUTES:
            if "sequence" in rows.taken and "sequence" not in row:
                raise InputError(f"{table.source}, {where}: has no sequence. Fill it in.")
            vehicle = " ".join(row["vehicle"].split())  # a stray space makes no second truck
            is_depot = {"depot": True, "client": False}.get(row.get("kind", ""))
            stop = GivenStop(where, str(row["client"]), is_depot)
            visits.setdefault(vehicle, []).append((row.get("sequence", 0), stop))
            types[vehicle] = row.get("vehicle_type") or types.get(vehicle)
    return [
        GivenRoute(name, types[name], tuple(stop for _, stop in sorted(stops, key=lambda s: s[0])))
        for name, stops in visits.items()
    ]


def _gaps(_: str, row: Record) -> Iterator[str]:
    if row.get("kind") not in _OFF_THE_ROUTES and not {"vehicle", "client"} <= row.keys():
        yield "needs both a vehicle and a client. Fill them in, or remove the row."
