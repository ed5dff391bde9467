"""The many ways in which mappers write a direction, a speed, a size or a duration."""

import re
from functools import cache

NO_LIMIT = float("inf")

_NUMBER = r"(?<![\d.,-])(\d+(?:[.,]\d+)?)\s*"
_FASTEST_KMH = 200
_KMH = {"": 1, "mph": 1.609344, "knots": 1.852}
_TONNES = {"": 1, "kg": 0.001, "lb": 0.00045359237, "st": 0.90718474}
_METRES = {"": 1, "cm": 0.01, "ft": 0.3048}

_NAMED_KMH = {
    **{"urban": 50, "rural": 80, "trunk": 90, "nsl_single": 80, "nsl_dual": 96},
    **{"living_street": 10, "walk": 7, "bicycle_road": 30, "motorway": NO_LIMIT, "none": NO_LIMIT},
    "br:rural": 90,
}
# Brazil's traffic code (art. 61) has four urban limits: fast, arterial, collector and local roads.
_BRAZIL_URBAN_KMH = {"motorway": 80, "trunk": 80, "primary": 60, "secondary": 60, "tertiary": 40}


def parse_oneway(text: str) -> tuple[bool, bool] | None:
    """Whether one may drive with and against the line, or None for an unknown value."""
    value = text.strip().casefold()
    if value in ("yes", "true", "1", "f", "ft", "sim"):
        return True, False
    if value in ("-1", "reverse", "t", "tf"):
        return False, True
    if value in ("no", "false", "0", "", "b", "não", "nao", "alternating"):
        return True, True
    if value == "reversible":  # it turns at hours that we do not know
        return False, False
    return None


@cache
def parse_speed(text: str, road_class: str = "") -> float | None:
    """The lowest plausible km/h in a value such as `80`, `50;80`, `30 mph` or `BR:urban`."""
    value = text.casefold()
    unit = next((unit for unit in ("mph", "knots") if unit in value), "")
    speeds = [_number(number) * _KMH[unit] for number in re.findall(_NUMBER, value)]
    speeds = [speed for speed in speeds if 1 <= speed <= _FASTEST_KMH]
    for name in map(str.strip, re.split(r"[;|]", value)):
        if name == "br:urban":
            speeds.append(_BRAZIL_URBAN_KMH.get(road_class.removesuffix("_link"), 30))
        elif named := _NAMED_KMH.get(name, _NAMED_KMH.get(name.rpartition(":")[2])):
            speeds.append(named)
    return min(speeds, default=None)


@cache
def parse_tonnes(text: str) -> float:
    """The lowest weight in a value such as `7.5`, `3,5 t` or `12000 kg`, or NO_LIMIT."""
    return _least(text, _TONNES)


@cache
def parse_metres(text: str) -> float:
    """The lowest length in a value such as `4`, `3.8 m` or `12'6"`, or NO_LIMIT."""
    if feet := re.match(r"(\d+)\s*(?:'|ft)\s*(\d+(?:\.\d+)?)?", text):
        return 0.3048 * int(feet[1]) + 0.0254 * float(feet[2] or 0)
    return _least(text, _METRES)


def parse_duration_s(text: str) -> float | None:
    """`45` is minutes; `1:30` and `01:30:00` are hours first; `PT1H30M` is ISO 8601."""
    match = (
        re.fullmatch(r"()(\d+)()", text)
        or re.fullmatch(r"(\d+):(\d\d)(?::(\d\d))?", text)
        or re.fullmatch(r"PT(?:(\d+)H)?(?:(\d+)M)?(?:(\d+)S)?", text)
    )
    hours, minutes, seconds = (int(part or 0) for part in match.groups()) if match else (0, 0, 0)
    return 3600 * hours + 60 * minutes + seconds or None


def _least(text: str, units: dict[str, float]) -> float:
    found = re.findall(f"{_NUMBER}({'|'.join(filter(None, units))})?", text.casefold())
    return min(filter(None, (_number(n) * units[unit] for n, unit in found)), default=NO_LIMIT)


def _number(text: str) -> float:
    return float(text.replace(",", "."))
