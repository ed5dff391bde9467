import csv
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
import shapely

from geodata import earth
from geodata.geocoding import brazil

TOWNS = {town.label: town for town in brazil.towns()}


def seat(label):
    return TOWNS[label].lon, TOWNS[label].lat


@pytest.fixture(scope="module")
def highways():
    frame, graph = brazil.highways(), nx.Graph()
    lines = np.asarray(frame.geometry)
    tails, heads = (shapely.get_coordinates(shapely.get_point(lines, i)).tolist() for i in (0, -1))
    rows = zip(tails, heads, frame["class"], frame["length_m"], lines, strict=True)
    for tail, head, kind, metres, line in sorted(rows, key=lambda row: -row[3]):
        hours = metres / 1000 / brazil.SPEEDS_KMH[kind]
        graph.add_edge(tuple(tail), tuple(head), km=metres / 1000, hours=hours, line=line)
    return graph


def test_all_of_it_is_under_ten_megabytes_and_credited():
    credits = (brazil.DATA / "CREDITS.md").read_text(encoding="utf-8")
    files = list(brazil.DATA.glob("*.csv.gz"))
    assert 0 < sum(path.stat().st_size for path in files) < 10e6
    assert all(f"`{path.name.removesuffix('.csv.gz')}`" in credits for path in files)


def test_the_states_fit_together_and_have_the_area_of_brazil():
    """IBGE gives 8,510,000 km²."""
    shapes = list(brazil.states().values())
    assert brazil.states().keys() == brazil.STATE_NAMES.keys() and len(shapes) == 27
    assert shapely.is_valid(shapes).all() and shapely.coverage_is_valid(shapes)
    km2 = sum(shape.area * earth.local_scale(shape.centroid.y).prod() for shape in shapes) / 1e6
    assert km2 == pytest.approx(8_510_000, rel=0.01)


def test_every_seat_lies_in_its_own_state():
    assert len(brazil.towns_by_code()) == len(TOWNS) == 5570
    for state, shape in brazil.states().items():
        towns = [town for town in brazil.towns() if town.state == state]
        inside = shapely.contains_xy(shape, [(town.lon, town.lat) for town in towns])
        assert [town.label for town, is_in in zip(towns, inside, strict=True) if not is_in] == []


def test_seats_agree_with_another_source(data):
    with (data / "brazil/municipios.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    towns = [brazil.towns_by_code()[int(row["municipio"])] for row in rows]
    ours = np.array([(town.lon, town.lat) for town in towns])
    theirs = np.array([(row["lon"], row["lat"]) for row in rows], float)
    assert (earth.distance_m(ours, theirs) < 10_000).mean() >= 0.99


def test_the_highways_are_one_network_that_lacks_only_towns_reached_by_boat(highways):
    assert nx.is_connected(highways)
    off = [town for town in brazil.towns() if (town.lon, town.lat) not in highways]
    assert {town.label for town in off if town.state not in ("AC", "AM", "PA")} == {
        "Fernando de Noronha/PE"
    }
    assert len(off) < 90


@pytest.mark.parametrize(
    ("start", "end", "km", "states"),
    [
        ("Recife/PE", "Caruaru/PE", 135, "PE"),
        ("Maceió/AL", "Natal/RN", 540, "AL PE PB RN"),
        ("Petrolina/PE", "Cabrobó/PE", 190, "PE"),
        ("São Paulo/SP", "Rio de Janeiro/RJ", 435, "SP RJ"),
        ("Curitiba/PR", "Florianópolis/SC", 300, "PR SC"),
        ("Porto Alegre/RS", "Pelotas/RS", 260, "RS"),
        ("Goiânia/GO", "Brasília/DF", 205, "GO DF"),
        ("Campo Grande/MS", "Corumbá/MS", 425, "MS"),
        ("Cuiabá/MT", "Porto Velho/RO", 1460, "MT RO"),
        ("Manaus/AM", "Boa Vista/RR", 770, "AM RR"),
    ],
)
def test_well_known_journeys_have_their_lengths_and_borders(highways, start, end, km, states):
    """The lengths are those of road signs, roughly."""
    path = nx.shortest_path(highways, seat(start), seat(end), "hours")
    edges = [highways.edges[ends] for ends in pairwise(path)]
    assert sum(edge["km"] for edge in edges) == pytest.approx(km, rel=0.12)
    way = shapely.MultiLineString([edge["line"] for edge in edges])
    met = {state for state, shape in brazil.states().items() if shape.intersects(way)}
    assert met == set(states.split())


@pytest.mark.parametrize(
    ("postcode", "label"),
    [
        (1_001_000, "São Paulo/SP"),
        (55_000_000, "Caruaru/PE"),
        (70_150_900, "Brasília/DF"),
        (69_900_001, "Rio Branco/AC"),
        (90_010_150, "Porto Alegre/RS"),
    ],
)
def test_a_postcode_belongs_to_its_town(postcode, label):
    place = brazil.at_postcode(postcode)
    assert getattr(place, "town", place).label == label


@pytest.mark.parametrize("text", ["PE", " pe", "P.E.", "BR-PE", "PERNAMBUCO", "26", "26.0"])
def test_a_state_is_known_by_its_letters_name_or_code(text):
    assert brazil.state_of(text) == "PE"


@pytest.mark.parametrize("text", ["", "EX", "Recife", "99"])
def test_other_words_are_no_state(text):
    assert brazil.state_of(text) is None
