"""What the assets share: the workspace, and the passing of values between them."""

import datetime
import json
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path

import dagster as dg
from filelock import FileLock

from geodata import language
from geodata.errors import InputError
from geodata.files.text import read_text
from geodata.inputs.clients import Orders
from geodata.inputs.zones import Zones
from geodata.results.plan import Baseline, Plan
from geodata.results.study import Study
from geodata.roads.model import Roads
from geodata.travel.matrix import TravelMatrix
from geodata.travel.network import BorderNetwork
from geodata.travel.stop_network import StopNetwork
from geodata.work import Report
from pipeline.failures import RunError
from pipeline.planning.search.comparison import Alternatives
from pipeline.planning.search.solving import Outcome
from pipeline.planning.search.starting import Start
from pipeline.progress import Progress
from pipeline.site.contents import Files
from pipeline.storage.files import make_folder, write_text
from pipeline.storage.store import Stored
from pipeline.whatif.analysis import Question
from pipeline.workspace.day_orders import DayOrders
from pipeline.workspace.housekeeping import partition_folder, run_folder
from pipeline.workspace.workspace import Day, Replan, Request, Workspace
from solvers import Problem

INPUT_PROBLEMS = "input_problems"

_KINDS: dict[str, type] = {
    kind.__name__: kind
    for kind in (
        Orders,
        DayOrders,
        Zones,
        Roads,
        BorderNetwork,
        StopNetwork,
        TravelMatrix,
        Problem,
        Start,
        Outcome,
        Baseline,
        Alternatives,
        Plan,
        Study,
        Files,
    )
}


@dataclass(frozen=True)
class Planner:
    """The workspace that a run plans, and where its results and its progress go."""

    workspace: Workspace
    out: Path | None = None
    progress: Progress = field(default_factory=Progress)
    question: Question = field(default_factory=Question)
    replan: Replan | None = None
    request: Request = field(default_factory=Request)
    searched: dict[str, dg.Output] = field(default_factory=dict, repr=False, compare=False)
    """By asset, the outputs that another step of this run has worked out ahead."""

    def day(self, partition: str) -> Day:
        date, scenario = partition.split("|")
        with explaining_failures():
            day = self.workspace.day(datetime.date.fromisoformat(date), scenario, self.out)
        return replace(day, replan=self.replan, request=self.request)

    @contextmanager
    def step(self, doing: str, seconds: float | None = None) -> Iterator[Report]:
        with explaining_failures(), self.progress.step(doing, seconds) as report:
            yield report


@contextmanager
def explaining_failures() -> Iterator[None]:
    """Turn the failures that users can mend into Dagster's own kind."""
    try:
        yield
    except InputError as error:
        problems = dg.MetadataValue.json(list(error.problems))
        raise dg.Failure(str(error), {INPUT_PROBLEMS: problems}, allow_retries=False) from error
    except (RunError, OSError) as error:
        raise dg.Failure(str(error)) from error


def planner_for(config: Path) -> dg.ResourceDefinition:
    """Each run has the settings of the moment that it began, in whichever process a step runs."""

    @dg.resource
    def planner(context: dg.InitResourceContext) -> Planner:
        assert context.run is not None
        copy = run_folder(config.parent, context.run.run_id) / config.name
        with explaining_failures():
            make_folder(copy.parent)
            with FileLock(copy.with_name("lock")):
                if not copy.exists():
                    write_text(copy, read_text(config))
            workspace = Workspace.open(config, copy)
        language.use(workspace.base.language)
        return Planner(workspace)

    return planner


@dg.io_manager(required_resource_keys={"planner"})
def stored_values(context: dg.InitResourceContext) -> "StoredIOManager":
    assert context.run is not None
    runs = (context.run.run_id, context.run.parent_run_id, context.run.root_run_id)
    return StoredIOManager(context.resources.planner, list(filter(None, runs)))


class StoredIOManager(dg.IOManager):
    """Assets return Stored values, or None. This notes which one each run has.

    Two runs of one partition thus never mix their steps. What a run leaves out comes from the run
    that it repeats, or else from the partition's last.
    """

    def __init__(self, planner: Planner, runs: list[str]) -> None:
        self._planner, self._runs = planner, runs

    def handle_output(self, context: dg.OutputContext, obj: Stored | None) -> None:
        note = obj and {"file": obj.path.name, "kind": obj.kind.__name__}
        notes = self._notes(self._planner.day(context.partition_key), context.asset_key)
        with explaining_failures():
            for path in (notes[0], notes[-1]):
                write_text(path, json.dumps(note))

    def load_input(self, context: dg.InputContext) -> Stored | None:
        return self.load(self._planner.day(context.partition_key), context.asset_key)

    def load(self, day: Day, asset: dg.AssetKey) -> Stored | None:
        for path in filter(Path.exists, self._notes(day, asset)):
            note = json.loads(path.read_text())
            return note and Stored(day.store.folder / note["file"], _KINDS[note["kind"]])
        raise dg.Failure(f"{asset.path[-1]} has no value for this partition. Materialise it too.")

    def _notes(self, day: Day, asset: dg.AssetKey) -> list[Path]:
        folders = [*(run_folder(day.folder, run) for run in self._runs), partition_folder(day)]
        return [folder / f"{asset.path[-1]}.json" for folder in folders]
