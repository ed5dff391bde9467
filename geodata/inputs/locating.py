"""Gives coordinates to the records that have only an address, and doubts the unlikely ones."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from geodata import earth
from geodata.errors import some_of
from geodata.files.columns import Record
from geodata.files.coordinates import parse_pair
from geodata.geocoding.addresses import Location, Unlocated
from geodata.inputs.addresses import address_in, can_locate
from geodata.inputs.clients import Place
from geodata.language import mark, tr, trn

_COORDINATES = re.compile(r"(?=[-(]|(?:.*?\d[.,°º]\d){2})[-+()\d\s.,;°º'\"NSEWLO]{5,80}")
_MOST_REMARKS = 12
_GAP_M = 100_000  # besides thrice the reach of the nearer stops
_SURE_GAP_M = 1_200_000
_ANOTHER_CONTINENT_M = 5_000_000
_GUESSES = {
    "street": mark("Placed only by their street, not at their door ({count:,}): {names}."),
    "postcode": mark("Placed only by their CEP, at the centre of its town ({count:,}): {names}."),
    "town": mark("Placed only by their town, at its centre ({count:,}): {names}."),
}


@dataclass(frozen=True, kw_only=True)
class Locator:
    """What addresses are looked up in, besides the built-in Brazil."""

    depots: tuple[tuple[float, float], ...] = ()  # longitudes and latitudes
    osm_path: Path | None = None
    server: Any = None
    cache: Path | None = None

    def near(self, depots: Iterable[tuple[float, float]]) -> "Locator":
        return replace(self, depots=tuple(depots))

    def locate(self, records: Sequence[Record]) -> list[Location | Unlocated | None]:
        """Fill in those that lack coordinates. The answer is None where nothing was looked up."""
        for record in records:
            _take_typed_coordinates(record)
        asked = [at for at, each in enumerate(records) if "lat" not in each and can_locate(each)]
        answers: list[Location | Unlocated | None] = [None] * len(records)
        if not asked:
            return answers
        from geodata.geocoding.locating import locate

        addresses = [address_in(records[at]) for at in asked]
        found = locate(
            addresses,
            near=list(self.depots) or None,
            osm_path=self.osm_path,
            server=self.server,
            cache=self.cache,
        )
        for at, answer in zip(asked, found, strict=True):
            answers[at] = answer
            if isinstance(answer, Location):
                records[at].update(lat=answer.lat, lon=answer.lon, located_by=answer.located_by)
                records[at].update(found=answer.label, found_state=answer.state)
        return answers

    def far_from_their_towns(self, records: Sequence[Record]) -> list[str | None]:
        """A warning for each record whose own coordinates contradict its town."""
        stated = ("town", "postcode", "ibge_code")
        asked = [
            at
            for at, record in enumerate(records)
            if "lat" in record
            and record.keys().isdisjoint(("found", "is_pinned"))
            and not record.keys().isdisjoint(stated)
        ]
        warnings: list[str | None] = [None] * len(records)
        if asked:
            from geodata.geocoding.locating import check_towns

            points = [(records[at]["lon"], records[at]["lat"]) for at in asked]
            found = check_towns([address_in(records[at]) for at in asked], points)
            for at, warning in zip(asked, found, strict=True):
                warnings[at] = warning
        return warnings


def state_in(record: Record) -> str:
    """The two letters of its state, or else whatever was typed for it."""
    if found := record.get("found_state"):
        return str(found)
    if len(typed := record.get("state", "")) <= 2:
        return str(typed.upper())
    from geodata.geocoding.brazil import state_of

    return state_of(typed) or typed


def guesses_among(places: Sequence[Place]) -> Iterator[str]:
    """A note for each way in which places were guessed."""
    for way, message in _GUESSES.items():
        if names := [place.name for place in places if place.located_by == way]:
            yield tr(message, count=len(names), names=some_of(dict.fromkeys(names)))


def outliers(
    points: Sequence[tuple[float, float]], depots: Sequence[tuple[float, float]]
) -> dict[int, float]:
    """The few that lie beyond a wide gap, as a mistyped coordinate does, with their metres away."""
    if not points or not depots:
        return {}
    away_m = earth.distance_m(np.array(depots)[:, None], np.array(points)).min(axis=0)
    ranked = np.sort(away_m)
    is_gap = np.diff(ranked) > np.minimum(3 * ranked[:-1] + _GAP_M, _SURE_GAP_M)
    is_gap[: max(1, (2 * len(ranked) - 1) // 3)] = False  # most stops must be on the near side
    beyond_m = min([_ANOTHER_CONTINENT_M, *ranked[1:][is_gap]])
    furthest = np.argsort(-away_m, kind="stable")[: (away_m >= beyond_m).sum()]
    return {int(at): float(away_m[at]) for at in furthest}


def far_from_the_rest(places: Sequence[Place], depots: Sequence[tuple[float, float]]) -> list[str]:
    """A warning that names the outliers."""
    far = outliers([(place.lon, place.lat) for place in places], depots)
    names = [f"{places[at].name} ({tr('{km:,.0f} km', km=m / 1000)})" for at, m in far.items()]
    warning = trn(
        "Far from the depot and the other stops: {names}. Check its coordinates or address.",
        "Far from the depot and the other stops: {names}. Check their coordinates or addresses.",
        len(names),
        names=some_of(names, 10),
    )
    return [warning] if names else []


def first_few(remarks: Sequence[str]) -> list[str]:
    """Remarks of one kind about single rows, cut short if they are many."""
    more = len(remarks) - _MOST_REMARKS
    rest = trn("There is {count:,} more like that.", "There are {count:,} more like that.", more)
    return [*remarks[:_MOST_REMARKS], *[rest] * (more > 0)]


def _take_typed_coordinates(record: Record) -> None:
    """People paste them where the address goes."""
    text = record.get("address", "")
    if "lat" not in record and _COORDINATES.fullmatch(text):
        with suppress(ValueError):
            record["lat"], record["lon"] = parse_pair(text)
            del record["address"]
