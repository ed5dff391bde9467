"""Each truck's day as a strip of activities under its load, all on one axis of time."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

from dashboards.plans.itinerary import loads
from dashboards.wording.figures import date_of, time_of_day
from geodata import language
from geodata.results.plan import Plan, Route

Span = tuple[int, int]

WIDTH, LOAD_HEIGHT = 1000, 14
_BARS = {"driving": 4, "waiting": 2, "resting": 8, "service": 12, "audits": 12}  # their heights
_MIDDLE = 22
_TICKS_H = (0.25, 0.5, 1, 2, 3, 6, 12, 24, 48, 96, 168, 720)
_MOST_TICKS = 9


def activities(route: Route) -> dict[str, list[Span]]:
    """When the truck does what. The spans fill its time out, and none overlaps another."""
    rests = sorted((rest.start_s, rest.start_s + rest.duration_s) for rest in route.rests)
    queues: list[Span] = []
    audits: list[Span] = []
    for crossing in route.crossings:
        queues += _outside((crossing.arrival_s - crossing.wait_s, crossing.arrival_s), rests)
        audits += _first(crossing.audit_s, _outside((crossing.arrival_s, route.return_s), rests))
    stands = [span for at in route.stops for span in _outside((at.arrival_s, at.start_s), rests)]
    off_the_road = sorted(rests + queues + audits)
    legs = [(here.departure_s, there.arrival_s) for here, there in pairwise(route.stops)]
    return {
        "driving": [span for leg in legs for span in _outside(leg, off_the_road)],
        "waiting": sorted(queues + stands),
        "resting": rests,
        "service": [
            (at.start_s, at.departure_s) for at in route.stops if at.departure_s > at.start_s
        ],
        "audits": audits,
    }


@dataclass(frozen=True)
class Axis:
    date: datetime.date
    start_s: int
    end_s: int

    @classmethod
    def of(cls, plan: Plan) -> "Axis":
        start_s = min((route.stops[0].departure_s for route in plan.routes), default=0)
        end_s = max((route.stops[-1].departure_s for route in plan.routes), default=0)
        return cls(plan.date, start_s, max(end_s, start_s + 60))

    def x(self, seconds: int) -> float:
        return round(WIDTH * (seconds - self.start_s) / (self.end_s - self.start_s), 2)

    def ticks(self) -> list[tuple[float, str]]:
        """Each as a percentage of the width, and its label."""
        hours = (self.end_s - self.start_s) / 3600
        step = round(3600 * next((h for h in _TICKS_H if hours / h < _MOST_TICKS), hours))
        times = range(-(-self.start_s // step) * step, self.end_s + 1, step)
        return [(100 * self.x(time) / WIDTH, _label(self.date, time)) for time in times]

    def bars(self, route: Route) -> dict[str, str]:
        """An SVG path for each activity."""

        def bar(span: Span, height: int) -> str:
            left, right = map(self.x, span)
            return f"M{left} {_MIDDLE - height // 2}H{right}v{height}H{left}z"

        return {
            name: "".join(bar(span, _BARS[name]) for span in spans)
            for name, spans in activities(route).items()
            if spans
        }

    def load(self, route: Route) -> str:
        """An SVG path of how full the truck is, by whichever measure fills it most."""
        steps = "".join(
            f"H{self.x(stop.departure_s)}V{LOAD_HEIGHT * (1 - _fullness(aboard, route)):.1f}"
            for stop, aboard in zip(route.stops, loads(route), strict=True)
        )
        return f"M{self.x(route.stops[0].departure_s)} {LOAD_HEIGHT}{steps}z"


def _fullness(aboard: dict[str, float], route: Route) -> float:
    return max(amount / (route.capacity[measure] or 1) for measure, amount in aboard.items())


def _label(date: datetime.date, seconds: int) -> str:
    if seconds == 0 or seconds % 86_400:
        return time_of_day(seconds)
    then = date_of(date, seconds)
    return f"{language.weekday(then)} {then.day}"


def _first(seconds: int, spans: Iterator[Span]) -> list[Span]:
    """The first so many seconds of some spans."""
    taken = []
    for start, end in spans:
        taken += [(start, min(end, start + seconds))] if seconds > 0 else []
        seconds -= end - start
    return taken


def _outside(span: Span, taken: list[Span]) -> Iterator[Span]:
    """The parts of a span that none of some others, in order, covers."""
    start, end = span
    for begins, ends in (*taken, (end, end)):
        if start < min(begins, end):
            yield start, min(begins, end)
        start = max(start, ends)
