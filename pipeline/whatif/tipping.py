"""Which of a sweep's changes of plan are large enough, and last long enough, to act on."""

from collections.abc import Iterator
from itertools import groupby
from typing import Any

from geodata.results.study import WORTH_A_CHANGE
from pipeline.planning.case import Case
from pipeline.planning.routes.assignments import Assignments, assignments_of, truck_of
from pipeline.whatif.envelope import Line

_SHORTEST = 1 / 24  # of the range: a plan that is best for less gives way to the next


def worthwhile_changes(
    case: Case, best: list[tuple[int, Line]], today: Assignments
) -> dict[int, dict[str, Any]]:
    """By audit time, the fields of a Point that tell how it differs from the last such one."""
    changes, held = {}, best[0][1]
    for line, start, end in _lasting(best):
        must_change = not held.fits(end) or line.shortfall != held.shortfall
        gain = None if must_change else max(held.cost(s) - line.cost(s) for s in (start, end))
        if line is not held and (gain is None or gain > WORTH_A_CHANGE * line.cost(end)):
            changes[start] = {"gain": gain, **_difference(case, held, line, today)}
            held = line
    return changes


def _lasting(best: list[tuple[int, Line]]) -> Iterator[tuple[Line, int, int]]:
    """Each plan with the first and last time at which it is best, but for the brief ones."""
    shortest, low = _SHORTEST * (best[-1][0] - best[0][0]), best[0][0]
    runs = [(line, [s for s, _ in run]) for line, run in groupby(best, lambda point: point[1])]
    since = None
    for (line, times), following in zip(runs, [*runs[1:], None], strict=True):
        since = times[0] if since is None else since
        until = following[1][0] if following else times[-1]
        if until - since >= shortest or not following or times[0] == low:
            yield line, times[0], until - 1 if following and line.fits(until - 1) else times[-1]
            since = None


def _difference(case: Case, old: Line, new: Line, today: Assignments) -> dict[str, Any]:
    if set(old.solution.routes) == set(new.solution.routes):
        return {"change": "roads"}
    earlier = assignments_of(case, old.solution, today)
    before, after = truck_of(earlier), truck_of(assignments_of(case, new.solution, earlier))
    moved = {
        case.client(place).id
        for place in case.problem.clients
        if before.get(case.matrix.ids[place]) != after.get(case.matrix.ids[place])
    }
    return {"change": "trucks" if moved else "order", "moved": len(moved)}
