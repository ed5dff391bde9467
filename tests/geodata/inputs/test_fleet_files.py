import pytest

from geodata.errors import InputError
from geodata.files.tables import Layout
from geodata.inputs.fleet_files import read_depots, read_vehicles


@pytest.fixture
def read(tmp_path):
    def read_text(text, reader=read_vehicles, **layout):
        (tmp_path / "f.csv").write_text(text, encoding="utf-8")
        return reader(tmp_path / "f.csv", Layout(**layout))[0]

    return read_text


@pytest.mark.parametrize(
    ("text", "capacity"),
    [
        ("Placa;Capac. Cx;Capac. Kg\nA;150;3000", {"cx": 150, "kg": 3000}),
        (
            "Código;VEHICLE_TOTAL_WEIGHT_KG;VEHICLE_TOTAL_VOLUME_M3\nA;3000;20",
            {"kg": 3000, "m3": 20},
        ),
        ("Placa;Tara (kg);Carga útil (t)\nA;4000;9", {"t": 9}),
        ("id,max_weight,max_volume\nA,3000,20", {"peso": 3000, "volume": 20}),
        ("Truck,Payload,Weight\nA,3000,4000", {"demand": 3000}),
        ("Patente;Carga máxima\nA;3000", {"demand": 3000}),
        ("Placa;vehicle_capacity_kg;Tanque capacidade (l)\nA;3000;200", {"kg": 3000}),
        ("Frota de março\nPlaca;Lotação\nA;3,5 t", {"t": 3.5}),
    ],
)
def test_capacities_are_read_by_their_words(read, text, capacity):
    assert read(text)[0]["capacity"] == capacity


def test_a_fleet_with_no_capacity_is_shown_its_columns(read):
    with pytest.raises(InputError, match="Its columns are: 'Placa', 'Cor'"):
        read("Placa;Cor\nA;azul\n")


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("VehicleID,Type,Capacity\n1,Van,15\n2,Van,14", ["1", "2"]),
        ("Veículo;Placa do veículo;Capacidade\nVan;AAA1;15\nVan;BBB2;14", ["AAA1", "BBB2"]),
        ("Tipo;Capacidade\nVan;15\nVan;14\nToco;90", ["Van 1", "Van 2", "Toco"]),
        ("Capacidade\n15\n14", ["truck 1", "truck 2"]),
    ],
)
def test_rows_that_share_a_type_get_names_of_their_own(read, text, names):
    assert [(row["name"], row["numbered"]) for row in read(text)] == [(n, False) for n in names]


def test_types_keep_their_numbered_trucks(read):
    assert read("Tipo;Capacidade\nVan;15\nToco;90")[0] == {
        "name": "Van",
        "capacity": {"demand": 15},
    }


@pytest.mark.parametrize(
    ("heading", "idle", "working"),
    [
        ("Disponível", "Não", "Ativo"),
        ("Disponível?", "N", ""),
        ("Situação", "Em manutenção", "Disponível"),
        ("Status", "Not available", "OK"),
        ("Estado", "Fuera de servicio", "Operativo"),
        ("Ativo", "0", "1"),
        ("is_available", "FALSE", "TRUE"),
        ("Em manutenção", "sim", "não"),
    ],
)
def test_a_truck_that_is_not_available_is_left_out_whatever_its_cells(read, heading, idle, working):
    rows = read(f"Placa;Capacidade;{heading}\nA;;{idle}\nB;10;{working}\n")
    assert [row["name"] for row in rows] == ["B"]


def test_how_many_are_available_beats_how_many_there_are(read):
    rows = read("Tipo;Qtd;Capacidade;Disponíveis\nVan;5;10;3\nToco;4;90;1\n")
    assert [row["count"] for row in rows] == [3, 1]


