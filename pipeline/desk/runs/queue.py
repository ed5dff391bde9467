"""The desk's runs. Those of one date go in the order in which they were asked for."""

import datetime
import logging
import shutil
import threading
import time
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from geodata.errors import InputError
from geodata.language import carried, tr
from pipeline.desk.refusals import Refusal
from pipeline.desk.runs.worker import Answer, Request, Task, Worker
from pipeline.storage.shared_progress import SharedProgress
from pipeline.workspace.workspace import STATE

RunState = Literal["waiting", "running", "done", "failed"]
Finish = Callable[[Any], Any]
"""Takes a task's result in the desk's own process, and gives the run's."""

_AT_ONCE = 2
_MOST_WAITING = 10  # of one date
_REMEMBERED = 20  # of a date's runs that have ended


@dataclass(eq=False)
class Run:
    kind: str
    by: str
    progress: SharedProgress
    state: RunState = "waiting"
    result: Any = None
    problems: tuple[str, ...] = ()
    asked_at: float = field(default_factory=time.time)
    ended_at: float | None = None
    ended: threading.Event = field(default_factory=threading.Event)

    @property
    def id(self) -> str:
        return self.progress.folder.name


class Runs:
    def __init__(self, config: Path) -> None:
        self._config = config
        self._lock, self._room = threading.Lock(), threading.Semaphore(_AT_ONCE)
        self._by_date: dict[datetime.date, list[Run]] = {}
        self._idle: list[Worker] = []
        self._busy: set[Worker] = set()
        self._is_closed = False

    def start(
        self, date: datetime.date, kind: str, task: Task, by: str, finish: Finish | None = None
    ) -> Run:
        """Returns at once."""
        folder = self._config.parent / STATE / "desk" / "runs" / uuid.uuid4().hex
        with self._lock:
            ahead = self.unfinished(date)
            if len(ahead) >= _MOST_WAITING:
                raise Refusal(429, tr("This day has many runs waiting already. Try again later."))
            run = Run(kind, by, SharedProgress(folder))
            known = self._by_date.get(date, [])
            self._by_date[date] = [*known[-_REMEMBERED - len(ahead) :], run]
        request = Request(self._config, date, task, run.progress)
        arguments = (run, ahead, request, finish)
        threading.Thread(target=carried(self._carry_out), args=arguments, daemon=True).start()
        return run

    def latest(self, date: datetime.date) -> Run | None:
        """The one under way, or else the last."""
        return next(iter(self.unfinished(date) or self._by_date.get(date, [])[-1:]), None)

    def find(self, date: datetime.date, id_: str) -> Run | None:
        return next((run for run in self._by_date.get(date, ()) if run.id == id_), None)

    def unfinished(self, date: datetime.date) -> list[Run]:
        return [run for run in self._by_date.get(date, ()) if run.state in ("waiting", "running")]

    def warm_up(self) -> None:
        """Have a worker ready, so that the next run starts at once."""
        with self._lock:
            if not (self._idle or self._busy or self._is_closed):
                self._idle.append(Worker())

    def close(self) -> None:
        with self._lock:
            self._is_closed, workers = True, [*self._idle, *self._busy]
        for worker in workers:
            worker.end()

    def _carry_out(
        self, run: Run, ahead: list[Run], request: Request, finish: Finish | None
    ) -> None:
        for earlier in ahead:
            earlier.ended.wait()
        try:
            with self._room:
                run.state = "running"
                answer = self._ask(request)
            run.problems = answer.problems
            run.result = finish(answer.result) if finish and not run.problems else answer.result
        except InputError as error:
            run.problems = error.problems
        except Exception as error:
            logging.getLogger(__name__).exception("A run failed")
            run.problems = (repr(error),)
        run.ended_at, run.state = time.time(), "failed" if run.problems else "done"
        shutil.rmtree(run.progress.folder, ignore_errors=True)
        run.ended.set()

    def _ask(self, request: Request) -> Answer:
        with self._lock:
            if self._is_closed:
                return Answer(problems=(tr("The desk is closing."),))
            self._idle = [each for each in self._idle if each.is_alive]
            self._busy.add(worker := self._idle.pop() if self._idle else Worker())
        answer = worker.do(request)
        with self._lock:
            self._busy.discard(worker)
            if is_kept := worker.is_alive and not self._idle:
                self._idle.append(worker)
        if not is_kept:
            worker.end()
        return answer
