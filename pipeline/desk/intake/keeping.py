"""Nothing that the desk replaces is lost: a copy goes to the workspace's `replaced` folder."""

import shutil
from itertools import count
from pathlib import Path

from geodata.files.text import read_text
from pipeline.settings.config_file import read_scenarios
from pipeline.settings.config_file.editing import Changes, with_changes
from pipeline.storage.files import replacing, write_text

REPLACED = "replaced"


def keep(workspace: Path, file: Path) -> Path:
    """Returns the copy, such as replaced/orders/2026-03-02~1.xlsx."""
    home = workspace / REPLACED / file.relative_to(workspace)
    names = (home.with_stem(f"{home.stem}~{number}") for number in count(1))
    copy = next(name for name in names if not name.exists())
    with file.open("rb") as old, replacing(copy) as new:
        shutil.copyfileobj(old, new)
    return copy


def change_settings(config: Path, changes: Changes) -> None:
    """Only if the settings would still be sound."""
    text = read_text(config)
    if (edited := with_changes(text, changes)) != text:
        read_scenarios(edited, config.parent)
        keep(config.parent, config)
        write_text(config, edited)
