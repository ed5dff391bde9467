"""The bare kernel: one annealing run."""

from solvers.candidate import Candidate
from solvers.search import COLD
from solvers.team import Team


def anneal(team: Team) -> Candidate:
    team.set_out()
    team.anneal(1.0, team.heat, COLD)
    return team.best
