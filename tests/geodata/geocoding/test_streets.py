"""On a made-up map of two towns, side by side. Places are metres east and north of a corner."""

from itertools import count
from xml.sax.saxutils import quoteattr

import numpy as np
import pytest

from geodata import earth
from geodata.errors import InputError
from geodata.geocoding import brazil
from geodata.geocoding.addresses import Address, Unlocated
from geodata.geocoding.locating import locate
from geodata.geocoding.street_names import StreetNames

ALPS = np.array([9.0, 47.0])
CARUARU = np.array([brazil.towns_by_code()[2604106].lon, brazil.towns_by_code()[2604106].lat])


class Map:
    def __init__(self, corner, sign=1):
        self.corner, self.scale = corner, earth.local_scale(corner[1])
        self._ids, self._lines = count(sign, sign), {"node": [], "way": [], "relation": []}

    def _add(self, kind, attributes, children, tags):
        number = next(self._ids)
        children += "".join(
            f"<tag k={quoteattr(key.replace('addr_', 'addr:'))} v={quoteattr(value)}/>"
            for key, value in tags.items()
        )
        self._lines[kind].append(f'<{kind} id="{number}" {attributes}>{children}</{kind}>')
        return number

    def node(self, place, /, **tags):
        lon, lat = self.corner + place / self.scale
        return self._add("node", f'lon="{lon:.7f}" lat="{lat:.7f}"', "", tags)

    def house(self, place, street, number):
        return self.node(place, addr_street=street, addr_housenumber=number)

    def way(self, *places, **tags):
        nodes = [each if isinstance(each, int) else self.node(each) for each in places]
        return self._add("way", "", "".join(f'<nd ref="{node}"/>' for node in nodes), tags)

    def street(self, name, *places, **tags):
        self.way(*places, highway="residential", name=name, **tags)

    def town(self, name, west, east):
        first = self.node((west, 0))
        way = self.way(first, (east, 0), (east, 5000), (west, 5000), first)
        tags = {"type": "boundary", "boundary": "administrative", "admin_level": "8", "name": name}
        self._add("relation", "", f'<member type="way" ref="{way}" role="outer"/>', tags)

    def write(self, path):
        body = "\n".join(line for lines in self._lines.values() for line in lines)
        path.write_text(f'<osm version="0.6">{body}</osm>', encoding="utf-8")

        def find(**cells):
            found = locate([Address(**cells)], osm_path=path)[0]
            if isinstance(found, Unlocated):
                return found, None
            return found, pytest.approx(((found.lon, found.lat) - self.corner) * self.scale, abs=3)

        return find


@pytest.fixture
def alps(tmp_path):
    drawn = Map(ALPS)
    for name, west in (("Oberdorf", 0), ("Santa Maria", 3000)):
        drawn.town(name, west, west + 3000)
        drawn.street("Landstrasse", (west, 1000), (west + 1500, 1000), (west + 3000, 1000))
        for number, east in (("10", 100), ("20", 200), ("90", 2200)):
            drawn.house((west + east, 1020), "Landstrasse", number)
    drawn.house((150, 980), "Landstrasse", "11")
    drawn.street("Kirchweg", (500, 2000), (900, 2000))
    drawn.street("Im Bogen", (0, 3000), (200, 3000))
    ends = drawn.house((0, 3010), "Im Bogen", "1"), drawn.house((100, 3110), "Im Bogen", "21")
    drawn.way(ends[0], (100, 3010), ends[1], addr_interpolation="odd")
    return drawn.write(tmp_path / "alps.osm")


@pytest.fixture
def caruaru(tmp_path):
    drawn = Map(CARUARU)
    drawn.street("Rua Vinte e Quatro de Outubro", (1100, 0), (100, 0))
    drawn.street("Rua Nova", (0, 500), (200, 500))
    drawn.street("Rua Nova", (0, 4000), (200, 4000))
    drawn.node((100, 4200), place="suburb", name="Salgado")
    drawn.street("Rua do Porto", (120_000, 25_000), (120_200, 25_000))  # in Recife
    drawn.street("Rodovia Luiz Gonzaga", (0, -900), (400, -900), ref="BR-232")
    return drawn.write(tmp_path / "caruaru.osm")


@pytest.mark.parametrize(
    ("cells", "located_by", "expected"),
    [
        ({"street": "Landstrasse", "number": "20", "town": "Oberdorf"}, "address", (200, 1020)),
        ({"text": "Landstr. 20, 9490 Santa Maria, Liechtenstein"}, "address", (3200, 1020)),
        ({"text": "Landstraße 20b, Oberdorf"}, "address", (200, 1020)),
        ({"text": "Landstrasse 14, Oberdorf"}, "address", (140, 1020)),
        ({"text": "Landstrasse 54, Oberdorf"}, "street", (200 + 2000 * 34 / 70, 1000)),
        ({"text": "Landstrasse 300, Oberdorf"}, "street", (2200, 1020)),
        ({"text": "Im Bogen 11, Oberdorf"}, "address", (100, 3010)),
        ({"text": "Kirchweg 5"}, "street", (700, 2000)),
        ({"text": "Kirchweg"}, "street", (700, 2000)),
        ({"text": "Kirchweg 5, Santa Maria"}, "town", (4500, 2500)),
        ({"town": "OBERDORF"}, "town", (1500, 2500)),
    ],
)
def test_a_house_is_placed_as_closely_as_the_map_allows(alps, cells, located_by, expected):
    found, place = alps(**cells)
    assert (found.located_by, expected) == (located_by, place)


