"""From a draft to what the dispatcher sees of it."""

import zlib
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from dashboards.maps.styles import style_of
from dashboards.wording import figures
from geodata.language import tr
from geodata.results.plan import Totals, Violation
from pipeline.desk.editing.board import Board
from pipeline.desk.editing.drafts import Draft, stamp_of
from pipeline.desk.editing.open_day import OpenDay
from pipeline.desk.editing.views import DraftView, Figure, Truck, Waiting
from pipeline.desk.editing.wording import Wording
from pipeline.planning.routes import extra_trips
from pipeline.planning.routes.assignments import site_id
from pipeline.planning.routes.evaluation import violations_in
from pipeline.workspace.change_record import Edit
from solvers.referee.rules import violations_between

NAMELESS = "desk"
"""Who anyone is that came in with the token."""

_wording_of = lru_cache(maxsize=6)(Wording)


def version_of(open_day: OpenDay, draft: Draft) -> str:
    """Differs whenever anything on the screen would."""
    plan = zlib.crc32(stamp_of(draft.plan).encode())
    return f"{draft.record.revision}-{plan:x}-{open_day.inputs}"


class Showing:
    def __init__(self, open_day: OpenDay, draft: Draft) -> None:
        self.draft, self.board = draft, Board(open_day, draft.arrangement)
        self.wording, self.given = _wording_of(open_day), self.board.given
        self._open_day, self._case = open_day, open_day.case
        self.trucks = {name: self._truck(name, at) for at, name in enumerate(self.board.routes)}
        driven = (truck.totals for truck in self.trucks.values() if truck.rows)
        self.totals = Totals.of([*driven, self._case.carrier_totals(self.given.solution)])
        self.version = version_of(open_day, draft)
        self.violations = self._violations()

    def view(self) -> DraftView:
        draft = self.draft
        return DraftView(
            version=self.version,
            status=self._status(),
            said=self._said(),
            has_plan=draft.plan is not None,
            is_edited=draft.is_edited,
            newer_plan=self.newer_plan,
            totals=self.totals,
            figures=tuple(self._figures()),
            change=self._change(),
            trucks=tuple(self.trucks.values()),
            waiting=tuple(self.waiting()),
            orders=self.wording.orders,
            locked_stops=draft.arrangement.locked_stops,
            violations=self.violations,
            bad_rows=len(self._case.orders.rejected),
            undo=draft.done[-1].what if draft.done else None,
            redo=draft.undone[-1].what if draft.undone else None,
        )

    def _violations(self) -> tuple[Violation, ...]:
        solution = self.given.solution
        found = [
            replace(broken, route=number)
            for number, route in enumerate(solution.routes)
            for broken in self._open_day.judged(route).violations
        ]
        found += violations_between(self._case.problem, solution)
        return tuple(violations_in(self._case, self.given, found))

    @property
    def is_published(self) -> bool:
        """Whether the site has these very routes, for these very orders."""
        plan, orders = self.draft.plan, self._open_day.orders
        if plan is None or self.draft.is_edited or plan.totals != self.totals:
            return False
        made_of = plan.origin and (plan.origin.orders, plan.origin.changes)
        return made_of in (None, (orders.digest, orders.changes))

    @property
    def newer_plan(self) -> str | None:
        if not (self.draft.is_behind and self.draft.plan):
            return None
        return f"{tr('A newer plan was published while these routes were being edited.')} " + (
            self._publishing()
        )

    def waiting(self) -> Iterator[Waiting]:
        plan, case = self.draft.plan, self._case
        why = {order.id: order.reason for order in plan.unserved} if plan else {}
        was_on = {site_id(s): r.vehicle for r in (plan.routes if plan else ()) for s in r.clients}
        for end in (case.ends[place] for place in self.given.solution.unserved):
            order = end.order
            if end.is_pickup or not order.probability:
                continue
            if order.probability < 1:
                yield Waiting(id=order.id, kind="uncertain", why=tr("May order"))
            elif order.carrier_price is not None:
                yield Waiting(id=order.id, kind="carrier", why=tr("By carrier"))
            elif order.id in was_on:
                said = tr("Taken off {truck}", truck=was_on[order.id])
                yield Waiting(id=order.id, kind="left_out", why=said)
            else:
                said = why.get(order.id, tr("New since the plan was made") if plan else "")
                yield Waiting(id=order.id, kind="left_out", why=said)

    def _truck(self, name: str, number: int) -> Truck:
        board, route = self.board, self.board.routes[name]
        facts = self.wording.of_route(route)
        if name in board.hired and route.clients:
            facts = facts | {"totals": extra_trips.with_its_price(self._case, facts["totals"])}
        settings, totals = self._case.settings, facts.get("totals")
        return Truck(
            name=name,
            key=self._open_day.key_of(route),
            style=style_of(number),
            is_out=name in board.trucks_out,
            is_locked=name in board.locked_routes,
            may_reload=self._case.problem.vehicles[route.vehicle_type].max_trips > 1,
            lead=figures.headline(totals, settings.objective, settings.currency) if totals else "",
            **facts,
        )

    def _figures(self) -> Iterator[Figure]:
        totals, objective = self.totals, self._case.settings.objective
        if objective in ("cost", "duration"):
            amount = figures.amount(totals.cost, objective, self._case.settings.currency)
            yield Figure(name=figures.heading(objective), value=amount)
        yield Figure(name=tr("Travel"), value=figures.hours(totals.travel_s))
        yield Figure(name=tr("Distance"), value=figures.km(totals.distance_m))
        if len(self._open_day.terrain.zones.value.names) > 1:
            yield Figure(name=tr("Audits"), value=str(totals.crossings))
        yield Figure(name=tr("Trucks"), value=str(len(self.given.vehicles)))

    def _change(self) -> str | None:
        plan, objective = self.draft.plan, self._case.settings.objective
        if plan is None or plan.objective != objective or self.is_published:
            return None
        return tr(
            "{figure} against the published plan: {change}",
            figure=figures.heading(objective),
            change=figures.change(self.totals.cost, plan.totals.cost, objective, plan.currency),
        )

    def _status(self) -> str:
        if self.is_published:
            return "published"
        return "unpublished" if self.draft.plan or self.given.vehicles else "unplanned"

    def _said(self) -> str:
        if self.draft.is_edited and (edit := self.draft.record.last(Edit)):
            moment = figures.moment(edit.made_at)
            if edit.by == NAMELESS:
                return tr("Edited on {moment}.", moment=moment)
            return tr("Edited by {name} on {moment}.", name=edit.by, moment=moment)
        if self.draft.plan and not self.is_published:
            return tr("The orders, settings or rules have changed since the plan was published.")
        return self._publishing()

    def _publishing(self) -> str:
        if not (origin := self.draft.plan and self.draft.plan.origin):
            return ""
        moment = figures.moment(origin.made_at)
        if origin.published_by == NAMELESS:
            return tr("Published on {moment}.", moment=moment)
        if origin.published_by:
            return tr("Published by {name} on {moment}.", name=origin.published_by, moment=moment)
        return tr("Planned on {moment}.", moment=moment)
