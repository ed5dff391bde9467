"""A new user's first commands: a table with no workspace, `init`, and correcting places."""

import csv
import json
import re
import shlex
from pathlib import Path

import pytest

from geodata import InputError, Plan, language
from pipeline.cli.commands.choices import read_choices
from pipeline.starter.choices import Choices
from pipeline.starter.settings_text import settings_text
from pipeline.workspace.workspace import Workspace
from tests.geodata.inputs.orders.test_invoices import invoice
from tests.scenes import write_workbook

FLEET = ("--depot", "Caruaru/PE", "--trucks", 2, "--capacity", 9000)
QUICK = ("--iterations", 50, "--solver", "sisr", "--date", "2031-03-04")
ROWS = [("Cidade", "UF", "Peso"), ("Campina Grande", "PB", 6000), ("GRAVATA", "PE", 5000)]
NO_FLAGS = dict.fromkeys(("depot", "trucks", "capacity", "language"))


@pytest.fixture(autouse=True)
def orders(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_workbook(tmp_path / "pedidos de hoje.xlsx", Pedidos=ROWS)
    return "pedidos de hoje.xlsx"


def test_a_table_of_towns_is_planned_and_the_printed_command_keeps_it(divisa, orders):
    """The loads need a truck each. One stays in Pernambuco; one goes to Paraíba and back."""
    said = divisa("plan", orders, *FLEET, *QUICK).stdout
    assert {path.name for path in Path().iterdir()} == {orders, "divisa-pedidos de hoje"}
    plan = Plan.read("divisa-pedidos de hoje/plan.json")
    borders = [[(at.origin, at.destination) for at in route.crossings] for route in plan.routes]
    assert sorted(borders) == [[], [("PE", "PB"), ("PB", "PE")]]
    assert len(list(Path().glob("divisa-*/drivers/truck-*.html"))) == 2

    _, *keep = shlex.split(said.partition("keep this as a workspace: ")[2])
    divisa(*keep)
    divisa("plan", "depot", *QUICK)
    assert Plan.read("depot/plans/2031-03-04/base/plan.json").routes == plan.routes


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ((), 'Add, for example: --depot "Caruaru/PE" --trucks 6 --capacity 9000'),
        (FLEET[:4], "Add, for example: --capacity 9000"),
        ((*FLEET, "--capacity", "9 t"), "--capacity 9 t: write a number"),
        ((*FLEET, "--depot", "Caruarú do Norte/PE"), "Error: --depot: "),
        ((*FLEET, "--depot", " "), "--depot: is empty"),
        ((*FLEET, "--language", "fr"), "choose en, pt-BR or es"),
    ],
)
def test_a_bad_flag_is_named(divisa, orders, flags, words):
    assert words in divisa("plan", orders, *flags, status=2).stderr


def test_a_bad_row_is_named_with_the_way_to_the_settings(divisa):
    Path("p.csv").write_text("Cidade;UF;Peso\nRecife;PE;muito\n")
    said = divisa("plan", "p.csv", *FLEET, status=2).stderr
    assert "p.csv, row 2" in said
    assert "init depot --orders p.csv" in said


def test_a_table_given_for_a_workspace_says_how_to_make_one(divisa, orders):
    assert f"init depot --orders '{orders}'" in divisa("check", orders, status=2).stderr


def test_a_workspace_takes_no_fleet_from_flags(divisa):
    divisa("init", "depot")
    assert "Leave out --trucks" in divisa("plan", "depot", "--trucks", 3, status=2).stderr


@pytest.mark.parametrize(
    ("text", "amount"),
    [("9000", 9000), ("9.000", 9000), ("12,500", 12_500), ("12,5", 12.5), ("0.750", 0.75)],
)
def test_a_capacity_as_people_type_it(text, amount):
    assert read_choices(None, NO_FLAGS | {"capacity": text}).capacity == amount


