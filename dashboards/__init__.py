"""Turns a Plan into a page."""

from dashboards.plans.page import render_plan

__all__ = ["render_plan"]
