import pytest

from geodata.errors import InputError
from geodata.files.tables import Layout
from geodata.inputs.given_routes import read_routes


@pytest.fixture
def read(tmp_path):
    def read_text(text, **layout):
        (tmp_path / "r.csv").write_text(text, encoding="utf-8")
        return read_routes(tmp_path / "r.csv", Layout(**layout))

    return read_text


@pytest.mark.parametrize(
    "text",
    [
        "vehicle;id;action;part_amount\nT;a;pickup;\nT;b;both;2,5\nT;a;delivery;",
        "Placa do veículo;Nº do Pedido;Tipo;Peso da parte\nT;a;Coleta;\nT;b;;2,5\nT;a;Entrega;",
        "Camión;Pedido;Operación;Cantidad parte\nT;a;Recogida;\nT;b;;2,5\nT;a;Entrega;",
    ],
)
def test_the_ends_of_a_pair_and_a_part(read, text):
    (route,) = read(text)
    stops = [(stop.id, stop.action, stop.amount) for stop in route.stops]
    assert stops == [("a", "pickup", None), ("b", None, 2.5), ("a", "delivery", None)]
    assert route.vehicle_type is None


def test_a_type_of_truck_and_a_weight_are_no_action_and_no_part(read):
    (route,) = read("Placa;Pedido;Tipo;Peso\nT;a;Toco;40\n")
    assert (route.vehicle_type, route.stops[0].action, route.stops[0].amount) == (
        "Toco",
        None,
        None,
    )


def test_carriers_orders_and_other_days_are_on_no_route(read):
    text = "vehicle;kind;id;Dia\nT;client;a;seg\n;carrier;b;seg\nT;client;c;ter\n"
    (route,) = read(text, only={"Dia": ["seg"]})
    assert [stop.id for stop in route.stops] == ["a"]


def test_all_gaps_are_listed_at_once(read):
    with pytest.raises(InputError) as caught:
        read("vehicle;id;sequence\nT;a;\n;b;2\n")
    assert [p[:22] for p in caught.value.problems] == [
        "r.csv, row 2: has no s",
        "r.csv, row 3: needs bo",
    ]
