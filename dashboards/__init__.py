"""Turns a Plan into a page."""

from dashboards.page import render_plan

__all__ = ["render_plan"]
