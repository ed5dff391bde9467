"""The best plan with each number of trucks in a range."""

from collections.abc import Iterator

from geodata.errors import InputError, suggest
from geodata.language import tr
from geodata.results.study import Fleet
from geodata.work import Report, silent
from pipeline.planning.routes.assignments import Assignments, assignments_of, fit
from pipeline.whatif.maps import StudyMaps
from pipeline.whatif.situation import Pool, Situation

_SHARE = 0.4  # of the budget, for each number


class FleetSweep:
    """Each fleet holds the next smaller one, so more trucks are never worse."""

    def __init__(self, base: Situation, pool: Pool, low: int, high: int) -> None:
        self._base, self._pool, settings = base, pool, base.case.settings
        self._counts = {vehicle.name: vehicle.count for vehicle in settings.vehicles}
        self._varied = settings.whatif.truck_type or max(self._counts, key=self._counts.__getitem__)
        if self._varied not in self._counts:
            fault = tr("whatif.truck_type: there is no type {name!r}.", name=self._varied)
            raise InputError(f"{fault} {suggest(self._varied, self._counts)}")
        self._situations: dict[int, Situation] = {}
        self._found: dict[int, Assignments] = {}
        self.notes: list[str] = []
        for size in range(low, high + 1):
            try:
                self._situations[size] = base.with_counts(self._counts_for(size), base)
            except InputError as error:  # an order is tied to a truck that is gone
                self.notes.append(
                    tr("A fleet of {size} was not tried: {why}", size=size, why=error)
                )

    def explore(self, solver: str, report: Report = silent) -> None:
        """From the largest down, each starting from the routes found with a truck more."""
        before = assignments_of(self._base.case, self._base.best(self._pool))
        for number, (size, situation) in enumerate(reversed(self._situations.items()), 1):
            start, _ = fit(situation.case, before)
            before = self._found[size] = situation.solve(self._pool, [solver], _SHARE, start)[0]
            report(number / len(self._situations))

    def fleets(self, maps: StudyMaps) -> Iterator[Fleet]:
        todays, smaller = self._base.best(self._pool), list[Assignments]()
        for size, situation in self._situations.items():
            best = situation.best(self._pool, [*smaller, self._found[size]])
            smaller = [assignments_of(situation.case, best)]
            yield Fleet(
                **maps.scored(situation, best),
                **situation.gain_on(self._base, best, todays),
                vehicle_type=self._varied,
                available=size,
                is_todays=size == sum(self._counts.values()),
            )

    def _counts_for(self, size: int) -> list[int]:
        """Once the varied type has run out, the others go, the last listed first."""
        counts = dict(self._counts)
        for name in (self._varied, *reversed(counts)):
            counts[name] = max(0, counts[name] + size - sum(counts.values()))
        return list(counts.values())
