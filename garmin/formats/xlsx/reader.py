"""Reading every sheet that holds positions. A formula counts by the value that was saved with it, and is never run."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from typing import Any

from ...messages.words import listed
from ...model import Collection
from ..common.coordinates import crs
from ..common.source import Source
from ..common.values import format_number, quoted
from ..csv import dialects
from ..csv.find_table import NO_HEADER, find_header, sheets_under
from ..csv.items import read_sheet
from ..csv.sheet import Row
from ..zip.members import contents, members_of, names_in

_UNCALCULATED = re.compile(rb"</f>\s*(?:<v\s*/>|<v></v>)?\s*</c>")
_MAX_CELLS = 50_000_000  # With the empty ones between them, which cost a file nothing.


def require() -> None:
    crs.require_extra("An Excel workbook", "openpyxl")


def recognises(source: Source) -> bool:
    return any(name.startswith("xl/") for name in names_in(source))


def read(source: Source) -> Collection:
    require()
    collection, passed_over = Collection(), []
    sheets = [(title, rows) for title, rows in _sheets(source, _checked(source)) if rows]
    for title, rows in sheets:
        if found := find_header([rows]):
            name = f"sheet {quoted(title)}" if len(sheets) > 1 else ""
            tables = sheets_under(source, rows[found.row], rows[: found.row], rows[found.row + 1 :], name)
        elif len(sheets) == 1 and dialects.is_poi_list(rows):
            tables = [dialects.poi_list(source, rows)]
        else:
            passed_over.append(quoted(title))
            continue
        for sheet in tables:
            sheet.decimal_mark = "."
            collection += read_sheet(source, dialects.in_own_columns(sheet), "xlsx")
    if len(passed_over) == len(sheets):
        raise source.error(NO_HEADER)
    if passed_over:
        source.notice(f"found no positions in these sheets: {listed(passed_over)}")
    return collection


def _checked(source: Source) -> io.BytesIO:
    """The workbook's XML, packed anew once it is known to be whole, within our limits and free of entities."""
    parts = [member for member in members_of(source) if member.name.endswith((".xml", ".rels"))]
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for part, content in contents(source, parts):
            if b"<!DOCTYPE" in content.replace(b"\0", b""):
                raise source.error(f"its part {quoted(part.name)} has a DTD, which no workbook needs")
            if _UNCALCULATED.search(content):
                source.notice("some formulas have no saved value, and count as empty. Save it again in a spreadsheet")
            archive.writestr(part.name, content)
    return packed


def _sheets(source: Source, stream: io.BytesIO) -> Iterator[tuple[str, list[Row]]]:
    import openpyxl

    # On a damaged file, openpyxl raises whatever its parsers do.
    try:
        with warnings.catch_warnings(action="ignore"):  # Of styles and extensions that it does not know.
            workbook = openpyxl.load_workbook(stream, read_only=True, data_only=True, keep_links=False)
    except Exception as error:
        raise source.error(f"this is no workbook, or too little is left of it ({quoted(str(error))})") from error
    for worksheet in workbook.worksheets:
        rows: list[Row] = []
        try:
            with warnings.catch_warnings(action="ignore"):
                _add_rows(worksheet, rows)
        except Exception as error:
            source.damaged(f"the sheet {quoted(worksheet.title)} breaks off ({quoted(str(error))})")
        yield worksheet.title, rows


def _add_rows(worksheet: Any, rows: list[Row]) -> None:
    worksheet.reset_dimensions()  # Some programs state too few rows.
    size = 0
    for number, values in enumerate(worksheet.iter_rows(values_only=True), start=1):
        size += len(values) + 1
        if size > _MAX_CELLS:
            raise ValueError(f"it has more than {_MAX_CELLS:,} cells")
        if any(cells := list(map(_text, values))):
            rows.append(Row(number, cells))


def _text(value: Any) -> str:
    match value:
        case None:
            return ""
        case bool():
            return str(value).lower()
        case float():
            return format_number(value)
        case datetime() | time():
            return value.isoformat()
        case timedelta():  # The format [h]:mm:ss is also used for degrees, minutes and seconds.
            minutes, seconds = divmod(abs(value.total_seconds()), 60)
            return f"{'-' if value < timedelta() else ''}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    return str(value).strip()
