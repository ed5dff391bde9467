"""Why an order is on no route."""

from collections.abc import Iterator
from dataclasses import replace

from geodata import language
from geodata.language import tr
from pipeline.planning import breaches
from pipeline.planning.case import Case
from pipeline.planning.formulation.splitting import is_tied_up, may_split
from solvers import Route
from solvers.problem import NEVER, Audit
from solvers.referee.rules import Violation, trip_alone

_OF_THE_ROADS = ("no_path", "window", "shift", "duration", "distance")
_ROUNDING_S = 60  # by which whole-number matrices can make a way round look quicker


def why_impossible(case: Case, place: int) -> str | None:
    """None unless it is certain that no truck can serve it, even by way of other clients."""
    if case.ends[place].is_pickup:
        return None  # its order answers for both ends
    ends = [case.ends[at] for at in trip_alone(case.problem, 0, place).clients]
    for end in (end for end in ends if end.hours is None):
        return tr("Impossible, because it is closed on {day}.", day=breaches.closed_on(case, end))
    causes = {}
    for trip in _trips_alone(case, place):
        if (broken := _certain_obstacle(case, trip)) is None:
            return None
        causes[trip.vehicle_type] = broken
    cut_off = [why for end in ends if (why := case.matrix.unreachable.get(end.place))]
    if cut_off and all(_has_no_way(case, trip) for trip in _trips_alone(case, place)):
        return tr("Impossible even alone, because it cannot be reached: {why}.", why=cut_off[0])
    if not causes:
        return tr("Impossible, because no truck that may take it is available on this day.")
    said = dict.fromkeys(_cause(case, each, place, broken) for each, broken in causes.items())
    reason = tr("Impossible even alone: {causes}.", causes="; ".join(said))
    is_too_large = all(broken.rule == "capacity" for broken in causes.values())
    return f"{reason} {_about_splitting(case, place)}" if is_too_large else reason


def why_no_fit(case: Case, place: int, short_by: str | None) -> str:
    """`short_by` is the case's `shortfall`."""
    if all(map(case.violations, _trips_alone(case, place))):
        return tr(
            "Did not fit this plan. A truck can reach it within the rules only by way of other "
            "clients, and no such route was found."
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


def _certain_obstacle(case: Case, trip: Route) -> Violation | None:
    """The first rule that a trip alone breaks, if one is broken even on the shortest ways."""
    broken = case.violations(trip)
    if any(each.rule not in _OF_THE_ROADS for each in broken):
        return next(each for each in broken if each.rule not in _OF_THE_ROADS)
    if not broken or _has_no_way(case, trip):
        return broken[0] if broken else None
    still = [each for each in _at_best(case, trip) if each.rule != "no_path"]
    return (
        next((each for each in broken if each.rule == still[0].rule), still[0]) if still else None
    )


def _has_no_way(case: Case, trip: Route) -> bool:
    profile = case.problem.vehicles[trip.vehicle_type].profile
    return any(case.shortcuts.least(profile, *leg) is None for leg in case.legs(trip))


def _at_best(case: Case, trip: Route) -> list[Violation]:
    """What a trip breaks on legs that no way by other clients is quicker or shorter than."""
    problem, direct = case.problem, case.timing_roads(trip)
    vehicle = problem.vehicles[trip.vehicle_type]
    least = {leg: case.shortcuts.least(vehicle.profile, *leg) or (0, 0) for leg in case.legs(trip)}
    travel_s = problem.profiles[vehicle.profile].travel_s
    if all(0 <= travel_s[leg] <= seconds + _ROUNDING_S for leg, (seconds, _) in least.items()):
        return case.violations(trip, lambda *leg: _shortened(direct(*leg), *least[leg]))
    # How much of such a way is driving is not known, so no break is asked for.
    vehicles = list(problem.vehicles)
    vehicles[trip.vehicle_type] = replace(
        vehicle, driver=replace(vehicle.driver, max_driving_s=NEVER)
    )
    relaxed = replace(case, problem=problem.changed(vehicles=tuple(vehicles)))
    return relaxed.violations(trip, lambda *leg: (least[leg][0], 0, least[leg][1], 0))


def _shortened(
    leg: tuple, travel_s: int, distance_m: int
) -> tuple[int, int, int, int, list[Audit]]:
    _, audit_s, _, crossings, *placed = leg
    drive_s = max(0, travel_s - audit_s)
    audits = [replace(a, driven_s=min(a.driven_s, drive_s)) for each in placed for a in each]
    return drive_s, audit_s, distance_m, crossings, audits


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
