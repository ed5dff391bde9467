"""What a dispatcher can do to the routes. Each edit changes a board, and says what it did."""

from collections import Counter
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

from geodata import limits
from geodata.errors import InputError, some_of
from geodata.language import tr, trn
from pipeline.desk.editing.board import Board, Trips
from pipeline.desk.editing.placing import Placer

_MOST_PLACED = 40


class _Given(BaseModel):
    model_config = ConfigDict(extra="forbid")


class Visit(_Given):
    """A stop. Its `truck` is needed only to tell the parts of a split order apart."""

    id: str
    truck: str | None = None


class Spot(_Given):
    """Just before or just after a stop."""

    id: str
    side: Literal["before", "after"] = "before"


Visits = Annotated[list[Visit], Field(min_length=1, max_length=2 * limits.CLIENTS)]


class Move(_Given):
    """To a `spot` on a truck's route, or with none, to their best places there."""

    do: Literal["move"]
    stops: Visits
    truck: str
    spot: Spot | None = None

    def apply(self, board: Board) -> str:
        truck, places = board.truck(self.truck), [board.place(stop.id) for stop in self.stops]
        if truck in board.trucks_out:
            raise InputError(tr("{truck} is out of service. Put it back first.", truck=truck))
        _check_unlocked(board, truck)
        trips = board.trips(truck)
        is_reordering = {*places} <= {*board.routes[truck].clients} and self.spot
        taken = _take_off(board, self.stops, truck, not is_reordering)
        _gather(board, truck, taken)
        if self.spot:
            board.give(truck, _at_spot(board, trips, taken, self.spot))
        else:
            placer = Placer(board)
            for place, units in taken.items():
                if not board.case.ends[place].is_pickup:
                    placer.put_on(truck, place, units)
        if is_reordering:
            return tr("Move {stops} within {truck}", stops=_named(board, places), truck=truck)
        return tr("Move {stops} to {truck}", stops=_named(board, places), truck=truck)


class LeaveOut(_Given):
    do: Literal["leave_out"]
    stops: Visits

    def apply(self, board: Board) -> str:
        _take_off(board, [Visit(id=stop.id) for stop in self.stops])
        return tr("Leave out {stops}", stops=_named(board, [board.place(s.id) for s in self.stops]))


class Place(_Given):
    """Each goes where it costs least and breaks no rule. One with no such place stays as it is."""

    do: Literal["place"]
    stops: Visits

    def apply(self, board: Board) -> str:
        problem, placer, placed = board.case.problem, Placer(board), []
        asked = board.with_partners(board.place(stop.id) for stop in self.stops)
        orders = [at for at in sorted(asked) if not board.case.ends[at].is_pickup]
        if len(orders) > _MOST_PLACED:
            raise InputError(
                tr(
                    "For more than {most} orders, improve the rest. It does far better.",
                    most=_MOST_PLACED,
                )
            )
        for at in sorted(orders, key=lambda at: (-problem.priority[at], -problem.demand[at].max())):
            before = dict(board.routes)
            _take_off(board, [Visit(id=board.case.matrix.ids[at])])
            if placer.put_anywhere(at, len(orders)) or placer.put_in_parts(at):
                placed.append(at)
            else:
                board.routes = before
        if not placed:
            raise InputError(
                tr(
                    "No truck can take {stops} without breaking a rule. Move it to a truck to see "
                    "which, or improve the rest.",
                    stops=_named(board, orders),
                )
            )
        return tr("Find the best place for {stops}", stops=_named(board, placed))


class Reverse(_Given):
    """The pickup of a pair stays ahead of its delivery."""

    do: Literal["reverse"]
    truck: str

    def apply(self, board: Board) -> str:
        _check_unlocked(board, board.truck(self.truck))
        partner, trips = board.case.problem.partner, []
        for trip in reversed(board.trips(self.truck)):
            ends = {at: partner[at] for at, _ in trip if partner.get(at) in dict(trip)}
            trips.append([(ends.get(at, at), units) for at, units in reversed(trip)])
        board.give(self.truck, trips)
        return tr("Reverse {truck}", truck=self.truck)


class Reload(_Given):
    """Has a truck go back to load before a stop; or no longer, if it does."""

    do: Literal["reload"]
    truck: str
    before: str

    def apply(self, board: Board) -> str:
        _check_unlocked(board, board.truck(self.truck))
        trips, place = board.trips(self.truck), board.place(self.before)
        number, at = _position(board, trips, place)
        if at:
            trips[number : number + 1] = trips[number][:at], trips[number][at:]
        elif number:
            trips[number - 1 : number + 1] = [trips[number - 1] + trips[number]]
        board.give(self.truck, trips)
        if at:
            return tr("Reload before {stop}", stop=board.name_of(place))
        return tr("Do not reload before {stop}", stop=board.name_of(place))


