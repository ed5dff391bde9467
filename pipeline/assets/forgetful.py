"""The Dagster instance of a run from the command line, whose history nobody will ever read."""

from typing import Any

import dagster as dg
from dagster._core.instance import InstanceType
from dagster._core.launcher.sync_in_memory_run_launcher import SyncInMemoryRunLauncher
from dagster._core.run_coordinator import DefaultRunCoordinator
from dagster._core.storage.event_log import InMemoryEventLogStorage
from dagster._core.storage.noop_compute_log_manager import NoOpComputeLogManager
from dagster._core.storage.root import TemporaryLocalArtifactStorage
from dagster._core.storage.runs import InMemoryRunStorage


def forgetful_instance() -> dg.DagsterInstance:
    """As `DagsterInstance.ephemeral`, whose log of events takes longer than a small plan itself."""
    return dg.DagsterInstance(
        instance_type=InstanceType.EPHEMERAL,
        local_artifact_storage=TemporaryLocalArtifactStorage(),
        run_storage=InMemoryRunStorage(),
        event_storage=_EmptyLog(),
        compute_log_manager=NoOpComputeLogManager(),
        run_coordinator=DefaultRunCoordinator(),
        run_launcher=SyncInMemoryRunLauncher(),
        settings={"telemetry": {"enabled": False}},
    )


class _EmptyLog(InMemoryEventLogStorage):
    """It has no database, and answers the few questions that a run asks."""

    def __init__(self) -> None:
        pass

    def dispose(self) -> None:
        pass

    def store_event(self, event: Any) -> None:
        pass

    def get_asset_records(self, asset_keys: Any = None) -> list:
        return []

    def fetch_materializations(self, *_: Any, **__: Any) -> dg.EventRecordsResult:
        return dg.EventRecordsResult([], cursor="", has_more=False)

    fetch_observations = fetch_materializations
