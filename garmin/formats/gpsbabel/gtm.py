"""GPS TrackMaker (.gtm, and .gtz, which is the same in gzip).

Its text is in a Windows code page, which GPSBabel would spoil by reading it as UTF-8. So GPSBabel gets a copy with
numbers in the place of texts. Making that copy also shows where a cut file ends.
"""

from typing import Any

from construct import Bytes, Const, ConstructError, FixedSized, GreedyBytes, Int16ul, Int32ul, Prefixed, Struct

from ...model import Collection
from ..common.source import Source
from .conversion import Converter, change_texts

Name = FixedSized(10, GreedyBytes)
Text = Prefixed(Int16ul, GreedyBytes)
Header = Struct(
    "version" / Int16ul,
    Const(b"TrackMaker"),
    "display" / Bytes(15),
    "waypoint_styles" / Int32ul,
    "unused" / Bytes(4),
    "waypoints" / Int32ul,
    "track_points" / Int32ul,
    "route_points" / Int32ul,
    "bounds" / Bytes(16),
    "pictures" / Int32ul,
    "track_styles" / Int32ul,
    "settings" / Bytes(28),
    "texts" / Text[4],
    "grid" / Bytes(34),
    "datum" / Int16ul,
    "ellipsoid" / Bytes(22),
)
# In the order of the file, each under the name of its count in the header.
_RECORDS = {
    "pictures": Struct("texts" / Text[2], "rest" / Bytes(30)),
    "waypoints": Struct("position" / Bytes(16), "name" / Name, "comment" / Text, "rest" / Bytes(15)),
    "waypoint_styles": Struct("height" / Bytes(4), "font" / Text, "rest" / Bytes(24)),
    "track_points": Struct("all" / Bytes(25)),
    "track_styles": Struct("name" / Text, "rest" / Bytes(12)),
    "route_points": Struct("position" / Bytes(16), "name" / Name, "comment" / Text, "route" / Text, "rest" / Bytes(16)),
}
_WGS84 = 217


def read(source: Source) -> Collection:
    converter = Converter(source, "a GPS TrackMaker file (.gtm)")
    header = source.header(Header, "a GPS TrackMaker file")
    stand_ins: dict[bytes, str] = {}
    collection = converter.convert(_rebuilt(header, source, stand_ins), "gtm")
    charset = source.charset_of(stand_ins)
    texts = {stand_in: text.decode(charset, "replace") for text, stand_in in stand_ins.items()}
    change_texts(collection, lambda text: texts.get(text, text))
    if header.datum != _WGS84:
        converter.note_datum(f"TrackMaker's datum number {header.datum}")
    source.notice("read through GPSBabel, which passes over map pictures, colours and styles")
    return collection


def _rebuilt(header: Any, source: Source, stand_ins: dict[bytes, str]) -> bytes:
    """A file of the records that are whole, with a number in the place of each text."""
    counts = dict.fromkeys(_RECORDS, 0)
    records = []
    if not header.waypoints:
        header.waypoint_styles = 0  # They are counted, but not stored.
    try:
        for kind, layout in _RECORDS.items():
            while counts[kind] < header[kind]:
                record = layout.parse_stream(source.stream)
                for field in ("name", "comment", "route"):
                    if text := record.get(field, b"").strip(b"\0").strip():
                        record[field] = stand_ins.setdefault(text, f"#{len(stand_ins)}").encode()
                records.append(layout.build(record))
                counts[kind] += 1
    except ConstructError:
        source.damaged(f"the records break off after number {len(records)}")
    return b"".join([Header.build({**header, **counts}), *records])
