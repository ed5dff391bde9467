"""Depots and vehicles from tables, as the settings would give them."""

from pathlib import Path

from geodata.errors import InputError
from geodata.files import places, values
from geodata.files.columns import Cells, Column, Record, read_rows
from geodata.files.headings import heading_key, split_unit
from geodata.files.tables import Layout, read_table
from geodata.inputs.client_files import split_list
from geodata.inputs.clients import DEMAND

_DEPOT = "depot deposito base cd garagem almacen filial"
_VEHICLE = "vehicle veiculo vehiculo truck caminhao camion placa type tipo modelo"
_CAPACITY = "capacity capacidade capacidad cap"
_YES = {"yes", "sim", "si", "true", "verdadeiro", "verdadero", "1"}
_NO = {"no", "nao", "false", "falso", "0"}

Read = tuple[list[Record], list[str]]
"""The records, and notes on how they were read."""


def read_depots(path: Path, layout: Layout) -> Read:
    columns = {"name": Column(f"{places.NAME} {_DEPOT} id", _text, filled=True)}
    rows = places.read_places(path, columns, layout, ("depots", "depositos", "bases"))
    return [record for _, record in rows.sound()], rows.notes


def read_vehicles(path: Path, layout: Layout) -> Read:
    """Each column headed `capacity` is one measure, named by its unit, as in `Capacity (kg)`."""
    measures = {
        n.partition("_")[2] or DEMAND: h for n, h in layout.columns.items() if _is_capacity(n)
    }

    def is_heading(cells: list[str]) -> bool:
        known = [cell for cell in cells if _measure(cell) or cell in measures.values()]
        return bool(known) and (sum(map(bool, cells)) > 1 or heading_key(known[0]) in _CAPACITY)

    table = read_table(
        path, is_heading, layout, ("vehicles", "veiculos", "vehiculos", "frota"), 1000
    )
    measures = measures or {_measure(h): h for h in table.headings if _measure(h)}
    if not measures:
        raise InputError(
            f"{table.source}: needs a column headed 'capacity', or such as 'capacity (kg)'."
        )
    fields = {m: "capacity" if m == DEMAND else f"capacity_{m}" for m in measures}
    columns = _columns() | {
        fields[m]: Column("", Cells.amount, unit=m, filled=True) for m in measures
    }
    stated = {**layout.columns, **{fields[m]: heading for m, heading in measures.items()}}
    rows = read_rows(table, columns, Layout(decimal=layout.decimal, columns=stated))
    records = [record for _, record in rows.sound()]
    for record in records:
        record["capacity"] = {measure: record.pop(name) for measure, name in fields.items()}
    return records, rows.notes


def _is_capacity(name: str) -> bool:
    return name.partition("_")[0] == "capacity"


def _measure(heading: str) -> str:
    first, _, rest = heading_key(heading).partition("_")
    if first in _CAPACITY.split():
        return split_unit(heading)[1] or rest or DEMAND
    return first if first in ("kg", "m3") and not rest else ""


def _columns() -> dict[str, Column]:
    def clock(_: Cells, text: str) -> str:
        minutes, seconds = divmod(values.parse_clock(text), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"

    def hours(cells: Cells, text: str) -> float:
        return values.parse_clock(text) / 3600 if ":" in text else cells.amount(text)

    def money(cells: Cells, text: str) -> float:
        return cells.amount(text.lstrip("R$€ \xa0") if text[0] in "R$€" else text)

    def names(cells: Cells, text: str) -> list[str]:
        return list(split_list(cells, text))

    return {
        "name": Column(f"{places.NAME} {_VEHICLE} id", _text, filled=True),
        "count": Column("count quantidade qtd qtde cantidad quantity qty", _whole),
        "depot": Column(_DEPOT, _text),
        "shift_start": Column("shift_start inicio_turno inicio_jornada inicio saida salida", clock),
        "shift_end": Column("shift_end fim_turno fim_jornada fin_turno fin_jornada fim fin", clock),
        "max_duration_hours": Column(
            "max_duration duracao_maxima duracion_maxima", hours, unit="h"
        ),
        "max_distance_km": Column("max_distance distancia_maxima", Cells.amount, unit="km"),
        "max_trips": Column("max_trips trips viagens max_viagens viajes max_viajes", _whole),
        "reload_minutes": Column("reload recarga tempo_recarga", Cells.minutes, unit="min"),
        "returns": Column("returns retorna regresa", _yes_or_no),
        "skills": Column("skills habilidades", names),
        "forbidden_zones": Column("forbidden_zones zonas_proibidas zonas_prohibidas", names),
        "driver": Column("driver_rules", _text),
        "fixed_cost": Column("fixed_cost custo_fixo costo_fijo coste_fijo", money),
        "cost_per_km": Column("cost_per_km custo_por_km custo_km costo_por_km costo_km", money),
        "cost_per_hour": Column("cost_per_hour custo_por_hora custo_hora costo_por_hora", money),
    }


def _text(_: Cells, text: str) -> str:
    return " ".join(text.split())


def _whole(cells: Cells, text: str) -> int:
    if (amount := cells.amount(text)) % 1:
        raise ValueError("is not a whole number. Round it")
    return int(amount)


def _yes_or_no(_: Cells, text: str) -> bool:
    if (key := heading_key(text)) not in _YES | _NO:
        raise ValueError("is neither yes nor no. Write one of those")
    return key in _YES
