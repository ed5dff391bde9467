"""The maps of a study. Its plans share most places and legs, so each is kept once."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np
import shapely

from geodata.results.plan import Totals
from geodata.results.study import Sketch, Spot, View
from geodata.travel.matrix import Leg, coordinates
from pipeline.planning.assignments import Assignments, assignments_of
from pipeline.whatif.situation import Situation
from solvers import Solution

T = TypeVar("T", bound=Hashable)

_DETAIL = 1 / 4000  # of the stops' extent


class StudyMaps:
    def __init__(self, base: Situation, today: Assignments) -> None:
        self.today = today
        self.places: dict[Spot, int] = {}
        self.views: dict[View, int] = {}
        self.lines: dict[tuple[tuple[float, float], ...], int] = {}
        self._tolerance = _DETAIL * np.ptp(coordinates(base.terrain.places), axis=0).max()
        self._line_of: dict[bytes, int] = {}

    def scored(
        self,
        situation: Situation,
        solution: Solution,
        totals: Totals | None = None,
        leg: Callable[[tuple[int, int]], Leg] | None = None,
    ) -> dict[str, Any]:
        """The fields of a Scored, on the situation's own roads unless others are given."""
        case, sketches = situation.case, []
        named = assignments_of(case, solution, self.today)
        for assignment, pairs in zip(named, situation.pairs(solution), strict=True):
            legs = list(map(leg or situation.leg, pairs))
            audits = [passage.point for each in legs for passage in each.passages]
            sketches.append(
                Sketch(
                    vehicle=assignment.vehicle,
                    stops=tuple(
                        self._spot(situation, at) for at in (pairs[0][0], *(b for _, b in pairs))
                    ),
                    legs=tuple(map(self._line, legs)),
                    audits=np.round(audits, 5).tolist(),
                )
            )
        view = View(
            routes=tuple(
                sorted(sketches, key=lambda sketch: (len(sketch.vehicle), sketch.vehicle))
            ),
            unserved=tuple(self._spot(situation, place) for place in solution.unserved),
        )
        return {
            "totals": totals or case.totals(solution),
            "trucks": len(solution.routes),
            "unserved": tuple(case.matrix.ids[place] for place in solution.unserved),
            "view": _number(self.views, view),
        }

    def _spot(self, situation: Situation, index: int) -> int:
        place, is_depot = situation.terrain.places[index], index < situation.case.problem.depots
        about = {"id": place.id, "name": place.name, "lon": place.lon, "lat": place.lat}
        return _number(self.places, Spot(**about, kind="depot" if is_depot else "client"))  # type: ignore[arg-type]

    def _line(self, leg: Leg) -> int:
        key = leg.points.tobytes()
        if key not in self._line_of:
            line = shapely.linestrings(np.vstack([leg.points, leg.points[-1]]))
            thin = shapely.get_coordinates(
                shapely.simplify(line, self._tolerance, preserve_topology=False)
            )
            self._line_of[key] = _number(self.lines, tuple(map(tuple, thin.round(5).tolist())))
        return self._line_of[key]


def _number(numbers: dict[T, int], thing: T) -> int:
    return numbers.setdefault(thing, len(numbers))
