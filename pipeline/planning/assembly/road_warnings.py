"""Where a route's roads may get its driver fined."""

import datetime
from collections.abc import Iterator
from itertools import pairwise

from geodata.errors import some_of
from geodata.language import tr
from geodata.results.plan import RouteWarning
from geodata.travel.matrix import Leg
from pipeline.planning.assembly.notes import moment
from pipeline.planning.assembly.tracing import Traced
from solvers.referee.schedule import Visit


def about(traced: Traced, date: datetime.date) -> Iterator[RouteWarning]:
    truck = traced.route.vehicle
    for kind, messages in (("off_post", _off_post(traced)), ("road_ban", _bans(traced, date))):
        yield from (RouteWarning(kind=kind, vehicle=truck, message=each) for each in messages)


def _off_post(traced: Traced) -> Iterator[str]:
    passages = (passage for leg in traced.legs for passage in leg.passages)
    if borders := [
        f"{at.origin}-{at.destination}"
        for at, passage in zip(traced.route.crossings, passages, strict=True)
        if passage.away_from_posts
    ]:
        yield tr(
            "The route of {truck} crosses a border away from every listed post: {borders}. Going "
            "round a post can be an offence. borders.only_at_posts = true keeps to the posts.",
            truck=traced.route.vehicle,
            borders=some_of(dict.fromkeys(borders)),
        )


def _bans(traced: Traced, date: datetime.date) -> Iterator[str]:
    """Each road and its hours are named once, at the first time."""
    first: dict[tuple[str, str], tuple[str, int]] = {}
    for leg, (before, after) in zip(traced.legs, pairwise(traced.timetable.visits), strict=True):
        for ban in leg.bans:
            for from_s, to_s in _while_driving(leg, before, after, ban.start_s, ban.end_s):
                if ban.holds(date, from_s, to_s):
                    road = ban.road or f"{ban.point[1]:.5f}, {ban.point[0]:.5f}"
                    first.setdefault((ban.road, ban.hours), (road, round(from_s)))
    for (_, hours), (road, seconds) in first.items():
        yield tr(
            "The route of {truck} takes {road} on {time}, when it is closed to this "
            "truck: {hours}.",
            truck=traced.route.vehicle,
            road=road,
            time=moment(date, seconds),
            hours=hours,
        )


def _while_driving(
    leg: Leg, before: Visit, after: Visit, first_s: float, last_s: float
) -> Iterator[tuple[float, float]]:
    """The clock times of a stretch of a leg's driving, without the halts in it."""
    audits = zip(leg.passages, after.audits, strict=True)
    resumed = sorted(
        [
            (before.departure_s, 0.0),
            *((pause.start_s + pause.duration_s, pause.driven_s) for pause in after.pauses),
            *((start_s + passage.audit_s, passage.drive_s) for passage, (_, start_s) in audits),
        ]
    )
    halts = [*(driven_s for _, driven_s in resumed[1:]), last_s]
    for (clock_s, driven_s), halt_s in zip(resumed, halts, strict=True):
        if (start_s := max(first_s, driven_s)) < (end_s := min(last_s, halt_s)):
            yield clock_s + start_s - driven_s, clock_s + end_s - driven_s
