from dataclasses import asdict

import click

from garmin import Message, backup
from garmin.messages.words import counted

from ..interrupts import ending_like_ctrl_c
from ..options.common import json_option
from ..options.unit import Unit, link_options
from ..terminal.console import Exit, exit_with, one_line, show, show_json, tell, warn
from ..terminal.progress import ProgressBars


@click.command("verify")
@click.argument("archive_path", metavar="ARCHIVE|FOLDER")
@click.option("-p", "--port", metavar="PORT", help="Also compare the archive with the unit on this port.")
@click.option("--maps", is_flag=True, help="With -p, compare the user map too.")
@json_option
@link_options
def command(unit: Unit, archive_path: str, maps: bool, as_json: bool) -> None:
    """Check a backup, and with -p compare it with the unit.

    Of a folder, the latest sound backup is taken. Exit status 1 means that it is not sound or that the unit
    differs; 3, that it is sound but partial.
    """
    with ending_like_ctrl_c(), ProgressBars() as bars:
        result = backup.verify(archive_path, unit.port, maps=maps, progress=bars, **unit.link)
    archive, changes = result.archive, result.changes
    name = archive.path or archive_path
    tell(f"{name} is sound: {archive.info.model}, {archive.time:%Y-%m-%d %H:%M} UTC, {archive.summary()}.")
    for notice in result.notices:
        warn(one_line(Message("Notice: ", notice)))
    if as_json:
        found = None if changes is None else list(map(asdict, changes))
        show_json({"ok": result.ok, **archive.as_dict(), "changes": found, "notices": result.notices})
    elif changes:
        show("\n".join(map(one_line, changes)))
    if changes is not None:
        tell(f"The unit differs in {counted(len(changes), 'way')}." if changes else "The unit holds the same.")
    if not result.ok:
        exit_with(Exit.FAILED if changes else Exit.PARTIAL)
