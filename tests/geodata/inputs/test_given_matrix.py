import datetime

import numpy as np
import pytest

from geodata.errors import InputError
from geodata.files.tables import Layout
from geodata.inputs.clients import Place
from geodata.inputs.given_matrix import read_matrix
from tests.scenes import write_workbook

PLACES = [
    Place(id="Usina", name="Usina", lat=1, lon=1),
    Place(id="007", name="São João", lat=2, lon=2),
    Place(id="12", name="Boa Vista", lat=3, lon=3),
]
KM = [[0, 10.5, 20], [11, 0, 5], [21, 6, 0]]
LONG = "Usina,007,10.5\nUsina,12,20\n007,Usina,11\n007,12,5\n12,Usina,21\n12,007,6\n"


@pytest.fixture
def read(tmp_path):
    def run(text, unit="km", places=PLACES):
        (tmp_path / "m.csv").write_text(text, encoding="utf-8")
        return read_matrix(tmp_path / "m.csv", unit, places)

    return run


@pytest.mark.parametrize(
    "text",
    [
        ",Usina,007,12\nUsina,0,10.5,20\n007,11,0,5\n12,21,6,0\n",
        "Km\n\nde/para;12;usina;007;Outra\n007;5;11;-;1\n12;-;21;6;1\nUSINA;20;-;10,5;1\n",
        "km,Usina,São João,Boa Vista\nUsina,,10.5,20\nSa\u0303o  João,11,,5\nBoa Vista,21,6,\n",
        "from,to,km\n" + LONG,
        "Origem,Destino,Distância (km)\n" + LONG + "Usina,007,10.5\nOutra,12,3\n",
    ],
)
def test_square_and_long_forms_in_any_order_by_id_or_name(read, text):
    found = read(text)
    assert (found.amounts.tolist(), found.notes) == (KM, ())


def test_half_a_table_serves_both_ways_with_a_note_and_x_is_no_way(read):
    found = read(",Usina,007,12\nUsina\n007,11\n12,x,6\n")
    assert found.amounts.tolist() == [[0, 11, np.inf], [11, 0, 6], [np.inf, 6, 0]]
    assert "3 of its pairs one way only" in found.notes[0]


def test_a_workbook_has_its_tables_anywhere_and_times_as_clock_cells(tmp_path):
    ids, hour = ["Usina", "007", 12], datetime.time(1, 30)
    path = write_workbook(
        tmp_path / "m.xlsx",
        Notas=[["Measured in March"]],
        KM=[
            ["Distances"],
            [],
            [None, None, *ids],
            *([None, i, *r] for i, r in zip(ids, KM, strict=True)),
        ],
        Tempo=[[None, *ids], *([i, hour, 15, datetime.timedelta(hours=25)] for i in ids)],
    )
    assert read_matrix(path, "km", PLACES).amounts.tolist() == KM
    assert read_matrix(path, "minutes", PLACES).amounts[1].tolist() == [90, 0, 1500]


def test_a_workbooks_number_is_sure_but_its_text_may_have_a_thousands_mark(tmp_path):
    rows = [["from", "to", "km"], ["Usina", "007", 1.234]]
    path = write_workbook(tmp_path / "m.xlsx", a=rows)
    assert read_matrix(path, "km", PLACES[:2]).amounts[0, 1] == 1.234
    write_workbook(path, a=[*rows, ["007", "Usina", "1.234"]])
    with pytest.raises(InputError, match=r"row 3.*could mean 1234 or 1\.234"):
        read_matrix(path, "km", PLACES[:2])


def test_of_two_sheets_that_fit_one_must_be_named(tmp_path):
    sheets = {
        name: [["from", "to", "km"], ["Usina", "007", km]] for name, km in (("a", 1), ("b", 2))
    }
    path = write_workbook(tmp_path / "m.xlsx", **sheets)
    with pytest.raises(InputError, match=r"several sheets would do \(a, b\)"):
        read_matrix(path, "km", PLACES[:2])
    assert read_matrix(path, "km", PLACES[:2], Layout(layer="b")).amounts[0, 1] == 2


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (",Usina,007\nUsina,0,1\n007,1,0\n", "does not list '12'"),
        (
            "from,to,km\nUsina,007,1\nUsina,12,1\n",
            "1 of the pairs of stops, such as '007' and '12'",
        ),
        ("from,to,km\n" + LONG + "12,007,9\n", "row 8: an earlier row gives 6"),
        ("from,to,miles\n" + LONG, "needs a column headed 'km'"),
        (",Usina,007,12\nUsina,0,far,2\n", "row 2, column '007': 'far' is not a number"),
        (",Usina,007,12\nUsina,0,-3,2\n", "'-3' is negative"),
        (",Usina,007,12\nUsina,0,85000,2\n", "is too large. Write km"),
        (";Usina;007;12\nUsina;0;1.250;2\n", "could mean 1250 or 1.25"),
        (",Usina,007,12\nUzina,0,1,2\n007,1,0,2\n12,1,2,0\n", "differ in 'Usina', 'Uzina'"),
        (",Usina,007,007\nUsina,0,1,2\n", "has two columns for '007'"),
    ],
)
def test_faults_are_named(read, text, fault):
    with pytest.raises(InputError, match=fault):
        read(text)


def test_orders_share_a_row_by_name_only_if_they_are_at_one_place(read):
    text = "from,to,km\nUsina,São João,4\n"
    again = Place(id="008", name="São João", lat=2, lon=2)
    assert read(text, places=[*PLACES[:2], again]).amounts[2].tolist() == [4, 0, 0]
    namesake = Place(id="008", name="São João", lat=9, lon=9)
    with pytest.raises(InputError, match="one row fits both '007' and '008'"):
        read(text, places=[*PLACES[:2], namesake])
