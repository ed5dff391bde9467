"""Which sheet of a workbook holds the orders, and whether another holds their places."""

from collections.abc import Sequence

from geodata.files.glossary import says
from geodata.files.headings import heading_key
from geodata.files.places import HAS_ADDRESSES, HAS_COORDINATES
from geodata.files.tables import Sheet, choose_sheet

PLACE_SHEETS = ("places", "lugares", "locais", "clients", "clientes", "customers", "cadastro")

_ORDER_SHEETS = ("orders", "pedidos", "entregas", "deliveries", "clients", "clientes")
_LOADS = "demand weight mass_unit volume quantity load box pallet package"


def choose_orders(sheets: Sequence[Sheet], source: str, has_places: bool) -> list[Sheet]:
    """The sheets that may hold the orders, the likelier first.

    If there are two, the first has loads, and the second the places that it may be joined to.
    """
    known = [sheet for sheet in sheets if sheet.score]
    known = [sheet for sheet in known if not _is_of_the_fleet(sheet)] or known
    loaded = [sheet for sheet in known if any(says(h, _LOADS) for h in sheet.headings)]
    if has_places:
        named = [sheet for sheet in loaded or known if says(sheet.name, "order delivery invoice")]
        return [choose_sheet(named or loaded or known or sheets, source, _ORDER_SHEETS)]
    exact = [sheet for sheet in known if sheet.score >= HAS_COORDINATES]
    placed = exact or [sheet for sheet in known if sheet.score >= HAS_ADDRESSES]
    if not placed or not loaded or any(sheet in loaded for sheet in placed):
        whole = [sheet for sheet in placed if sheet in loaded]
        named = [sheet for sheet in placed if heading_key(sheet.name) in _ORDER_SHEETS]
        is_clear = len(named) == 1 and named[0].score >= HAS_COORDINATES
        pool = named if is_clear else whole or placed or known or sheets
        return [choose_sheet(pool, source, _ORDER_SHEETS)]
    named = [sheet for sheet in loaded if says(sheet.name, "order delivery invoice")]
    places = choose_sheet(placed, source, (*PLACE_SHEETS, *_ORDER_SHEETS))
    orders = named or loaded
    return [choose_sheet(orders, source), places] if named or len(orders) == 1 else [places]


def without_a_join(sheets: Sequence[Sheet]) -> Sheet:
    """Of those from `choose_orders`, the one that is read if they have no key in common."""
    loads, places = sheets[0], sheets[-1]
    has_own = loads.score >= HAS_ADDRESSES and heading_key(places.name) not in _ORDER_SHEETS
    return loads if has_own or says(loads.name, "order delivery invoice") else places


def _is_of_the_fleet(sheet: Sheet) -> bool:
    is_named = heading_key(sheet.name) in ("depots", "depositos", "bases", "posts", "postos")
    return (
        is_named or says(sheet.name, "vehicle") or heading_key(sheet.name) in ("depot", "deposito")
    )
