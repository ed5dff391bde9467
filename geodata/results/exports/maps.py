"""A plan as GeoJSON for a GIS, and as GPX for a navigator."""

import json
import re
from collections.abc import Iterable, Sequence
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

from geodata.files.values import format_clock
from geodata.language import duration, tr
from geodata.results.exports.visits import visits
from geodata.results.plan import Crossing, Location, Plan, Route

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def routes_geojson(plan: Plan) -> str:
    return _collection(
        ({"vehicle": route.vehicle, **route.totals.model_dump()}, route.geometry.model_dump())
        for route in plan.routes
    )


def stops_geojson(plan: Plan) -> str:
    """Depots, clients, audits and the clients on no route, told apart by `kind`."""
    places: list[tuple[Location | Crossing, dict[str, Any]]] = []
    for route in plan.routes:
        truck = {"vehicle": route.vehicle}
        places += [(stop, truck | {"sequence": index}) for index, stop in enumerate(route.stops)]
        places += [(crossing, truck | {"kind": "audit"}) for crossing in route.crossings]
    places += [(client, {"kind": "unserved"}) for client in plan.mapped_unserved]
    places += [(client, {"kind": "carrier"}) for client in plan.by_carrier]
    places += [(client, {"kind": "uncertain"}) for client in plan.uncertain]
    return _collection(
        (
            more | at.model_dump(exclude={"lon", "lat"}),
            {"type": "Point", "coordinates": [at.lon, at.lat]},
        )
        for at, more in places
    )


def gpx(plan: Plan, routes: Sequence[Route]) -> str:
    """Stops and audits are waypoints. Each truck has a route of stops and a track of its roads."""
    root = Element(
        "gpx", version="1.1", creator="Divisa", xmlns="http://www.topografix.com/GPX/1/1"
    )
    _describe(SubElement(root, "metadata"), tr("Routes for {date}", date=plan.date))
    for route in routes:
        doors = [visit for visit in visits(route) if route.stops[visit[0]].kind == "client"]
        for number, (first, *_) in enumerate(doors, 1):
            stop = route.stops[first]
            facts = [route.vehicle, tr("stop {number}", number=number), format_clock(stop.start_s)]
            facts += [stop.address] if stop.address else []
            _describe(_point(root, "wpt", stop.lon, stop.lat), stop.name, ", ".join(facts))
        for at in route.crossings:
            about = f"{route.vehicle}, {format_clock(at.arrival_s)}, {duration(at.audit_s)}"
            name = at.post or tr("Audit {origin} to {to}", origin=at.origin, to=at.destination)
            _describe(_point(root, "wpt", at.lon, at.lat), name, about)
    for route in routes:
        way = _describe(SubElement(root, "rte"), route.vehicle)
        for stop in route.stops:
            _describe(_point(way, "rtept", stop.lon, stop.lat), stop.name)
    for route in routes:
        SubElement(_describe(SubElement(root, "trk"), route.vehicle), "trkseg")
    head, *tails = tostring(root, encoding="unicode").split("<trkseg />")
    tracks = (_track(route) + tail for route, tail in zip(routes, tails, strict=True))
    return "".join(['<?xml version="1.0" encoding="UTF-8"?>\n', head, *tracks])


def _track(route: Route) -> str:
    """As text, since a large plan's million points would take far longer as elements."""
    points = (
        f'<trkpt lat="{lat:.6f}" lon="{lon:.6f}"/>' for lon, lat in route.geometry.coordinates
    )
    return f"<trkseg>{''.join(points)}</trkseg>"


def _point(parent: Element, kind: str, lon: float, lat: float) -> Element:
    return SubElement(parent, kind, lat=f"{lat:.6f}", lon=f"{lon:.6f}")


def _describe(element: Element, name: str, description: str = "") -> Element:
    for tag, text in (("name", name), ("desc", description)):
        if text:
            SubElement(element, tag).text = _NOT_IN_XML.sub(" ", text)
    return element


def _collection(features: Iterable[tuple[dict[str, Any], dict[str, Any]]]) -> str:
    listed = [{"type": "Feature", "properties": about, "geometry": at} for about, at in features]
    return json.dumps({"type": "FeatureCollection", "features": listed}, ensure_ascii=False)
