"""The bare kernel: one annealing run."""

from solvers.search.annealing import COLD
from solvers.search.candidate import Candidate
from solvers.search.parallel import Team


def anneal(team: Team) -> Candidate:
    team.set_out()
    team.anneal(1.0, team.heat, COLD)
    return team.best
