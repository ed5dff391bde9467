"""The pauses on a plan's roads, audited against the driver rules without the referee's help."""

import numpy as np
import pytest

from tests.pipeline.planning.direct import HOUR, assert_lawful, planned
from tests.scenes import kilometres, write_workspace

RULES = "{ max_driving_hours = 2, break_minutes = 20, max_work_hours = 5, daily_rest_hours = 8 }"


@pytest.mark.parametrize("seed", range(8))
def test_no_driver_passes_a_limit_and_every_second_is_accounted_for(tmp_path, seed):
    random = np.random.default_rng(seed)
    clients = [
        (n, "", random.uniform(2, 29), 0, 3, "08:00", "17:00", random.integers(90))
        for n in range(9)
    ]
    extra = f"roads.default_speed_kmh = {random.integers(3, 9)}\ndriver = {RULES}"
    config = write_workspace(tmp_path, clients, extra, "capacity = 9\nmax_trips = 3")
    (route,) = planned(config).routes
    assert_lawful(route, 2 * HOUR, 20 * 60, 5 * HOUR, 8 * HOUR)
    assert {rest.kind for rest in route.rests} == {"break", "daily"}


def test_a_pause_is_on_the_map_where_the_driving_has_brought_the_truck(tmp_path):
    """At 6 km/h, the 24 km out are two full stretches of two hours: a break at km 13."""
    extra = "roads.default_speed_kmh = 6\ndriver = { max_driving_hours = 2, break_minutes = 40 }"
    config = write_workspace(tmp_path, [("c", "Far", 25, 0, 1)], extra)
    (route,) = planned(config).routes
    places = [kilometres((rest.lon, rest.lat))[0] for rest in route.rests]
    assert places == pytest.approx([13, 25, 13], abs=0.01)
    assert [(rest.at_stop, rest.place) for rest in route.rests] == [
        (None, None),
        (1, "Far"),
        (None, None),
    ]
