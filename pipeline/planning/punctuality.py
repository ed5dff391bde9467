"""Who is served late: under other rules, or when the queues at the borders vary."""

from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np

from geodata.results.plan import Late, Outlook, StopOutlook
from geodata.travel.matrix import Leg
from pipeline.planning.case import Case
from solvers import Problem, Route, Solution
from solvers.problem import DAY_S, NEVER
from solvers.referee.schedule import Visit, calls_of, leg_of, schedule, visits_from

DRAWS = 2000
TIME_RULES = ("window", "shift", "duration")

_RANGE = (10, 50, 90)


def late_stops(case: Case, solution: Solution, promised_s: Mapping[str, int]) -> tuple[Late, ...]:
    """The clients reached after their window. A daily one is that of the time once promised."""
    late = []
    for route in solution.routes:
        for visit in _at_clients(case.problem, schedule(case.problem, route)):
            client = case.client(visit.place)
            deadline_s = _deadline_s(
                case.problem, visit.place, promised_s.get(client.id, visit.start_s)
            )
            if visit.start_s > deadline_s:
                late.append(Late(id=client.id, name=client.name, late_s=visit.start_s - deadline_s))
    return tuple(late)


def is_no_slower(case: Case, base: Case, solution: Solution) -> bool:
    """Whether these routes differ from the base's only in legs that are as quick or quicker.

    A driver can then wait, and keep the base's times. The schedule does not: it may rest earlier,
    and so find a client closed.
    """
    same = {"vehicles", "driver", "clients", "depots"}
    if case.orders != base.orders or any(
        getattr(case.settings, name) != getattr(base.settings, name) for name in same
    ):
        return False
    return all(
        0 <= case.problem.travel_s[leg] <= base.problem.travel_s[leg]
        and case.problem.drive_s[leg] <= base.problem.drive_s[leg]
        for route in solution.routes
        for leg in pairwise(calls_of(case.problem, route))
    )


def simulate(case: Case, route: Route, vehicle: str, legs: Sequence[Leg]) -> Outlook:
    """Drive a route many times, leaving as planned, with every audit drawn afresh.

    An audit's time is gamma-distributed about its mean, and independent of the others. A driver
    who sleeps on the road does not run ahead of the plan, since that would move the rests.
    """
    problem, spread = case.problem, case.settings.borders.spread
    planned = schedule(problem, route)
    pairs = [(here.place, there.place) for here, there in pairwise(planned)]
    usual = {pair: leg_of(problem, *pair) for pair in pairs}
    random = np.random.default_rng([case.settings.solve.seed, *route.clients])
    audits_s = np.zeros((DRAWS if any(leg.passages for leg in legs) else 1, len(legs)))
    for index, leg in enumerate(legs):
        for passage in leg.passages:
            audits_s[:, index] += random.gamma(spread**-2, passage.audit_s * spread**2, DRAWS)
    truck = problem.vehicles[route.vehicle_type]
    if truck.driver.max_work_s < NEVER:
        lost_s = (audits_s - [usual[pair][1] for pair in pairs]).cumsum(axis=1)
        given_up_s = np.maximum.accumulate((-lost_s).clip(0), axis=1)
        audits_s += np.diff(given_up_s, axis=1, prepend=0)

    def drive(audits: list[int]) -> list[int]:
        drawn = dict(zip(pairs, audits, strict=True))
        visits = visits_from(
            problem,
            route,
            planned[0].departure_s,
            lambda *pair: (usual[pair][0], drawn[pair], 0, 0),
        )
        return [*(visit.start_s for visit in _at_clients(problem, visits)), visits[-1].departure_s]

    *starts_s, ends_s = np.array([drive(row) for row in audits_s.round().astype(int).tolist()]).T
    limit_s = min(truck.shift_end_s, planned[0].departure_s + truck.max_duration_s)
    return Outlook(
        vehicle=vehicle,
        end_s=_likely(ends_s),
        in_shift=(ends_s <= limit_s).mean(),
        stops=tuple(
            StopOutlook(
                id=case.client(visit.place).id,
                name=case.client(visit.place).name,
                start_s=_likely(times_s),
                on_time=(times_s <= _deadline_s(problem, visit.place, visit.start_s)).mean(),
            )
            for visit, times_s in zip(_at_clients(problem, planned), starts_s, strict=True)
        ),
    )


def _at_clients(problem: Problem, visits: Sequence[Visit]) -> list[Visit]:
    return [visit for visit in visits if visit.place >= problem.depots]


def _deadline_s(problem: Problem, place: int, planned_s: int) -> int:
    opens, closes = int(problem.window_start_s[place]), int(problem.window_end_s[place])
    return closes + (planned_s - opens) // DAY_S * DAY_S if problem.daily[place] else closes


def _likely(times_s: np.ndarray) -> tuple[int, int, int]:
    early, usual, late = np.percentile(times_s, _RANGE).round().astype(int).tolist()
    return early, usual, late
