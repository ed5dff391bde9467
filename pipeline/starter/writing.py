"""Writes a first workspace, and overwrites nothing."""

from importlib.resources import files
from pathlib import Path

from geodata.errors import InputError
from geodata.files.layers import files_of
from geodata.files.text import reading
from geodata.language import tr
from pipeline.starter.choices import Choices
from pipeline.starter.settings_text import settings_text
from pipeline.storage.files import replacing, write_text
from pipeline.workspace.workspace import CONFIG_NAME

SAMPLE = "clients.csv"


def write_starter(folder: Path, choices: Choices) -> Path:
    """Returns the workspace's orders: a copy of those chosen, or else the sample."""
    if (config := folder / CONFIG_NAME).exists():
        raise InputError(
            tr("{file}: is there already, and stays as it is. Choose another folder.", file=config)
        )
    name = _bring(choices.orders.resolve(), folder) if choices.orders else _sample(folder)
    write_text(config, settings_text(choices, name))
    return folder / name


def _sample(folder: Path) -> str:
    if not (folder / SAMPLE).exists():
        _write(folder / SAMPLE, files(__package__).joinpath(SAMPLE).read_bytes())
    return SAMPLE


def _bring(orders: Path, folder: Path) -> str:
    with reading(orders):
        orders.stat()
        if orders.is_relative_to(folder.resolve()):
            return orders.relative_to(folder.resolve()).as_posix()
        copies = {folder / file.relative_to(orders.parent): file for file in files_of(orders)}
    for copy, file in copies.items():
        if copy.exists() and copy.read_bytes() != file.read_bytes():
            raise InputError(
                tr(
                    "{file}: is there already, and stays as it is. Choose another folder.",
                    file=copy,
                )
            )
    for copy, file in copies.items():
        _write(copy, file.read_bytes())
    return orders.name


def _write(path: Path, content: bytes) -> None:
    with replacing(path) as file:
        file.write(content)
