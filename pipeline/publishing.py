"""Writes a plan's page and exports to its folder."""

from dataclasses import replace
from pathlib import Path

from dashboards import render_plan
from dashboards.base_map import Tiles
from geodata.backdrop import draw_backdrop
from geodata.exports import export_files
from geodata.plan import Plan
from geodata.roads.model import Roads
from geodata.zones import Zones
from pipeline.files import write_text
from pipeline.workspace import Job

PAGE = "index.html"


def publish_page(job: Job, plan: Plan, zones: Zones, roads: Roads | None) -> Path:
    look = job.settings.map
    tiles = Tiles(look.tiles, look.attribution) if look.tiles else None
    backdrop = draw_backdrop(plan, zones, roads)
    credit = look.credit or backdrop.credit
    write_text(job.out / PAGE, render_plan(plan, replace(backdrop, credit=credit), tiles))
    return job.out / PAGE


def publish_exports(job: Job, plan: Plan) -> list[str]:
    exports = export_files(plan)
    for name, text in exports.items():
        write_text(job.out / name, text)
    return list(exports)
