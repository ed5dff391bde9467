"""The dispatcher's page "On the road"."""

import hashlib
from typing import Any

from fastapi import APIRouter
from fastapi.responses import Response

from pipeline.desk.drivers.api import get_progress
from pipeline.desk.editing.open_day import plan_on_site
from pipeline.desk.rendering import page
from pipeline.desk.requests import TheDay, Who
from pipeline.workspace.undelivered import offers
from pipeline.workspace.workspace import Day

router = APIRouter(prefix="/days/{date}/road", include_in_schema=False)


@router.get("")
def road_page(day: TheDay, user: Who) -> Response:
    return page("road.html", tab="road", user=user, **_board(day))


@router.get("/board")
def board(day: TheDay, known: str = "") -> Response:
    """The part that changes; nothing if it is still as the page has it."""
    values = _board(day)
    return (
        Response(status_code=204) if known == values["key"] else page("road_board.html", **values)
    )


def _board(day: Day) -> dict[str, Any]:
    progress, waiting, plan = get_progress(day), offers(day), plan_on_site(day)
    shown = f"{progress.model_dump_json()} {[offer.source for offer in waiting]}"
    return {
        "date": day.date,
        "day": day,
        "key": hashlib.sha256(shown.encode()).hexdigest()[:16],
        "progress": progress,
        "offers": waiting,
        "units": (plan.units if plan else {}) | day.settings.units,
    }
