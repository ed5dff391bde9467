"""A study's findings in words, the same on the page and in the terminal."""

from dashboards.findings.answers import answer, headlines, notes
from dashboards.findings.rows import (
    advice,
    against,
    amount,
    border_name,
    carriers,
    figures,
    gain,
    minutes,
    troubles,
    what_changes,
    why_change,
)

__all__ = [
    "advice",
    "against",
    "amount",
    "answer",
    "border_name",
    "carriers",
    "figures",
    "gain",
    "headlines",
    "minutes",
    "notes",
    "troubles",
    "what_changes",
    "why_change",
]
