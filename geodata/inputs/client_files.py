"""The day's clients, and the morning's list of those who ordered."""

import datetime
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from geodata.errors import suggest
from geodata.files import places, values
from geodata.files.columns import Cells, Column, Record
from geodata.files.headings import heading_key, kind_of
from geodata.files.tables import Layout
from geodata.files.text import read_text
from geodata.inputs.clients import DEMAND, Client, Orders, Rejected

_SHEETS = ("clients", "clientes", "orders", "pedidos", "entregas", "deliveries")
_IDS = (
    "id order_id id_pedido pedido numero_pedido no_pedido n_pedido codigo code cod client_id "
    "customer_id id_cliente cliente_id codigo_cliente cod_cliente identificador"
)
_NAMES = (
    f"{places.NAME} client_name customer_name nome_cliente nombre_cliente cliente client customer "
    "nome_fantasia razao_social razon_social destinatario"
)
_OF_KIND = {"mass": "peso weight peso_bruto peso_total", "volume": "volume volumen cubagem"}
_AMOUNTS = "quantidade qtd qtde cantidad quantity qty carga load size amount kg m3"
_WINDOW = "window time_window tw janela ventana ventana_horaria horario hora"
_OPENS = "start from inicio inicial ini desde"
_CLOSES = "end to fim fin final ate hasta"
_SERVICE = (
    "service_minutes service service_time tempo_servico tempo_atendimento atendimento servico "
    "tempo_descarga tiempo_servicio servicio tiempo_atencion duration duracao duracion"
)


def read_clients(
    path: Path,
    measures: Sequence[str] = (DEMAND,),
    layout: Layout | None = None,
    date: datetime.date | None = None,
    keep_going: bool = False,
) -> Orders:
    """Raises one InputError for every bad cell; or, to `keep_going`, rejects their rows."""
    columns = _columns(measures, date)
    rows = places.read_places(path, columns, layout or Layout(), _SHEETS, _Repeats())
    numbers = {where: str(number) for number, (where, _) in enumerate(rows.table.rows, 1)}
    clients = [
        _client({"id": numbers[where], DEMAND: 1.0} | record, measures)
        for where, record in (rows.read if keep_going else rows.sound())
    ]
    ids, rejected = {client.id for client in clients}, []
    for row in rows.bad:
        id_ = row.record.get("id", row.where if "id" in rows.taken else numbers[row.where])
        id_ += f" ({row.where})" * (id_ in ids)
        ids.add(id_)
        rejected.append(
            Rejected(id=id_, name=row.record.get("name") or id_, reason=" ".join(row.faults))
        )
    assumed = {"id": "its rows are numbered from 1", DEMAND: "each client counts 1"}
    notes = [
        f"{rows.table.source} has no {name} column, so {effect}."
        for name, effect in assumed.items()
        if rows.table.rows and name in columns.keys() - rows.taken.keys()
    ]
    return Orders(tuple(clients), (*notes, *rows.notes), tuple(rejected), rows.taken)


def read_ordered(
    path: Path, known: Orders, measures: Sequence[str], layout: Layout, date: datetime.date
) -> Orders:
    """Those who ordered. A known client needs only an id; other cells overrule the day's."""
    by_id = {client.id: client for client in known.clients}
    if path.suffix.lower() in (".csv", ".txt"):
        lines = list(filter(None, map(str.strip, read_text(path, layout.encoding).splitlines())))
        if lines and by_id.keys() >= set(lines):  # a bare list, with no heading
            return Orders(tuple(replace(by_id[id_], probability=1) for id_ in dict.fromkeys(lines)))
    columns = {
        n: replace(c, needed=False, filled=False) for n, c in _columns(measures, date).items()
    }
    stated = " ".join(heading_key(h) for name, h in layout.columns.items() if name == "id")
    columns["id"] = Column(
        f"{stated} {_IDS} client cliente customer", _id, needed=True, filled=True
    )
    for name in columns.keys() & layout.columns.keys() - {"id"}:
        names = f"{heading_key(layout.columns[name])} {columns[name].names}"
        columns[name] = replace(columns[name], names=names)
    repeats = _Repeats()

    def check(where: str, record: Record) -> Iterator[str]:
        yield from repeats(where, record)
        lacking = [name for name in ("lat", "lon", *measures) if name not in record]
        if lacking and "id" in record and record["id"] not in by_id:
            yield (
                f"{record['id']!r} is not among the day's clients. "
                f"{suggest(record['id'], by_id)} A new client needs {', '.join(lacking)}."
            )

    own = Layout(encoding=layout.encoding, crs=layout.crs)
    rows = places.read_places(path, columns, own, _SHEETS, check, optional=True)
    clients = (
        _client(record | {"probability": 1}, measures, by_id.get(record["id"]))
        for _, record in rows.sound()
        if record.get("probability") != 0
    )
    return Orders(tuple(clients), tuple(rows.notes))


