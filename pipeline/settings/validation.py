"""Pydantic's complaints about settings, put in the words of someone editing a TOML file."""

from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from geodata.errors import BadValue, suggest
from geodata.inputs.clients import DEMAND
from geodata.language import listed, mark, tr

# Each goes after the setting's name, and after its value unless that is a table or a list.
_EXPECTED = {
    "model_type": mark("should be a [section] of settings."),
    "list_type": mark("should be a list: [a, b] for values, or [[double brackets]] for sections."),
    "dict_type": mark("should be a table, such as {{ name = value }}."),
    "string_type": mark("should be text, in quotes."),
    "float_type": mark("should be a number, without quotes."),
    "int_type": mark("should be a whole number, without quotes."),
    "bool_type": mark("should be true or false."),
    "too_short": mark("should not be empty."),
    "string_too_short": mark("should not be empty."),
    "too_long": mark("should have at most {max_length} items."),
    "string_too_long": mark("should have at most {max_length} characters."),
    "string_pattern_mismatch": mark("should match the pattern {pattern}."),
    "finite_number": mark("should be a finite number."),
    "greater_than": mark("should be greater than {gt}."),
    "greater_than_equal": mark("should be greater than or equal to {ge}."),
    "less_than": mark("should be less than {lt}."),
    "less_than_equal": mark("should be less than or equal to {le}."),
    "literal_error": mark("should be {expected}."),
}


def explain(error: ValidationError, model: type[BaseModel]) -> list[tuple[str, str]]:
    """Each fault as the setting's name, such as `vehicles[2].count`, and what is wrong with it."""
    return [(_name(fault["loc"]), _complaint(dict(fault), model)) for fault in error.errors()]


def _name(path: tuple[int | str, ...]) -> str:
    parts = (f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in path)
    return "".join(parts).removeprefix(".").removesuffix(f".{DEMAND}")


def _complaint(fault: dict[str, Any], model: type[BaseModel]) -> str:
    kind, context, given = fault["type"], fault.get("ctx", {}), fault["input"]
    if kind == "extra_forbidden":
        *section, key = fault["loc"]
        return tr("is not a setting. {hint}", hint=suggest(key, _keys(model, section)))
    if kind == "missing" and fault["loc"][-1] in ("lat", "lon") and not {"lat", "lon"} & {*given}:
        return tr('is missing. Add it, or an address such as address = "Caruaru/PE".')
    if kind == "missing":
        return tr("is missing. Add it.")
    if isinstance(cause := context.get("error"), BadValue):
        return cause.about(given)
    if kind in _EXPECTED:
        message = tr(_EXPECTED[kind], **{name: _as_typed(each) for name, each in context.items()})
    else:
        message = fault["msg"].removeprefix("Value error, ").removeprefix("Input ")
    value = "" if isinstance(given, dict | list) else f"{given!r} "
    return value + message + ("" if message.endswith((".", "?")) else ".")


def _as_typed(value: object) -> str:
    """A limit as TOML has it, or pydantic's English list of choices in our language."""
    if isinstance(value, float):
        return f"{value:.15g}"
    return listed(str(value).replace(" or ", ", ").split(", "), either=True)


def _keys(model: type[BaseModel], section: list[int | str]) -> list[str]:
    names = [field.alias or name for name, field in model.model_fields.items()]
    if not section:
        return [*names, "scenarios"]
    for key in section:
        if key in model.model_fields:
            model = next(_models(model.model_fields[str(key)].annotation))
    return [field.alias or name for name, field in model.model_fields.items()]


def _models(annotation: Any) -> Iterator[type[BaseModel]]:
    for inner in get_args(annotation):
        yield from _models(inner)
    if (
        not get_args(annotation)
        and isinstance(annotation, type)
        and issubclass(annotation, BaseModel)
    ):
        yield annotation
