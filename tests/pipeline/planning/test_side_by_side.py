import datetime
import os
import time
from itertools import count
from types import SimpleNamespace

import numpy as np
import pytest

import pipeline
from pipeline.assets.runs import make_plan
from pipeline.failures import RunError
from pipeline.planning.search import isolation, side_by_side, solving
from pipeline.planning.search.isolation import Work, run_side_by_side
from pipeline.settings.solve import SolveSettings
from pipeline.storage.shared_progress import SharedProgress
from pipeline.workspace.workspace import Workspace
from tests.scenes import write_workspace
from tests.solvers.lines import on_a_line

DATE = datetime.date(2025, 3, 4)


@pytest.fixture(params=["linux", "win32"])
def system(request, monkeypatch):
    """Forks, and then threads."""
    monkeypatch.setattr(isolation, "sys", SimpleNamespace(platform=request.param))


def scattered(folder, extra=""):
    random = np.random.default_rng(0)
    clients = [(n, "", random.uniform(2, 29), random.uniform(-2, 2), 1 + n % 4) for n in range(30)]
    return write_workspace(folder, clients, extra, "count = 10\ncapacity = 10")


def test_two_run_at_once_and_the_third_waits_for_a_core(system, tmp_path):
    """The first ends only once the third has begun, which the second's end allows."""

    def work(name, awaited):
        def do(_):
            (tmp_path / name).touch()
            deadline = time.monotonic() + 60
            while not (tmp_path / awaited).exists() and time.monotonic() < deadline:
                time.sleep(0.005)
            seen = "".join(sorted(file.name for file in tmp_path.iterdir()))
            return seen.encode() * 100_000  # more than a pipe holds

        return Work(do, holds_the_gil=False)

    answers = run_side_by_side([work("a", "c"), work("b", "a"), work("c", "c")], at_once=2)
    assert answers == [seen * 100_000 for seen in (b"abc", b"ab", b"abc")]


def test_an_interrupt_leaves_nothing_running(system, tmp_path):
    def works():
        def do(abandoned):
            (tmp_path / str(os.getpid())).touch()
            return bytes(abandoned.wait(600))

        yield Work(do, holds_the_gil=False)
        while not any(tmp_path.iterdir()):
            time.sleep(0.005)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        run_side_by_side(works(), at_once=2)
    (worker,) = (int(file.name) for file in tmp_path.iterdir())
    if worker != os.getpid():
        with pytest.raises(ProcessLookupError):
            os.kill(worker, 0)


def test_the_routes_do_not_depend_on_the_cores(system, tmp_path, monkeypatch):
    config, found = scattered(tmp_path, 'solve.solvers = ["ga", "aco", "sisr"]'), []
    for cores, most_clients in ((1, 0), (4, 30)):
        monkeypatch.setattr(solving, "cores", lambda cores=cores: cores)
        monkeypatch.setattr(side_by_side, "_LARGE", most_clients)
        plan = pipeline.plan(config, date=DATE, out=tmp_path / "out", iterations=40)
        found.append((plan.routes, [a.totals for a in plan.attempts], plan.baseline.totals))
    assert found[0] == found[1]


def test_a_step_that_is_run_alone_runs_no_other_search(tmp_path, monkeypatch):
    """As on a cluster, where each step has a worker of its own."""
    config, asked = scattered(tmp_path, 'solve.solvers = ["ga", "aco"]'), []

    def noting(searches, *rest):
        asked.append([solver for _, solver in searches])
        return solving.run_solvers(searches, *rest)

    monkeypatch.setattr(side_by_side, "run_solvers", noting)
    job = pipeline.definitions(config).resolve_job_def("plan_day")
    job.execute_in_process(partition_key=f"{DATE}|base")
    (aco,) = (key for key in job.asset_layer.executable_asset_keys if key.path == ["aco_solution"])
    job.execute_in_process(partition_key=f"{DATE}|base", asset_selection=[aco])
    assert asked == [["ga", "aco", "ga"], ["aco"]]


def test_a_search_that_is_stopped_publishes_its_best(tmp_path, monkeypatch):
    """It has a day's time, and is asked to stop by another process once it has begun."""
    workspace = Workspace.open(scattered(tmp_path)).solving_with(time_limit_s=86_400)
    progress, honest = SharedProgress(tmp_path / "progress"), solving.solve

    def stopped(*arguments, **options):
        SharedProgress(progress.folder).ask_to_stop()
        return honest(*arguments, **options)

    monkeypatch.setattr(solving, "solve", stopped)
    monkeypatch.setattr(solving, "cores", lambda: 1)
    plan = make_plan(workspace, workspace.day(DATE), progress)
    assert (plan.solver, plan.served, plan.baseline) == ("ga", 30, None)
    assert all("stopped early" in (each.note or each.error) for each in plan.attempts)
    assert [each.totals is None for each in plan.attempts] == [False, True, True]


def test_a_large_day_with_no_stated_limit_goes_to_the_first_solver_alone(tmp_path, monkeypatch):
    config = write_workspace(tmp_path, extra='solve.solvers = ["sisr", "ga"]')
    config.write_text(config.read_text().replace("solve.iterations = 300", ""))
    monkeypatch.setattr(side_by_side, "_LARGE", 1)
    plan = pipeline.plan(config)
    assert (plan.solver, plan.served, plan.baseline) == ("sisr", 2, None)
    assert "state a time limit" in plan.attempts[1].error


@pytest.mark.parametrize(("named", "runs"), [(None, False), (["ga", "aco", "ortools"], True)])
def test_or_tools_takes_a_large_day_only_if_it_is_named(tmp_path, monkeypatch, named, runs):
    monkeypatch.setattr(side_by_side, "_MOST_FOR_OR_TOOLS", 1)
    plan = pipeline.plan(write_workspace(tmp_path), solvers=named, iterations=5)
    assert [each.error is None for each in plan.attempts] == [True, True, runs]


def test_progress_is_the_share_of_the_longest_wait(system, monkeypatch):
    """Two searches of 500 s take turns, and the clock gains 100 s at each look."""
    clock, shares = count(0, 100), []
    monkeypatch.setattr(solving, "time", SimpleNamespace(monotonic=lambda: next(clock)))
    monkeypatch.setattr(solving, "cores", lambda: 1)
    monkeypatch.setattr(solving, "solve", lambda *_, **__: time.sleep(0.1))
    searches = [(solving.Task(on_a_line([0, 1])), "sisr")] * 2
    solving.run_solvers(searches, SolveSettings(time_limit_s=500), report=shares.append)
    assert (shares[0], shares) == (0.1, sorted(shares))


@pytest.mark.parametrize("stated", [{}, {"time_limit_s": 0.05}, {"iterations": 7}])
def test_a_solver_gets_the_stated_limit_or_none(tmp_path, monkeypatch, stated):
    def fail(problem, solver, budget, **_):
        raise ValueError((budget.time_limit_s, budget.iterations))

    config = write_workspace(tmp_path)
    config.write_text(config.read_text().replace("solve.iterations = 300", ""))
    monkeypatch.setattr(solving, "solve", fail)
    with pytest.raises(RunError) as failure:
        pipeline.plan(config, solvers=["ga"], **stated)
    assert str((stated.get("time_limit_s"), stated.get("iterations"))) in str(failure.value)
