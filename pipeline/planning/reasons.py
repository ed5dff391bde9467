"""Broken rules, and why a client cannot be served, in the planner's own units."""

from geodata.files.values import format_amount, format_clock, format_duration
from pipeline.planning.case import Case
from pipeline.planning.formulation import load_scales, why_barred
from solvers.referee.rules import Violation, obstacles


def why_impossible(case: Case, place: int) -> str | None:
    """None if some truck could serve this client alone."""
    if unreachable := case.matrix.unreachable.get(place):
        return f"Impossible even alone, because it cannot be reached: {unreachable}."
    broken = obstacles(case.problem, place)
    if not all(broken.values()):
        return None
    causes = [_cause(case, kind, place, violations[0]) for kind, violations in broken.items()]
    return f"Impossible even alone: {'; '.join(causes)}."


def why_no_fit(case: Case) -> str:
    cause = shortfall(case) or "no truck has the room or the time left for it"
    return f"Did not fit this plan, though a truck could serve it alone: {cause}."


def shortfall(case: Case) -> str | None:
    """How far the orders exceed all the trucks' trips together, if they do."""
    for index, measure in enumerate(case.settings.measures):
        ordered = sum(
            client.demand[index] for client in case.orders.clients if client.probability == 1
        )
        room = sum(v.count * v.max_trips * v.capacity[measure] for v in case.settings.vehicles)
        if ordered > room * (1 + 1e-9):
            return (
                f"the orders' {measure} adds up to {format_amount(ordered)}, "
                f"and the fleet's capacity to {format_amount(room)}"
            )
    return None


def amount_of(case: Case, broken: Violation) -> float:
    """A violation's size in seconds, metres, a count, or its measure of capacity."""
    if broken.measure is None:
        return broken.amount
    return float(round(broken.amount / load_scales(case.settings)[broken.measure], 9))


def describe(case: Case, kind: int, broken: Violation) -> str:
    """What a truck of this kind does wrong, as a phrase that can follow its name."""
    vehicle, over = case.fleet[kind].settings, format_duration(broken.amount)
    if broken.rule == "capacity":
        measure = case.settings.measures[broken.measure or 0]
        excess, most = (
            format_amount(n) for n in (amount_of(case, broken), vehicle.capacity[measure])
        )
        return f"carries {excess} {measure} over its capacity of {most}"
    if broken.rule == "window" and broken.place is not None:
        closes = format_clock(case.client(broken.place).window_end_s or 0)
        return f"starts {over} after its window ends at {closes}"
    if broken.rule == "barred" and broken.place is not None:
        return str(why_barred(vehicle, case.client(broken.place), case.matrix.zones[broken.place]))
    return {
        "shift": f"finishes {over} after its shift ends",
        "duration": f"is out for {over} more than its {vehicle.max_duration_hours or 0:g} h",
        "distance": (
            f"drives {broken.amount / 1000:,.1f} km over its {vehicle.max_distance_km or 0:g} km"
        ),
        "trips": f"makes {broken.amount} more trips than its {vehicle.max_trips}",
        "fleet": f"is one truck too many: the fleet has {vehicle.count} of {vehicle.name}",
        "no_path": "has no open road on that leg",
    }[broken.rule]


def _cause(case: Case, kind: int, place: int, broken: Violation) -> str:
    vehicle = case.fleet[kind].settings
    if broken.measure is not None:
        measure = case.settings.measures[broken.measure]
        return (
            f"its {measure} of {format_amount(case.client(place).demand[broken.measure])} is over "
            f"the capacity of {vehicle.name}, {format_amount(vehicle.capacity[measure])}"
        )
    if broken.rule == "no_path":
        return f"no open road joins it to the depot of {vehicle.name}"
    return f"{vehicle.name} {describe(case, kind, broken)}"
