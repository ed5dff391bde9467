"""What is on the screen, with its steps to undo and redo, as the day's record has it.

A draft starts with a `restart` entry that holds the published routes. Until its routes differ from
those, it follows whatever is published.
"""

from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from geodata.errors import InputError
from geodata.language import tr
from geodata.results.plan import Plan
from pipeline.desk.editing.open_day import plan_on_site
from pipeline.planning.dispatching.arrangements import routes_in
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


class Step(NamedTuple):
    """What was done, and the arrangement that undoing or redoing it gives."""

    what: str
    arrangement: Arrangement


@dataclass(frozen=True)
class Draft:
    day: Day
    record: ChangeRecord
    plan: Plan | None
    arrangement: Arrangement
    undone: list[Step] = field(default_factory=list)
    done: list[Step] = field(default_factory=list)
    is_edited: bool = False  # whether it has routes of its own
    based_on: str | None = None

    @property
    def is_behind(self) -> bool:
        """Whether a plan has been published since its routes were taken from one."""
        return self.is_edited and self.based_on != stamp_of(self.plan)

    @property
    def version(self) -> str:
        """Differs whenever its routes or locks might."""
        return f"{self.record.revision} {stamp_of(self.plan)}"

    def edited(self, arrangement: Arrangement, what: str, by: str) -> "Draft":
        if _same(arrangement, self.arrangement):
            return self
        return self._anchored(by)._stored(arrangement, what, by, "edit")

    def undo(self, by: str) -> "Draft":
        if not self.done:
            raise InputError(tr("There is nothing to undo."))
        what, arrangement = self.done[-1]
        return self._anchored(by)._stored(arrangement, what, by, "undo")

    def redo(self, by: str) -> "Draft":
        if not self.undone:
            raise InputError(tr("There is nothing to redo."))
        what, arrangement = self.undone[-1]
        return self._anchored(by)._stored(arrangement, what, by, "redo")

    def reverted(self, by: str) -> "Draft":
        """Back at the published routes. That too can be undone."""
        published = with_routes(self.arrangement, _routes_of(self.plan))
        return self._stored(published, tr("Go back to the published plan"), by, "restart")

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
        return _folded(self.day, record_change(self.day, edit, self.record.revision), self.plan)


def draft_of(day: Day) -> Draft:
    return _folded(day, read_record(day), plan_on_site(day))


def stamp_of(plan: Plan | None) -> str:
    """Tells one published plan from another, even of the same second."""
    if plan is None:
        return "none"
    return f"{plan.origin.made_at.isoformat() if plan.origin else ''}/{plan.totals.cost}"


def with_routes(arrangement: Arrangement, routes: tuple[TruckRoute, ...]) -> Arrangement:
    """Only a stop that is on a route stays locked, and only a truck with no route stays out."""
    stops, trucks = {s for route in routes for s in route.stops}, {r.vehicle for r in routes}
    return Arrangement(
        routes=routes,
        locked_stops=tuple(stop for stop in arrangement.locked_stops if stop in stops),
        locked_routes=tuple(truck for truck in arrangement.locked_routes if truck in trucks),
        trucks_out=tuple(truck for truck in arrangement.trucks_out if truck not in trucks),
    )


def _folded(day: Day, record: ChangeRecord, plan: Plan | None) -> Draft:
    now, base, based_on = Arrangement(), Arrangement(), None
    done, undone = list[Step](), list[Step]()
    for change in record.changes:
        if isinstance(change, Publication):
            now, base, based_on = change.arrangement, change.arrangement, None
        elif isinstance(change, Edit):
            before, now = now, _after(now, change)
            _keep_step(change, before, now, done, undone)
            if change.action == "restart":
                base, based_on = now, change.based_on
    draft = Draft(day, record, plan, now, undone, done, based_on=based_on)
    if _by_truck(now) != _by_truck(base):
        return replace(draft, is_edited=True)
    if _by_truck(published := with_routes(now, _routes_of(plan))) == _by_truck(now):
        return draft
    return Draft(day, record, plan, published)


def _keep_step(
    edit: Edit, before: Arrangement, after: Arrangement, done: list[Step], undone: list[Step]
) -> None:
    if edit.action in ("undo", "redo"):
        taken_from, put_on = (done, undone) if edit.action == "undo" else (undone, done)
        del taken_from[-1:]
        put_on.append(Step(edit.what, before))
    elif edit.action == "edit" or edit.what:
        done.append(Step(edit.what, before))
        undone.clear()
    elif _by_truck(before) != _by_truck(after):
        done.clear()
        undone.clear()


def _after(before: Arrangement, edit: Edit) -> Arrangement:
    routes = ({} if edit.action == "restart" else _by_truck(before)) | _by_truck(edit)
    fields = {name: getattr(edit, name) for name in Arrangement.model_fields}
    kept = tuple(route for route in routes.values() if route.trips)
    return Arrangement.model_construct(**fields | {"routes": kept})


def _routes_of(plan: Plan | None) -> tuple[TruckRoute, ...]:
    return routes_in(plan) if plan else ()


def _by_truck(arrangement: Arrangement) -> dict[str, TruckRoute]:
    return {route.vehicle: route for route in arrangement.routes}


def _emptied(route: TruckRoute) -> TruckRoute:
    return TruckRoute(vehicle=route.vehicle, vehicle_type=route.vehicle_type, trips=())


def _same(one: Arrangement, other: Arrangement) -> bool:
    return dict(one) | {"routes": _by_truck(one)} == dict(other) | {"routes": _by_truck(other)}
