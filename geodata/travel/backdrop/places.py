"""The towns and districts that a map names."""

import numpy as np
import shapely

from geodata.geocoding import brazil
from geodata.language import tr
from geodata.travel.backdrop.scenery import HAMLET, PlaceName, Scenery
from geodata.travel.backdrop.thinning import nearest_first

_BRAZIL = shapely.box(-74.1, -33.9, -32.3, 5.4)
_LEAST_PEOPLE = (300_000, 50_000, 10_000)  # of a city, a town and a village
_MOST_SMALL_PLACES = 4000


def places_in(
    near: shapely.Polygon, stops: np.ndarray, scenery: Scenery | None
) -> tuple[tuple[PlaceName, ...], str]:
    """The largest first, and the credit that they need beyond that of the roads."""
    towns = _inside(near, _towns_of_brazil()) if near.intersects(_BRAZIL) else []
    known = {town.name for town in towns}
    mapped = _inside(near, list(scenery.places)) if scenery else []
    large = [place for place in mapped if place.size < HAMLET and place.name not in known]
    small = [place for place in mapped if place.size >= HAMLET]
    small = [small[at] for at in nearest_first(_points(small), stops)[:_MOST_SMALL_PLACES]]
    places = sorted([*towns, *large, *small], key=lambda place: place.size)
    return tuple(places), tr("Towns: {sources}", sources=brazil.TOWNS_CREDIT) if towns else ""


def _towns_of_brazil() -> list[PlaceName]:
    return [
        PlaceName(town.name, town.lon, town.lat, sum(town.population < n for n in _LEAST_PEOPLE))
        for town in brazil.towns()
    ]


def _inside(area: shapely.Polygon, places: list[PlaceName]) -> list[PlaceName]:
    return [places[at] for at in np.flatnonzero(shapely.intersects_xy(area, _points(places)))]


def _points(places: list[PlaceName]) -> np.ndarray:
    return np.reshape([(place.lon, place.lat) for place in places], (-1, 2))
