"""Why a client cannot be served, in the planner's own units."""

from geodata.clients import Client, Orders
from geodata.travel import TravelMatrix
from geodata.values import format_amount, format_clock, format_duration
from pipeline.settings import Settings, VehicleSettings
from solvers import Problem
from solvers.referee import Violation, obstacles


def why_impossible(
    settings: Settings, orders: Orders, matrix: TravelMatrix, problem: Problem, place: int
) -> str | None:
    """None if some truck could serve this client alone."""
    if place in matrix.unreachable:
        return f"Impossible even alone, because it cannot be reached: {matrix.unreachable[place]}."
    broken = obstacles(problem, place)
    if not all(broken.values()):
        return None
    client = orders.clients[place - problem.depots]
    causes = [
        _cause(settings, settings.vehicles[kind], client, violations[0])
        for kind, violations in broken.items()
    ]
    return f"Impossible even alone: {'; '.join(causes)}."


def why_no_fit(settings: Settings, orders: Orders) -> str:
    cause = shortfall(settings, orders) or "no truck has the room or the time left for it"
    return f"Did not fit this plan, though a truck could serve it alone: {cause}."


def shortfall(settings: Settings, orders: Orders) -> str | None:
    """How far the orders exceed all the trucks together, if they do."""
    for index, measure in enumerate(settings.measures):
        ordered = sum(client.demand[index] for client in orders.clients)
        room = sum(vehicle.count * vehicle.capacity[measure] for vehicle in settings.vehicles)
        if ordered > room * (1 + 1e-9):
            return (
                f"the orders' {measure} adds up to {format_amount(ordered)}, "
                f"and the fleet's capacity to {format_amount(room)}"
            )
    return None


def _cause(settings: Settings, vehicle: VehicleSettings, client: Client, broken: Violation) -> str:
    if broken.measure is not None:
        measure = settings.measures[broken.measure]
        return (
            f"its {measure} of {format_amount(client.demand[broken.measure])} is over the "
            f"capacity of {vehicle.name}, {format_amount(vehicle.capacity[measure])}"
        )
    late = format_duration(broken.amount)
    if broken.rule == "window":
        closes = format_clock(client.window_end_s or 0)
        return f"{vehicle.name} would arrive {late} after its window ends at {closes}"
    if broken.rule == "shift":
        return f"{vehicle.name} would be back {late} after its shift ends"
    return f"no open road joins it to the depot of {vehicle.name}"
