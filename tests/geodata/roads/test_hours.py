"""Hours as they are written, and the bans that have them."""

import datetime

import pytest

from geodata.roads import tags
from geodata.roads.bans import Access
from geodata.roads.hours import Hours
from tests.maps import PLAIN

FRIDAY = datetime.date(2027, 1, 8)


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("06:00-22:00", [(6, 22), (30, 46), (54, 70)]),
        ("22:00-06:00", [(0, 6), (22, 30), (46, 54), (70, 78)]),
        ("Mo-Fr 07:00-09:00,16:30-19:00; Sa 08:00-12:00", [(7, 9), (16.5, 19), (32, 36)]),
        ("Mo-Fr 7-19, Su 9-10", [(7, 19), (57, 58)]),
        ("seg a sáb das 6h às 22h", [(6, 22), (30, 46)]),
        ("Lun-Vie 8:00 a 18:00", [(8, 18)]),
        ("06:00-22:00; Sa off; PH off", [(6, 22), (54, 70)]),
        ("Sa,Su,PH", [(24, 72)]),
        ("24 horas", [(0, 72)]),
        ("Nov-Mar", [(0, 72)]),
        ("Nov 01-Jan 08 10:00-11:00", [(10, 11)]),
        ("2026 Jan 01-2026 Mar 31", []),
    ],
)
def test_three_days_from_a_friday(text, hours):
    assert Hours(text).windows(FRIDAY, 3) == [(3600 * start, 3600 * end) for start, end in hours]


@pytest.mark.parametrize("text", ["", "sunset-sunrise", "06:00", "25:00-26:00", "8-18 sometimes"])
def test_what_is_not_understood_in_full_is_refused(text):
    with pytest.raises(ValueError):
        Hours(text)


@pytest.mark.parametrize(
    ("way", "at_8", "at_23"),
    [
        ({"hgv:conditional": "no @ (06:00-22:00)"}, Access.BARRED, Access.OPEN),
        (
            {"hgv:conditional": "no @ (Mo-Fr 07:00-09:00; Sa 22:00-24:00)"},
            Access.BARRED,
            Access.OPEN,
        ),
        (
            {"hgv:conditional": "destination @ (weight>7.5 AND 22:00-06:00)"},
            Access.OPEN,
            Access.LOCAL,
        ),
        ({"hgv": "no", "hgv:conditional": "delivery @ 06:00-11:00"}, Access.LOCAL, Access.BARRED),
        ({"maxweight:conditional": "7.5 @ (22:00-06:00)"}, Access.OPEN, Access.BARRED),
        (
            {"maxweight": "7.5", "maxweight:conditional": "none @ (22:00-06:00)"},
            Access.BARRED,
            Access.OPEN,
        ),
    ],
)
def test_bans_by_the_hour(way, at_8, at_23):
    ban = tags.read_way({"highway": "primary"} | way, PLAIN).bans[0]
    found = [ban.access_between(FRIDAY, 3600 * hour, 3600 * hour).item() for hour in (8, 23)]
    assert found == [at_8, at_23]


@pytest.mark.parametrize(
    "way",
    [
        {"hgv:conditional": "no @ (weight>30 AND 06:00-22:00)"},
        {"maxweight:conditional": "40 @ (06:00-22:00)"},
        {"motor_vehicle:conditional": "no @ (06:00-22:00)", "hgv": "yes"},
    ],
)
def test_a_ban_for_others_is_none(way):
    assert tags.read_way({"highway": "primary"} | way, PLAIN).bans == (None, None)
