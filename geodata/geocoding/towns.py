"""The town of an address, from its name, its IBGE code and its CEP together."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely

from geodata import earth
from geodata.errors import some_of
from geodata.geocoding import brazil, town_names
from geodata.geocoding.addresses import Address, LocatedBy, Location, Unlocated
from geodata.geocoding.brazil import Town
from geodata.geocoding.parsing import postcode_of, town_by_code
from geodata.geocoding.town_names import Match, Place, town_of
from geodata.language import tr

Points = Sequence[tuple[float, float]]

# A namesake is far nearer when the next is this many times as far, and this much farther.
_FAR_TIMES = 3
_FAR_KM = 100
_SLIP_WITHIN_KM = 400  # of a depot, for a mistyped name with no state to be believed
_MOST_CANDIDATES = 10


@dataclass(frozen=True)
class Area:
    """A town or a district of the user's map: its outline, or else one point in it."""

    name: str
    is_town: bool
    shape: shapely.Geometry


@dataclass(frozen=True)
class InTown:
    """A town, and the best that is known of where in it."""

    town: Town | Area
    location: Location


def find_town(address: Address, depots: Points) -> InTown | Unlocated:
    """Where sources disagree, two overrule one; and else the code, the name or the CEP leads."""
    state = brazil.state_of(address.state) or ""
    named = town_names.match(address.town, state)
    coded, posted = town_by_code(address.ibge_code), at_postcode(address)
    agreed = [p for p in named.places if town_of(p) == coded] or [
        p for p in named.places if posted and town_of(p) == town_of(posted)
    ]
    is_sure = len(named.places) == 1 and named.fit == "spelt"
    if agreed:
        by_postcode = len(named.places) > 1 and town_of(agreed[0]) != coded
        notes = [_settled_by_postcode(address, agreed[0])] if by_postcode else []
        return _found(address, agreed[0], by_postcode, notes)
    if coded:
        return _found(address, coded, False, _overruled_name(address, coded))
    if posted and not (is_sure and state):
        return _found(address, town_of(posted), True, _overruled_name(address, town_of(posted)))
    if address.state and not state:
        reason = tr(
            "{state!r} is not a state of Brazil. Write its two letters, such as PE, or give "
            "coordinates.",
            state=address.state,
        )
        return Unlocated(reason, "state")
    return _by_name(address, named, state, depots)


def with_doubt(found: InTown, name: str, depots: Points) -> InTown:
    """Notes that a name which led to a far town may have been that of a district."""
    if found.location.notes or _km_from(depots, [found.location])[0] < _FAR_KM:
        return found
    note = tr(
        "{name!r} was taken for the town of {town}. If it is a district, add its town.",
        name=name,
        town=found.location.label,
    )
    return InTown(found.town, replace(found.location, notes=(note,)))


def taken_for(name: str, found: str) -> str:
    return tr("{name!r} was taken for {found}.", name=name, found=found)


def at_postcode(address: Address) -> Place | None:
    postcode = postcode_of(address.postcode)
    return brazil.at_postcode(postcode) if postcode else None


def _by_name(address: Address, named: Match, state: str, depots: Points) -> InTown | Unlocated:
    places, name = named.places, address.town
    if state == "DF" and not places:
        places = town_names.spelt("Brasília", state)
    if not places:
        return _unknown(address, state)
    km = _km_from(depots, places) if len(places) > 1 or named.fit == "mistyped" else [0.0]
    if len(places) == 1 and (state or km[0] < _SLIP_WITHIN_KM):
        notes = [taken_for(name, places[0].label)] if name and named.fit != "spelt" else []
        return _found(address, places[0], False, notes)
    if named.fit != "spelt":
        return _choose(tr("No town is called {name!r}.", name=name), places)
    nearest, second = np.argsort(km)[:2]
    if depots and km[second] >= max(_FAR_TIMES * km[nearest], km[nearest] + _FAR_KM):
        note = tr(
            "{name!r} was taken for {town}, which is {km:,.0f} km from the depot; {other} is "
            "{other_km:,.0f} km away. Add the state to be sure.",
            name=name,
            town=places[nearest].label,
            km=km[nearest],
            other=places[second].label,
            other_km=km[second],
        )
        return _found(address, places[nearest], False, [note])
    labels = tuple(places[i].label for i in np.argsort(km, kind="stable"))
    reason = tr(
        "{name!r} may be any of these: {towns}. Add its state or its CEP.",
        name=name,
        towns=some_of(labels, _MOST_CANDIDATES),
    )
    return Unlocated(reason, "town", labels)


