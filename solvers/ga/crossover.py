"""Route exchange: a child has its mother's routes, but for a few that its father's replace."""

import numpy as np

from solvers.search.annealing import Search
from solvers.search.candidate import Draft

_MOST_GIVEN = 80  # clients; the last route given may pass this


def exchange_routes(search: Search, mother: Draft, father: Draft) -> tuple[Draft, np.ndarray]:
    """The child, which may lack clients, and the clients whose routes have changed.

    The father's part starts where the parents differ. It grows by the route that shares most with
    the mother's routes already broken into, so that few are left in pieces.
    """
    instance, random = search.instance, search.random
    places, clients = len(instance.places), instance.clients
    hers, his = mother.route_of(places), father.route_of(places)
    both = clients[(hers[clients] >= 0) & (his[clients] >= 0)]
    if not len(both):
        return mother, clients
    differing = both[mother.flanks(places)[both] != father.flanks(places)[both]]
    route = his[random.choice(differing if len(differing) else both)]
    hers, his = hers[both], his[both]
    given, wanted = np.zeros(len(father.sizes), np.bool_), random.uniform(0, _MOST_GIVEN)
    while True:
        given[route] = True
        broken = np.bincount(hers, given[his], len(mother.sizes)) / mother.sizes
        pull = np.bincount(his, broken[hers], len(given)) * ~given
        route = pull.argmax()
        if not pull[route] or father.sizes[given].sum() > wanted:
            break
    donated = father.only(given[father.routes])
    replaced = np.isin(mother.routes, np.argsort(-broken, stable=True)[: len(donated.sizes)])
    twice = np.isin(mother.calls, donated.calls) & instance.allowed[mother.calls].any(axis=1)
    changed = np.union1d(donated.calls, mother.calls[replaced])
    return donated + mother.only(~twice & ~replaced), changed
