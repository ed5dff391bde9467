"""After any fault, readers see the whole old plan or the whole new, and the next run succeeds."""

import datetime
import errno
import json
import os
import signal
import sys
import time
from functools import partial
from itertools import count

import pytest

import pipeline
from geodata import Plan
from pipeline.failures import RunError
from pipeline.planning.search import solving
from pipeline.site.index import update_index
from pipeline.site.publishing import publish
from pipeline.storage import files
from pipeline.workspace.workspace import Workspace
from tests.scenes import write_workspace

DATE = datetime.date(2031, 3, 4)
QUICK = 'solve.solvers = ["sisr"]\nsolve.baseline = false'

pytestmark = pytest.mark.filterwarnings("ignore:.*use of fork")


def order(folder, name, extra=QUICK):
    return write_workspace(folder, [("a", name, 15, 0, 4)], extra)


def shown(folder):
    """The client's name, on which every file of the plan must agree."""
    name = Plan.read(folder / "plan.json").routes[0].clients[0].name
    for file in ("index.html", "stops.csv", "stops.geojson", "routes.gpx", "drivers/truck-1.html"):
        assert name in (folder / file).read_text(encoding="utf-8")
    assert (folder / "index.html").read_text(encoding="utf-8").endswith("</html>")
    return name


def on_site(folder):
    assert (folder / "plans/index.html").read_text(encoding="utf-8").endswith("</html>")
    kept = [shown(earlier) for earlier in sorted(folder.glob("plans/*/base~[0-9]*"))]
    return shown(folder / f"plans/{DATE}/base"), kept


def in_a_child(work):
    """Returns its process id."""
    if child := os.fork():
        return child
    try:
        work()
        os._exit(0)
    finally:
        os._exit(1)


def status_of(child):
    return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])


def until_killed(work, step, within):
    """Die at the given step of those that write, move or remove a file."""
    steps = count()

    def hook(event, arguments):
        writes = event == "open" and "w" in str(arguments[1])
        changes = writes or event in ("os.rename", "shutil.rmtree", "os.remove")
        if changes and within in str(arguments[0]) and next(steps) == step:
            os.kill(os.getpid(), signal.SIGKILL)

    sys.addaudithook(hook)
    work()


def whole_run(folder, name):
    return partial(pipeline.plan, order(folder, name), date=DATE)


def last_step(folder, name):
    """Publishes the same plan under another name, which is quick enough to try at every point."""
    day = Workspace.open(folder).day(DATE)
    old = shown(day.home).encode()
    paths = {str(f.relative_to(day.home)): f for f in day.home.rglob("*") if f.is_file()}
    renamed = {path: f.read_bytes().replace(old, name.encode()) for path, f in paths.items()}
    return lambda: (publish(day, day.home, renamed), update_index(day))


@pytest.mark.parametrize(
    ("work", "within", "stride", "seen"),
    [
        (whole_run, "/.divisa/", 9, {"old"}),
        (whole_run, "/plans/", 9, {"old"}),
        (last_step, "/plans/", 1, {"old", "new"}),
    ],
)
def test_sigkill_at_any_point(tmp_path, work, within, stride, seen):
    pipeline.plan(order(tmp_path, "First-"), date=DATE)
    published, outcomes = ["First-"], set()
    for step in count(0, stride):
        doomed = partial(until_killed, work(tmp_path, f"Try{step}-"), step, within)
        status = status_of(in_a_child(doomed))
        name, kept = on_site(tmp_path)
        assert name in (published[-1], f"Try{step}-")
        published += [name] * (name != published[-1])
        assert set(published[:-1]) <= set(kept) <= set(published)
        if status == 0:
            break
        assert status == -signal.SIGKILL
        outcomes.add("new" if name == f"Try{step}-" else "old")
    assert name == f"Try{step}-"
    assert outcomes >= seen
    assert not list((tmp_path / "plans").rglob(".*"))


