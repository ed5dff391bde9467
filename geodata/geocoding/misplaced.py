"""Coordinates that are far from the town that their row states."""

from collections.abc import Sequence

import numpy as np
import shapely

from geodata import earth
from geodata.geocoding import brazil, town_names
from geodata.geocoding.addresses import Address
from geodata.geocoding.brazil import Town
from geodata.geocoding.parsing import parse, town_by_code
from geodata.geocoding.towns import Area, Points, at_postcode
from geodata.language import tr

OUTSIDE_TOWN_KM = 10


def check_towns(addresses: Sequence[Address], points: Points) -> list[str | None]:
    """A warning for each (lon, lat) that is far outside the town which its address names."""
    stated = {address: _stated_towns(parse(address)) for address in set(addresses)}
    return [
        _far_from(*stated[address], shapely.Point(point))
        for address, point in zip(addresses, points, strict=True)
    ]


def km_outside(town: Town | Area, point: shapely.Point) -> float:
    outline = brazil.outline(town.code) if isinstance(town, Town) else town.shape
    if outline.contains(point):
        return 0
    ends = shapely.get_coordinates(shapely.shortest_line(outline, point))
    return float(earth.distance_m(ends[0], ends[1])) / 1000


def _stated_towns(address: Address) -> tuple[list[Town], bool]:
    """The towns that it may mean, and whether it is surely in Brazil."""
    state = brazil.state_of(address.state) or ""
    named, coded = town_names.match(address.town, state), town_by_code(address.ibge_code)
    places = [coded] if coded else named.places if state or named.fit == "spelt" else []
    places = places or list(filter(None, [at_postcode(address)]))
    return list(map(town_names.town_of, places)), bool(state or coded)


def _far_from(towns: list[Town], is_brazilian: bool, point: shapely.Point) -> str | None:
    if not towns:
        return None
    km, town = min(((km_outside(town, point), town) for town in towns), key=lambda pair: pair[0])
    if km <= OUTSIDE_TOWN_KM or not np.isfinite(km):
        return None
    if not is_brazilian and not shapely.intersects(list(brazil.states().values()), point).any():
        return None  # other countries have towns of the same names
    return tr(
        "The coordinates {place} are {km:,.0f} km outside {town}. Check them, and the town.",
        place=f"{point.y:.5f}, {point.x:.5f}",
        km=km,
        town=town.label,
    )
