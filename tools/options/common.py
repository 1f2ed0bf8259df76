"""Single options that commands of different sorts have in common."""

import logging
from typing import Any

import click

from garmin import KINDS

from .parts import Command, Option, word_or_number

_LOG_LEVELS = (logging.WARNING, logging.INFO, logging.DEBUG)

json_option = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
yes_option = click.option("-y", "--yes", is_flag=True, help="Do not ask first.")
competitor_option = click.option("--competitor", metavar="NAME", help="Whose route to take from, or put into, IOF XML.")
mirror_option = click.option(
    "--mirror", is_flag=True, help="Swap left and right, for a model whose pictures come out mirrored."
)
rollover_option = click.option(
    "--rollover",
    type=word_or_number(("auto", "off"), range(-5, 6), "N"),
    default="auto",
    help="Old units give dates 19.6 years early. auto corrects them where that is certain; 1 always does; "
    "off never does.",
)


def kinds_option(*more: str) -> Option:
    """--only KIND, repeated or with commas, as `only: tuple[str, ...]`."""
    kinds = click.Choice((*KINDS, *more), case_sensitive=False)

    def split(context: click.Context, option: click.Parameter, values: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(kinds.convert(kind.strip(), option, context) for value in values for kind in value.split(","))

    help_text = f"Only this kind; may be repeated. One of {', '.join(kinds.choices)}."
    return click.option("--only", multiple=True, metavar="KIND", callback=split, help=help_text)


def _remember(context: click.Context, option: click.Parameter, value: int) -> None:
    """The console reads the value from the context."""
    context.meta[str(option.name)] = value
    if option.name == "verbose":
        logging.getLogger("garmin").setLevel(_LOG_LEVELS[min(value, 2)])


def verbosity_options(command: Command) -> Command:
    """Add -v and -q, which every command takes."""
    shared: dict[str, Any] = {"expose_value": False, "callback": _remember}
    verbose = click.option("-v", "--verbose", count=True, help="Say more; -vv shows packets and tracebacks.", **shared)
    quiet = click.option("-q", "--quiet", is_flag=True, help="Print only data, notices and errors.", **shared)
    return verbose(quiet(command))
