"""`solve`: an instance in a benchmark's or a peer's format, with no workspace."""

from pathlib import Path
from typing import Any

from geodata.errors import InputError
from pipeline.cli.commands import DONE, LEFT_OUT
from pipeline.cli.commands.shared import solve_settings
from pipeline.cli.terminal import TerminalProgress, err, out, say
from pipeline.planning import solving
from pipeline.settings.solve import SolveSettings
from pipeline.storage.files import check_target, write_text
from pipeline.workspace.workspace import overrule
from solvers.formats.vrplib_files import Rounding, read_benchmark


def solve(
    file: Path, rounding: Rounding | None, target: Path | None, options: dict[str, Any]
) -> int:
    settings = overrule(SolveSettings(solvers=["ga"]), **solve_settings(options))
    try:
        benchmark = read_benchmark(file, rounding)
    except (OSError, ValueError) as error:
        raise InputError(f"{file}: {getattr(error, 'strerror', error)}.") from error
    if target:
        check_target(target)
    progress, outcomes = TerminalProgress(), []
    for solver in settings.solvers:
        with progress.step(f"Solving with {solver}", seconds=settings.budget.seconds):
            outcome = solving.run_solver(solving.Task(benchmark.problem), solver, settings)
        outcomes.append(outcome := solving.referee(benchmark.problem, outcome))
        cost = outcome.result and f"cost {benchmark.cost_of(outcome.result.solution):.10g}"
        note = f". {outcome.result.note}" if outcome.result and outcome.result.note else ""
        say(err, [f"  {solver}: {cost or outcome.error}{note}"])
    _, best = solving.choose(benchmark.problem, outcomes)
    solution = best.solution
    text = benchmark.solution_text(solution, *solving.proof_of(best, outcomes, best.cost))
    if target:
        write_text(target, text)
        say(out, [f"Cost {benchmark.cost_of(solution):.10g}, written to {target}"])
    else:
        print(text, end="")
    return LEFT_OUT if solution.unserved else DONE
