"""Shapefile: a .shp with the geometries of one layer, and files beside it for attributes and the coordinate system.

A zip holds any number of them, so only a zip holds all that a GeoPackage does.
"""

import io
import struct
import zipfile
from collections.abc import Iterator
from pathlib import Path

from ... import storage
from ...messages.words import counted, listed
from ...model import Collection
from ..common.coordinates.names import in_prj
from ..common.source import Source
from ..common.target import Target
from ..common.values import quoted
from ..csv.model_columns import GROUPING
from ..csv.sheet import Sheet
from ..zip.members import contents, members_of, names_in
from .reading import collection_of, require, sheet_of
from .writing import KEEPS, Layer, LayerWriter, Limits, has_heights, layers_of

__all__ = ["KEEPS", "read", "recognises", "require", "write"]

_MAGIC = b"\0\0\x27\x0a"
_HEADER_SIZE = 100
_LENGTH = slice(24, 28)  # In the header. Lengths and offsets count words of two bytes.
_ENTRY = struct.Struct(">2I")  # Of the index: the offset and the length of a record.
_DBF_HEADER_SIZE = 32
_DBF_CODE_PAGE = 29  # Its offset.
_SIDECARS = (".shx", ".dbf", ".prj", ".cpg")
_INDEXES = (".qix", ".sbn", ".sbx", ".qpj")  # Other programs make these, and would trust one that is stale.
_NO_CODE_PAGE = (0, 0x57)  # The second is "that of whichever Windows wrote it".
_LIMITS = Limits("ESRI Shapefile", heading=10, text=254, has_times=False)


def recognises(source: Source) -> bool:
    return not source.head().startswith("PK") or any(name.endswith(".shp") for name in names_in(source))


def read(source: Source) -> Collection:
    require()
    if source.head().startswith("PK"):
        layers = _unpacked(source)
    else:
        found = {suffix: content for suffix in _SIDECARS if (content := source.beside(suffix)) is not None}
        layers = {"": {".shp": source.data(), **found}}
    return collection_of(source, [_sheet(source, name, parts) for name, parts in layers.items()], "shapefile")


def _unpacked(source: Source) -> dict[str, dict[str, bytes]]:
    """The parts of each Shapefile in a zip, by their suffixes."""
    wanted = [member for member in members_of(source) if member.suffix in (".shp", *_SIDECARS)]
    layers: dict[str, dict[str, bytes]] = {}
    for member, content in contents(source, wanted):
        layers.setdefault(member.stem, {})[member.suffix] = content
    if not any(".shp" in parts for parts in layers.values()):
        raise source.error("there is no .shp file in this zip")
    if tables := [quoted(stem) for stem, parts in layers.items() if ".dbf" in parts and ".shp" not in parts]:
        source.notice(f"passed over the tables without a geometry: {listed(tables)}")
    return {f"layer {quoted(stem)}": parts for stem, parts in layers.items() if ".shp" in parts}


