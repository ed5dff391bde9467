"""Reads every input of a day without solving, and gathers all that is wrong."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeVar

from dashboards.wording import label
from geodata.errors import InputError
from geodata.inputs.clients import Orders
from geodata.language import tr
from pipeline.planning import screening
from pipeline.planning.case import Case
from pipeline.planning.routes import reasons
from pipeline.workspace import inputs, road_inputs
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import Day, Workspace

T = TypeVar("T")


@dataclass
class Report:
    """`problems` stop a plan; `warnings` ask for a look; `notes` only inform."""

    orders: Orders | None = None
    found: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)

    def attempt(self, read: Callable[[], T]) -> T | None:
        try:
            return read()
        except InputError as error:
            self.problems += error.problems
            return None


def check(workspace: Workspace, day: Day) -> Report:
    """Check one day in full, and the files and rules of the other scenarios. Downloads nothing."""
    report = Report(notes=list(workspace.notes))
    if _read_inputs(day, report):
        report.attempt(lambda: _try_each_client(Terrain.of(day), report))
    for name in workspace.scenarios:
        if name != day.scenario:
            other = Report()
            _read_inputs(workspace.day(day.date, name), other)
            fresh = [problem for problem in other.problems if problem not in report.problems]
            report.problems += [
                tr("In scenario {name}: {problem}", name=name, problem=each) for each in fresh
            ]
    return report


def _read_inputs(day: Day, report: Report) -> bool:
    """Returns whether the matrices can be built from what is at hand."""
    source = day.settings.road_source
    report.orders = orders = report.attempt(lambda: inputs.load_orders(day))
    if orders:
        headings = ", ".join(dict.fromkeys(orders.columns.values()))
        report.found.append(
            tr("Clients: {count:,} (from {headings})", count=len(orders.clients), headings=headings)
        )
        report.notes += orders.notes
        report.warnings += [tr("Left out: {reason}", reason=row.reason) for row in orders.rejected]
        report.warnings += orders.warnings
        report.problems += inputs.doubts_about(day, orders)
    if zones := report.attempt(lambda: inputs.load_zones(day)):
        report.attempt(lambda: inputs.check_zone_names(day, zones.value))
        report.found.append(tr("Zones: {count:,}", count=len(zones.value.names)))
        report.notes += zones.value.notes
    if source == "overpass":
        report.found.append(tr("Roads: not checked; `divisa plan` downloads them"))
        return False
    if roads := report.attempt(lambda: road_inputs.load_roads(day, lambda: Orders(()))):
        report.found.append(tr("Roads: {km:,.0f} km", km=roads.value.length_m.sum() / 1000))
    elif source == "matrix" and orders:
        report.attempt(lambda: road_inputs.load_own_matrix(day, inputs.places(day, orders)))
        report.found.append(tr("Roads: none; your matrix stands in for them"))
    elif source == "straight":
        report.found.append(tr("Roads: none; straight lines stand in for them"))
    return not report.problems


def _try_each_client(terrain: Terrain, report: Report) -> None:
    assert report.orders is not None
    case = Case.on(terrain, report.orders)
    report.notes += terrain.notes()
    for place, reason in screening.impossible_orders(case):
        report.warnings.append(f"{label(terrain.places[place])}: {reason}")
    if shortfall := reasons.shortfall(case):
        report.warnings.append(tr("Not everyone can be served: {reason}.", reason=shortfall))
