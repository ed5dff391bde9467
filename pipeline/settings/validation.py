"""Pydantic's complaints about settings, put in the words of someone editing a TOML file."""

from collections.abc import Iterator
from typing import Any, get_args

from pydantic import BaseModel, ValidationError

from geodata.errors import suggest
from geodata.inputs.clients import DEMAND

_EXPECTED = {
    "model_type": "should be a [section] of settings",
    "list_type": "should be a list: [a, b] for values, or [[double brackets]] for sections",
    "dict_type": "should be a table, such as { name = value }",
    "string_type": "should be text, in quotes",
    "float_type": "should be a number, without quotes",
    "int_type": "should be a whole number, without quotes",
    "bool_type": "should be true or false",
    "too_short": "should not be empty",
    "string_too_short": "should not be empty",
}


def explain(error: ValidationError, model: type[BaseModel]) -> list[tuple[str, str]]:
    """Each fault as the setting's name, such as `vehicles[2].count`, and what is wrong with it."""
    return [(_name(fault["loc"]), _complaint(dict(fault), model)) for fault in error.errors()]


def _name(path: tuple[int | str, ...]) -> str:
    parts = (f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in path)
    return "".join(parts).removeprefix(".").removesuffix(f".{DEMAND}")


def _complaint(fault: dict[str, Any], model: type[BaseModel]) -> str:
    if fault["type"] == "extra_forbidden":
        *section, key = fault["loc"]
        return f"is not a setting. {suggest(key, _keys(model, section))}"
    if fault["type"] == "missing":
        return "is missing. Add it."
    message = _EXPECTED.get(fault["type"], fault["msg"])
    message = message.removeprefix("Value error, ").removeprefix("Input ").removeprefix("String ")
    value = "" if isinstance(fault["input"], dict | list) else f"{fault['input']!r} "
    return value + message + ("" if message.endswith((".", "?")) else ".")


def _keys(model: type[BaseModel], section: list[int | str]) -> list[str]:
    names = [field.alias or name for name, field in model.model_fields.items()]
    if not section:
        return [*names, "scenarios"]
    for key in section:
        if isinstance(key, str):
            model = next(_models(model.model_fields[key].annotation))
    return [field.alias or name for name, field in model.model_fields.items()]


def _models(annotation: Any) -> Iterator[type[BaseModel]]:
    for inner in get_args(annotation):
        yield from _models(inner)
    if not get_args(annotation) and issubclass(annotation, BaseModel):
        yield annotation
