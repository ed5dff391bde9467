"""What each border costs: its audits today, and what planning again would save without them."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from geodata.results.study import Border
from geodata.work import Report, silent
from pipeline.planning.routes.assignments import Assignments, assignments_of
from pipeline.whatif.situation import Pool, Situation
from solvers import Solution

Sides = tuple[int, int]

BUDGETS = 0.7
"""The solves share so many of the solver's budgets."""

_MOST_TRIED = 12


class BorderRanking:
    def __init__(self, base: Situation, pool: Pool) -> None:
        self._base, self._pool = base, pool
        self._all = tuple(combinations(range(len(base.terrain.zones.value.names)), 2))
        self._found: dict[tuple[Sides, ...], list[Assignments]] = {}
        self._tried: list[Sides] = []

    def explore(self, solver: str, report: Report = silent) -> None:
        """Try the borders with most audit time today, then those that today's plan avoids."""
        free = self._without(self._all)
        self._found[self._all] = found = free.solve(self._pool, [solver], BUDGETS / 4)
        _, today_s = _audits(self._base, self._base.best(self._pool))
        wanted, _ = _audits(free, free.best(self._pool, found))
        ranked = sorted({*today_s, *wanted}, key=lambda b: (-today_s[b], -wanted[b], b))
        self._tried = ranked[:_MOST_TRIED]
        for number, border in enumerate(self._tried, 1):
            share = 0.75 * BUDGETS / len(self._tried)
            self._found[border,] = self._without((border,)).solve(self._pool, [solver], share)
            report(number / len(self._tried))

    def borders(self, today: Solution, rivals: list[Assignments]) -> tuple[Border, list[Border]]:
        """All borders together, and each by itself with the dearest first.

        The `rivals` and each border's best are tried with no audits, so that none saves more.
        """
        counts, audit_s = _audits(self._base, today)
        names, best = self._base.terrain.zones.value.names, self._base.best(self._pool)
        rivals = list(rivals)

        def gain(waived: tuple[Sides, ...], others: Sequence[Assignments] = ()) -> dict:
            free = self._without(waived)
            own = free.best(self._pool, [*self._found[waived], *others])
            rivals.append(assignments_of(free.case, own))
            return free.gain_on(self._base, own, best)

        def each() -> Iterator[Border]:
            for sides in sorted({*counts, *self._tried}):
                yield Border(
                    zones=tuple(names[zone] for zone in sides),
                    crossings=counts[sides],
                    audit_s=audit_s[sides],
                    **gain((sides,)) if sides in self._tried else {"saving": None},
                )

        ranked = sorted(each(), key=lambda b: (-b.more_served, -(b.saving or 0), -b.audit_s))
        saved = gain(self._all, rivals)
        return Border(zones=(), crossings=counts.total(), audit_s=audit_s.total(), **saved), ranked

    def _without(self, borders: tuple[Sides, ...]) -> Situation:
        terrain = replace(self._base.terrain, waived=borders)
        return Situation.of(terrain, self._base.case.orders, self._base)


def _audits(situation: Situation, solution: Solution) -> tuple[Counter[Sides], Counter[Sides]]:
    """The crossings of each border, and their seconds."""
    counts: Counter[Sides] = Counter()
    seconds: Counter[Sides] = Counter()
    for way in (way for route in solution.routes for way in situation.ways(route)):
        for passage in situation.leg(way).passages:
            low, high = sorted((passage.origin, passage.destination))
            counts[low, high] += 1
            seconds[low, high] += passage.audit_s
    return counts, seconds
