"""The plan's page: one file that needs no network."""

import itertools
import re
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
import shapely
from xstatic.pkg import leaflet

from dashboards import wording
from dashboards.base_map import Tiles, draw_base_map
from geodata.backdrop import Backdrop, bounds_of
from geodata.plan import Crossing, Detour, Plan, Rest, Route, Stop
from geodata.values import format_clock, format_duration

# Dark enough to carry a white number. Red is kept for clients left out, and amber for audits.
_ROUTE_COLOURS = (
    *("#1f6fc5", "#c4500f", "#14805e", "#9440b8", "#c22f78", "#6b6b12"),
    *("#35359c", "#7d4a2b", "#0b7c94", "#3d7a1c", "#8a1c3c", "#4a5866"),
)
_LINE_DETAIL_DEGREES = 2e-5


def render_plan(plan: Plan, backdrop: Backdrop | None = None, tiles: Tiles | None = None) -> str:
    """The HTML of a plan's page."""
    backdrop = backdrop or Backdrop()
    colours = [_ROUTE_COLOURS[index % len(_ROUTE_COLOURS)] for index in range(len(plan.routes))]
    return (
        _templates()
        .get_template("plan.html")
        .render(
            plan=plan,
            colours=colours,
            base_map=draw_base_map(backdrop, tiles),
            drawing=_drawing(plan, backdrop, colours),
            credit=backdrop.credit,
            has_tiles=tiles is not None,
        )
    )


def _drawing(plan: Plan, backdrop: Backdrop, colours: list[str]) -> dict[str, Any]:
    """What the script draws, in Leaflet's (lat, lon). Markers come from the list beside the map."""
    return {
        "bounds": bounds_of(plan)[:, ::-1].tolist(),
        "zones": [{"name": zone.name, "at": zone.label_at[::-1]} for zone in backdrop.zones],
        "depots": [{"name": depot.name, "at": (depot.lat, depot.lon)} for depot in plan.depots],
        "routes": [
            {"colour": colour, "line": _line(route)}
            for route, colour in zip(plan.routes, colours, strict=True)
        ],
    }


def _line(route: Route) -> list[list[float]]:
    line = shapely.LineString(route.geometry.coordinates)
    points = shapely.get_coordinates(line.simplify(_LINE_DETAIL_DEGREES, preserve_topology=False))
    return list(
        (points if len(points) else shapely.get_coordinates(line))[:, ::-1].round(5).tolist()
    )


def _itinerary(route: Route) -> list[tuple[str, Stop | Crossing | Rest | Detour]]:
    """What happens on a route, in order: each under its kind, or a client under its number."""
    events: list[tuple[str, Stop | Crossing | Rest | Detour]] = []
    numbers = itertools.count(1)
    for index, stop in enumerate(route.stops):
        on_the_way: list[tuple[int, str, Crossing | Rest]] = [
            *((c.arrival_s, "audit", c) for c in route.crossings if c.before_stop == index),
            *((rest.start_s, "rest", rest) for rest in route.rests if rest.before_stop == index),
        ]
        events += [("detour", detour) for detour in route.detours if detour.before_stop == index]
        events += [event[1:] for event in sorted(on_the_way, key=lambda event: event[0])]
        events.append(("depot" if stop.kind == "depot" else str(next(numbers)), stop))
    return events


def _static(name: str) -> str:
    if name.startswith("leaflet"):
        text = Path(leaflet.BASE_DIR, name).read_text(encoding="utf-8")
        return re.sub(r"//# sourceMappingURL=.*|background-image: url\(images/.*?\);", "", text)
    return files("dashboards").joinpath("static", name).read_text(encoding="utf-8")


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("dashboards"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(static=_static, itinerary=_itinerary, wording=wording)
    environment.filters.update(
        clock=format_clock,
        duration=format_duration,
        hours=wording.hours,
        km=wording.km,
        counted=wording.count,
    )
    return environment
