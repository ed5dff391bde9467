"""A plan's pages, each one file that needs no network."""

from dataclasses import asdict
from typing import Any

import numpy as np

from dashboards.maps.base_map import Tiles, draw_base_map
from dashboards.maps.lines import pack_lines
from dashboards.maps.styles import styles_around
from dashboards.plans import navigation
from dashboards.plans.gantt import Axis
from dashboards.plans.itinerary import itinerary
from dashboards.templating import render
from geodata.results.exports import driver_stems
from geodata.results.plan import Plan
from geodata.travel.backdrop import Backdrop, bounds_of


def render_plan(plan: Plan, backdrop: Backdrop | None = None, tiles: Tiles | None = None) -> str:
    """The HTML of a plan's page, with no links to other files."""
    return _map_page(plan, _trucks(plan), backdrop or Backdrop(), tiles, linked=False, home=None)


def plan_pages(
    plan: Plan, backdrop: Backdrop, tiles: Tiles | None, home: str | None
) -> dict[str, str]:
    """The map and the drivers' sheets, by path. They link to the exports, and to any `home`."""
    trucks = [truck | {"links": navigation.links(truck["route"])} for truck in _trucks(plan)]
    sheets = {f"{truck['stem']}.html": [truck] for truck in trucks} | {
        "drivers/all_sheets.html": trucks
    }
    return {
        **{path: render("sheets.html", plan=plan, trucks=some) for path, some in sheets.items()},
        "index.html": _map_page(plan, trucks, backdrop, tiles, linked=True, home=home),
    }


def _trucks(plan: Plan) -> list[dict[str, Any]]:
    centres = [np.mean([(at.lon, at.lat) for at in route.clients], axis=0) for route in plan.routes]
    outlooks = plan.outlook or [None] * len(plan.routes)
    return [
        {
            "route": route,
            "events": list(itinerary(route, outlook)),
            "outlook": outlook,
            "style": style,
            "stem": stem,
        }
        for route, outlook, style, stem in zip(
            plan.routes, outlooks, styles_around(centres), driver_stems(plan), strict=True
        )
    ]


def _map_page(
    plan: Plan,
    trucks: list[dict[str, Any]],
    backdrop: Backdrop,
    tiles: Tiles | None,
    linked: bool,
    home: str | None,
) -> str:
    lines = pack_lines([route.geometry.coordinates for route in plan.routes])
    # In Leaflet's (lat, lon). Markers come from the list beside the map.
    drawing = {
        "bounds": bounds_of(plan)[:, ::-1].tolist(),
        "depots": [{"name": depot.name, "at": (depot.lat, depot.lon)} for depot in plan.depots],
        "routes": [
            {**asdict(t["style"]), "line": line} for t, line in zip(trucks, lines, strict=True)
        ],
    }
    return render(
        "plan.html",
        plan=plan,
        trucks=trucks,
        axis=Axis.of(plan),
        base_map=draw_base_map(backdrop, tiles),
        drawing=drawing,
        linked=linked,
        home=home,
    )
