"""What is said of a route and of each thing on it, the same in a list, a sheet and a workbook."""

import datetime
from collections.abc import Iterator
from typing import TYPE_CHECKING

from dashboards.wording import figures
from geodata import language
from geodata.files.values import format_clock
from geodata.language import tr, trn
from geodata.results.plan import Crossing, Detour, Late, Location, Plan, Rest, Route, Stop

if TYPE_CHECKING:
    from geodata.inputs.clients import Place

_DASH = "\N{EN DASH}"
_A_MONDAY = datetime.date(2024, 1, 1)


def label(place: "Place | Location | Late") -> str:
    return place.id if place.name == place.id else f"{place.name} ({place.id})"


def span(plan: Plan, route: Route) -> str:
    """When a truck leaves, and when it is back or done."""
    times = {
        "leaves": figures.on_day(plan.date, route.departure_s),
        "ends": figures.since(plan.date, route.return_s, route.departure_s),
    }
    if route.stops[-1].kind == "depot":
        return tr("Leaves {leaves}, back {ends}", **times)
    return tr("Leaves {leaves}, done {ends}", **times)


def away(route: Route) -> str:
    return tr("{hours} away", hours=figures.hours(route.return_s - route.departure_s))


def trip(plan: Plan, route: Route) -> str:
    nights = [figures.nights(route.nights)] if route.nights else []
    return " · ".join([span(plan, route), away(route), *nights])


def lead(plan: Plan, route: Route) -> str:
    """A route's figure in the objective's unit, with its meaning."""
    figure = figures.amount(route.totals.cost, plan.objective, plan.currency)
    return {
        "time": tr("{hours} of travel", hours=figure),
        "duration": tr("{hours} away", hours=figure),
    }.get(plan.objective, figure)


def load(plan: Plan, route: Route) -> str:
    if route.trips == 1:
        return tr("load {amount}", amount=figures.amounts(route.load, plan.units, route.capacity))
    amount = figures.amounts(route.load, plan.units)
    return tr("{trips} trips, load {amount}", trips=route.trips, amount=amount)


def likely(date: datetime.date, times_s: tuple[int, int, int]) -> str:
    early, late = (figures.on_day(date, seconds) for seconds in times_s[::2])
    return early if early == late else tr("{early} to {late}", early=early, late=late)


def window(place: Location) -> str:
    """When a place receives."""
    opens, closes = place.window_start_s, place.window_end_s
    spans = place.windows or ([(opens, closes)] if opens and closes else [])
    text = ", ".join(f"{format_clock(start)}{_DASH}{format_clock(end)}" for start, end in spans)
    if not spans and opens:
        text = tr("from {time}", time=format_clock(opens))
    elif not spans and closes is not None:
        text = tr("by {time}", time=format_clock(closes))
    return text


def open_days(place: Location) -> str:
    days = sorted(place.open_days)
    if len(days) in (0, 7):
        return ""
    names = [language.weekday(_A_MONDAY + datetime.timedelta(day)) for day in days]
    is_a_run = len(days) > 2 and days[-1] - days[0] == len(days) - 1
    return f"{names[0]}{_DASH}{names[-1]}" if is_a_run else ", ".join(names)


def opening(place: Location) -> str:
    return " ".join(filter(None, (open_days(place), window(place))))


def receives(place: Location) -> str:
    return tr("open {hours}", hours=opening(place)) if opening(place) else ""


def late(stop: Stop) -> str:
    return tr("{length} late", length=language.duration(stop.late_s))


def guess(place: Location) -> str:
    """Why a pin may not be at the door."""
    return {
        "street": tr("placed by street only"),
        "postcode": tr("placed by postcode only"),
        "town": tr("placed by town only"),
    }.get(place.located_by or "", "")


def collected(stop: Stop) -> dict[str, float]:
    """What is taken aboard at a stop."""
    return stop.pickup or (stop.demand if stop.action == "pickup" else {})


def delivered(stop: Stop) -> dict[str, float]:
    return {} if stop.action == "pickup" else stop.demand


