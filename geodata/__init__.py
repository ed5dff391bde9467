"""Everything with coordinates: clients, zones, roads, borders, travel matrices and the Plan."""

from typing import TYPE_CHECKING, Any

from geodata.errors import InputError

if TYPE_CHECKING:
    from geodata.results.plan import Plan

__all__ = ["InputError", "Plan"]


def __getattr__(name: str) -> Any:
    """`--help` needs only the language, and should not wait for Pydantic to load."""
    if name != "Plan":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from geodata.results.plan import Plan

    return Plan
