"""Which orders of a route a driver meets as one stop."""

from geodata.results.plan import Route


def visits(route: Route) -> list[list[int]]:
    """The indices of a route's stops, with the orders at one door together until a rest."""
    rested = {rest.before_stop for rest in route.rests}
    found: list[list[int]] = []
    for index, stop in enumerate(route.stops):
        if stop.same_visit and index not in rested:
            found[-1].append(index)
        else:
            found.append([index])
    return found
