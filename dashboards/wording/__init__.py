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
