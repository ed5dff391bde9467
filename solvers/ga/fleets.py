"""Smaller fleets for founders to start with.

Annealing seldom gives up a truck, or changes many for smaller ones: every way there is uphill.
"""

from collections.abc import Iterator

import numpy as np

from solvers.kernel.layout import Instance
from solvers.search.candidate import Draft

_FULL = 0.85  # with emptier trucks it is not their loads that set their number


def trial_fleets(instance: Instance, routes: Draft) -> list[np.ndarray]:
    """Counts by type: the whole fleet, and those parts of it that could carry everything."""
    clients, trips = instance.clients, instance.vehicles["max_trips"]
    ordered, alone = instance.demand[clients].sum(axis=0), instance.alone[clients]
    fleets = [instance.vehicles["count"]]
    for trucks in _parts(instance, routes):
        has_room = (ordered <= (trucks * trips) @ instance.capacity.astype(float)).all()
        if has_room and alone[:, trucks > 0].any(axis=1).all():
            fleets.append(trucks)
    return fleets


def _parts(instance: Instance, routes: Draft) -> Iterator[np.ndarray]:
    counts, sizes = instance.vehicles["count"], instance.capacity[:, 0]
    in_use = np.bincount(routes.vehicle_types, minlength=len(counts))
    if not in_use.any():
        return
    smallest = np.flatnonzero(in_use)[sizes[in_use > 0].argmin()]
    for size in np.unique(sizes[sizes < sizes[in_use > 0].max()]):
        yield counts * (sizes <= size)
    filled = instance.demand[instance.clients].sum(axis=0) / (in_use @ instance.capacity + 1.0)
    if filled.max() > _FULL or instance.vehicles["fixed_cost"].any():
        yield in_use - (np.arange(len(counts)) == smallest)


def fullest_first(instance: Instance, routes: Draft) -> Draft:
    """The same routes in the order in which a smaller fleet should keep them."""
    loads = np.bincount(routes.routes, instance.places["bulk"][routes.calls], len(routes.sizes))
    order = np.argsort(-loads, stable=True)
    calls = routes.calls[np.argsort(order.argsort()[routes.routes], stable=True)]
    return Draft(calls, routes.sizes[order], routes.vehicle_types[order])
