from dataclasses import asdict

import click

from garmin import backup
from garmin.messages.words import counted

from ..options.common import json_option, kinds_option, verbosity_options
from ..options.input import Reader, comparing_options
from ..terminal.console import Exit, exit_with, one_line, show, show_json, tell


@click.command("diff")
@click.argument("old")
@click.argument("new")
@kinds_option()
@comparing_options
@json_option
@verbosity_options
def command(old: str, new: str, only: tuple[str, ...], reader: Reader, as_json: bool) -> None:
    """List what was added, removed, moved or changed between two backups or files.

    A folder stands for its latest sound backup. The almanac counts only with --only almanac.
    Exit status 1 means that there is a difference.
    """
    changes = backup.diff(old, new, *only, **reader.options)
    if as_json:
        show_json({"changes": list(map(asdict, changes))})
    elif changes:
        show("\n".join(map(one_line, changes)))
    tell(f"{counted(len(changes), 'difference')}." if changes else "No differences.")
    exit_with(Exit.FAILED if changes else Exit.DONE)
