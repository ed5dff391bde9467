"""The command line."""

from pipeline.cli import arguments  # noqa: F401 (it adds the commands)
from pipeline.cli.program import app, main

__all__ = ["app", "main"]
