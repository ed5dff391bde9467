"""Each row is placed by the best source that it has."""

import csv
import io
from dataclasses import replace

import openpyxl
import pytest

from geodata.errors import InputError
from geodata.files.tables import Layout
from geodata.inputs.client_files import located_places, read_clients, read_ordered

RECIFE = pytest.approx((-8.05, -34.88), abs=0.08)
MASTER = (
    "Código;Razão Social;Vendedor;Latitude;Longitude;Cidade;UF;Janela;Telefone\n"
    "001;Posto Sol;2;-8,10;-34,91;Recife;PE;8-12;81 3333\n"
    "002;Posto Lua;3;-7,23;-35,88;Campina Grande;PB;;\n"
    "003;Posto Mar;1;;;Maceió;AL;;\n"
    "004;Sem uso;4;lixo;lixo;;;;\n"
)


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, text in sheets.items():
        sheet = book.create_sheet(name)
        for line in text.splitlines():
            sheet.append([int(cell) if cell.isdecimal() else cell for cell in line.split(";")])
    book.save(path)
    return path


def test_the_best_source_comes_first(read):
    orders = read(
        "Pedido;Cód. Cliente;lat;lon;Cidade;CEP;Cód. IBGE\n"
        "a;1;-8,06;-34,89;Recife/PE;;\nb;1;;;Recife/PE;;\nc;9;0;0;;50030-230;\n"
        "d;9;#N/A;#N/A;RECIFE - PE;;\ne;;;;;;2611606\nf;3;;;;;\n",
        places=[MASTER],
    )
    ways = [client.located_by for client in orders.clients]
    assert ways == ["coordinates", "places", "postcode", "town", "town", "town"]
    assert all((client.lat, client.lon) == RECIFE for client in orders.clients[:5])
    assert [client.state for client in orders.clients[2:]] == ["PE", "PE", "PE", "AL"]
    assert "only by their town, at its centre (3)" in " ".join(orders.notes)


@pytest.mark.parametrize(
    "text",
    [
        "Município;Estado;Peso\nRecife;Pernambuco;5",
        "Cidade/UF;Peso\nRecife/PE;5",
        "Destino;Peso\nRecife - PE;5",
        "Endereço completo\nRua do Sol, 12, Boa Vista, Recife - PE",
        "Dirección;Ciudad;Estado\nRua do Sol 12;Recife;Entregado",
        "Ship To City,Ship To State,Billing City\nRecife,PE,Manaus",
        "A1_END;A1_MUN;A1_EST\nR. do Sol, 12;RECIFE;PE",
        "Localização;Peso\n-8.05, -34.88;5",
        "Endereço;Peso\n-8.05, -34.88;5\nRecife/PE;6",
    ],
)
def test_a_place_without_coordinate_columns(read, text):
    assert all((client.lat, client.lon) == RECIFE for client in read(text).clients)


def test_a_row_with_only_a_town_is_named_after_it(read):
    assert read("Cidade;UF;Peso\nrecife;PE;5\n").clients[0].name == "Recife/PE"


@pytest.mark.parametrize(
    ("text", "address"),
    [
        ("Logradouro;Número;Cód. Município\nRua do Sol;12;2611606", "Rua do Sol, 12, Recife - PE"),
        ("Cidade;UF\nCampina Grnde;PB", "Campina Grande - PB"),
        ("Cidade\nBom Jardim", "Bom Jardim - PE"),
        ("Cidade\nRECIFE/PE", "RECIFE/PE"),
    ],
)
def test_the_address_names_the_town_that_was_found(read, text, address):
    assert read(text).clients[0].address == address


def test_rows_that_cannot_be_placed_are_bad_rows(read):
    text = "id;Cidade;UF;Peso\na;Recife;PE;1\nb;Xyzzyville;PE;1\nc;;;1\nd;Recife;PE;x\n"
    with pytest.raises(InputError) as caught:
        read(text)
    starts = ["row 3, column 'Cidade': ", "row 4: has no coordinates", "row 5, column 'Peso'"]
    for problem, start in zip(caught.value.problems, starts, strict=True):
        assert problem.startswith(f"o.csv, {start}")
    assert [row.id for row in read(text, keep_going=True).rejected] == ["b", "c", "d"]


