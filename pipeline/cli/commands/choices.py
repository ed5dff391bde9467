"""The flags that stand in for a workspace: --depot, --trucks, --capacity and --language."""

import re
from pathlib import Path
from typing import Any

from geodata import language
from geodata.errors import InputError
from geodata.language import tr
from pipeline.starter.choices import Choices

_THOUSANDS = re.compile(r"[1-9]\d{0,2}([. ,])\d{3}(\1\d{3})*")
_PLAIN = re.compile(r"\d{1,12}([.,]\d+)?")


def read_choices(orders: Path | None, flags: dict[str, Any]) -> Choices:
    """From here on the terminal speaks the chosen language, or else the machine's."""
    language.use(language.of_machine())
    if tag := flags["language"]:
        language.use(_language(tag))
    given = {name: value for name, value in flags.items() if value is not None}
    if "capacity" in given:
        given["capacity"] = _capacity(given["capacity"])
    if not given.get("depot", "-").strip():
        raise InputError(tr('--depot: is empty. Give a town and its state, such as "Caruaru/PE".'))
    return Choices(**given | {"orders": orders, "language": language.current()})


def _language(tag: str) -> language.Language:
    if (nearest := language.nearest(tag)) is None:
        known = language.listed(language.LANGUAGES, either=True)
        raise InputError(tr("--language {tag}: choose {languages}.", tag=tag, languages=known))
    return nearest


def _capacity(text: str) -> float:
    """`9.000` and `9,000` are nine thousand: nobody states a truck's load to three decimals."""
    if _THOUSANDS.fullmatch(text := text.strip()):
        return float(re.sub(r"\D", "", text))
    if _PLAIN.fullmatch(text) and (amount := float(text.replace(",", "."))):
        return amount
    raise InputError(
        tr(
            "--capacity {text}: write a number above 0, such as 9000, in the unit of the orders' "
            "weights.",
            text=text,
        )
    )
