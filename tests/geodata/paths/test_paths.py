"""The hierarchy against plain Dijkstra, on random directed graphs."""

import subprocess
import sys

import networkx as nx
import numpy as np
import pytest

from geodata.errors import InputError
from geodata.paths import hierarchy, labels
from geodata.paths.ordering import dissect


def random_graph(random):
    """Loops, parallel arcs and separate parts all occur. Arcs of a ring of zones carry audits."""
    nodes = int(random.integers(2, 150))
    tail = random.integers(0, nodes, int(nodes * random.uniform(0.5, 4)))
    head = (
        tail + random.integers(-(span := random.integers(1, nodes)), span + 1, len(tail))
    ) % nodes
    tail[0] = nodes - 1
    return nodes, tail, head


def random_weights(random, nodes, tail, head):
    """Driving plus audits by random rules, and the parts. A small range makes ties and zeros."""
    zone = random.integers(0, 4, nodes)
    rules = random.choice([-1, 0, 5, 1000, 10**12], (4, 4))
    np.fill_diagonal(rules, 0)
    drive = random.integers(0, random.choice([3, 10**6]), len(tail))
    audit = rules[zone[tail], zone[head]]
    parts = [drive, audit, random.integers(0, 10**6, len(tail)), zone[tail] != zone[head]]
    return np.where(audit < 0, -1, drive + audit), np.column_stack(parts).astype(float)


def seeds_at(nodes):
    count = len(nodes)
    free = np.zeros(count, np.int64), np.zeros((count, 4))
    return labels.Seeds(np.arange(count + 1), nodes.astype(np.int32), *free)


@pytest.mark.parametrize("seed", range(60))
def test_tables_and_paths_equal_dijkstras(seed, monkeypatch):
    if seed % 3 == 2:
        monkeypatch.setitem(sys.modules, "pymetis", None)
    random = np.random.default_rng(seed)
    nodes, tail, head = random_graph(random)
    points = random.random((nodes, 2))
    rank = dissect(tail, head, points).rank if seed % 3 else random.permutation(nodes)
    assert sorted(rank) == list(range(nodes))
    shortcuts = hierarchy.contract(tail, head, rank)
    for _ in range(3):  # the same hierarchy takes each set of weights
        weight, carried = random_weights(random, nodes, tail, head)
        graph = nx.MultiDiGraph()
        graph.add_nodes_from(range(nodes))
        graph.add_weighted_edges_from(np.column_stack([tail, head, weight])[weight >= 0].tolist())
        sources, targets = random.integers(0, nodes, 40), random.integers(0, nodes, 9)
        metric = hierarchy.customize(shortcuts, weight)
        starts, ends = seeds_at(sources), seeds_at(targets)
        table = labels.Table(metric, starts, ends, carried)
        found = np.concatenate([table.rows(0, 7)[1], table.rows(7, 40)[1]], axis=1)
        for row, source in enumerate(sources):
            best = nx.single_source_dijkstra_path_length(graph, source)
            for column, target in enumerate(targets):
                sums = found[:, row, column]
                if target not in best:
                    assert (sums == -1).all()
                    continue
                arcs = labels.path(metric, starts, row, ends, column).arcs
                assert [source, *head[arcs]] == [*tail[arcs], target]
                assert (weight[arcs] >= 0).all()
                assert weight[arcs].sum() == best[target] == sums[0] + sums[1]
                assert (carried[arcs].sum(axis=0) == sums).all()


def test_a_graph_too_tangled_to_search_is_refused_before_it_fills_the_memory(monkeypatch):
    """Contracting the hub of a star first links all of its 100 tips: 5,050 links in all."""
    monkeypatch.setattr(hierarchy, "_MOST_LINKS", 5000)
    star = np.zeros(100, int), np.arange(1, 101)
    assert len(hierarchy.contract(*star, dissect(*star, np.zeros((101, 2))).rank).upper) == 100
    with pytest.raises(InputError, match="too large to search"):
        hierarchy.contract(*star, np.arange(101))


def test_without_metis_a_grid_is_still_cut_by_its_rows_and_columns(monkeypatch):
    """A cut takes about the root of its cell and leaves at most three quarters of it.

    So a grid of side k gets a tree of depth k / (1 - √0.75) at most. Row by row, it would be k².
    """
    monkeypatch.setitem(sys.modules, "pymetis", None)
    node, points = np.arange(1600).reshape(40, 40), np.indices((40, 40)).reshape(2, -1).T
    tail, head = np.append(node[:-1], node[:, :-1]), np.append(node[1:], node[:, 1:])
    rank = dissect(tail, head, points.astype(float)).rank
    assert hierarchy.contract(tail, head, rank).depth.max() <= 40 / (1 - 0.75**0.5)


def test_importing_the_routers_does_not_import_metis():
    program = "import sys, pipeline.workspace.routing; sys.exit('pymetis' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program]).returncode == 0