def test_coordinates_that_contradict_their_town_are_warned_of(read):
    orders = read("name;lat;lon;Cidade;UF\nSol;-8,05;-34,9;Recife;PE\nLua;-9,6;-35,7;Recife;PE\n")
    (warning,) = orders.warnings
    assert warning.startswith("o.csv, row 3 (Lua): ")


@pytest.mark.parametrize(
    ("far", "named"),
    [
        (["8.05,-34.9"], True),  # its sign is lost
        (["-23.5,-46.6", "-23.5,-46.6"], True),
        (["-9.4,-40.5"], False),  # Petrolina is a long way, and no more
    ],
)
def test_stops_far_from_all_others_are_warned_of(read, far, named):
    near = ["-8.05,-34.9", "-7.23,-35.88", "-9.66,-35.73", "-8.89,-36.49"]
    rows = [f"near,{each}" for each in near] + [f"far,{each}" for each in far]
    warnings = " ".join(read("\n".join(["name,lat,lon", *rows])).warnings)
    assert ("far (" in warnings, "near (" in warnings) == (named, False)


def test_places_are_joined_by_the_clients_code_and_not_by_chance(read):
    """The orders' numbers and the sellers' match the codes too."""
    orders = read(
        "Pedido;Vendedor;Cliente;Peso;Janela\n1;3;2;10;\n2;3;1;20;\n3;2;1;5;9-10\n", places=[MASTER]
    )
    told = [(c.id, c.name, c.lat, c.phone, c.window_start_s) for c in orders.clients]
    assert told == [
        ("1", "Posto Lua", -7.23, "", None),
        ("2", "Posto Sol", -8.1, "81 3333", 8 * 3600),
        ("3", "Posto Sol", -8.1, "81 3333", 9 * 3600),
    ]
    assert "by 'Cliente' = 'Código'" in " ".join(orders.notes)


@pytest.mark.parametrize(
    ("orders", "places"),
    [
        ("Cód. Cliente;Peso\n1;5\n1;6", MASTER),
        ("Cliente;Peso\nPOSTO SOL;5", MASTER),
        ("CNPJ;Peso\n01.234.567/0001-89;5", "cnpj,lat,lon\n1234567000189,-8.1,-34.91\n"),
        ("id,kg\nx,5", "id,lat,lon\ny,-9,-36\nx,-8.1,-34.91\n"),
    ],
)
def test_other_keys(read, orders, places):
    assert {(c.lat, c.located_by) for c in read(orders, places=[places]).clients} == {
        (-8.1, "places")
    }


def test_a_stated_key_and_a_kept_column_of_the_places(read):
    options = {"places": [MASTER], "place_key": ("Nº", "Código"), "keep": ["Vendedor"]}
    (client,) = read("Nº;Peso\n2;5\n", **options).clients
    assert (client.name, client.extra) == ("Posto Lua", {"Vendedor": "3"})


@pytest.mark.parametrize(
    ("orders", "places", "message"),
    [
        ("Cliente;Peso\n1;5\n77;5", MASTER, "row 3: '77' is not in places0.csv"),
        ("Cliente;Peso\n4;5", MASTER, "places0.csv, row 5, column 'Latitude': 'lixo'"),
        ("Cliente;Peso\n1;5", MASTER + "1;Outro;9;-9;-36;;;;\n", "in both row 2 and row 6"),
        ("Pedido;Peso\n1;5\n2;5", MASTER, "cannot be joined"),
        ("a;b;Peso\np;q;1", "k,lat,lon\np,-8,-35\nq,-9,-36\n", "in several ways"),
    ],
)
def test_a_join_that_fails_says_why(read, orders, places, message):
    with pytest.raises(InputError, match=message):
        read(orders, places=[places])


def test_orders_with_no_place_at_all_are_told_of_the_table_of_places(read):
    with pytest.raises(InputError, match=r"table of places.*'center_id'"):
        read("order_id,center_id,kg\nO1,C1,20\n")


