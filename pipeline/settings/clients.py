"""The settings of the order file, and of files of routes."""

from typing import Literal

from pipeline.settings.section import FormatSection, TableSection, Text


class ClientSettings(TableSection):
    bad_rows: Literal["stop", "leave_out"] = "stop"
    windows: Literal["once", "daily"] | None = None
    holidays: Text | None = None


class RouteSettings(FormatSection):
    layer: Text | None = None
