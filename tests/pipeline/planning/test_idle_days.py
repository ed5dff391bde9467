"""The warning about a day that a driver spends waiting for clients to open."""

import datetime

from tests.pipeline.planning.direct import MONDAY, planned, scene


def test_a_driver_who_idles_over_sunday_is_warned_of(tmp_path):
    """Saturday's day ends before both are served, and the other opens on Monday."""
    extra = 'driver.preset = "brazil"\nclients.weekdays = "Mon-Sat"'
    clients = [(name, "", km, 0, 1, "08:00", "12:00", 300) for name, km in (("a", 5), ("b", 25))]
    config = scene(tmp_path, clients, None, extra, 'capacity = 10\nshift_start = "06:00"')
    saturday, monday = (planned(config, MONDAY - datetime.timedelta(days)) for days in (2, 0))
    idle = [each.amount_s // 3600 for each in saturday.warnings if each.kind == "idle_day"]
    assert len(idle) == 1 and 24 < idle[0] < 48
    assert "idle_day" not in [each.kind for each in monday.warnings]
