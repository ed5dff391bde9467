"""What a transport manager would ask about in a plan that breaks no rule."""

import datetime
from collections import defaultdict
from collections.abc import Iterator, Sequence

from geodata.language import duration, tr, trn
from geodata.results.plan import RouteWarning, Stop
from pipeline.planning.assembly import road_warnings
from pipeline.planning.assembly.notes import moment
from pipeline.planning.assembly.tracing import Traced
from pipeline.planning.case import Case
from pipeline.workspace.day_orders import DayOrders
from solvers.problem import NEVER, NO_PATH
from solvers.referee.schedule import RESTS, Pause

_LONG_DAY_S = 12 * 3600
_NEAR_HOME_S = 3600
_LONG_WAIT_S = 3600
_IDLE_DAY_S = 24 * 3600
_NO_SLACK_S = 5 * 60
_UNEVEN_SHARE = 0.5
_UNEVEN_S = 3 * 3600


def about(case: Case, routes: Sequence[Traced], date: datetime.date) -> tuple[RouteWarning, ...]:
    compared = [] if DayOrders.of(case.orders).breakdowns else _peers(case, routes)
    found = [each for peers in compared for each in _unbalanced(case, peers)]
    for each in routes:
        found += _long_days(each, date)
        found += _nights_near_home(case, each, date)
        found += _idle_days(each, date)
        found += _long_waits(each)
        found += _late_stops(each)
        found += _no_slack(each)
        found += road_warnings.about(each, date)
    settled = DayOrders.of(case.orders).settled  # where a wait only stands for a truck's delay
    return tuple(w for w in found if not (w.kind == "long_wait" and w.stop in settled))


def _warning(
    kind: str, traced: Traced, amount_s: int, message: str, stop: Stop | None = None
) -> RouteWarning:
    vehicle, stop_id = traced.route.vehicle, stop.id if stop else None
    return RouteWarning(
        kind=kind, vehicle=vehicle, stop=stop_id, amount_s=amount_s, message=message
    )


def _long_days(traced: Traced, date: datetime.date) -> Iterator[RouteWarning]:
    longest = max(traced.timetable.days, key=lambda day: day.end_s - day.start_s)
    if (length_s := longest.end_s - longest.start_s) > _LONG_DAY_S:
        message = tr(
            "The driver of {truck} has a day of {length}, from {start}.",
            truck=traced.route.vehicle,
            length=duration(length_s),
            start=moment(date, longest.start_s),
        )
        yield _warning("long_day", traced, length_s, message)


def _nights_near_home(case: Case, traced: Traced, date: datetime.date) -> Iterator[RouteWarning]:
    for number, visit in enumerate(traced.timetable.visits):
        for pause in (pause for pause in visit.pauses if pause.purpose in RESTS):
            if 0 < (left_s := _to_home_s(case, traced, number, pause)) <= _NEAR_HOME_S:
                message = tr(
                    "The driver of {truck} stops for the night {time} from home, on {start}.",
                    truck=traced.route.vehicle,
                    time=duration(left_s),
                    start=moment(date, pause.start_s),
                )
                yield _warning("night_near_home", traced, left_s, message)


def _to_home_s(case: Case, traced: Traced, number: int, pause: Pause) -> int:
    """Onward by the next stop, or back by the last."""
    vehicle = case.problem.vehicles[traced.driven.vehicle_type]
    travel = case.problem.profiles[vehicle.profile]
    before, after = traced.timetable.visits[number - 1 : number + 1]
    audits = zip(traced.legs[number - 1].passages, after.audits, strict=True)
    audited_s = sum(passage.audit_s for passage, (_, start) in audits if start < pause.start_s)
    done_s = pause.driven_s + audited_s
    ways = (
        (before.place, done_s),
        (after.place, travel.travel_s[before.place, after.place] - done_s),
    )
    onward = ((to_stop_s, travel.travel_s[place, vehicle.end]) for place, to_stop_s in ways)
    return int(min((sum(way) for way in onward if way[1] != NO_PATH), default=NEVER))


