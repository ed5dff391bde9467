"""Places a batch of addresses, each by the best source that knows it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import shapely

from geodata.geocoding import brazil
from geodata.geocoding.addresses import Address, Location, Unlocated
from geodata.geocoding.misplaced import OUTSIDE_TOWN_KM, check_towns, km_outside
from geodata.geocoding.parsing import parse
from geodata.geocoding.server import Client, Server
from geodata.geocoding.spelling import sound, words
from geodata.geocoding.street_names import street_name
from geodata.geocoding.towns import InTown, Points, find_town
from geodata.language import tr

if TYPE_CHECKING:
    from geodata.geocoding.street_map import Area
    from geodata.geocoding.streets import Streets

__all__ = ["check_towns", "locate"]

_SERVER_OUTSIDE_KM = 2  # as wrong as a built-in outline may be
_AROUND_TOWN_DEGREES = 0.15


def locate(
    addresses: Sequence[Address],
    *,
    near: Points | None = None,
    osm_path: Path | None = None,
    server: Server | None = None,
    cache: Path | None = None,
) -> list[Location | Unlocated]:
    """By the streets of `osm_path`, or else by the server, or else by the town.

    `near` has the depots, as (lon, lat), which settle namesakes. The server's answers are kept in
    the folder `cache`.
    """
    depots = [] if near is None else [(float(lon), float(lat)) for lon, lat in near]
    locator = _Locator(depots, osm_path, Client(server, cache) if server else None)
    found = {address: locator.locate(address) for address in dict.fromkeys(addresses)}
    return [found[address] for address in addresses]


class _Locator:
    def __init__(self, depots: Points, osm_path: Path | None, client: Client | None) -> None:
        self._depots, self._osm_path, self._client = depots, osm_path, client
        self._streets: Streets | None = None

    def locate(self, typed: Address) -> Location | Unlocated:
        address = parse(typed, self._streets.has_town if self._streets else None)
        town = find_town(address, self._depots)
        # The file is only read once an address has a street, or a town that may not be Brazil's.
        if (
            self._osm_path
            and not self._streets
            and (address.street or not _is_settled(address, town))
        ):
            from geodata.geocoding.streets import Streets

            self._streets = Streets(self._osm_path)
            return self.locate(typed)
        town_or_area = self._area_instead(address, town) or town
        on_street = self._on_street(address, town_or_area)
        if isinstance(on_street, Location):
            return _with_notes(on_street, town_or_area)
        if self._client and (answer := self._ask(self._client, address, town_or_area)):
            return _with_notes(answer, town_or_area)
        misses = [on_street] if on_street else []
        if self._client and address.street:
            misses.append(
                tr("The geocoding server does not know {street!r}.", street=address.street)
            )
        if isinstance(town_or_area, Unlocated):
            return replace(town_or_area, reason=" ".join([*misses, town_or_area.reason]))
        centre = self._centre(town_or_area)
        return replace(centre, notes=(*centre.notes, *misses))

    def _area_instead(self, address: Address, town: InTown | Unlocated) -> "Area | None":
        """With no state or code, a place of that name in the file is likelier than a far one."""
        if not self._streets or _is_settled(address, town):
            return None
        for area in self._streets.areas(address.town):
            centre = self._streets.centre(area)
            if isinstance(town, InTown) and km_outside(town.town, centre) < OUTSIDE_TOWN_KM:
                return None
            if area.is_town:
                return area
        return None

    def _on_street(self, address: Address, town: "InTown | Area | Unlocated") -> Location | str:
        if not self._streets:
            return ""
        if not isinstance(town, Unlocated):
            region = town.town if isinstance(town, InTown) else town
            return self._streets.find(address, region) if address.street else ""
        if address.street and not address.town:
            return self._streets.find(address, None)
        if not address.street and address.town and not town.candidates:  # a street, after all?
            found = self._streets.find(Address(street=address.town), None)
            return found if isinstance(found, Location) else ""
        return ""

    def _centre(self, town: "InTown | Area") -> Location:
        if isinstance(town, InTown):
            return town.location
        assert self._streets
        centre = self._streets.centre(town)
        return Location(centre.x, centre.y, "town", town.name)

    def _ask(
        self, client: Client, address: Address, town: "InTown | Area | Unlocated"
    ) -> Location | None:
        """A server always answers something, so its place must be on that street in that town."""
        if isinstance(town, Unlocated):
            is_new = not town.candidates and (address.town or address.postcode)
            answers = client.search(address) if is_new else []
            return next((each for each in answers if _bears_name(each, address)), None)
        if not address.street:
            return None
        if isinstance(town, InTown):
            address = replace(
                address, town=town.town.name, state=brazil.STATE_NAMES[town.town.state]
            )
        for answer in client.search(address):
            is_on_street = answer.located_by in ("address", "street")
            if is_on_street and _bears_name(answer, address) and _lies_in(answer, town):
                return replace(answer, state=town.town.state if isinstance(town, InTown) else "")
        return None


def _is_settled(address: Address, town: InTown | Unlocated) -> bool:
    has_more = address.state or address.ibge_code or len(address.postcode) > 6
    return isinstance(town, InTown) and bool(has_more)


def _with_notes(location: Location, town: "InTown | Area | Unlocated") -> Location:
    earlier = town.location.notes if isinstance(town, InTown) else ()
    return replace(location, notes=(*earlier, *location.notes))


def _lies_in(answer: Location, town: "InTown | Area") -> bool:
    point = shapely.Point(answer.lon, answer.lat)
    if isinstance(town, InTown):
        return km_outside(town.town, point) < _SERVER_OUTSIDE_KM
    return bool(town.shape.dwithin(point, 0 if town.shape.area else _AROUND_TOWN_DEGREES))


def _bears_name(answer: Location, address: Address) -> bool:
    """Whether what was found has the last word of the street, or else of the town."""
    is_on_street = answer.located_by in ("address", "street")
    asked = street_name(address.street if is_on_street else address.town).words[-1:]
    known = {*words(answer.label), *street_name(answer.label).words}
    return all(sound(word) in set(map(sound, known)) for word in asked)
