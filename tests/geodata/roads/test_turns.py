"""Turn restrictions, on a crossroads at (0, 0) whose arms are 1 km long."""

import heapq
from collections import defaultdict

import numpy as np
import pytest

from geodata.roads.turns import NO_TURNING_JUNCTIONS
from tests.maps import Map, km_between, router_for
from tests.scenes import box, kilometres, matrix_of, zones_of

SOUTH, WEST, NORTH, EAST = (0, -1), (-1, 0), (0, 1), (1, 0)


def crossroads(tags, going=WEST):
    """The north and east arms are joined round a block, so a truck can come back to the middle."""
    town = Map()
    arms = {end: town.way(end, (0, 0)) for end in (SOUTH, WEST, NORTH, EAST)}
    town.way(NORTH, (1, 1), EAST)
    town.restrict(arms[SOUTH], (0, 0), arms[going], tags)
    return town


@pytest.mark.parametrize(
    ("tags", "km"),
    [
        ({"restriction": "no_left_turn"}, 6),
        ({"restriction:hgv": "no_left_turn"}, 6),
        ({"type": "restriction:hgv", "restriction": "no_left_turn"}, 6),
        ({"restriction": "no_left_turn", "except": "psv"}, 6),
        ({"restriction": "no_left_turn", "except": "psv;hgv"}, 2),
        ({"type": "restriction:bus", "restriction": "no_left_turn"}, 2),
        ({"restriction:conditional": "no_left_turn @ (07:00-09:00)"}, 2),
        ({"restriction:conditional": "no_left_turn @ (weight>7.5)"}, 6),
        ({"restriction:motor_vehicle": "no_left_turn"}, 6),
        ({"restriction:vehicle": "no_left_turn"}, 6),
        ({"type": "restriction:motorcar", "restriction:motorcar": "no_left_turn"}, 6),
        ({"restriction:motorcar": "no_left_turn", "except": "hgv"}, 2),
        ({"restriction:bicycle": "no_left_turn"}, 2),
        ({"restriction": "no_left_turn_on_red"}, 2),
    ],
)
def test_a_banned_turn_is_made_round_the_block_and_the_way_back_is_free(tmp_path, tags, km):
    assert km_between(crossroads(tags).roads(tmp_path), SOUTH, WEST) == [[0, km], [2, 0]]


def test_only_straight_on_bans_every_other_turn(tmp_path):
    roads = crossroads({"restriction": "only_straight_on"}, NORTH).roads(tmp_path)
    assert km_between(roads, SOUTH, NORTH, EAST, WEST)[0] == [0, 2, 4, 6]


def test_neither_a_stop_nor_a_border_is_a_place_to_turn_round(tmp_path):
    roads = crossroads({"restriction": "no_left_turn"}).roads(tmp_path)
    zones = zones_of(A=box(-5, 5, -5, 0.3), B=box(-5, 5, 0.3, 5))
    router = router_for(
        roads, zones, [SOUTH, WEST, (0, 0.1), (0.1, 0), (0, -0.5), (0, 0)], minutes=0
    )
    assert matrix_of(router).distance_m[[0, 4], 1].round(-1).tolist() == [6000, 5500]
    assert np.abs(kilometres(router.leg(0, 1).points) - (1, 1)).sum(axis=1).min() < 0.001


def test_a_truck_may_turn_round_at_a_dead_end(tmp_path):
    town = Map()
    south, west, _ = (town.way(end, (0, 0)) for end in (SOUTH, WEST, (0, 0.5)))
    town.restrict(south, (0, 0), west, {"restriction": "no_left_turn"})
    assert km_between(town.roads(tmp_path), SOUTH, WEST)[0][1] == 3


def test_a_street_that_no_legal_turn_enters_is_passed_over(tmp_path):
    town = Map()
    (east, *_, west) = town.blocks((0, 0), (2, 0), (2, -2), (-2, -2), (-2, 0), (0, 0), oneway="yes")
    town.way((0, 0), (0, 1))
    town.restrict(west, (0, 0), east, {"restriction": "only_straight_on"})
    roads = town.roads(tmp_path)
    assert km_between(roads, (-1, 0), (0.2, 0.5)) == [[0, 1.7], [0.5 + 12 - 1.2, 0]]


def test_restrictions_that_cannot_be_applied_are_counted(tmp_path):
    town = crossroads({"restriction": "no_left_turn"})
    members = [("from", "way", 1), ("via", "way", 5), ("to", "way", 3)]  # the first two do not meet
    town.relation(members, {"type": "restriction", "restriction": "no_right_turn"})
    town.restrict(1, (0, 0), 999, {"restriction": "only_straight_on"})  # clipped off the extract
    roads = town.roads(tmp_path)
    assert roads.notes[-1].endswith("do not fit their roads: 1.")
    assert km_between(roads, SOUTH, EAST)[0][1] == 2


