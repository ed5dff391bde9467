"""The command line."""

from pipeline.cli.arguments import app, main

__all__ = ["app", "main"]
