"""The maps of a study. Its plans share most places and legs, so each is kept once."""

from collections.abc import Callable, Hashable
from typing import Any, TypeVar

import numpy as np
import shapely

from geodata.results.plan import Totals
from geodata.results.study import Sketch, Spot, View
from geodata.travel.matrix import Leg, coordinates
from pipeline.planning.routes.assignments import Assignments, assignments_of
from pipeline.whatif.situation import Situation, Way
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
        leg: Callable[[Way], Leg] | None = None,
    ) -> dict[str, Any]:
        """The fields of a Scored, on the situation's own roads unless others are given."""
        case, sketches = situation.case, []
        named = assignments_of(case, solution, self.today)
        for assignment, route in zip(named, solution.routes, strict=True):
            ways = situation.ways(route)
            legs, calls = list(map(leg or situation.leg, ways)), [ways[0][1], *(w[2] for w in ways)]
            audits = [passage.point for each in legs for passage in each.passages]
            sketches.append(
                Sketch(
                    vehicle=assignment.vehicle,
                    stops=tuple(self._spot(situation, place) for place in calls),
                    legs=tuple(map(self._line, legs)),
                    audits=np.round(audits, 5).tolist(),
                )
            )
        left_out, by_carrier = case.left_out(solution), case.by_carrier(solution)
        view = View(
            routes=tuple(
                sorted(sketches, key=lambda sketch: (len(sketch.vehicle), sketch.vehicle))
            ),
            unserved=tuple(self._spot(situation, place) for place in left_out),
            by_carrier=tuple(self._spot(situation, place) for place in by_carrier),
        )
        return {
            "totals": totals or case.totals(solution),
            "trucks": len(solution.routes),
            "unserved": tuple(case.matrix.ids[place] for place in left_out),
            "by_carrier": tuple(case.matrix.ids[place] for place in by_carrier),
            "view": _number(self.views, view),
        }

    def _spot(self, situation: Situation, index: int) -> int:
        place, case = situation.terrain.places[index], situation.case
        is_depot = index < case.problem.depots
        spot = Spot(
            **{name: getattr(place, name) for name in ("id", "name", "lon", "lat")},
            kind="depot" if is_depot else "client",
            zone=case.matrix.zones[index],
            carrier_price=None if is_depot else case.client(index).carrier_price,
        )
        return _number(self.places, spot)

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
