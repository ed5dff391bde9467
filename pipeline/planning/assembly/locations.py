"""The case's depots and orders, as a plan lists them."""

from collections.abc import Iterable
from typing import Any

from geodata.inputs.clients import Place, Site
from pipeline.planning.case import Case
from pipeline.settings.fleet import DepotSettings
from solvers.problem import DAY_S


def location_of(case: Case, index: int, share: float = 1) -> dict[str, Any]:
    """The fields of a Location. The pickup of a pair is listed under its order's id."""
    if index not in case.ends:
        name, base = list(case.settings.bases.items())[index]
        label = name if isinstance(base, DepotSettings) else base.address or name
        return _whereabouts(base.place(name)) | {"name": label, "zone": case.matrix.zones[index]}
    end = case.ends[index]
    picked_up = end.picked_up if any(end.picked_up) or end.is_pickup else ()
    return (
        _whereabouts(end.site)
        | _hours(end.site)
        | {
            "id": end.order.id,
            "zone": end.zone,
            "demand": by_measure(case, (share * amount for amount in end.delivered)),
            "pickup": by_measure(case, (share * amount for amount in picked_up)),
            "priority": end.order.priority,
            "probability": end.order.probability,
            "invoices": end.order.invoices,
            "extra": end.order.extra,
        }
    )


def by_measure(case: Case, amounts: Iterable[float]) -> dict[str, float]:
    """Rounding takes away what adding decimals leaves over, and the sign of a zero."""
    named = zip(case.settings.measures, amounts, strict=False)
    return {measure: round(float(amount), 9) + 0.0 for measure, amount in named}


def _whereabouts(place: Place) -> dict[str, Any]:
    known = {name: getattr(place, name) for name in ("id", "name", "lon", "lat", "located_by")}
    return known | {name: getattr(place, name) or None for name in ("address", "phone", "note")}


def _hours(site: Site) -> dict[str, Any]:
    windows = [
        (start or 0, ((start or 0) // DAY_S + 1) * DAY_S if end is None else end)
        for start, end in site.windows
    ]
    return {
        "window_start_s": site.window_start_s,
        "window_end_s": site.window_end_s,
        "windows": windows if site.gaps else (),
        "open_days": site.weekdays or (),
    }
