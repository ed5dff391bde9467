"""The workbook's sheets for people: what each holds, in the plan's language."""

from collections.abc import Iterator

from dashboards.plans import itinerary
from dashboards.plans.itinerary import Event
from dashboards.wording import figures, plans, routes
from geodata import language
from geodata.language import speaking, tr, trc
from geodata.results.exports.reports import Column, Report
from geodata.results.exports.tables import Cell, Clock
from geodata.results.plan import Crossing, Location, Plan, Rest, Route, Stop


def reports(plan: Plan) -> list[Report]:
    with speaking(plan.language):
        made = [part(plan) for part in (_summary, _itinerary, _loading, _borders, _others)]
    return [report for report in made if report.rows or report is made[0]]


def _report(
    plan: Plan, name: str, columns: list[Column], rows: Iterator[list[Cell]], *notes: str
) -> Report:
    about = [name, language.day(plan.date), *[plan.scenario] * (plan.scenario != "base")]
    return Report(name, " · ".join(about), columns, list(rows), notes).without_empty_columns()


def _measures(plan: Plan) -> list[str]:
    """`plan.measures` goes through every order, which is too slow to ask for each row."""
    return list(plan.routes[0].capacity) if plan.routes else plan.measures


def _amount_columns(plan: Plan, heading: str) -> list[Column]:
    units = (figures.unit(measure, plan.units) for measure in _measures(plan))
    return [Column(f"{heading} ({unit})" if unit else heading, 7, "amount") for unit in units]


def _amounts(plan: Plan, load: dict[str, float]) -> list[Cell]:
    return [load.get(measure) or "" for measure in _measures(plan)]


def _summary(plan: Plan) -> Report:
    columns = [
        Column(tr("Truck"), 18),
        *(Column(heading, 13, "time") for heading in (tr("Leaves"), tr("Returns"))),
        Column(tr("Hours away"), 9, "tenths", summed=True),
        Column(tr("Nights"), 10, "whole", summed=True),
        Column(tr("Stops"), 9, "whole", summed=True),
        Column("km", 11, "whole", summed=True),
        Column(tr("Audits"), 13, "whole", summed=True),
        *(column.summing() for column in _amount_columns(plan, trc("goods", "Load"))),
        Column(tr("Cost") + (f" ({plan.currency})" if plan.currency else ""), 15, "money", True),
    ]

    def row(route: Route) -> list[Cell]:
        return [
            *(route.vehicle, Clock(route.departure_s), Clock(route.return_s)),
            *((route.return_s - route.departure_s) / 3600, route.nights or ""),
            max(event.number for event in itinerary.itinerary(route)),
            *(route.totals.distance_m / 1000, route.totals.crossings),
            *_amounts(plan, route.load),
            route.totals.cost if plan.objective == "cost" else "",
        ]

    broken = (tr("Rule broken: {what}.", what=each.message) for each in plan.violations)
    notes = (plans.summary(plan), *broken, *plans.doubts(plan), *(w.message for w in plan.warnings))
    return _report(plan, tr("Summary"), columns, map(row, plan.routes), *notes)


def _itinerary(plan: Plan) -> Report:
    columns = [
        Column(tr("Truck"), 12),
        Column(tr("No."), 4, "whole"),
        Column(trc("of a stop", "Start"), 11, "time"),
        Column(trc("of a stop", "End"), 6, "clock"),
        Column(tr("Client or event"), 22),
        Column(tr("Order"), 12),
        Column(tr("Address and phone"), 30),
        Column(tr("Window"), 20),
        *_amount_columns(plan, tr("Delivery")),
        *_amount_columns(plan, tr("Pickup")),
        Column(tr("Invoices"), 13),
        Column(tr("Notes"), 15),
    ]
    rows = (
        [route.vehicle, *row]
        for route in plan.routes
        for event in itinerary.itinerary(route)
        for row in _event_rows(plan, route, event)
    )
    return _report(plan, tr("Itinerary"), columns, rows).by_truck()


