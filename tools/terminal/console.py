"""Printing and asking. Data goes to standard output, all else to standard error, and no control character to either."""

import re
import sys
from enum import IntEnum
from typing import NoReturn

import click

from garmin import Message

from .flags import with_flags

# Control characters could drive the terminal, and direction overrides could disguise a line.
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


class Exit(IntEnum):
    DONE = 0
    FAILED = 1
    PARTIAL = 3
    INTERRUPTED = 130


def printable(text: str) -> str:
    """A letter that the console's code page lacks is spelt as its number, such as \\u041c."""
    code_page = getattr(sys.stdout, "encoding", None) or "utf-8"
    text = _UNPRINTABLE.sub("\N{REPLACEMENT CHARACTER}", with_flags(text))
    return text.encode(code_page, "backslashreplace").decode(code_page)


def one_line(text: object) -> str:
    """For a line that holds a name, which may have line breaks in it."""
    return " ".join(with_flags(text if isinstance(text, str) else str(text)).splitlines())


def show(text: str) -> None:
    """Print data."""
    click.echo(printable(text))


def show_json(value: object, *, indent: int | None = 2) -> None:
    import json

    click.echo(json.dumps(value, indent=indent))


def tell(text: str) -> None:
    """Say how things went, unless -q was given."""
    if not is_quiet():
        warn(text)


def warn(text: str) -> None:
    """Say what the user must know, even under -q."""
    click.echo(printable(text), err=True)


def exit_with(status: Exit) -> NoReturn:
    raise click.exceptions.Exit(int(status))


def report_stop(stop: BaseException, when_interrupted: str = "Interrupted.") -> Exit:
    """Say why a transfer broke off midway. Returns the status to leave with."""
    interrupted = isinstance(stop, KeyboardInterrupt)
    warn(when_interrupted if interrupted else Message("Error: ", stop))
    return Exit.INTERRUPTED if interrupted else Exit.PARTIAL


def is_quiet() -> bool:
    return bool(click.get_current_context().meta.get("quiet"))


def verbosity() -> int:
    """How often -v was given."""
    return int(click.get_current_context().meta.get("verbose", 0))


def wants_traceback() -> bool:
    return verbosity() >= 2


def confirm(consequence: str, yes: bool) -> None:
    """Go on only with consent. A pipe cannot give it: what it holds was not meant as an answer."""
    if yes:
        return
    if not is_interactive():
        warn(f"Error: {consequence} There is no terminal to ask on, so nothing was changed. Add --yes to go ahead.")
        exit_with(Exit.FAILED)
    try:
        agreed = click.confirm(printable(f"{consequence} Go ahead?"), err=True)
    except click.Abort:
        raise KeyboardInterrupt from None
    if not agreed:
        warn("Nothing was changed.")
        exit_with(Exit.FAILED)


def is_interactive() -> bool:
    return sys.stdin.isatty()
