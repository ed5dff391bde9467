"""What is done around any solver, by solving changed problems: balance, split orders and ties."""

from collections.abc import Callable

from solvers.budget import Budget
from solvers.problem import Problem
from solvers.solution import Result, Solution

Method = Callable[[Problem, Budget, Solution | None], Result]
