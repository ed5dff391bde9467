"""How routes are told apart: by colour and by dash, so that colour is never the only sign."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

# From Okabe and Ito's and Paul Tol's schemes. Amber is kept for audits, and red for faults.
COLOURS = ("#0072b2", "#d55e00", "#44aa99", "#332288", "#999933", "#661100", "#56b4e9", "#222222")
_LIGHT = ("#d55e00", "#44aa99", "#999933", "#56b4e9")
_DASHES = ("", "10 6", "1 6", "12 6 1 6")


@dataclass(frozen=True)
class Style:
    colour: str
    ink: str  # for a number on that colour
    dash: str
    shape: int  # of its stops' pins, which goes with the dash


def style_of(number: int) -> Style:
    """The first 32 are all different."""
    turn, colour = number // len(COLOURS) % len(_DASHES), COLOURS[number % len(COLOURS)]
    return Style(colour, "#111" if colour in _LIGHT else "#fff", _DASHES[turn], turn)


def styles_around(centres: Sequence[Sequence[float]]) -> list[Style]:
    """A style for each route, dealt out by bearing, so that those of one colour lie far apart."""
    if len(centres) <= len(COLOURS):
        return [style_of(number) for number in range(len(centres))]
    east, north = (np.array(centres) - np.mean(centres, axis=0)).T
    return [style_of(place) for place in np.arctan2(north, east).argsort().argsort().tolist()]
