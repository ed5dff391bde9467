"""A what-if study's page: one file that needs no network."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

import numpy as np

from dashboards import findings
from dashboards.maps.base_map import draw_base_map
from dashboards.maps.lines import pack_lines
from dashboards.maps.styles import style_of
from dashboards.maps.tiles import Tiles
from dashboards.templating import render
from dashboards.wording import figures
from geodata.language import speaking, tr
from geodata.language.figures import currency_of
from geodata.results.study import Scored, Study
from geodata.travel.backdrop import Backdrop


def render_study(
    study: Study, bounds: np.ndarray, backdrop: Backdrop, tiles: Tiles | None, home: str | None
) -> str:
    trucks = dict.fromkeys(route.vehicle for view in study.views for route in view.routes)
    with speaking(study.language):
        drawing = study.model_dump(
            mode="json", include={"objective", "default_minutes", "places", "views", "sweep"}
        ) | {
            "currency": currency_of(study.currency),
            "bounds": bounds[:, ::-1].tolist(),
            "lines": pack_lines(study.lines),
            "styles": [(truck, asdict(style_of(number))) for number, truck in enumerate(trucks)],
            "choices": list(_choices(study)),
        }
        base_map = draw_base_map(backdrop, tiles)
        return render("study.html", study=study, drawing=drawing, base_map=base_map, home=home)


def _choices(study: Study) -> Iterator[dict[str, Any]]:
    """The plans that a map can show."""

    def choice(label: str, scored: Scored, objective: str = study.objective) -> dict[str, Any]:
        about = [findings.figures(scored, objective, study.currency), figures.trucks(scored.trucks)]
        about += findings.troubles(scored)
        return {"label": label, "view": scored.view, "about": ", ".join(about)}

    base, *others = study.scenarios
    yield choice(tr("Today"), base.kept)
    for each in others:
        yield choice(each.name, each, each.objective)
    for each in others:
        label = tr("{scenario}, keeping today's routes", scenario=each.name)
        yield choice(label, each.kept, each.objective)
    for depot in study.depots:
        yield choice(tr("Another depot at {place}", place=depot.name), depot)
    for fleet in study.fleets:
        yield choice(tr("With {trucks}", trucks=figures.trucks(fleet.available)), fleet)
    if base.view != base.kept.view:
        yield choice(tr("{scenario}, planned again", scenario=base.name), base)
