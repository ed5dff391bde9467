"""Every heading that the manual gives as an example is taken for a field of its row."""

import re
from pathlib import Path

import pytest

from geodata.files.matching import Matcher
from geodata.files.places import PlaceFile
from geodata.files.tables import Layout, Table
from geodata.inputs.fleet_columns import vehicle_columns
from geodata.inputs.orders import fields

MANUAL = (Path(__file__).parents[3] / "docs" / "inputs.md").read_text("utf-8")
POSITION = PlaceFile(Path("a.csv"), Layout()).columns
ORDERS = POSITION | fields.order_columns(None) | fields.site_columns(None)
ORDERS |= fields.pickup_columns(POSITION, None)
CELLS = ("5", "Recife", "PE", "08:00", "8:00-9:00", "seg-sex", "sim", "first", "Coleta", "2611606")


def examples(section, columns):
    """Loads and places of trucks are matched by steps of their own, and tested with those."""
    text = MANUAL.partition(f"## {section}\n")[2].partition("\n## ")[0]
    for first, last in re.findall(r"(?m)^\| (`.*?) \|.*\| (`.*) \|$", text):
        named = re.findall(r"`(\w+)`", first)
        for heading in re.findall(r"`(.+?)`", last.partition(", over")[0]):
            if set(named) <= columns.keys():
                yield pytest.param(columns, named, heading, id=heading)


@pytest.mark.parametrize(
    ("columns", "named", "heading"),
    [*examples("Columns of an order", ORDERS), *examples("Depots and trucks", vehicle_columns())],
)
def test_an_example_heading_is_understood(columns, named, heading):
    taken = set()
    for cell in CELLS:
        matcher = Matcher(Table("t", [heading], [("row 2", [cell])]), Layout(), columns)
        matcher.match(columns)
        taken |= matcher.found.keys()
        taken |= {"id"} if fields.ORDER_NUMBER.rank(heading) else set()
    assert taken & set(named)
