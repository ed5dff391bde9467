"""The templates' environment. Every value is escaped, and no user's text is ever a template."""

import io
import re
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

import jinja2
from babel.messages.extract import extract
from markupsafe import Markup
from xstatic.pkg import leaflet

from dashboards import findings
from dashboards.wording import figures, plans, routes
from geodata import language
from geodata.language.messages import KEYWORDS, translations


def render(template: str, **values: Any) -> str:
    return environment().get_template(template).render(**values)


@cache
def _static(name: str) -> Markup:
    if name.startswith("leaflet"):
        text = Path(leaflet.BASE_DIR, name).read_text(encoding="utf-8")
        return Markup(
            re.sub(r"//# sourceMappingURL=.*|background-image: url\(images/.*?\);", "", text)
        )
    return Markup(files("dashboards").joinpath("static", name).read_text(encoding="utf-8"))


def _messages(scripts: list[str]) -> dict[str, list[str]]:
    """What these scripts say, in the current language: each message's singular and plural."""
    if language.current() == language.ENGLISH:
        return {}
    said = [forms for name in scripts for forms in _said_by(name)]
    return {
        forms[0]: [translations().ngettext(forms[0], forms[-1], count) for count in (1, 2)]
        if len(forms) > 1
        else [translations().gettext(forms[0])]
        for forms in said
    }


@cache
def _said_by(script: str) -> list[tuple[str, ...]]:
    found = extract("javascript", io.BytesIO(_static(script).encode()), KEYWORDS)
    return [(text,) if isinstance(text, str) else text for _, text, _, _ in found]


@cache
def environment() -> jinja2.Environment:
    made = jinja2.Environment(
        loader=jinja2.PackageLoader("dashboards"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        optimized=False,  # or a filter of a constant would be worked out in the first language
    )
    made.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    made.globals.update(
        static=_static,
        messages=_messages,
        language=language,
        tr=language.tr,
        trn=language.trn,
        trc=language.trc,
        figures=figures,
        words=routes,
        plans=plans,
        findings=findings,
    )
    made.filters.update(
        clock=figures.time_of_day,
        duration=language.duration,
        day=language.day,
        number=language.number,
        hours=figures.hours,
        km=figures.km,
        chance=figures.chance,
    )
    return made


_environment = environment
