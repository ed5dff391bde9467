"""A plan's figures in words, the same on the pages, in the workbook and in the terminal."""

from dashboards.wording.figures import amount, heading, headline, hours, km, travel
from dashboards.wording.plans import Verdict, caveats, summary, verdicts
from dashboards.wording.routes import label, trip

__all__ = [
    "Verdict",
    "amount",
    "caveats",
    "heading",
    "headline",
    "hours",
    "km",
    "label",
    "summary",
    "travel",
    "trip",
    "verdicts",
]


from dashboards.wording import plans as _p
from dashboards.wording.figures import count
from geodata.language import money


def _said(part, paired=False):
    return lambda plan: (
        (v := part(plan)) and ((v.headline[:-1], v.grounds) if paired else v.grounds)
    )


proof, improvement, detours = map(_said, (_p._proof, _p._improvement, _p._detours))
expectation, saving = _said(_p._expectation, True), _said(_p._saving, True)


def straight_lines(plan):
    return next(caveats(plan), None)
