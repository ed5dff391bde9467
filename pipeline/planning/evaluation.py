"""Scores routes made elsewhere against a day's rules."""

from collections.abc import Iterator
from dataclasses import dataclass

from geodata.errors import InputError
from geodata.language import tr
from geodata.results.plan import Totals
from pipeline.planning import extra_trips, reasons
from pipeline.planning.case import Case
from pipeline.planning.given import Given, read_given
from solvers import judge

__all__ = ["Evaluation", "Finding", "Given", "evaluate", "read_given"]


@dataclass(frozen=True, kw_only=True)
class Finding:
    """A broken rule. `amount` is in seconds, metres, a count, or the measure of capacity."""

    rule: str
    vehicle: str | None
    stop: str | None
    amount: float
    message: str


@dataclass(frozen=True)
class Evaluation:
    totals: Totals
    routes: dict[str, Totals]
    violations: tuple[Finding, ...]
    unserved: tuple[str, ...]


def evaluate(case: Case, given: Given) -> Evaluation:
    if given.strangers:
        remedy = tr("Correct the id, or remove it.")
        raise InputError(*(f"{fault} {remedy}" for fault in given.strangers))
    totals, own = case.route_totals(given.solution), len(given.vehicles) - given.extra
    totals[own:] = [extra_trips.with_its_price(case, each) for each in totals[own:]]
    unserved = (case.client(place) for place in given.solution.unserved)
    return Evaluation(
        totals=Totals.of(totals),
        routes=dict(zip(given.vehicles, totals, strict=True)),
        violations=tuple(_findings(case, given, own)),
        unserved=tuple(client.id for client in unserved if client.probability),
    )


def _findings(case: Case, given: Given, own: int) -> Iterator[Finding]:
    for broken in judge(case.problem, given.solution).violations:
        if broken.rule == "fleet" and (broken.route or 0) >= own:
            continue
        stop = None if broken.place is None else case.matrix.ids[broken.place]
        vehicle, message = None, f"{stop} is visited {broken.amount + 1} times"
        if broken.route is not None:
            vehicle = given.vehicles[broken.route]
            wrong = reasons.describe(case, given.solution.routes[broken.route].vehicle_type, broken)
            message = f"{vehicle}{f', at {stop},' if stop else ''} {wrong}"
        amount = reasons.amount_of(case, broken)
        yield Finding(rule=broken.rule, vehicle=vehicle, stop=stop, amount=amount, message=message)