def reserved_columns() -> set[str]:
    """The names that no measure of capacity may have."""
    return {*_columns((), None), *places.FIELDS}


class _Repeats:
    def __init__(self) -> None:
        self._first: dict[str, str] = {}

    def __call__(self, where: str, record: Record) -> Iterator[str]:
        if "id" in record and (earlier := self._first.setdefault(record["id"], where)) != where:
            yield (
                f"id {record['id']!r} is also in {earlier}. Give each order its own id, or have "
                'the rows numbered with columns.id = "".'
            )


def _columns(measures: Sequence[str], date: datetime.date | None) -> dict[str, Column]:
    def clock(_: Cells, text: str) -> int:
        return values.parse_clock(text, date)

    def span(cells: Cells, text: str) -> list[int]:
        ends = re.split(r"\s*[-\u2013]\s*|\s+(?:a|as|às|to|até|hasta)\s+", text, flags=re.I)
        if len(ends) != 2:
            raise ValueError("is not a window. Write it as 08:00-12:00")
        return [clock(cells, end) for end in ends]

    def side(words: str, alone: str) -> Column:
        pairs = [(window, word) for window in _WINDOW.split() for word in words.split()]
        return Column(" ".join(f"{a}_{b} {b}_{a}" for a, b in pairs), clock, guesses=alone)

    return {
        "id": Column(_IDS, _id, filled=True),
        "name": Column(_NAMES),
        "window_start": side(
            _OPENS, "opens open abertura apertura abre inicio earliest ready_time"
        ),
        "window_end": side(_CLOSES, "closes close fechamento cierre fim fin latest due_time"),
        "window": Column("window time_window janela janela_entrega ventana ventana_horaria", span),
        "service_minutes": Column(_SERVICE, Cells.minutes, unit="min"),
        "release_time": Column("release_time release liberacao liberacion", clock),
        "priority": Column("priority prioridade prioridad", _priority),
        "probability": Column("probability probabilidade probabilidad prob chance", _probability),
        "skills": Column("skills habilidades requisitos", split_list),
        **{measure: _measure(measure, is_only=len(measures) == 1) for measure in measures},
    }


def _measure(measure: str, is_only: bool) -> Column:
    if measure == DEMAND:
        guesses = " ".join([*_OF_KIND.values(), _AMOUNTS])
        return Column("demand demanda", Cells.amount, guesses, filled=True)
    key = heading_key(measure)
    names = [key, *(f"{word}_{key}" for word in ("demand", "demanda", *_AMOUNTS.split()))]
    names += [words for words in _OF_KIND.values() if key in words.split()]
    names += [_OF_KIND.get(kind_of(key) or "", "")]
    guesses = "demand demanda" * is_only
    return Column(" ".join(names), Cells.amount, guesses, key, needed=True, filled=True)


def _id(_: Cells, text: str) -> str:
    if re.fullmatch(r"\d([.,]\d+)?[eE]\+\d\d", text):
        raise ValueError("was shortened by a spreadsheet. Save the ids again as text")
    return str(text)


def split_list(_: Cells, text: str) -> tuple[str, ...]:
    return tuple(filter(None, map(str.strip, re.split(r"[,;|]", text))))


def _priority(_: Cells, text: str) -> int:
    if not re.fullmatch(r"(100|\d\d?)([.,]0+)?", text):
        raise ValueError("is not a priority. Write a whole number from 0 to 100, the most urgent")
    return int(values.parse_decimal(text))


def _probability(cells: Cells, text: str) -> float:
    share = values.parse_decimal(text.removesuffix("%"))
    if text.endswith("%") or (cells.unit in ("percent", "pct") and not 0 < share < 1):
        if share == 1 and isinstance(text, values.Figure):
            raise ValueError("could mean 1% or 100%. Take the % out of the heading")
        share /= 100
    if not 0 <= share <= 1:
        raise ValueError("is not a probability. Write it from 0 to 1, or as 60%")
    return share


def _client(record: Record, measures: Sequence[str], known: Client | None = None) -> Client:
    if known is None:
        demand = (0.0,) * len(measures)
        known = Client(id=record["id"], name=record["id"], lat=0, lon=0, demand=demand)
    start, end = record.get("window", (known.window_start_s, known.window_end_s))
    start, end = record.get("window_start", start), record.get("window_end", end)
    same = ("name", "lat", "lon", "priority", "skills", "probability")
    return replace(
        known,
        **{name: record[name] for name in same if name in record},
        demand=tuple(record.get(m, old) for m, old in zip(measures, known.demand, strict=True)),
        window_start_s=start,
        window_end_s=end if end is None else values.end_after(start or 0, end) or 86_400,
        service_s=round(60 * record.get("service_minutes", known.service_s / 60)),
        release_s=record.get("release_time", known.release_s),
    )
