"""The routes that a browser opens."""

import datetime
from collections import Counter
from typing import Any

from fastapi import APIRouter, HTTPException
from fastapi.responses import FileResponse, RedirectResponse, Response

from geodata import language
from pipeline.desk.api.settings import get_settings
from pipeline.desk.editing.drawing import map_script
from pipeline.desk.editing.open_day import plan_on_site
from pipeline.desk.intake.fields import measure_name
from pipeline.desk.intake.uploads import order_file
from pipeline.desk.rendering import messages_script, page, static_files
from pipeline.desk.requests import TheDay, TheDesk, Who
from pipeline.site.publishing import PAGE, PLAN
from pipeline.workspace.inputs import load_zones
from pipeline.workspace.workspace import STUDIES, Day

router = APIRouter(include_in_schema=False)

_TYPES = {".js": "text/javascript", ".css": "text/css"}  # Windows may know them as plain text
_FRESH = {"Cache-Control": "no-cache"}
_SITE_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; "
    "form-action 'none'; frame-ancestors 'none'; img-src data:"
)


@router.get("/")
def home(desk: TheDesk, lang: language.Language | None = None) -> Response:
    """Today; or tomorrow, if only that has orders."""
    if not desk.is_set_up:
        with language.speaking(lang or language.current()):
            return page("setup.html", folder=desk.folder)
    workspace = desk.workspace()
    days = [workspace.day(workspace.today + datetime.timedelta(ahead)) for ahead in (0, 1)]
    date = next((day for day in days if order_file(day).exists()), days[0]).date
    return RedirectResponse(f"/days/{date}")


@router.get("/days/{date}")
def day_home(day: TheDay) -> Response:
    return RedirectResponse(f"/days/{day.date}/{'routes' if _is_planned(day) else 'orders'}")


@router.get("/days/{date}/orders")
def orders_page(desk: TheDesk, day: TheDay, user: Who) -> Response:
    desk.runs.warm_up()
    known = {"is_planned": _is_planned(day), "is_dated": "{date}" in day.settings.clients.path}
    return _tab("orders", day, user, following=day.date + datetime.timedelta(1), **known)


@router.get("/days/{date}/routes")
def routes_page(desk: TheDesk, day: TheDay, user: Who) -> Response:
    if not order_file(day).exists():
        return RedirectResponse(f"/days/{day.date}/orders")
    desk.runs.warm_up()
    return _tab("routes", day, user, measures=_measures(day))


@router.get("/days/{date}/whatif")
def whatif_page(day: TheDay, user: Who) -> Response:
    plan = plan_on_site(day)
    crossings = (each for route in (plan.routes if plan else ()) for each in route.crossings)
    crossed = Counter(tuple(sorted((each.origin, each.destination))) for each in crossings)
    pages = (day.site / STUDIES).glob(f"{day.date}*/{PAGE}")
    studies = [each.parent.name for each in sorted(pages, key=lambda p: -p.stat().st_mtime)]
    zones = sorted(load_zones(day).value.names)
    known = {"settings": day.settings, "has_orders": order_file(day).exists()}
    return _tab(
        "whatif", day, user, crossed=crossed.most_common(12), zones=zones, studies=studies, **known
    )


@router.get("/days/{date}/settings")
def settings_page(desk: TheDesk, day: TheDay, user: Who) -> Response:
    depots = {depot.name: depot.name for depot in day.settings.depots}
    known = {"measures": _measures(day), "settings": day.settings, "file": desk.config.name}
    return _tab("settings", day, user, form=get_settings(desk), depots=depots, **known)


@router.get("/days/{date}/map.js")
def day_map(day: TheDay) -> Response:
    return Response(map_script(day), media_type=_TYPES[".js"], headers=_FRESH)


@router.get("/site/{path:path}")
def site(desk: TheDesk, path: str) -> Response:
    """The published pages, whose scripts are inline, and may call nothing."""
    day = desk.workspace().day()
    folder = day.site.resolve()
    try:
        file = (folder / (path + PAGE * (path[-1:] in ("", "/")))).resolve()
        is_there = file.is_file() and all(p[0] != "." for p in file.relative_to(folder).parts)
    except (ValueError, OSError):
        is_there = False
    if not is_there:
        raise HTTPException(404)
    policy = _SITE_POLICY + " https: http:" * bool(day.settings.map.tiles)
    return FileResponse(file, headers={"Content-Security-Policy": policy, **_FRESH})


@router.get("/static/messages.js")
def messages() -> Response:
    return Response(messages_script(language.current()), media_type=_TYPES[".js"], headers=_FRESH)


@router.get("/static/{name:path}")
def static(name: str) -> FileResponse:
    if (file := static_files().get(name)) is None:
        raise HTTPException(404)
    return FileResponse(file, headers=_FRESH, media_type=_TYPES.get(file.suffix))


def _tab(tab: str, day: Day, user: str, **values: Any) -> Response:
    return page(f"{tab}.html", tab=tab, date=day.date, user=user, **values)


def _is_planned(day: Day) -> bool:
    return (day.home / PLAN).exists()


def _measures(day: Day) -> dict[str, str]:
    units = day.settings.units
    return {measure: measure_name(units.get(measure, measure)) for measure in day.settings.measures}