def _event_rows(plan: Plan, route: Route, event: Event) -> Iterator[list[Cell]]:
    what, start = event.what, Clock(event.time_s)
    if isinstance(what, Crossing):
        end = Clock(what.arrival_s + what.audit_s)
        yield ["", start, end, " · ".join([routes.audit(what), *routes.about_audit(what)])]
    elif isinstance(what, Rest):
        where = routes.resting_place(what) if event.night else ""
        yield ["", start, Clock(what.end_s), f"{routes.rest(what)} {where}".strip()]
    elif not isinstance(what, Stop):
        yield ["", start, "", tr("Detour: {effect}.", effect=routes.detour(what))]
    elif event.kind == "depot":
        end_or_none = Clock(what.departure_s) if what.departure_s > start else ""
        yield ["", start, end_or_none, routes.at_depot(route, event.leg)]
    else:
        yield from ([event.number, *_order_row(plan, stop)] for stop in event.stops)


def _order_row(plan: Plan, stop: Stop) -> list[Cell]:
    remarks = [
        *(routes.tasks(plan, stop) if stop.other_end else [routes.part(stop)]),
        routes.late(stop) if stop.late_s else "",
        stop.note,
        *(f"{heading}: {text}" for heading, text in stop.extra.items()),
    ]
    return [
        *(Clock(stop.start_s), Clock(stop.departure_s), stop.name, stop.id),
        *(_contact(stop), routes.opening(stop)),
        *_amounts(plan, routes.delivered(stop)),
        *_amounts(plan, routes.collected(stop)),
        *(", ".join(stop.invoices), " · ".join(filter(None, remarks))),
    ]


def _contact(place: Location) -> str:
    return "\n".join(filter(None, (place.address, routes.guess(place), place.phone)))


def _loading(plan: Plan) -> Report:
    columns = [
        Column(tr("Truck"), 14),
        Column(tr("Trip"), 8, "whole"),
        Column(tr("Loading order"), 10, "whole"),
        Column(tr("Stop"), 8, "whole"),
        Column(tr("Client"), 32),
        Column(tr("Order"), 14),
        Column(tr("Invoices"), 16),
        *_amount_columns(plan, tr("Amount")),
    ]
    rows: Iterator[list[Cell]] = (
        [
            *(route.vehicle, trip if route.trips > 1 else "", place, number),
            *(" · ".join(filter(None, (stop.name, routes.part(stop)))), stop.id),
            *(", ".join(stop.invoices), *_amounts(plan, stop.demand)),
        ]
        for route in plan.routes
        for trip, goods in enumerate(itinerary.loading(list(itinerary.itinerary(route))), 1)
        for place, (number, stop) in enumerate(goods, 1)
    )
    return _report(plan, tr("Loading"), columns, rows).by_truck()


def _borders(plan: Plan) -> Report:
    columns = [
        Column(tr("Truck"), 14),
        Column(trc("of a stop", "Start"), 13, "time"),
        Column(tr("Border"), 12),
        Column(tr("Post"), 22),
        Column(tr("Minutes"), 9, "whole"),
        Column(tr("On board"), 56),
    ]
    rows: Iterator[list[Cell]] = (
        [
            *(route.vehicle, Clock(at.arrival_s), f"{at.origin} → {at.destination}"),
            *(at.post or "", at.audit_s / 60, routes.papers(route, at)),
        ]
        for route in plan.routes
        for at in route.crossings
    )
    return _report(plan, tr("Borders"), columns, rows).by_truck()


def _others(plan: Plan) -> Report:
    columns = [
        Column(trc("of an order", "State"), 18),
        Column(tr("Client"), 28),
        Column(tr("Order"), 12),
        Column(tr("Address and phone"), 30),
        Column(tr("Invoices"), 13),
        *_amount_columns(plan, tr("Amount")),
        Column(tr("Carrier's price"), 14, "money", summed=True),
        Column(tr("Why"), 50),
    ]

    def row(state: str, at: Location, *more: Cell) -> list[Cell]:
        invoices = ", ".join(at.invoices)
        return [state, at.name, at.id, _contact(at), invoices, *_amounts(plan, at.demand), *more]

    rows = [
        *(row(tr("By carrier"), order, order.price) for order in plan.by_carrier),
        *(row(tr("Left out"), order, "", order.reason) for order in plan.unserved),
    ]
    return _report(plan, tr("On no route"), columns, iter(rows))
