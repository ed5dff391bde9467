"""What the settings say about how orders are read."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from geodata.files.tables import Layout
from geodata.inputs.clients import DEMAND
from geodata.inputs.locating import Locator


@dataclass(frozen=True, kw_only=True)
class OrderOptions:
    """`capacity` has the largest truck's, by measure, which helps to tell the column of loads."""

    measures: Sequence[str] = (DEMAND,)
    capacity: Mapping[str, float] = field(default_factory=dict)
    optional_measures: Sequence[str] = ()  # those for which the file may have no column
    layout: Layout = field(default_factory=Layout)
    date: datetime.date | None = None
    keep_going: bool = False  # whether bad rows are rejected, rather than raised
    keep: Sequence[str] = ()  # headings whose cells go with each order
    defaults: Mapping[str, Any] = field(default_factory=dict)  # by field, for empty cells
    places: Sequence[tuple[Path, Layout]] = ()  # tables of places; the first has the last word
    place_key: tuple[str, str] | None = None  # its headings in the orders and in the places
    pins: Mapping[str, tuple[float, float]] = field(default_factory=dict)  # lat and lon, by label
    locator: Locator = field(default_factory=Locator)
