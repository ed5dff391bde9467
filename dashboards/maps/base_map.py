"""The Folium map under a plan, and the roads and names that the page draws on it.

Folium runs its strings through Jinja and leaves HTML in them alone, so no name from a user's
files is ever handed to it. The page draws those itself.
"""

from dataclasses import dataclass

import folium
import numpy as np
import shapely
from markupsafe import escape

from dashboards.maps.lines import pack_points, pack_shapes
from dashboards.maps.tiles import Tiles
from geodata.travel.backdrop import Backdrop

_ZONE_FILLS = ("#f6f1e1", "#e7f0e3", "#f3e8e6", "#eeedf5", "#f3ecf3", "#e9f1ec")


@dataclass(frozen=True)
class BaseMap:
    """`script` puts a Leaflet map in the element `container`, and in a variable called `name`."""

    name: str
    script: str
    details: dict[str, object]  # for backdrop.js to add


def draw_base_map(backdrop: Backdrop, tiles: Tiles | None) -> BaseMap:
    chart = folium.Map(tiles=None, zoom_snap=0.25, max_zoom=19, zoom_control=False)
    if tiles:
        credit = str(escape(tiles.attribution)).replace("{", "&#123;")
        folium.TileLayer(tiles.url, attr=credit, max_zoom=19).add_to(chart)
    for outline, fill in zip(backdrop.zones, _fills(backdrop), strict=True):
        _add(chart, outline.shape, stroke=False, fillColor=fill, fillOpacity=0.25 if tiles else 1)
    if backdrop.zones:
        rings = shapely.get_parts(shapely.boundary([outline.shape for outline in backdrop.zones]))
        _add(chart, shapely.multilinestrings(rings), color="#8b8499", weight=1.2)
    figure = chart.get_root()
    assert isinstance(figure, folium.Figure)
    figure.render()
    script = figure.script.render().replace(f'"{chart.get_name()}"', "container")
    shown = Backdrop(backdrop.zones, credit=backdrop.credit) if tiles else backdrop
    return BaseMap(chart.get_name(), script, _details(shown))


def _details(backdrop: Backdrop) -> dict[str, object]:
    """Positions are Leaflet's, latitude first."""
    return {
        "credit": backdrop.credit,
        "zones": [{"name": zone.name, "at": zone.label_at[::-1]} for zone in backdrop.zones],
        "roads": list(map(pack_shapes, backdrop.roads)),
        "lakes": pack_shapes(shapely.get_rings(backdrop.lakes)),
        "rivers": pack_shapes(backdrop.rivers),
        "numbers": [(name, pack_points(at)) for name, at in backdrop.numbers.items()],
        "streets": [(name, pack_points(at)) for name, at in backdrop.streets.items()],
        "places": [
            (place.name, *np.round((place.lat, place.lon), 4).tolist(), place.size)
            for place in backdrop.places
        ],
    }


def _add(chart: folium.Map, shape: shapely.Geometry, **style: object) -> None:
    rounded = shapely.transform(shape, lambda points: points.round(5))
    geojson = shapely.geometry.mapping(rounded)
    folium.GeoJson(geojson, style=style, interactive=False, pane="tilePane").add_to(chart)


def _fills(backdrop: Backdrop) -> list[str]:
    """A tint for each zone that differs from its neighbours', as far as the tints go."""
    boxes = shapely.envelope([outline.shape for outline in backdrop.zones])
    tree = shapely.STRtree(boxes)
    fills: list[str] = []
    for zone, box in enumerate(boxes):
        taken = [fills[other] for other in tree.query(box) if other < zone]
        fills.append(min(_ZONE_FILLS, key=taken.count))
    return fills
