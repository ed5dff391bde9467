"""A plan as files for other programs."""

import csv
import io
import json
from collections.abc import Iterator

from geodata.plan import Location, Plan
from geodata.values import format_amount, format_clock

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def export_files(plan: Plan) -> dict[str, str]:
    """Each file's name and text."""
    return {
        "stops.csv": _stops_csv(plan),
        "routes.geojson": _routes_geojson(plan),
        "plan.json": plan.model_dump_json(),
    }


def _stops_csv(plan: Plan) -> str:
    """With the byte-order mark, semicolons and decimal commas that a Brazilian Excel expects."""
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerows(map(_cell, row) for row in _stop_rows(plan))
    return "\ufeff" + text.getvalue()


def _stop_rows(plan: Plan) -> Iterator[list[str | float]]:
    stops = [stop for route in plan.routes for stop in route.stops]
    measures = list(dict.fromkeys(name for at in (*stops, *plan.unserved) for name in at.demand))

    def where(at: Location) -> list[str | float]:
        amounts = (at.demand.get(measure, 0) for measure in measures)
        return [at.id, at.name, at.zone or "", at.lat, at.lon, *amounts]

    yield [
        *("vehicle", "sequence", "kind", "id", "name", "zone", "lat", "lon", *measures),
        *("arrival", "start", "departure", "audits_before", "rests_before"),
        *("detour_km", "spared_minutes", "reason"),
    ]
    for route in plan.routes:
        for index, stop in enumerate(route.stops):
            times = map(format_clock, (stop.arrival_s, stop.start_s, stop.departure_s))
            audits = sum(crossing.before_stop == index for crossing in route.crossings)
            rests = sum(rest.before_stop == index for rest in route.rests)
            detours = [detour for detour in route.detours if detour.before_stop == index]
            detour_km = sum(detour.distance_m for detour in detours) / 1000
            spared = round(sum(detour.spared_audit_s for detour in detours) / 60, 1)
            on_the_way = (audits, rests, detour_km, spared)
            yield [route.vehicle, index, stop.kind, *where(stop), *times, *on_the_way, ""]
    for client in plan.unserved:
        yield ["", "", "unserved", *where(client), *[""] * 7, client.reason]


def _cell(value: str | float) -> str:
    if not isinstance(value, str):
        return format_amount(value).replace(".", ",")
    return f"'{value}" if value.startswith(_FORMULA_STARTS) else value


def _routes_geojson(plan: Plan) -> str:
    features = [
        {
            "type": "Feature",
            "properties": {"vehicle": route.vehicle, **route.totals.model_dump()},
            "geometry": route.geometry.model_dump(),
        }
        for route in plan.routes
    ]
    return json.dumps({"type": "FeatureCollection", "features": features}, ensure_ascii=False)