@pytest.mark.parametrize("seed", range(15))
def test_random_towns_against_a_search_over_turns(tmp_path, seed):
    """The reference remembers the last street, and applies the rules as the manual words them."""
    random, town = np.random.default_rng(seed), Map()
    exits, ways, around = defaultdict(set), {}, defaultdict(set)
    for x, y, dx in np.ndindex(8, 8, 2):
        a, b = (x, y), (x + dx, y + 1 - dx)
        if max(b) < 8 and random.random() < 0.85:
            oneway = random.choice(["yes", "-1", "no"], p=[0.1, 0.1, 0.8])
            ways[a, b] = ways[b, a] = town.way(a, b, oneway=str(oneway))
            for tail, head, barred in ((a, b, "-1"), (b, a, "yes")):
                around[tail].add(head)
                exits[tail] |= {head} if oneway != barred else set()
    turns = [(a, b, c) for a in sorted(around) for b in sorted(exits[a]) for c in sorted(exits[b])]
    banned = set()
    for a, b, c in (turns[n] for n in random.choice(len(turns), 4 + 2 * seed)):
        rule = str(random.choice(["no_left_turn", "only_left_turn"]))
        town.restrict(ways[a, b], b, ways[b, c], {"restriction": rule})
        banned |= {(a, b, to) for to in around[b] if (to == c) == rule.startswith("no")}

    near = {via: 0 for _, via, _ in banned}
    for _ in range(64):
        for here, hops in list(near.items()):
            for there in around[here]:
                if (total := hops + (len(around[there]) > 2)) <= NO_TURNING_JUNCTIONS:
                    near[there] = min(total, near.get(there, total))

    def km_from(start):
        best, seen, queue = {}, set(), [(0, start, start)]
        while queue:
            km, here, last = heapq.heappop(queue)
            best.setdefault(here, km)
            onward = {to for to in exits[here] if (last, here, to) not in banned}
            for to in (onward - {last} or onward) if here in near else onward:
                if (here, to) not in seen:
                    seen.add((here, to))
                    heapq.heappush(queue, (km + 1, to, here))
        return best

    places = sorted(around, key=lambda at: abs(at[0] - 3.5) + abs(at[1] - 3.5))
    found = km_between(town.roads(tmp_path), *places, max_snap_m=5)
    placed = [n for n, row in enumerate(found) if row.count(None) < len(row) - 1]
    assert len(placed) > len(places) / 2
    for origin in placed:
        expected = km_from(places[origin])
        assert [found[origin][n] for n in placed] == [expected.get(places[n]) for n in placed]


def through(town, coming, via, going, rule):
    members = [("from", "way", coming), *(("via", "way", way) for way in via), ("to", "way", going)]
    town.relation(members, {"type": "restriction", "restriction": rule})


@pytest.mark.parametrize(
    ("rule", "km"),
    [("no_u_turn", [[5, 4], [2.5, 2.5]]), ("only_u_turn", [[4, 4 + 5**0.5 + 3], [2.5, 2.5]])],
)
def test_a_restriction_through_ways_binds_only_those_who_came_all_along_it(tmp_path, rule, km):
    """Two one-way carriageways, 2 km apart, with a link at km 1 that a border cuts.

    A truck that has been into the yard off the link is not bound. One that may only make the
    U-turn must then come back by the diagonal.
    """
    town = Map()
    east, *_ = town.blocks((0, 0), (1, 0), (3.5, 0), (3.5, 2), (1, 2), oneway="yes")
    west = town.way((1, 2), (0, 2), oneway="yes")
    town.blocks((0, 2), (0, 0), oneway="yes"), town.way((0, 2), (1, 0), oneway="yes")
    link = [town.way((1, 2), (1, 1)), town.way((1, 0), (1, 1))]
    town.way((1, 1), (1.5, 1)), town.way((1, 2), (1, 3))
    through(town, east, link, west, rule)
    zones = zones_of(A=box(-5, 5, -5, 0.5), B=box(-5, 5, 0.5, 5))
    router = router_for(town.roads(tmp_path), zones, [(0, 0), (1.5, 1), (0, 2), (1, 3)], minutes=0)
    assert matrix_of(router).distance_m[:2, 2:] / 1000 == pytest.approx(np.array(km), abs=0.01)
