"""A what-if as the form asks it, and the scenario that answers it."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from geodata.errors import InputError, suggest
from geodata.language import tr
from pipeline.settings.borders import BorderSettings, RuleSettings
from pipeline.settings.fleet import VehicleSettings
from pipeline.settings.scenario import Settings
from pipeline.settings.whatif import WhatIfSettings
from pipeline.workspace.workspace import BASE, Workspace

_LONGEST_NAME = 60


class WhatIf(BaseModel):
    """Borders close both ways. `trucks` has how many there would be, by type."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    closed: list[tuple[str, str]] = Field([], max_length=100)
    audit_minutes: float | None = Field(None, ge=0, le=100_000)
    trucks: dict[str, Annotated[int, Field(ge=0, le=1_000_000)]] = {}

    def as_scenario(self, workspace: Workspace) -> tuple[Workspace, str]:
        """A workspace with only the base and this scenario, and the scenario's name."""
        base = workspace.base.model_copy(update={"whatif": WhatIfSettings(rank=False)})
        changes = {"borders": self._borders(base.borders), "vehicles": self._fleet(base)}
        scenario = base.model_copy(update=changes)
        if scenario == base:
            raise InputError(tr("That is the day as it is. Change something to ask about."))
        if conflicts := scenario.conflicts():
            raise InputError(*conflicts)
        said = re.sub(r"[^\w +%-]", "", " + ".join(self._parts(base)))
        name = said[:_LONGEST_NAME].strip(" +-")
        return replace(workspace, scenarios={BASE: base, name: scenario}), name

    def _borders(self, borders: BorderSettings) -> BorderSettings:
        if same := [one for one, other in self.closed if one == other]:
            raise InputError(tr("{zone} has no border with itself. Choose two.", zone=same[0]))
        ways = dict.fromkeys(
            way for one, other in self.closed for way in ((one, other), (other, one))
        )
        rules = [rule for rule in borders.rules if (rule.origin, rule.destination) not in ways]
        if (minutes := self.audit_minutes) is not None:
            rules = [r.model_copy(update={"minutes": r.minutes and minutes}) for r in rules]
            borders = borders.model_copy(update={"default_minutes": minutes})
        rules += (
            RuleSettings.model_validate({"from": a, "to": b, "closed": True}) for a, b in ways
        )
        return borders.model_copy(update={"rules": rules})

    def _fleet(self, base: Settings) -> list[VehicleSettings]:
        names = [vehicle.name for vehicle in base.vehicles]
        for name in self.trucks.keys() - set(names):
            raise InputError(
                f"{tr('There is no truck {name!r}.', name=name)} {suggest(name, names)}"
            )
        counts = ({"count": self.trucks.get(v.name, v.count)} for v in base.vehicles)
        return [v.model_copy(update=count) for v, count in zip(base.vehicles, counts, strict=True)]

    def _parts(self, base: Settings) -> Iterator[str]:
        for one, other in self.closed:
            yield tr("{border} closed", border=f"{one}-{other}")
        if self.audit_minutes is not None:
            yield tr("audits of {minutes} min", minutes=round(self.audit_minutes))
        for vehicle in base.vehicles:
            if (count := self.trucks.get(vehicle.name, vehicle.count)) != vehicle.count:
                yield f"{count} x {vehicle.name}"
