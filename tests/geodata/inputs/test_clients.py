import geopandas as gpd
import pytest
import shapely

from geodata.errors import InputError
from geodata.files.tables import Layout
from geodata.inputs.client_files import read_clients
from geodata.inputs.clients import Client
from geodata.inputs.orders.options import OrderOptions

CLEAN = (
    "id,name,lat,lon,demand,window_start,window_end,service_minutes\n"
    "007,São José,-8.0541,-34.8812,2.5,08:00,12:30,15\n"
    "NA,,-7.2301,-35.8811,0,,,\n"
)
EXPECTED = (
    Client(
        id="007",
        name="São José",
        lat=-8.0541,
        lon=-34.8812,
        demand=(2.5,),
        window_start_s=8 * 3600,
        window_end_s=12 * 3600 + 1800,
        service_s=900,
    ),
    Client(id="NA", name="NA", lat=-7.2301, lon=-35.8811, demand=(0,)),
)


@pytest.fixture
def read(tmp_path):
    def read_text(text, encoding="utf-8", **options):
        (tmp_path / "c.csv").write_bytes(text.encode(encoding))
        return read_clients(tmp_path / "c.csv", OrderOptions(**options))

    return read_text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", ";").replace(".", ","),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Orders for Monday\n\n" + CLEAN + ",,,,,,,\n",
        CLEAN.replace("lat,lon", "Latitude (S),Longitude (°W)").replace("-", ""),
        CLEAN + "Total,,,,2.5,,,15\n",
        CLEAN + ",,,,2.5,,,\n",
        CLEAN.replace("\nNA", "\n" + CLEAN.split("\n")[0] + "\nNA"),
        CLEAN.replace("007", '="007"').replace(",,,\n", ",-,-,-\n"),
        "Código;Cliente;Latitud;Longitud;Peso (kg);Início da janela;Fim da janela;Serviço (h)\n"
        "007;São José;-8,0541;-34,8812;2,5 kg;8h;12:30 PM;0,25\nNA;;-7,2301;-35,8811;0;;;\n",
        "Pedido|Nombre|Coordenadas|Cantidad|Ventana|Tiempo de servicio\n"
        "007|São José|-8.0541, -34.8812|2.5|8:00 a 12h30|0:15\nNA||7.2301 S 35.8811 O|0||\n",
        CLEAN.replace("lat,lon", " Latitude , LONGITUDE").replace("window_s", "Window S"),
    ],
)
def test_ordinary_files_read_like_a_clean_one(read, text, encoding):
    assert read(text, encoding).clients == EXPECTED


def test_every_bad_cell_is_reported_at_once(read):
    with pytest.raises(InputError) as caught:
        read(
            "id,lat,lon,demand,window_end\n"
            "a,95,-35,1,\nb,-8,-35,-2,noon\na,-8,-35,,\nd,0,0,1,\ne,-8,-35,nan,\n"
        )
    starts = [
        "c.csv, row 2, column 'lat': '95' is not between -90 and 90",
        "c.csv, row 3, column 'window_end': 'noon' is not a time",
        "c.csv, row 3, column 'demand': '-2' is negative",
        "c.csv, row 4, column 'demand': the cell is empty",
        "c.csv, row 4, id 'a' is also in row 2",
        "c.csv, row 5, latitude and longitude are 0, 0",
        "c.csv, row 6, column 'demand': 'nan' is not a number",
    ]
    for problem, start in zip(caught.value.problems, starts, strict=True):
        assert problem.startswith(start)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("lat;lon;demand\n-8.0541;-35.1234;1.200\n", "could mean 1200 or 1.2000"),
        ("lat;lon;demand\n-8;-35;1.200\n-8;-35;2,5\n-8;-35;2.5\n", "could mean 1200"),
        ("lat;lon;Peso;Volume\n-8;-35;1;2\n", "'Peso', 'Volume' could each be the demand"),
        ("id;lat;lon\n1,23457E+11;-8;-35\n", "shortened by a spreadsheet"),
        ("lat,lon,window_end\n-8,-35,830\n", "is not a time"),
        ("lat,lon,service_minutes\n-8,-35,#N/A\n", "formula with no result"),
        ("x,y\n292800,9109200\n", "state their system"),
        ("id,name,lat,lon,demand\n1,a,-8,-35,2\nTotal,Posto,,,7\n", "row 3, column 'lat'"),
        ("<html><table>", "is a web page"),
        ("name,lat,lon\nSilva, Ltda,-8,-35\n", "row 2: has 4 cells under 3 headings"),
        ("lat,longtude\n-8,-35\n", "needs a column headed 'lon'"),
        ("lat,lon,lat\n-8,-35,-9\n", "'lat', 'lat' could each be the lat"),
        ('lat,lon,name\n-8,-35,"Silva\n-9,-36,Souza\n', "row 2"),
        ("", "is empty"),
    ],
)
def test_ambiguous_files_are_refused_with_the_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_what_is_assumed_or_left_unread_is_said(read):
    orders = read("lat,lon,demnad\n-8,-35,9\n-9,-36,9\n")
    assert [(client.id, client.demand) for client in orders.clients] == [("1", (1,)), ("2", (1,))]
    assert [word in " ".join(orders.notes) for word in ("numbered", "counts 1", "demnad")] == [
        True
    ] * 3


def test_a_window_may_pass_midnight(read):
    (client,) = read("lat,lon,window_start,window_end\n-8,-35,10:00 PM,02h30\n").clients
    assert (client.window_start_s, client.window_end_s) == (22 * 3600, 26 * 3600 + 1800)


