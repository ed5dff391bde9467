import pytest

from geodata import InputError
from pipeline.workspace.workspace import Workspace

LEAST = """
clients.path = "c.csv"
depots = [{ lat = -8, lon = -35 }]
vehicles = [{ capacity = 10 }]
"""


@pytest.fixture
def open_text(tmp_path):
    def open_workspace(text, encoding="utf-8"):
        (tmp_path / "divisa.toml").write_text(text, encoding=encoding)
        return Workspace.open(tmp_path / "divisa.toml")

    return open_workspace


def test_three_sections_suffice_and_paths_are_relative_to_the_file(open_text, tmp_path):
    day = open_text(LEAST, encoding="utf-8-sig").day()
    assert day.path(day.settings.clients.path) == tmp_path / "c.csv"
    assert day.settings.road_source == "overpass"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "borders.default_minute = 3",
            "borders.default_minute: is not a setting. Did you mean 'default_minutes'?",
        ),
        ("[solver]", "Did you mean 'solve'?"),
        (
            'borders.rules = [{ form = "A", minutes = 1 }]',
            "rules[1].form: is not a setting. Did you mean 'from'?",
        ),
        ("scenarios.s.borders.metod = 1", "scenarios.s.borders.metod: is not a setting"),
        ("borders.default_minutes = -1", "-1 should be greater than or equal to 0"),
        ("borders.default_minutes = nan", "finite"),
        ('borders.default_minutes = "45"', "'45' should be a number, without quotes"),
        ('borders.rules = [{ to = "A" }]', "either minutes or closed = true"),
        ('borders.rules = [{ to = "A", minutes = 1 }]', "there are no zones"),
        ('timezone = "America/Recif"', "Did you mean 'America/Recife'?"),
        ('[scenarios."../up"]', "cannot name a scenario"),
        ('map.tiles = "javascript:{z}{x}{y}"', "http or https"),
        ("format_version = 2", "Upgrade"),
        ('map.credit = "C:\\Users"', "write / for each"),
        ("timezone = “UTC”", "straight quotes"),
        ('nightly.at = "24:00"', "from 00:00 to 23:59"),
        ('nightly.scenarios = ["strike"]', "there is no 'strike'"),
        ('clients.encoding = "zip"', "is not an encoding"),
        ("[scenarios.Base]", "cannot name a scenario"),
    ],
)  # fmt: skip
def test_a_mistake_is_named_with_its_remedy(open_text, text, message):
    with pytest.raises(InputError) as caught:
        open_text(LEAST + text)
    (problem,) = caught.value.problems
    assert problem.startswith("divisa.toml: ")
    assert message in problem


def test_all_mistakes_come_at_once_and_only_once(open_text):
    with pytest.raises(InputError) as caught:
        open_text("vehicles = [{ capacity = 0 }]\n[scenarios.a]\n[scenarios.b]")
    settings = [problem.split(": ")[1] for problem in caught.value.problems]
    assert settings == ["clients", "depots", "vehicles[1].capacity"]


def test_a_limit_given_as_an_option_replaces_both_of_the_files(open_text):
    workspace = open_text(LEAST + "solve = { time_limit_s = 1, seed = 4 }")
    budget = workspace.solving_with(iterations=9, seed=None).day().settings.solve.budget
    assert (budget.seconds, budget.iterations, budget.seed) == (None, 9, 4)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "path", [r'"pedidos\novo março.csv"', r"'pedidos\novo março.csv'", r'"pedidos\\novo março.csv"']
)
def test_a_file_from_notepad_with_a_windows_path(open_text, tmp_path, encoding, path):
    day = open_text(LEAST.replace('"c.csv"', path).replace("\n", "\r\n"), encoding).day()
    assert day.path(day.settings.clients.path) == tmp_path / "pedidos/novo março.csv"


@pytest.mark.parametrize(
    ("path", "words"),
    [(r"C:\Users\c.csv", "Windows drive"), ("/vsicurl/x.csv", "not a file's path")],
)
def test_a_path_that_leads_nowhere_here_is_explained(open_text, path, words):
    day = open_text(LEAST.replace("c.csv", path)).day()
    with pytest.raises(InputError, match=words):
        day.path(day.settings.clients.path)


def test_depots_and_vehicles_as_tables_equal_the_same_in_toml(open_text, tmp_path):
    (tmp_path / "bases.csv").write_text(
        "Nome;Latitude;Longitude\nSul;-8,5;-35\nNorte;7°30'S;35°W\n"
    )
    (tmp_path / "frota.csv").write_text(
        "Frota de março\n"
        "Veículo;Qtd;Capacidade (kg);Capacidade (m³);Base;Início do turno;Custo por km;Retorna\n"
        "Toco;2;9.000;40;Sul;6h30;R$ 2,80;não\nVan;1;1.500;9,5;Norte;;;\nTotal;3;;;;;;\n"
    )
    tables = open_text('clients.path = "c.csv"\ndepots = "bases.csv"\nvehicles.path = "frota.csv"')
    written = open_text("""
        clients.path = "c.csv"
        depots = [
            { name = "Sul", lat = -8.5, lon = -35 },
            { name = "Norte", lat = -7.5, lon = -35 },
        ]
        [[vehicles]]
        name = "Toco"
        count = 2
        capacity = { kg = 9000, m3 = 40 }
        depot = "Sul"
        shift_start = "06:30"
        cost_per_km = 2.8
        returns = false
        [[vehicles]]
        name = "Van"
        capacity = { kg = 1500, m3 = 9.5 }
        depot = "Norte"
    """)
    assert (tables.base.depots, tables.base.vehicles) == (
        written.base.depots,
        written.base.vehicles,
    )
    assert tables.base.clients.optional_measures == ["kg", "m3"]
