"""What happens on a route, in order, for the page's list, the driver's sheet and the workbook."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import count, groupby
from typing import Literal

from dashboards.wording.figures import days_on
from geodata.results.exports.visits import visits
from geodata.results.plan import Crossing, Detour, Outlook, Rest, Route, Stop

Kind = Literal["detour", "audit", "rest", "depot", "client"]

_TIGHT_S = 15 * 60


@dataclass(frozen=True)
class Event:
    """A client's event is one visit, with all of its orders as `stops`."""

    kind: Kind
    what: Stop | Crossing | Rest | Detour
    leg: int  # the index of the stop that it is, or comes before
    time_s: int
    number: int = 0  # of a visit
    stops: tuple[Stop, ...] = ()
    aboard: dict[str, float] = field(default_factory=dict)  # on leaving
    on_time: float = 1  # the chance of it, as queues vary

    @property
    def name(self) -> str:
        return " · ".join(dict.fromkeys(stop.name for stop in self.stops))

    @property
    def recipients(self) -> list[list[Stop]]:
        """A visit's orders, by who signs for them."""
        grouped: dict[tuple, list[Stop]] = {}
        for stop in self.stops:
            grouped.setdefault((stop.name, stop.address), []).append(stop)
        return list(grouped.values())

    @property
    def is_tight(self) -> bool:
        slacks = (stop.slack_s for stop in self.stops if stop.slack_s is not None)
        return 0 <= min(slacks, default=_TIGHT_S) < _TIGHT_S

    @property
    def night(self) -> Rest | None:
        """The rest, if this is one that ends a working day."""
        return self.what if isinstance(self.what, Rest) and self.what.kind == "daily" else None


@dataclass(frozen=True)
class WorkingDay:
    start_s: int
    events: list[Event]
    woke_from: Rest | None = None


def itinerary(route: Route, outlook: Outlook | None = None) -> Iterator[Event]:
    numbers, aboard = count(1), loads(route)
    chances = iter(outlook.stops if outlook else ())
    for first, *others in visits(route):
        stops = tuple(route.stops[index] for index in (first, *others))
        yield from _on_the_way(route, first)
        is_client = stops[0].kind == "client"
        on_time = [each.on_time for _, each in zip(stops * is_client, chances, strict=False)]
        yield Event(
            kind=stops[0].kind,
            what=stops[0],
            leg=first,
            time_s=stops[0].start_s if first else route.departure_s,
            number=next(numbers) if is_client else 0,
            stops=stops,
            aboard=aboard[first + len(others)],
            on_time=min(on_time, default=1),
        )


def working_days(events: list[Event]) -> list[WorkingDay]:
    """Days end at daily rests; on a route that has none, at midnight."""
    if not any(event.night for event in events):
        dates = [list(same) for _, same in groupby(events, lambda event: days_on(event.time_s))]
        return [WorkingDay(same[0].time_s, same) for same in dates]
    days = [WorkingDay(events[0].time_s, [])]
    for event in events:
        days[-1].events.append(event)
        if event.night:
            days.append(WorkingDay(event.night.end_s, [], event.night))
    return days


def loading(events: list[Event]) -> list[list[tuple[int, Stop]]]:
    """Each trip's goods from the depot with their visit's number, the last delivery first."""
    trips: list[list[tuple[int, Stop]]] = []
    for event in events:
        if event.kind == "depot":
            trips.append([])
        elif event.kind == "client":
            trips[-1] += [(event.number, stop) for stop in event.stops if _is_from_depot(stop)]
    return [trip[::-1] for trip in (trips[:-1] if events[-1].kind == "depot" else trips)]


def total(goods: list[tuple[int, Stop]]) -> dict[str, float]:
    return {m: sum(stop.demand[m] for _, stop in goods) for m in goods[0][1].demand}


def loads(route: Route) -> list[dict[str, float]]:
    """What is aboard on leaving each stop. Plans of Divisa 0.1.0 do not say, and only deliver."""
    if any(stop.aboard for stop in route.stops):
        return [dict.fromkeys(route.capacity, 0.0) | stop.aboard for stop in route.stops]
    ahead, aboard = dict.fromkeys(route.capacity, 0.0), []
    for stop in reversed(route.stops):
        aboard.append(ahead)
        is_client = stop.kind == "client"
        ahead = {m: is_client * round(ahead[m] + stop.demand.get(m, 0), 9) for m in ahead}
    return aboard[::-1]


def _is_from_depot(stop: Stop) -> bool:
    return stop.action != "pickup" and not stop.other_end


def _on_the_way(route: Route, leg: int) -> list[Event]:
    """A detour is told when the truck sets off, after any rest at the stop that it leaves."""
    rests = [rest for rest in route.rests if rest.before_stop == leg]
    left_s = max(
        [route.stops[leg - 1].departure_s, *(r.end_s for r in rests if r.at_stop == leg - 1)]
    )
    events = [
        *(Event("detour", d, leg, left_s) for d in route.detours if d.before_stop == leg),
        *(Event("rest", rest, leg, rest.start_s) for rest in rests),
        *(Event("audit", c, leg, c.arrival_s) for c in route.crossings if c.before_stop == leg),
    ]
    return sorted(events, key=lambda event: event.time_s)
