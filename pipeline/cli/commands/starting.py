"""`demo` and `init`: a first workspace."""

from pathlib import Path

from geodata.errors import InputError
from geodata.language import tr
from pipeline.cli.commands import DONE
from pipeline.cli.commands.shared import command_line
from pipeline.cli.terminal import err, out, say
from pipeline.workspace.scaffold import write_workspace
from pipeline.workspace.workspace import BASE, CONFIG_NAME


def demo(folder: Path) -> int:
    from pipeline.cli.commands.planning import plan  # slow to import, and `init` does without

    if edited := write_workspace("example", folder):
        files = ", ".join(edited)
        say(err, [tr("Keeping your own {files} in {folder}.", files=files, folder=folder)])
    status = plan(folder / CONFIG_NAME, None, BASE, None, {})
    hint = tr(
        "To see what the borders cost, and what if audits took longer, run: {command}",
        command=command_line("whatif", folder),
    )
    say(out, [hint])
    return status


def init(folder: Path) -> int:
    config = folder / CONFIG_NAME
    if config.exists():
        raise InputError(f"{config}: is there already, and stays as it is. Choose another folder.")
    if edited := write_workspace("starter", folder):
        say(out, [f"Keeping your own {', '.join(edited)}."])
    say(out, [f"Wrote {config}. Edit it, then run `divisa check` and `divisa plan` on it."])
    return DONE
