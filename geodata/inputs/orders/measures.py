"""The headings under which amounts come: weights, volumes and counts."""

from geodata.files.cells import Cells, Column, Words
from geodata.files.glossary import says
from geodata.files.headings import heading_key, kind_of, unit_in
from geodata.inputs.clients import DEMAND
from geodata.inputs.orders.options import OrderOptions

_OF_KIND = {"mass": "peso weight peso_bruto peso_total", "volume": "volume volumen cubagem"}
_AMOUNTS = "quantidade qtd qtde cantidad quantity qty carga load size amount kg m3"
_CODES = ("item", "produto", "producto", "product", "caixa", "pallet")

PLAIN_AMOUNTS = " ".join([*_OF_KIND.values(), _AMOUNTS])
OF_A_LOAD = "total load demand quantity order delivery client goods invoice item"
KINDS = {
    "weight": Words(
        "weight+gross weight+total weight mass_unit load+letter_of_mass weight+net",
        f"{OF_A_LOAD} mass_unit letter_of_mass gross box package",
        loose=True,
    ),
    "volume": Words("volume+total volume volume_unit", f"{OF_A_LOAD} volume_unit"),
    "pallet": Words("pallet", f"{OF_A_LOAD} number position"),
    "box": Words("box package", f"{OF_A_LOAD} number"),
    "package": Words("package box", f"{OF_A_LOAD} number"),
    "item": Words(
        "quantity item+number load+total load+order load+delivery item", f"{OF_A_LOAD} number"
    ),
}
LOAD_HEADINGS = {
    f"any {kind}": Column(_AMOUNTS * (kind == "item"), words=words) for kind, words in KINDS.items()
}
"""For telling the row of headings, before it is known which column is which."""


def pickup_of(measure: str) -> str:
    """The field of what a client hands over."""
    return "pickup" if measure == DEMAND else f"pickup_{measure}"


def load_columns(options: OrderOptions) -> dict[str, Column]:
    measures = {measure: _measure(measure) for measure in options.measures}
    return measures | {
        pickup_of(measure): Column("", Cells.amount, unit=column.unit)
        for measure, column in measures.items()
    }


def _measure(measure: str) -> Column:
    if measure == DEMAND:
        return Column("demand demanda", Cells.amount, filled=True)
    key = heading_key(measure)
    names = [key, *(f"{word}_{key}" for word in ("demand", "demanda", *_AMOUNTS.split()))]
    names += [words for words in _OF_KIND.values() if key in words.split()]
    names += [_OF_KIND.get(kind_of(key) or "", "")]
    return Column(" ".join(names), Cells.amount, unit=key, filled=True)


def kind_counted(text: str) -> str | None:
    """What a measure or a heading counts."""
    by_unit = {"mass": "weight", "volume": "volume"}.get(kind_of(unit_in(text)) or "")
    return by_unit or next((kind for kind in KINDS if says(text, kind)), None)


def are_amounts(cells: Cells, texts: list[str]) -> bool:
    """An `Item` or a `Produto` is a code, and a `Nº Carga` a number, though both are digits."""
    is_numbered = says(cells.heading, "load") and says(cells.heading, "number")
    return bool(texts) and not is_numbered and heading_key(cells.heading) not in _CODES
