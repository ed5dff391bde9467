"""Links that open a driver's navigation app. Only coordinates go into them."""

import numpy as np

from geodata.results.plan import Route

_WAYPOINTS = (0.25, 0.5, 0.75)  # a phone's browser takes no more than three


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
        to = _place(stop.lon, stop.lat)
        google = f"https://www.google.com/maps/dir/?api=1&travelmode=driving&destination={to}"
        if index in detours:
            along = np.append(0, np.hypot(*np.diff(leg, axis=0).T).cumsum())
            lons, lats = (
                np.interp(along[-1] * np.array(_WAYPOINTS), along, axis) for axis in leg.T
            )
            found.append(
                {"Google Maps": f"{google}&waypoints={'%7C'.join(map(_place, lons, lats))}"}
            )
        else:
            found.append(
                {"Google Maps": google, "Waze": f"https://waze.com/ul?ll={to}&navigate=yes"}
            )
    return found


def _place(lon: float, lat: float) -> str:
    return f"{lat:.6f},{lon:.6f}"
