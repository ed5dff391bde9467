"""A process that does one task after another, and the desk's handle on it."""

import datetime
import os
import pickle
import subprocess
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from geodata.errors import InputError
from geodata.language import speaking, tr
from pipeline.failures import RunError
from pipeline.progress import Progress
from pipeline.storage.shared_progress import SharedProgress
from pipeline.workspace.workspace import Day, Workspace

Task = Callable[[Workspace, Day, Progress], Any]
"""It and its result are pickled, so it is a module's function, or a partial of one."""

_NICENESS = 5


@dataclass(frozen=True)
class Request:
    config: Path
    date: datetime.date
    task: Task
    progress: SharedProgress


@dataclass(frozen=True)
class Answer:
    result: Any = None
    problems: tuple[str, ...] = ()


class Worker:
    """It loads the planner as it starts, and ends when the desk does, once its task is done."""

    def __init__(self) -> None:
        start = f"import sys; sys.path[:] = {sys.path!r}; from {__name__} import serve; serve()"
        self._process = subprocess.Popen(
            [sys.executable, "-c", start], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def do(self, request: Request) -> Answer:
        asking, answering = self._process.stdin, self._process.stdout
        assert asking and answering
        try:
            _send(request, asking)
            return pickle.load(answering)  # type: ignore[no-any-return]
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self.end()
            lost = tr("The planner stopped unexpectedly, perhaps for lack of memory. Try again.")
            return Answer(problems=(lost,))

    def end(self) -> None:
        self._process.terminate()
        self._process.wait()
        for pipe in filter(None, (self._process.stdin, self._process.stdout)):
            with suppress(OSError):
                pipe.close()


def serve() -> None:
    """Whatever a library prints goes to stderr, so that stdout holds only answers."""
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    if sys.platform != "win32":
        os.nice(_NICENESS)
    with suppress(EOFError, BrokenPipeError, KeyboardInterrupt):
        import pipeline.assets.runs  # noqa: F401 (slow, so done before it is needed)

        while True:
            _send(_answer(pickle.load(sys.stdin.buffer)), answers)


def _answer(request: Request) -> Answer:
    try:
        workspace = Workspace.open(request.config)
        with speaking(workspace.base.language):
            return Answer(request.task(workspace, workspace.day(request.date), request.progress))
    except InputError as error:
        return Answer(problems=error.problems)
    except (RunError, OSError) as error:
        print(*getattr(error, "__notes__", ()), sep="\n", file=sys.stderr)
        return Answer(problems=(str(error),))
    except Exception as error:
        traceback.print_exc()
        return Answer(problems=(repr(error),))


def _send(message: object, pipe: BinaryIO | Any) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()
