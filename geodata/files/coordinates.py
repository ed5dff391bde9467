"""Latitudes and longitudes as people write them. Each parser raises BadValue with the remedy."""

import re
from typing import Literal

from geodata.errors import BadValue
from geodata.files.values import parse_decimal, plain
from geodata.language import mark

Axis = Literal["lat", "lon"]

_LIMITS = {"lat": 90, "lon": 180}
_SIGNS = {"lat": {"N": 1, "S": -1}, "lon": {"E": 1, "L": 1, "W": -1, "O": -1}}  # leste, oeste
_PART = r"(\d+(?:[.,]\d+)?)"
_MARKS = str.maketrans("\xba\u02da\u2032\u2018\xb4`\u2033\u201c\u201d", "°°" + "'" * 4 + '"' * 3)
_ANGLE = re.compile(
    rf"([NSEWLO+-])?\s*{_PART}"
    rf"(?:\s*[°:\s]\s*(?:{_PART}(?:\s*[':\s]\s*(?:{_PART}\s*(?:\"|'')?)?)?)?)?"
    r"\s*([NSEWLO])?"
)
_PLAIN = re.compile(r"-?[0-9]{1,3}[.,][0-9]+")
_LONGEST = 80


def parse_degrees(text: str, axis: Axis) -> float:
    """Decimal degrees, or degrees with minutes and seconds; signed, or with a hemisphere."""
    if _PLAIN.fullmatch(text) and abs(degrees := float(text.replace(",", "."))) <= _LIMITS[axis]:
        return degrees
    text, limit = plain(text).translate(_MARKS).upper(), _LIMITS[axis]
    if re.fullmatch(r"-?\d{1,3}([.,]\d{3}){2,}", text):
        raise BadValue(
            mark(
                "{value!r} has thousands marks: a spreadsheet took its decimal point for one, so "
                "the true value is lost. Import the original again with this column as text."
            ),
            text,
        )
    angle = _ANGLE.fullmatch(text) if len(text) <= _LONGEST else None
    degrees = _angle(angle, axis) if angle else _decimal(text)
    if abs(degrees) > limit:
        raise BadValue(
            mark(
                "{value!r} is not between -{limit} and {limit}. Write degrees or, if the "
                'coordinates are projected, state their system, such as crs = "EPSG:31985".'
            ),
            text,
            limit=limit,
        )
    return degrees


def parse_pair(text: str, lon_first: bool = False) -> tuple[float, float]:
    """The latitude and longitude in one cell. Hemispheres, or WKT, say which comes first."""
    text = plain(text).upper()
    if point := re.fullmatch(r"POINT\s*Z?\s*\(\s*(\S+)\s+(\S+)(?:\s+\S+)?\s*\)", text):
        return parse_degrees(point[2], "lat"), parse_degrees(point[1], "lon")
    text = text.strip("()[] ")
    for gap in (r"[;/|]", r",\s", r"\s", r",", r"(?<=[NSEWLO])") if len(text) <= _LONGEST else ():
        found = set()
        for cut in re.finditer(gap, text):
            halves = text[: cut.start()], text[cut.end() :]
            order = halves[::-1] if lon_first else halves
            lettered = all(re.search("[NSEWLO]", half) for half in halves)
            found |= _read(*order) or (_read(*order[::-1]) if lettered else set())
        if len(found) == 1 and not re.fullmatch(r"-?\d+,\d+", text):
            return found.pop()
    raise BadValue(
        mark("{value!r} is not clearly a latitude and a longitude. Write them as -8.054, -34.881."),
        text,
    )


def _read(lat: str, lon: str) -> set[tuple[float, float]]:
    """Both halves of a true pair are written alike."""
    shapes = [len(re.findall(_PART, half)) for half in (lat, lon)]
    lettered = [bool(re.search("[NSEWLO]", half)) for half in (lat, lon)]
    try:
        pair = parse_degrees(lat, "lat"), parse_degrees(lon, "lon")
    except ValueError:
        return set()
    return {pair} if shapes[0] == shapes[1] and lettered[0] == lettered[1] else set()


def _decimal(text: str) -> float:
    try:
        return parse_decimal(text)
    except ValueError:
        raise BadValue(
            mark("{value!r} is not a coordinate. Write it as -8.054 or 8°03'14\"S."), text
        ) from None


def _angle(angle: re.Match[str], axis: Axis) -> float:
    text, (before, *given, after) = angle[0], angle.groups()
    parts = [parse_decimal(part) for part in given if part]
    if any(part % 1 for part in parts[:-1]) or any(part >= 60 for part in parts[1:]):
        raise BadValue(mark("{value!r} has minutes or seconds that cannot be. Check it."), text)
    sides = {sign: ({"+": 1, "-": -1} | _SIGNS[axis]).get(sign) for sign in (before, after) if sign}
    if None in sides.values() or len(set(sides.values())) > 1:
        raise BadValue(
            mark("{value!r} has a hemisphere that does not fit its column or its sign. Check it."),
            text,
        )
    sign = next(iter(sides.values()), None) or 1
    return sign * sum(part / 60**at for at, part in enumerate(parts))
