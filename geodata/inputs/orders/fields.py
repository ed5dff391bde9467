"""The fields of an order, other than its place, hours and loads, with their headings."""

import datetime
import re
from dataclasses import replace
from typing import Literal

from geodata.errors import BadValue
from geodata.files import values
from geodata.files.cells import Cells, Column, Parse, Words
from geodata.files.glossary import says
from geodata.files.headings import heading_key
from geodata.files.hours import clock_in
from geodata.files.places import NAME, OF_A_PLACE
from geodata.inputs import addresses
from geodata.inputs.clients import Position
from geodata.inputs.orders.windows import window_columns
from geodata.language import mark

PICKUP = "pickup_"  # starts the fields of a pair's other end
IDS = (
    "id order_id id_pedido pedido numero_pedido no_pedido n_pedido codigo code cod client_id "
    "customer_id id_cliente cliente_id codigo_cliente cod_cliente identificador"
)
ORDER_NUMBER = Words("order+id order+number order delivery+id delivery+number", "id number")
CLIENT_CODE = Words("client+id place+id client+number visit+id", "id number client")

_NAMES = (
    f"{NAME} client_name customer_name nome_cliente nombre_cliente cliente client customer "
    "nome_fantasia razao_social razon_social destinatario"
)
_SERVICE = (
    "service_minutes service service_time tempo_servico tempo_atendimento atendimento servico "
    "tempo_descarga tiempo_servicio servicio tiempo_atencion duration duracao duracion"
)
_SPAN = f"{OF_A_PLACE} duration minutes hour"
_ACTIONS = {
    "delivery": "delivery deliver dropoff drop_off drop entrega entregar reparto",
    "pickup": "pickup pick_up collection coleta coletar retirada recogida recoleccion retiro "
    "recolha devolucao devolucion",
}


def site_columns(date: datetime.date | None) -> dict[str, Column]:
    """What a stop has whatever is ordered, and so what a table of places can give."""
    name = Words("client+name place+name name client", "client place delivery visit name")
    service = "service+duration service+minutes visit+duration visit+minutes service+hour service"
    return {
        "name": Column(_NAMES, words=name, suits=_are_names, lenient=True),
        "service_minutes": Column(
            _SERVICE,
            Cells.minutes,
            unit="min",
            words=Words(f"{service} duration+minutes", f"{_SPAN} service each"),
            suits=_are_short,
        ),
        "visit_minutes": _minutes(
            "visit_minutes", "fixed+duration fixed+minutes per+visit+duration per+visit+minutes"
        ),
        **window_columns(date),
        "max_late_minutes": _minutes("max_late_minutes max_late", "late+most late+tolerance"),
        "late_price": _price("late_price", "late+money late+penalty", "per minutes"),
        **addresses.COLUMNS,
        "phone": _text("phone contact", "contact number id", _phone),
        "note": _text("note", "driver"),
    }


def order_columns(date: datetime.date | None) -> dict[str, Column]:
    """A rule needs a heading that says it is one: a bare `Placa` or `Grupo` may be just a label."""
    return {
        "id": Column(IDS, _id, filled=True),
        "release_time": Column(
            "release_time release liberacao liberacion", lambda c, text: clock_in(c, text, date)
        ),
        "priority": Column(
            "priority prioridade prioridad", _priority, words=Words("priority", OF_A_PLACE)
        ),
        "probability": Column("probability probabilidade probabilidad prob chance", _probability),
        "skills": Column(
            "skills habilidades requisitos", Cells.names, words=Words("skills", "required")
        ),
        "invoices": replace(_text("invoice", "number", _invoices), suits=_have_digits),
        "action": Column(
            "",
            parse_action,
            words=Words("action type delivery+pickup", "order visit service type action or"),
            suits=lambda _, texts: any(heading_key(t) in _ACTIONS["pickup"].split() for t in texts),
        ),
        "may_split": Column("may_split", Cells.yes_or_no, words=Words("split", "may order load")),
        "least_part": Column(
            "least_part", Cells.amount, words=Words("part+least", "split mass_unit quantity")
        ),
        "carrier_price": _price("carrier_price", "carrier+money", "per"),
        "vehicle": _rule("required_vehicle", "vehicle+required vehicle+fixed plate+fixed", "type"),
        "sequence": replace(_rule("", "sequence+fixed order+fixed"), parse=Cells.whole),
        "position": replace(
            _rule("trip_position", "first+last position", "or trip visit delivery"), parse=_position
        ),
        "group": _rule("together", "together", "group with"),
        "goods": _rule("goods", "goods+type load+type item+type"),
    }


