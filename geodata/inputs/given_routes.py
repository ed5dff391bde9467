"""Routes made elsewhere: a table of vehicle and client in order, or a plan.json."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from geodata.files.cells import Cells, Column, Words
from geodata.files.columns import Record, RowFault, read_rows
from geodata.files.headings import heading_key
from geodata.files.matching import Matcher, has_heading
from geodata.files.tables import Layout, read_table
from geodata.inputs.orders.fields import parse_action
from geodata.language import tr
from geodata.results.plan import Plan, Stop

_BOTH = ("both", "ambos", "ambas")
_OFF_THE_ROUTES = ("unserved", "uncertain", "carrier")


def _action(cells: Cells, text: str) -> str | None:
    return None if heading_key(text) in _BOTH else parse_action(cells, text)


_COLUMNS = {
    "vehicle": Column(
        "vehicle truck veiculo vehiculo caminhao camion placa route rota ruta",
        needed=True,
        words=Words("plate vehicle+id vehicle+name vehicle+number", "vehicle id number"),
    ),
    "client": Column(
        "client_id id_cliente id codigo pedido client cliente customer",
        needed=True,
        words=Words("order+id order+number client+id invoice", "id number"),
    ),
    "sequence": Column(
        "sequence seq sequencia secuencia order ordem orden",
        Cells.amount,
        words=Words("sequence visit+number", "delivery visit number trip"),
    ),
    "vehicle_type": Column("vehicle_type tipo_veiculo tipo_vehiculo type tipo"),
    "kind": Column("kind"),
    "action": Column(
        "", _action, words=Words("action type", "visit"), suits=lambda _, texts: bool(texts)
    ),
    "amount": Column(
        "part_amount", Cells.amount, words=Words("part+quantity part+weight part+load", "mass_unit")
    ),
}


@dataclass(frozen=True)
class GivenStop:
    """What the file does not say is None."""

    where: str
    id: str
    is_depot: bool | None = None
    action: Literal["pickup", "delivery"] | None = None  # which end of a pair
    amount: float | None = None  # the part of a split order, in the first measure that it has


@dataclass(frozen=True)
class GivenRoute:
    vehicle: str
    vehicle_type: str | None
    stops: tuple[GivenStop, ...]


def read_routes(path: Path, layout: Layout) -> list[GivenRoute]:
    if path.suffix.lower() == ".json":
        plan = Plan.read(path)
        return [
            GivenRoute(r.vehicle, r.vehicle_type, tuple(_planned(r.vehicle, s) for s in r.stops))
            for r in plan.routes
        ]
    visits: dict[str, list[tuple[float, GivenStop]]] = {}
    types: dict[str, str | None] = {}
    for where, row in _rows(path, layout):
        vehicle = " ".join(row["vehicle"].split())  # a stray space makes no second truck
        is_depot = {"depot": True, "client": False}.get(row.get("kind", ""))
        stop = GivenStop(where, str(row["client"]), is_depot, row.get("action"), row.get("amount"))
        visits.setdefault(vehicle, []).append((row.get("sequence", 0), stop))
        types[vehicle] = row.get("vehicle_type") or types.get(vehicle)
    return [
        GivenRoute(name, types[name], tuple(stop for _, stop in sorted(stops, key=lambda s: s[0])))
        for name, stops in visits.items()
    ]


def _planned(vehicle: str, stop: Stop) -> GivenStop:
    action = stop.action if stop.other_end and stop.action != "both" else None
    amounts = filter(None, (*stop.demand.values(), *stop.pickup.values()))
    amount = next(amounts, None) if stop.part else None
    return GivenStop(vehicle, stop.id, stop.kind == "depot", action, amount)


def _rows(path: Path, layout: Layout) -> list[tuple[str, Record]]:
    """Those that are on a route."""
    table = read_table(path, has_heading(_COLUMNS, layout, "vehicle"), layout, ["stops"], 100_000)
    matcher = Matcher(table, layout, _COLUMNS)
    if matcher.is_open("action"):  # first, since a `Tipo` may be the stop's and not the truck's
        matcher.take("action", matcher.worded(_COLUMNS["action"]))
    matcher.match(_COLUMNS)

    def gaps(_: str, row: Record) -> Iterator[str]:
        if row.get("kind") in _OFF_THE_ROUTES:
            return
        if not {"vehicle", "client"} <= row.keys():
            yield RowFault(
                tr("needs both a vehicle and a client. Fill them in, or remove the row.")
            )
        elif "sequence" in matcher.found and "sequence" not in row:
            yield RowFault(tr("has no sequence. Fill it in."))

    rows = read_rows(table, _COLUMNS, layout, gaps, matcher).sound()
    return [(where, row) for where, row in rows if row.get("kind") not in _OFF_THE_ROUTES]
