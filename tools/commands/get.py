from dataclasses import replace
from datetime import UTC, datetime
from itertools import count
from pathlib import Path
from typing import NoReturn

import click

import garmin
from garmin.formats import FORMATS, Format

from ..console import Exit, json_option, leave, show_json, tell, warn
from ..output import Output, output_options
from ..unit import Unit, unit_options

_DAY = click.DateTime(["%Y-%m-%d", "%Y-%m-%dT%H:%M", "%Y-%m-%dT%H:%M:%S", "%Y-%m-%dT%H:%M:%S%z"])


@click.command("get")
@click.argument("kinds", nargs=-1, type=click.Choice(garmin.KINDS, case_sensitive=False), metavar="[KIND]...")
@output_options
@click.option("--since", type=_DAY, metavar="DATE", help="Leave out older activities, laps, flights and tracks (UTC).")
@json_option
@unit_options
def command(unit: Unit, kinds: tuple[str, ...], output: Output, since: datetime | None, as_json: bool) -> None:
    """Download from the unit into a file.

    KIND is waypoints, routes, tracks, proximity, categories, almanac, flights, laps, activities, workouts, courses or
    profile. Without one, you get all that the file's format is made for.

    With a folder as output and --to, each activity gets a file of its own.
    """
    if as_json and output.output_path == "-":
        raise click.UsageError("--json and -o - would both write to standard output.")
    each = output.output_path.endswith(("/", "\\")) or Path(output.output_path).is_dir()
    if each and (not output.to_format or kinds not in ((), ("activities",))):
        raise click.UsageError(
            "A folder takes activities, one file each, and needs a format: add --to tcx or --to fit."
        )
    file_format = FORMATS[str(output.to_format)] if each else output.check()
    since = since and since.replace(tzinfo=since.tzinfo or UTC)
    with unit.connect_with_progress() as (gps, bars):
        kinds = kinds or (("activities",) if each else _made_for(file_format, gps.info))
        try:
            data = gps.get(*kinds, since=since, progress=bars)
        except (garmin.TransferError, garmin.TransferInterrupted) as stop:
            bars.clear()
            if not stop.partial:
                raise
            _keep_partial(stop, stop.partial, output, each)
        bars.clear()
        files = _write_each(data, output) if each else [_write(data, output)]
    tell(f"Downloaded {data.summary()} to {output}.")
    if as_json:
        show_json({"counts": data.counts(), "files": files})


def _made_for(file_format: Format, info: "garmin.UnitInfo") -> tuple[str, ...]:
    """If the unit has nothing that the format is made for, what else it holds; failing that, `get` says why."""
    own = [kind for kind in file_format.kinds if kind in info.downloads]
    if not own and "A1000" not in info.protocols:  # Such a unit has activities, but only over USB.
        own = [kind for kind in ("routes", "tracks") if kind in file_format.holds and kind in info.downloads]
    return tuple(own) or file_format.kinds[:1]


def _write(data: garmin.Collection, output: Output) -> str:
    output.write(data)
    return output.output_path


def _write_each(data: garmin.Collection, output: Output, mark: str = "") -> list[str]:
    folder, suffixes = Path(output.output_path), FORMATS[str(output.to_format)].suffixes
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise garmin.FileError(f"Cannot make the folder {folder}: {error.strerror}.") from error
    files: list[str] = []
    for activity in data.activities:
        stem = f"{activity.start_time:%Y-%m-%dT%H%M%SZ}" if activity.start_time else "undated"
        stems = (f"{stem}-{activity.sport.name.lower()}{f'-{n}' * (n > 1)}{mark}" for n in count(1))
        paths = (str(folder / f"{stem}{next(iter(suffixes), '')}") for stem in stems)
        path = next(path for path in paths if path not in files)
        if activity.track or output.to_format in ("tcx", "fit", "json"):
            files.append(_write(garmin.Collection(activities=[activity]), replace(output, output_path=path)))
        else:
            warn(f"Notice: the activity of {stem} has no track, and this format holds nothing else of it.")
    return files


def _keep_partial(stop: BaseException, data: garmin.Collection, output: Output, each: bool) -> NoReturn:
    interrupted = isinstance(stop, KeyboardInterrupt)
    warn("Interrupted." if interrupted else f"Error: {stop}")
    if each:
        _write_each(data, output, ".partial")
    else:
        output = replace(output, output_path=_partial_name(output.output_path))
        output.write(data)
    warn(f"What had arrived, {data.summary()}, is in {output}.")
    leave(Exit.INTERRUPTED if interrupted else Exit.PARTIAL)


def _partial_name(name: str) -> str:
    """trip.partial.gpx for trip.gpx. One from an earlier try may hold more, so it is moved aside, not replaced."""
    path = Path(name)
    if name == "-" or (path.exists() and not path.is_file()):
        return name
    suffix = "".join(path.suffixes[-2 if path.suffix.lower() == ".gz" else -1 :])
    stem = path.name.removesuffix(suffix)
    partial = path.with_name(f"{stem}.partial{suffix}")
    if partial.exists():
        partial.rename(
            next(old for n in count(1) if not (old := path.with_name(f"{stem}.partial.{n}{suffix}")).exists())
        )
    return str(partial)