def _km_from(depots: Points, places: Sequence[Place | Location]) -> list[float]:
    if not depots:
        return [np.inf] * len(places)
    points = np.array([(place.lon, place.lat) for place in places])
    return list(earth.distance_m(points[:, None], np.array(depots)).min(axis=1) / 1000)


def _found(address: Address, place: Place, by_postcode: bool, notes: list[str]) -> InTown:
    town, posted = town_of(place), at_postcode(address)
    if posted and town_of(posted) != town:
        notes.append(
            tr(
                "The CEP {postcode} belongs to {other}, not to {town}, and was passed over.",
                postcode=address.postcode,
                other=town_of(posted).label,
                town=town.label,
            )
        )
    if (coded := town_by_code(address.ibge_code)) and coded != town:
        notes.append(
            tr(
                "The IBGE code {code} belongs to {other}, not to {town}, and was passed over.",
                code=address.ibge_code,
                other=coded.label,
                town=town.label,
            )
        )
    if place == town:
        parts = [*town_names.districts_named(address.district), posted]
        place = next((part for part in parts if part and town_of(part) == town), town)
    located_by: LocatedBy = "postcode" if by_postcode else "town"
    return InTown(
        town, Location(place.lon, place.lat, located_by, place.label, town.state, tuple(notes))
    )


def _settled_by_postcode(address: Address, place: Place) -> str:
    return tr(
        "{name!r} was taken for {town}, where its CEP {postcode} is.",
        name=address.town,
        town=place.label,
        postcode=address.postcode,
    )


def _overruled_name(address: Address, town: Town) -> list[str]:
    state = brazil.state_of(address.state) or town.state
    if not address.town and state == town.state:
        return []
    note = tr(
        "{name!r} does not agree with the CEP or IBGE code, which is of {town}. The code was "
        "followed.",
        name="/".join(filter(None, (address.town, address.state))),
        town=town.label,
    )
    return [note]


def _unknown(address: Address, state: str) -> Unlocated:
    if name := address.town:
        if not state:
            return _choose(
                tr("No town of Brazil is called {name!r}.", name=name), town_names.alike(name, "")
            )
        fault = tr("No town in {state} is called {name!r}.", state=state, name=name)
        return _choose(fault, town_names.spelt(name) or town_names.alike(name, state))
    if address.ibge_code:
        reason = tr(
            "{code!r} is not the IBGE code of a town. Write its seven digits, or the town and "
            "its state.",
            code=address.ibge_code,
        )
        return Unlocated(reason, "ibge_code")
    if address.postcode:
        reason = tr(
            "{postcode!r} is not a known CEP. Check its eight digits, or add the town and its "
            "state.",
            postcode=address.postcode,
        )
        return Unlocated(reason, "postcode")
    reason = tr(
        "{address!r} names no town. Add the town and its state, a CEP, or coordinates.",
        address=address.line,
    )
    return Unlocated(reason, "town")


def _choose(fault: str, places: Sequence[Place]) -> Unlocated:
    labels = tuple(place.label for place in places)
    if labels:
        remedy = tr("Did you mean {towns}?", towns=some_of(labels, _MOST_CANDIDATES))
    else:
        remedy = tr("Check its spelling, or give a CEP or coordinates.")
    return Unlocated(f"{fault} {remedy}", "town", labels)
