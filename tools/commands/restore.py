from pathlib import Path
from typing import Any, cast

import click

import garmin
from garmin import backup
from garmin.backup.calls import LinkOptions, connected

from ..interrupts import ending_like_ctrl_c
from ..options.common import json_option, kinds_option, yes_option
from ..options.unit import Unit, unit_options
from ..terminal.console import Exit, confirm, exit_with, report_stop, show_json, tell
from ..terminal.flags import as_flag
from ..terminal.progress import ProgressBars
from ..terminal.report import show_report


@click.command("restore")
@click.argument("archive_path", metavar="ARCHIVE|FOLDER")
@kinds_option("icons")
@click.option("--dry-run", is_flag=True, help="Print the report and send nothing.")
@click.option("--overwrite", is_flag=True, help="Replace what differs under the same name or number.")
@click.option("--almanac", is_flag=True, help="Restore the almanac too. The unit's own is usually newer.")
@click.option("--maps", is_flag=True, help="Restore the maps too. Except on a drive, this erases the one on the unit.")
@click.option("--save-in", metavar="FOLDER", help="Where to save what the unit holds. Default: beside the archive.")
@yes_option
@json_option
@unit_options
def command(unit: Unit, archive_path: str, only: tuple[str, ...], yes: bool, as_json: bool, **options: Any) -> None:
    """Give the unit what it lacks of a backup, after saving what it holds.

    Of a folder, the unit's latest sound backup from before a loss is taken.
    """
    archive = None if Path(archive_path).is_dir() else backup.open(archive_path)
    try:
        with ending_like_ctrl_c(), ProgressBars() as bars, connected(unit.port, cast(LinkOptions, unit.link)) as gps:
            erases_map = options["maps"] and not gps.drive and (not archive or archive.map)
            if erases_map and not options["dry_run"]:
                confirm("Restoring the map erases the one on the unit, after saving it.", yes)
            result = backup.restore(archive or archive_path, gps, *only, **options, progress=bars)
    except garmin.UploadError as error:
        exit_with(report_stop(error))
    report = result.report
    if result.converted:
        model = f" ({archive.info.model})" if archive else ""
        tell(f"The archive is of another model{model}, so its data is converted.")
    if result.saved:
        tell(f"What the unit held before is in {result.saved}.")
    if as_json:
        show_json(result.as_dict(as_flag))
    else:
        show_report(report, result.summary())
    exit_with(Exit.DONE if report.complete else Exit.PARTIAL)
