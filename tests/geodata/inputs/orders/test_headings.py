"""The same order under the headings of many programs, and columns that must not be taken."""

import pytest

from geodata.errors import InputError

H = 3600


@pytest.mark.parametrize(
    "headings",
    [
        "ORDER_NUMBER;CUSTOMER_NAME;CUSTOMER_LATITUDE;CUSTOMER_LONGITUDE;TOTAL_WEIGHT_KG;"
        "CUSTOMER_TIME_WINDOW_FROM;CUSTOMER_TIME_WINDOW_TO;CUSTOMER_DELIVERY_SERVICE_TIME_MIN",
        "Nº do Pedido;*Razão Social do Cliente;*Lat. Entrega;*Long. Entrega;Peso dos Itens;"
        "*Início recebimento;*Fim recebimento;Tempo de descarga (min)",
        "NUMPED;NOMECLI;LATCLIENTE;LONGCLIENTE;PESOBRUTO;HORAINI;HORAFIM;TEMPOATEND",
        "Nro. de orden;Nombre del destinatario;Latitud Destino;Longitud Destino;Kilos;"
        "Ventana horaria inicial;Ventana horaria final;Tiempo de servicio (minutos)",
        "orderNo;recipientName;dropoffLat;dropoffLng;grossWeight;deliverAfter;deliverBefore;"
        "stopDurationMinutes",
        "Pedido Nº;Nome da loja;Coordenada Y;Coordenada X;Carga (kg);Janela de;Janela até;"
        "Minutos de atendimento",
        "OrderId;ClientName;YCOORD;XCOORD;KgTotal;Recebe das;Recebe até;ServiceMinutes",
        "job_id;location_name;point.lat;point.lon;order_weight;tw_min;tw_max;dwell_time",
        "C5_PEDIDO;A1_NOME;A1_LAT;A1_LONG;C5_PBRUTO;Abre às;Fecha às;Tempo de parada",
        "Order ID;Ship To Name;Ship To Latitude;Ship To Longitude;Kg entregues;Earliest Time;"
        "Latest Time;Unloading time",
        "Cód. Pedido;Estabelecimento;geo_lat;geo_lon;Demanda diária;De;Até;Duração (min)",
    ],
)
def test_headings_are_read_by_their_words(read, headings):
    (c,) = read(f"{headings}\nP7;Mercado Sol;-8,05;-34,90;1250,5;08:00;12:30;20\n").clients
    assert (c.id, c.name, c.lat, c.lon, c.demand) == ("P7", "Mercado Sol", -8.05, -34.9, (1250.5,))
    assert (c.window_start_s, c.window_end_s, c.service_s) == (8 * H, 12.5 * H, 1200)


def test_of_an_origin_and_a_destination_the_destination_is_the_stop(read):
    text = "Latitud Origen,Longitud Origen,Latitud Destino,Longitud Destino\n-9,-36,-8,-35\n"
    (client,) = read(text).clients
    assert (client.lat, client.lon, client.pickup_site) == (-8, -35, None)


@pytest.mark.parametrize(
    ("text", "loads"),
    [
        ("Carga;Peso dos Itens\n12;2000\n12;1800", (2000, 1800)),
        ("Nº Carga;Qtde. dos Itens;Peso Total Pedido\n7;100;2000\n8;90;1800", (2000, 1800)),
        ("Carga;Qtde. dos Itens\n12;100\n12;90", (100, 90)),
        ("Quantidade;Peso (kg)\n100;2000\n90;1800", (2000, 1800)),
        ("Peso líquido;Peso bruto NF\n1900;2000\n1700;1800", (2000, 1800)),
        ("Peso líquido\n1900\n1700", (1900, 1700)),
        ("NUMBER_OF_ARTICLES;TOTAL_WEIGHT_KG;TOTAL_VOLUME_M3\n3;20;0,1\n4;18;0,2", (20, 18)),
        ("Mercadoria\n1.500,5 kg\n1,2 t\n80 kg", (1500.5, 1200, 80)),
        ("Peso aferido\n20\n18", (20, 18)),
        ("Nº de caixas\n20\n18", (20, 18)),
        ("Carga\n350\n1200", (350, 1200)),
        ("size;weight_total\nXL;20\nS;18", (20, 18)),
        ("Quantidade;Peso unitário\n20;5\n18;5", (20, 18)),
        ("demand;Peso bruto total\n2;500\n3;700", (2, 3)),
        ("Valor por kg;Item\n3,5;1\n4;2", (1, 1)),
    ],
)
def test_the_load_is_told_by_heading_and_values(read_placed, text, loads):
    assert tuple(client.demand[0] for client in read_placed(text).clients) == loads


def test_a_weight_that_no_truck_could_take_gives_way_to_a_count_with_a_warning(read_placed):
    orders = read_placed("Quantidade;Peso dos itens\n4;900\n6;1400", capacity={"demand": 24})
    assert [client.demand for client in orders.clients] == [(4,), (6,)]
    assert "'Peso dos itens'" in orders.warnings[0]


