import pytest

from geodata.files.tables import Layout
from geodata.inputs.client_files import read_clients
from geodata.inputs.locating import Locator
from geodata.inputs.orders.options import OrderOptions

CARUARU = (-35.97, -8.284)


@pytest.fixture
def options(tmp_path):
    """A depot at Caruaru, trucks of 3,000, and the text of any tables of places."""

    def make(places=(), columns=None, **given):
        for number, text in enumerate(places):
            (tmp_path / f"places{number}.csv").write_text(text, encoding="utf-8")
        usual = {
            "places": [(tmp_path / f"places{n}.csv", Layout()) for n in range(len(places))],
            "capacity": {"demand": 3000},
            "locator": Locator(depots=(CARUARU,)),
            "layout": Layout(columns=columns or {}),
        }
        return OrderOptions(**usual | given)

    return make


@pytest.fixture
def read(tmp_path, options):
    def read_text(text, **given):
        (tmp_path / "o.csv").write_text(text, encoding="utf-8")
        return read_clients(tmp_path / "o.csv", options(**given))

    return read_text


@pytest.fixture
def read_placed(read):
    """Reads columns parted by semicolons, with coordinates added to each row."""

    def read_text(text, **given):
        headings, *rows = text.strip("\n").split("\n")
        lines = [f"lat;lon;{headings}", *(f"-8,0541;-34,9012;{row}" for row in rows)]
        return read("\n".join(lines), **given)

    return read_text
