"""Who is served late: under other rules, or when the queues at the borders vary."""

from collections.abc import Mapping

import numpy as np

from geodata.results.plan import Late, Outlook, StopOutlook
from pipeline.planning.case import Case
from pipeline.planning.formulation.hours import margin_s
from solvers import Route, Solution
from solvers.problem import NEVER
from solvers.referee.replay import replay
from solvers.referee.schedule import Visit
from solvers.referee.tasks import POST, Call

DRAWS = 2000

_RANGE = (10, 50, 90)


def due_s(case: Case, visit: Visit) -> int | None:
    """The true end of the window that a visit is served in, which is after any margin."""
    site, (opens, closes) = case.ends[visit.place].site, visit.window
    if closes >= NEVER or not (ends := [(a or 0, b) for a, b in site.windows if b is not None]):
        return None
    margins = (min(margin_s(case.settings, site), end - start) for start, end in ends)
    lengths = ((end - start - cut, cut) for (start, end), cut in zip(ends, margins, strict=True))
    return closes + dict(lengths).get(closes - opens, 0)


def late_stops(case: Case, solution: Solution, promised_s: Mapping[str, int]) -> tuple[Late, ...]:
    """The clients reached after their window: of several, the one of the time once promised."""
    late = []
    for visit in (v for route in solution.routes for v in _at_clients(case, route)):
        site, deadline_s = case.ends[visit.place].site, visit.window[1]
        if (promised := promised_s.get(site.id)) is not None:
            windows = case.problem.hours[visit.place].from_(promised)
            deadline_s = min(deadline_s, next(windows, visit.window)[1])
        if (late_s := visit.start_s - deadline_s) > 0 and site.window_end_s is not None:
            late.append(Late(id=case.client(visit.place).id, name=site.name, late_s=late_s))
    return tuple(late)


def simulate(case: Case, route: Route, vehicle: str) -> Outlook:
    """Drive a route's timetable many times, with every audit drawn afresh.

    An audit's time is gamma-distributed about its mean, and independent of the others.
    """
    timetable, spread = case.timetable(route), case.settings.borders.spread
    calls = (task for task in timetable.duty.tasks if isinstance(task, Call))
    means_s = np.array([call.work_s for call in calls if call.place == POST])
    random = np.random.default_rng([case.settings.solve.seed, *route.clients])
    shape = (DRAWS if len(means_s) else 1, len(means_s))
    starts_s = replay(timetable, random.gamma(spread**-2, means_s * spread**2, shape)).round()
    first, *visits = timetable.visits
    ends_s = starts_s[:, -1] + visits[-1].departure_s - visits[-1].start_s
    truck = case.problem.vehicles[route.vehicle_type]
    return Outlook(
        vehicle=vehicle,
        end_s=_likely(ends_s),
        in_shift=(
            ends_s <= min(truck.shift_end_s, first.departure_s + truck.max_duration_s)
        ).mean(),
        stops=tuple(
            StopOutlook(
                id=case.client(visit.place).id,
                name=case.ends[visit.place].site.name,
                start_s=_likely(times_s),
                on_time=(times_s <= (due_s(case, visit) or NEVER)).mean(),
            )
            for visit, times_s in zip(visits, starts_s.T, strict=True)
            if visit.place in case.ends
        ),
    )


def _at_clients(case: Case, route: Route) -> list[Visit]:
    return [visit for visit in case.timetable(route).visits if visit.place in case.ends]


def _likely(times_s: np.ndarray) -> tuple[int, int, int]:
    early, usual, late = np.percentile(times_s, _RANGE).round().astype(int).tolist()
    return early, usual, late
