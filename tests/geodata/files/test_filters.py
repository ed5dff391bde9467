import pytest

from geodata.errors import InputError
from geodata.files.tables import Layout, read_table

TEXT = "id;Filial;Situação;kg\na;02;Faturado;1\nb;2;CANCELADO;2\nc;3;Faturado;4\nTotal;;;7\n"


@pytest.fixture
def read(tmp_path):
    def read_text(text=TEXT, most=100, **layout):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return read_table(
            tmp_path / "t.csv", lambda cells: "id" in cells, Layout(**layout), (), most
        )

    return read_text


@pytest.mark.parametrize(
    ("layout", "rows"),
    [
        ({"only": {"filial": ["02"]}}, ["row 2", "row 3"]),
        ({"exclude": {"Situacao": ["cancelado"]}}, ["row 2", "row 4"]),
        ({"only": {"Filial": ["2"], "Situação": ["Faturado"]}}, ["row 2"]),
        ({"only": {"Filial": ["2", "3"]}, "exclude": {"id": ["a"]}}, ["row 3", "row 4"]),
    ],
)
def test_rows_are_chosen_by_their_values_and_keep_their_numbers(read, layout, rows):
    assert [where for where, _ in read(**layout).rows] == rows


def test_the_limit_is_on_the_rows_that_are_left(read):
    text = "id;Filial\n" + "x;1\n" * 500 + "y;2\n"
    assert len(read(text, most=10, only={"Filial": ["2"]}).rows) == 1
    with pytest.raises(InputError, match="over 10 rows"):
        read(text, most=10, only={"Filial": ["1"]})


def test_a_slip_is_pointed_out(read):
    assert "Did you mean 'CANCELADO'?" in " ".join(read(exclude={"Situação": ["Cancelada"]}).notes)
    with pytest.raises(InputError, match="no column 'Filal' for only"):
        read(only={"Filal": ["2"]})
    with pytest.raises(InputError, match="leave none of its rows"):
        read(only={"Filial": ["9"]})