class Lock(_Given):
    """A locked stop stays on its truck, or on none. A locked truck keeps its route exactly."""

    do: Literal["lock", "unlock"]
    stops: list[Visit] = Field([], max_length=2 * limits.CLIENTS)
    truck: str | None = None

    def apply(self, board: Board) -> str:
        places = [board.place(stop.id) for stop in self.stops]
        trucks = {board.truck(self.truck)} if self.truck else set()
        what = self.truck or _named(board, places)
        if self.do == "unlock":
            board.locked_stops -= board.with_partners(places)
            board.locked_routes -= trucks
            return tr("Unlock {what}", what=what)
        board.locked_stops |= board.with_partners(places)
        board.locked_routes |= trucks
        return tr("Lock {what}", what=what)


class TakeOut(_Given):
    """The orders of a truck that is taken out are left out, locked or not."""

    do: Literal["take_out", "put_back"]
    truck: str

    def apply(self, board: Board) -> str:
        truck = board.truck(self.truck)
        if self.do == "put_back":
            board.trucks_out.discard(truck)
            return tr("Put {truck} back", truck=truck)
        places = set(board.routes[truck].clients)
        board.locked_routes.discard(truck)
        board.locked_stops -= places
        _take_off(board, [Visit(id=board.case.matrix.ids[at]) for at in places])
        board.trucks_out.add(truck)
        return tr("Take {truck} out", truck=truck)


BoardEdit = Move | LeaveOut | Place | Reverse | Reload | Lock | TakeOut


def _take_off(
    board: Board, stops: list[Visit], to: str | None = None, with_partners: bool = True
) -> Counter[int]:
    """Returns the units of each place, in the order given. A left-out order brings all of its."""
    taken, problem = Counter[int](), board.case.problem
    for stop in stops:
        place = board.place(stop.id)
        pair = next((each for each in problem.pairs if place in each), (place,))
        for at in pair if with_partners else (place,):
            serving = [truck for truck, route in board.routes.items() if at in route.clients]
            if not serving and at not in taken:
                if at in board.locked_stops:
                    raise InputError(
                        tr("{stop} is kept out. Unlock it first.", stop=board.name_of(at))
                    )
                taken[at] = int(problem.units[at])
            for truck in [stop.truck] if stop.truck in serving else serving:
                taken[at] += _take_from(board, truck, at, to)
    return taken


def _take_from(board: Board, truck: str, place: int, to: str | None) -> int:
    _check_unlocked(board, truck)
    if place in board.locked_stops and truck != to:
        name = board.name_of(place)
        raise InputError(
            tr("{stop} is locked to {truck}. Unlock it first.", stop=name, truck=truck)
        )
    trips = board.trips(truck)
    board.give(truck, [[call for call in trip if call[0] != place] for trip in trips])
    return sum(units for trip in trips for at, units in trip if at == place)


def _gather(board: Board, truck: str, taken: Counter[int]) -> None:
    """The part of an order that a truck already has joins the part that it is given."""
    for place in taken.keys() & set(board.routes[truck].clients):
        taken[place] += _take_from(board, truck, place, truck)


def _at_spot(board: Board, trips: Trips, taken: Counter[int], spot: Spot) -> Trips:
    """`trips` are from before the stops were taken off, since the spot may be one of them."""
    number, at = _position(board, trips, board.place(spot.id))
    at += spot.side == "after"
    moved = list(taken.items())

    def staying(calls: list[tuple[int, int]]) -> list[tuple[int, int]]:
        return [call for call in calls if call[0] not in taken]

    before, after = staying(trips[number][:at]), staying(trips[number][at:])
    return [
        *map(staying, trips[:number]),
        before + moved + after,
        *map(staying, trips[number + 1 :]),
    ]


def _position(board: Board, trips: Trips, place: int) -> tuple[int, int]:
    """Its trip, and its place in that."""
    for number, trip in enumerate(trips):
        if place in dict(trip):
            return number, [at for at, _ in trip].index(place)
    raise InputError(tr("{stop} is not on that truck.", stop=board.name_of(place)))


def _check_unlocked(board: Board, truck: str) -> None:
    if truck in board.locked_routes:
        raise InputError(tr("The route of {truck} is locked. Unlock it first.", truck=truck))


def _named(board: Board, places: list[int]) -> str:
    if len(places) > 2:
        return trn("{count:,} stop", "{count:,} stops", len(places))
    return some_of(map(board.name_of, places))
