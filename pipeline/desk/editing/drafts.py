"""What is on the screen, with its steps to undo and redo, as the day's record has it.

A draft starts with a `restart` entry that holds the published routes. Until its routes differ from
those, it follows whatever is published.
"""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from geodata.errors import InputError
from geodata.language import tr
from geodata.results.plan import Plan
from pipeline.desk.editing.open_day import Published, published
from pipeline.workspace.change_record import (
    Arrangement,
    ChangeRecord,
    Edit,
    Publication,
    TruckRoute,
)
from pipeline.workspace.changes import read_record, record_change
from pipeline.workspace.workspace import Day

Action = Literal["edit", "undo", "redo", "restart"]


class _State(NamedTuple):
    """An arrangement in a form that is quick to make, since each edit goes over all before it."""

    routes: dict[str, TruckRoute]
    locks: Arrangement  # whose own routes do not count

    @property
    def arrangement(self) -> Arrangement:
        fields = {name: getattr(self.locks, name) for name in Arrangement.model_fields}
        return Arrangement(**fields | {"routes": tuple(self.routes.values())})

    def after(self, edit: Edit) -> "_State":
        routes = {} if edit.action == "restart" else dict(self.routes)
        for route in edit.routes:
            routes[route.vehicle] = route
            if not route.trips:
                del routes[route.vehicle]
        return _State(routes, edit)


class Step(NamedTuple):
    """What was done, and where undoing or redoing it leads."""

    what: str
    state: _State


@dataclass(frozen=True)
class Draft:
    day: Day
    record: ChangeRecord
    published: Published
    arrangement: Arrangement
    undone: list[Step] = field(default_factory=list)
    done: list[Step] = field(default_factory=list)
    is_edited: bool = False  # whether it has routes of its own
    based_on: str | None = None

    @property
    def plan(self) -> Plan | None:
        return self.published.plan

    @property
    def is_behind(self) -> bool:
        """Whether a plan has been published since its routes were taken from one."""
        return self.is_edited and self.based_on != stamp_of(self.plan)

    def edited(self, arrangement: Arrangement, what: str, by: str) -> "Draft":
        if _same(arrangement, self.arrangement):
            return self
        return self._anchored(by)._stored(arrangement, what, by, "edit")

    def undo(self, by: str) -> "Draft":
        if not self.done:
            raise InputError(tr("There is nothing to undo."))
        what, state = self.done[-1]
        return self._anchored(by)._stored(state.arrangement, what, by, "undo")

    def redo(self, by: str) -> "Draft":
        if not self.undone:
            raise InputError(tr("There is nothing to redo."))
        what, state = self.undone[-1]
        return self._anchored(by)._stored(state.arrangement, what, by, "redo")

    def reverted(self, by: str) -> "Draft":
        """Back at the published routes. That too can be undone."""
        as_published = with_routes(self.arrangement, self.published.routes)
        return self._stored(as_published, tr("Go back to the published plan"), by, "restart")

    def _anchored(self, by: str) -> "Draft":
        if self.is_edited or self.based_on == stamp_of(self.plan):
            return self
        return self._stored(self.arrangement, "", by, "restart")

    def _stored(self, new: Arrangement, what: str, by: str, action: Action) -> "Draft":
        old = {} if action == "restart" else _by_truck(self.arrangement)
        emptied = {name: _emptied(route) for name, route in old.items()}
        routes = [r for name, r in (emptied | _by_truck(new)).items() if r != old.get(name)]
        edit = Edit(
            **dict(new) | {"routes": routes},
            made_at=self.day.now(),
            by=by,
            what=what,
            action=action,
            based_on=stamp_of(self.plan) if action == "restart" else None,
        )
        record = record_change(self.day, edit, self.record.revision)
        return _folded(self.day, record, self.published)


def draft_of(day: Day) -> Draft:
    return _folded(day, read_record(day), published(day))


def stamp_of(plan: Plan | None) -> str:
    """Tells one published plan from another, even of the same second."""
    if plan is None:
        return "none"
    return f"{plan.origin.made_at.isoformat() if plan.origin else ''}/{plan.totals.cost}"


def with_routes(arrangement: Arrangement, routes: tuple[TruckRoute, ...]) -> Arrangement:
    """Without the locks that these routes contradict."""
    before, after = ({s for r in each for s in r.stops} for each in (arrangement.routes, routes))
    trucks, changed = {route.vehicle for route in routes}, before ^ after
    return Arrangement(
        routes=routes,
        locked_stops=tuple(stop for stop in arrangement.locked_stops if stop not in changed),
        locked_routes=tuple(truck for truck in arrangement.locked_routes if truck in trucks),
        trucks_out=tuple(truck for truck in arrangement.trucks_out if truck not in trucks),
    )


def _folded(day: Day, record: ChangeRecord, on_site: Published) -> Draft:
    now = base = _State({}, Arrangement())
    done, undone, based_on = list[Step](), list[Step](), None
    for change in record.changes:
        if isinstance(change, Publication):
            now = base = _State(_by_truck(change.arrangement), change.arrangement)
            based_on = None
        elif isinstance(change, Edit):
            before, now = now, now.after(change)
            _keep_step(change, before, now, done, undone)
            if change.action == "restart":
                base, based_on = now, change.based_on
    draft = Draft(day, record, on_site, now.arrangement, undone, done, based_on=based_on)
    if now.routes != base.routes:
        return replace(draft, is_edited=True)
    following = with_routes(draft.arrangement, on_site.routes)
    return draft if _by_truck(following) == now.routes else Draft(day, record, on_site, following)


def _keep_step(
    edit: Edit, before: _State, after: _State, done: list[Step], undone: list[Step]
) -> None:
    if edit.action in ("undo", "redo"):
        taken_from, put_on = (done, undone) if edit.action == "undo" else (undone, done)
        del taken_from[-1:]
        put_on.append(Step(edit.what, before))
    elif edit.action == "edit" or edit.what:
        done.append(Step(edit.what, before))
        undone.clear()
    elif before.routes != after.routes:
        done.clear()
        undone.clear()


def _by_truck(arrangement: Arrangement) -> dict[str, TruckRoute]:
    return {route.vehicle: route for route in arrangement.routes}


def _emptied(route: TruckRoute) -> TruckRoute:
    return TruckRoute(vehicle=route.vehicle, vehicle_type=route.vehicle_type, trips=())


def _same(one: Arrangement, other: Arrangement) -> bool:
    return dict(one) | {"routes": _by_truck(one)} == dict(other) | {"routes": _by_truck(other)}
