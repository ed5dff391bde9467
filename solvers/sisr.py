"""The bare kernel: one annealing run."""

from functools import partial

from solvers.candidate import Candidate, Draft
from solvers.search import COLD, HOT, Search
from solvers.team import Team

_MEETINGS = 20


def anneal(team: Team) -> Candidate:
    """Each thread cools a solution; at every meeting all go on from the best one's."""
    team.each(lambda search: search.start(Draft.empty(), until=1.0))
    best = min(search.best for search in team.searches)
    began = team.used
    for meeting in range(_MEETINGS):
        hot, cold = (HOT * (COLD / HOT) ** (at / _MEETINGS) for at in (meeting, meeting + 1))
        until = 1 - (1 - began) * (1 - (meeting + 1) / _MEETINGS)
        team.each(partial(Search.anneal, until=until, hot=hot, cold=cold))
        best = min(best, *(search.best for search in team.searches))
        leader = min(search.current for search in team.searches)
        team.each(partial(Search.load, draft=leader))
    return best
