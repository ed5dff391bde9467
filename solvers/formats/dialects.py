"""Families with layouts of their own, read into the fields that VRPLIB would give them."""

from typing import Any

import numpy as np
from vrplib.parse import parse_vrplib

from solvers.formats.text import Line, check_size, table

Fields = dict[str, Any]

_CITY_NOTES = ("location", "distribution", "depot", "time-window")


def li_and_lim(lines: list[Line]) -> Fields:
    """Vehicles, capacity and speed; then a row for each node."""
    vehicles, capacity, speed = lines[0].numbers()
    if speed not in (0, 1):  # the published files have either, and mean the same
        raise ValueError(f"its speed is {speed:g}, but times must equal distances: make it 1")
    nodes = _nodes(lines[1:])
    fields = {"vehicles": vehicles, "capacity": capacity, "node_coord": nodes[:, 1:3]}
    return fields | _pair_fields(nodes[:, 3:], first_node=0)


def sartori_and_buriol(lines: list[Line]) -> Fields:
    """A heading; NODES, in Li and Lim's columns; and EDGES, a matrix of minutes."""
    lines = [line for line in lines if line.words != ["EOF"]]
    firsts = [line.words[0] for line in lines]
    if "EDGES" not in firsts[firsts.index("NODES") :]:
        raise ValueError("it has NODES, but no EDGES after them")
    nodes_at, edges_at = firsts.index("NODES"), firsts.index("EDGES")
    heading = "\n".join(" ".join(line.words) for line in lines[:nodes_at])
    given = parse_vrplib(heading, compute_edge_weights=False)
    fields: Fields = {name: value for name, value in given.items() if name not in _CITY_NOTES}
    nodes, edges = _nodes(lines[nodes_at + 1 : edges_at]), lines[edges_at + 1 :]
    if not fields.pop("size", len(nodes)) == len(nodes) == len(edges):
        raise ValueError(f"its SIZE, {len(nodes)} NODES and {len(edges)} rows of EDGES disagree")
    nodes[0, 5] = min(nodes[0, 5], float(fields.pop("route-time", np.inf)))
    fields["edge_weight"] = table(edges, len(nodes))
    return fields | _pair_fields(nodes[:, 3:], first_node=0)


def split_deliveries(lines: list[Line]) -> Fields:
    """The count of clients and the capacity; the demands; the depot's and the clients' points."""
    clients, capacity, *rest = (number for line in lines for number in line.numbers())
    if clients < 1 or clients % 1 or len(rest) != 3 * clients + 2:
        raise ValueError(
            f"it starts as split deliveries to {clients:g} clients, which need a demand each and "
            f"{clients + 1:g} points, or {3 * clients + 2:g} more numbers; it has {len(rest)}"
        )
    demand, points = np.array([0, *rest[: int(clients)]]), np.reshape(rest[int(clients) :], (-1, 2))
    return {"type": "SDVRP", "capacity": capacity, "demand": demand, "node_coord": points}


def with_pickups_and_deliveries(fields: Fields) -> Fields:
    """LKH's section: demand, window, service, and then two partners or two amounts."""
    fields = dict(fields)
    rows = fields.pop("pickup_and_delivery")
    if not isinstance(rows, np.ndarray) or rows.shape[1:] != (6,) or rows.dtype.kind not in "if":
        raise ValueError("each row of its PICKUP_AND_DELIVERY_SECTION must have seven numbers")
    if fields.get("type") == "PDPTW":
        return fields | _pair_fields(rows, first_node=1)
    if fields.get("type") not in ("VRPSPD", "VRPSPDTW"):
        raise ValueError("its PICKUP_AND_DELIVERY_SECTION needs TYPE PDPTW, VRPSPD or VRPSPDTW")
    windows = rows[:, 1:3]
    # VRPSPD has no windows, and fills their columns with one figure.
    if fields["type"] == "VRPSPDTW" or (windows != (0, windows[0, 1])).any():
        fields["time_window"] = windows
    return fields | {"service_time": rows[:, 3], "backhaul": rows[:, 4], "demand": rows[:, 5]}


def _nodes(lines: list[Line]) -> np.ndarray:
    check_size(len(lines))
    nodes = table(lines, 9)
    if not len(nodes):
        raise ValueError("it lists no nodes")
    for at in np.flatnonzero(nodes[:, 0] != np.arange(len(nodes))):
        raise ValueError(f"line {lines[at].number} has node {nodes[at, 0]:g}, but {at} comes next")
    return nodes


def _pair_fields(rows: np.ndarray, first_node: int) -> Fields:
    """A pickup names its delivery in the last column, and a delivery its pickup before that."""
    nodes = {first_node + at: row for at, row in enumerate(rows.tolist()) if at}
    pairs = []
    for node, (amount, *_, pickup, delivery) in nodes.items():
        partner = nodes.get(pickup or delivery)
        if partner is None or partner[4:] != ([0, node] if pickup else [node, 0]):
            raise ValueError(
                f"node {node} is paired with {pickup or delivery:g}, which is not paired with it"
            )
        if amount != -partner[0] or (delivery and amount < 0):
            raise ValueError(
                f"node {node} has a demand of {amount:g} and its partner {partner[0]:g}, "
                "but a delivery's must be its pickup's with a minus sign"
            )
        if delivery:
            pairs.append((node - first_node, int(delivery) - first_node))
    return {
        "type": "PDPTW",
        "demand": np.maximum(0, -rows[:, 0]),
        "backhaul": np.maximum(0, rows[:, 0]),
        "time_window": rows[:, 1:3],
        "service_time": rows[:, 3],
        "pairs": tuple(pairs),
    }
