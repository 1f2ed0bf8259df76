"""Geometries as well-known text (WKT) and binary (WKB), to and from the mappings of GeoJSON.

Measures (M) are dropped, and a mapping then has the key "measured". Parsers raise a ValueError.
"""

import io
import json
import re
import struct
from collections.abc import Callable
from typing import Any, TypeAlias

from ...common.values import parse_number, quoted

Geometry: TypeAlias = dict[str, Any]

_TYPES = ("Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection")
_BY_WORD = {kind.upper(): kind for kind in _TYPES}
WKT = re.compile(rf"(?is)(?:SRID=(\d+);\s*)?({'|'.join(_BY_WORD)})\s*(ZM|Z|M)?\s*(\(.*|EMPTY)")
HEX_WKB = re.compile(r"(?i)0[01](?:[\dA-F]{2}){8,}")
_MAX_DEPTH = 10
# PostGIS and GDAL mark the type with these bits; ISO adds 1000 for Z, 2000 for M and 3000 for both.
_HAS_Z, _HAS_M, _HAS_SRID = 0x8000_0000, 0x4000_0000, 0x2000_0000


def parse_text(text: str, depth: int = 0) -> Geometry:
    match = WKT.fullmatch(text.strip())
    problem = f"{quoted(text)} is not a geometry like POINT (9.34 47.25)"
    if not match or depth > _MAX_DEPTH or "(" * _MAX_DEPTH in text.replace(" ", ""):
        raise ValueError(problem)
    kind, dimensions, body = _BY_WORD[match[2].upper()], (match[3] or "").upper(), match[4]
    geometry: Geometry = {"type": kind, "srid": match[1], "measured": "M" in dimensions}
    if body.upper() == "EMPTY":
        return geometry | {"coordinates": [], "geometries": []}
    if kind == "GeometryCollection":
        parts = re.split(r",\s*(?=[A-Za-z])", body[1:-1])
        return geometry | {"geometries": [parse_text(part, depth + 1) for part in parts]}

    def as_json(vertex: re.Match[str]) -> str:
        numbers = list(map(parse_number, vertex[0].split()))
        if len(numbers) < 2:
            raise ValueError(problem)
        geometry["measured"] |= len(numbers) > 3
        return str(numbers[: 2 if dimensions == "M" else 3])

    try:
        lists = json.loads(re.sub(r"[^(),\s][^(),]*", as_json, body).replace("(", "[").replace(")", "]"))
        if kind == "Point":
            (lists,) = lists
        elif kind == "MultiPoint":  # With or without brackets around each point.
            lists = [point[0] if point and isinstance(point[0], list) else point for point in lists]
    except (ValueError, RecursionError):
        raise ValueError(problem) from None
    return geometry | {"coordinates": lists}


def parse_binary(data: bytes) -> Geometry:
    try:
        return _read(io.BytesIO(data), 0)
    except (struct.error, KeyError):
        raise ValueError("the geometry is damaged") from None


def _read(stream: io.BytesIO, depth: int) -> Geometry:
    order = "<" if stream.read(1) == b"\1" else ">"

    def take(layout: str) -> tuple[Any, ...]:
        return struct.unpack(order + layout, stream.read(struct.calcsize(order + layout)))

    (code,) = take("I")
    iso, number = divmod(code & 0xFFFF, 1000)
    if not 1 <= number <= len(_TYPES) or depth > _MAX_DEPTH:
        raise ValueError("the geometry is no point, line or polygon")
    has_z, has_m = bool(code & _HAS_Z or iso in (1, 3)), bool(code & _HAS_M or iso in (2, 3))
    kind, srid = _TYPES[number - 1], take("I")[0] if code & _HAS_SRID else None

    def vertex() -> list[float]:
        kept = 3 if has_z else 2
        return list(take(f"{kept + 1 if has_m else kept}d")[:kept])

    def line() -> list[list[float]]:
        return [vertex() for _ in range(*take("I"))]

    geometry = {"type": kind, "srid": srid, "measured": has_m}
    match kind:
        case "Point":
            return geometry | {"coordinates": vertex()}
        case "LineString":
            return geometry | {"coordinates": line()}
        case "Polygon":
            return geometry | {"coordinates": [line() for _ in range(*take("I"))]}
    parts = [_read(stream, depth + 1) for _ in range(*take("I"))]
    if kind == "GeometryCollection":
        return geometry | {"geometries": parts}
    return geometry | {"coordinates": [part["coordinates"] for part in parts]}


def binary(kind: str, coordinates: list[Any], has_z: bool, projected: Callable[[list[float]], list[float]]) -> bytes:
    """For a Point, a LineString or a MultiLineString. `projected` gives the numbers to write for a vertex."""
    head = struct.pack("<BI", 1, _TYPES.index(kind) + 1 | (_HAS_Z if has_z else 0))
    size = 3 if has_z else 2
    vertex = struct.Struct(f"<{size}d")
    if kind == "Point":
        return head + vertex.pack(*projected(coordinates)[:size])
    if kind == "LineString":
        parts = [vertex.pack(*projected(numbers)[:size]) for numbers in coordinates]
    else:
        parts = [binary("LineString", line, has_z, projected) for line in coordinates]
    return head + struct.pack("<I", len(parts)) + b"".join(parts)
