"""Roads that one type of truck loses: to bans through all its working hours, and to drawn areas."""

from dataclasses import replace

import numpy as np
import shapely

from geodata.roads.bans import Access
from geodata.roads.cutting import cut_at, midpoints, sides_of
from geodata.roads.model import LOCAL, NONE, PRIVATE, Roads


def under_bans(roads: Roads, access: tuple[Access, ...]) -> Roads:
    """`access` is the best that each of the roads' bans allows in the truck's working hours."""
    if not access:
        return roads
    allowed = np.array([*access, Access.OPEN])[roads.ban]
    speed_kmh = roads.speed_kmh * (allowed != Access.BARRED)
    best = np.where(speed_kmh > 0, allowed, Access.BARRED).max(axis=1)
    flags = roads.flags | LOCAL * (best == Access.LOCAL) | PRIVATE * (best == Access.PRIVATE)
    ban = np.where(speed_kmh > 0, roads.ban, NONE).astype(roads.ban.dtype)
    return replace(roads, speed_kmh=speed_kmh, flags=flags.astype(np.uint8), ban=ban)


def around_areas(roads: Roads, avoided: shapely.Geometry, forbidden: shapely.Geometry) -> Roads:
    """An `avoided` area is entered only for a stop, and a `forbidden` one never."""
    if avoided.is_empty and forbidden.is_empty:
        return roads
    roads = cut_at(roads, sides_of(np.array([avoided, forbidden]))[0])
    shapely.prepare([avoided, forbidden])
    is_avoided, is_forbidden = (
        shapely.contains_xy(area, *midpoints(roads).T) for area in (avoided, forbidden)
    )
    return replace(
        roads,
        speed_kmh=roads.speed_kmh * ~is_forbidden[:, None],
        flags=(roads.flags | LOCAL * is_avoided).astype(np.uint8),
    )
