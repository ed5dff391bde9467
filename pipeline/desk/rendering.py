"""The desk's pages and static files. Any folder of the desk may have `templates` and `static`."""

import io
import json
from functools import cache
from pathlib import Path
from typing import Any

import jinja2
from babel.messages.extract import extract
from fastapi.responses import HTMLResponse
from xstatic.pkg import leaflet

import dashboards
from dashboards.templating import environment as site_environment
from geodata.language import Language, speaking
from geodata.language.messages import KEYWORDS, translations

_HERE = Path(__file__).parent


def page(template: str, status_code: int = 200, **values: Any) -> HTMLResponse:
    return HTMLResponse(_environment().get_template(template).render(**values), status_code)


@cache
def static_files() -> dict[str, Path]:
    """By the name that each has under /static/. The site's and Leaflet's are among them."""
    folders = (Path(dashboards.__file__).with_name("static"), *_folders("static"))
    own = {
        file.relative_to(folder).as_posix(): file
        for folder in folders
        for file in folder.rglob("*.*")
    }
    return own | {name: Path(leaflet.BASE_DIR, name) for name in ("leaflet.js", "leaflet.css")}


@cache
def messages_script(language: Language) -> str:
    """What the scripts say, as words.js wants it: each message's singular and plural."""
    scripts = (f for f in static_files().values() if f.suffix == ".js" and f.stem != "leaflet")
    calls = (extract("javascript", io.BytesIO(file.read_bytes()), KEYWORDS) for file in scripts)
    said = {}
    with speaking(language):
        for text in (call[1] for of_script in calls for call in of_script):
            if isinstance(text, str):
                said[text] = [translations().gettext(text)]
            else:
                said[text[0]] = [translations().ngettext(text[0], text[1], n) for n in (1, 2)]
    return f"const MESSAGES = {json.dumps(said)};\n"


def _folders(name: str) -> list[Path]:
    return [_HERE / name, *sorted(_HERE.glob(f"*/{name}"))]


@cache
def _environment() -> jinja2.Environment:
    return site_environment().overlay(loader=jinja2.FileSystemLoader(_folders("templates")))
