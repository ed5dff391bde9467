"""Benchmark files: telling their families apart, and checking what they hold."""

import re
from pathlib import Path

import numpy as np
from vrplib.parse import parse_solomon, parse_vrplib

from solvers.formats import dialects
from solvers.formats.benchmark import Benchmark
from solvers.formats.dialects import Fields
from solvers.formats.formulation import Rounding, formulate
from solvers.formats.text import is_number, lines_of, read_text

__all__ = ["Rounding", "parse_benchmark", "read_benchmark"]

_WORDS = {
    *("name", "comment", "type", "node_coord_type", "display_data", "display_data_type"),
    *("edge_weight_type", "edge_weight_format"),
}
_UNDERSTOOD = {
    *_WORDS,
    *("dimension", "vehicles", "capacity", "depot", "demand", "backhaul", "prize", "pairs"),
    *("node_coord", "edge_weight", "service_time", "time_window", "release_time"),
    *("vehicles_depot", "vehicles_reload_depot", "vehicles_max_reloads"),
    *("vehicles_max_duration", "vehicles_max_distance"),
    *("vehicles_fixed_cost", "vehicles_unit_distance_cost"),
}
_TYPES = (
    *("CVRP", "ACVRP", "VRPTW", "CVRPTW", "HFVRP", "MDVRP", "MDVRPTW", "MTVRPTWR"),
    *("VRPB", "VRPSPD", "VRPSPDTW", "PCVRPTW", "PDPTW", "SDVRP"),
)
_FORMATS = "a VRPLIB or Solomon instance, nor one of pairs or split deliveries, nor VROOM's JSON"


def read_benchmark(path: Path, rounding: Rounding | None = None) -> Benchmark:
    """Read an instance, or raise ValueError. Unless told, round as its family's results do."""
    return parse_benchmark(read_text(path), rounding)


def parse_benchmark(text: str, rounding: Rounding | None = None) -> Benchmark:
    try:
        fields = _parse(text)
    except (RuntimeError, IndexError, TypeError) as error:
        raise ValueError(f"it is not {_FORMATS} ({error})") from error
    _refuse_what_is_not_modelled(fields)
    for needed in ("capacity", "demand"):
        if needed not in fields:
            raise ValueError(f"it gives no {needed.upper()}; is it a VRPLIB or Solomon instance?")
    for name in sorted(fields.keys() - _WORDS):
        _check_numbers(name, fields[name])
    return formulate(fields, rounding)


def _parse(text: str) -> Fields:
    if re.search(r"^\s*CUSTOMER\s*$", text, re.MULTILINE):
        _refuse_fractions(text)
        return _vrplib(text, is_solomon=True)
    if re.search(r"^\s*NODES\s*$", text, re.MULTILINE):
        return dialects.sartori_and_buriol(lines_of(text))
    first = text.lstrip().partition("\n")[0].split()
    if len(first) in (2, 3) and all(map(is_number, first)):
        dialect = dialects.li_and_lim if len(first) == 3 else dialects.split_deliveries
        return dialect(lines_of(text))
    fields = _vrplib(text, is_solomon=False)
    if fields.get("distance") == 0:  # LKH's way to say that there is no limit
        del fields["distance"]
    if "linehaul" in fields and "demand" not in fields:
        fields["demand"] = fields.pop("linehaul")
    if "pickup_and_delivery" in fields:
        return dialects.with_pickups_and_deliveries(fields)
    return fields


def _vrplib(text: str, is_solomon: bool) -> Fields:
    try:
        return dict(
            (parse_solomon if is_solomon else parse_vrplib)(text, compute_edge_weights=False)
        )
    except ValueError as error:
        raise ValueError(f"it is not {_FORMATS} ({error})") from error


def _check_numbers(name: str, values: object) -> None:
    if isinstance(values, list):
        raise ValueError(f"the rows of its {name.upper()}_SECTION differ in length")
    if np.asarray(values).dtype.kind not in "if" or not np.isfinite(np.asarray(values)).all():
        words = map(str, np.ravel(np.asarray(values)))
        wrong = next((word for word in words if not is_number(word)), "too large a value")
        raise ValueError(f"its {name.upper()} has {wrong!r}, which is not a number")


def _refuse_fractions(solomon_text: str) -> None:
    """vrplib would read these as -1."""
    table = solomon_text.partition("CUSTOMER")[2]
    if fraction := re.search(r"\d+[.,]\d+", table):
        raise ValueError(f"Solomon files hold whole numbers, but it has {fraction.group()}")


def _refuse_what_is_not_modelled(fields: Fields) -> None:
    extras = sorted(name.upper() for name in fields.keys() - _UNDERSTOOD)
    if fields.get("type", "CVRP") not in _TYPES:
        extras.append(f"TYPE {fields['type']}")
    depots = np.ravel(fields.get("depot", 0)).tolist()
    if depots != list(range(len(depots))):
        extras.append("depots that are not the first places")
    if fields.get("type") == "PDPTW" and not isinstance(fields.get("pairs"), tuple):
        extras.append("TYPE PDPTW with no PICKUP_AND_DELIVERY_SECTION")
    if extras:
        raise ValueError(f"it uses {', '.join(extras)}, which Divisa does not model")
