"""What a workspace's settings do to its orders, depots and fleet."""

import hashlib

import pytest

from geodata.errors import InputError
from geodata.inputs import fleet_files
from pipeline.planning.checking import check
from pipeline.settings import config_file
from pipeline.workspace import orders
from pipeline.workspace.workspace import Workspace

DEPOT = 'depots = [{ address = "Caruaru/PE" }]\n'
FLEET = "vehicles = [{ capacity = 900 }]\n"
ORDERS = 'roads.source = "straight"\n[clients]\npath = "o.csv"\n'


@pytest.fixture
def opened(tmp_path):
    def open_workspace(text, **files):
        for name, content in ({"o": "id;Cidade;Peso\na;Recife/PE;5\n"} | files).items():
            (tmp_path / f"{name}.csv").write_text(content, encoding="utf-8")
        (tmp_path / "divisa.toml").write_text(text, encoding="utf-8")
        return Workspace.open(tmp_path)

    return open_workspace


@pytest.mark.parametrize(
    ("place", "located_by"),
    [
        ('address = "Caruaru/PE"', "town"),
        ('town = "caruaru", state = "Pernambuco"', "town"),
        ('postcode = "55012-000"', "postcode"),
        ("ibge_code = 2604106", "town"),
        ('address = "-8.28, -35.97"', "coordinates"),
        ('address = "-8,28 -35,97"', "coordinates"),
        ('address = "8,28 S; 35,97 O"', "coordinates"),
    ],
)
def test_a_depot_is_given_as_any_client_is(opened, place, located_by):
    (depot,) = opened(f"depots = [{{ {place} }}]\n{FLEET}{ORDERS}").day().depots
    assert (depot.lat, depot.lon) == pytest.approx((-8.28, -35.97), abs=0.03)
    assert depot.located_by == located_by


def test_a_guessed_depot_is_said_to_be_one_and_an_unknown_one_is_refused(opened):
    assert "centre of Caruaru/PE" in opened(DEPOT + FLEET + ORDERS).notes[0]
    with pytest.raises(InputError, match=r"depots\[1\]: .*Xyzzy"):
        opened(DEPOT.replace("Caruaru", "Xyzzy") + FLEET + ORDERS)
    with pytest.raises(InputError, match=r"depots\[1\]\.lat: is missing. Add it, or an address"):
        opened('depots = [{ name = "a" }]\n' + FLEET + ORDERS)


def test_a_trucks_home_comes_from_the_settings_or_the_fleet_table(opened):
    written = opened(DEPOT + 'vehicles = [{ capacity = 9, end = "Gravatá/PE" }]\n' + ORDERS)
    fleet = "Capacidade;Endereço de chegada\n9;Gravatá/PE\n"
    listed = opened(DEPOT + 'vehicles = "f.csv"\n' + ORDERS, f=fleet)
    assert written.base.vehicles == listed.base.vehicles
    assert written.base.vehicles[0].end.lon == pytest.approx(-35.57, abs=0.05)


def test_the_workspaces_usual_hours(opened):
    usual = 'window = ["08:00-12:00", "14:00-18:00"]\nweekdays = "seg-sex"\nvisit_minutes = 10'
    (client,) = orders.read_orders(opened(DEPOT + FLEET + ORDERS + usual).day()).clients
    assert client.windows == ((28_800, 43_200), (50_400, 64_800))
    assert (client.weekdays, client.visit_s) == ((0, 1, 2, 3, 4), 600)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('weekdays = "seg-xyz"', "clients.weekdays: 'seg-xyz' is not a list of weekdays"),
        ('window = "8 horas"', "clients.window: '8 horas' is not a window"),
        ('places = { path = "p.csv", layr = "a" }', "Did you mean 'layer'?"),
        ('place_key = { orders = "a" }', "place_key.places: is missing"),
        ("[zones]", 'or source = "brazil"'),
    ],
)
def test_a_faulty_setting_is_named(opened, text, message):
    with pytest.raises(InputError) as caught:
        opened(DEPOT + FLEET + ORDERS + text)
    assert message in str(caught.value)


def test_files_are_read_once_for_all_scenarios_and_again_when_they_change(opened, monkeypatch):
    reads = []

    def counted(read):
        return lambda path, options: reads.append(path.name) or read(path, options)

    monkeypatch.setitem(config_file._TABLES, "vehicles", counted(fleet_files.read_vehicles))
    monkeypatch.setattr(orders, "read_clients", counted(orders.read_clients))
    scenarios = "".join(f"[scenarios.s{n}]\nborders.default_minutes = {n}\n" for n in range(3))
    workspace = opened(DEPOT + 'vehicles = "f.csv"\n' + ORDERS + scenarios, f="capacity\n9\n")
    assert not check(workspace, workspace.day()).problems
    assert reads == ["f.csv", "o.csv"]
    (workspace.folder / "o.csv").write_text("id;Cidade;Peso\nb;Recife/PE;5\n", encoding="utf-8")
    assert orders.read_orders(workspace.day()).clients[0].id == "b"


def test_a_change_in_the_table_of_places_is_a_change_in_the_orders(opened, tmp_path):
    alone = opened(DEPOT + FLEET + ORDERS).day()
    assert (
        orders.orders_digest(alone) == hashlib.sha256((tmp_path / "o.csv").read_bytes()).hexdigest()
    )
    digests = set()
    for lat in (-8.1, -8.2):
        day = opened(
            DEPOT + FLEET + ORDERS + 'places = "p.csv"', p=f"id,lat,lon\na,{lat},-35"
        ).day()
        read = orders.read_orders(day)
        assert (read.clients[0].lat, read.digest) == (lat, orders.orders_digest(day))
        digests.add(read.digest)
    assert len(digests) == 2
    assert [file.name for file in orders.order_files(day)] == ["o.csv", "p.csv"]
