"""What a run adds to the day's record as it publishes."""

from geodata.errors import InputError
from geodata.language import tr
from geodata.results.plan import Plan
from pipeline.workspace.change_record import Publication, Release
from pipeline.workspace.changes import read_record, record_change
from pipeline.workspace.day_orders import DayOrders, what_binds
from pipeline.workspace.workspace import BASE, Day


def record_the_run(day: Day, orders: DayOrders, plan: Plan) -> None:
    """Refuses a run that a dispatcher's locks or routes have overtaken."""
    request, record = day.request, read_record(day)
    is_the_days_plan = day.is_on_site and day.scenario == BASE
    if is_the_days_plan and what_binds(day, record) != (orders.locks, orders.publication):
        raise InputError(
            tr(
                "Routes were locked, published or begun while this plan was being made, so it "
                "was not published. Plan again."
            )
        )
    if day.replan_change:
        record_change(day, day.replan_change)
    if is_the_days_plan and request.given:
        publication = Publication(
            made_at=plan.origin.made_at if plan.origin else day.now(),
            by=request.by or "",
            arrangement=request.given,
            left_out=tuple(each.id for each in (*plan.mapped_unserved, *plan.by_carrier)),
            violations=plan.violations,
        )
        record_change(day, publication, request.revision)
    elif is_the_days_plan and request.afresh and record.publication:
        record_change(day, Release(made_at=day.now(), by=request.by or ""))
