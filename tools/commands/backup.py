from typing import Any

import click

from garmin import GarminError, Message, backup
from garmin.backup.folder.destination import names_folder
from garmin.messages.words import counted

from ..interrupts import ending_like_ctrl_c
from ..options.common import json_option
from ..options.unit import PORT_HELP, Unit, link_options
from ..terminal.console import Exit, exit_with, show_json, tell, wants_traceback, warn
from ..terminal.flags import with_flags
from ..terminal.progress import ProgressBars


@click.command("backup")
@click.option(
    "-o",
    "--output",
    required=True,
    metavar="ARCHIVE.zip|FOLDER",
    help="A zip file, or a folder in which each backup is named by its time.",
)
@click.option("-p", "--port", "ports", multiple=True, metavar="PORT", help=f"{PORT_HELP} May be repeated.")
@click.option("--keep", type=click.IntRange(min=1), metavar="N", help="Keep the latest N backups; delete older ones.")
@click.option("--name", help="Put this in the names of the backups, to tell apart units that have no id.")
@click.option("--maps", is_flag=True, help="Include the user map, which can take hours over a serial cable.")
@json_option
@link_options
def command(
    unit: Unit, output: str, ports: tuple[str, ...], keep: int | None, name: str | None, maps: bool, as_json: bool
) -> None:
    """Save all that the unit holds, exactly as it sends it.

    In a folder, an unchanged unit adds no backup. Exit status 3 means that a backup is partial, that a unit has lost
    most of its data, or that one of several failed; no backup of that unit is then deleted.
    """
    several = len(set(ports)) > 1
    if output == "-":
        raise click.UsageError("A backup is read back before it counts, so it cannot go to standard output.")
    if (several or keep or name) and not names_folder(output):
        raise click.UsageError("Several ports, --keep and --name need a folder as output. End its name with a slash.")
    if several and (name or unit.record):
        raise click.UsageError("--name and --record are for one port.")
    with ending_like_ctrl_c(), ProgressBars() as bars:

        def progress(port: str, label: str, done: int, total: int) -> None:
            bars(f"{port}: {label}", done, total)

        if several:
            outcomes = backup.make_all(ports, output, keep=keep, maps=maps, progress=progress, **unit.link)
        else:
            port = ports[0] if ports else None
            outcomes = [_make_one(port, output, keep=keep, name=name, maps=maps, progress=bars, **unit.link)]
    for outcome in outcomes:
        _report(outcome, f"{outcome.port}: " if several else "")
    if as_json:
        show_json({"units": [_as_dict(outcome) for outcome in outcomes]})
    statuses = {outcome.status for outcome in outcomes}
    if statuses == {"failed"}:
        exit_with(Exit.FAILED)
    if statuses - {"saved", "unchanged"}:
        exit_with(Exit.PARTIAL)


def _make_one(port: str | None, output: str, **options: Any) -> backup.Outcome:
    """A failure goes into the summary too."""
    try:
        return backup.make(port, output, **options)
    except GarminError as error:
        if wants_traceback():
            raise
        return backup.Outcome(port or "", error=Message(error))


def _as_dict(outcome: backup.Outcome) -> dict[str, Any]:
    worded = {"notices": list(map(with_flags, outcome.notices)), "error": with_flags(outcome.error) or None}
    return outcome.as_dict() | worded


def _report(outcome: backup.Outcome, prefix: str) -> None:
    if not (archive := outcome.archive):
        warn(Message("Error: ", "" if outcome.error.startswith(prefix) else prefix, outcome.error))
        return
    for notice in outcome.notices:
        warn(Message("Notice: ", prefix, notice))
    if outcome.unchanged:
        tell(f"{prefix}The {archive.info.model} is unchanged since {archive.path}.")
    else:
        held = archive.summary() if any(archive.counts.values()) else "it holds no data"
        tell(f"{prefix}Backed up the {archive.info.model} to {archive.path}: {held}.")
    if archive.needs_usb == ("icons",):
        tell(f"{prefix}Custom icons are not in the backup: their transfer needs USB (-p usb:).")
    if outcome.pruned:
        tell(f"{prefix}Pruned {counted(len(outcome.pruned), 'old archive')}.")