@pytest.mark.parametrize("can_exchange", [True, False])
def test_a_disk_that_fills_at_any_point(tmp_path, monkeypatch, can_exchange):
    if not can_exchange:  # as on a network drive
        monkeypatch.setattr(files, "_EXCHANGE", -1)
    pipeline.plan(order(tmp_path, "First-"), date=DATE)
    before = "First-"
    for room in count(3 * can_exchange, 7):
        config, writes = order(tmp_path, f"Try{room}-"), count()

        def fsync(_, room=room, writes=writes):
            if next(writes) >= room:
                raise OSError(errno.ENOSPC, "No space left on device")

        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", fsync)
            try:
                pipeline.plan(config, date=DATE)
                break
            except (RunError, OSError) as error:
                cause = str(error)
        assert "No space left" in cause
        assert on_site(tmp_path)[0] in (before, f"Try{room}-")
        before = on_site(tmp_path)[0]
    assert room > 40
    assert on_site(tmp_path)[0] == f"Try{room}-"


def test_two_runs_of_one_date_at_once(tmp_path):
    """One comes through Dagster's own job, which takes no lock."""
    pipeline.plan(order(tmp_path, "First-"), date=DATE)
    tomorrow = datetime.date.today() + datetime.timedelta(1)
    config = order(tmp_path, "Mine-")
    (tmp_path / "other.csv").write_text(
        (tmp_path / "clients.csv").read_text().replace("Mine", "Yours")
    )
    (tmp_path / "other.toml").write_text(config.read_text().replace("clients.csv", "other.csv"))
    job = pipeline.definitions(tmp_path / "other.toml").resolve_job_def("plan_day")
    children = [
        in_a_child(lambda: pipeline.plan(config, date=tomorrow)),
        in_a_child(lambda: job.execute_in_process(partition_key=f"{tomorrow}|base")),
    ]
    assert list(map(status_of, children)) == [0, 0]
    day = tmp_path / "plans" / str(tomorrow)
    assert {shown(day / "base"), shown(day / "base~1")} == {"Mine-", "Yours-"}


def test_truncated_cache_files_are_rebuilt(tmp_path):
    before = pipeline.plan(order(tmp_path, "First-"), date=DATE)
    for file in tmp_path.glob(".divisa/**/*.*"):
        file.write_bytes(file.read_bytes()[: file.stat().st_size // 2])
    assert pipeline.plan(tmp_path, date=DATE).routes == before.routes


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        (lambda: os.kill(os.getpid(), signal.SIGKILL), "crashed (killed)"),
        (lambda: time.sleep(3600), "overran"),
        (lambda: 1 / 0, "failed: division by zero"),
    ],
)
def test_one_solver_fails_and_the_others_finish(tmp_path, monkeypatch, fault, words):
    honest = solving.solve
    monkeypatch.setattr(
        solving,
        "solve",
        lambda p, name, *a, **k: fault() if name == "ga" else honest(p, name, *a, **k),
    )
    config = order(tmp_path, "First-", "solve.grace_s = 5\nsolve.baseline = false")
    plan = pipeline.plan(config, date=DATE, solvers=["ga", "aco"], time_limit_s=0.1)
    assert (plan.solver, words in plan.attempts[0].error) == ("aco", True)


def test_the_cache_keeps_to_its_limit_with_roads_last_and_plans_untouched(tmp_path):
    pipeline.plan(order(tmp_path, "First-"), date=DATE)
    pipeline.plan(order(tmp_path, "Second-", f"{QUICK}\ncache.max_gb = 0.00005"), date=DATE)
    cached = list(tmp_path.glob(".divisa/cache/*.npz"))
    assert sum(file.stat().st_size for file in cached) <= 50_000
    assert {"Roads", "BorderNetwork"} <= {file.name.split("-")[0] for file in cached}
    assert on_site(tmp_path) == ("Second-", ["First-"])
    assert json.loads((tmp_path / f"plans/{DATE}/base/summary.json").read_text())["served"] == 1
