import random

import pytest

from geodata.geocoding.addresses import Address, Location, Unlocated
from geodata.geocoding.locating import locate
from geodata.geocoding.parsing import parse


def parts(**cells):
    found = parse(Address(**cells))
    return "|".join([found.street, found.number, found.district, found.town, found.state])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "Av. Paulista, 1.578 - Bela Vista, São Paulo - SP, 01310-200, Brasil",
            "Av. Paulista|1578|Bela Vista|São Paulo|SP",
        ),
        ("R DR FLORES 123 CENTRO PORTO ALEGRE RS", "R DR FLORES|123|CENTRO|PORTO ALEGRE|RS"),
        ("Rua 7 de Setembro, s/n, Centro, Gravatá/PE", "Rua 7 de Setembro||Centro|Gravatá|PE"),
        ("Rua 24 de Outubro nº 820 ap 3 Porto Alegre", "Rua 24 de Outubro|820||Porto Alegre|"),
        ("Rua 10, 25, Setor Oeste, Goiânia, Goiás", "Rua 10|25|Setor Oeste|Goiânia|GO"),
        ("Rod. BR-232, km 130, Caruaru-PE", "Rod. BR-232|||Caruaru|PE"),
        ("Mercado Sol, Rua Nova, 12 A, sala 4, Recife, PE", "Rua Nova|12a||Recife|PE"),
        ("Rua da Aurora 5\nBairro: Boa Vista\nRecife PE", "Rua da Aurora|5|Boa Vista|Recife|PE"),
        ("Rua Júlio Diniz, 12, Vila Olímpia, SP", "Rua Júlio Diniz|12||Vila Olímpia|SP"),
        ("RUA PROJETADA 2 N 30 CENTRO OLINDA PE", "RUA PROJETADA 2|30|CENTRO|OLINDA|PE"),
        ("Rua Natal, Olinda/PE", "Rua Natal|||Olinda|PE"),
        ("Rua Bahia, 40", "Rua Bahia|40|||"),
        ("Avenida Rio Grande do Sul", "Avenida Rio Grande do Sul||||"),
        ("Av. Brasil", "Av. Brasil||||"),
    ],
)
def test_one_column_is_taken_apart(text, expected):
    assert parts(text=text) == expected


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"street": "Rua Nova 12 fundos", "town": "Recife"}, "Rua Nova|12||Recife|"),
        ({"street": "Rua Nova", "number": "S/N", "town": "Recife-PE"}, "Rua Nova|||Recife|PE"),
        ({"street": "Rua Nova", "number": "12.0", "town": "Recife"}, "Rua Nova|12||Recife|"),
        ({"street": "Rua Nova, 3, Recife - PE", "town": "Recife"}, "Rua Nova|3||Recife|PE"),
        ({"street": "Rua Nova, 3, Boa Vista", "town": "Recife"}, "Rua Nova|3|Boa Vista|Recife|"),
        ({"street": "Rua Nova, Recife - PE", "number": "3"}, "Rua Nova|3||Recife|PE"),
        ({"street": "Rua Projetada 2", "number": "30", "town": "Poá"}, "Rua Projetada 2|30||Poá|"),
        ({"street": "Rua Nova 30", "number": "30", "town": "Poá"}, "Rua Nova|30||Poá|"),
    ],
)
def test_a_cell_may_hold_more_than_its_heading_says(cells, expected):
    assert parts(**cells) == expected


def test_a_district_named_like_a_town_does_not_overrule_the_postcode():
    found = locate([Address(text="Rua da Aurora, 12, Boa Vista, CEP 50050-000")])[0]
    assert (found.label, found.notes) == ("Recife/PE", ())


def test_a_lone_name_after_a_street_is_only_a_far_town_with_a_note():
    typed = [Address(text=f"Rua Nova, 12, {name}") for name in ("Tremembé", "Olinda")]
    far, near = locate(typed, near=[(-34.88, -8.05)])
    assert "If it is a district" in far.notes[0] and near.notes == ()


def test_an_address_is_written_on_one_line_with_the_zero_that_its_cep_lost():
    address = Address(street="Av. Paulista", number="9", town="São Paulo", postcode="1310100")
    assert address.line == "Av. Paulista, 9, São Paulo, 01310-100"


def test_any_jumble_gets_a_place_or_a_reason():
    pieces = ["Rua", "s/n", "PE", "Recife", "12", "nº", "de", "CEP", "55002-000", "Brasil"]
    pieces += [*",-/(.²٣ª东0 \n", "Ã£", "km"]
    draw = random.Random(1)
    jumbles = [
        Address(
            **{
                field: draw.choice(["", " "]).join(draw.choices(pieces, k=draw.randint(1, 5)))
                for field in draw.sample(sorted(vars(Address())), draw.randint(1, 3))
            }
        )
        for _ in range(600)
    ]
    assert {type(found) for found in locate(jumbles)} == {Location, Unlocated}
