"""A plan as rows and columns, for any kind of spreadsheet."""

from collections.abc import Iterator

from geodata.results.plan import Location, Plan


class Clock(int):
    """Seconds from midnight of the plan's date, to be shown as a time."""


Cell = str | float | Clock
Rows = list[list[Cell]]


def tables_of(plan: Plan) -> dict[str, Rows]:
    """Each table by name, with its headings first."""
    return {name: list(rows(plan)) for name, rows in _TABLES.items()}


def _stops(plan: Plan) -> Iterator[list[Cell]]:
    measures = plan.measures

    def where(at: Location) -> list[Cell]:
        position = ("" if degrees is None else degrees for degrees in (at.lat, at.lon))
        amounts = (at.demand.get(measure, 0) for measure in measures)
        return [at.id, at.name, at.zone or "", *position, *amounts]

    yield [
        *("vehicle", "sequence", "kind", "id", "name", "zone", "lat", "lon", *measures),
        *("arrival", "start", "departure", "audits_before", "rests_before"),
        *("detour_km", "spared_minutes", "reason"),
    ]
    for route in plan.routes:
        for index, stop in enumerate(route.stops):
            times = map(Clock, (stop.arrival_s, stop.start_s, stop.departure_s))
            audits = sum(crossing.before_stop == index for crossing in route.crossings)
            rests = sum(rest.before_stop == index for rest in route.rests)
            detours = [detour for detour in route.detours if detour.before_stop == index]
            detour_km = sum(detour.distance_m for detour in detours) / 1000
            spared = _minutes(sum(detour.spared_audit_s for detour in detours))
            on_the_way = (audits, rests, detour_km, spared)
            yield [route.vehicle, index, stop.kind, *where(stop), *times, *on_the_way, ""]
    for client in plan.unserved:
        yield ["", "", "unserved", *where(client), *[""] * 7, client.reason]
    for maybe in plan.uncertain:
        chance = f"Orders with a chance of {maybe.probability:.0%}."
        yield ["", "", "uncertain", *where(maybe), *[""] * 7, chance]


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
