"""GeoPackage: one SQLite file with any number of layers."""

from pathlib import Path

from ... import storage
from ...errors import FileError
from ...messages.words import listed
from ...model import Collection
from ..common.source import Source
from ..common.target import Target
from ..common.values import quoted
from .reading import collection_of, gdal, require, sheet_of
from .writing import KEEPS, LayerWriter, Limits, layers_of

__all__ = ["KEEPS", "read", "require", "write"]

_SQLITE = b"SQLite format 3\0"
_LIMITS = Limits("GPKG")
_VERSION = "1.2"  # Older GIS programs warn of any later one.
_MAX_MISSING = 2**28  # Of a file that is cut off, the bytes that are filled in for SQLite to open it.


def read(source: Source) -> Collection:
    require()
    import pyogrio

    # While a GIS program has the file open, its latest edits are in a log beside it.
    log = source.beside(f"{source.path.suffix}-wal") if source.path and source.path.suffix else None
    with storage.scratch_folder() as folder:
        path = folder / "input.gpkg"
        storage.fill_scratch(path, _whole(source))
        if log:
            storage.fill_scratch(folder / "input.gpkg-wal", log)
        try:
            with gdal():
                layers = {str(name): kind for name, kind in pyogrio.list_layers(path)}
        except ValueError as error:
            raise source.error(
                "no layer of points or lines can be opened. It holds only pictures, or is damaged"
            ) from error
        placed = [name for name, kind in layers.items() if kind]
        if tables := [quoted(name) for name in layers if name not in placed and name != "layer_styles"]:
            source.notice(f"passed over the tables without a geometry: {listed(tables)}")
        if not placed:
            raise source.error("it has no layer of points or lines")
        sheets = [sheet_of(source, path, f"layer {quoted(name)}", layer=name) for name in placed]
    return collection_of(source, sheets, "gpkg")


def _whole(source: Source) -> bytes:
    data = source.data()
    if not data.startswith(_SQLITE):
        raise source.error("this is no GeoPackage")
    page_size, pages = int.from_bytes(data[16:18]), int.from_bytes(data[28:32])
    size = (2**16 if page_size == 1 else page_size) * pages
    if len(data) < size:
        source.damaged(f"it has {len(data)} of {size} bytes")
    return data.ljust(min(size, len(data) + _MAX_MISSING), b"\0")


def write(collection: Collection, target: Target) -> None:
    require()
    if target.path and Path(f"{target.path}-wal").exists():
        raise FileError(
            f"Cannot write {target.name}: a GIS program has it open. Close it there, or choose another name."
        )
    writer = LayerWriter(collection, target, _LIMITS)
    with storage.scratch_folder() as folder:
        path = folder / "output.gpkg"
        for name, layer in layers_of(collection, target).items():
            writer.write(path, name, layer, dataset_options={"VERSION": _VERSION})
        target.stream.write(path.read_bytes())
