"""The Dagster assets, each a thin shell over a plain function. A partition is a date and scenario.

Every partition has every asset, because a scenario may change any setting. Those with the same
inputs share one stored value.
"""

import datetime
from collections.abc import Sequence

import dagster as dg

from pipeline.assets import results, solutions, travel
from pipeline.workspace.workspace import Workspace

_FIRST_DATE = datetime.date(2024, 1, 1)
_DAYS_AHEAD = 31


def partitioned_assets(
    workspace: Workspace, only: datetime.date | None = None
) -> Sequence[dg.AssetsDefinition]:
    """With a partition for each scenario on `only` one date, or on all until a month from now."""
    ahead = max(0, (only - workspace.today).days) if only else _DAYS_AHEAD
    dates = dg.DailyPartitionsDefinition(
        start_date=(only or _FIRST_DATE).isoformat(),
        end_date=(only + datetime.timedelta(days=1)).isoformat() if only else None,
        end_offset=ahead + 3,
        timezone=workspace.base.timezone,
    )
    scenarios = dg.StaticPartitionsDefinition(list(workspace.scenarios))
    partitions = dg.MultiPartitionsDefinition({"date": dates, "scenario": scenarios})
    assets = [*travel.ASSETS, *solutions.ASSETS, *results.ASSETS]
    return dg.map_asset_specs(
        lambda spec: spec.replace_attributes(partitions_def=partitions), assets
    )


def partition_of(date: datetime.date, scenario: str) -> dg.MultiPartitionKey:
    return dg.MultiPartitionKey({"date": date.isoformat(), "scenario": scenario})
