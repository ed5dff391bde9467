import pytest

from geodata.geocoding import brazil
from geodata.geocoding.addresses import Address, Location, Unlocated
from geodata.geocoding.locating import check_towns, locate
from geodata.geocoding.spelling import fold

CARUARU, RECIFE, VADUZ = (-35.97, -8.28), (-34.88, -8.05), (9.52, 47.14)


def one(near=(CARUARU,), **cells):
    return locate([Address(**cells)], near=near)[0]


@pytest.mark.parametrize("field", ["town", "text"])
@pytest.mark.parametrize(
    ("typed", "label"),
    [
        ("Caruaru/PE", "Caruaru/PE"),
        ("SAO JOAO DEL REI - MG", "São João del Rei/MG"),
        ("sao joao del-rey mg", "São João del Rei/MG"),
        ("Embu", "Embu das Artes/SP"),
        ("Embu-Guaçu", "Embu-Guaçu/SP"),
        ("Ji-Paraná", "Ji-Paraná/RO"),
        ("JI-PARANA-RO", "Ji-Paraná/RO"),
        ("Moji das Cruzes (SP)", "Mogi das Cruzes/SP"),
        ("Santa Barbara do Oeste", "Santa Bárbara d'Oeste/SP"),
        ("Santana do Livramento", "Sant'Ana do Livramento/RS"),
        ("São Paulo, São Paulo, Brasil", "São Paulo/SP"),
        ("Assis Brasil", "Assis Brasil/AC"),
        ("Conceição do Pará", "Conceição do Pará/MG"),
        ("Arcoverde Pernambuco", "Arcoverde/PE"),
        ("PE - Recife", "Recife/PE"),
        ("SÃ£o JosÃ© do Egito", "São José do Egito/PE"),
        ("Taguatinga-DF", "Taguatinga, Brasília/DF"),
        ("2604106", "Caruaru/PE"),
    ],
)
def test_a_town_is_found_however_it_is_spelt(field, typed, label):
    found = one(**{field: typed})
    assert (found.label, found.located_by, found.notes) == (label, "town", ())


@pytest.mark.parametrize(
    ("typed", "label"),
    [
        ("S J RIO PRETO SP", "São José do Rio Preto/SP"),
        ("Sta. Cruz do Capibaribe/PE", "Santa Cruz do Capibaribe/PE"),
        ("N. Sra. do Socorro - SE", "Nossa Senhora do Socorro/SE"),
        ("VITORIA DE SANTO AN", "Vitória de Santo Antão/PE"),
        ("Jaboatão", "Jaboatão dos Guararapes/PE"),
        ("Vitória/PE", "Vitória de Santo Antão/PE"),
        ("Caruaur/PE", "Caruaru/PE"),
        ("Garanhus", "Garanhuns/PE"),
        ("POA/RS", "Porto Alegre/RS"),
        ("Asa Norte/DF", "Brasília/DF"),
    ],
)
def test_a_shortened_or_mistyped_name_is_taken_with_a_note(typed, label):
    found = one(town=typed)
    assert found.label == label
    assert len(found.notes) == 1 and label in found.notes[0]


def test_every_town_is_found_in_capitals_with_its_state():
    typed = [Address(text=f"{fold(t.name).upper()} - {t.state}") for t in brazil.towns()]
    assert [found.label for found in locate(typed)] == [town.label for town in brazil.towns()]


@pytest.mark.parametrize("typed", ["01001-000", "01001000", "1001000", "1001000.0", "01.001-000"])
def test_a_postcode_survives_a_spreadsheet(typed):
    found = one(postcode=typed)
    assert found.located_by == "postcode" and found.label.endswith("São Paulo/SP")


@pytest.mark.parametrize("typed", ["2604106", "260410", "2604106.0"])
def test_an_ibge_code_is_taken_with_or_without_its_check_digit(typed):
    assert one(ibge_code=typed).label == "Caruaru/PE"