@pytest.mark.parametrize(
    ("cell", "message"), [("talvez", "row 2.*'talvez' does not say"), ("não", "none of its trucks")]
)
def test_availability_that_leaves_doubt_or_no_truck_is_refused(read, cell, message):
    with pytest.raises(InputError, match=message):
        read(f"Placa;Capacidade;Disponível\nA;10;{cell}\n")


@pytest.mark.parametrize(
    ("rows", "message"),
    [(";kg;\nA;10;sim", "row 2, column 'Capac. Kg': 'kg'"), (";10;sim", "row 2, column 'Placa'")],
)
def test_a_row_of_units_or_with_no_plate_is_a_bad_row(read, rows, message):
    with pytest.raises(InputError, match=message):
        read(f"Placa;Capac. Kg;Disponível\n{rows}\n")


def test_a_state_and_a_box_are_not_a_status_and_a_truck(read):
    (row,) = read("Tipo;Capacidade;Estado;Altura;End.;Ativo\nVan;10;PE;1,8;Rua A;123\n")
    assert row == {"name": "Van", "capacity": {"demand": 10}}


@pytest.mark.parametrize(
    "headings",
    [
        "capacity;cost_per_wait_hour;cost_per_night;cost_per_overtime_hour;overtime_after_hours;"
        "max_stops;end_depot;start_address;truck_weight_t;truck_height_m;"
        "shift_start;cost_per_km",
        "Capacidade;Custo da hora de espera;Custo do pernoite;Custo da hora extra;Hora extra após;"
        "Máx. de entregas;Base de chegada;Endereço de saída;PBT (kg);Altura do veículo;"
        "Horário de saída;R$/km",
        "Capacidad;Costo por hora de espera;Costo por noche;Costo hora extra;"
        "Horas extra después de;Máximo de paradas;Depósito final;Dirección de inicio;MMA;"
        "Altura total (m);"
        "VEHICLE_AVAILABLE_TIME_FROM_MIN;VEHICLE_VARIABLE_COST_KM",
    ],
)
def test_every_setting_of_a_truck_is_a_column(read, headings):
    weight = "3500" if "PBT" in headings else "3,5"
    start = "390" if "_MIN" in headings else "6h30"
    assert read(f"{headings}\n10;45;180;70;9;25;Recife;Gravatá/PE;{weight};2,6;{start};2,8") == [
        {
            "capacity": {"demand": 10},
            "cost_per_wait_hour": 45,
            "cost_per_night": 180,
            "cost_per_overtime_hour": 70,
            "overtime_after_hours": 9,
            "max_stops": 25,
            "end_depot": "Recife",
            "start": {"address": "Gravatá/PE"},
            "truck": {"weight_t": 3.5, "height_m": 2.6},
            "shift_start": "6:30:00",
            "cost_per_km": 2.8,
        }
    ]


def test_a_trucks_own_ends_by_coordinates(read):
    (row,) = read("capacity,start_lat,start_lon,end_lat,end_lon\n10,-8.1,-35,-8.2,-36\n")
    assert (row["start"], row["end"]) == ({"lat": -8.1, "lon": -35}, {"lat": -8.2, "lon": -36})


def test_fleets_and_depots_are_filtered(read):
    text = "Nome;Capacidade;Região;lat;lon\nA;10;02;-8;-35\nB;10;3;-9;-36\nC;10;2;-7;-35\n"
    layout = {"only": {"regiao": ["2"]}, "exclude": {"Nome": ["c"]}}
    for reader in (read_vehicles, read_depots):
        assert [row["name"] for row in read(text, reader, **layout)] == ["A"]


def test_depots_by_coordinates_or_by_town(read):
    text = "Filial;DEPOT_LATITUDE;DEPOT_LONGITUDE;Cidade;UF\nSul;-8,5;-35;;\nNorte;;;Patos;PB\n"
    assert read(text, read_depots) == [
        {"name": "Sul", "lat": -8.5, "lon": -35},
        {"name": "Norte", "town": "Patos", "state": "PB"},
    ]
