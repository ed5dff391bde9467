"""The templates' environment. Every value is escaped, and no user's text is ever a template."""

import datetime
import re
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup
from xstatic.pkg import leaflet

from dashboards import findings, wording
from geodata.files.values import format_clock, format_duration


def render(template: str, **values: Any) -> str:
    return _environment().get_template(template).render(**values)


@cache
def _static(name: str) -> Markup:
    if name.startswith("leaflet"):
        text = Path(leaflet.BASE_DIR, name).read_text(encoding="utf-8")
        return Markup(
            re.sub(r"//# sourceMappingURL=.*|background-image: url\(images/.*?\);", "", text)
        )
    return Markup(files("dashboards").joinpath("static", name).read_text(encoding="utf-8"))


def _day(date: datetime.date) -> str:
    return f"{date:%a} {date.day} {date:%b %Y}"


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("dashboards"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    environment.globals.update(static=_static, wording=wording, findings=findings)
    environment.filters.update(
        clock=format_clock,
        duration=format_duration,
        day=_day,
        hours=wording.hours,
        km=wording.km,
        counted=wording.count,
        chance=wording.chance,
    )
    return environment