@pytest.mark.parametrize(
    ("text", "heading"),
    [
        ("Peso unitário\n5\n6", "Peso unitário"),
        ("Faixa de peso\nleve\npesado", "Faixa de peso"),
        ("Carga\n48211\n48211\n48212", "Carga"),
        ("Caixas;Paletes\n40;1\n90;2", "Paletes"),
        ("Chegada;Limite X Y Z\n08:00;12:00", "Chegada"),
        ("Hora da entrega\n08:00\n14:30", "Hora da entrega"),
        ("Agendamento\n2031-03-04 08:00", "Agendamento"),
        ("TW_BEGIN_TIME\n480", "TW_BEGIN_TIME"),
        ("ready;due\n480;600", "due"),
        ("H. Inicial;H. Final\n0800;1200", "H. Final"),
        ("Janela de recebimento\nmanhã", "Janela de recebimento"),
    ],
)
def test_a_column_that_looks_like_loads_or_hours_is_asked_about(read_placed, text, heading):
    with pytest.raises(InputError, match=f"'{heading}'.*columns\\."):
        read_placed(text)


def test_a_count_beside_an_unused_weight_is_warned_of(read_placed):
    assert "not 'Peso unitário'" in read_placed("Quantidade;Peso unitário\n20;5").warnings[0]
    assert not read_placed("demand;Peso unitário\n20;5").warnings


def test_a_measure_called_carga_is_not_the_loads_number(read_placed):
    orders = read_placed("Carga;Peso dos Itens\n12;2000\n12;1800", measures=["carga"])
    assert [client.demand for client in orders.clients] == [(2000,), (1800,)]


def test_a_faulty_column_that_was_taken_for_its_words_can_be_declined(read_placed):
    with pytest.raises(
        InputError, match=r"'comercial' is not a window.*\n.*columns\.window = \"\""
    ):
        read_placed("Horário da loja\n8h-18h\ncomercial")


def test_the_question_can_be_answered_with_no(read_placed):
    orders = read_placed("Peso unitário;Hora\n5;08:00", columns={"demand": "", "window": ""})
    assert (orders.clients[0].demand, orders.clients[0].windows) == ((1,), ((None, None),))


def test_labels_of_an_earlier_plan_and_of_the_sale_change_nothing(read_placed):
    """None of these headings says that it is a rule."""
    labels = (
        "Placa;Veículo;Grupo;Sequência;Frete;Tipo;Cidade Origem;Hora do pedido;Criado;Dia;"
        "Posição;Estado;Tempo de viagem;Coleta;Telefone"
    )
    cells = "ABC1D23;Toco;Varejo;3;120;Loja;Caruaru;09:15;10:37;seg;4;Pendiente;08:30;771204;#N/A"
    assert read_placed(f"demand;{labels}\n5;{cells}").clients == read_placed("demand\n5").clients


def test_what_a_driver_needs_is_kept(read_placed):
    orders = read_placed(
        "Endereço;Nº;Compl.;Bairro;Cidade;UF;CEP;Endereço de cobrança;Fone;Obs.;"
        "Nota Fiscal;Vendedor\n"
        "Rua do Sol;12;loja 3;Derby;Recife;pe;52010-000;Rua X;(81) 3333-0000;=ligar;0451, 0452;Ana",
        keep=["vendedor"],
    )
    (client,) = orders.clients
    assert client.address == "Rua do Sol, 12, loja 3, Derby, Recife - pe, 52010-000"
    assert (client.state, client.phone, client.note) == ("PE", "(81) 3333-0000", "=ligar")
    assert (client.invoices, client.extra) == (("0451", "0452"), {"vendedor": "Ana"})
    assert (client.located_by, orders.warnings) == ("coordinates", ())


def test_a_column_to_keep_must_exist(read_placed):
    with pytest.raises(
        InputError, match=r"no column 'Vendedro' for keep\. Did you mean 'Vendedor'"
    ):
        read_placed("Vendedor\nAna", keep=["Vendedro"])


def test_named_measures_are_found_by_their_kind_and_converted(read_placed):
    text = "Peso total NF (t);Cubagem total (l);Qtd. paletes\n1,5;250;2"
    orders = read_placed(text, measures=["kg", "m3", "pallets"])
    assert (orders.clients[0].demand, orders.units) == ((1500, 0.25, 2), ("kg", "m3", ""))


def test_tonnes_against_a_capacity_that_looks_like_kilograms_are_warned_of(read_placed):
    assert "tonnes" in read_placed("Peso (t)\n1,5").warnings[0]
    assert not read_placed("Peso (t)\n1,5", capacity={"demand": 9}).warnings


def test_a_clients_code_that_repeats_gives_way_to_the_orders_number(read_placed):
    orders = read_placed("Cód. Cliente;Num. Pedido\n7;501\n7;502")
    assert [client.id for client in orders.clients] == ["501", "502"]


def test_a_title_that_names_a_town_and_a_footer_are_passed_over(read):
    orders = read("Cidade;Caruaru\n\nAviso;Pedido;Cidade;UF;Kg\n;1;Recife;PE;5\nPágina 1;;;;\n")
    assert [(client.id, client.demand) for client in orders.clients] == [("1", (5,))]
    assert "row 5 ('Página 1')" in " ".join(orders.notes)
