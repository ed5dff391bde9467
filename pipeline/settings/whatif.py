"""The settings of what-if studies."""

import re
from typing import Annotated

from pydantic import (
    BeforeValidator,
)

from pipeline.settings.section import (
    Section,
)


def _minutes_range(value: object) -> object:
    match = re.fullmatch(r"(\d+(?:\.\d+)?):(\d+(?:\.\d+)?)", str(value).replace(" ", ""))
    if not match or not float(match[1]) + 1 <= float(match[2]) <= 100_000:
        raise ValueError('should be minutes from low to high, at least one apart, such as "0:240"')
    return float(match[1]), float(match[2])


class WhatIfSettings(Section):
    sweep: Annotated[tuple[float, float], BeforeValidator(_minutes_range)] | None = None
    rank: bool = True