def test_a_district_or_its_postcode_places_a_stop_within_a_large_city():
    """Itaquera is some 18 km east of the middle of São Paulo."""
    middle = one(town="São Paulo/SP")
    for found in (one(town="São Paulo/SP", district="ITAQUERA"), one(postcode="08210-040")):
        assert found.lon - middle.lon == pytest.approx(0.18, abs=0.05)


def test_a_namesake_is_settled_by_its_postcode_rather_than_the_depot():
    found = one(town="Bonito", postcode="79290-000")
    assert (found.label, found.located_by) == ("Bonito/MS", "postcode")
    assert "79290-000" in found.notes[0]


def test_a_namesake_far_nearer_the_depot_is_taken_with_a_note():
    found = one(town="Bonito")
    assert found.label == "Bonito/PE" and "Bonito/BA" in found.notes[0]


@pytest.mark.parametrize("near", [None, [CARUARU], [(-50.3, -28.5), (-44.3, -9.1)]])
def test_other_namesakes_are_refused_with_their_candidates(near):
    found = one(near, town="Bom Jesus")
    assert isinstance(found, Unlocated)
    for state in ("PB", "PI", "RN", "RS", "SC"):
        assert f"Bom Jesus/{state}" in found.candidates and f"Bom Jesus/{state}" in found.reason


@pytest.mark.parametrize(
    ("cells", "label", "named"),
    [
        ({"town": "Caruaru", "state": "PE", "postcode": "01001-000"}, "Caruaru/PE", "São Paulo/SP"),
        ({"town": "Olinda", "state": "PE", "ibge_code": "2604106"}, "Caruaru/PE", "Olinda/PE"),
        ({"town": "Petrolina", "state": "BA", "postcode": "56302-000"}, "Petrolina/PE", "/BA"),
        (
            {"town": "Caruaru", "postcode": "55002-000", "ibge_code": "2611606"},
            "Caruaru/PE",
            "Recife/PE",
        ),
    ],
)
def test_sources_that_disagree_are_noted(cells, label, named):
    found = one(**cells)
    assert found.label == label and named in found.notes[0]


@pytest.mark.parametrize(
    ("cells", "field", "said"),
    [
        ({"town": "Petrolina", "state": "BA"}, "town", "Did you mean Petrolina/PE?"),
        ({"town": "Garanhoes", "state": "PE"}, "town", "Did you mean Garanhuns/PE"),
        ({"town": "Xyzzy"}, "town", "'Xyzzy'"),
        ({"town": "Florianopoles"}, "town", "Did you mean Florianópolis/SC?"),
        ({"town": "Santa Rosa", "state": "EX"}, "state", "'EX' is not a state"),
        ({"postcode": "99999-999"}, "postcode", "'99999-999'"),
        ({"postcode": "5501"}, "postcode", "eight digits"),
        ({"ibge_code": "9999999"}, "ibge_code", "'9999999'"),
        ({"text": "Rua Santa Maria"}, "town", "names no town"),
        ({"text": "Rua São Paulo, 123"}, "town", "names no town"),
        ({"text": " , - / "}, "town", "names no town"),
    ],
)
def test_what_cannot_be_placed_says_why(cells, field, said):
    found = one(**cells)
    assert not isinstance(found, Location)
    assert found.field == field and said in found.reason


def test_coordinates_are_checked_against_the_whole_territory_of_their_town():
    """Castelo dos Sonhos is in Altamira, though 650 km from its seat."""
    stated = ["Recife/PE", "Caruaru/PE", "Altamira/PA", "Recife/PE", "Vaduz", "Bonito", ""]
    points = [RECIFE, RECIFE, (-55.1, -8.32), RECIFE[::-1], VADUZ, VADUZ, RECIFE]
    warnings = check_towns([Address(town=town) for town in stated], points)
    assert [bool(each) for each in warnings] == [False, True, False, True, False, False, False]
    assert "Caruaru/PE" in warnings[1]
