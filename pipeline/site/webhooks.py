"""An alert in the form that each chat service takes. Users' text is never its markup."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

_MOST_IN_A_CARD = 4000  # characters; Teams refuses a message of over 28 kB


@dataclass(frozen=True)
class Alert:
    heading: str
    problems: tuple[str, ...]
    facts: dict[str, str]  # for programs

    def text(self, most: int | None = None) -> str:
        """In most chats, `<` opens a link or a mention."""
        return _cut("\n".join([self.heading, *self.problems]).replace("<", "\u2039"), most)


def _cut(text: str, most: int | None) -> str:
    """Services count in UTF-16, where an emoji is two."""
    units = text.encode("utf-16-le", "replace")
    if most is None or len(units) <= 2 * most:
        return text
    return units[: 2 * (most - 1)].decode("utf-16-le", "ignore") + "…"


def _json(alert: Alert) -> dict[str, Any]:
    return {"text": alert.text(), **alert.facts, "problems": alert.problems}


def _slack(alert: Alert) -> dict[str, Any]:
    """Mattermost and Rocket.Chat take this too, and there a plain `@all` is a mention."""
    text = alert.text(3000).replace("&", "&amp;").replace(">", "&gt;").replace("@", "@\u200b")
    return {"text": text, "mrkdwn": False, "unfurl_links": False}


def _teams(alert: Alert) -> dict[str, Any]:
    """An Adaptive Card, of text runs because a text block would read Markdown."""
    lines = alert.text(_MOST_IN_A_CARD).split("\n")
    runs = [{"type": "TextRun", "text": line} for line in lines if line]
    runs[0]["weight"] = "Bolder"
    card = {
        "type": "AdaptiveCard",
        "version": "1.4",
        "body": [{"type": "RichTextBlock", "inlines": [run]} for run in runs],
    }
    attachment = {"contentType": "application/vnd.microsoft.card.adaptive", "content": card}
    return {"type": "message", "attachments": [attachment]}


def _discord(alert: Alert) -> dict[str, Any]:
    text = re.sub(r"([\\*_~`|>#\[\]])", r"\\\1", alert.text())
    return {"content": _cut(text, 2000), "allowed_mentions": {"parse": []}}


def _plain(alert: Alert) -> dict[str, Any]:
    """Google Chat refuses fields that it does not know. Telegram's chat is in the address."""
    return {"text": alert.text(4000)}


FORMATS: dict[str, Callable[[Alert], dict[str, Any]]] = {
    "json": _json,
    "slack": _slack,
    "teams": _teams,
    "discord": _discord,
    "google_chat": _plain,
    "telegram": _plain,
}
