"""The program: its entry point, and running one command."""

import gc
import importlib
import io
import os
import sys
from pathlib import Path
from typing import Annotated, NoReturn

import typer

from pipeline.numba_cache import find_numba_cache
from pipeline.version import VERSION

_OBJECTS_BETWEEN_COLLECTIONS = 100_000  # large libraries are still to be imported

app = typer.Typer(
    help="Plan delivery routes for fleets that lose time at borders.",
    epilog="Exit status: 0 done; 2 bad input; 3 published with clients left out; 1 anything else.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a name that the terminal lacks letters for
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # we have no use for its idling threads
    gc.disable()  # what the imports make all stays, and searching it for garbage is slow
    program = app
    if "--help" in sys.argv or len(sys.argv) == 1:
        from pipeline.cli.terminal_help import in_the_machines_language

        program = in_the_machines_language(app)
    try:
        program(prog_name="divisa")
    finally:
        gc.freeze()  # which spares that search at the exit too


def run(group: str, command: str, path: Path, *arguments: object) -> NoReturn:
    """Call a function of `commands`, whose module is imported only now to keep the rest quick."""
    find_numba_cache(path)
    try:
        from pipeline.cli.terminal import reporting_errors

        with reporting_errors():
            module = importlib.import_module(f"pipeline.cli.commands.{group}")
            if not gc.isenabled():
                gc.freeze()
                gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
                gc.enable()
            status = getattr(module, command)(path, *arguments)
    except KeyboardInterrupt:  # before there is a language to say it in
        print("Interrupted.", file=sys.stderr)
        status = 1
    raise typer.Exit(status)


def _print_version(is_asked: bool) -> None:
    if is_asked:
        print(f"divisa {VERSION}")
        raise typer.Exit


@app.callback()
def _flags(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    pass