@pytest.mark.parametrize("is_stated", [False, True])
def test_orders_and_places_in_two_sheets(tmp_path, options, is_stated):
    path = workbook(
        tmp_path / "o.xlsx",
        Depósitos="Nome;lat;lon\nBase;-8,28;-35,97",
        Clientes=MASTER,
        Pedidos="Pedido;Cliente;Peso\n501;2;10\n502;1;20",
    )
    given = replace(options(), places=[(path, Layout())] * is_stated)
    told = [(c.id, c.name, c.demand) for c in read_clients(path, given).clients]
    assert told == [("501", "Posto Lua", (10,)), ("502", "Posto Sol", (20,))]


def test_a_sheet_of_towns_beats_the_depots_coordinates(tmp_path, options):
    path = workbook(
        tmp_path / "o.xlsx",
        Base="Nome;lat;lon\nBase;-8,28;-35,97",
        Plan1="Cidade;UF;Peso\nRecife;PE;10",
    )
    assert [c.name for c in read_clients(path, options()).clients] == ["Recife/PE"]


def test_located_places_are_corrected_and_hold_on_the_next_day(tmp_path, options, read):
    (tmp_path / "o.csv").write_text(
        "Cliente;Cidade;UF\n=Sol;Recife;PE\nLua;Olinda;PE\nMar;Xyzzy;PE\nRio;Qwxz;PE\n", "utf-8"
    )
    table = located_places(tmp_path / "o.csv", options(), ".csv").decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(table), delimiter=";"))
    assert [row["located_by"] for row in rows] == ["", "", "town", "town"]
    by_name = {row["name"]: row for row in rows}
    by_name["'=Sol"].update(lat="-8,1234", lon="-34,9123")
    by_name["Mar"].update(lat="-8,5", lon="-35,1")
    by_name["Rio"].update(address="Gravatá - PE")
    corrected = "\n".join(";".join(row) for row in [list(rows[0]), *(r.values() for r in rows)])
    next_day = "Cliente;Cidade;UF\nRio;Qwxz;PE\nNovo;Recife;PE\n"
    next_day += "Mar;Xyzzy;PE\nLua;Olinda;PE\n=Sol;Recife;PE"
    rio, novo, mar, lua, sol = read(next_day, places=[corrected]).clients
    assert [(c.lat, c.located_by) for c in (sol, mar)] == [(-8.1234, "places"), (-8.5, "places")]
    assert [c.located_by for c in (rio, novo, lua)] == ["town"] * 3
    assert rio.lon == pytest.approx(-35.57, abs=0.05)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_table_that_nobody_touched_moves_nothing(tmp_path, options, read, suffix):
    before = read("Pedido;Cliente;Peso\n7;1;5\n8;3;5\n", places=[MASTER]).clients
    ours = tmp_path / f"located{suffix}"
    ours.write_bytes(located_places(tmp_path / "o.csv", options(places=[MASTER]), suffix))
    after = read_clients(tmp_path / "o.csv", replace(options(), places=[(ours, Layout())])).clients
    assert [(c.name, c.lat, c.located_by, c.address) for c in after] == [
        (c.name, c.lat, c.located_by, c.address) for c in before
    ]


def test_the_mornings_list_moves_a_known_client_only_by_a_new_address(tmp_path, options, read):
    headings = "Num. Pedido;Cidade;UF;Peso dos itens"
    known = read(f"{headings};lat;lon\n1;Recife;PE;5;-8,1;-34,9\n2;Recife;PE;6;-8,1;-34,9\n")
    (tmp_path / "m.csv").write_text(
        f"{headings}\n1;Recife;;9\n2;Olinda;PE;\n3;Gravatá;PE;7\n", "utf-8"
    )
    same, moved, new = read_ordered(tmp_path / "m.csv", known, options()).clients
    assert same == replace(known.clients[0], demand=(9,))
    assert [(c.located_by, c.demand) for c in (moved, new)] == [("town", (6,)), ("town", (7,))]
