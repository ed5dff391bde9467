"""The terminal. Results go to standard output; progress and errors to standard error."""

import re
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext

from rich.console import Console

from geodata import language
from geodata.errors import InputError
from geodata.language import tr, trn
from geodata.work import Report, silent
from pipeline.cli.commands import BAD_INPUT, FAILED
from pipeline.failures import RunError
from pipeline.progress import Progress

_MOST_PROBLEMS = 200
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")

# Names come from users' files, so nothing in them is markup.
out = Console(markup=False, emoji=False, highlight=False, soft_wrap=True)
err = Console(markup=False, emoji=False, highlight=False, soft_wrap=True, stderr=True)


def harmless(text: str) -> str:
    """Without the characters that a terminal would obey."""
    return _CONTROL.sub("\N{REPLACEMENT CHARACTER}", text)


def say(console: Console, lines: Iterable[str], style: str = "") -> None:
    for line in lines:
        console.print(harmless(line), style=style)


def say_notes(console: Console, notes: Iterable[str]) -> None:
    say(console, (tr("Note: {note}", note=note) for note in notes))


def say_warnings(console: Console, warnings: Iterable[str]) -> None:
    say(console, (tr("Warning: {warning}", warning=warning) for warning in warnings), "yellow")


@contextmanager
def reporting_errors() -> Iterator[None]:
    """Ends the program with the message and the exit status of a failure that is no bug."""
    try:
        yield
    except InputError as error:
        _say_errors(error.problems[:_MOST_PROBLEMS])
        if (more := len(error.problems) - _MOST_PROBLEMS) > 0:
            say(err, [trn("And {count:,} more problem.", "And {count:,} more problems.", more)])
        say(err, getattr(error, "__notes__", ()), "yellow")
        raise SystemExit(BAD_INPUT) from None
    except (RunError, OSError) as error:
        say(err, getattr(error, "__notes__", ()), "red")
        _say_errors([str(error)])
        raise SystemExit(FAILED) from None
    except KeyboardInterrupt:
        say(err, [tr("Interrupted.")])
        raise SystemExit(FAILED) from None


def _say_errors(problems: Iterable[str]) -> None:
    say(err, (tr("Error: {problem}", problem=problem) for problem in problems), "red")


class TerminalProgress(Progress):
    """A bar while a step runs, and a line when it is done."""

    _told_of_compiling = False

    def __init__(self, searches: bool = False) -> None:
        self._searches = searches

    @contextmanager
    def step(self, doing: str, seconds: float | None = None) -> Iterator[Report]:
        started = time.perf_counter()
        title = tr("{doing} for {seconds:g} s", doing=doing, seconds=seconds) if seconds else doing
        with _bar(title) if err.is_terminal else nullcontext(silent) as report, self._listening():
            yield report
        took = language.number(time.perf_counter() - started, ".1f")
        say(err, [f"  {doing:<38} {took:>5} s"], "dim")

    def _listening(self) -> AbstractContextManager:
        """Numba signals only a real compilation, not a load from its cache."""
        if not (self._searches or "numba" in sys.modules):  # it is slow to import
            return nullcontext()
        from numba.core import event

        class Notice(event.Listener):
            def on_start(_, happening: event.Event) -> None:
                self._tell_of_compiling()

            def on_end(_, happening: event.Event) -> None:
                pass

        return event.install_listener("numba:compile", Notice())  # type: ignore[no-any-return]

    def _tell_of_compiling(self) -> None:
        if not self._told_of_compiling:
            TerminalProgress._told_of_compiling = True
            notice = tr("Compiling the search code. This happens once, outside any time limit.")
            say(err, [f"  {notice}"])


@contextmanager
def _bar(title: str) -> Iterator[Report]:
    from rich import progress

    with progress.Progress(
        progress.SpinnerColumn(),
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeElapsedColumn(),
        console=err,
        transient=True,
        refresh_per_second=4,
    ) as bar:
        task = bar.add_task(harmless(title), total=None)
        # At a total of 1, its clock would stop before the step does.
        yield lambda share: bar.update(task, completed=share, total=1.001)
