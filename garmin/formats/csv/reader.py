"""Reading CSV text: which separator it has, and which program wrote it."""

import csv
import io
from contextlib import suppress

from ...model import Collection
from ..common.coordinates.names import in_prj
from ..common.source import Source
from . import basecamp, dialects
from .find_table import NO_HEADER, ROWS_JUDGED, find_header, sheets_under
from .items import read_sheet
from .sheet import Row, Sheet
from .syntax import SEPARATORS, split_rows, unguarded


def read(source: Source) -> Collection:
    text = source.text()
    lines = io.StringIO(text, newline="").readlines()
    if signature := basecamp.SIGNATURE.search(text[:100_000].replace("\r\n", "\n").replace("\r", "\n")):
        return basecamp.read(source, _rows(source, lines, 0, signature[1]))
    collection = Collection()
    for sheet in _sheets(source, lines):
        sheet.crs = _system_in_prj(source)
        collection += read_sheet(source, dialects.in_own_columns(sheet), "csv")
    return collection


def holds_table(source: Source) -> bool:
    """Whether the text has a header or is a POI list. Commas are not enough, since prose has them too."""
    splits = [_first_rows(source.head().splitlines(), separator) for separator in SEPARATORS]
    return any(map(dialects.is_poi_list, splits)) or bool(find_header(splits))


def _sheets(source: Source, lines: list[str]) -> list[Sheet]:
    splits = [_first_rows(lines, separator) for separator in SEPARATORS]
    found = find_header(splits)
    # A first row with a name like "Lat 47" is no header.
    if not found or dialects.is_poi_list([splits[found.split][found.row]]):
        for separator, first_rows in zip(SEPARATORS, splits, strict=True):
            if dialects.is_poi_list(first_rows):
                return [dialects.poi_list(source, _rows(source, lines, 0, separator))]
    if not found:
        raise source.error(NO_HEADER)
    header, *rows = _rows(source, lines, found.row, SEPARATORS[found.split])
    return sheets_under(source, header, splits[found.split][: found.row], rows)


def _first_rows(lines: list[str], separator: str) -> list[Row]:
    """Line by line, and without complaint: the separator may be the wrong one, and a title may hold anything."""
    rows = []
    for number, line in enumerate(lines[:ROWS_JUDGED], start=1):
        cells = [line]
        with suppress(csv.Error):
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        rows.append(Row(number, [cell.strip() for cell in cells]))
    return rows


def _rows(source: Source, lines: list[str], start: int, separator: str) -> list[Row]:
    split = split_rows(lines, start, separator, source)
    rows = [Row(line, [unguarded(cell) if "'" in cell else cell for cell in cells]) for line, cells in split]
    if _is_cut_off(lines, rows):
        last = rows.pop()
        source.damaged("the last row is short of cells, and has no line end", line=last.line)
    return rows or [Row(1, [])]


def _is_cut_off(lines: list[str], rows: list[Row]) -> bool:
    """People leave out empty cells at the end of a row, so this shows only where the rows before are all full."""
    if lines[-1].endswith(("\n", "\r")) or len(rows) < 4 or not any(rows[-1].cells) or lines[-1].startswith("#"):
        return False
    widths = {len(row.cells) for row in rows[-4:-1]}
    return len(widths) == 1 and len(rows[-1].cells) < widths.pop()


def _system_in_prj(source: Source) -> str | None:
    """GIS programs put the coordinate system of a table into a .prj file."""
    belongs_to_shapefile = source.path and any(source.path.with_suffix(end).exists() for end in (".shp", ".SHP"))
    return None if belongs_to_shapefile else in_prj(source.beside(".prj"))
