"""The base map: tiles from a server, which the browser fetches itself, tiles from an MBTiles file, or none."""

import html
import re
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from garmin import DataError, FileError

_IMAGE_TYPES = {b"\x89PNG": "image/png", b"\xff\xd8": "image/jpeg", b"RIFF": "image/webp"}
_ADDRESS = re.compile(r"(?P<origin>https?://(\{s\}\.)?[a-zA-Z0-9.-]+(:[0-9]+)?)/\S*")
_PLACEHOLDERS = {"z", "x", "y", "-y", "s", "r"}  # Those that Leaflet fills in.


@dataclass(frozen=True)
class BaseMap:
    template: str = ""  # Empty: there are no tiles.
    origin: str = ""  # The server that the content security policy must allow.
    attribution: str = ""
    attribution_link: str = ""
    min_zoom: int = 0
    max_zoom: int = 19
    file: Path | None = None

    def tile(self, zoom: int, x: int, y: int) -> tuple[bytes, str] | None:
        """An image from the file with its media type, if there is one for this place."""
        if not self.file or zoom > self.max_zoom or max(x, y) >= 2**zoom:
            return None
        query = "SELECT tile_data FROM tiles WHERE zoom_level = ? AND tile_column = ? AND tile_row = ?"
        with _opened(self.file) as database:
            row = database.execute(query, (zoom, x, 2**zoom - 1 - y)).fetchone()  # MBTiles counts from the south.
        if row and (media_type := _media_type(row[0])):
            return row[0], media_type
        return None


OPENSTREETMAP = BaseMap(
    "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
    "https://tile.openstreetmap.org",
    "© OpenStreetMap contributors",
    "https://www.openstreetmap.org/copyright",
)


def base_map(choice: str | None, attribution: str | None = None) -> BaseMap:
    if not choice or choice == OPENSTREETMAP.template:
        return OPENSTREETMAP
    if choice.lower() == "none":
        return BaseMap()
    chosen = _from_server(choice) if "://" in choice else _from_file(Path(choice))
    return replace(chosen, attribution=attribution) if attribution else chosen


def _from_server(address: str) -> BaseMap:
    match, named = _ADDRESS.fullmatch(address), set(re.findall(r"\{(.*?)\}", address))
    if not (match and {"z", "x"} <= named <= _PLACEHOLDERS and named & {"y", "-y"}):
        raise DataError(f"{address} is no address of tiles. One looks like {OPENSTREETMAP.template}")
    server = match["origin"].partition("://")[2].removeprefix("{s}.")
    return BaseMap(address, match["origin"].replace("{s}", "*"), f"Map from {server}")


def _from_file(path: Path) -> BaseMap:
    if not path.is_file():
        raise FileError(f"There is no file {path}. The base map is an MBTiles file, an address, or none.")
    with _opened(path) as database:
        credit = database.execute("SELECT value FROM metadata WHERE name = 'attribution'").fetchone()
        sample = database.execute("SELECT tile_data FROM tiles LIMIT 1").fetchone()
        if not (sample and _media_type(sample[0])):
            raise FileError(f"{path} holds no PNG, JPEG or WebP tiles. Vector tiles cannot be shown.")
        # Two questions, because SQLite answers each from its index, and both together by reading the whole table.
        (lowest,) = database.execute("SELECT min(zoom_level) FROM tiles").fetchone()
        (highest,) = database.execute("SELECT max(zoom_level) FROM tiles").fetchone()
    text = html.unescape(re.sub("<[^>]*>", "", str(credit[0]))) if credit else ""
    return BaseMap("/api/tiles/{z}/{x}/{y}", attribution=text, min_zoom=lowest, max_zoom=highest, file=path)


@contextmanager
def _opened(path: Path) -> Iterator[sqlite3.Connection]:
    try:
        with closing(sqlite3.connect(f"{path.resolve().as_uri()}?mode=ro", uri=True)) as database:
            yield database
    except sqlite3.Error as error:
        raise FileError(f"Cannot read {path} as an MBTiles file: {error}.") from error


def _media_type(image: object) -> str | None:
    if not isinstance(image, bytes):
        return None
    return next((name for start, name in _IMAGE_TYPES.items() if image.startswith(start)), None)
