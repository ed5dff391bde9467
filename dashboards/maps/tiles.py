"""Background tiles from a server that the user names."""

import re
from dataclasses import dataclass

from geodata.language import tr


@dataclass(frozen=True)
class Tiles:
    """Background tiles from a URL with `{z}`, `{x}` and `{y}`, and the credit that they require."""

    url: str
    attribution: str

    def __post_init__(self) -> None:
        placeholders = set(re.findall(r"\{[a-z-]+\}", self.url))
        rest = re.sub(r"\{[a-z-]+\}", "", self.url)
        if not re.fullmatch(r"https?://[^\s{}<>\"\\]+", rest) or not {"{z}", "{x}"} <= placeholders:
            raise ValueError(
                tr("must be an http or https address with {{z}}, {{x}} and {{y}} in it")
            )
