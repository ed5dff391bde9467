"""Broken rules, in the planner's own words and units."""

from dashboards.wording.figures import amounts
from geodata import language
from geodata.files.values import format_clock
from geodata.language import mark, tr
from pipeline.planning.case import Case
from pipeline.planning.formulation import load_scales
from pipeline.planning.formulation.calendar import holidays_at
from pipeline.planning.formulation.hours import margin_s
from pipeline.planning.formulation.splitting import units_of
from pipeline.planning.formulation.stops import OrderEnd
from pipeline.planning.formulation.trucks import lacking_skills
from pipeline.workspace.day_orders import DayOrders
from solvers.problem import DAY_S
from solvers.referee.rules import Violation

_OF_A_TRUCK = {
    "shift": mark("{truck} finishes {time} after its shift ends"),
    "duration": mark("{truck} is out for {time} more than its {hours:g} h"),
    "distance": mark("{truck} drives {km:,.1f} km over its {most_km:g} km"),
    "trips": mark("{truck} makes {more} more trips than its {trips}"),
    "stops": mark("{truck} makes {more} more stops than its {stops}"),
    "fleet": mark("{truck} is one truck too many: the fleet has {trucks} of {type}"),
    "no_path": mark("{truck} has no open road on that leg"),
    "pair": mark("{truck} does not pick this order up and then deliver it on one trip"),
    "deliveries_first": mark("{truck} delivers after a pickup, though deliveries come first"),
    "first": mark("{truck} does not serve this order first on its trip"),
    "last": mark("{truck} does not serve this order last on its trip"),
    "fixed_start": mark("{truck} does not serve this order in its fixed place in the route"),
    "apart": mark("{truck} carries goods that may not share a truck"),
    "together": mark("{truck} takes this order apart from the rest of its group"),
}


def amount_of(case: Case, broken: Violation) -> float:
    """A violation's size in seconds, metres, a count, or its measure of capacity."""
    if broken.rule in ("split", "least_part") and broken.place is not None:
        units = units_of(case.settings, case.client(broken.place))
        return round(broken.amount * units.whole / units.count, 9)
    if broken.measure is None:
        return broken.amount
    return float(round(broken.amount / load_scales(case.settings)[broken.measure], 9))


def of_an_order(case: Case, broken: Violation) -> str:
    """What is wrong with an order's visits, over all the routes."""
    order, amount = case.matrix.ids[broken.place or 0], amount_of(case, broken)
    if broken.rule == "repeated":
        return tr("{order} is visited {times} times", order=order, times=broken.amount + 1)
    fields = {"order": order, "amount": language.amount(abs(amount))}
    if broken.rule == "least_part":
        return tr("{order} has a part that is {amount} under its least", **fields)
    if amount > 0:
        return tr("{order} has parts that add up to {amount} too much", **fields)
    return tr("{order} has parts that add up to {amount} too little", **fields)


def of_a_truck(case: Case, vehicle_type: int, truck: str, broken: Violation) -> str:
    """What a truck of this type does wrong, as a clause that starts with `truck`."""
    group = case.fleet[vehicle_type]
    vehicle = group.settings
    if broken.rule == "capacity":
        measure = case.settings.measures[broken.measure or 0]
        return tr(
            "{truck} carries {excess} over its capacity of {capacity}",
            truck=truck,
            excess=amounts({measure: amount_of(case, broken)}, case.units),
            capacity=amounts({measure: vehicle.capacity[measure]}, case.units),
        )
    if broken.rule == "window":
        return _late(case, truck, broken)
    if broken.rule == "barred":
        return _barred(case, vehicle_type, truck, case.ends[broken.place or 0])
    if broken.rule == "fleet" and group.is_out:
        return tr("{truck} was taken out of this day", truck=truck)
    if broken.rule == "fleet" and group.ready_s and not case.problem.vehicles[vehicle_type].count:
        return tr("{truck} is away on an earlier plan until after its shift", truck=truck)
    return tr(
        _OF_A_TRUCK[broken.rule],
        truck=truck,
        time=language.duration(broken.amount),
        hours=vehicle.max_duration_hours or 0,
        km=broken.amount / 1000,
        most_km=vehicle.max_distance_km or 0,
        more=broken.amount,
        trips=vehicle.max_trips,
        stops=vehicle.max_stops,
        trucks=vehicle.count,
        type=vehicle.name,
    )


def closed_on(case: Case, end: OrderEnd) -> str:
    """The day of an order's window, with its name if it is a holiday."""
    date, day = DayOrders.of(case.orders).date, (end.site.window_start_s or 0) // DAY_S
    assert date is not None
    holiday = holidays_at(end.site, end.zone, date, case.settings.clients.holidays).get(day)
    return language.day(date.fromordinal(date.toordinal() + day)) + f" ({holiday})" * bool(holiday)


def _late(case: Case, truck: str, broken: Violation) -> str:
    fields = {"truck": truck, "time": language.duration(broken.amount)}
    if broken.place not in case.ends:
        return tr("{truck} reaches a post {time} after it has closed for good", **fields)
    site = case.ends[broken.place].site
    fields["closes"] = format_clock(site.window_end_s or 0)
    if margin := margin_s(case.settings, site):
        return tr(
            "{truck} starts {time} too late to keep a margin of {margin} before its window ends "
            "at {closes}",
            margin=language.duration(margin),
            **fields,
        )
    return tr("{truck} starts {time} after its window ends at {closes}", **fields)


def _barred(case: Case, vehicle_type: int, truck: str, end: OrderEnd) -> str:
    vehicle = case.fleet[vehicle_type].settings
    if end.hours is None:
        return tr("{truck} finds it closed on {day}", truck=truck, day=closed_on(case, end))
    if lacking := lacking_skills(vehicle, end):
        return tr("{truck} lacks the skill {skills}", truck=truck, skills=", ".join(lacking))
    if end.zone in vehicle.forbidden_zones:
        return tr("{truck} may not serve the zone {zone}", truck=truck, zone=end.zone)
    return tr("{truck} may not take an order of {own}", truck=truck, own=end.order.vehicle)
