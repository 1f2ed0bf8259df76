from dataclasses import asdict

import click

from garmin import backup
from garmin.messages.words import counted

from ..console import Exit, json_option, leave, one_line, show, show_json, tell, verbosity_options
from ..reading import Reading, comparing_options
from ..unit import kinds_option


@click.command("diff")
@click.argument("old")
@click.argument("new")
@kinds_option()
@comparing_options
@json_option
@verbosity_options
def command(old: str, new: str, only: tuple[str, ...], reading: Reading, as_json: bool) -> None:
    """List what was added, removed, moved or changed between two backups or files.

    A folder stands for its latest sound backup. The almanac counts only with --only almanac.
    Exit status 1 means that there is a difference.
    """
    changes = backup.diff(old, new, *only, **reading.options)
    if as_json:
        show_json({"changes": list(map(asdict, changes))})
    elif changes:
        show("\n".join(map(one_line, changes)))
    tell(f"{counted(len(changes), 'difference')}." if changes else "No differences.")
    leave(Exit.FAILED if changes else Exit.DONE)
