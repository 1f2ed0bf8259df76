"""Forwards to the new place, until commands/openlr.py imports from there."""

from .options.common import competitor_option, rollover_option
from .options.input import _OPTIONS
from .options.input import Reader as Reading
from .options.parts import bundled

__all__ = ["Reading", "input_options"]

input_options = bundled("reading", Reading, *_OPTIONS, rollover=rollover_option, competitor=competitor_option)