def test_several_measures_need_a_column_each(read):
    assert read("lat,lon,m3,KG\n-8,-35,2,90\n", measures=["kg", "m3"]).clients[0].demand == (90, 2)
    with pytest.raises(InputError, match="needs a column headed 'm3'"):
        read("lat,lon,kg\n-8,-35,90\n", measures=["kg", "m3"])


@pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laundered")
@pytest.mark.parametrize("name", ["c.gpkg", "c.shp"])
def test_a_projected_point_layer(tmp_path, name):
    columns = {"id": ["007"], "demand": [2.5], "service_minutes": [15]}
    frame = gpd.GeoDataFrame(columns, geometry=[shapely.Point(-34.88, -8.05)], crs=4326)
    frame.to_crs(31985).to_file(tmp_path / name)
    (client,) = read_clients(tmp_path / name).clients
    assert (client.id, client.demand, client.service_s) == ("007", (2.5,), 900)
    assert (client.lon, client.lat) == pytest.approx((-34.88, -8.05))


@pytest.mark.parametrize(
    ("name", "count"), [("antt_pracas_pedagio_latin1.csv", 256), ("teresina_creches.kml", 154)]
)
def test_real_files_give_all_their_places(data, name, count):
    assert len(read_clients(data / "clients" / name).clients) == count


def test_coordinates_ruined_by_a_spreadsheet_are_refused(data):
    with pytest.raises(InputError, match="a spreadsheet took its decimal point"):
        read_clients(data / "clients/pedagios_excel_mangled.csv")


def test_a_stray_byte_does_not_garble_the_accents_of_a_utf8_file(tmp_path):
    text = "name,lat,lon\nMaceió,-9,-35\nAçu,-5,-36\n".encode() + b"Caic\xf3,-6,-37\n"
    (tmp_path / "mixed.csv").write_bytes(text)
    with pytest.raises(InputError, match="line 4: has a character that is not UTF-8"):
        read_clients(tmp_path / "mixed.csv")


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be", "cp850", "mac_roman"])
def test_unmarked_and_older_encodings(read, encoding):
    (client,) = read("name,lat,lon\nSão João do Piauí,-8,-42\n", encoding).clients
    assert client.name == "São João do Piauí"


def test_a_foreign_code_page_must_be_stated(read):
    text = "name,lat,lon\nМосква,55,37\n"  # noqa: RUF001
    with pytest.raises(InputError, match="unknown code page"):
        read(text, "cp1251")
    assert read(text, "cp1251", layout=Layout(encoding="cp1251")).clients[0].name == "Москва"


@pytest.mark.parametrize(
    ("text", "decimal", "demand"),
    [
        ("lat;lon;demand\n-8,0541;-35,1234;1.200\n", None, 1200),
        ("lat;lon;demand\n-8,0541;-35,1234;1,200\n", None, 1.2),
        ('lat,lon,demand\n-8.0541,-35.1234,"1,200"\n', None, 1200),
        ("lat;lon;demand\n-8.0541;-35.1234;1.200\n-8;-35;2,5\n", None, 1200),
        ("lat;lon;demand\n-8.0541;-35.1234;1.200\n", ",", 1200),
    ],
)
def test_other_numbers_or_a_setting_settle_a_thousands_mark(read, text, decimal, demand):
    assert read(text, layout=Layout(decimal=decimal)).clients[0].demand == (demand,)


def test_stated_columns_have_the_last_word_and_are_shown(read):
    layout = Layout(columns={"demand": "caixas", "lat": "Norte", "id": ""})
    orders = read("id;Norte;lon;demand;Caixas\nx;-8;-35;1;5\nx;-8;-35;1;6\n", layout=layout)
    assert [(client.id, client.demand) for client in orders.clients] == [("1", (5,)), ("2", (6,))]
    assert "'Caixas' for demand" in " ".join(orders.notes)


def test_units_in_headings_are_converted(read):
    orders = read("lat;lon;Peso (t);Volume (l)\n-8;-35;1,5;250\n", measures=["kg", "m3"])
    assert orders.clients[0].demand == (1500, 0.25)


def test_projected_coordinates_with_a_stated_system(read):
    """The middle meridian of UTM zone 25 is 33° west, and the equator 10,000 km north."""
    (client,) = read("Este;Norte\n500.000,0;10.000.000\n", layout=Layout(crs="EPSG:31985")).clients
    assert (client.lon, client.lat) == pytest.approx((-33, 0))


def test_bad_rows_can_be_left_out_with_their_reasons(read):
    orders = read("id,lat,lon\na,-8,-35\nb,0,0\na,-8,-35\nc,1,2,3\n", keep_going=True)
    assert [client.id for client in orders.clients] == ["a"]
    assert [row.id for row in orders.rejected] == ["b", "a (row 4)", "row 5"]
    assert "a missing place" in orders.rejected[0].reason


def test_too_many_clients_are_refused(read):
    with pytest.raises(InputError, match="over 12,000 rows"):
        read("lat,lon\n" + "-8,-35\n" * 1_000_000)


def test_a_json_list_of_deliveries(data):
    """Two of its ids stand twice."""
    path = data / "clients/loggibud_cvrp-0-rj-0.json"
    with pytest.raises(InputError, match="is also in item 5"):
        read_clients(path)
    clients = read_clients(path, OrderOptions(layout=Layout(columns={"id": ""}))).clients
    assert (len(clients), clients[0].demand, round(clients[0].lat, 3)) == (221, (3,), -22.896)
