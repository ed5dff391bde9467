"""Remarks on the day as a whole."""

import datetime
from collections.abc import Iterator

from geodata import language
from geodata.language import tr
from pipeline.planning.case import Case
from pipeline.workspace.absences import Absence
from pipeline.workspace.day_orders import DayOrders
from solvers.problem import DAY_S


def about(case: Case, date: datetime.date) -> Iterator[str]:
    if absences := DayOrders.of(case.orders).absences:
        said = [_absence(absence, date) for absence in absences]
        if case.settings.solve.carry_over:
            yield " ".join([*said, tr("This plan uses no truck before it is ready.")])
        else:
            remedy = tr("This plan does not allow for that. With solve.carry_over = true it would.")
            yield " ".join([*said, remedy])
    has_carriers = any(order.carrier_price is not None for order in case.orders.clients)
    if has_carriers and case.settings.objective != "cost":
        yield tr(
            "Carriers take only the orders that the trucks cannot. With objective = "
            '"cost", they also take those that are cheaper by carrier.'
        )


def moment(date: datetime.date, seconds: int) -> str:
    """Such as `Mon 2 Mar 2026 08:30`."""
    days, minutes = divmod(round(seconds / 60), DAY_S // 60)
    return f"{language.day(date + datetime.timedelta(days))} {minutes // 60:02}:{minutes % 60:02}"


def _absence(absence: Absence, date: datetime.date) -> str:
    fields = {
        "truck": absence.vehicle,
        "planned": absence.planned_on,
        "back": moment(date, absence.return_s),
    }
    if absence.ready_s == absence.return_s:
        return tr("By the plan of {planned}, {truck} is away until {back}.", **fields)
    return tr(
        "By the plan of {planned}, {truck} is away until {back}, and its driver rests until "
        "{ready}.",
        ready=moment(date, absence.ready_s),
        **fields,
    )
