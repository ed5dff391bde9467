"""Planning and scoring without Dagster or pages, and a check of a route's legality by hand."""

import datetime
from itertools import pairwise

from pipeline.planning.assembly import Assembler, inconsistencies
from pipeline.planning.case import Case
from pipeline.planning.routes import evaluation
from pipeline.planning.search import solving
from pipeline.planning.search.comparison import Contest
from pipeline.workspace.day_orders import load_orders
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import Workspace
from tests.scenes import write_workspace

MONDAY = datetime.date(2031, 3, 10)
HOUR, DAY = 3600, 86_400


def case_of(config, date=MONDAY):
    day = Workspace.open(config).day(date)
    orders = load_orders(day)
    terrain = Terrain.of(day, orders)
    return terrain, Case.on(terrain, orders).with_likely_audits()


def planned(config, date=MONDAY):
    """By the workspace's first solver."""
    terrain, case = case_of(config, date)
    solve = case.settings.solve
    outcome = solving.run_solver(solving.Task(case.searched), solve.solvers[0], solve)
    plan = Assembler(terrain, case).plan(Contest(case, [outcome]), None, None, None)
    assert inconsistencies(plan, case.orders) == []
    return plan


def scene(folder, clients, columns, extra="", vehicles="count = 2\ncapacity = 10"):
    """The road of `write_workspace`, with no audits."""
    config = write_workspace(
        folder, clients, f'solve.solvers = ["sisr"]\n{extra}', vehicles, columns
    )
    config.write_text(config.read_text().replace("default_minutes = 30", "default_minutes = 0"))
    return config


def scored(config, routes, date=MONDAY):
    """`routes` is a file, or the text of a CSV file."""
    if isinstance(routes, str):
        (config.parent / "routes.csv").write_text(routes)
        routes = config.parent / "routes.csv"
    _, case = case_of(config, date)
    return evaluation.evaluate(case, evaluation.read_given(case, routes))


def ids(plan):
    return [[stop.id for stop in route.clients] for route in plan.routes]


def day_starts(route):
    return [route.departure_s, *(rest.end_s for rest in route.rests if rest.kind == "daily")]


def assert_lawful(route, driving_s, break_s, work_s, rest_s, meal_after_s=None):
    """Walks the published times. A gap between them is driving, unless it is a stated wait."""
    spans = [(rest.start_s, rest.end_s, rest.purpose) for rest in route.rests]
    spans += [(stop.start_s, stop.departure_s, "work") for stop in route.stops]
    spans += [(at.arrival_s, at.arrival_s + at.audit_s, "work") for at in route.crossings]
    standing = [(stop.arrival_s, stop.start_s) for stop in route.stops]
    drive_s = driven = worked = fasted = 0
    for (_, now, _), (start, end, what) in pairwise(sorted(spans)):
        assert start >= now, "nothing overlaps, so no pause falls inside an audit"
        at_wheel = start - now - sum(max(0, min(b, start) - max(a, now)) for a, b in standing)
        work = start - now + (end - start) * (what == "work")
        drive_s, driven, worked, fasted = (
            drive_s + at_wheel, driven + at_wheel, worked + work, fasted + work
        )  # fmt: skip
        assert driven <= driving_s
        assert worked <= work_s
        assert fasted <= (meal_after_s or work_s)
        driven *= what == "work" or end - start < break_s
        fasted *= what in ("work", "driving")
        worked *= what not in ("daily", "weekly") or end - start < rest_s
    assert drive_s == route.totals.drive_s
