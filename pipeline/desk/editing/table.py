"""A day that is open for editing."""

from pipeline.planning.case import Case
from pipeline.workspace.changes import changes_digest
from pipeline.workspace.day_orders import load_orders
from pipeline.workspace.orders import orders_digest
from pipeline.workspace.routing import Terrain
from pipeline.workspace.workspace import Day


def inputs_of(day: Day) -> object:
    return day.settings, orders_digest(day), changes_digest(day)


class Table:
    def __init__(self, day: Day) -> None:
        orders = load_orders(day)
        self.case = Case.on(Terrain.of(day, orders), orders)
