from dataclasses import replace
from typing import Any

import click

import garmin
from garmin.edit import Edits

from ..options.common import json_option, kinds_option
from ..options.edits import edit_options
from ..options.input import Reader, input_options
from ..options.unit import Unit, unit_options
from ..rescue import save_rescued
from ..terminal.console import Exit, exit_with, report_stop, show_json, warn
from ..terminal.flags import as_flag
from ..terminal.report import show_report


@click.command("put")
@click.argument("files", nargs=-1, required=True, metavar="FILE...")
@kinds_option()
@click.option("--dry-run", is_flag=True, help="Print the report and send nothing.")
@click.option(
    "--overwrite", is_flag=True, help="Replace what has the same name or number, instead of renaming; not on a drive."
)
@click.option("--verify/--no-verify", default=True, help="Check afterwards that all arrived (the default), or not.")
@click.option("--read-back", is_flag=True, help="Check by reading everything back, even where the counts agree.")
@click.option("--split", is_flag=True, help="Cut long routes and tracks into parts instead of thinning them.")
@click.option("--as-course", is_flag=True, help="Send routes and tracks to a fitness unit as courses.")
@edit_options
@input_options
@json_option
@unit_options
def command(
    unit: Unit,
    files: tuple[str, ...],
    only: tuple[str, ...],
    edits: Edits,
    reader: Reader,
    as_json: bool,
    **options: Any,
) -> None:
    """Upload files to the unit, without harm to what it holds."""
    data = sum(map(reader.read, files), garmin.Collection())
    if not data:
        raise garmin.FormatError(f"There is nothing to upload in {', '.join(files)}.")
    if edits.as_kind and options["as_course"]:
        raise click.UsageError("--as and --as-course each name a conversion. Give one of them.")
    if edits.as_kind and only and edits.as_kind not in only:  # Then it can only mean what to convert.
        data, only = data.only(only), ()
    # The upload does the thinning, since it may split instead, and reports either.
    data = replace(edits, max_points=None).apply(data)
    with unit.connect_with_progress() as (gps, bars):
        try:
            report = gps.put(data, *only, progress=bars, max_points=edits.max_points, **options)
        except (garmin.UploadError, garmin.TransferInterrupted) as stop:
            bars.clear()
            status = report_stop(stop, "Interrupted. The unit may hold part of the upload.")
            if stop.partial:
                path = save_rescued(stop.partial)
                warn(f"The unit may have lost its own {stop.partial.summary()}. `garmin put {path}` brings that back.")
            exit_with(status)
    if as_json:
        show_json(report.as_dict(as_flag))
    else:
        show_report(report, report.summary())
    exit_with(Exit.DONE if report.complete else Exit.PARTIAL)
