"""Forwards to the new place, until commands/openlr.py imports from there."""

from .options.common import json_option, verbosity_options
from .terminal.console import Exit, show, show_json, tell, warn
from .terminal.console import exit_with as leave

__all__ = ["Exit", "json_option", "leave", "show", "show_json", "tell", "verbosity_options", "warn"]
