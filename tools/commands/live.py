import shutil
import sys
from collections.abc import Generator, Iterator
from contextlib import closing
from itertools import chain, islice
from pathlib import Path
from typing import Any

import click

import garmin
from garmin.formats.live import FixLog, open_log
from garmin.storage import check_writable

from ..options.unit import Unit, unit_options
from ..terminal.console import is_quiet, show

_BY_SUFFIX = {".gpx": "gpx", ".jsonl": "jsonl", ".json": "jsonl", ".nmea": "nmea"}
_QUALITIES = {2: "2D", 3: "3D", 4: "2D differential", 5: "3D differential"}
_KILOMETRES_AN_HOUR = 3.6  # In a metre a second.
_CLEAR_LINE = "\r\x1b[K"


@click.command("live")
@click.option("--to", "form", type=click.Choice(["text", "jsonl", "nmea", "gpx"]), help="Default: by suffix, or text.")
@click.option("-o", "--output", default="-", metavar="FILE", help="A log file, valid after every fix.")
@click.option("--count", type=click.IntRange(min=1), metavar="N", help="Stop after this many fixes.")
@click.option("--append", is_flag=True, help="Continue the log file, instead of setting it aside.")
@unit_options
def command(unit: Unit, form: Any, output: str, count: int | None, append: bool) -> None:
    """Follow the unit's position until Ctrl-C."""
    form = form or _BY_SUFFIX.get(Path(output).suffix.lower(), "text")
    if output != "-":
        if form == "text":
            raise click.UsageError("A log file needs a format: end its name in .gpx, .jsonl or .nmea, or give --to.")
        check_writable(output)
    elif append:
        raise click.UsageError("--append continues a log file, so it needs -o FILE.")
    with unit.connect() as gps, closing(gps.live()) as stream:
        fixes = islice(stream, count)
        if form == "text":
            _watch(fixes, on_terminal=sys.stdout.isatty(), err=False)
        elif output == "-":
            with FixLog(sys.stdout.buffer, form) as log:
                for fix in fixes:
                    log.add(fix)
        else:
            with closing(_logged(fixes, Path(output), form, append)) as logged:
                _watch(logged, on_terminal=sys.stderr.isatty() and not is_quiet(), err=True)


def _logged(fixes: Iterator[garmin.Fix], path: Path, form: Any, append: bool) -> Generator[garmin.Fix, None, None]:
    """An earlier log is not touched until there is a position to log."""
    for first in fixes:
        if first.position:
            with open_log(path, form, append=append) as log:
                for fix in chain([first], fixes):
                    log.add(fix)
                    yield fix
            return
        yield first
    raise garmin.GarminError(f"The unit had no fix, so {path} was not written. It needs a view of the sky.")


def _watch(fixes: Iterator[garmin.Fix], *, on_terminal: bool, err: bool) -> None:
    """One line that updates on a terminal; elsewhere a line a fix, or nothing beside a log."""
    try:
        for fix in fixes:
            if on_terminal:
                click.echo(_CLEAR_LINE + _line(fix)[: shutil.get_terminal_size().columns - 1], nl=False, err=err)
            elif not err:
                show(_line(fix))
    finally:
        if on_terminal:
            click.echo(err=err)


def _line(fix: garmin.Fix) -> str:
    in_use = f"{sum(one.used for one in fix.satellites)}/{len(fix.satellites)} sats" if fix.satellites else ""
    if not fix.position:
        return f"No fix yet  {in_use}".rstrip()
    parts = [
        f"{fix.time:%Y-%m-%d %H:%M:%S}Z",
        f"{fix.position.latitude:.6f},{fix.position.longitude:.6f}",
        f"{fix.altitude:.0f} m",
        f"{(fix.speed or 0) * _KILOMETRES_AN_HOUR:.1f} km/h",
        "" if fix.course is None else f"{fix.course:03.0f}°",
        _QUALITIES[fix.quality],
        "" if fix.horizontal_error is None else f"±{fix.horizontal_error:.0f} m",
        in_use,
    ]
    return "  ".join(filter(None, parts))
