"""A plan's pages, each one file that needs no network."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property

import numpy as np

from dashboards.maps.base_map import draw_base_map
from dashboards.maps.lines import pack_lines
from dashboards.maps.styles import Style, styles_around
from dashboards.maps.tiles import Tiles
from dashboards.plans import itinerary, navigation
from dashboards.plans.gantt import Axis
from dashboards.templating import render
from geodata.language import speaking
from geodata.results.exports import driver_stems
from geodata.results.plan import Outlook, Plan, Route, RouteWarning, Violation
from geodata.travel.backdrop import Backdrop, bounds_of


@dataclass(frozen=True)
class Truck:
    """A route with all that the templates show of it."""

    route: Route
    outlook: Outlook | None
    style: Style
    stem: str  # of its own files
    warnings: list[RouteWarning]
    violations: list[Violation]

    @cached_property
    def events(self) -> list[itinerary.Event]:
        return list(itinerary.itinerary(self.route, self.outlook))

    @cached_property
    def links(self) -> list[dict[str, str]]:
        return navigation.links(self.route)

    @property
    def visits(self) -> int:
        return max(event.number for event in self.events)


def render_plan(plan: Plan, backdrop: Backdrop | None = None, tiles: Tiles | None = None) -> str:
    """The HTML of a plan's page, with no links to other files."""
    with speaking(plan.language):
        return _map_page(plan, _trucks(plan), backdrop or Backdrop(), tiles, False, None)


def plan_pages(
    plan: Plan, backdrop: Backdrop, tiles: Tiles | None, home: str | None
) -> dict[str, str]:
    """The map and the drivers' sheets, by path. They link to the exports, and to any `home`."""
    trucks = _trucks(plan)
    with speaking(plan.language):
        sheets = [_sheet(plan, truck) for truck in trucks]
        return {
            **{
                f"{truck.stem}.html": _sheets(plan, [sheet], truck.route.vehicle)
                for truck, sheet in zip(trucks, sheets, strict=True)
            },
            "drivers/all_sheets.html": _sheets(plan, sheets),
            "index.html": _map_page(plan, trucks, backdrop, tiles, True, home),
        }


def driver_sheet(plan: Plan, vehicle: str, stem: str) -> str:
    """One truck's sheet, to go inside another page. It links to its GPX file at `../stem.gpx`."""
    (truck,) = (each for each in _trucks(plan) if each.route.vehicle == vehicle)
    with speaking(plan.language):
        return _sheet(plan, replace(truck, stem=stem))


def _trucks(plan: Plan) -> list[Truck]:
    centres = [np.mean([(at.lon, at.lat) for at in route.clients], axis=0) for route in plan.routes]
    outlooks = plan.outlook or [None] * len(plan.routes)
    return [
        Truck(
            *(route, outlook, style, stem),
            warnings=[each for each in plan.warnings if each.vehicle == route.vehicle],
            violations=[each for each in plan.violations if each.vehicle == route.vehicle],
        )
        for route, outlook, style, stem in zip(
            plan.routes, outlooks, styles_around(centres), driver_stems(plan), strict=True
        )
    ]


def _sheet(plan: Plan, truck: Truck) -> str:
    return render("sheet.html", plan=plan, truck=truck, itinerary=itinerary, links=navigation)


def _sheets(plan: Plan, sheets: list[str], vehicle: str = "") -> str:
    return render("sheets.html", plan=plan, sheets=sheets, vehicle=vehicle)


def _map_page(
    plan: Plan,
    trucks: list[Truck],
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
            {**asdict(truck.style), "line": line} for truck, line in zip(trucks, lines, strict=True)
        ],
    }
    return render(
        "plan.html",
        plan=plan,
        trucks=trucks,
        stops=[stop for route in plan.routes for stop in route.clients],
        axis=Axis.of(plan),
        base_map=draw_base_map(backdrop, tiles),
        drawing=drawing,
        linked=linked,
        home=home,
    )
