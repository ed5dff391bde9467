"""Why an order is on no route."""

from collections.abc import Iterator

from geodata import language
from geodata.language import tr
from pipeline.planning.case import Case
from pipeline.planning.formulation.splitting import is_tied_up, may_split
from pipeline.planning.routes import breaches
from solvers import Route
from solvers.referee.reach import is_impossible
from solvers.referee.rules import Violation, trip_alone

_OF_THE_ROADS = ("no_path", "window", "shift", "duration", "distance")


def why_impossible(case: Case, place: int) -> str | None:
    """None unless it is certain that no truck can serve it, even by way of other clients."""
    if case.ends[place].is_pickup:
        return None  # its order answers for both ends
    ends = [case.ends[at] for at in trip_alone(case.problem, 0, place).clients]
    for end in (end for end in ends if end.hours is None):
        return tr("Impossible, because it is closed on {day}.", day=breaches.closed_on(case, end))
    causes = {}
    for trip in _trips_alone(case, place):
        if not (broken := case.violations(trip)):
            return None
        causes[trip.vehicle_type] = min(broken, key=lambda each: each.rule in _OF_THE_ROADS)
    if not is_impossible(case.problem, place):
        return None
    cut_off = [why for end in ends if (why := case.matrix.unreachable.get(end.place))]
    if cut_off and all(_has_no_road(case, trip) for trip in _trips_alone(case, place)):
        return tr("Impossible even alone, because it cannot be reached: {why}.", why=cut_off[0])
    if not causes:
        return tr("Impossible, because no truck that may take it is available on this day.")
    said = dict.fromkeys(_cause(case, each, place, broken) for each, broken in causes.items())
    reason = tr("Impossible even alone: {causes}.", causes="; ".join(said))
    is_too_large = all(broken.rule == "capacity" for broken in causes.values())
    return f"{reason} {_about_splitting(case, place)}" if is_too_large else reason


def why_no_fit(case: Case, place: int, short_by: str | None) -> str:
    """`short_by` is the case's `shortfall`."""
    alone = {trip.vehicle_type: case.violations(trip) for trip in _trips_alone(case, place)}
    if all(alone.values()):
        said = dict.fromkeys(_cause(case, each, place, broken[0]) for each, broken in alone.items())
        return tr(
            "Did not fit this plan. No route to it by way of other clients was found, and on a "
            "trip of its own {causes}.",
            causes="; ".join(said),
        )
    cause = short_by or tr("no truck has the room or the time left for it")
    if case.problem.units[place] > 1:
        return tr("Did not fit this plan, even in parts: {cause}.", cause=cause)
    return tr("Did not fit this plan, though a truck could serve it alone: {cause}.", cause=cause)


def shortfall(case: Case) -> str | None:
    """How far the orders exceed all the available trucks' trips together, if they do."""
    orders = [c for c in case.orders.clients if c.probability == 1 and c.carrier_price is None]
    fleet = list(zip(case.fleet, case.problem.vehicles, strict=True))
    for index, measure in enumerate(case.settings.measures):
        ordered = max(
            sum(order.demand[index] for order in orders if not order.pickup_site),
            sum(order.pickup[index] for order in orders if order.pickup),
        )
        room = sum(v.count * v.max_trips * group.settings.capacity[measure] for group, v in fleet)
        if ordered > room * (1 + 1e-9):
            return tr(
                "the orders' {measure} adds up to {ordered}, and the fleet's capacity to {room}",
                measure=measure,
                ordered=language.amount(ordered),
                room=language.amount(room),
            )
    return None


def _trips_alone(case: Case, place: int) -> Iterator[Route]:
    """With each available type of truck, unless the order is tied to another."""
    own = case.client(place).vehicle
    for index, (group, vehicle) in enumerate(zip(case.fleet, case.problem.vehicles, strict=True)):
        if vehicle.count and (not own or group.answers_to(own)):
            yield trip_alone(case.problem, index, place)


def _has_no_road(case: Case, trip: Route) -> bool:
    return any(each.rule == "no_path" for each in case.violations(trip))


def _cause(case: Case, vehicle_type: int, place: int, broken: Violation) -> str:
    group, order = case.fleet[vehicle_type], case.client(place)
    if broken.measure is not None:
        measure = case.settings.measures[broken.measure]
        amounts = (goods[broken.measure] for goods in (order.demand, order.pickup) if goods)
        return tr(
            "its {measure} of {amount} is over the capacity of {truck}, {capacity}",
            measure=measure,
            amount=language.amount(max(amounts)),
            truck=group.settings.name,
            capacity=language.amount(group.settings.capacity[measure]),
        )
    if broken.rule == "no_path":
        return tr("no open road joins it to the depot of {truck}", truck=group.settings.name)
    is_its_own = group.ready_s and broken.rule != "barred"
    name = group.name if is_its_own or order.vehicle else group.settings.name
    return breaches.of_a_truck(case, vehicle_type, name, broken)


def _about_splitting(case: Case, place: int) -> str:
    order = case.client(place)
    if is_tied_up(order):
        return tr("An order in a pair, in a group or with a fixed place cannot be split.")
    if may_split(case.settings, order):
        return tr("It cannot be split into parts that fit. Check its amount and its least part.")
    if order.may_split is False:
        return tr("Its row says that it may not be split.")
    return tr("With solve.split_orders = true, it can go in parts on several trucks or trips.")
