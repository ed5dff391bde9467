"""What a version of Divisa offers to programs, as plain data, and what a later one has lost."""

import dataclasses
import enum
import importlib
import inspect
import typing
from collections.abc import Iterator

import typer
from pydantic import BaseModel

import pipeline
from pipeline.cli import app
from solvers.options import PRESETS

PACKAGES = ("pipeline", "geodata", "dashboards", "solvers")
REQUIRED = "(required)"


def describe(settings_model, workspace):
    """Under "needs" and "order" stands what a caller must give; all else is what it is given."""
    return {
        "commands": _commands(),
        "settings": _section(settings_model),
        "solver presets": {solver: _presets(presets) for solver, presets in PRESETS.items()},
        "python": {name: _package(importlib.import_module(name)) for name in PACKAGES},
        "dagster": _dagster(pipeline.definitions(workspace)),
    }


def breaks(released, now, where="") -> Iterator[str]:
    """Each way in which `now` fails a caller of `released`. Additions are no break."""
    key = where.rpartition(" > ")[2]
    if isinstance(released, dict) and isinstance(now, dict):
        for name, old in released.items():
            if name in now:
                yield from breaks(old, now[name], f"{where} > {name}")
            else:
                yield f"{where} > {name}: is gone"
    elif key == "needs":
        yield from (f"{where}: now also {name}" for name in now if name not in released)
    elif key == "order":
        if now[: len(released)] != released:
            yield f"{where}: was {released}, is {now}"
    elif key == "offers":
        yield from (f"{where}: no longer {name}" for name in released if name not in now)
    elif released not in (now, REQUIRED):
        yield f"{where}: was {released!r}, is {now!r}"


def _plain(default):
    """A record stands for its type, since it may gain fields."""
    if isinstance(default, list | tuple):
        return [_plain(each) for each in default]
    is_plain = default is None or isinstance(default, bool | int | float | str)
    return default if is_plain else f"({type(default).__name__})"


def _commands():
    return {name: _command(c) for name, c in typer.main.get_command(app).commands.items()}


def _command(command):
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    named = {flag: each for each in command.params for flag in each.opts if flag[0] == "-"}
    named |= {f"argument {number}": each for number, each in enumerate(arguments, 1)}
    flags = {
        name: {
            "default": REQUIRED if each.required else each.default and str(each.default),
            "is a switch": bool(getattr(each, "is_flag", False)),
            "repeats": each.multiple,
            "offers": _choices(typing.get_type_hints(command.callback)[each.name]),
        }
        for name, each in named.items()
    }
    return {"needs": [name for name, each in named.items() if each.required], **flags}


def _choices(annotation):
    kinds = [part for part in _parts(annotation) if isinstance(part, enum.EnumType)]
    return [choice.value for kind in kinds for choice in kind]


def _section(model):
    fields = {field.alias or name: field for name, field in model.model_fields.items()}
    keys = {}
    for name, field in fields.items():
        default = REQUIRED if field.is_required() else field.get_default(call_default_factory=True)
        parts = list(_parts(field.annotation))
        keys[name] = {} if isinstance(default, BaseModel) else {"default": _plain(default)}
        if choices := [part for part in parts if isinstance(part, str)]:
            keys[name]["offers"] = choices
        for inner in filter(_is_record, parts):
            keys[name]["section"] = _section(inner)
    return {"needs": [name for name, field in fields.items() if field.is_required()], **keys}


def _presets(presets):
    return {name: {"offers": list(vars(options))} for name, options in presets.items()}


def _parts(annotation):
    """The types and literal values that an annotation is made of."""
    inner = typing.get_args(annotation)
    for part in inner[:1] if typing.get_origin(annotation) is typing.Annotated else inner:
        yield from _parts(part)
    if not inner:
        yield annotation


def _is_record(kind):
    return inspect.isclass(kind) and (issubclass(kind, BaseModel) or dataclasses.is_dataclass(kind))


def _package(package):
    return {name: _public(getattr(package, name)) for name in package.__all__}


def _public(thing):
    if not callable(thing):
        return {"offers": list(thing)}
    if not inspect.isclass(thing):
        return _signature(thing)
    if issubclass(thing, BaseModel):
        thing.model_rebuild()  # a model that is built on first use has no signature until then
    bases = [base.__name__ for base in thing.__mro__ if base.__module__ == "builtins"]
    return {"call": _signature(thing), "is a": {"offers": bases}, "has": _members(thing)}


def _signature(function):
    given = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    named = [p for p in given if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]
    return {
        "needs": [p.name for p in named if p.default is p.empty],
        "order": [p.name for p in given if p.kind not in (p.KEYWORD_ONLY, p.VAR_KEYWORD)],
        "defaults": {
            p.name: REQUIRED if p.default is p.empty else _plain(p.default) for p in named
        },
    }


def _members(kind):
    """Fields, properties and methods, and those of the records that the fields hold."""
    ours = [base for base in kind.__mro__ if base.__module__.partition(".")[0] in PACKAGES]
    members = {}
    for name in sorted({name for base in ours for name in vars(base)}):
        if not name.startswith(("_", "model_")):
            member = getattr(kind, name)
            is_method = inspect.isfunction(member) or inspect.ismethod(member)
            members[name] = _signature(member) if is_method else {}
    for name, annotation in typing.get_type_hints(kind).items():
        if not name.startswith(("_", "model_")):
            inner = next(filter(_is_record, _parts(annotation)), None)
            members[name] = _members(inner) if inner else {}
    return members


def _dagster(definitions):
    graph = definitions.resolve_asset_graph()
    names = {
        "assets": [key.to_user_string() for key in graph.get_all_asset_keys()],
        "checks": [key.to_user_string() for key in graph.asset_check_keys],
        "jobs": [job.name for job in definitions.jobs],
        "schedules": [schedule.name for schedule in definitions.schedules],
        "sensors": [sensor.name for sensor in definitions.sensors],
    }
    return {kind: {"offers": sorted(found)} for kind, found in names.items()}
