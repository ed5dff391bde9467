"""What a first workspace is told, and what it assumes."""

from dataclasses import dataclass
from pathlib import Path

from geodata.language import ENGLISH, Language

AUDIT_MINUTES = 45
SERVICE_MINUTES = 15
SHIFT_START = "06:00"
OPENS, CLOSES = "08:00", "18:00"


@dataclass(frozen=True, kw_only=True)
class Choices:
    """The defaults suit the sample orders, which stand in for any that are not given."""

    orders: Path | None = None
    depot: str = "Caruaru/PE"
    trucks: int = 2
    capacity: float = 9000
    language: Language = ENGLISH
