"""Puts a route's audits and rests at their times and places along its roads.

The schedule fixes how many pauses each leg has, allowing for its audits being anywhere on it. Here
their true places are known, so each pause falls when it is due, and a break that turns out not to
be needed is taken at the leg's end. Arrival times never change.
"""

from collections.abc import Sequence
from typing import Literal

from geodata.results.plan import Crossing, Rest
from geodata.travel.matrix import Leg
from solvers import DriverRules
from solvers.referee.schedule import Visit


class Timeline:
    def __init__(self, rules: DriverRules, zone_names: Sequence[str]) -> None:
        self.crossings: list[Crossing] = []
        self.rests: list[Rest] = []
        self._rules = rules
        self._zone_names = zone_names
        self._now = self._driven = self._worked = self._next_stop = 0

    def follow(self, leg: Leg, drive_s: int, departure_s: int, visit: Visit) -> None:
        """Drive the next leg, and make the visit at its end."""
        self._now, self._next_stop = departure_s, self._next_stop + 1
        earlier, done_s = len(self.rests), 0
        for passage in leg.passages:
            reached_s = min(drive_s, round(passage.drive_s))
            self._work(leg, done_s, reached_s - done_s, driving=True)
            self.crossings.append(
                Crossing(
                    origin=self._zone_names[passage.origin],
                    destination=self._zone_names[passage.destination],
                    lon=round(passage.point[0], 6),
                    lat=round(passage.point[1], 6),
                    arrival_s=self._now,
                    audit_s=passage.audit_s,
                    before_stop=self._next_stop,
                    post=passage.post,
                )
            )
            self._work(leg, done_s := reached_s, passage.audit_s, driving=False)
        self._work(leg, done_s, drive_s - done_s, driving=True)
        for _ in range(visit.breaks_before - sum(r.kind == "break" for r in self.rests[earlier:])):
            self._pause("break", leg, drive_s)
        idle_s = visit.start_s - visit.arrival_s
        if visit.rests_here:
            self._pause("daily", leg, drive_s)
        elif idle_s and idle_s >= self._rules.break_s:
            self._driven = 0
        self._worked += visit.departure_s - (visit.start_s if visit.rests_here else visit.arrival_s)

    def _work(self, leg: Leg, done_s: int, left_s: int, driving: bool) -> None:
        rules = self._rules
        while left_s:
            if self._worked >= rules.max_work_s:
                self._pause("daily", leg, done_s)
            elif driving and self._driven >= rules.max_driving_s:
                self._pause("break", leg, done_s)
            stretch_s = min(left_s, rules.max_work_s - self._worked)
            if driving:
                stretch_s = min(stretch_s, rules.max_driving_s - self._driven)
                self._driven += stretch_s
                done_s += stretch_s
            self._now += stretch_s
            self._worked += stretch_s
            left_s -= stretch_s

    def _pause(self, kind: Literal["break", "daily"], leg: Leg, done_s: int) -> None:
        lon, lat = (round(degrees, 6) for degrees in leg.point_after(done_s))
        seconds = self._rules.break_s if kind == "break" else self._rules.daily_rest_s
        when = {"start_s": self._now, "duration_s": seconds, "before_stop": self._next_stop}
        self.rests.append(Rest.model_validate({"kind": kind, "lon": lon, "lat": lat} | when))
        self._now += seconds
        self._driven = 0
        self._worked *= kind == "break"
