"""Asking before something on the unit is erased or overwritten."""

import sys

import click

from .console import Exit, leave, printable, warn

yes_option = click.option("-y", "--yes", is_flag=True, help="Do not ask first.")


def confirm(consequence: str, yes: bool) -> None:
    """Go on only with consent. A pipe cannot give it: what it holds was not meant as an answer."""
    if yes:
        return
    if not is_interactive():
        warn(f"Error: {consequence} There is no terminal to ask on, so nothing was changed. Add --yes to go ahead.")
        leave(Exit.FAILED)
    try:
        agreed = click.confirm(printable(f"{consequence} Go ahead?"), err=True)
    except click.Abort:
        raise KeyboardInterrupt from None
    if not agreed:
        warn("Nothing was changed.")
        leave(Exit.FAILED)


def is_interactive() -> bool:
    return sys.stdin.isatty()
