"""What single tags mean for the usual truck: 23 t, 4 m high, and no faster than 90 km/h."""

from dataclasses import replace

import pytest

from geodata.roads import spellings, tags
from geodata.roads.model import LOCAL, PRIVATE
from geodata.roads.profile import Profile
from tests.maps import PLAIN


@pytest.fixture(autouse=True)
def at_the_limit(monkeypatch):
    """How far below it a town's streets are driven is tested with the other delays."""
    monkeypatch.setattr("geodata.roads.speeds.AVENUE_SHARE", 1)
    monkeypatch.setattr("geodata.roads.speeds.STREET_SHARE", 1)


def speeds(way, profile=PLAIN):
    return tags.read_way({"highway": "primary"} | way, profile)[:2]


@pytest.mark.parametrize(
    ("way", "expected"),
    [
        ({"highway": "motorway"}, (60, 0)),
        ({"highway": "motorway", "oneway": "no"}, (60, 60)),
        ({"junction": "roundabout"}, (60, 0)),
        ({"junction": "circular"}, (60, 0)),
        ({"oneway": "-1", "maxspeed": "80"}, (0, 80)),
        ({"oneway": "reversible"}, (0, 0)),
        ({"oneway": "no", "oneway:hgv": "yes"}, (60, 0)),
        ({"maxspeed": "110", "maxspeed:hgv": "70"}, (70, 70)),
        ({"maxspeed": "70", "maxspeed:backward": "50"}, (70, 50)),
        ({"maxspeed:type": "DE:urban"}, (50, 50)),
        ({"source:maxspeed": "survey 12"}, (60, 60)),
        ({"maxspeed": "80", "surface": "gravel"}, (30, 30)),
        ({"maxspeed": "20", "surface": "unpaved"}, (20, 20)),
        ({"surface": "paved"}, (60, 60)),
        ({"highway": "track"}, (0, 0)),
        ({"highway": "track", "hgv": "yes"}, (30, 30)),
        ({"highway": "construction"}, (0, 0)),
        ({"highway": "service", "area": "yes"}, (0, 0)),
    ],
)
def test_directions_and_speeds(way, expected):
    assert speeds(way) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("text", "kmh"),
    [
        *[("80", 80), ("80 km/h", 80), ("80kmh", 80), ("42,5", 42.5), ("50;80", 50), ("70|50", 50)],
        *[("25 mph", 40.2336), ("25mph", 40.2336), ("30;25 mph", 40.2336), ("10 knots", 18.52)],
        *[("BR:urban", 60), ("BR:rural", 90), ("AR:urban", 50), ("DE:zone30", 30), ("walk", 7)],
        *[("DE:zone:20", 20), ("BR:rural;40", 40), ("none", 90), ("DE:motorway", 90), ("120", 90)],
        *[("0", 45), ("signals", 45), ("", 45), ("-5", 45), ("5080", 45)],
    ],
)
def test_spellings_of_a_speed_limit(text, kmh):
    assert speeds({"maxspeed": text}, Profile(default_speed_kmh=45))[0] == pytest.approx(kmh)


def test_brazils_urban_limit_depends_on_the_class_of_street():
    classes = ("trunk", "secondary_link", "tertiary", "residential")
    found = [speeds({"highway": name, "maxspeed": "BR:urban"})[0] for name in classes]
    assert found == [80, 60, 40, 30]


def test_a_limit_beats_the_users_class_which_beats_the_users_default_which_beats_ours():
    own = Profile(default_speed_kmh=45, speeds={"primary": 70})
    assert speeds({"maxspeed": "50"}, own)[0] == 50
    assert speeds({}, own)[0] == 70
    assert speeds({"highway": "residential"}, own)[0] == 45
    assert speeds({"highway": "residential"}, Profile())[0] < speeds({}, Profile())[0]


@pytest.mark.parametrize("way", [{}, {"maxspeed": "110"}, {"maxspeed": "none"}])
def test_a_stated_cap_holds_everywhere(way):
    assert speeds(way, replace(PLAIN, max_speed_kmh=55)) == (55, 55)


