"""Many orders of the same clients, each cut into trips: a colony's ants, or a paper's genomes."""

import numpy as np

from solvers.kernel import ants, cutting
from solvers.kernel.layout import NONE, Instance
from solvers.kernel.pinning import pinned
from solvers.search.candidate import Draft


class GiantTours:
    def __init__(self, instance: Instance, count: int, kept: Draft | None = None) -> None:
        """Of the clients that `kept` does not serve, on the trucks that it leaves idle."""
        kept = kept or Draft.empty()
        waiting = np.zeros(len(instance.places), np.bool_)
        waiting[instance.clients], waiting[kept.calls] = True, False
        self._instance = instance
        self._trucks = instance.vehicles["count"] - np.bincount(
            kept.vehicle_types, minlength=len(instance.vehicles)
        )
        free = self._trucks * instance.vehicles["max_trips"]
        self.filling = (pinned(instance), free, free.copy(), cutting.new_truck(instance))
        self.orders = np.tile(np.flatnonzero(waiting), (count, 1))
        self.starts = np.zeros(self.orders.shape, np.bool_)
        self.costs = np.zeros(count)
        self._vehicle_types = np.zeros_like(self.orders)

    def walk(self, appeal: np.ndarray, look_ahead: bool, random: np.ndarray) -> None:
        """Let an ant make each giant tour."""
        position = np.full(len(self._instance.places), NONE)
        ants.walk(*self.filling, self.orders, self.starts, position, appeal, look_ahead, random)
        self.cut()

    def cut(self) -> None:
        """Bring `starts` and `costs` up to date with `orders`."""
        cutting.cut(*self.filling, self.orders, self.starts, self._vehicle_types, self.costs)

    def trips(self, row: int) -> Draft:
        """A giant tour with each trip as a route, whether or not there are trucks enough."""
        served = self._vehicle_types[row] != NONE
        firsts = np.flatnonzero(self.starts[row, served])
        sizes = np.diff(firsts, append=served.sum())
        return Draft(self.orders[row, served], sizes, self._vehicle_types[row, served][firsts])

    def draft(self, trips: Draft) -> Draft:
        """Deal trips out to the trucks of their types, in turn."""
        if not self._instance.reloads:
            return trips
        routes: dict[tuple[int, int], list[int]] = {}
        dealt = np.zeros_like(self._trucks)
        for vehicle_type, calls in zip(
            trips.vehicle_types, np.split(trips.calls, trips.sizes.cumsum()), strict=False
        ):
            route = routes.setdefault(
                (vehicle_type, dealt[vehicle_type] % self._trucks[vehicle_type]), []
            )
            route += [*calls.tolist(), self._instance.vehicles["depot"][vehicle_type]]
            dealt[vehicle_type] += 1
        return Draft.from_lists(list(routes.values()), [vehicle_type for vehicle_type, _ in routes])