@pytest.mark.parametrize("text", ["0", "-5", "nan", "1.000,000", ""])
def test_a_capacity_that_is_no_amount(text):
    with pytest.raises(InputError, match="--capacity"):
        read_choices(None, NO_FLAGS | {"capacity": text})


def test_init_writes_a_workspace_that_plans_and_never_overwrites_it(divisa):
    divisa("init", "depot")
    assert Workspace.open("depot").base.solve.carry_over
    clients = json.loads(divisa("check", "depot", "--json").stdout)["clients"]
    assert [client["located_by"] for client in clients] == ["town"] * 5
    assert "5 clients" in divisa("plan", "depot", *QUICK).output
    assert "is there already" in divisa("init", "depot", status=2).output


def test_init_overwrites_no_orders_of_the_same_name(divisa, orders):
    Path("depot").mkdir()
    Path("depot", orders).write_text("mine")
    assert "stays as it is" in divisa("init", "depot", "--orders", orders, status=2).stderr
    assert [file.read_text() for file in Path("depot").iterdir()] == ["mine"]


@pytest.mark.parametrize(
    ("machine", "flags", "expected"),
    [("pt_BR", (), "pt-BR"), ("pt_BR", ("--language", "es"), "es"), ("en_GB", (), "en")],
)
def test_init_takes_the_language_of_the_flag_or_the_machine(
    divisa, monkeypatch, machine, flags, expected
):
    monkeypatch.delenv("LANGUAGE")
    monkeypatch.setenv("LC_ALL", f"{machine}.UTF-8")
    divisa("init", "depot", *flags)
    assert language.current() == Workspace.open("depot").base.language == expected


@pytest.mark.parametrize("tongue", language.LANGUAGES)
def test_every_setting_that_the_starter_offers_is_one(tongue):
    text = settings_text(Choices(language=tongue), "clients.csv")
    Path("divisa.toml").write_text(re.sub(r"(?m)^# ", "", text), encoding="utf-8")
    assert Workspace.open(".").base.solve.split_orders


def test_a_depot_by_coordinates_and_a_name_that_needs_quoting():
    name = 'a "b" = [c]\n.csv'
    Path("divisa.toml").write_text(settings_text(Choices(depot="-8.28, -35.97"), name))
    settings = Workspace.open(".").base
    (depot,) = settings.depots
    assert (depot.lat, depot.lon, settings.clients.path) == (-8.28, -35.97, name)


def test_located_places_are_corrected_and_fed_back(divisa):
    divisa("init", "depot")
    said = divisa("locate", "depot", "--out", "depot/lugares.csv").stdout
    table = Path("depot/lugares.csv")
    rows = list(csv.DictReader(table.read_text("utf-8-sig").splitlines(), delimiter=";"))
    rows[0] |= {"lat": "-8,1", "lon": "-34,95"}
    table.write_text("\n".join(map(";".join, [rows[0], *(r.values() for r in rows)])), "utf-8")
    config, setting = Path("depot/divisa.toml"), said.partition("[clients]: ")[2]
    config.write_text(config.read_text().replace("\n[clients]\n", f"\n[clients]\n{setting}"))
    first = json.loads(divisa("check", "depot", "--json").stdout)["clients"][0]
    assert (first["lat"], first["lon"], first["located_by"]) == (-8.1, -34.95, "places")
    assert "stays as it is" in divisa("locate", "depot", "--out", table, status=2).stderr


def test_a_folder_of_invoices_is_taken_for_orders_and_copied_whole(divisa):
    Path("notas").mkdir()
    for number in (1, 2):
        Path(f"notas/{number}.xml").write_text(invoice(number), encoding="utf-8")
    assert "Add, for example: --depot" in divisa("plan", "notas", status=2).stderr
    assert "for 2 clients" in divisa("plan", "notas", *FLEET, *QUICK).stdout
    divisa("init", "depot", "--orders", "notas", *FLEET)
    assert len(json.loads(divisa("check", "depot", "--json").stdout)["clients"]) == 2
