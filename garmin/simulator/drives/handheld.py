"""An eTrex 32x. At its start it renames each new GPX file, and spells the positions in it with its own digits."""

import re
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from itertools import count
from pathlib import Path

from ... import storage
from ...drive.content import encoded
from ...drive.plain_gpx import plain
from ...edit.identity import is_log
from ...model import Collection
from ...model.position import DEGREES_PER_SEMICIRCLE
from ..options import Options
from ..samples.outing import HIKE_START, hike, outing
from .files import Declared, device_file, write

MODEL, PRODUCT_ID, VERSION = "eTrex 32x", 3445, 270
_DECLARED = (
    Declared("GPSData", "Garmin/GPX", "GPX", "InputToUnit"),
    Declared("GPSData", "Garmin/GPX/Current", "GPX", "OutputFromUnit", "Current"),
    Declared("SupplementalMaps", "Garmin", "img", "InputOutput", "gmapsupp"),
    Declared("CustomPOI", "Garmin/POI", "gpi", "InputToUnit"),
)
_OWN_NAMES = ("Waypoints_", "Route_", "Track_", "Imported_")
_EARLIER = "2024-06-08 07.30.00 Auto"


def sample(options: Options) -> Collection:
    data = outing(options.points, options.waypoints, HIKE_START, saves_tracks=True)
    if options.points is None:
        data.tracks.append(replace(hike(40, HIKE_START - timedelta(days=7)), name=_EARLIER))
    return data


def stock(root: Path, data: Collection) -> None:
    folder = root / "Garmin/GPX"
    log = [replace(track, name="Current Track") for track in data.tracks if is_log(track)]
    _write_gpx(folder / "Current/Current.gpx", Collection(tracks=log))
    if data.waypoints:
        _write_gpx(folder / "Waypoints_15-JUN-24.gpx", Collection(waypoints=data.waypoints))
    for number, route in enumerate(data.routes, 1):
        _write_gpx(folder / f"Route_{number:03}.gpx", Collection(routes=[route]))
    for number, track in enumerate((track for track in data.tracks if not is_log(track)), 1):
        name = f"Archive/{_EARLIER}" if track.name == _EARLIER else f"Track_{number:03}"
        _write_gpx(folder / f"{name}.gpx", Collection(tracks=[track]))


def start(root: Path, unit_id: int) -> None:
    write(root / "Garmin/GarminDevice.xml", device_file(MODEL, PRODUCT_ID, VERSION, unit_id, _DECLARED))
    for path in sorted((root / "Garmin/GPX").glob("[!.]*.[gG][pP][xX]")):
        if path.name.startswith(_OWN_NAMES):
            continue
        content = path.read_bytes()
        if b"groundspeak" not in content:  # A file of geocaches stays as it is.
            names = (path.with_name(f"Imported_{datetime.now(UTC):%Y-%m-%d} {number:03}.gpx") for number in count(1))
            write(next(name for name in names if not name.exists()), _with_own_digits(content))
            storage.remove(path)


def _write_gpx(path: Path, data: Collection) -> None:
    content, _ = encoded(replace(data, extras={"gpx": {"creator": MODEL}}), "gpx")
    write(path, _with_own_digits(plain(content)))


def _with_own_digits(content: bytes) -> bytes:
    def respelled(match: re.Match[bytes]) -> bytes:
        semicircles = round(float(match[2]) / DEGREES_PER_SEMICIRCLE)
        return b'%s="%.10f"' % (match[1], semicircles * DEGREES_PER_SEMICIRCLE)

    return re.sub(rb'\b(lat|lon)="(-?[0-9]+\.?[0-9]*)"', respelled, content)
