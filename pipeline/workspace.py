"""A workspace: divisa.toml, its scenarios, and the folders around it."""

import datetime
import re
import tomllib
import zoneinfo
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from pydantic import ValidationError

from geodata.clients import Place
from geodata.errors import InputError, suggest
from geodata.tables import read_text
from pipeline.settings import Settings, SolveSettings
from pipeline.store import Store
from pipeline.validation import explain

BASE = "base"
STUDIES = "whatif"
CONFIG_NAME = "divisa.toml"
FORMAT_VERSION = 1

_SCENARIO_NAME = re.compile(r"\w(?:[\w .+%-]{0,58}[\w%])?")  # safe as a folder and a partition key


@dataclass(frozen=True)
class Job:
    """One date and scenario of a workspace."""

    folder: Path
    settings: Settings
    date: datetime.date
    scenario: str
    elsewhere: Path | None = None  # a folder to publish in, apart from the site

    @property
    def site(self) -> Path:
        return self.folder / "plans"

    @property
    def home(self) -> Path:
        """The plan's folder on the site."""
        return self.site / self.date.isoformat() / self.scenario

    @property
    def is_on_site(self) -> bool:
        return self.elsewhere is None

    @property
    def out(self) -> Path:
        return self.elsewhere or self.home

    @property
    def study_out(self) -> Path:
        """The folder of the day's study. That of a single scenario has its name after the date."""
        name = str(self.date) if self.scenario == BASE else f"{self.date} {self.scenario}"
        return self.elsewhere or self.site / STUDIES / name

    @property
    def state(self) -> Path:
        """The folder of everything that can be worked out again."""
        return self.folder / ".divisa"

    @cached_property
    def store(self) -> Store:
        return Store(self.state / "cache")

    @property
    def depots(self) -> list[Place]:
        return [Place(id=d.name, name=d.name, lat=d.lat, lon=d.lon) for d in self.settings.depots]

    def path(self, setting: str) -> Path:
        return self.folder / Path(setting.replace("{date}", self.date.isoformat())).expanduser()


@dataclass(frozen=True)
class Workspace:
    folder: Path
    scenarios: Mapping[str, Settings]

    @classmethod
    def open(cls, config: str | Path) -> Self:
        """Read a TOML file, or the divisa.toml in a folder, and check every scenario."""
        path = Path(config).resolve()
        path = path / CONFIG_NAME if path.is_dir() else path
        try:
            return cls(path.parent, _read_scenarios(_read_toml(read_text(path))))
        except InputError as error:
            if not path.is_file():
                raise InputError(f"{path}: no such file. `divisa init DIR` writes one.") from error
            problems = (f"{path.name}: {p.removeprefix(f'{path.name}: ')}" for p in error.problems)
            raise InputError(*problems) from error

    @property
    def today(self) -> datetime.date:
        zone = self.scenarios[BASE].timezone
        return datetime.datetime.now(zoneinfo.ZoneInfo(zone) if zone else None).date()

    def job(
        self, date: datetime.date | None = None, scenario: str = BASE, out: Path | None = None
    ) -> Job:
        if scenario not in self.scenarios:
            raise InputError(
                f"There is no scenario {scenario!r}. {suggest(scenario, self.scenarios)}"
            )
        settings, elsewhere = self.scenarios[scenario], out.resolve() if out else None
        return Job(self.folder, settings, date or self.today, scenario, elsewhere)

    def changing(self, section: str, **options: Any) -> Self:
        """The same workspace, with the options that are not None set in every scenario."""
        given = {name: value for name, value in options.items() if value is not None}
        scenarios = {}
        for name, settings in self.scenarios.items():
            old = getattr(settings, section)
            try:
                checked = type(old).model_validate(given)
            except ValidationError as error:
                faults = explain(error, type(old))
                raise InputError(*(f"{key}: {fault}" for key, fault in faults)) from error
            new = old.model_copy(update={key: getattr(checked, key) for key in given})
            scenarios[name] = settings.model_copy(update={section: new})
        return replace(self, scenarios=scenarios)

    def solving_with(self, **options: Any) -> Self:
        """The same workspace, with [solve] settings overruled in every scenario."""
        scenarios = {
            name: settings.model_copy(update={"solve": overrule(settings.solve, **options)})
            for name, settings in self.scenarios.items()
        }
        return replace(self, scenarios=scenarios)


def overrule(solve: SolveSettings, **options: Any) -> SolveSettings:
    """Apply the options that are not None. Either limit replaces both of the file's."""
    given = {name: value for name, value in options.items() if value is not None}
    limits = {"time_limit_s", "iterations"}
    kept = solve.model_dump(exclude=limits if limits & given.keys() else None)
    try:
        return SolveSettings.model_validate(_merge(kept, given))
    except ValidationError as error:
        faults = explain(error, SolveSettings)
        raise InputError(*(f"{name}: {fault}" for name, fault in faults)) from error


def _read_toml(text: str) -> dict[str, Any]:
    try:
        table = tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        hint = " In a path, write / for each \\." if "\\" in text else ""
        raise InputError(f"is not valid TOML: {error}.{hint}") from error
    if (version := table.pop("format_version", FORMAT_VERSION)) != FORMAT_VERSION:
        is_later = isinstance(version, int) and version > FORMAT_VERSION
        remedy = "Upgrade Divisa to open it" if is_later else f"Write {FORMAT_VERSION}, unquoted"
        raise InputError(f"has format_version {version!r}. {remedy}.")
    return table


def _read_scenarios(table: dict[str, Any]) -> dict[str, Settings]:
    overrides = table.pop("scenarios", {})
    if not isinstance(overrides, dict) or not all(isinstance(o, dict) for o in overrides.values()):
        raise InputError("scenarios: each should be a section, such as [scenarios.strike].")
    scenarios, problems = {}, []
    inherited: set[str] = set()
    for index, (name, override) in enumerate([(BASE, {}), *overrides.items()]):
        if index and (name == BASE or not _SCENARIO_NAME.fullmatch(name)):
            problems.append(
                f"scenarios: {name!r} cannot name a scenario, which is also a folder. Use up to "
                f"60 letters, digits, spaces, - and _, and not {BASE!r}."
            )
            continue
        try:
            scenarios[name] = Settings.model_validate(_merge(table, override))
            faults = scenarios[name].conflicts()
        except ValidationError as error:
            faults = [f"{setting}: {fault}" for setting, fault in explain(error, Settings)]
        prefix = f"scenarios.{name}." if index else ""
        problems += [prefix + fault for fault in faults if fault not in inherited]
        inherited.update(() if index else faults)
    if problems:
        raise InputError(*problems)
    return scenarios


def _merge(base: dict[str, Any], override: dict[str, Any]) -> dict[str, Any]:
    """Sections merge key by key; a value or a list replaces the base's."""
    merged = base | override
    for key in base.keys() & override.keys():
        if isinstance(base[key], dict) and isinstance(override[key], dict):
            merged[key] = _merge(base[key], override[key])
    return merged
