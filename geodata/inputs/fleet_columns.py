"""The columns of a table of vehicles, other than its capacities."""

from dataclasses import replace

from geodata.errors import BadValue
from geodata.files import values
from geodata.files.cells import Cells, Column, Parse, Words
from geodata.files.glossary import says
from geodata.files.headings import heading_key
from geodata.files.hours import clock_in
from geodata.files.places import NAME
from geodata.language import mark

DEPOT = "depot deposito base cd garagem almacen filial"
NAMES = f"{NAME} vehicle veiculo vehiculo truck caminhao camion placa type tipo modelo id"
TRUCK = "truck_"  # starts the fields of a truck's size
PLATE = Words("plate vehicle+id vehicle+number id", "vehicle id number")

_SHIFT = "vehicle driver shift hour minutes available window"
_WORKING = (
    "ativo ativa activo activa active disponivel disponible available livre libre free liberado "
    "operacional operativo operational pronto ready operacao service servicio"
)
_IDLE = (
    "inativo inativa inactivo inactiva inactive indisponivel unavailable manutencao mantenimiento "
    "maintenance oficina taller workshop repair reparo reparacion quebrado broken averiado parado "
    "parada bloqueado blocked vendido sold baixado baja ferias folga fora fuera out off nao no "
    "not rota ruta viagem viaje ocupado busy desativado disabled sinistrado revisao"
)
_HEAVIEST_T = 200


def vehicle_columns() -> dict[str, Column]:
    name = Words("vehicle+name vehicle+description plate vehicle+id vehicle+type", "vehicle id")
    return {
        "name": Column(NAMES, Cells.text, filled=True, words=name, lenient=True),
        "count": Column(
            "count quantidade qtd qtde cantidad quantity qty",
            Cells.whole,
            words=Words("quantity+vehicle quantity+available", "vehicle available"),
        ),
        "available": Column(
            "available disponivel disponible",
            _availability,
            words=Words("available status", "vehicle status"),
            suits=_are_availabilities,
        ),
        "unavailable": Column("", Cells.yes_or_no, words=Words("unavailable", "vehicle")),
        "end_depot": _column("end_depot", "depot+end depot+arriving depot+returns", Cells.text),
        "depot": Column(DEPOT, Cells.text, words=Words("depot+start depot+leaving", "vehicle")),
        "shift_start": _time(
            "shift_start inicio_turno inicio_jornada inicio saida salida", "start leaving"
        ),
        "shift_end": _time(
            "shift_end fim_turno fim_jornada fin_turno fin_jornada fim fin", "end returns"
        ),
        "max_duration_hours": _column(
            "max_duration duracao_maxima duracion_maxima",
            "most+duration most+shift",
            _hours,
            "shift hour minutes trip duration",
            unit="h",
        ),
        "max_distance_km": _column(
            "max_distance distancia_maxima",
            "most+distance most+km",
            Cells.amount,
            "km metres",
            "km",
        ),
        "max_trips": _column("max_trips trips viagens max_viagens viajes max_viajes", "most+trip"),
        "max_stops": _column("max_stops", "most+visit most+delivery most+client most+order"),
        "reload_minutes": _column(
            "reload recarga tempo_recarga", "reload", Cells.minutes, "duration minutes", "min"
        ),
        "returns": _column("returns retorna regresa", "returns+depot", Cells.yes_or_no, "end"),
        "skills": Column("skills habilidades", _names),
        "forbidden_zones": Column("forbidden_zones zonas_proibidas zonas_prohibidas", _names),
        "driver": Column("driver_rules", Cells.text),
        "fixed_cost": _cost("fixed_cost custo_fixo costo_fijo coste_fijo", "money+fixed", "day"),
        "cost_per_km": _cost(
            "cost_per_km custo_por_km custo_km costo_por_km costo_km", "money+km", "variable"
        ),
        "cost_per_hour": _cost(
            "cost_per_hour custo_por_hora custo_hora costo_por_hora", "money+hour"
        ),
        "cost_per_wait_hour": _cost("cost_per_wait_hour", "money+wait", "hour"),
        "cost_per_night": _cost("cost_per_night", "money+night"),
        "cost_per_overtime_hour": _cost("cost_per_overtime_hour", "money+overtime", "hour"),
        "overtime_after_hours": _column(
            "overtime_after", "overtime+after", _hours, "hour start", "h"
        ),
        f"{TRUCK}weight_t": _column(
            "truck_weight_t",
            "gross_weight weight+gross+total",
            _tonnes,
            "mass_unit letter_of_mass",
            "t",
        ),
        **{
            f"{TRUCK}{side}_m": _column(
                f"{TRUCK}{side}_m",
                f"{side}+vehicle {side}+total",
                Cells.amount,
                "metres",
                "m",
            )
            for side in ("height", "width", "length")
        },
        f"{TRUCK}avoid_areas": _column("truck_avoid_areas avoid_areas", "forbidden+area", _names),
        f"{TRUCK}max_speed_kmh": _column("truck_max_speed_kmh", "speed+most", _speed, "km hour"),
    }


def _column(
    names: str, phrases: str, parse: Parse = Cells.whole, may: str = "", unit: str = ""
) -> Column:
    words = Words(phrases, f"vehicle number quantity {may}")
    return Column(names, parse, unit=unit, words=words)


def _cost(names: str, phrases: str, may: str = "") -> Column:
    return _column(names, phrases, Cells.money, f"per money {may}")


def _time(names: str, meanings: str) -> Column:
    phrases = (
        f"{meaning}+{of}" for meaning in meanings.split() for of in ("shift", "hour", "window")
    )
    return replace(_column(names, "", _clock), words=Words(" ".join(phrases), _SHIFT))


def _clock(cells: Cells, text: str) -> str:
    minutes, seconds = divmod(clock_in(cells, text), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"


def _hours(cells: Cells, text: str) -> float:
    return values.parse_clock(text) / 3600 if ":" in text else cells.amount(text)


def _tonnes(cells: Cells, text: str) -> float:
    """No truck weighs hundreds of tonnes, so such a figure is in kilograms."""
    weight = cells.amount(text)
    return weight / 1000 if weight > _HEAVIEST_T else weight


def _speed(cells: Cells, text: str) -> float:
    return values.parse_amount(text.lower().removesuffix("km/h"), cells.decimal_mark)


def _names(cells: Cells, text: str) -> list[str]:
    return list(cells.names(text))


def _are_availabilities(cells: Cells, texts: list[str]) -> bool:
    """An `Ativo` may also be an asset's number."""
    is_counted = any(text.isdecimal() and text not in ("0", "1") for text in texts)
    return not is_counted or heading_key(cells.heading).startswith(("dispon", "availab"))


def _availability(cells: Cells, text: str) -> bool | int:
    """Whether the row's trucks can go, or how many."""
    if text.isdecimal() and len(text) < 7 and not says(cells.heading, "status"):
        return int(text)
    words = set(heading_key(text).split("_"))
    if words & set(_IDLE.split()):
        return False
    try:
        return bool(words & set(_WORKING.split())) or cells.yes_or_no(text)
    except ValueError:
        raise BadValue(
            mark("{value!r} does not say whether the truck is available. Write yes or no."), text
        ) from None
