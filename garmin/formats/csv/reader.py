"""Finding the table in CSV text: its separator, its header, and the program that wrote it."""

import csv
import io
from contextlib import suppress

from ...model import Collection
from ..common.coordinates.names import in_prj
from ..common.source import Source
from . import basecamp, dialects
from .find_table import HEADER_WITHIN, NO_HEADER, find_header, sheets_under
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
        sheet.crs = _declared_beside(source)
        collection += read_sheet(source, dialects.in_own_columns(sheet), "csv")
    return collection


def holds_table(source: Source) -> bool:
    """Prose has commas too."""
    ways = [_first_rows(source.head().splitlines(), separator) for separator in SEPARATORS]
    return bool(find_header(ways)) or any(map(dialects.is_poi_list, ways))


def _sheets(source: Source, lines: list[str]) -> list[Sheet]:
    ways = [_first_rows(lines, separator) for separator in SEPARATORS]
    as_poi_lists = (mark for mark, rows in zip(SEPARATORS, ways, strict=True) if dialects.is_poi_list(rows))
    poi_separator = next(as_poi_lists, None)
    found = find_header(ways)
    # A first row with a name like "Lat 47" is no header.
    if poi_separator and (not found or dialects.is_poi_list([ways[found[0]][found[1]]])):
        return [dialects.poi_list(source, _rows(source, lines, 0, poi_separator))]
    if not found:
        raise source.error(NO_HEADER)
    way, index = found
    header, *rows = _rows(source, lines, index, SEPARATORS[way])
    return sheets_under(source, header, ways[way][:index], rows)


def _first_rows(lines: list[str], separator: str) -> list[Row]:
    """Line by line, and without complaint: the separator may be the wrong one, and a title may hold anything."""
    rows = []
    for number, line in enumerate(lines[: HEADER_WITHIN + 20], start=1):
        cells = [line]
        with suppress(csv.Error):
            cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        rows.append(Row(number, [cell.strip() for cell in cells]))
    return rows


def _rows(source: Source, lines: list[str], start: int, separator: str) -> list[Row]:
    split = split_rows(lines, start, separator, source)
    rows = [Row(line, [unguarded(cell) if "'" in cell else cell for cell in cells]) for line, cells in split]
    if _is_cut_off(lines, rows):
        source.damaged("the last row is short of cells, and has no line end", line=rows.pop().line)
    return rows or [Row(1, [])]


def _is_cut_off(lines: list[str], rows: list[Row]) -> bool:
    """People leave out empty cells at the end of a row, so this shows only where the rows before are all full."""
    if lines[-1].endswith(("\n", "\r")) or len(rows) < 4 or not any(rows[-1].cells) or lines[-1].startswith("#"):
        return False
    widths = {len(row.cells) for row in rows[-4:-1]}
    return len(widths) == 1 and len(rows[-1].cells) < widths.pop()


def _declared_beside(source: Source) -> str | None:
    """GIS programs put the coordinate system of a table into a .prj file."""
    is_a_shapefiles = source.path and any(source.path.with_suffix(end).exists() for end in (".shp", ".SHP"))
    return None if is_a_shapefiles else in_prj(source.beside(".prj"))
