"""What is done around any solver, by solving again: balance, split orders, ties and settling."""

from collections.abc import Callable

from solvers.budget import Budget
from solvers.problem import Problem
from solvers.solution import Result, Solution

Method = Callable[[Problem, Budget, Solution | None], Result]
