"""`--help` in the machine's language. Its messages are taken from the commands themselves."""

import re
from collections.abc import Iterator
from typing import Any

import typer

from geodata.language import mark, of_machine, speaking
from geodata.language.messages import translations

_TYPERS_OWN = (
    *(mark("Usage:"), mark("Arguments:"), mark("Options:"), mark("Commands:")),
    *(mark("Show this message and exit."), mark("[required]"), mark("[default:")),
)


def in_the_machines_language(app: typer.Typer) -> Any:
    """The program, to be called in the place of `app`."""
    program = typer.main.get_command(app)
    with speaking(of_machine()):
        translated = translations().gettext
    for owner, field, text in help_texts(program):
        setattr(owner, field, translated(text))
    words = re.compile("|".join(re.escape(text).replace(r"\ ", r"\s+") for text in _TYPERS_OWN))
    for command in _commands(program):
        command.short_help = command.help.partition("\n\n")[0]  # or the list cuts it short
        command.get_help = lambda context, plain=command.get_help: words.sub(
            lambda found: translated(" ".join(found[0].split())), plain(context)
        )
    return program


def help_texts(program: Any) -> Iterator[tuple[Any, str, str]]:
    """Each command or flag, with the name and the text of one of its fields of help."""
    for command in _commands(program):
        fields = [(command, "help"), (command, "epilog"), *((p, "help") for p in command.params)]
        yield from ((at, name, text) for at, name in fields if (text := getattr(at, name, None)))


def _commands(program: Any) -> list[Any]:
    return [program, *program.commands.values()]