def _idle_days(traced: Traced, date: datetime.date) -> Iterator[RouteWarning]:
    """A daily rest that lasts over a day, as it does while clients are closed for Sunday."""
    for rest in traced.route.rests:
        if rest.purpose == "daily" and rest.duration_s > _IDLE_DAY_S:
            message = tr(
                "The driver of {truck} stands idle away from home for {length}, from {start}, "
                "until clients open. To avoid that, plan the far orders for a later date, or give "
                "the trucks a shift_end or max_duration_hours, which leaves those orders out.",
                truck=traced.route.vehicle,
                length=duration(rest.duration_s),
                start=moment(date, rest.start_s),
            )
            yield _warning("idle_day", traced, rest.duration_s, message)


def _long_waits(traced: Traced) -> Iterator[RouteWarning]:
    truck = traced.route.vehicle
    for stop in traced.route.stops:
        if stop.wait_s >= _LONG_WAIT_S:
            fields = {"truck": truck, "time": duration(stop.wait_s), "stop": stop.name or stop.id}
            message = tr("The driver of {truck} waits {time} at {stop}.", **fields)
            yield _warning("long_wait", traced, stop.wait_s, message, stop)
    for at in traced.route.crossings:
        if at.wait_s >= _LONG_WAIT_S:
            message = tr(
                "The driver of {truck} waits {time} for the post {post} to open.",
                truck=truck,
                time=duration(at.wait_s),
                post=at.post or f"{at.origin}-{at.destination}",
            )
            yield _warning("long_wait", traced, at.wait_s, message)


def _late_stops(traced: Traced) -> Iterator[RouteWarning]:
    for stop in (stop for stop in traced.route.stops if stop.late_s):
        message = tr(
            "{stop} is served by {truck} {time} after its window closes.",
            stop=stop.name or stop.id,
            truck=traced.route.vehicle,
            time=duration(stop.late_s),
        )
        yield _warning("late", traced, stop.late_s, message, stop)


def _no_slack(traced: Traced) -> Iterator[RouteWarning]:
    """One for the route, which names its tightest stop."""
    slack = [(stop.slack_s, stop) for stop in traced.route.stops if stop.slack_s is not None]
    if tight := [(seconds, stop) for seconds, stop in slack if 0 <= seconds < _NO_SLACK_S]:
        slack_s, stop = min(tight, key=lambda pair: pair[0])
        message = trn(
            "{count} stop of {truck} has almost no slack: {stop} is served {time} before its "
            "window closes. solve.margin_minutes keeps a margin.",
            "{count} stops of {truck} have almost no slack: {stop} is served {time} before its "
            "window closes. solve.margin_minutes keeps a margin.",
            len(tight),
            truck=traced.route.vehicle,
            stop=stop.name or stop.id,
            time=duration(slack_s),
        )
        yield _warning("no_slack", traced, slack_s, message, stop)


def _peers(case: Case, routes: Sequence[Traced]) -> list[list[Traced]]:
    """Unless all are to be balanced, a van's day is not compared with a long haul."""
    peers = defaultdict(list)
    for each in (each for each in routes if not each.route.extra):
        peers[each.route.vehicle_type * (case.settings.solve.balance is None)].append(each)
    return list(peers.values())


def _unbalanced(case: Case, routes: Sequence[Traced]) -> Iterator[RouteWarning]:
    if len(routes) < 2:
        return
    least, *_, most = sorted(routes, key=lambda each: each.timetable.work_s)
    work_s, balance = most.timetable.work_s, case.settings.solve.balance
    mean_s = sum(each.timetable.work_s for each in routes) / len(routes)
    if balance is None and work_s > max((1 + _UNEVEN_SHARE) * mean_s, mean_s + _UNEVEN_S):
        remedy = tr("solve.balance shares the work out.")
    elif balance is not None and work_s > (1 + balance) * mean_s + 60:
        remedy = tr("No plan was found that keeps to solve.balance.")
    else:
        return
    message = tr(
        "The work is uneven: {most} has {longest}, and {least} has {shortest}.",
        most=most.route.vehicle,
        longest=duration(work_s),
        least=least.route.vehicle,
        shortest=duration(least.timetable.work_s),
    )
    yield _warning("unbalanced", most, round(work_s - mean_s), f"{message} {remedy}")
