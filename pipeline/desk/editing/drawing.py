"""What the desk's maps draw: the land behind, and each route's line."""

import json
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from dashboards.maps.base_map import draw_base_map
from dashboards.maps.lines import pack_lines
from geodata.errors import InputError
from pipeline.desk.editing.open_day import OpenDay
from pipeline.desk.intake.survey import without_bad_rows
from pipeline.site.contents import background
from pipeline.workspace import inputs, road_inputs
from pipeline.workspace.day_orders import load_orders
from pipeline.workspace.workspace import Day
from solvers import Route

_MARGIN_DEGREES = 0.01


def map_script(day: Day) -> str:
    """Defines `baseMap`, `DEPOTS` and `BOUNDS`. It has no tiles, which would come from outside."""
    day = _without_tiles(day)
    try:
        orders = load_orders(without_bad_rows(day))
        stops = inputs.places(day, orders)
        is_at_hand = day.settings.road_source != "overpass" or day.home.exists()
        roads = road_inputs.load_roads(day, lambda: orders) if is_at_hand else None
    except InputError:  # the map is then needed to mend the orders
        stops, roads = day.depots, None
    points = np.array([(stop.lon, stop.lat) for stop in stops])
    margin = _MARGIN_DEGREES if len(stops) > len(day.depots) else 100 * _MARGIN_DEGREES
    bounds = np.array([points.min(axis=0) - margin, points.max(axis=0) + margin])
    zones = inputs.load_zones(day).value
    base = draw_base_map(*background(day, bounds, stops, zones, roads.value if roads else None))
    depots = [{"name": depot.name, "at": (depot.lat, depot.lon)} for depot in day.depots]
    return (
        f"const DEPOTS = {json.dumps(depots)};\n"
        f"const BOUNDS = {json.dumps(bounds[:, ::-1].tolist())};\n"
        f"function baseMap(container) {{\n{base.script}\n"
        f"return dress({base.name}, {json.dumps(base.details, separators=(',', ':'))});\n}}\n"
    )


def lines_of(open_day: OpenDay, routes: Sequence[Route]) -> list[list[int]]:
    """As `unpack` in map.js takes them."""
    return pack_lines([_line(open_day, route).tolist() for route in routes]) if routes else []


def _line(open_day: OpenDay, route: Route) -> np.ndarray:
    """A leg with no road is drawn straight."""
    places, profile = open_day.terrain.places, open_day.profile_of(route)
    barred = {v.place for v in open_day.judged(route).violations if v.rule == "no_path"}
    return np.concatenate(
        [
            np.array([(places[at].lon, places[at].lat) for at in leg])
            if leg[1] in barred
            else open_day.leg(profile, *leg).points
            for leg in open_day.case.legs(route)
        ]
    )


def _without_tiles(day: Day) -> Day:
    look = day.settings.map.model_copy(update={"tiles": None})
    return replace(day, settings=day.settings.model_copy(update={"map": look}))
