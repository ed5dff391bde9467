"""The Folium map under a plan: tiles, zones and roads.

Folium runs its strings through Jinja and leaves HTML in them alone, so no name from a user's
files is ever handed to it. The page draws those itself.
"""

import re
from dataclasses import dataclass

import folium
import shapely
from markupsafe import escape

from geodata.travel.backdrop import Backdrop

_ZONE_FILLS = ("#f6f1e1", "#e7f0e3", "#f3e8e6", "#e8ecf5", "#f0e9f3", "#e4f0ef")


@dataclass(frozen=True)
class Tiles:
    """Background tiles from a URL with `{z}`, `{x}` and `{y}`, and the credit that they require."""

    url: str
    attribution: str

    def __post_init__(self) -> None:
        placeholders = set(re.findall(r"\{[a-z-]+\}", self.url))
        rest = re.sub(r"\{[a-z-]+\}", "", self.url)
        if not re.fullmatch(r"https?://[^\s{}<>\"\\]+", rest) or not {"{z}", "{x}"} <= placeholders:
            raise ValueError("must be an http or https address with {z}, {x} and {y} in it")


@dataclass(frozen=True)
class BaseMap:
    """`script` puts a Leaflet map in the element `container`, and in a variable called `name`."""

    name: str
    script: str
    labels: dict[str, object]  # the users' text, for the page to add


def draw_base_map(backdrop: Backdrop, tiles: Tiles | None) -> BaseMap:
    chart = folium.Map(tiles=None, control_scale=True, zoom_snap=0.25, max_zoom=19)
    if tiles:
        credit = str(escape(tiles.attribution)).replace("{", "&#123;")
        folium.TileLayer(tiles.url, attr=credit, max_zoom=19).add_to(chart)
    for outline, fill in zip(backdrop.zones, _fills(backdrop), strict=True):
        _add(chart, outline.shape, stroke=False, fillColor=fill, fillOpacity=0.25 if tiles else 1)
    if backdrop.roads is not None and not tiles:
        _add(chart, backdrop.roads, color="#c3c0b8", weight=0.9)
    if backdrop.zones:
        rings = shapely.get_parts(shapely.boundary([outline.shape for outline in backdrop.zones]))
        _add(chart, shapely.multilinestrings(rings), color="#8b8499", weight=1.2)
    figure = chart.get_root()
    assert isinstance(figure, folium.Figure)
    figure.render()
    script = figure.script.render().replace(f'"{chart.get_name()}"', "container")
    zones = [{"name": zone.name, "at": zone.label_at[::-1]} for zone in backdrop.zones]
    return BaseMap(chart.get_name(), script, {"zones": zones, "credit": backdrop.credit})


def _add(chart: folium.Map, shape: shapely.Geometry, **style: object) -> None:
    rounded = shapely.transform(shape, lambda points: points.round(5))
    geojson = shapely.geometry.mapping(rounded)
    folium.GeoJson(geojson, style=style, interactive=False).add_to(chart)


def _fills(backdrop: Backdrop) -> list[str]:
    """A tint for each zone that differs from its neighbours', as far as the tints go."""
    boxes = shapely.envelope([outline.shape for outline in backdrop.zones])
    tree = shapely.STRtree(boxes)
    fills: list[str] = []
    for zone, box in enumerate(boxes):
        taken = [fills[other] for other in tree.query(box) if other < zone]
        fills.append(min(_ZONE_FILLS, key=taken.count))
    return fills
