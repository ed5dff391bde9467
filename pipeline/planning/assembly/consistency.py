"""The last check before a plan is published."""

from collections.abc import Iterator

from geodata.inputs.clients import Orders
from geodata.language import tr
from geodata.results.plan import Plan, Route, Stop


def inconsistencies(plan: Plan, orders: Orders) -> list[str]:
    """Ways in which a plan disagrees with its orders, or its roads with its totals."""
    listed = [stop.id for route in plan.routes for stop in route.clients if _counts(stop)]
    listed += [order.id for order in (*plan.unserved, *plan.uncertain, *plan.by_carrier)]
    ordered = [*(client.id for client in orders.clients), *(row.id for row in orders.rejected)]
    faults = [fault for route in plan.routes for fault in _in_the_totals(route)]
    if sorted(listed) != sorted(ordered):
        faults.append(tr("It does not list each client exactly once."))
    return faults


def _counts(stop: Stop) -> bool:
    """A pair counts at its delivery, and a split order at its first part."""
    is_a_pickup = stop.other_end is not None and stop.action == "pickup"
    return not is_a_pickup and (stop.part is None or stop.part.number == 1)


def _in_the_totals(route: Route) -> Iterator[str]:
    totals, audit_s = route.totals, sum(crossing.audit_s for crossing in route.crossings)
    if (len(route.crossings), audit_s) != (totals.crossings, totals.audit_s):
        yield tr("The audits of {truck} are not those in its totals.", truck=route.vehicle)
    if totals.duration_s != route.return_s - route.departure_s:
        yield tr("The times of {truck} do not add up to its totals.", truck=route.vehicle)
