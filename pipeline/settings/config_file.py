"""divisa.toml as people save it, down to the checked settings of each scenario."""

import re
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from geodata.errors import InputError, suggest
from geodata.files.tables import Layout
from geodata.inputs import fleet_files
from pipeline.settings.scenario import Settings
from pipeline.settings.section import TableSection, as_section
from pipeline.settings.validation import explain

BASE = "base"
FORMAT_VERSION = 1
MOST_SCENARIOS = 200

_SCENARIO_NAME = re.compile(r"\w(?:[\w .+%-]{0,58}[\w%])?")  # safe as a folder and a partition key
_QUOTED_PATH = re.compile(r'"([^"\n]*\\[^"\n]*\.[A-Za-z]\w{1,9})"')
_TABLES: dict[str, Callable[[Path, Layout], fleet_files.Read]] = {
    "depots": fleet_files.read_depots,
    "vehicles": fleet_files.read_vehicles,
}


def read_scenarios(text: str, folder: Path) -> tuple[dict[str, Settings], list[str]]:
    """The base and each scenario, and notes on the tables that were read for them."""
    table, notes = _read_toml(text), list[str]()
    overrides = table.pop("scenarios", {})
    if not isinstance(overrides, dict) or not all(isinstance(o, dict) for o in overrides.values()):
        raise InputError("scenarios: each should be a section, such as [scenarios.strike].")
    if len(overrides) > MOST_SCENARIOS:
        raise InputError(f"has over {MOST_SCENARIOS} scenarios, which is the limit. Keep fewer.")
    scenarios, problems = {}, list(_bad_names(list(overrides)))
    inherited: list[str] = []
    for name, override in ({BASE: {}} | {n: o for n, o in overrides.items() if n != BASE}).items():
        try:
            merged = _with_tables(merge(table, override), folder, notes)
            scenarios[name] = Settings.model_validate(merged)
            faults = scenarios[name].conflicts()
        except InputError as error:
            faults = list(error.problems)
        except ValidationError as error:
            faults = [f"{setting}: {fault}" for setting, fault in explain(error, Settings)]
        prefix = "" if name == BASE else f"scenarios.{name}."
        problems += [prefix + fault for fault in faults if fault not in inherited]
        inherited = faults if name == BASE else inherited
    for name in scenarios[BASE].nightly.scenarios if BASE in scenarios else ():
        if name not in (BASE, *overrides):
            problems.append(f"nightly.scenarios: there is no {name!r}. {suggest(name, overrides)}")
    if problems:
        raise InputError(*problems)
    return scenarios, list(dict.fromkeys(notes))


def locate(folder: Path, setting: str) -> Path:
    """A path as Windows writes it is the same path here, unless it names a drive."""
    if "\0" in setting or re.match(r"\w\w+://|/vsi", setting):
        raise InputError(f"{setting!r} is not a file's path. Save the file, and give its path.")
    path = Path(setting.replace("\\", "/"))
    if re.match(r"[A-Za-z]:[\\/]", setting) and not path.is_absolute():
        raise InputError(
            f"{setting} is on a Windows drive, which this machine lacks. Copy the file into "
            f'{folder}, and write "{path.name}".'
        )
    return folder / (path.expanduser() if path.parts[:1] == ("~",) else path)


def merge(base: dict[str, Any], override: dict[str, Any]) -> dict[str, Any]:
    """Sections merge key by key; a value or a list replaces the base's."""
    merged = base | override
    for key in base.keys() & override.keys():
        if isinstance(base[key], dict) and isinstance(override[key], dict):
            merged[key] = merge(base[key], override[key])
    return merged


def _read_toml(text: str) -> dict[str, Any]:
    try:
        table = tomllib.loads(_QUOTED_PATH.sub(_as_typed, text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        hint = " In a path, write / for each \\." * ("\\" in text)
        hint += ' Use straight quotes ("), not curly ones.' * bool(re.search(r"=\s*[“”]", text))
        raise InputError(f"is not valid TOML: {error}.{hint}") from error
    if (version := table.pop("format_version", FORMAT_VERSION)) != FORMAT_VERSION:
        is_later = isinstance(version, int) and version > FORMAT_VERSION
        remedy = "Upgrade Divisa to open it" if is_later else f"Write {FORMAT_VERSION}, unquoted"
        raise InputError(f"has format_version {version!r}. {remedy}.")
    return table


def _as_typed(quoted: re.Match[str]) -> str:
    """To TOML, the path "data\\new.csv" would hold a line break."""
    is_escaped = "\\" not in re.sub(r"\\\\|\\u[0-9a-fA-F]{4}", "", quoted[1])
    return quoted[0] if is_escaped else quoted[0].replace("\\", "/")


def _bad_names(names: list[str]) -> list[str]:
    folded = [BASE, *map(str.casefold, names)]
    return [
        f"scenarios: {name!r} cannot name a scenario, which is also a folder. Use up to 60 "
        f"letters, digits, spaces, - and _, unlike {BASE!r} and the others in more than case."
        for name in names
        if not _SCENARIO_NAME.fullmatch(name) or folded.count(name.casefold()) > 1
    ]


def _with_tables(settings: dict[str, Any], folder: Path, notes: list[str]) -> dict[str, Any]:
    """Depots and vehicles may each be a path, or a section with one."""
    problems = []
    for name, read in _TABLES.items():
        given = as_section(settings.get(name))
        if isinstance(given, dict) and "path" in given:
            try:
                section = TableSection.model_validate(given)
                settings[name], remarks = read(locate(folder, section.path), section.layout)
                notes += remarks
            except ValidationError as error:
                problems += [
                    f"{name}.{key}: {fault}" for key, fault in explain(error, TableSection)
                ]
            except InputError as error:
                problems += [f"{name}: {problem}" for problem in error.problems]
    if problems:
        raise InputError(*problems)
    return settings
