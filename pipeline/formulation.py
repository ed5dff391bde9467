"""Users' units become the solvers' whole numbers here, and nowhere else."""

import math

import numpy as np

from geodata.clients import Orders
from geodata.travel import TravelMatrix
from geodata.values import end_after
from pipeline.settings import Settings, VehicleSettings
from solvers import Problem, VehicleType
from solvers.problem import NEVER

_CAPACITY_DIGITS = 9


def formulate(settings: Settings, orders: Orders, matrix: TravelMatrix) -> Problem:
    depots, clients = [depot.name for depot in settings.depots], orders.clients
    largest = np.max([_capacity(settings, vehicle) for vehicle in settings.vehicles], axis=0)
    # Powers of ten keep decimal amounts exact: 0.1 + 0.2 fills a truck of 0.3, and no more.
    scale = np.array(
        [10.0 ** (_CAPACITY_DIGITS - math.floor(math.log10(most))) for most in largest]
    )
    demand = np.reshape([client.demand for client in clients], (-1, len(largest)))
    demand = np.rint(np.minimum(demand, 2 * largest) * scale)
    ends = [NEVER if client.window_end_s is None else client.window_end_s for client in clients]
    vehicles = [
        VehicleType(
            count=vehicle.count,
            capacity=tuple(round(most) for most in _capacity(settings, vehicle) * scale),
            depot=depots.index(vehicle.depot or depots[0]),
            shift_start_s=vehicle.shift_start,
            shift_end_s=_shift_end_s(vehicle),
        )
        for vehicle in settings.vehicles
    ]
    at_depots = [0] * len(depots)
    return Problem(
        drive_s=matrix.drive_s,
        audit_s=matrix.audit_s,
        distance_m=matrix.distance_m,
        objective=settings.objective,
        depots=len(depots),
        vehicles=tuple(vehicles),
        demand=np.vstack([np.zeros((len(depots), len(largest))), demand]),
        service_s=np.array(at_depots + [client.service_s for client in clients]),
        window_start_s=np.array(at_depots + [client.window_start_s or 0 for client in clients]),
        window_end_s=np.array([NEVER] * len(depots) + ends),
    )


def _capacity(settings: Settings, vehicle: VehicleSettings) -> np.ndarray:
    return np.array([vehicle.capacity[measure] for measure in settings.measures])


def _shift_end_s(vehicle: VehicleSettings) -> int:
    """A shift that ends at the hour it starts lasts a whole day."""
    if vehicle.shift_end is None:
        return NEVER
    return end_after(vehicle.shift_start + 1, vehicle.shift_end)
