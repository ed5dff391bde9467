"""A plan's or a study's files."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from dashboards.maps.tiles import Tiles
from dashboards.plans.workbook import reports
from geodata.inputs.zones import Zones
from geodata.language import speaking
from geodata.results.exports import export_files
from geodata.results.plan import Plan, Summary
from geodata.results.study import Study
from geodata.roads.model import Roads
from geodata.roads.osm import is_osm
from geodata.travel.backdrop import Backdrop, bounds_of, draw_backdrop
from geodata.travel.backdrop.scenery import Scenery, read_scenery
from pipeline.site.publishing import PAGE, STUDY, SUMMARY
from pipeline.storage.store import Stored, fingerprint
from pipeline.workspace.workspace import Day

_HOME = f"../../{PAGE}"


@dataclass(frozen=True, eq=False)
class Files:
    """Files that are made but not yet published, end to end in `content`."""

    sizes: dict[str, int]
    content: np.ndarray

    @classmethod
    def keep(cls, day: Day, files: Mapping[str, bytes]) -> "Stored[Files]":
        sizes, content = {name: len(each) for name, each in files.items()}, b"".join(files.values())
        key = (sizes, hashlib.sha256(content).hexdigest())
        return day.store.keep(cls, key, lambda: cls(sizes, np.frombuffer(content, np.uint8)))

    def unpack(self) -> dict[str, bytes]:
        parts = np.split(self.content, np.cumsum(list(self.sizes.values()))[:-1])
        return {name: part.tobytes() for name, part in zip(self.sizes, parts, strict=True)}


def page_files(day: Day, plan: Plan, zones: Zones, roads: Roads | None) -> dict[str, bytes]:
    from dashboards.plans.page import plan_pages

    stops = [*plan.depots, *(stop for route in plan.routes for stop in route.clients)]
    backdrop, tiles = background(day, bounds_of(plan), stops, zones, roads)
    pages = plan_pages(plan, backdrop, tiles, _HOME if day.is_on_site else None)
    return {name: text.encode() for name, text in pages.items()}


def data_files(plan: Plan) -> dict[str, bytes]:
    with speaking(plan.language):
        files = export_files(plan, reports(plan))
    return files | {SUMMARY: Summary.of(plan).model_dump_json().encode()}


def study_files(day: Day, study: Study, zones: Zones, roads: Roads | None) -> dict[str, bytes]:
    from dashboards.study_page import render_study

    stops: list[Any] = [*day.depots, *study.places]
    points = [*(point for line in study.lines for point in line), *((s.lon, s.lat) for s in stops)]
    bounds = np.array([np.min(points, axis=0), np.max(points, axis=0)])
    home = _HOME if day.is_on_site else None
    page = render_study(study, bounds, *background(day, bounds, stops, zones, roads), home)
    return {STUDY: study.model_dump_json().encode(), PAGE: page.encode()}


def background(
    day: Day, bounds: np.ndarray, stops: Sequence[Any], zones: Zones, roads: Roads | None
) -> tuple[Backdrop, Tiles | None]:
    """Tiles have roads and names of their own."""
    look, points = day.settings.map, np.array([(stop.lon, stop.lat) for stop in stops])
    tiles = Tiles(look.tiles, look.attribution) if look.tiles else None
    scenery = None if tiles else _scenery(day)
    return draw_backdrop(bounds, points, zones, roads, scenery, look.credit), tiles


def _scenery(day: Day) -> Scenery | None:
    path = day.path(day.settings.roads.path or "")
    if day.settings.road_source != "file" or not is_osm(path):
        return None
    return day.store.keep(Scenery, fingerprint(path), lambda: read_scenery(path)).value
