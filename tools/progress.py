"""Forwards to the new place, until commands/openlr.py imports from there."""

from .terminal.progress import ProgressBars as Bars

__all__ = ["Bars"]
