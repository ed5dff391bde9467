"""Pheromone, laid by rank and by an elite, after Bullnheimer et al. as Pires has it."""

from collections.abc import Sequence

import numpy as np

from solvers.kernel.layout import Instance
from solvers.options import ColonyOptions
from solvers.search.candidate import Draft
from solvers.search.instance import typical_leg

_PAPER_LEG = 10  # a typical leg of the paper's instances, to which costs are scaled
_MOST_KEPT = 0.99


class Trails:
    """The pheromone on the leg from each client to each of its candidates."""

    def __init__(self, instance: Instance, options: ColonyOptions) -> None:
        self._options = options
        self._neighbours = instance.neighbours[:, : options.candidates]
        self._level = np.full(self._neighbours.shape, float(options.tau0))
        self._unit = typical_leg(instance) / _PAPER_LEG
        self._two_way = instance.cost is instance.cost_to and not instance.timed
        vehicle = instance.vehicles[0]
        legs = np.take_along_axis(instance.cost[vehicle["tariff"]], self._neighbours, axis=1)
        # Two clients at one address are very near, but not infinitely.
        self._nearness = (
            np.maximum(legs * float(vehicle["rate"]) / self._unit, 0.5) ** -options.beta
        )

    def appeal(self) -> np.ndarray:
        return np.asarray((self._level / self._level.max()) ** self._options.alpha * self._nearness)

    def update(self, ranked: Sequence[tuple[float, Draft]], mean_cost: float) -> None:
        """Evaporate, then lay trails for the best so far and for this round's best, in order."""
        options = self._options
        kept = options.rho + options.theta * self._unit / max(mean_cost, self._unit)
        self._level *= min(kept, max(_MOST_KEPT, options.rho))
        for weight, (cost, ant) in zip(range(options.sigma, 0, -1), ranked, strict=False):
            following = ant.successors(len(self._level))
            walked = self._neighbours == following[:, None]
            if self._two_way:
                walked |= following[self._neighbours] == np.arange(len(following))[:, None]
            self._level[walked] += weight * self._unit / max(cost, self._unit)
        floor = self._level.max() * max(options.least_trail, 1e-20)
        np.maximum(self._level, floor, out=self._level)
