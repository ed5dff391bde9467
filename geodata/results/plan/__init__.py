"""The Plan: what is published, and the format of plan.json.

Times are seconds from midnight of the plan's date. Positions are WGS 84 degrees.
"""

from geodata.results.plan.routes import (
    Crossing,
    Detour,
    LineString,
    Rest,
    Route,
    RouteWarning,
    Violation,
)
from geodata.results.plan.scores import (
    Attempt,
    Baseline,
    Estimate,
    Expected,
    Late,
    Outlook,
    StopOutlook,
)
from geodata.results.plan.stops import ByCarrier, Location, Part, Stop, Unserved
from geodata.results.plan.totals import Record, Totals
from geodata.results.plan.whole import FORMAT_VERSION, Failure, Origin, Plan, Summary

__all__ = [
    "FORMAT_VERSION",
    "Attempt",
    "Baseline",
    "ByCarrier",
    "Crossing",
    "Detour",
    "Estimate",
    "Expected",
    "Failure",
    "Late",
    "LineString",
    "Location",
    "Origin",
    "Outlook",
    "Part",
    "Plan",
    "Record",
    "Rest",
    "Route",
    "RouteWarning",
    "Stop",
    "StopOutlook",
    "Summary",
    "Totals",
    "Unserved",
    "Violation",
]
