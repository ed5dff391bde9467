"""Puts a route's audits and pauses, which its timetable has timed, on the map."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from geodata.earth import METRES_PER_DEGREE
from geodata.results.plan import Crossing, Rest, Stop
from geodata.travel.matrix import Leg
from solvers.referee.schedule import RESTS, Pause, Visit

_NEAR_A_TOWN_M = 30_000


def crossings_on(leg: Leg, visit: Visit, number: int, zones: Sequence[str]) -> Iterator[Crossing]:
    """On the leg to the stop of this number."""
    for passage, (arrival_s, start_s) in zip(leg.passages, visit.audits, strict=True):
        paused_s = sum(p.duration_s for p in visit.pauses if arrival_s <= p.start_s < start_s)
        yield Crossing(
            origin=zones[passage.origin],
            destination=zones[passage.destination],
            lon=round(passage.point[0], 6),
            lat=round(passage.point[1], 6),
            arrival_s=start_s,
            audit_s=passage.audit_s,
            before_stop=number,
            post=passage.post,
            wait_s=start_s - arrival_s - paused_s,
            empty=passage.empty,
        )


def rest_on(leg: Leg, pause: Pause, number: int, stops: Sequence[Stop]) -> Rest:
    at_stop = number if pause.on_arrival else None if pause.driven_s else number - 1
    if at_stop is None:
        lon, lat = (round(degrees, 6) for degrees in leg.point_after(pause.driven_s))
        place = _town_near(lon, lat)
    else:
        lon, lat, place = stops[at_stop].lon, stops[at_stop].lat, stops[at_stop].name
    return Rest(
        kind="daily" if pause.purpose in RESTS else "break",
        purpose=pause.purpose,
        lon=lon,
        lat=lat,
        start_s=pause.start_s,
        duration_s=pause.duration_s,
        before_stop=number,
        at_stop=at_stop,
        place=place or None,
    )


def _town_near(lon: float, lat: float) -> str | None:
    labels, points = _towns()
    east, north = (points - (lon, lat)).T
    apart_m = METRES_PER_DEGREE * np.hypot(east * np.cos(np.radians(lat)), north)
    return labels[apart_m.argmin()] if apart_m.min() < _NEAR_A_TOWN_M else None


@cache
def _towns() -> tuple[list[str], np.ndarray]:
    from geodata.geocoding.brazil import towns  # most plans never need its data

    return [town.label for town in towns()], np.array([(town.lon, town.lat) for town in towns()])
