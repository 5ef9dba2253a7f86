"""The `gravexp` command."""

from gravexp.cli.entry import main

__all__ = ["main"]
