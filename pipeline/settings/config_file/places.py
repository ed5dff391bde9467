"""Gives coordinates to the depots and trucks' places that the settings give by address."""

from collections.abc import Iterator
from typing import Any

from geodata.errors import InputError
from geodata.geocoding.addresses import Location, Unlocated
from geodata.inputs import addresses
from geodata.inputs.locating import Locator, state_in
from geodata.language import tr

Table = dict[str, Any]


def unlocated_places(settings: Table) -> dict[str, Table]:
    """Each by its setting's name. It is given coordinates of 0, so that the rest can be checked."""
    found = {}
    for name, place in _places(settings):
        if place.keys().isdisjoint({"lat", "lon"}) and addresses.can_locate(place):
            found[name] = place
            place.update(lat=0.0, lon=0.0)
    return found


def locate_places(settings: Table, unlocated: dict[str, Table], locator: Locator) -> list[str]:
    """Depots go first, since they settle the others' namesakes. Returns notes."""
    notes, problems = [], []
    for kind in ("depots", "vehicles"):
        waiting = {name: place for name, place in unlocated.items() if name.startswith(kind)}
        known = tuple((d["lon"], d["lat"]) for d in settings["depots"] if d["lon"] or d["lat"])
        records = [
            {name: str(text) for name, text in place.items() if name in addresses.COLUMNS and text}
            for place in waiting.values()
        ]
        answers = locator.near(known).locate(records)
        for (name, place), record, answer in zip(waiting.items(), records, answers, strict=True):
            if isinstance(answer, Unlocated):
                problems.append(f"{name}: {answer.reason}")
            elif "lat" not in record:
                problems.append(
                    f"{name}: {tr('has no coordinates and no address. Give it either.')}"
                )
            else:
                place.update(lat=record["lat"], lon=record["lon"], state=state_in(record))
                place.update(located_by=record.get("located_by", "coordinates"))
                place.update(address=addresses.line_of(record))
            if isinstance(answer, Location):
                notes += [f"{name}: {note}" for note in (*answer.notes, *_if_guessed(answer))]
    if problems:
        raise InputError(*problems)
    return notes


def _if_guessed(location: Location) -> Iterator[str]:
    if location.located_by == "street":
        yield tr("is placed on {place}. Give its lat and lon to be exact.", place=location.label)
    elif location.located_by != "address":
        yield tr(
            "is placed at the centre of {place}. Give its lat and lon to be exact.",
            place=location.label,
        )


def _places(settings: Table) -> Iterator[tuple[str, Table]]:
    """A truck's place may be just its address."""
    for number, depot in _sections(settings, "depots"):
        yield f"depots[{number}]", depot
    for number, vehicle in _sections(settings, "vehicles"):
        for end in ("start", "end"):
            if isinstance(vehicle.get(end), str):
                vehicle[end] = {"address": vehicle[end]}
            if isinstance(vehicle.get(end), dict):
                yield f"vehicles[{number}].{end}", vehicle[end]


def _sections(settings: Table, name: str) -> Iterator[tuple[int, Table]]:
    listed = settings.get(name)
    for number, section in enumerate(listed if isinstance(listed, list) else (), 1):
        if isinstance(section, dict):
            yield number, section
