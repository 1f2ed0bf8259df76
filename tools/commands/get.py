from contextlib import suppress
from datetime import UTC, datetime

import click

import garmin
from garmin.device import default_kinds
from garmin.edit import Edits
from garmin.messages.words import counted

from ..options.common import json_option
from ..options.edits import edit_options
from ..options.output import Output, merge_option, output_options
from ..options.parts import Parsed
from ..options.unit import Unit, unit_options
from ..terminal.console import exit_with, report_stop, show_json, tell, warn
from ..terminal.notices import notices

_TIME_FORMS = ("%Y-%m-%d", "%Y-%m-%dT%H:%M", "%Y-%m-%dT%H:%M:%S", "%Y-%m-%dT%H:%M:%S%z")
_DATED = {"tracks", "activities", "laps", "flights"}


def _moment(text: str) -> datetime:
    for form in _TIME_FORMS:
        with suppress(ValueError):
            moment = datetime.strptime(text, form)  # noqa: DTZ007 - the next line gives it a zone.
            return moment.replace(tzinfo=moment.tzinfo or UTC)
    raise ValueError(text)


_DATE = Parsed(_moment, "DATE", "a date like 2024-06-15, or a time like 2024-06-15T08:30")


@click.command("get")
@click.argument("kinds", nargs=-1, type=click.Choice(garmin.KINDS, case_sensitive=False), metavar="[KIND]...")
@output_options
@merge_option
@click.option("--since", type=_DATE, help="Leave out older activities, laps, flights and tracks (UTC).")
@edit_options
@json_option
@unit_options
def command(
    unit: Unit, kinds: tuple[str, ...], output: Output, merge: bool, since: datetime | None, edits: Edits, as_json: bool
) -> None:
    """Download from the unit into a file.

    KIND is waypoints, routes, tracks, proximity, categories, almanac, flights, laps, activities, workouts, courses or
    profile. Without one, you get all that the file's format is made for.

    With a folder as output and --to, each activity or track gets a file of its own.
    """
    if as_json and output.output_path == "-":
        raise click.UsageError("--json and -o - would both write to standard output.")
    if output.is_folder and not set(kinds) <= set(default_kinds.IN_A_FOLDER) and edits.as_kind != "tracks":
        raise click.UsageError(
            "A folder takes activities and tracks, one file each. Give other kinds a file as output."
        )
    output.check_file_or_folder(merge=merge)
    with unit.connect_with_progress() as (gps, bars):
        wanted = kinds or _kinds_for(output, gps.info)
        try:
            data = gps.get(*wanted, since=since, progress=bars)
        except (garmin.TransferError, garmin.TransferInterrupted) as stop:
            bars.clear()
            if not stop.partial:
                raise
            status = report_stop(stop)
            warn(output.write_partial(stop.partial))
            exit_with(status)
        bars.clear()
        data = edits.apply(data)
        if output.is_folder:
            files = _fill_folder(output, data)
        elif merge:
            files = [output.output_path] if output.merge([data]) else []
        else:
            no_match = since is not None and _lacks_dates(data, wanted)
            written = output.write(data, empty=no_match, incidental=() if kinds else default_kinds.ALWAYS_PRESENT)
            files = [output.output_path] if written else []
            if written:
                tell(f"Downloaded {written} to {output}.")
    if as_json:
        show_json({"counts": data.counts(), "files": files})


def _kinds_for(output: Output, info: "garmin.UnitInfo") -> tuple[str, ...]:
    if output.is_folder:
        return default_kinds.for_folder(info)
    return default_kinds.for_format(info, output.file.row.kinds, output.file.row.holds)


def _fill_folder(output: Output, data: garmin.Collection) -> list[str]:
    earlier_notices = notices().given
    files = output.write_each(data)
    if notices().given == earlier_notices:
        tell(f"Downloaded {data.summary()} to {output}.")
    else:  # Some of the data may have been left out.
        tell(f"Downloaded to {counted(len(files), 'file')} in {output}.")
    return files


def _lacks_dates(data: garmin.Collection, kinds: tuple[str, ...]) -> bool:
    """Whether --since applied to these kinds and matched nothing. What has no date passes it regardless."""
    timed = any(point.time for track in data.tracks for point in track.points)
    return bool(_DATED.intersection(kinds)) and not (timed or data.activities or data.laps or data.flights)
