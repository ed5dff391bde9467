"""A workspace: divisa.toml, its scenarios, and the folders around it."""

import datetime
import zoneinfo
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

import tzlocal
from pydantic import ValidationError

from geodata.errors import InputError, suggest
from geodata.files.text import read_text
from geodata.inputs.clients import Place
from geodata.language import tr
from geodata.results.plan import Plan
from pipeline.settings.config_file import BASE, locate, merge, read_scenarios
from pipeline.settings.scenario import Settings
from pipeline.settings.solve import SolveSettings
from pipeline.settings.validation import explain
from pipeline.storage.store import Store
from pipeline.workspace.change_record import Arrangement, OrderList

STUDIES = "whatif"
CONFIG_NAME = "divisa.toml"
STATE = ".divisa"
ORDER_SUFFIXES = (
    *(".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet"),
    *(".xml", ".zip", ".geojson", ".gpkg", ".kml", ".kmz"),
)


@dataclass(frozen=True)
class Replan:
    """The plan with the standing routes, and the file of those who ordered."""

    plan: Plan
    orders: Path
    change: OrderList | None = None  # what that file says, once it has been read


@dataclass(frozen=True)
class Request:
    """Who asks for a plan, and what it is made of. By default the day's record decides."""

    by: str | None = None
    given: Arrangement | None = None  # to be published exactly
    confirmed: bool = False  # that it may break rules
    revision: int | None = None  # of the record, when it was given
    improving: Arrangement | None = None  # the solvers' start, whose locks they keep
    afresh: bool = False  # whether routes that were published by hand give way


@dataclass(frozen=True)
class Day:
    """One date and scenario of a workspace."""

    folder: Path
    settings: Settings
    date: datetime.date
    scenario: str
    elsewhere: Path | None = None  # a folder to publish in, apart from the site
    replan: Replan | None = None
    request: Request = Request()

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
        return self.folder / STATE

    @cached_property
    def store(self) -> Store:
        zones = self.settings.zones
        has_its_zones = zones is None or zones.source == "brazil"
        return Store(self.state / "cache", has_its_zones and self.settings.road_source == "brazil")

    @property
    def depots(self) -> list[Place]:
        """With the places where trucks start or end on their own."""
        return [place.place(name) for name, place in self.settings.bases.items()]

    @property
    def replan_change(self) -> OrderList | None:
        return self.replan.change if self.replan else None

    def now(self) -> datetime.datetime:
        zone = zoneinfo.ZoneInfo(self.settings.timezone) if self.settings.timezone else None
        return datetime.datetime.now(datetime.UTC).astimezone(zone).replace(microsecond=0)

    def seconds_at(self, moment: datetime.datetime) -> int:
        """On the workspace's clock, from this day's midnight, as a plan's times are."""
        zone = zoneinfo.ZoneInfo(self.settings.timezone) if self.settings.timezone else None
        midnight = datetime.datetime.combine(self.date, datetime.time())
        return round((moment.astimezone(zone).replace(tzinfo=None) - midnight).total_seconds())

    def path(self, setting: str) -> Path:
        """A day's orders may come in another format than the setting's ending says."""
        path = locate(self.folder, setting.replace("{date}", self.date.isoformat()))
        if setting != self.settings.clients.path or "{date}" not in setting or path.exists():
            return path
        others = (path.with_suffix(suffix) for suffix in ORDER_SUFFIXES)
        return next(filter(Path.is_file, others), path) if path.suffix in ORDER_SUFFIXES else path


@dataclass(frozen=True)
class Workspace:
    folder: Path
    scenarios: Mapping[str, Settings]
    name: str = CONFIG_NAME
    notes: tuple[str, ...] = ()

    @classmethod
    def open(cls, config: str | Path, copy: Path | None = None) -> Self:
        """Read a TOML file, or the divisa.toml in a folder, and check every scenario.

        With a `copy` of the file, its text is read instead.
        """
        path = Path(config).resolve()
        path = path / CONFIG_NAME if path.is_dir() else path
        if not path.is_file():
            saved = path.with_name(f"{path.name}.txt")
            if saved.exists():
                raise InputError(
                    tr("{path}: no such file. Rename {saved}.", path=path, saved=saved.name)
                )
            raise InputError(tr("{path}: no such file. `divisa init DIR` writes one.", path=path))
        try:
            scenarios, notes = read_scenarios(read_text(copy or path), path.parent)
        except InputError as error:
            problems = (f"{path.name}: {p.removeprefix(f'{path.name}: ')}" for p in error.problems)
            raise InputError(*problems) from error
        return cls(path.parent, scenarios, path.name, tuple(notes))

    @property
    def config(self) -> Path:
        return self.folder / self.name

    @property
    def base(self) -> Settings:
        return self.scenarios[BASE]

    @property
    def timezone(self) -> str:
        return self.base.timezone or tzlocal.get_localzone_name() or "UTC"

    @property
    def today(self) -> datetime.date:
        zone = self.base.timezone
        return datetime.datetime.now(zoneinfo.ZoneInfo(zone) if zone else None).date()

    def day(
        self, date: datetime.date | None = None, scenario: str = BASE, out: Path | None = None
    ) -> Day:
        if scenario not in self.scenarios:
            missing = tr("There is no scenario {name!r}.", name=scenario)
            raise InputError(f"{missing} {suggest(scenario, self.scenarios)}")
        if date and not 1971 <= date.year <= 2999:
            raise InputError(tr("{date} is too far off to plan. Check the year.", date=str(date)))
        settings, elsewhere = self.scenarios[scenario], out.resolve() if out else None
        return Day(self.folder, settings, date or self.today, scenario, elsewhere)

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
    kept = solve.model_dump(exclude_unset=True, exclude=limits if limits & given.keys() else None)
    try:
        return SolveSettings.model_validate(merge(kept, given))
    except ValidationError as error:
        faults = explain(error, SolveSettings)
        raise InputError(*(f"{name}: {fault}" for name, fault in faults)) from error
