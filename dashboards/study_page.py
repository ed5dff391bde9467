"""A what-if study's page: one file that needs no network."""

from dataclasses import asdict
from typing import Any

import numpy as np

from dashboards import findings, wording
from dashboards.maps.base_map import Tiles, draw_base_map
from dashboards.maps.lines import pack_lines
from dashboards.maps.styles import style_of
from dashboards.templating import render
from geodata.results.study import Scored, Study
from geodata.travel.backdrop import Backdrop


def render_study(
    study: Study, bounds: np.ndarray, backdrop: Backdrop, tiles: Tiles | None, home: str | None
) -> str:
    trucks = dict.fromkeys(route.vehicle for view in study.views for route in view.routes)
    drawing = study.model_dump(
        mode="json", include={"objective", "default_minutes", "places", "views", "sweep"}
    ) | {
        "bounds": bounds[:, ::-1].tolist(),
        "lines": pack_lines(study.lines),
        "styles": [(truck, asdict(style_of(number))) for number, truck in enumerate(trucks)],
        "choices": _choices(study),
    }
    base_map = draw_base_map(backdrop, tiles)
    return render("study.html", study=study, drawing=drawing, base_map=base_map, home=home)


def _choices(study: Study) -> list[dict[str, Any]]:
    """What a map can show: today, each scenario planned again, and today's routes under it."""

    def choice(label: str, scored: Scored, objective: str) -> dict[str, Any]:
        about = [findings.figures(scored, objective), wording.count(scored.trucks, "truck")]
        return {
            "label": label,
            "view": scored.view,
            "about": ", ".join(about + findings.troubles(scored)),
        }

    base, *others = study.scenarios
    return [
        choice("Today", base.kept, base.objective),
        *(choice(each.name, each, each.objective) for each in others),
        *(
            choice(f"{each.name}, keeping today's routes", each.kept, each.objective)
            for each in others
        ),
        *[choice("base, planned again", base, base.objective)] * (base.view != base.kept.view),
    ]
