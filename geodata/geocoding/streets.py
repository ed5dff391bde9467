"""Finds an address's street in the right town of an OpenStreetMap file."""

from collections import defaultdict
from functools import cache
from itertools import compress
from pathlib import Path

import numpy as np
import shapely

from geodata import earth
from geodata.geocoding import brazil
from geodata.geocoding.addresses import Address, Location
from geodata.geocoding.brazil import Town
from geodata.geocoding.house_numbers import House, Street, streets_of
from geodata.geocoding.street_map import points_of, read_street_map
from geodata.geocoding.street_names import StreetNames, street_name
from geodata.geocoding.town_names import name_key
from geodata.geocoding.towns import Area, taken_for
from geodata.language import tr

Region = Town | Area | None  # where to look; None is anywhere

_OUTLINE_ERROR_M = 2000  # of the built-in towns
_AROUND_POINT_M = 15_000  # how far a town reaches, where the file has only a point for it
_IN_DISTRICT_M = 1500
_ONE_PLACE_M = 1500  # pieces of a street this near each other may be told apart wrongly at no cost
_MAIN_TIMES = 4  # as long as any namesake, for a street to be the one that is meant


class Streets:
    """The streets of one file."""

    def __init__(self, path: Path) -> None:
        self.source = path.name
        self._map = read_street_map(path)
        self._names = StreetNames([*self._map.ways, *self._map.houses])
        self._areas: dict[str, list[Area]] = defaultdict(list)
        for area in sorted(self._map.areas, key=lambda a: (not a.is_town, not a.shape.area)):
            self._areas[name_key(area.name)].append(area)
        self._drawn, self._fitting = cache(self._draw), cache(self._fit)
        self._extent = cache(self._extent_of)

    def has_town(self, name: str) -> bool:
        return any(area.is_town for area in self.areas(name))

    def has_district(self, name: str) -> bool:
        return bool(self.areas(name)) and not self.has_town(name)

    def areas(self, name: str) -> list[Area]:
        """Towns before districts, and outlines before points."""
        return self._areas.get(name_key(name), []) if name else []

    def centre(self, area: Area) -> shapely.Point:
        points = (each.shape for each in self.areas(area.name) if not each.shape.area)
        return next(filter(area.shape.intersects, points), area.shape.representative_point())

    def find(self, address: Address, region: Region) -> Location | str:
        """The place, or else a sentence that says why there is none."""
        streets, is_spelt = self._fitting(address.street, region)
        if not streets:
            return self._missing(address.street, region)
        street = self._likeliest(streets, address, region)
        if street is None or (region is None and street.is_numbered_twice):
            return tr(
                "Several streets in {file} fit {street!r}, and nothing tells which is meant.",
                file=self.source,
                street=address.street,
            )
        region = region or brazil.town_at(*street.points[0].round(3))
        centre = np.array([region.lon, region.lat]) if isinstance(region, Town) else None
        (lon, lat), is_sure = street.place(address.number, centre)
        parts = (street.name, address.number * is_sure, _label(region))
        return Location(
            round(float(lon), 7),
            round(float(lat), 7),
            "address" if is_sure else "street",
            ", ".join(filter(None, parts)),
            region.state if isinstance(region, Town) else "",
            () if is_spelt else (taken_for(address.street, street.name),),
        )

    def _missing(self, street: str, region: Region) -> str:
        if region is None:
            return tr("{file} has no street {street!r}.", file=self.source, street=street)
        return tr(
            "{file} has no street {street!r} in {town}.",
            file=self.source,
            street=street,
            town=_label(region),
        )

    def _fit(self, typed: str, region: Region) -> tuple[list[Street], bool]:
        """The streets of the closest name that the region has, and whether it was so spelt."""
        for names, is_spelt in self._names.like(typed):
            spellings = defaultdict(list)
            for name in names:
                spellings[street_name(name).kind, street_name(name).key].append(name)
            found = [s for same in spellings.values() for s in self._within(tuple(same), region)]
            if found:
                return found, is_spelt
        return [], False

    def _draw(self, names: tuple[str, ...]) -> tuple[list[np.ndarray], list[House]]:
        """The ways and the houses of all spellings of a name, in every town."""
        ways = map(points_of, dict.fromkeys(w for n in names for w in self._map.ways.get(n, ())))
        houses = [
            (number, (points.min(axis=0) + points.max(axis=0)) / 2)
            for name in names
            for number, where in self._map.houses.get(name, ())
            if len(points := points_of(where))
        ]
        return [way for way in ways if len(way) > 1], houses

    def _within(self, names: tuple[str, ...], region: Region) -> list[Street]:
        """A main road keeps its name from town to town, and starts its numbers again in each."""
        ways, houses = self._drawn(names)
        if region is not None and (ways or houses):
            spots = [*(way[len(way) // 2] for way in ways), *(point for _, point in houses)]
            inside = shapely.intersects_xy(self._extent(region)[1], np.array(spots))
            ways, houses = list(compress(ways, inside)), list(compress(houses, inside[len(ways) :]))
        name = max(names, key=lambda name: len(self._map.ways.get(name, ())))
        return streets_of(name, ways, houses)

    def _extent_of(self, region: Town | Area) -> tuple[shapely.Geometry, shapely.Geometry]:
        """What is likely to be in it, and what may be. The file's own outline leaves no doubt."""
        if isinstance(region, Area):
            shapes = (region.shape,) * 2 if region.shape.area else self._around(region.shape)
        else:
            rough = brazil.outline(region.code)
            shapes = rough, rough.buffer(_degrees(_OUTLINE_ERROR_M), 2)
            for area in self.areas(region.name):
                if (area.shape & rough).area > 0.5 * max(rough.area, area.shape.area):
                    shapes = area.shape, area.shape
        shapely.prepare(shapes)
        return shapes

    def _around(self, centre: shapely.Point) -> tuple[shapely.Geometry, shapely.Geometry]:
        """For a town that is only a point: the land nearer to it than to any other town."""
        reach = centre.buffer(_degrees(_AROUND_POINT_M))
        towns = [area.shape for area in self._map.areas if area.is_town and not area.shape.area]
        near = shapely.union_all([town for town in towns if reach.contains(town)])
        cells = shapely.get_parts(shapely.voronoi_polygons(near, extend_to=reach))
        own = next((cell & reach for cell in cells if cell.intersects(centre)), reach)
        return own, own.buffer(_degrees(_OUTLINE_ERROR_M), 2)

    def _likeliest(self, streets: list[Street], address: Address, region: Region) -> Street | None:
        """Of namesakes: by the town's outline, the district, the house number, and the length."""
        if len(streets) > 1 and region is not None:
            likely = self._extent(region)[0]
            streets = [
                s for s in streets if shapely.intersects_xy(likely, s.points).any()
            ] or streets
        if len(streets) > 1 and (districts := [a.shape for a in self.areas(address.district)]):
            gaps = [shapely.distance(districts, _shape(street)).min() for street in streets]
            reach = min(min(gaps) + _degrees(200), _degrees(_IN_DISTRICT_M))
            streets = [s for s, gap in zip(streets, gaps, strict=True) if gap <= reach] or streets
        streets = [street for street in streets if street.has(address.number)] or streets
        main, *others = (
            sorted(streets, key=lambda street: -street.span_m) if streets[1:] else streets
        )
        is_clear = all(
            (region is not None and main.span_m > _MAIN_TIMES * other.span_m)
            or (
                main.name == other.name
                and _shape(main).dwithin(_shape(other), _degrees(_ONE_PLACE_M))
            )
            for other in others
        )
        return main if is_clear else None


def _shape(street: Street) -> shapely.Geometry:
    return shapely.multipoints(street.points)


def _degrees(metres: float) -> float:
    return metres / earth.METRES_PER_DEGREE


def _label(region: Region) -> str:
    return region.label if isinstance(region, Town) else region.name if region else ""
