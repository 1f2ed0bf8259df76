"""A Forerunner 935. At its start it empties NEWFILES: courses and workouts move, and waypoints become saved places."""

import re
from contextlib import suppress
from itertools import count
from pathlib import Path

from construct import Const, Int16ul, Int32sl, PaddedString, Struct

from ... import storage
from ...datatypes.fields import encode_text
from ...drive.content import encoded, holding, read_file
from ...errors import FormatError
from ...formats.fit import locations
from ...formats.fit.encoder import Definition, framed
from ...model import Collection, Waypoint
from ...model.position import in_semicircles
from ..options import Options
from ..samples.outing import HIKE_START, sights
from ..samples.training import training
from .files import Declared, device_file, write

MODEL, PRODUCT_ID, VERSION = "Forerunner 935", 2691, 1410
_INBOX, _PLACES = "GARMIN/NEWFILES", "GARMIN/LOCATION/LCTNS.FIT"
_FOLDERS = {"activities": "GARMIN/ACTIVITY", "workouts": "GARMIN/WORKOUTS", "courses": "GARMIN/COURSES"}
_SETTINGS, _ACTIVITY, _WORKOUT, _COURSE = 2, 4, 5, 6  # Types of FIT file.
_OUTPUTS = {
    _SETTINGS: "GARMIN/SETTINGS",
    _ACTIVITY: _FOLDERS["activities"],
    _WORKOUT: _FOLDERS["workouts"],
    _COURSE: _FOLDERS["courses"],
    locations.FILE_TYPE: "GARMIN/LOCATION",
}
_DECLARED = (
    *(Declared(f"FIT_TYPE_{number}", path, "FIT", "OutputFromUnit") for number, path in _OUTPUTS.items()),
    *(Declared(f"FIT_TYPE_{number}", _INBOX, "FIT", "InputToUnit") for number in _OUTPUTS if number != _ACTIVITY),
    Declared("WiFiConfiguration", "GARMIN/WIFI", "BIN", "OutputFromUnit", "OUT"),
    Declared("GPSData", _INBOX, "GPX", "InputToUnit"),
)

_NAME_SIZE, _NO_ALTITUDE = 16, 0xFFFF
_FILE_ID = Definition.build({"header": 0x40, "message": 0, "fields": [[0, 1, 0]]}) + bytes([0, locations.FILE_TYPE])
_LOCATION_FIELDS = [[0, _NAME_SIZE, 7], [1, 4, 0x85], [2, 4, 0x85], [4, 2, 0x84]]  # Number, size and base type.
_LOCATIONS = Definition.build({"header": 0x41, "message": locations.LOCATION, "fields": _LOCATION_FIELDS})
_Location = Struct(
    Const(b"\1"), "name" / PaddedString(_NAME_SIZE, "utf8"), "north" / Int32sl, "east" / Int32sl, "altitude" / Int16ul
)


def sample(options: Options) -> Collection:
    data = training(HIKE_START, multisport=False)
    data.waypoints = sights(2 if options.waypoints is None else options.waypoints, HIKE_START)
    return data


def stock(root: Path, data: Collection) -> None:
    storage.make_folder(root / _INBOX)
    write(root / "GARMIN/WIFI/OUT.BIN", b"The name and the password of a network.")
    _save_places(root, data.waypoints)
    for kind in _FOLDERS:
        for item in data.items(kind):
            _keep(root, kind, item.name, encoded(holding(kind, item), "fit")[0])


def start(root: Path, unit_id: int) -> None:
    write(root / "GARMIN/GarminDevice.xml", device_file(MODEL, PRODUCT_ID, VERSION, unit_id, _DECLARED))
    for path in sorted((root / _INBOX).glob("[!.]*")):
        with suppress(FormatError):  # A watch discards what it cannot read.
            content = path.read_bytes()
            data, _ = read_file(path.name, content)
            _save_places(root, data.waypoints)
            for kind in _FOLDERS.keys() & data.counts().keys():
                _keep(root, kind, data.items(kind)[0].name, content)
        storage.remove(path)


def _keep(root: Path, kind: str, name: str, content: bytes) -> None:
    start = re.sub("[^A-Z0-9]", "", name.upper())[:5] or "A"
    paths = (root / _FOLDERS[kind] / f"{start}{number:03}.FIT" for number in count(1))
    write(next(path for path in paths if not path.exists()), content)


def _save_places(root: Path, new: list[Waypoint]) -> None:
    if new:
        path = root / _PLACES
        held = read_file(path.name, path.read_bytes())[0].waypoints if path.exists() else []
        write(path, framed(b"".join([_FILE_ID, _LOCATIONS, *map(_location, [*held, *new])])))


def _location(point: Waypoint) -> bytes:
    north, east = in_semicircles(point.position)
    name = encode_text(point.name, "utf-8", _NAME_SIZE - 1).decode()
    altitude = _NO_ALTITUDE if point.altitude is None else round((point.altitude + 500) * 5)
    altitude = altitude if altitude in range(_NO_ALTITUDE) else _NO_ALTITUDE
    return bytes(_Location.build({"name": name, "north": north, "east": east, "altitude": altitude}))
