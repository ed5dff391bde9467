"""The places to try for another depot: those that the user names, or the middle of each zone."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from geodata.errors import InputError
from geodata.language import tr
from pipeline.settings.fleet import DepotSettings
from pipeline.settings.whatif import AUTO, CandidateSettings
from pipeline.whatif.situation import Situation
from pipeline.workspace.workspace import Day
from solvers import Solution

_MOST_PROPOSED = 5


def named_places(day: Day) -> list[DepotSettings]:
    """Raises InputError for all that cannot be found."""
    candidates = day.settings.whatif.depots
    if candidates and day.settings.road_source == "matrix":
        raise InputError(
            tr("whatif.depots: your own matrix has no ways to a new depot. Remove the setting.")
        )
    located = [_locate(day, each) for each in candidates if each.name != AUTO]
    if problems := [f"whatif.depots: {each}" for each in located if isinstance(each, str)]:
        raise InputError(*problems)
    return [each for each in located if not isinstance(each, str)]


def proposed_places(base: Situation, today: Solution) -> Iterator[DepotSettings]:
    """The most central client of each zone that has no depot; failing those, of each route."""
    if all(each.name != AUTO for each in base.case.settings.whatif.depots):
        return
    matrix, by_zone = base.case.matrix, defaultdict[str | None, list[int]](list)
    for place in base.case.problem.clients:
        if matrix.zones[place] not in matrix.zones[: base.case.problem.depots]:
            by_zone[matrix.zones[place]] += [place] if place not in matrix.unreachable else []
    groups = list(filter(None, by_zone.values())) or [list(r.clients) for r in today.routes]
    for group in sorted(groups, key=len, reverse=True)[:_MOST_PROPOSED]:
        drives_s = matrix.drive_s[np.ix_(group, group)].astype(float)
        middle = group[np.where(drives_s < 0, drives_s.max(), drives_s).sum(axis=1).argmin()]
        place = base.terrain.places[middle]
        yield DepotSettings(name=place.name, lat=place.lat, lon=place.lon)


def with_free_names(base: Situation, depots: list[DepotSettings]) -> list[DepotSettings]:
    """A depot's name is its id, so one that a client or another depot has gets a space more."""
    free, taken = [], set(base.case.matrix.ids)
    for depot in {(each.lon, each.lat): each for each in depots}.values():
        name = depot.name
        while name in taken:
            name += " "
        free.append(depot.model_copy(update={"name": name}))
    return free


def _locate(day: Day, candidate: CandidateSettings) -> DepotSettings | str:
    from geodata.geocoding.addresses import Address, Unlocated
    from geodata.geocoding.locating import locate

    if candidate.lat is not None and candidate.lon is not None:
        return DepotSettings(name=candidate.name, lat=candidate.lat, lon=candidate.lon)
    if candidate.lat is not None or candidate.lon is not None:
        return tr("{name!r} needs both lat and lon, or neither.", name=candidate.name)
    (found,) = locate([Address(text=candidate.name)], near=[(d.lon, d.lat) for d in day.depots])
    if isinstance(found, Unlocated):
        return found.reason
    return DepotSettings(name=candidate.name, lat=found.lat, lon=found.lon)
