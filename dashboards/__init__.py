"""Turns a Plan into a page."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from dashboards.plans.page import render_plan

__all__ = ["render_plan"]


def __getattr__(name: str) -> Any:
    """The terminal needs only the wording, and should not wait for Folium and Jinja to load."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from dashboards.plans.page import render_plan

    return render_plan
