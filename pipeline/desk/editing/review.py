"""What publishing a draft would change for each driver."""

from collections.abc import Iterator

from geodata import language
from geodata.language import tr, trn
from geodata.results.plan import Route
from pipeline.desk.editing.showing import Showing
from pipeline.desk.editing.views import DriverChange, Review
from pipeline.planning.dispatching.starts import UNDRIVABLE
from pipeline.planning.routes.assignments import site_id
from pipeline.workspace.order_lists import is_same_place

_NOTABLE_S = 5 * 60


def review_of(showing: Showing) -> Review:
    comparison, orders = _Comparison(showing), showing.wording.orders
    changes = {truck: tuple(comparison.changes(truck)) for truck in comparison.trucks}
    return Review(
        version=showing.version,
        drivers=tuple(DriverChange(truck=t, changes=said) for t, said in changes.items() if said),
        unchanged=tuple(truck for truck, said in changes.items() if not said),
        left_out=tuple(orders[w.id].name for w in showing.waiting() if w.kind == "left_out"),
        violations=showing.violations,
        undrivable=any(broken.rule in UNDRIVABLE for broken in showing.violations),
        newer_plan=showing.newer_plan,
    )


class _Comparison:
    def __init__(self, showing: Showing) -> None:
        plan, self._showing, self._time = showing.draft.plan, showing, showing.wording.time
        self._old = {route.vehicle: route for route in plan.routes} if plan else {}
        self._new = {
            name: {row.id: row.start_s for row in truck.rows if row.id}
            for name, truck in showing.trucks.items()
            if truck.rows
        }
        self._was_on = {site_id(s): name for name, r in self._old.items() for s in r.clients}
        self._is_on = {stop: name for name, stops in self._new.items() for stop in stops}
        self.trucks = [
            name for name in showing.trucks | self._old if name in self._new or name in self._old
        ]

    def changes(self, truck: str) -> Iterator[str]:
        old, shown = self._old.get(truck), self._showing.trucks.get(truck)
        if shown is None or not shown.rows:
            yield tr("Has no route any more.")
        elif old is None:
            yield tr("Has a new route: {span}, {facts}.", span=shown.span, facts=shown.facts)
        yield from self._stops(truck, old)
        if old and shown and shown.rows:
            yield from self._same_stops(truck, old)
            yield from self._ends(truck, old)

    def _stops(self, truck: str, old: Route | None) -> Iterator[str]:
        had = {site_id(stop): stop.name for stop in old.clients} if old else {}
        has, orders = self._new.get(truck, {}), self._showing.wording.orders
        for stop in (stop for stop in has if stop not in had and self._old):
            fields = {"stop": orders[stop].name, "time": self._time(has[stop])}
            if other := self._was_on.get(stop):
                yield tr("Takes {stop} from {truck}, at {time}.", truck=other, **fields)
            else:
                yield tr("Also serves {stop}, at {time}.", **fields)
        for stop in (stop for stop in had if stop not in has):
            if other := self._is_on.get(stop):
                yield tr("Hands {stop} to {truck}.", stop=had[stop], truck=other)
            else:
                yield tr("No longer serves {stop}.", stop=had[stop])

    def _same_stops(self, truck: str, old: Route) -> Iterator[str]:
        has, board = self._new[truck], self._showing.board
        kept = {site_id(stop): stop for stop in old.clients if site_id(stop) in has}
        if list(kept) != [stop for stop in has if stop in kept]:
            yield tr("Serves its stops in another order.")
        for id_, stop in kept.items():
            if not is_same_place(board.case.ends[board.place(id_)].site, stop.lon, stop.lat):
                yield tr("{stop} is now at another place.", stop=stop.name)
        shifts = [abs(has[id_] - stop.start_s) for id_, stop in kept.items()]
        if moved := sum(shift >= _NOTABLE_S for shift in shifts):
            yield trn(
                "The time of {count:,} stop moves by {length}.",
                "The times of {count:,} stops move, by up to {length}.",
                moved,
                length=language.duration(max(shifts)),
            )
        shown = self._showing.trucks[truck]
        if (trips := len(board.routes[truck].trips)) != old.trips:
            yield tr("Its trips go from {before} to {now}.", before=old.trips, now=trips)
        if shown.load != self._showing.wording.load_of(old):
            yield tr("Its load is now {load}.", load=shown.load)

    def _ends(self, truck: str, old: Route) -> Iterator[str]:
        board = self._showing.board
        visits = board.open_day.judged(board.routes[truck]).timetable.visits
        now, before = self._time(visits[0].departure_s), self._time(old.departure_s)
        if now != before:
            yield tr("Leaves at {now}, not {before}.", now=now, before=before)
        now, before = self._time(visits[-1].departure_s), self._time(old.return_s)
        if now != before:
            yield tr("Finishes at {now}, not {before}.", now=now, before=before)
