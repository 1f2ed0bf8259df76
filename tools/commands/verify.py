from dataclasses import asdict

import click

from garmin import Message, backup
from garmin.messages.words import counted

from ..archives import talking_to
from ..console import Exit, json_option, leave, one_line, show, show_json, tell, warn
from ..unit import Unit, link_options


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
    with talking_to(unit) as link:
        result = backup.verify(archive_path, unit.port, maps=maps, **link)
    archive, changes = result.archive, result.changes
    name = archive.path or archive_path
    tell(f"{name} is sound: {archive.info.model}, {archive.time:%Y-%m-%d %H:%M} UTC, {archive.summary()}.")
    for notice in result.notices:
        warn(one_line(Message("Notice: ", notice)))
    if as_json:
        found = None if changes is None else list(map(asdict, changes))
        show_json({"ok": result.ok, **archive.as_dict(), "changes": found, "notices": result.notices})
    for change in () if as_json else changes or ():
        show(one_line(change))
    if changes is not None:
        tell(f"The unit differs in {counted(len(changes), 'way')}." if changes else "The unit holds the same.")
    leave(Exit.FAILED if changes else Exit.DONE if result.ok else Exit.PARTIAL)