def _sheet(source: Source, name: str, parts: dict[str, bytes]) -> Sheet:
    shapes = parts[".shp"]
    if not shapes.startswith(_MAGIC) or len(shapes) < _HEADER_SIZE:
        raise source.error("this is no Shapefile, or its header is cut off", field=name)
    if shapes[_HEADER_SIZE : _HEADER_SIZE + 4] == (_HEADER_SIZE // 2).to_bytes(4):  # An offset, not a record's number.
        raise source.error("this is the index of a Shapefile. Give the .shp file", field=name)
    index = _index(source, name, shapes, parts.get(".shx", b""))
    count, encoding = (len(index) - _HEADER_SIZE) // _ENTRY.size, None
    if len(attributes := parts.get(".dbf", b"")) >= _DBF_HEADER_SIZE:
        stated, start, width = struct.unpack_from("<IHH", attributes, 4)
        whole = min(stated, max(0, len(attributes) - start) // max(width, 1))
        if whole < count:
            source.damaged(f"the .dbf has the attributes of {whole} of {counted(count, 'feature')}", field=name)
        count = min(count, whole)
        if ".cpg" not in parts and (source.encoding or attributes[_DBF_CODE_PAGE] in _NO_CODE_PAGE):
            encoding = source.charset_of(attributes[start : start + whole * width].replace(b"\0", b" ").split())
    else:
        source.notice("its .dbf file is missing, so there are no names or other attributes", field=name)
    with storage.scratch_folder() as folder:
        for suffix, content in (parts | {".shx": index}).items():
            storage.fill_scratch(folder / f"input{suffix}", content)
        sheet = sheet_of(source, folder / "input.shp", name, encoding=encoding, max_features=count or None)
    del sheet.rows[count:]
    sheet.crs = sheet.crs or in_prj(parts.get(".prj"))  # What GDAL cannot make out must not pass for WGS 84.
    return sheet


def _index(source: Source, name: str, shapes: bytes, own: bytes) -> bytes:
    """The .shx, made anew: it is often missing, and a wrong one would give features each other's shapes."""
    records = list(_records(shapes))
    end = 2 * sum(records[-1]) + 8 if records else _HEADER_SIZE
    if end < 2 * int.from_bytes(shapes[_LENGTH]):
        source.damaged(f"the .shp breaks off after {counted(len(records), 'feature')}", field=name)
    entries = b"".join(_ENTRY.pack(*record) for record in records)
    is_sound = own and len(own) == 2 * int.from_bytes(own[_LENGTH]) and (len(own) - _HEADER_SIZE) % _ENTRY.size == 0
    if is_sound and not own[_HEADER_SIZE:].startswith(entries):
        return own  # Edits in place leave dead records, which only the file's own index passes over.
    header = bytearray(shapes[:_HEADER_SIZE])
    header[_LENGTH] = ((_HEADER_SIZE + len(entries)) // 2).to_bytes(4)
    return bytes(header) + entries


def _records(shapes: bytes) -> Iterator[tuple[int, int]]:
    """The offset and the size of each whole record, in words of two bytes as the index has them."""
    start = _HEADER_SIZE
    while (size := int.from_bytes(shapes[start + 4 : start + 8])) and start + 8 + 2 * size <= len(shapes):
        yield start // 2, size
        start += 8 + 2 * size


def write(collection: Collection, target: Target) -> None:
    require()
    layers = layers_of(collection, target)
    writer = LayerWriter(collection, target, _LIMITS)
    with storage.scratch_folder() as folder:
        if target.path and target.path.suffix.lower() == ".shp":
            writer.write(folder / "output.shp", "output", _one_layer(layers, target))
            target.stream.write((folder / "output.shp").read_bytes())
            spell = str.upper if target.path.suffix.isupper() else str.lower
            for suffix in _SIDECARS:
                target.sidecars[spell(suffix)] = (folder / f"output{suffix}").read_bytes()
            for suffix in _INDEXES:
                target.sidecars[spell(suffix)] = None
        else:
            for name, layer in layers.items():
                writer.write(folder / f"{name}.shp", name, layer)
            target.stream.write(_zipped(folder, list(layers)))


def _one_layer(layers: dict[str, Layer], target: Target) -> Layer:
    """A .shp holds points or lines: the waypoints if there are any."""
    lines = [layers[name] for name in ("routes", "tracks") if name in layers]
    if not lines:
        return layers["waypoints"]
    if "waypoints" in layers:
        layer = layers["waypoints"]
        lost = {noun: len(layers[f"{noun}s"].records) for noun in ("route", "track") if f"{noun}s" in layers}
        phrase = "{}"
    else:
        nested = [[shape] if part.kind == "LineString" else shape for part in lines for shape in part.coordinates]
        layer = Layer("MultiLineString", [record for part in lines for record in part.records], nested)
        kept = {*GROUPING, "altitude"} if has_heights(layer) else set(GROUPING)
        lost = {
            f"{noun} point": sum(any(record[key] != "" for key in record.keys() - kept) for record in points.records)
            for noun in ("route", "track")
            if (points := layers.get(f"{noun}_points"))
        }
        phrase = "the names, times and other details of {}"
    for noun, count in lost.items():
        target.leave_out(count, noun, phrase)
    if any(lost.values()):
        target.notice("One .shp holds either points or lines. A name that ends in .shp.zip or .gpkg keeps everything.")
    return layer


def _zipped(folder: Path, layers: list[str]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name in (f"{layer}{suffix}" for layer in layers for suffix in (".shp", *_SIDECARS)):
            archive.write(folder / name, name)
    return packed.getvalue()
