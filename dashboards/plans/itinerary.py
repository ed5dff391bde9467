"""What happens on a route, in order, for the page's list and the driver's sheet."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

from geodata.results.plan import Crossing, Detour, Outlook, Rest, Route, Stop, StopOutlook

Kind = Literal["detour", "audit", "rest", "depot", "client"]


@dataclass(frozen=True)
class Event:
    kind: Kind
    what: Stop | Crossing | Rest | Detour
    leg: int  # the index of the stop that it is, or comes before
    number: int = 0  # of a client
    aboard: dict[str, float] = field(default_factory=dict)  # on leaving a stop
    outlook: StopOutlook | None = None


def itinerary(route: Route, outlook: Outlook | None = None) -> Iterator[Event]:
    numbers = itertools.count(1)
    for leg, (stop, aboard) in enumerate(zip(route.stops, loads(route), strict=True)):
        yield from (Event("detour", each, leg) for each in route.detours if each.before_stop == leg)
        on_the_way = [
            *(
                (c.arrival_s, Event("audit", c, leg))
                for c in route.crossings
                if c.before_stop == leg
            ),
            *((r.start_s, Event("rest", r, leg)) for r in route.rests if r.before_stop == leg),
        ]
        yield from (event for _, event in sorted(on_the_way, key=lambda timed: timed[0]))
        number = next(numbers) if stop.kind == "client" else 0
        chances = outlook.stops[number - 1] if outlook and number else None
        yield Event(stop.kind, stop, leg, number, aboard, chances)


def loads(route: Route) -> list[dict[str, float]]:
    """What is aboard on leaving each stop: the orders of the rest of that trip."""
    ahead, aboard = dict.fromkeys(route.capacity, 0.0), []
    for stop in reversed(route.stops):
        aboard.append(ahead)
        is_client = stop.kind == "client"
        ahead = {m: is_client * round(ahead[m] + stop.demand.get(m, 0), 9) for m in ahead}
    return aboard[::-1]
