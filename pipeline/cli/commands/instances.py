"""`solve`: an instance in a benchmark's or a peer's format, with no workspace."""

from pathlib import Path
from typing import Any

from geodata.errors import InputError
from geodata.language import listed, tr
from pipeline.cli.commands import DONE, LEFT_OUT
from pipeline.cli.commands.shared import solve_settings
from pipeline.cli.terminal import TerminalProgress, err, out, say, say_notes
from pipeline.planning.search import solving
from pipeline.settings.solve import SolveSettings
from pipeline.storage.files import check_target, write_text
from pipeline.workspace.workspace import overrule
from solvers.formats.instances import InstanceFile, Rounding, VroomError, read_instance


def solve(
    file: Path, rounding: Rounding | None, target: Path | None, options: dict[str, Any]
) -> int:
    settings = overrule(SolveSettings(solvers=["ga"]), **solve_settings(options))
    try:
        instance = read_instance(file, rounding)
    except (OSError, ValueError) as error:
        if isinstance(error, VroomError):
            print(error.answer, end="")  # where VROOM's callers look for it
        raise InputError(f"{file}: {getattr(error, 'strerror', error)}.") from error
    say_notes(err, instance.notes)
    if target:
        check_target(target)
    searches = [(solving.Task(instance.problem, instance.start), s) for s in settings.solvers]
    doing = tr("Solving with {solver}", solver=listed(settings.solvers))
    with TerminalProgress(searches=True).step(doing, solving.stated_wait(searches, settings)):
        found = solving.run_solvers(searches, settings)
    outcomes = [_refereed(instance, outcome) for outcome in found]
    _, best = solving.choose(instance.problem, outcomes)
    solution = best.solution
    text = instance.solution_text(solution, *solving.proof_of(best, outcomes, best.cost))
    if target:
        write_text(target, text)
        cost = instance.cost_of(solution)
        say(out, [tr("Cost {cost:.10g}, written to {file}", cost=cost, file=target)])
    else:
        print(text, end="")
    return LEFT_OUT if instance.left_out(solution) else DONE


def _refereed(instance: InstanceFile, outcome: solving.Outcome) -> solving.Outcome:
    """The verdict is also told."""
    outcome = solving.referee(instance.problem, outcome)
    said = [outcome.error]
    if result := outcome.result:
        said = [tr("cost {cost:.10g}", cost=instance.cost_of(result.solution)), result.note]
    say(err, [f"  {outcome.solver}: {'. '.join(filter(None, said))}"])
    return outcome
