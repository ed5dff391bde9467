"""Links that open a driver's navigation app, or his telephone."""

import re
from urllib.parse import quote

import numpy as np

from geodata.results.plan import Route, Stop

_WAYPOINTS = (0.25, 0.5, 0.75)  # a phone's browser takes no more than three
_BRAZILIAN = r"(?:\+?55[ .-]?)?(?:\(?0?\d\d\)?[ .-]?)?(?:9[ .]?)?\d{4}[ .-]?\d{4}"
_ANY_OTHER = r"\+?\(?\d(?:[ ().-]{0,3}\d){7,14}"
_NUMBER = re.compile(rf"((?:{_BRAZILIAN}|{_ANY_OTHER})(?!\d))")


def links(route: Route) -> list[dict[str, str]]:
    """For each stop, the address of the way to it in each app.

    An app knows nothing of audits, so on a detour it is given points of the planned road.
    """
    line, detours = np.array(route.geometry.coordinates), {d.before_stop for d in route.detours}
    found, reached = [], 0
    for index, stop in enumerate(route.stops):
        ahead = np.abs(line[reached:] - (stop.lon, stop.lat)).max(axis=1)
        leg = line[reached : reached + int((ahead <= max(1e-6, ahead.min())).argmax()) + 1]
        reached += len(leg) - 1
        apps = _direct(stop)
        if index in detours:
            apps = {"Google Maps": f"{apps['Google Maps']}&waypoints={_waypoints(leg)}"}
        found.append(apps)
    return found


def phone_links(text: str) -> list[tuple[str, str | None]]:
    """A cell of telephones in pieces, with a link for each piece that is a number."""
    return [
        (piece, "tel:" + re.sub(r"[^\d+]", "", piece) if index % 2 else None)
        for index, piece in enumerate(_NUMBER.split(text))
        if piece
    ]


def _direct(stop: Stop) -> dict[str, str]:
    """An app may find the door from an address where we found only its street or town."""
    address = quote(stop.address or "", safe="") if stop.is_approximate else ""
    to = address or _place(stop.lon, stop.lat)
    return {
        "Google Maps": f"https://www.google.com/maps/dir/?api=1&travelmode=driving&destination={to}",
        "Waze": f"https://waze.com/ul?{'q' if address else 'll'}={to}&navigate=yes",
    }


def _waypoints(leg: np.ndarray) -> str:
    along = np.append(0, np.hypot(*np.diff(leg, axis=0).T).cumsum())
    lons, lats = (np.interp(along[-1] * np.array(_WAYPOINTS), along, axis) for axis in leg.T)
    return "%7C".join(map(_place, lons, lats))


def _place(lon: float, lat: float) -> str:
    return f"{lat:.6f},{lon:.6f}"
