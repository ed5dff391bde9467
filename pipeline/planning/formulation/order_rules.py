"""Pairs, carriers and a dispatcher's rules, as the Problem's fields."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

from geodata.errors import InputError, some_of
from geodata.inputs.clients import Client, Orders
from geodata.language import listed, mark, tr
from pipeline.planning.fleet import Fleet
from pipeline.planning.formulation.splitting import is_tied_up
from pipeline.planning.formulation.stops import OrderEnd
from pipeline.settings.scenario import Settings
from solvers import Problem
from solvers.problem.checks import MOST_APART
from solvers.uncertain.chances import unsupported


def order_rules(settings: Settings, ends: Sequence[OrderEnd]) -> dict[str, Any]:
    """Of a pair, it is the pickup that can be first, and the delivery that can be last."""
    delivered_at = {end.order.id: end.place for end in ends if not end.is_pickup}
    loaded_at = delivered_at | {end.order.id: end.place for end in ends if end.is_pickup}
    groups = defaultdict(set)
    for end in ends:
        if end.order.group:
            groups[end.order.group.casefold()].add(end.place)
    return {
        "pairs": tuple((end.place, delivered_at[end.order.id]) for end in ends if end.is_pickup),
        "deliveries_first": settings.solve.deliveries_first,
        "first": frozenset(loaded_at[e.order.id] for e in ends if e.order.position == "first"),
        "last": frozenset(delivered_at[e.order.id] for e in ends if e.order.position == "last"),
        "together": tuple(frozenset(group) for group in groups.values() if len(group) > 1),
        "apart": _apart(settings, ends),
    }


def is_anyone_uncertain(orders: Orders) -> bool:
    return any(0 < order.probability < 1 for order in orders.clients)


def refuse_what_chance_rules_out(problem: Problem, orders: Orders) -> None:
    if is_anyone_uncertain(orders) and (refused := unsupported(problem)):
        raise InputError(
            tr(
                "Standing routes for clients who may not order cannot be planned with {rules}. "
                "Remove those, or give every client a probability of 1 or 0.",
                rules=listed(map(tr, refused)),
            )
        )


def refuse_what_cannot_be_kept(fleet: Fleet, orders: Orders) -> None:
    faulty = defaultdict(list)
    for order in orders.clients:
        for fault in _faults(fleet, order):
            faulty[fault].append(order.id)
    if faulty:
        raise InputError(*(tr(fault, orders=some_of(ids)) for fault, ids in faulty.items()))


def _faults(fleet: Fleet, order: Client) -> Iterator[str]:
    if order.sequence is not None:
        trucks = sum(group.count for group in fleet if group.answers_to(order.vehicle or ""))
        if not order.vehicle or trucks > 1:
            yield mark(
                "{orders}: a place at the start of a route needs one truck. Name it in the "
                "column required_vehicle, with its number."
            )
    if order.may_split and is_tied_up(order):
        yield mark(
            "{orders}: a split order cannot also be a pair, be in a group or have a fixed place "
            "in a route. Remove one of those."
        )
    if order.pickup_site and any(order.pickup):
        yield mark(
            "{orders}: a pair cannot also hand over goods where it is delivered. Give those "
            "goods a row of their own."
        )


def _apart(
    settings: Settings, ends: Sequence[OrderEnd]
) -> tuple[tuple[frozenset[int], frozenset[int]], ...]:
    places = defaultdict(set)
    for end in ends:
        places[(end.order.goods or "").casefold()].add(end.place)
    clashes = {
        pair
        for kinds in settings.solve.incompatible_goods
        for pair in combinations(sorted({kind.casefold() for kind in kinds} & places.keys()), 2)
    }
    if len(clashes) > MOST_APART:
        fault = tr(
            "keeps {pairs} pairs of the day's goods apart, and the limit is {most}. Give alike "
            "goods one name.",
            pairs=len(clashes),
            most=MOST_APART,
        )
        raise InputError(f"solve.incompatible_goods: {fault}")
    return tuple((frozenset(places[a]), frozenset(places[b])) for a, b in sorted(clashes))
