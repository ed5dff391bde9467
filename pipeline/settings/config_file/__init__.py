"""divisa.toml as people save it, down to the checked settings of each scenario."""

import re
import tomllib
from collections.abc import Callable
from copy import deepcopy
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from geodata import language
from geodata.errors import InputError, suggest
from geodata.files.tables import Layout
from geodata.inputs import fleet_files
from geodata.inputs.locating import Locator
from geodata.language import tr
from geodata.roads.osm import is_osm
from pipeline.settings.config_file.places import locate_places, unlocated_places
from pipeline.settings.scenario import Settings
from pipeline.settings.section import TableSection, as_section
from pipeline.settings.validation import explain

BASE = "base"
FORMAT_VERSION = 1
MOST_SCENARIOS = 200
GEOCODING_CACHE = Path(".divisa", "geocoding")  # apart from the cache that is pruned

_SCENARIO_NAME = re.compile(r"\w(?:[\w .+%-]{0,58}[\w%])?")  # safe as a folder and a partition key
_QUOTED_PATH = re.compile(r'"([^"\n]*\\[^"\n]*\.[A-Za-z]\w{1,9})"')
_TABLES: dict[str, Callable[[Path, Layout], fleet_files.Read]] = {
    "depots": fleet_files.read_depots,
    "vehicles": fleet_files.read_vehicles,
}


def read_scenarios(text: str, folder: Path) -> tuple[dict[str, Settings], list[str]]:
    """The base and each scenario, and notes on the tables that were read for them."""
    with language.speaking(language.named_in(text) or language.current()):
        return _read_scenarios(read_toml(text), folder)


def locator_of(settings: Settings, folder: Path) -> Locator:
    """Streets come from the roads' file, even in a scenario that drives on other roads."""
    roads = locate(folder, settings.roads.path) if settings.roads.path else None
    return Locator(
        osm_path=roads if roads and is_osm(roads) and roads.is_file() else None,
        server=settings.geocoding.server(),
        cache=folder / GEOCODING_CACHE,
    )


def _read_scenarios(table: dict[str, Any], folder: Path) -> tuple[dict[str, Settings], list[str]]:
    reader = _Reader(folder)
    overrides = table.pop("scenarios", {})
    if not isinstance(overrides, dict) or not all(isinstance(o, dict) for o in overrides.values()):
        raise InputError(tr("scenarios: each should be a section, such as [scenarios.strike]."))
    if len(overrides) > MOST_SCENARIOS:
        raise InputError(
            tr("has over {most} scenarios, which is the limit. Keep fewer.", most=MOST_SCENARIOS)
        )
    scenarios, problems = {}, list(_bad_names(list(overrides)))
    inherited: list[str] = []
    for name, override in ({BASE: {}} | {n: o for n, o in overrides.items() if n != BASE}).items():
        try:
            scenarios[name] = reader.settings(merge(table, override))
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
            fault = tr("there is no {name!r}. {hint}", name=name, hint=suggest(name, overrides))
            problems.append(f"nightly.scenarios: {fault}")
    if problems:
        raise InputError(*problems)
    return scenarios, list(dict.fromkeys(reader.notes))


def locate(folder: Path, setting: str) -> Path:
    """A path as Windows writes it is the same path here, unless it names a drive."""
    if "\0" in setting or re.match(r"\w\w+://|/vsi", setting):
        raise InputError(
            tr(
                "{setting!r} is not a file's path. Save the file, and give its path.",
                setting=setting,
            )
        )
    path = Path(setting.replace("\\", "/"))
    if re.match(r"[A-Za-z]:[\\/]", setting) and not path.is_absolute():
        raise InputError(
            tr(
                "{setting} is on a Windows drive, which this machine lacks. Copy the file "
                'into {folder}, and write "{file}".',
                setting=setting,
                folder=folder,
                file=path.name,
            )
        )
    return folder / (path.expanduser() if path.parts[:1] == ("~",) else path)


