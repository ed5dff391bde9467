"""Trips as linked clients, from which a move's cost can be read at once."""

from typing import NamedTuple

import numpy as np

from solvers.kernel.jit import called, inlined
from solvers.kernel.layout import NONE, STOP, Instance, Routes, record
from solvers.kernel.timing import retime_trips
from solvers.kernel.trips import strain

LINK = record(
    slot=np.int64,
    at=np.int64,
    before=np.uint32,
    after=np.uint32,
    leg_in=np.int32,  # entries of the cost matrix, as are `saving` and `length`
    leg_out=np.int32,
    saving=np.int64,  # if it leaves its tour
    length=np.int64,  # from the depot to here
    demand=np.int64,  # in the first measure
    load=np.int64,  # up to here, with its own
)
TOUR = record(
    size=np.int64,  # this and the next five are those of a trip
    vehicle_type=np.int64,
    before=np.int64,
    after=np.int64,
    busy=np.int64,
    surcharge=np.int64,
    tariff=np.int64,
    rate=np.int64,
    capacity=np.int64,
    load=np.int64,
    length=np.int64,
    penalty=np.float64,
    cost=np.float64,  # with the penalty, and no surcharge; infinite if it is late or not allowed
)


class Tours(NamedTuple):
    """One thread's. Slots and positions are those of `Routes`."""

    stops: np.ndarray
    tours: np.ndarray
    links: np.ndarray
    spare: np.ndarray  # two rows of stops


def new_tours(instance: Instance, routes: Routes) -> Tours:
    slots, width = routes.stops.shape
    return Tours(
        stops=np.zeros((slots, width), STOP),
        tours=np.zeros(slots, TOUR),
        links=np.zeros(len(instance.places), LINK),
        spare=np.zeros((2, width), STOP),
    )


@inlined
def read_routes(instance: Instance, routes: Routes, tours: Tours, price: float) -> None:
    for client in instance.clients:
        tours.links[client].slot, tours.links[client].demand = NONE, instance.demand[client, 0]
    for slot in range(routes.total[0].slots):
        trip, tour = routes.trips[slot], tours.tours[slot]
        vehicle = instance.vehicles[trip.vehicle_type]
        tour.size, tour.vehicle_type, tour.surcharge = trip.size, trip.vehicle_type, trip.surcharge
        tour.before = tour.after = NONE
        tour.tariff, tour.rate = vehicle.tariff, vehicle.rate
        tour.capacity = instance.capacity[trip.vehicle_type, 0]
        for at in range(trip.size + 2):
            tours.stops[slot, at] = routes.stops[slot, at]
        link(instance, tours, slot, price)


@called
def link(instance: Instance, tours: Tours, slot: int, price: float) -> None:
    """Bring a tour and its clients' links up to date with the places of its stops."""
    tour, stops = tours.tours[slot], tours.stops[slot]
    cost, size, vehicle_type = instance.cost[tour.tariff], tour.size, tour.vehicle_type
    before, client = stops[0].place, stops[1].place
    stops[0].leg = leg = length = np.int64(cost[before, client])
    load, allowed = 0, True
    for at in range(1, size + 1):
        own, after = tours.links[client], stops[at + 1].place
        stops[at].leg = onward = np.int64(cost[client, after])
        load += own.demand
        own.slot, own.at, own.before, own.after = slot, at, before, after
        own.leg_in, own.leg_out, own.saving = leg, onward, leg + onward - cost[before, after]
        own.length, own.load = length, load
        allowed &= instance.allowed[client, vehicle_type]
        before, client, leg, length = client, after, onward, length + onward
    excess = max(0, load - tour.capacity) * instance.share[0]
    for measure in range(1, len(instance.share)):
        lack = -instance.capacity[vehicle_type, measure]
        for at in range(1, size + 1):
            lack += instance.demand[stops[at].place, measure]
        excess += max(0, lack) * instance.share[measure]
    tour.load, tour.length, tour.penalty = load, length, price * strain(excess)
    vehicle = instance.vehicles[vehicle_type]
    if instance.timed and size and allowed:
        travel = instance.travel[vehicle.roads]
        allowed = retime_trips(travel, instance.places, vehicle, tours.stops, tours.tours, slot)
    driven = length * tour.rate + vehicle.fixed_cost if size else 0
    tour.cost = driven + tour.penalty if allowed else np.inf
