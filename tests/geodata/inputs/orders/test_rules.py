"""The columns of opening hours, pickups, pairs and a dispatcher's rules."""

import datetime

import pytest

from geodata.errors import InputError

H = 3600
TWO = ((8 * H, 12 * H), (14 * H, 18 * H))


@pytest.mark.parametrize(
    "text",
    [
        "window\n08:00-12:00, 14:00-18:00",
        "Horário de funcionamento\ndas 8h às 12h e das 14h às 18h",
        "Ventana\n14:00 a 18:00 y 8:00 a 12:00",
        "Recebe\n08:00-12:00 / 14:00-18:00",
        "Janela\n8-12/14-18",
        "window (min)\n480-720, 840-1080",
        "Janela 1;Janela 2\n08:00-12:00;14:00-18:00",
        "Início 1;Fim 1;Início 2;Fim 2\n08:00;12:00;14:00;18:00",
        "Abertura;Fechamento;Almoço\n08:00;18:00;12:00-14:00",
        "opens;closes;lunch_start;lunch_end\n8;18;12;14",
    ],
)
def test_two_windows_a_day(read_placed, text):
    assert read_placed(text).clients[0].windows == TWO


@pytest.mark.parametrize(
    ("text", "window"),
    [
        ("TW_FROM_MIN;TW_TO_MIN\n480;720", (8 * H, 12 * H)),
        ("window_start (min);window_end (min)\n1;20", (60, 1200)),
        ("window_start (min);window_end (min)\n08:00;12:00", (8 * H, 12 * H)),
        ("window_start_s;window_end_s\n28800;43200", (8 * H, 12 * H)),
        ("Início (h);Fim (h)\n8,5;12", (8.5 * H, 12 * H)),
        ("hora_min;hora_max\n8;12", (8 * H, 12 * H)),
        ("Janela\naté 11h", (None, 11 * H)),
        ("Janela\n24h", (None, None)),
        ("Janela;Janela 2\n08:00-12:00;00:00-00:00", (8 * H, 12 * H)),
        ("Janela\n08:00-12:00, 11:00-13:00", (8 * H, 13 * H)),
        ("Janela\n2031-03-05 08:00 - 2031-03-05 12:00", (32 * H, 36 * H)),
        ("Prazo de entrega\n11:00", (None, 11 * H)),
    ],
)
def test_one_window_in_many_forms(read_placed, text, window):
    assert read_placed(text, date=datetime.date(2031, 3, 4)).clients[0].windows == (window,)


@pytest.mark.parametrize(
    "text",
    [
        "weekdays;visit_minutes;service_minutes;max_late_minutes;late_price\nMon-Fri;20;3;30;1,5",
        "Dias de entrega;Tempo por visita;Atendimento;Atraso máximo;Multa por minuto de atraso\n"
        "seg a sex;20;3;0:30;R$ 1,50",
        "Días de recepción;Tiempo fijo;Servicio;Retraso máximo (h);Costo de retraso\n"
        "lunes a viernes;20;3;0,5;1,5",
    ],
)
def test_days_visits_and_soft_windows(read_placed, text):
    (c,) = read_placed(text).clients
    assert (c.weekdays, c.visit_s, c.service_s) == ((0, 1, 2, 3, 4), 1200, 180)
    assert (c.max_late_s, c.late_price) == (1800, 1.5)


def test_days_and_hours_in_one_cell(read_placed):
    (client,) = read_placed("Horário\nSeg a sáb: 8h-12h e 14h-18h").clients
    assert (client.weekdays, client.windows) == ((0, 1, 2, 3, 4, 5), TWO)


def test_defaults_fill_only_empty_cells(read_placed):
    defaults = {"window": list(TWO), "weekdays": (0, 1), "visit_minutes": 10}
    own, usual = read_placed(
        "id;window_end;weekdays;visit_minutes\na;10:00;Sat;0\nb;;;", defaults=defaults
    ).clients
    assert (own.windows, own.weekdays, own.visit_s) == (((None, 10 * H),), (5,), 0)
    assert (usual.windows, usual.weekdays, usual.visit_s) == (TWO, (0, 1), 600)


@pytest.mark.parametrize(
    "text",
    [
        "demand;pickup\n30;10\n;25\n5;",
        "delivery;pickup\n30;10\n;25\n5;",
        "Peso (kg);Peso de coleta (t)\n30;0,01\n0;0,025\n5;0",
        "Cantidad;Devolución\n30;10\n;25\n5;",
        "Caixas;Vasilhames\n30;10\n;25\n5;",
        "Tipo;Peso;Retorno (kg)\nEntrega;30;10\nColeta;25;\nEntrega;5;",
    ],
)
def test_goods_handed_over(read_placed, text):
    amounts = [(client.demand, client.pickup) for client in read_placed(text).clients]
    assert amounts == [((30,), (10,)), ((0,), (25,)), ((5,), ())]