@pytest.mark.parametrize(
    ("way", "access"),
    [
        ({"access": "no"}, "barred"),
        ({"access": "private"}, "private"),
        ({"motorcar": "no"}, "barred"),
        ({"motor_vehicle": "agricultural;forestry"}, "barred"),
        ({"access": "yes", "hgv": "no"}, "barred"),
        ({"access": "no", "hgv": "designated"}, "open"),
        ({"access": "no", "hgv": "unheard of"}, "barred"),
        ({"access": "no", "hgv": "delivery"}, "local"),
        ({"vehicle": "agricultural; destination"}, "local"),
        ({"highway": "service", "service": "parking_aisle"}, "local"),
        ({"maxweight": "7.5"}, "barred"),
        ({"maxweight": "7.5", "hgv": "yes"}, "barred"),
        ({"maxweight": "7.5", "maxweight:conditional": "none @ (destination)"}, "local"),
        ({"maxweightrating:hgv": "12"}, "barred"),
        ({"maxheight": "4"}, "open"),
        ({"maxheight": "default"}, "open"),
        ({"maxheight:physical": "3.9"}, "barred"),
        ({"maxwidth": "2.2"}, "barred"),
        ({"maxlength": "10"}, "barred"),
        ({"hgv:conditional": "no @ (weight>7.5)"}, "barred"),
        ({"hgv:conditional": "no @ (weight>23)"}, "open"),
        ({"hgv:conditional": "no @ weight>=23 t"}, "barred"),
        ({"hgv:conditional": "destination @ (weightrating > 7500 kg)"}, "local"),
        ({"hgv:conditional": "no @ (weight>7.5); yes @ delivery"}, "local"),
        ({"hgv:conditional": "no @ (weight>7.5 AND length>14)"}, "open"),
        ({"hgv:conditional": "no @ (weight>7.5 and height>3.5)"}, "barred"),
        ({"hgv:conditional": "no @ wet"}, "open"),
        ({"hgv:conditional": "no @ (06:00-22:00)"}, "open"),
        ({"hgv:forward:conditional": "no @ (width>2.2)"}, "barred"),
        ({"hgv": "no", "hgv:conditional": "yes @ (weight<30)"}, "open"),
        ({"hgv": "yes", "motor_vehicle:conditional": "no @ (length>10)"}, "open"),
        ({"motor_vehicle:conditional": "no @ (length>10)"}, "barred"),
        ({"access:conditional": "no @ (weight>7.5)"}, "barred"),
        ({"maxweight:conditional": "12 @ (length>10)"}, "barred"),
        ({"maxweight": "12", "maxweight:conditional": "30 @ (length>10)"}, "open"),
        ({"maxweight": "12", "maxweight:conditional": "20 @ delivery"}, "barred"),
        ({"maxweight": "40", "maxweight:conditional": "none @ destination"}, "open"),
        ({"impassable": "yes"}, "barred"),
        ({"smoothness": "very_horrible"}, "barred"),
        ({"smoothness": "bad"}, "open"),
        ({"ford": "yes"}, "local"),
        ({"ford": "no"}, "open"),
    ],
)
def test_access(way, access):
    read = tags.read_way({"highway": "primary"} | way, PLAIN)
    kind = "private" if read.flags & PRIVATE else "local" if read.flags & LOCAL else "open"
    assert (kind if read.forward_kmh else "barred") == access


@pytest.mark.parametrize(
    ("parse", "text", "amount"),
    [
        (spellings.parse_tonnes, "3,5 t", 3.5),
        (spellings.parse_tonnes, "12000 kg", 12),
        (spellings.parse_tonnes, "10 st", 9.0718474),
        (spellings.parse_tonnes, "10000 lbs", 4.5359237),
        (spellings.parse_tonnes, "0", float("inf")),
        (spellings.parse_metres, "4,20m", 4.2),
        (spellings.parse_metres, "380 cm", 3.8),
        (spellings.parse_metres, "12'6\"", 3.81),
        (spellings.parse_metres, "12.5 ft", 3.81),
        (spellings.parse_metres, "none", float("inf")),
        (spellings.parse_duration_s, "25", 1500),
        (spellings.parse_duration_s, "1:30", 5400),
        (spellings.parse_duration_s, "00:10:30", 630),
    ],
)
def test_units(parse, text, amount):
    assert parse(text) == pytest.approx(amount)
