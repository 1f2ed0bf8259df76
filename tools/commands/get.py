from contextlib import suppress
from datetime import UTC, datetime

import click

import garmin
from garmin.edit import Edits
from garmin.formats import Format
from garmin.storage import was_written

from ..options.common import json_option
from ..options.edits import edit_options
from ..options.output import Output, merge_option, output_options
from ..options.parts import Parsed
from ..options.unit import Unit, unit_options
from ..terminal.console import exit_with, report_stop, show_json, tell, warn

_TIME_FORMS = ("%Y-%m-%d", "%Y-%m-%dT%H:%M", "%Y-%m-%dT%H:%M:%S", "%Y-%m-%dT%H:%M:%S%z")
_DATED = {"tracks", "activities", "laps", "flights"}
_IN_A_FOLDER = ("activities", "tracks")
_EVEN_AFTER_A_RESET = ("almanac", "categories", "profile")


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
    if output.is_folder and not set(kinds) <= set(_IN_A_FOLDER) and edits.as_kind != "tracks":
        raise click.UsageError(
            "A folder takes activities and tracks, one file each. Give other kinds a file as output."
        )
    output.check_any(merge=merge)
    with unit.connect_with_progress() as (gps, bars):
        wanted = kinds or (_for_a_folder(gps.info) if output.is_folder else _made_for(output.file.row, gps.info))
        try:
            data = gps.get(*wanted, since=since, progress=bars)
        except (garmin.TransferError, garmin.TransferInterrupted) as stop:
            bars.clear()
            if not stop.partial:
                raise
            status = report_stop(stop)
            warn(f"What had arrived, {stop.partial.summary()}, is in {output.write_partial(stop.partial)}.")
            exit_with(status)
        bars.clear()
        data = edits.apply(data)
        if output.is_folder:
            files = output.write_each(data)
        elif merge:
            files = [output.output_path] if output.merge([data]) else []
        else:
            no_match = bool(since and _DATED & set(wanted)) and not _has_dates(data)
            notices = output.file.write(data, empty=no_match, incidental=() if kinds else _EVEN_AFTER_A_RESET)
            files = [output.output_path] if was_written(notices) else []
    if output.is_folder or (files and not merge):
        tell(f"Downloaded {data.summary()} to {output}.")
    if as_json:
        show_json({"counts": data.counts(), "files": files})


def _for_a_folder(info: "garmin.UnitInfo") -> tuple[str, ...]:
    """A watch's tracks are those of its activities. If it sends those only over USB, `get` says so."""
    if "A1000" in info.protocols or (info.protocols and "activities" in info.downloads):
        return ("activities",)
    return tuple(kind for kind in _IN_A_FOLDER if kind in info.downloads) or ("tracks",)


def _made_for(file_format: Format, info: "garmin.UnitInfo") -> tuple[str, ...]:
    """If the unit has nothing that the format is made for, what else it holds; failing that, `get` says why."""
    own = [kind for kind in file_format.kinds if kind in info.downloads]
    if not own and "A1000" not in info.protocols:  # Such a unit has activities, but only over USB.
        own = [kind for kind in ("routes", "tracks") if kind in file_format.holds and kind in info.downloads]
    return tuple(own) or file_format.kinds[:1]


def _has_dates(data: garmin.Collection) -> bool:
    """Whether --since matched anything. What has no date passes it regardless."""
    timed = any(point.time for track in data.tracks for point in track.points)
    return timed or bool(data.activities or data.laps or data.flights)
