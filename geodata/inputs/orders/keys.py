"""Finds the columns by which orders refer to the rows of a table of places."""

from collections.abc import Iterator
from dataclasses import dataclass

from geodata.errors import InputError, some_of
from geodata.files.cells import BLANKS
from geodata.files.filters import value_key
from geodata.files.glossary import says
from geodata.files.headings import heading_key
from geodata.files.matching import WIDEST, Matcher
from geodata.language import tr

_KEY_FIELDS = ("id", "name", "address", "town", "postcode", "ibge_code", "phone")
_AREAS = ("town", "postcode", "ibge_code")


@dataclass(frozen=True)
class Key:
    """A column of the orders, and one of the places."""

    orders: int
    places: int


def find_key(orders: Matcher, places: Matcher, only: int | None = None) -> Key | None:
    """The pair whose headings agree best, and then whose values do. `only` is the places' one."""
    ranks = dict(_ranked(orders, places, only))
    best = [key for key, rank in ranks.items() if rank == max(ranks.values())]
    if len({_joined(orders, places, key) for key in best}) > 1:
        pairs = (f"{orders.quoted([key.orders])} = {places.quoted([key.places])}" for key in best)
        raise InputError(
            tr(
                "{file} could be joined to {places} in several ways: {pairs}. Say which in the "
                'settings: place_key = {{ orders = "...", places = "..." }}',
                file=orders.table.source,
                places=places.table.source,
                pairs=some_of(pairs),
            )
        )
    return best[0] if best else None


def _ranked(orders: Matcher, places: Matcher, only: int | None) -> Iterator[tuple[Key, tuple]]:
    known = {
        index: _keys(places, index) for index in (_candidates(places) if only is None else [only])
    }
    for mine in _candidates(orders):
        asked = list(map(value_key, orders.sample(mine)))
        for theirs, keys in known.items():
            key, matched = Key(mine, theirs), sum(each in keys for each in asked)
            kinship = _kinship(orders, places, key)
            share = matched / max(1, len(asked))
            if matched and (kinship == 3 or (share >= 0.5 and (kinship or only is not None))):
                is_code = says(places.table.headings[theirs], "id tax_id")
                yield key, (kinship, round(share, 1), is_code, share)


def _candidates(matcher: Matcher) -> list[int]:
    fields = [matcher.found[name] for name in _KEY_FIELDS if name in matcher.found]
    return sorted({*matcher.free[:WIDEST], *fields})


def _keys(places: Matcher, index: int) -> set[str]:
    """Empty for a column whose values mostly repeat, which tells no rows apart."""
    cells = [row[index] for _, row in places.table.rows if row[index] not in BLANKS]
    distinct = set(cells)
    return set(map(value_key, distinct)) if 2 * len(distinct) > len(cells) else set()


def _kinship(orders: Matcher, places: Matcher, key: Key) -> int:
    """From 0, where values can match only by chance, as order numbers match clients' codes."""
    mine, theirs = orders.table.headings[key.orders], places.table.headings[key.places]
    is_same = heading_key(mine) == heading_key(theirs)
    if any(orders.found.get(name) == key.orders for name in _AREAS):
        has_names = "name" in places.found or any(says(h, "client") for h in places.table.headings)
        return int(not has_names)
    if says(mine, "client place tax_id") and not says(mine, "type group"):
        return 3 if is_same or says(theirs, "id name client place tax_id") else 1
    if says(mine, "order invoice quantity sequence load number type group other"):
        return 2 * (is_same and says(mine, "order invoice"))
    return 2 if says(mine, "id name") and orders.found.get("id") != key.orders else 1


def _joined(orders: Matcher, places: Matcher, key: Key) -> tuple[str | None, ...]:
    """The row that each order would get."""
    rows = {value_key(cells[key.places]): where for where, cells in places.table.rows}
    return tuple(rows.get(value_key(cells[key.orders])) for _, cells in orders.table.rows)
