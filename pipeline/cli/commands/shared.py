"""What several commands need: a workspace, the solvers' options, and a command to suggest."""

import getpass
import shlex
import shutil
import subprocess
import sys
import tomllib
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any

from geodata import language
from geodata.errors import InputError
from geodata.files.text import read_text
from geodata.language import tr
from pipeline.cli.options import holds_orders
from pipeline.workspace.workspace import CONFIG_NAME, Workspace
from solvers.options import PRESETS


def open_workspace(config: Path) -> Workspace:
    """From here on the terminal speaks the workspace's language, even about faults in its file."""
    if holds_orders(config):
        language.use(language.of_machine())
        raise InputError(
            tr(
                "{path} holds orders, and this command needs a workspace. To make one: {command}",
                path=config,
                command=command_line("init", free_folder(), "--orders", config),
            )
        )
    with suppress(InputError):
        text = read_text(config / CONFIG_NAME if config.is_dir() else config)
        language.use(language.named_in(text) or language.ENGLISH)
    workspace = Workspace.open(config)
    language.use(workspace.base.language)
    return workspace


def solve_settings(options: dict[str, Any]) -> dict[str, Any]:
    """Turn each --option SOLVER.KEY=VALUE into that solver's setting."""
    settings = dict(options)
    for text in settings.pop("parameters", None) or ():
        name, _, value = text.partition("=")
        solver, _, key = name.strip().partition(".")
        if not (key and value):
            raise InputError(
                tr("--option {text}: write SOLVER.KEY=VALUE, such as aco.alpha=2.", text=text)
            )
        if solver not in PRESETS:
            solvers = language.listed(list(PRESETS))
            raise InputError(
                tr("--option {text}: only {solvers} take options.", text=text, solvers=solvers)
            )
        try:
            parsed = tomllib.loads(f"value = {value}")["value"]
        except tomllib.TOMLDecodeError:
            parsed = value.strip()
        settings.setdefault(solver, {})[key] = parsed
    return settings


def free_folder() -> str:
    """A name to suggest for a new workspace."""
    names = (f"depot-{number}" if number > 1 else "depot" for number in count(1))
    return next(name for name in names if not Path(name).exists())


def command_line(*arguments: object) -> str:
    """A command of ours, quoted for pasting into this machine's shell."""
    program = sys.argv[0] if Path(sys.argv[0]).name == "divisa" else "divisa"
    is_on_path = shutil.which("divisa") == program
    join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    return join(["divisa" if is_on_path else program, *map(str, arguments)])


def login() -> str:
    """The name of this login."""
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "divisa"
