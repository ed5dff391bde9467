"""Scores routes made elsewhere against a day's rules."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from geodata.errors import InputError
from geodata.language import tr
from geodata.results.plan import Totals, Violation
from pipeline.planning.case import Case
from pipeline.planning.routes import breaches, extra_trips
from pipeline.planning.routes.given import Given, read_given
from solvers.referee import rules

__all__ = ["Evaluation", "Given", "evaluate", "read_given", "violations_in"]


@dataclass(frozen=True)
class Evaluation:
    totals: Totals
    routes: dict[str, Totals]
    violations: tuple[Violation, ...]
    unserved: tuple[str, ...]
    by_carrier: tuple[str, ...] = ()


def evaluate(case: Case, given: Given) -> Evaluation:
    if given.strangers:
        remedy = tr("Correct the id, or remove it.")
        raise InputError(*(f"{fault} {remedy}" for fault in given.strangers))
    totals, own = case.route_totals(given.solution), given.own
    totals[own:] = [extra_trips.with_its_price(case, each) for each in totals[own:]]
    carried = [case.client(place).id for place in case.by_carrier(given.solution)]
    ends = (case.ends[place] for place in given.solution.unserved)
    waiting = (end.order.id for end in ends if end.order.probability and not end.is_pickup)
    return Evaluation(
        totals=Totals.of([*totals, case.carrier_totals(given.solution)]),
        routes=dict(zip(given.vehicles, totals, strict=True)),
        violations=tuple(violations_in(case, given)),
        unserved=tuple(order for order in waiting if order not in carried),
        by_carrier=tuple(carried),
    )


def violations_in(
    case: Case, given: Given, found: Iterable[rules.Violation] | None = None
) -> Iterator[Violation]:
    """The rules that the routes break. The referee is asked, unless its answer is `found`."""
    for broken in case.judge(given.solution).violations if found is None else found:
        if broken.rule == "fleet" and (broken.route or 0) >= given.own:
            continue
        stop = None if broken.place is None else case.matrix.ids[broken.place]
        if broken.route is None:
            vehicle, message = None, breaches.of_an_order(case, broken)
        else:
            vehicle, route = given.vehicles[broken.route], given.solution.routes[broken.route]
            truck = tr("{vehicle}, at {stop},", vehicle=vehicle, stop=stop) if stop else vehicle
            message = breaches.of_a_truck(case, route.vehicle_type, truck, broken)
        amount = breaches.amount_of(case, broken)
        yield Violation(
            rule=broken.rule, vehicle=vehicle, stop=stop, amount=amount, message=message
        )
