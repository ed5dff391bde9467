"""The problem whose clients are pieces of another's orders."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from solvers.problem import Problem, Travel
from solvers.problem.problem import BY_PLACE
from solvers.problem.travel import MATRICES
from solvers.solution import Route


class Piece(NamedTuple):
    client: int
    units: int


def problem_of_pieces(problem: Problem, pieces: list[Piece], kept: Iterable[Route]) -> Problem:
    """For the trucks that the `kept` routes leave idle.

    An order's pieces share a site of their own, where its service is the visit's time.
    """
    busy = Counter(route.vehicle_type for route in kept)
    depots = range(problem.depots)
    origin = np.array([*depots, *(piece.client for piece in pieces)])
    units = np.array([*problem.units[depots], *(piece.units for piece in pieces)], object)
    copies = defaultdict(list)
    for place, client in enumerate(origin.tolist()):
        copies[client].append(place)

    def all_of(clients: Iterable[int]) -> list[int]:
        return [place for client in clients for place in copies[client]]

    def share_of(amounts: np.ndarray) -> np.ndarray:
        """Rounded up, so that pieces never weigh less than the part that they make."""
        shares = -(
            -amounts[origin].astype(object).T * units // problem.units[origin].astype(object)
        )
        return np.asarray(shares.T.astype(np.int64))

    by_place = {name: getattr(problem, name)[origin] for name in BY_PLACE}
    is_cut = np.bincount(origin)[origin] > 1
    by_place["site"] = np.where(is_cut, problem.site.max() + 1 + origin, by_place["site"])
    by_place["visit_s"] = by_place["visit_s"] + by_place["service_s"] * is_cut
    by_place["service_s"] = by_place["service_s"] * ~is_cut
    by_place["units"] = by_place["least_units"] = np.ones(len(origin))
    has_carrier = by_place["carrier_price"] >= 0
    by_place["carrier_price"] = np.where(has_carrier, share_of(problem.carrier_price), -1)
    return problem.changed(
        **by_place,
        profiles=tuple(_travel(each, origin, copies) for each in problem.profiles),
        demand=share_of(problem.demand),
        pickup=share_of(problem.pickup),
        vehicles=tuple(
            replace(
                v,
                count=v.count - busy[number],
                barred=frozenset(all_of(v.barred)),
                fixed_start=tuple(all_of(v.fixed_start)),
            )
            for number, v in enumerate(problem.vehicles)
        ),
        opening_hours={at: hours for c, hours in problem.opening_hours.items() for at in copies[c]},
        pairs=tuple(tuple(all_of(pair)) for pair in problem.pairs if all_of(pair)),
        first=frozenset(all_of(problem.first)),
        last=frozenset(all_of(problem.last)),
        together=tuple(frozenset(all_of(group)) for group in problem.together),
        apart=tuple(tuple(frozenset(all_of(side)) for side in sides) for sides in problem.apart),
    )


def _travel(travel: Travel, origin: np.ndarray, copies: dict[int, list[int]]) -> Travel:
    is_other = origin[:, None] != origin
    matrices = {name: getattr(travel, name)[np.ix_(origin, origin)] * is_other for name in MATRICES}
    audits = (
        replace(audit, leg=(here, there))
        for audit in travel.audits
        for here in copies[audit.leg[0]]
        for there in copies[audit.leg[1]]
    )
    return Travel(**matrices, audits=tuple(audits))
