"""Copies the example that ships with Divisa into a user's folder."""

from importlib.resources import files
from pathlib import Path

from pipeline.storage.files import make_folder, replacing


def write_example(folder: Path) -> list[str]:
    """Write the files that are not there yet. Returns those that differ, which are left alone."""
    make_folder(folder)
    edited = []
    for source in sorted((files("pipeline") / "example").iterdir(), key=lambda file: file.name):
        target, content = folder / source.name, source.read_bytes()
        if not target.exists():
            with replacing(target) as file:
                file.write(content)
        elif not target.is_file() or target.read_bytes() != content:
            edited.append(source.name)
    return edited
