"""The manual's settings, commands and links, held against the product."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest
from typer.main import get_command

from pipeline.cli import app
from pipeline.settings.config_file import merge
from pipeline.settings.scenario import Settings

ROOT = Path(__file__).parent.parent
PAGES = {
    str(page.relative_to(ROOT)): page.read_text(encoding="utf-8")
    for page in sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md")])
}
LEAST = {
    "clients": {"path": "clients.csv"},
    "depots": [{"lat": -8.3, "lon": -36}],
    "vehicles": [{"count": 1, "capacity": 10}],
}


def examples(language):
    pattern = re.compile(rf"```{language}\n(.*?)```", re.DOTALL)
    return [
        pytest.param(example, id=f"{name}-{number}")
        for name, text in PAGES.items()
        for number, example in enumerate(pattern.findall(text), 1)
    ]


def as_located(table):
    """With coordinates for each address, and without the tables of depots and trucks."""
    table = {key: LEAST[key] if is_a_file(key, value) else value for key, value in table.items()}
    return table | {"depots": [LEAST["depots"][0] | depot for depot in table["depots"]]}


def is_a_file(key, value):
    return key in ("depots", "vehicles") and not isinstance(value, list)


@pytest.mark.parametrize("example", examples("toml"))
def test_each_example_of_settings_is_accepted(example):
    base = as_located(merge(LEAST, tomllib.loads(example)))
    for scenario in ({}, *base.pop("scenarios", {}).values()):
        Settings.model_validate(merge(base, scenario))


@pytest.mark.parametrize(
    "example", [e for e in examples("sh") if "\ndivisa " in f"\n{e.values[0]}"]
)
def test_each_command_takes_the_flags_that_it_is_shown_with(example):
    program = get_command(app)
    for line in re.findall(r"^divisa (.*)", example, re.MULTILINE):
        words = shlex.split(line, comments=True)
        command = program if words[0].startswith("--") else program.commands[words[0]]
        known = {flag for parameter in command.params for flag in parameter.opts}
        assert {word for word in words if word.startswith("--")} <= known, line


def anchors(text):
    headings = re.findall(r"^#+ (.*)", text, re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("name", PAGES)
def test_each_link_leads_somewhere(name):
    for path, anchor in re.findall(r"\]\(([^):#]*)#?([^):]*)\)", PAGES[name]):
        target = (ROOT / name).parent / path if path else ROOT / name
        assert target.exists(), path
        assert not anchor or anchor in anchors(target.read_text(encoding="utf-8")), (path, anchor)
