"""One way to read and answer every file that `divisa solve` takes."""

from collections.abc import Sequence
from pathlib import Path
from typing import Protocol

from solvers.formats.formulation import Rounding
from solvers.formats.text import read_text
from solvers.formats.vroom.answer import VroomError, VroomInstance
from solvers.formats.vrplib_files import parse_benchmark
from solvers.problem import Problem
from solvers.solution import Solution

__all__ = ["InstanceFile", "Rounding", "VroomError", "read_instance"]


class InstanceFile(Protocol):
    @property
    def problem(self) -> Problem: ...

    @property
    def start(self) -> Solution | None:
        """The routes that the file asks the search to start from."""

    @property
    def notes(self) -> Sequence[str]:
        """Sentences that say where the problem is stricter than the file."""

    def cost_of(self, solution: Solution) -> float:
        """In the file's own units."""

    def left_out(self, solution: Solution) -> list[int]:
        """The clients that had to be served, and are not."""

    def solution_text(
        self, solution: Solution, bound: float | None = None, optimal: bool = False
    ) -> str:
        """The answer, in the format that goes with the file's."""


def read_instance(path: Path, rounding: Rounding | None = None) -> InstanceFile:
    """Tell a file's format by its content and read it, or raise ValueError."""
    text = read_text(path)
    if not text.strip():
        raise ValueError("it is empty")
    if not text.lstrip().startswith(("{", "[")):
        return parse_benchmark(text, rounding)
    if rounding:
        raise VroomError("its matrices are whole numbers already, so leave out --round")
    try:
        return VroomInstance.parse(read_text(path, errors="strict"))
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise VroomError(f"line {line} is not UTF-8, as JSON must be: save it so") from error
