"""Editing a day's routes, and publishing them."""

import datetime
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Annotated, Any, Literal

from fastapi import APIRouter, Query
from fastapi.responses import Response
from pydantic import BaseModel, Field

from geodata.errors import InputError
from geodata.language import tr
from pipeline.desk.api.runs import RunView, view_of
from pipeline.desk.editing.board import Board
from pipeline.desk.editing.drafts import Draft, draft_of, with_routes
from pipeline.desk.editing.drawing import lines_of
from pipeline.desk.editing.edits import BoardEdit
from pipeline.desk.editing.open_day import OpenDay
from pipeline.desk.editing.review import review_of
from pipeline.desk.editing.showing import NAMELESS, Showing, version_of
from pipeline.desk.editing.views import DraftView, Review
from pipeline.desk.intake.uploads import require_orders
from pipeline.desk.refusals import Refusal
from pipeline.desk.requests import TheDesk, Who
from pipeline.desk.runs import tasks
from pipeline.desk.state import Desk
from pipeline.workspace.change_record import Edit, TruckRoute
from pipeline.workspace.changes import Conflict
from pipeline.workspace.driving_record import Mark

router = APIRouter(prefix="/api/days/{date}/draft", tags=["editing"])


class Step(BaseModel):
    """`revert` goes back to the published plan."""

    do: Literal["undo", "redo", "revert"]


class TakeImproved(BaseModel):
    """The routes that a run has `offered`, since the draft was edited while it searched."""

    do: Literal["take_improved"]
    run: str


class Versioned(BaseModel):
    version: str


class Editing(Versioned):
    edit: Annotated[BoardEdit | Step | TakeImproved, Field(discriminator="do")]


class Improving(Versioned):
    afresh: bool = False  # whether all but the locks is planned anew


class Publishing(Versioned):
    confirmed: bool = False  # that the routes may break rules


@router.get("", response_model=DraftView, responses={204: {"description": "It has not changed"}})
def get_draft(desk: TheDesk, date: datetime.date, known: str | None = None) -> Any:
    """The routes as they stand, with the referee's figures. `known` is the version last seen."""
    with _opened(desk, date) as (open_day, draft):
        if known == version_of(open_day, draft):
            return Response(status_code=204)
        return Showing(open_day, draft).view()


@router.post("/edits", responses={409: {"description": "Someone else changed the day first"}})
def edit_draft(desk: TheDesk, date: datetime.date, by: Who, asked: Editing) -> DraftView:
    """Make one edit. It is on disk before this answers."""
    with _opened(desk, date, asked.version) as (open_day, draft):
        edit = asked.edit
        if isinstance(edit, Step):
            draft = {"undo": draft.undo, "redo": draft.redo, "revert": draft.reverted}[edit.do](by)
        elif isinstance(edit, TakeImproved):
            draft = _with_improved(draft, _offered(desk, date, edit.run), by)
        else:
            what = edit.apply(board := Board(open_day, draft.arrangement))
            draft = draft.edited(board.arrangement(), what, by)
        return Showing(open_day, draft).view()


@router.get("/lines", include_in_schema=False)
def get_lines(
    desk: TheDesk, date: datetime.date, key: Annotated[list[str] | None, Query()] = None
) -> dict[str, list[int]]:
    """By trucks' keys, of all or of those asked for. Tracing is left until the figures are out."""
    with _opened(desk, date) as (open_day, draft):
        driven = Board(open_day, draft.arrangement).driven.values()
        routes = {open_day.key_of(route): route for route in driven}
        routes = {each: routes[each] for each in key or routes if each in routes}
        return dict(zip(routes, lines_of(open_day, list(routes.values())), strict=True))


@router.post("/improve", status_code=202)
def improve_draft(desk: TheDesk, date: datetime.date, by: Who, asked: Improving) -> RunView:
    """Let the solvers improve all that is not locked. Their routes become the draft."""
    with _opened(desk, date, asked.version) as (open_day, draft):
        arrangement = Board(open_day, draft.arrangement).arrangement(whole=True)

    def finish(routes: tuple[TruckRoute, ...]) -> dict[str, Any]:
        try:
            with _opened(desk, date, asked.version) as (_, now):
                return {"changed": _with_improved(now, routes, by) is not now}
        except Refusal:
            return {"offered": routes}

    start = arrangement.locks() if asked.afresh else arrangement
    task = partial(tasks.improve, arrangement=start)
    return view_of(desk.runs.start(date, "improve", task, by, finish))


@router.get("/review")
def review_draft(desk: TheDesk, date: datetime.date) -> Review:
    """What would change for each driver, against the published plan."""
    with _opened(desk, date) as (open_day, draft):
        return review_of(Showing(open_day, draft))


@router.post("/publish", status_code=202)
def publish_draft(desk: TheDesk, date: datetime.date, by: Who, asked: Publishing) -> RunView:
    """Publish exactly this version. If it breaks a rule, it must be `confirmed`."""
    with _opened(desk, date, asked.version) as (open_day, draft):
        showing = Showing(open_day, draft)
        if showing.violations and not asked.confirmed:
            raise InputError(
                tr("These routes break rules, so publishing them needs a confirmation."),
                *(f"{each.message}." for each in showing.violations),
            )
    task = partial(
        tasks.publish,
        arrangement=showing.board.arrangement(whole=True),
        by=by,
        revision=draft.record.revision,
        inputs=open_day.inputs,
        confirmed=asked.confirmed,
    )
    return view_of(desk.runs.start(date, "publish", task, by))


@contextmanager
def _opened(
    desk: Desk, date: datetime.date, version: str | None = None
) -> Iterator[tuple[OpenDay, Draft]]:
    require_orders(desk.day(date))
    open_day = desk.open_day(date)
    with open_day.lock:
        draft = draft_of(open_day.day)
        if version is not None and version != version_of(open_day, draft):
            raise _overtaken(draft, version)
        try:
            yield open_day, draft
        except Conflict as error:
            raise Refusal(409, *error.problems) from error


def _overtaken(draft: Draft, version: str) -> Refusal:
    edit = next((c for c in reversed(draft.record.changes) if not isinstance(c, Mark)), None)
    if version.startswith(f"{draft.record.revision}-") or not isinstance(edit, Edit):
        return Refusal(409, tr("The day's plan, orders or settings changed meanwhile."))
    what = tr("Undo: {what}", what=edit.what) if edit.action == "undo" else edit.what
    name = tr("Someone else") if edit.by == NAMELESS else edit.by
    return Refusal(409, tr("{name} changed this day meanwhile ({what}).", name=name, what=what))


def _offered(desk: Desk, date: datetime.date, run_id: str) -> tuple[TruckRoute, ...]:
    run = desk.runs.find(date, run_id)
    if not (run and "offered" in (run.result or {})):
        raise InputError(tr("Those routes are no longer at hand. Improve the rest again."))
    return run.result["offered"]  # type: ignore[no-any-return]


def _with_improved(draft: Draft, routes: tuple[TruckRoute, ...], by: str) -> Draft:
    return draft.edited(with_routes(draft.arrangement, routes), tr("Improve the rest"), by)
