"""The highways of the built-in Brazil, as roads."""

from dataclasses import replace

import numpy as np
import shapely

from geodata.errors import InputError, suggest
from geodata.geocoding import brazil
from geodata.language import tr
from geodata.roads.model import FERRY, Roads, join_ways
from geodata.roads.profile import Profile
from geodata.roads.signs import numbered


def brazils_roads(profile: Profile) -> Roads:
    lines = brazil.highways()
    points, sizes = shapely.get_coordinates(lines.geometry), lines.count_coordinates().to_numpy()
    keys = -1 - np.arange(len(points))  # only the ends of a line are junctions
    ends = np.append(sizes.cumsum() - sizes, sizes.cumsum() - 1)
    keys[ends] = np.unique(points[ends], axis=0, return_inverse=True)[1]
    speed_kmh = np.repeat(lines["class"].map(speeds_kmh(profile)).to_numpy()[:, None], 2, axis=1)
    roads, _ = join_ways(points, sizes, keys, speed_kmh, lines["length_m"].to_numpy())
    note = tr(
        "These roads are an estimate, from the simplified highways that come with Divisa. For "
        "true ones, set roads.path to an OpenStreetMap extract of your region."
    )
    flags = (FERRY * (lines["class"] == "ferry")).to_numpy(np.uint8)
    sign, signs = numbered(zip(lines["class"], lines["ref"], [""] * len(lines), strict=True))
    return replace(
        roads, flags=flags, sign=sign, names=signs, credit=brazil.HIGHWAYS_CREDIT, notes=(note,)
    )


def speeds_kmh(profile: Profile) -> dict[str, float]:
    """By class: the user's own, or else the usual one."""
    if problems := [
        tr(
            "roads.speeds: {name!r} is not a class of road. {hint}",
            name=name,
            hint=suggest(name, brazil.SPEEDS_KMH),
        )
        for name in profile.speeds
        if name not in brazil.SPEEDS_KMH
    ]:
        raise InputError(*problems)
    stated = {
        name: profile.speeds.get(name, profile.default_speed_kmh) for name in brazil.SPEEDS_KMH
    }
    speeds = {
        name: profile.capped(stated[name] or profile.estimated(kmh))
        for name, kmh in brazil.SPEEDS_KMH.items()
    }
    return speeds | {"ferry": profile.speeds.get("ferry", profile.ferry_speed_kmh)}
