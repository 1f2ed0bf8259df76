"""OpenLR 1.5: short references to roads, points and areas that hold on any map.

reference = openlr.from_base64("CwRbWyNG9RpsCQCb/jsbtAT/6/+jK1lE")
garmin.write(openlr.to_collection(reference, openlr.open_map("luxembourg.osm.pbf")), "route.gpx")
"""

from .decoding.decoder import Location, decode
from .decoding.path_search import NoMatchError
from .decoding.to_model import to_collection
from .encoding.encoder import encode_closed_line, encode_line, encode_point
from .encoding.from_model import Encoded, from_collection
from .encoding.map_matching import Match, match
from .maps.cache import open_map
from .maps.map_files import read_map
from .maps.road_map import RoadMap
from .maps.roads import Place, Road, Stretch
from .physical.base64_text import from_base64, to_base64
from .physical.binary import from_bytes, to_bytes
from .physical.reference_files import read_references, write_references
from .physical.xml import from_xml, to_xml
from .references import (
    Circle,
    ClosedLine,
    FormOfWay,
    GeoCoordinate,
    Grid,
    Line,
    Offset,
    Orientation,
    PointAlongLine,
    PointWithAccess,
    Polygon,
    Rectangle,
    Reference,
    ReferencePoint,
    Side,
)

__all__ = [
    "Circle",
    "ClosedLine",
    "Encoded",
    "FormOfWay",
    "GeoCoordinate",
    "Grid",
    "Line",
    "Location",
    "Match",
    "NoMatchError",
    "Offset",
    "Orientation",
    "Place",
    "PointAlongLine",
    "PointWithAccess",
    "Polygon",
    "Rectangle",
    "Reference",
    "ReferencePoint",
    "Road",
    "RoadMap",
    "Side",
    "Stretch",
    "decode",
    "encode_closed_line",
    "encode_line",
    "encode_point",
    "from_base64",
    "from_bytes",
    "from_collection",
    "from_xml",
    "match",
    "open_map",
    "read_map",
    "read_references",
    "to_base64",
    "to_bytes",
    "to_collection",
    "to_xml",
    "write_references",
]
