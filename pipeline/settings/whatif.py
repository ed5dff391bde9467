"""The settings of what-if studies."""

import re
from typing import Annotated

from pydantic import BeforeValidator, Field

from geodata.language import tr
from pipeline.settings.section import Section, Text

AUTO = "auto"

_MOST_FLEETS, _MOST_DEPOTS = 30, 30


def _minutes_range(value: object) -> object:
    match = re.fullmatch(r"(\d+(?:\.\d+)?):(\d+(?:\.\d+)?)", str(value).replace(" ", ""))
    if not match or not float(match[1]) + 1 <= float(match[2]) <= 100_000:
        raise ValueError(
            tr('should be minutes from low to high, at least one apart, such as "0:240"')
        )
    return float(match[1]), float(match[2])


def _trucks_range(value: object) -> object:
    match = re.fullmatch(r"(\d{1,6}):(\d{1,6})", str(value).replace(" ", ""))
    if not match or not 1 <= int(match[1]) < int(match[2]) < int(match[1]) + _MOST_FLEETS:
        raise ValueError(
            tr(
                'should be numbers of trucks from low to high, such as "4:10", from 1 up and less '
                "than {most} apart",
                most=_MOST_FLEETS,
            )
        )
    return int(match[1]), int(match[2])


def _as_candidates(value: object) -> object:
    listed = value if isinstance(value, list) else [value]
    return [{"name": each} if isinstance(each, str) else each for each in listed]


class CandidateSettings(Section):
    """A place for another depot. With no coordinates, its name is a town, CEP or address."""

    name: Text
    lat: float | None = Field(None, ge=-90, le=90)
    lon: float | None = Field(None, ge=-180, le=180)


class WhatIfSettings(Section):
    sweep: Annotated[tuple[float, float], BeforeValidator(_minutes_range)] | None = None
    rank: bool = True
    trucks: Annotated[tuple[int, int], BeforeValidator(_trucks_range)] | None = None
    truck_type: Text | None = None
    depots: Annotated[list[CandidateSettings], BeforeValidator(_as_candidates)] = Field(
        [], max_length=_MOST_DEPOTS
    )
