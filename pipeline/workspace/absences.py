"""The trucks that earlier published plans still have on the road, or at rest."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass, replace

from pydantic import ValidationError

from geodata.errors import InputError
from geodata.results.plan import Plan, Summary
from pipeline.workspace.workspace import BASE, Day
from solvers.problem import DAY_S

_DAYS_BACK = 45
_DAYS_BACK_UNSUMMARISED = 14


@dataclass(frozen=True, kw_only=True)
class Absence:
    """A truck that is not there when its shift starts. Times count from the day's midnight."""

    vehicle: str
    planned_on: datetime.date
    return_s: int
    ready_s: int  # after its driver's daily rest


def absences(day: Day) -> tuple[Absence, ...]:
    """By the base plans on the site, since no truck drives a scenario or a trial."""
    found: dict[str, Absence] = {}
    for plan in _plans_that_may_reach(day):
        for absence in _absences_in(plan, day):
            if absence.ready_s > found.get(absence.vehicle, replace(absence, ready_s=0)).ready_s:
                found[absence.vehicle] = absence
    return tuple(sorted(found.values(), key=lambda absence: absence.ready_s))


def _plans_that_may_reach(day: Day) -> Iterator[Plan]:
    settings = day.settings
    rest_s = max(settings.driver_of(vehicle).daily_rest_s for vehicle in settings.vehicles)
    for days in range(1, _DAYS_BACK + 1):
        home = replace(day, date=day.date - datetime.timedelta(days), scenario=BASE).home
        try:
            return_s = Summary.model_validate_json((home / "summary.json").read_bytes()).return_s
        except (OSError, ValidationError):
            return_s = None
        if days > _DAYS_BACK_UNSUMMARISED if return_s is None else return_s + rest_s < days * DAY_S:
            continue
        try:
            yield Plan.read(home / "plan.json")
        except InputError:
            continue


def _absences_in(plan: Plan, day: Day) -> Iterator[Absence]:
    for route in plan.routes:
        vehicle = next((v for v in day.settings.vehicles if v.has_truck(route.vehicle)), None)
        if vehicle and not route.extra:
            return_s = route.return_s - (day.date - plan.date).days * DAY_S
            ready_s = return_s + day.settings.driver_of(vehicle).daily_rest_s
            if ready_s > vehicle.shift_start:
                yield Absence(
                    vehicle=route.vehicle, planned_on=plan.date, return_s=return_s, ready_s=ready_s
                )