def pickup_columns(position: dict[str, Column], date: datetime.date | None) -> dict[str, Column]:
    """The other end of a pair. Its `place` is its key in a table of places."""
    key = Column("", words=Words("client+id place+id place", "id"), lenient=True)
    site = {**position, **site_columns(date), "place": key}
    columns = addresses.for_end(site, PICKUP, "pickup")
    return {name: replace(column, names=name) for name, column in columns.items()}


def _text(phrases: str, may: str = "", parse: Parse = Cells.text) -> Column:
    return Column("", parse, words=Words(phrases, f"{OF_A_PLACE} {may}"), lenient=True)


def _minutes(names: str, phrases: str) -> Column:
    return Column(names, Cells.minutes, unit="min", words=Words(phrases, f"{_SPAN} service most"))


def _price(names: str, phrases: str, may: str) -> Column:
    return Column(names, Cells.money, words=Words(phrases, f"order delivery money {may}"))


def _rule(names: str, phrases: str, may: str = "") -> Column:
    return Column(names, Cells.text, words=Words(phrases, f"order delivery {may}"))


def _are_names(_: Cells, texts: list[str]) -> bool:
    return any(re.search(r"[^\W\d_]{2}", text) for text in texts)


def _have_digits(_: Cells, texts: list[str]) -> bool:
    """Under `Notas` there may be remarks instead."""
    return all(re.search(r"\d", text) and not re.search(r"[^\W\d_]{5}", text) for text in texts)


def _are_short(cells: Cells, texts: list[str]) -> bool:
    """`Hora de atendimento` over 08:00 is a clock time."""
    return says(cells.heading, "duration minutes") and not all(
        re.match(r"(0?[5-9]|[12]\d):", text) for text in texts
    )


def _id(_: Cells, text: str) -> str:
    if re.fullmatch(r"\d([.,]\d+)?[eE]\+\d\d", text):
        raise BadValue(
            mark("{value!r} was shortened by a spreadsheet. Save the ids again as text."), text
        )
    return str(text)


def _phone(cells: Cells, text: str) -> str | None:
    """A `Contato` may be just a name."""
    return cells.text(text) if sum(map(str.isdecimal, text)) >= 3 else None


def _invoices(_: Cells, text: str) -> tuple[str, ...]:
    """The comma of 4,512 may part thousands, so it stays."""
    numbers = re.split(
        r"[;|\n]|,(?!\d{3}\b)|(?<=\d{4}),|\s/\s|(?<=\d{4})/(?=\d{4})|\s+[ey]\s+", text
    )
    return tuple(filter(None, map(str.strip, numbers)))


def _priority(_: Cells, text: str) -> int:
    if not re.fullmatch(r"(100|\d\d?)([.,]0+)?", text):
        raise BadValue(
            mark(
                "{value!r} is not a priority. Write a whole number from 0 to 100, the most urgent."
            ),
            text,
        )
    return int(values.parse_decimal(text))


def _probability(cells: Cells, text: str) -> float:
    share = values.parse_decimal(text.removesuffix("%"))
    if text.endswith("%") or (cells.unit in ("percent", "pct") and not 0 < share < 1):
        if share == 1 and isinstance(text, values.Figure):
            raise BadValue(
                mark("{value!r} could mean 1% or 100%. Take the % out of the heading."), text
            )
        share /= 100
    if not 0 <= share <= 1:
        raise BadValue(
            mark("{value!r} is not a probability. Write it from 0 to 1, or as 60%."), text
        )
    return share


def _is_action(text: str) -> bool:
    return any(heading_key(text) in words.split() for words in _ACTIONS.values())


def parse_action(_: Cells, text: str) -> Literal["pickup", "delivery"]:
    if not _is_action(text):
        raise BadValue(mark("{value!r} is neither delivery nor pickup. Write one of those."), text)
    return "pickup" if heading_key(text) in _ACTIONS["pickup"].split() else "delivery"


def _position(_: Cells, text: str) -> Position:
    if says(text, "first") == says(text, "last"):
        raise BadValue(mark("{value!r} is neither first nor last. Write one, or nothing."), text)
    return "first" if says(text, "first") else "last"
