"""Places a batch of addresses, each by the best source that knows it."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import shapely

from geodata.geocoding import brazil
from geodata.geocoding.addresses import Address, Location, Unlocated
from geodata.geocoding.brazil import Town
from geodata.geocoding.misplaced import OUTSIDE_TOWN_KM, check_towns, km_outside
from geodata.geocoding.parsing import parse
from geodata.geocoding.server import Client, Server
from geodata.geocoding.spelling import sound, words
from geodata.geocoding.street_names import street_name
from geodata.geocoding.towns import InTown, Points, find_town, with_doubt
from geodata.language import tr

if TYPE_CHECKING:
    from geodata.geocoding.streets import Streets

__all__ = ["check_towns", "locate"]

_OF_STREET = ("street", "number")
_ANSWER_OUTSIDE_KM = 3  # of its town, whose outline may be that wrong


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
        self._towns: dict[tuple[str, ...], InTown | Unlocated] = {}

    def locate(self, typed: Address) -> Location | Unlocated:
        address, town = self._read(typed)
        found = self._on_street(address, town)
        misses = [found] if isinstance(found, str) else []
        if self._client and not isinstance(found, Location):
            found = _ask(self._client, address, town)
            if address.street:
                unknown = tr(
                    "The geocoding server does not know {street!r}.", street=address.street
                )
                misses.append(unknown)
        if isinstance(found, Location):
            earlier = town.location.notes if isinstance(town, InTown) else ()
            return replace(found, notes=(*earlier, *found.notes))
        if isinstance(town, InTown):
            return replace(town.location, notes=(*town.location.notes, *misses))
        return replace(town, reason=" ".join([*misses, town.reason]))

    def _read(self, typed: Address) -> tuple[Address, InTown | Unlocated]:
        """The address in its parts, and its town. The map is opened when it first matters."""
        address = parse(typed, self._streets.has_town if self._streets else None)
        town = self._town_of(address)
        is_settled = _is_settled(address, town)
        if self._osm_path and not self._streets and (address.street or not is_settled):
            from geodata.geocoding.streets import Streets

            self._streets = Streets(self._osm_path)
            return self._read(typed)
        if _may_be_a_district(typed, address):
            if self._streets and self._streets.has_district(address.town):
                address = replace(address, district=address.town, town="")
                return address, find_town(address, self._depots)
            if isinstance(town, InTown):
                town = with_doubt(town, address.town, self._depots)
        if self._streets and not is_settled:
            town = _town_on_map(self._streets, address.town, town)
        return address, town

    def _town_of(self, address: Address) -> InTown | Unlocated:
        """Many addresses differ only in their streets."""
        place = tuple(cell for name, cell in vars(address).items() if name not in _OF_STREET)
        if not isinstance(self._towns.get(place), InTown):
            self._towns[place] = find_town(address, self._depots)
        return self._towns[place]

    def _on_street(self, address: Address, town: InTown | Unlocated) -> Location | str | None:
        """The place, or why the map has none; None if it was not looked up."""
        if not self._streets:
            return None
        if isinstance(town, InTown):
            return self._streets.find(address, town.town) if address.street else None
        if address.street and not address.town:
            return self._streets.find(address, None)
        if address.town and not (address.street or address.state):  # a lone name may be a street's
            found = self._streets.find(Address(street=address.town), None)
            return found if isinstance(found, Location) and not town.candidates else None
        return None


def _town_on_map(streets: "Streets", name: str, town: InTown | Unlocated) -> InTown | Unlocated:
    """With no state or code, a town on the map is likelier than a far one of that name."""
    for area in streets.areas(name):
        centre = streets.centre(area)
        if isinstance(town, InTown) and km_outside(town.town, centre) < OUTSIDE_TOWN_KM:
            break
        if area.is_town:
            return InTown(area, Location(centre.x, centre.y, "town", area.name))
    return town


def _ask(client: Client, address: Address, town: InTown | Unlocated) -> Location | None:
    """A server always answers something, so its place must be on that street in that town."""
    if isinstance(town, Unlocated):
        is_new = not town.candidates and (address.town or address.postcode)
        answers = client.search(address) if is_new else []
        return next((each for each in answers if _bears_name(each, address)), None)
    if isinstance(town.town, Town):
        address = replace(address, town=town.town.name, state=brazil.STATE_NAMES[town.town.state])
    for answer in client.search(address) if address.street else ():
        is_on_street = answer.located_by in ("address", "street") and _bears_name(answer, address)
        outside_km = km_outside(town.town, shapely.Point(answer.lon, answer.lat))
        if is_on_street and outside_km < _ANSWER_OUTSIDE_KM:
            return replace(answer, state=town.location.state)
    return None


def _is_settled(address: Address, town: InTown | Unlocated) -> bool:
    has_more = address.state or address.ibge_code or len(address.postcode) > 6
    return isinstance(town, InTown) and bool(has_more)


def _may_be_a_district(typed: Address, address: Address) -> bool:
    """Whether the town is all that follows the street, as in `Rua Nova, 12, Boa Vista`."""
    others = (typed.town, address.district, address.state, address.postcode, address.ibge_code)
    return bool(address.street and address.town) and not any(others)


def _bears_name(answer: Location, address: Address) -> bool:
    """Whether what was found has the last word of the street, or else of the town."""
    is_on_street = answer.located_by in ("address", "street")
    asked = street_name(address.street if is_on_street else address.town).words[-1:]
    known = {*words(answer.label), *street_name(answer.label).words}
    return all(sound(word) in set(map(sound, known)) for word in asked)