def test_an_address_that_two_towns_have_needs_its_town(alps):
    found, _ = alps(street="Landstrasse", number="20")
    assert isinstance(found, Unlocated) and "Add the town" in found.reason


def test_a_state_overrules_a_town_of_the_same_name_on_the_map(alps):
    assert alps(text="Landstrasse 20, Santa Maria - RS")[0].label == "Santa Maria/RS"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("R. 24 DE OUTUBRO 300 CARUARU PE", (400, 0)),
        ("Rua 24 de Outubro, 300", (400, 0)),
        ("Rua Vinte Quatro Outubro, s/n, Caruaru", (600, 0)),
        ("Rua 24 de Outubro, 5000, 55002-000", (1100, 0)),
        ("Rua Nova, s/n, Salgado, Caruaru/PE", (100, 4000)),
        ("Rod. BR-232, km 130, Caruaru/PE", (200, -900)),
    ],
)
def test_with_no_house_numbers_a_number_counts_metres_from_the_centre(caruaru, text, expected):
    found, place = caruaru(text=text)
    assert (found.located_by, found.state, expected) == ("street", "PE", place)


@pytest.mark.parametrize(
    ("street", "said"),
    [("Rua Nova", "Several streets"), ("Rua do Porto", "no street 'Rua do Porto' in Caruaru")],
)
def test_a_street_in_doubt_or_in_another_town_leaves_the_stop_at_its_town(caruaru, street, said):
    found, place = caruaru(street=street, number="9", town="Caruaru", state="PE")
    assert (found.located_by, (0, 0)) == ("town", place)
    assert said in found.notes[0] and "caruaru.osm" in found.notes[0]


def test_a_district_on_the_map_is_likelier_than_a_far_town_of_its_name(caruaru):
    """Salgado is also a town in Sergipe."""
    assert caruaru(text="Rua Nova, s/n, Salgado")[1] == (100, 4000)


def test_a_street_drawn_in_an_editor_has_negative_ids(tmp_path):
    drawn = Map(ALPS, sign=-1)
    drawn.street("Kirchweg", (500, 2000), (900, 2000))
    assert drawn.write(tmp_path / "draft.osm")(text="Kirchweg 5")[1] == (700, 2000)


def test_the_map_is_read_only_for_a_street(tmp_path):
    (broken := tmp_path / "broken.osm.pbf").write_bytes(b"not a map")
    assert locate([Address(text="Caruaru/PE")], osm_path=broken)[0].located_by == "town"
    with pytest.raises(InputError, match=r"broken\.osm\.pbf"):
        locate([Address(text="Rua Nova, 1, Caruaru/PE")], osm_path=broken)


NAMES = StreetNames(
    [
        "Rua Doutor Flores",
        "Rua General Lima e Silva",
        "Avenida Quinze de Novembro",
        "Rua Primeiro de Maio",
        "Rua Casimiro de Abreu",
        "Rua João Carlos Machado",
        "Rua Santa Paula Frassinetti",
        "Avenida Luiz Thomé",
        "Travessa A",
        "Rua 12",
        "Praça da Matriz",
    ]
)


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("R. Dr. Flores", "Rua Doutor Flores"),
        ("RUA FLORES", "Rua Doutor Flores"),
        ("R Gen. Lima Silva", "Rua General Lima e Silva"),
        ("Gal Lima e Silva", "Rua General Lima e Silva"),
        ("AV XV DE NOVEMBRO", "Avenida Quinze de Novembro"),
        ("Rua 15 de Novembro", "Avenida Quinze de Novembro"),
        ("R. 1º de Maio", "Rua Primeiro de Maio"),
        ("R CASEMIRO DE ABREU", "Rua Casimiro de Abreu"),
        ("Rua J. C. Machado", "Rua João Carlos Machado"),
        ("Rua João Machado", "Rua João Carlos Machado"),
        ("R STA PAULA FRASSINETI", "Rua Santa Paula Frassinetti"),
        ("Av. Luís Tomé", "Avenida Luiz Thomé"),
        ("Rua Doze", "Rua 12"),
        ("Rua General Flores", None),
        ("Av. 16 de Novembro", None),
        ("Rua A", None),
        ("Avenida 12", None),
        ("Rua 1", None),
        ("Rua da Matriz", None),
        ("Rua Machado", None),
    ],
)
def test_a_street_is_known_by_its_usual_spellings_and_by_no_other_name(typed, expected):
    assert next((names[0] for names, _ in NAMES.like(typed) if names), None) == expected
