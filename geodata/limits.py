"""The most that Divisa takes on. Each is checked before the memory for it is asked for."""

from geodata.errors import InputError

CLIENTS = 12_000
ZONES = 6_000
ZONE_VERTICES = 10_000_000
TABLE_MB = 250
TABLE_CELLS = 40_000_000
LAYER_MB = 2_000
UNZIPPED_MB = 2_000


def check(source: str, amount: float, most: int, things: str, remedy: str) -> None:
    if amount > most:
        raise InputError(f"{source}: has over {most:,} {things}, which is the limit. {remedy}.")
