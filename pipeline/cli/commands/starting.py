"""`demo` and `init`: a first workspace."""

from pathlib import Path
from typing import Any

from geodata.language import tr
from pipeline.cli.commands import DONE
from pipeline.cli.commands.choices import read_choices
from pipeline.cli.commands.shared import command_line
from pipeline.cli.terminal import err, out, say
from pipeline.starter.writing import SAMPLE, write_starter
from pipeline.workspace.scaffold import write_example
from pipeline.workspace.workspace import BASE, CONFIG_NAME


def demo(folder: Path) -> int:
    from pipeline.cli.commands.planning import plan  # slow to import, and `init` does without

    if edited := write_example(folder):
        files = ", ".join(edited)
        say(err, [tr("Keeping your own {files} in {folder}.", files=files, folder=folder)])
    status = plan(folder / CONFIG_NAME, None, BASE, None, {})
    hint = tr(
        "To see what the borders cost, and what if audits took longer, run: {command}",
        command=command_line("whatif", folder),
    )
    say(out, [hint])
    return status


def init(folder: Path, orders: Path | None, flags: dict[str, Any]) -> int:
    choices, had_clients = read_choices(orders, flags), (folder / SAMPLE).exists()
    fields = {"config": folder / CONFIG_NAME, "orders": write_starter(folder, choices)}
    if orders or had_clients:
        said = tr("Wrote {config}, which reads its orders from {orders}.", **fields)
    else:
        said = tr("Wrote {config}, and five sample orders in {orders} to replace.", **fields)
    commands = {name: command_line(name, folder) for name in ("check", "plan")}
    say(out, [said, tr("Edit the settings, then run `{check}` and `{plan}`.", **commands)])
    return DONE
