"""The formats that are recognised but not read: what each is, and what its owner can do instead."""

from typing import NamedTuple


class Unsupported(NamedTuple):
    title: str  # Completes "this is ...".
    way_out: str
    signature: str = ""  # A pattern that matches at the start of the file, or after the name of its root.
    root: str = ""  # Of an XML file.


def _by_gpsbabel(format: str) -> str:
    return f"GPSBabel converts it: gpsbabel -w -r -t -i {format} -f FILE -o gpx -F FILE.gpx"


_AS_TABLE = "Open it in a spreadsheet program, and save it as .xlsx or CSV"
_AS_GPX = "Open it in the program that made it, and export it as GPX"
_UNPACK = "Unpack it, and give the files in it"
_IS_MAP = "It holds a map, not waypoints, routes or tracks"
_GARMIN_IMAGE = r".{16}DSKIMG\0"

# fmt: off
# The first that matches decides. All are tried before the formats that we read.
UNSUPPORTED = (
    Unsupported("an old MapSource file (.mps)", "Open it in MapSource or BaseCamp, and save it as GPX or .gdb",
                "MsRcd"),
    Unsupported("a Garmin map (.img)", _IS_MAP, rf"{_GARMIN_IMAGE}.*?\x01[ -~]{{8}}(?:TRE|RGN|GMP)"),
    Unsupported("a Garmin chartplotter's user data (ADM)",
                "Open it in HomePort or BaseCamp and export it as GPX, or set the plotter to save GPX", _GARMIN_IMAGE),
    Unsupported("a Forerunner Logbook file", _by_gpsbabel("glogbook"),
                r"(?=[^>]*ForerunnerLogbook|\s*<Run>)", "History"),
    Unsupported("IOF XML version 2", "It holds no routes. Export the results as IOF XML 3.0",
                r".{0,2000}?<IOFVersion\s+version\s*=\s*.[12]", r"\w+List|CourseData|Event"),
    Unsupported("IOF XML, but no result list", "Only a result list holds routes: export the results as IOF XML 3.0",
                r"[^>]*orienteering\.org", r"(?!Result)\w+List|CourseData"),
    Unsupported("DATEX II traffic data",
                "Its places may be OpenLR references: copy those out, and decode them with `garmin openlr decode`",
                r"(?<=d2LogicalModel.)|[^>]*datex2\.eu", r"d2LogicalModel|payload|messageContainer"),
    Unsupported("a unit's description of itself (GarminDevice.xml)",
                "Its data is in the folders beside it, such as GPX and Activities", "[^>]*GarminDevice", "Device"),
    Unsupported("OpenStreetMap data", f"{_IS_MAP}. `garmin openlr` takes it as its map", root="osm"),
    Unsupported("OpenStreetMap data", f"{_IS_MAP}. `garmin openlr` takes it as its map", r".{6}OSMHeader"),
    Unsupported("a web page", "A download may have asked for a login: fetch the file again in a browser",
                r"\s*(?i:<!DOCTYPE html|<html[\s>])"),
    Unsupported("a Garmin firmware update (.gcd or .rgn)", "It holds no waypoints or tracks", "GARMINd\0|KpGrd\0"),
    Unsupported("an OziExplorer map calibration (.map)", f"{_IS_MAP}. Give the .wpt, .rte or .plt files",
                r"\s*OziExplorer Map Data File"),
    Unsupported("a binary EasyGPS file (.loc)", "Open it in EasyGPS, and save it as GPX", "TerraByte Location File"),
    Unsupported("a PCX5 file", _AS_GPX, r"\s*H +SOFTWARE NAME"),
    Unsupported("a CompeGPS or TwoNav file", _AS_GPX, r"(?:B  [^\n]*\n)?G  [^\n]*\nU  \d"),
    Unsupported("a Magellan file", _by_gpsbabel("magellan"), r"\s*\$PMGN(?:WPL|TRK|RTE|FMT),"),
    Unsupported("a Polar heart rate file (.hrm)", "It holds no positions. Export the session as TCX or GPX",
                r"\[Params\]\s+Version="),
    Unsupported("an old Excel workbook (.xls) or another Office file", _AS_TABLE, "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"),
    Unsupported("an OpenDocument spreadsheet (.ods)", _AS_TABLE,
                r"PK\x03\x04.{26}mimetype.{0,40}?application/vnd\.oasis\.opendocument\.spreadsheet"),
    Unsupported("a Numbers spreadsheet", _AS_TABLE, r"PK\x03\x04.*?Index/Document\.iwa"),
    Unsupported("the table of a Shapefile (.dbf)", "Give the .shp file beside it",
                r"\x03.[\x01-\x0c][\x01-\x1f].{8}\x00\x00.{18}\w[\w\x00]{10}[CNFDL]"),
    Unsupported("the coordinate system of a Shapefile (.prj)", "Give the .shp file beside it", r"(?:GEOG|PROJ)CS\["),
    Unsupported("a RAR or 7-Zip archive", _UNPACK, "Rar!\x1a\x07|7z\xbc\xaf\x27\x1c"),
    Unsupported("a tar, bzip2 or xz archive", _UNPACK, r".{257}ustar[\x00 ]|BZh\d1AY&SY|\xfd7zXZ\x00"),
    Unsupported("a JPEG picture", f"If it is a photo with a position, {_by_gpsbabel('exif')}", "\xff\xd8\xff"),
    Unsupported("a PDF document", "Ask whoever made it for a GPX file", "%PDF-"),
)
# fmt: on
