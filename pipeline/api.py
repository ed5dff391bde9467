"""Divisa from Python. Imports wait until a call, so that the command line starts at once."""

import datetime
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from pipeline.numba_cache import find_numba_cache

if TYPE_CHECKING:
    import dagster

    from geodata import Plan
    from pipeline.workspace.workspace import Workspace


def plan(
    config: str | Path,
    *,
    date: datetime.date | None = None,
    scenario: str = "base",
    out: str | Path | None = None,
    start_from: str | Path | None = None,
    solvers: Sequence[str] | None = None,
    time_limit_s: float | None = None,
    iterations: int | None = None,
    seed: int | None = None,
    threads: int | None = None,
) -> "Plan":
    """Do what `divisa plan` does, and return the plan. Bad input raises InputError."""
    workspace = _open(config)
    from geodata.language import speaking
    from pipeline.assets.runs import make_plan

    with speaking(workspace.base.language):
        workspace = workspace.solving_with(
            solvers=None if solvers is None else list(solvers),
            start_from=str(Path(start_from).resolve()) if start_from else None,
            time_limit_s=time_limit_s,
            iterations=iterations,
            seed=seed,
            threads=threads,
        )
        return make_plan(workspace, workspace.day(date, scenario, Path(out) if out else None))


def definitions(config: str | Path) -> "dagster.Definitions":
    """A workspace's assets, jobs, schedule and sensors, as a Dagster code location."""
    workspace = _open(config)
    from pipeline.nightly.definitions import build_definitions

    return build_definitions(workspace)


def _open(config: str | Path) -> "Workspace":
    """First, because importing the kernels needs a folder for their compiled code."""
    find_numba_cache(Path(config))
    from pipeline.workspace.workspace import Workspace

    return Workspace.open(config)
