"""A plan as rows and columns, for any kind of spreadsheet."""

from collections.abc import Iterator

from geodata.language import money, tr
from geodata.results.plan import Location, Plan, Route, Stop


class Clock(int):
    """Seconds from midnight of the plan's date, to be shown as a time."""


Cell = str | float | Clock
Rows = list[list[Cell]]


def tables_of(plan: Plan) -> dict[str, Rows]:
    """Each table by name, with its headings first."""
    return {name: list(rows(plan)) for name, rows in _TABLES.items()}


def _stops(plan: Plan) -> Iterator[list[Cell]]:
    """Only a plan with pickups or split orders has the columns that tell of them."""
    clients = [stop for route in plan.routes for stop in route.clients]
    collects = any(stop.action != "delivery" for stop in clients)
    is_split = any(stop.part for stop in clients)
    measures, picked = plan.measures, plan.measures * collects

    def where(at: Location) -> list[Cell]:
        position = ("" if degrees is None else degrees for degrees in (at.lat, at.lon))
        amounts = (at.demand.get(measure, 0) for measure in measures)
        return [at.id, at.name, at.zone or "", *position, *amounts]

    def goods(at: Location) -> list[Cell]:
        action = at.action if isinstance(at, Stop) and at.kind == "client" else ""
        amounts = filter(None, (*at.demand.values(), *at.pickup.values()))
        part = next(amounts, 0) if isinstance(at, Stop) and at.part else ""
        return [*[action] * collects, *(at.pickup.get(m, 0) for m in picked), *[part] * is_split]

    yield [
        *("vehicle", "sequence", "kind", "id", "name", "zone", "lat", "lon", *measures),
        *("arrival", "start", "departure", "audits_before", "rests_before"),
        *("detour_km", "spared_minutes", "reason"),
        *(["action"] * collects + [f"pickup_{m}" for m in picked] + ["part_amount"] * is_split),
    ]
    for route in plan.routes:
        for index, stop in enumerate(route.stops):
            times = map(Clock, (stop.arrival_s, stop.start_s, stop.departure_s))
            way = _on_the_way(route, index)
            yield [route.vehicle, index, stop.kind, *where(stop), *times, *way, "", *goods(stop)]
    for kind, client, reason in _off_the_routes(plan):
        yield ["", "", kind, *where(client), *[""] * 7, reason, *goods(client)]


def _on_the_way(route: Route, index: int) -> list[Cell]:
    detours = [detour for detour in route.detours if detour.before_stop == index]
    return [
        sum(crossing.before_stop == index for crossing in route.crossings),
        sum(rest.before_stop == index for rest in route.rests),
        sum(detour.distance_m for detour in detours) / 1000,
        _minutes(sum(detour.spared_audit_s for detour in detours)),
    ]


def _off_the_routes(plan: Plan) -> Iterator[tuple[str, Location, str]]:
    yield from (("unserved", client, client.reason) for client in plan.unserved)
    for maybe in plan.uncertain:
        chance = tr("Orders with a chance of {chance:.0%}.", chance=maybe.probability)
        yield "uncertain", maybe, chance
    for order in plan.by_carrier:
        price = money(order.price, plan.currency)
        yield "carrier", order, tr("Goes by carrier, for {price}.", price=price)


def _routes(plan: Plan) -> Iterator[list[Cell]]:
    priced, measures = plan.objective == "cost", plan.measures
    yield [
        *("vehicle", "clients", "trips", *measures, "leaves", "ends", "km", "audits"),
        *(f"{what}_hours" for what in ("driving", "audit", "service", "waiting", "rest")),
        *["cost"] * priced,
    ]
    for route in plan.routes:
        totals = route.totals
        seconds = (totals.drive_s, totals.audit_s, totals.service_s, totals.wait_s, totals.rest_s)
        yield [
            *(route.vehicle, len(route.clients), route.trips),
            *(route.load[measure] for measure in measures),
            *(Clock(route.stops[0].departure_s), Clock(route.stops[-1].departure_s)),
            *(totals.distance_m / 1000, totals.crossings),
            *(round(each / 3600, 2) for each in seconds),
            *[round(totals.cost, 2)] * priced,
        ]


def _audits(plan: Plan) -> Iterator[list[Cell]]:
    yield ["vehicle", "from", "to", "post", "arrival", "minutes", "lat", "lon"]
    for route in plan.routes:
        for at in route.crossings:
            when: list[Cell] = [Clock(at.arrival_s), _minutes(at.audit_s)]
            yield [route.vehicle, at.origin, at.destination, at.post or "", *when, at.lat, at.lon]


def _minutes(seconds: int) -> float:
    return round(seconds / 60, 1)


_TABLES = {"stops": _stops, "routes": _routes, "audits": _audits}