def merge(base: dict[str, Any], override: dict[str, Any]) -> dict[str, Any]:
    """Sections merge key by key; a value or a list replaces the base's."""
    merged = base | override
    for key in base.keys() & override.keys():
        if isinstance(base[key], dict) and isinstance(override[key], dict):
            merged[key] = merge(base[key], override[key])
    return merged


def read_toml(text: str) -> dict[str, Any]:
    try:
        table = tomllib.loads(with_paths_as_typed(text))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        sentences = [tr("is not valid TOML: {cause}.", cause=error)]
        sentences += [tr("In a path, write / for each \\.")] * ("\\" in text)
        if re.search(r"=\s*[“”]", text):
            sentences.append(tr('Use straight quotes ("), not curly ones.'))
        raise InputError(" ".join(sentences)) from error
    version = table.pop("format_version", FORMAT_VERSION)
    if isinstance(version, int) and version > FORMAT_VERSION:
        raise InputError(
            tr("has format_version {version}. Upgrade Divisa to open it.", version=version)
        )
    if version != FORMAT_VERSION:
        fault = tr(
            "has format_version {version!r}. Write {ours}, unquoted.",
            version=version,
            ours=FORMAT_VERSION,
        )
        raise InputError(fault)
    return table


def with_paths_as_typed(text: str) -> str:
    """To TOML, the path "data\\new.csv" would hold a line break."""
    return _QUOTED_PATH.sub(_as_typed, text)


def _as_typed(quoted: re.Match[str]) -> str:
    is_escaped = "\\" not in re.sub(r"\\\\|\\u[0-9a-fA-F]{4}", "", quoted[1])
    return quoted[0] if is_escaped else quoted[0].replace("\\", "/")


def _bad_names(names: list[str]) -> list[str]:
    folded = [BASE, *map(str.casefold, names)]
    return [
        tr(
            "scenarios: {name!r} cannot name a scenario, which is also a folder. Use up to 60 "
            "letters, digits, spaces, - and _, unlike {base!r} and the others in more than case.",
            name=name,
            base=BASE,
        )
        for name in names
        if not _SCENARIO_NAME.fullmatch(name) or folded.count(name.casefold()) > 1
    ]


class _Reader:
    """Checks one scenario after another. A table that several of them name is read once."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._tables: dict[str, tuple[list[dict[str, Any]], list[str]]] = {}
        self.notes: list[str] = []

    def settings(self, given: dict[str, Any]) -> Settings:
        given = deepcopy(self._with_tables(given))
        unlocated = unlocated_places(given)
        settings = Settings.model_validate(given)
        if not unlocated:
            return settings
        self.notes += locate_places(given, unlocated, locator_of(settings, self._folder))
        return Settings.model_validate(given)

    def _with_tables(self, settings: dict[str, Any]) -> dict[str, Any]:
        """Depots and vehicles may each be a path, or a section with one."""
        problems = []
        for name in _TABLES:
            given = as_section(settings.get(name))
            if isinstance(given, dict) and "path" in given:
                if (key := repr((name, given))) not in self._tables:
                    self._tables[key] = self._read(name, given)
                settings[name], faults = self._tables[key]
                problems += faults
                if name == "vehicles":
                    _let_orders_lack_measures(settings)
        if problems:
            raise InputError(*problems)
        return settings

    def _read(self, name: str, given: dict[str, Any]) -> tuple[list[dict[str, Any]], list[str]]:
        """The table's records, and its faults."""
        try:
            section = TableSection.model_validate(given)
            records, notes = _TABLES[name](locate(self._folder, section.path), section.layout)
        except ValidationError as error:
            return [], [f"{name}.{key}: {fault}" for key, fault in explain(error, TableSection)]
        except InputError as error:
            return [], [f"{name}: {problem}" for problem in error.problems]
        self.notes += notes
        return records, []


def _let_orders_lack_measures(settings: dict[str, Any]) -> None:
    """A fleet's register lists every capacity of its trucks, whichever the orders come in."""
    measures = [measure for row in settings["vehicles"][:1] for measure in row["capacity"]]
    if len(measures) > 1 and isinstance(clients := settings.get("clients"), dict):
        settings["clients"] = {"optional_measures": measures} | clients