def tasks(plan: Plan, stop: Stop) -> Iterator[str]:
    """What the driver does with one order."""
    given, taken = (figures.amounts(each(stop), plan.units) for each in (delivered, collected))
    if stop.action != "pickup" and stop.other_end:
        yield tr("Deliver {amount} from {place}", amount=given, place=stop.other_end)
    elif stop.action != "pickup":
        yield tr("Deliver {amount}", amount=given)
    if stop.action != "delivery" and stop.other_end:
        yield tr("Collect {amount} for {place}", amount=taken, place=stop.other_end)
    elif stop.action != "delivery":
        yield tr("Collect {amount}", amount=taken)
    if stop.part:
        yield part(stop)


def part(stop: Stop) -> str:
    return tr("part {number} of {of}", **stop.part.model_dump()) if stop.part else ""


def invoices(*stops: Location) -> str:
    numbers = sorted({n for stop in stops for n in stop.invoices}, key=lambda n: (len(n), n))
    if not numbers:
        return ""
    return trn("Invoice {numbers}", "Invoices {numbers}", len(numbers), numbers=", ".join(numbers))


def orders(*stops: Location) -> str:
    ids = list(dict.fromkeys(stop.id for stop in stops))
    return trn("Order {ids}", "Orders {ids}", len(ids), ids=", ".join(ids)) if ids else ""


def papers(route: Route, crossing: Crossing) -> str:
    """What is aboard at a border. What came back from a delivery is not on that one's invoice."""
    goods = route.goods_before(crossing.before_stop)
    served = {id(stop) for stop in route.stops[: crossing.before_stop] if stop.action == "both"}
    returns = [stop for stop in goods if id(stop) in served]
    others = [stop for stop in goods if id(stop) not in served]
    said = [invoices(*others), orders(*(stop for stop in others if not stop.invoices))]
    if returns:
        names = ", ".join(dict.fromkeys(stop.name for stop in returns))
        said.append(tr("Returns from {names}", names=names))
    return " · ".join(filter(None, said)) or tr("No goods")


def at_depot(route: Route, index: int) -> str:
    place = route.stops[index].name
    if index == 0:
        return tr("Leaves {place}", place=place)
    if index < len(route.stops) - 1:
        return tr("Reloads at {place}", place=place)
    if place == route.stops[0].name:
        return tr("Back at {place}", place=place)
    return tr("Ends at {place}", place=place)


def audit(crossing: Crossing) -> str:
    fields = {
        "border": f"{crossing.origin} → {crossing.destination}",
        "length": language.duration(crossing.audit_s),
    }
    if crossing.post:
        return tr("{border}, audit of {length} at {post}", post=crossing.post, **fields)
    return tr("{border}, audit of {length}", **fields)


def about_audit(crossing: Crossing) -> Iterator[str]:
    if crossing.wait_s:
        yield tr(
            "after waiting {length} for the post to open", length=language.duration(crossing.wait_s)
        )
    if crossing.empty:
        yield tr("crosses empty")


def rest(pause: Rest) -> str:
    length = language.duration(pause.duration_s)
    return {
        "driving": tr("Break of {length}", length=length),
        "meal": tr("Meal of {length}", length=length),
        "daily": tr("Daily rest of {length}", length=length),
        "weekly": tr("Weekly rest of {length}", length=length),
    }[pause.purpose]


def resting_place(pause: Rest) -> str:
    if pause.place and pause.at_stop is not None:
        return tr("at {place}", place=pause.place)
    if pause.place:
        return tr("by the road, near {place}", place=pause.place)
    return tr("by the road") if pause.at_stop is None else ""


def waking(night: Rest) -> str:
    """How the day after a daily rest begins."""
    time = figures.time_of_day(night.end_s)
    if not night.place:
        return tr("Set off at {time}.", time=time)
    if night.at_stop is None:
        return tr("Set off at {time}, from near {place}.", time=time, place=night.place)
    if night.at_stop == night.before_stop:
        return tr("Start work at {time}, at {place}.", time=time, place=night.place)
    return tr("Set off at {time}, from {place}.", time=time, place=night.place)


def detour(*legs: Detour) -> str:
    """What some detours add together, and what they spare."""
    metres = sum(leg.distance_m for leg in legs)
    fields = {
        "distance": figures.km(abs(metres)),
        "driving": language.duration(sum(leg.drive_s for leg in legs)),
        "spared": language.duration(sum(leg.spared_audit_s for leg in legs)),
    }
    if metres < 0:
        return tr(
            "{distance} less and {driving} more at the wheel, to spare {spared} of audits", **fields
        )
    return tr(
        "{distance} more and {driving} more at the wheel, to spare {spared} of audits", **fields
    )
