"""Forwards to the new place, until commands/openlr.py imports from there."""

from .options.output import Output, output_options

__all__ = ["Output", "output_options"]