def test_pickups_in_each_measure(read_placed):
    (client,) = read_placed("kg;m3;pickup_m3\n30;2;1", measures=["kg", "m3"]).clients
    assert (client.demand, client.pickup) == ((30, 2), (0, 1))


def test_a_round_of_collections_delivers_nothing(read):
    (client,) = read("Cidade de coleta;Janela de coleta;Litros\nGaranhuns/PE;5h-7h;400\n").clients
    assert (client.demand, client.pickup, client.pickup_site) == ((0,), (400,), None)
    assert (client.windows, client.located_by) == (((5 * H, 7 * H),), "town")


@pytest.mark.parametrize(
    "headings",
    [
        "id;lat;lon;window;service;demand;pickup_name;pickup_lat;pickup_lon;pickup_window;"
        "pickup_service_minutes",
        "Pedido;Lat entrega;Lon entrega;Janela de entrega;Atendimento;Peso;Nome coleta;"
        "Latitude da coleta;Longitude da coleta;Janela de coleta;Tempo de atendimento na coleta",
        "Pedido;Latitud;Longitud;Ventana;Servicio;Peso;Nombre de recogida;Latitud de recogida;"
        "Longitud de recogida;Horario de recogida;Tiempo de servicio recogida",
    ],
)
def test_a_pair_has_two_ends_and_a_plain_order_one(read, headings):
    rows = "A;-8,1;-35,1;14-18;10;50;Usina;-8,5;-35,5;08:00-12:00;25\nB;-8,2;-35,2;;;7;;;;;\n"
    pair, plain = read(f"{headings}\n{rows}").clients
    site = pair.pickup_site
    assert (pair.lat, pair.windows, pair.service_s, pair.demand) == (-8.1, TWO[1:], 600, (50,))
    assert (site.id, site.name, site.lat, site.lon) == ("A pickup", "Usina", -8.5, -35.5)
    assert (site.windows, site.service_s, plain.pickup_site) == (TWO[:1], 1500, None)


def test_a_pairs_ends_are_located_like_any_client(read):
    text = "id;Cód. cliente;Local de coleta;Cidade de coleta;kg\n1;C1;C2;;5\n2;C1;;Gravatá/PE;5\n"
    first, second = read(text, places=["Código,lat,lon\nC1,-8.1,-35\nC2,-8.5,-36\n"]).clients
    assert (first.lat, first.pickup_site.lat, first.pickup_site.located_by) == (
        -8.1,
        -8.5,
        "places",
    )
    assert (second.pickup_site.located_by, second.pickup_site.name) == ("town", "Gravatá/PE")


@pytest.mark.parametrize(
    "text",
    [
        "may_split;least_part;carrier_price;required_vehicle;fixed_sequence;trip_position;together;"
        "goods\nyes;50;320,5;Toco 2;1;last;g1;food",
        "Pode dividir;Parte mínima;Frete transportadora;Veículo obrigatório;Sequência fixa;"
        "Primeira ou última;Entregar junto;Tipo de mercadoria\n"
        "sim;50;R$ 320,50;Toco 2;1;última;g1;food",
        "Divisible;Parte mínima;Precio transportista;Vehículo obligatorio;Secuencia fija;Posición;"
        "Juntos;Tipo de carga\nsí;50;320,5;Toco 2;1;último;g1;food",
    ],
)
def test_a_dispatchers_rules(read_placed, text):
    (c,) = read_placed(text).clients
    assert (c.may_split, c.least_part, c.carrier_price) == (True, 50, 320.5)
    assert (c.vehicle, c.sequence, c.position, c.group, c.goods) == (
        "Toco 2",
        1,
        "last",
        "g1",
        "food",
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("weekdays\nseg a feriado", "row 2, column 'weekdays': 'seg a feriado' is not a list"),
        ("window\n08:00-12:00, tarde", "'08:00-12:00, tarde' is not a window"),
        ("trip_position\nsecond", "'second' is neither first nor last"),
        ("Tipo\nEntrega\nColeta\nTroca", "'Troca' is neither delivery nor pickup"),
        ("may_split\nmaybe", "'maybe' is neither yes nor no"),
        ("id;demand;pickup\na;1;1\nb;;", "row 3: has nothing to deliver or to pick up"),
        ("required_vehicle;fixed_sequence\n;1", "has a fixed sequence, but no truck"),
        ("late_price\n2", "a price for being late, but no limit"),
        ("pickup_lat\n-8,5", "needs a column headed 'pickup_lon'"),
        ("pickup_lat;pickup_lon\n-8,5;", "row 2: has only one of its two coordinates"),
        ("pickup_town\nXyzzyville", "row 2, column 'pickup_town': .*Xyzzyville"),
    ],
)
def test_a_faulty_rule_is_named(read_placed, text, message):
    with pytest.raises(InputError, match=message):
        read_placed(text)
