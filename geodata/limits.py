"""The most that Divisa takes on. Each is checked before the memory for it is asked for."""

from geodata.errors import InputError
from geodata.language import mark, tr

CLIENTS = 12_000
PLACES = 500_000  # rows of a table of places, or of one that `only` or `exclude` will cut down
ZONES = 6_000
ZONE_VERTICES = 10_000_000
TABLE_MB = 250
TABLE_CELLS = 40_000_000
LAYER_MB = 2_000
UNZIPPED_MB = 2_000
INVOICE_MB = 10
INVOICE_FILES = 60_000

_COUNTED = {
    "rows": mark("has over {most:,} rows, which is the limit. Split it by depot or by day."),
    "places": mark("has over {most:,} places, which is the limit. Split it by depot or by day."),
    "files": mark("has over {most:,} files, which is the limit. Keep only the day's invoices."),
    "zones": mark("has over {most:,} zones, which is the limit. Name them by a coarser column."),
    "vertices": mark("has over {most:,} vertices, which is the limit. Simplify its outlines."),
    "MB": mark("has over {most:,} MB, which is the limit. Keep only the part that you need."),
    "MB once unzipped": mark(
        "has over {most:,} MB once unzipped, which is the limit. Keep only the part that you need."
    ),
    "MB of KML": mark(
        "has over {most:,} MB of KML, which is the limit. Keep only the part that you need."
    ),
    "cells": mark(
        "has over {most:,} cells, which is the limit. Look for a stray value far from the others."
    ),
    "cells in a sheet": mark(
        "has over {most:,} cells in a sheet, which is the limit. Look for a stray value near cell "
        "{near}."
    ),
}


def check(source: str, amount: float, most: int, things: str, near: str = "") -> None:
    """Refuse a file that has too many `things`."""
    if amount > most:
        raise InputError(f"{source}: {tr(_COUNTED[things], most=most, near=near)}")
