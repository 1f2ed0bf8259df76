"""Writing one sheet. Numbers and times have their own types, and text is always text, never a formula."""

import errno
import io
import os
from contextlib import suppress
from datetime import datetime
from typing import Any

from ...errors import FormatError
from ...model import Collection
from ...model.plain import in_utc
from ..common.target import Target
from ..common.values import format_number
from ..common.xml.safe_xml import clean
from ..csv.records import OTHER, Value, as_numbers, table_of
from ..csv.writer import as_text
from .reader import require

MAX_ROWS = 2**20
MAX_TEXT = 32_767
_YEARS = range(1901, 9999)


def write(collection: Collection, target: Target) -> None:
    require()
    import openpyxl
    from lxml.etree import SerialisationError
    from openpyxl.utils import get_column_letter

    columns, records = table_of(collection, target)
    if len(records) >= MAX_ROWS:
        raise FormatError(f"A sheet holds {MAX_ROWS - 1:,} rows, and this needs {len(records):,}. Choose csv or gpkg.")
    table: list[list[Value | None]] = []
    for column in columns:
        values = [record.get(column) for record in records]
        table.append([column.strip(), *(as_numbers(values) if column.startswith(OTHER) else values)])
    workbook = openpyxl.Workbook(write_only=True)
    sheet = workbook.create_sheet("Points")
    sheet.freeze_panes = "A2"
    for number, column in enumerate(columns, start=1):  # In too narrow a column, a time shows as ####.
        sheet.column_dimensions[get_column_letter(number)].width = 20 if column.endswith(("time", "name")) else 13
    packed = io.BytesIO()
    try:
        for row in zip(*table, strict=True):
            sheet.append([None if value in (None, "") else _cell(sheet, value, target) for value in row])
        workbook.save(packed)
    except SerialisationError as error:  # The sheet goes through a temporary file. lxml says IO_ENOSPC for ENOSPC.
        with suppress(Exception):  # Left open, it would fail again at exit, with a traceback.
            sheet.close()
        number = getattr(errno, str(error).removeprefix("IO_"), errno.EIO)
        raise OSError(number, os.strerror(number)) from error
    target.stream.write(packed.getvalue())


def _cell(sheet: Any, value: Value, target: Target) -> Any:
    from openpyxl.cell import WriteOnlyCell

    if isinstance(value, int):
        return value
    if isinstance(value, datetime) and value.year in _YEARS and not value.microsecond % 1000:
        return in_utc(value).replace(tzinfo=None)  # A workbook has no time zones, and counts milliseconds.
    text = format_number(value) if isinstance(value, float) else clean(as_text(value))
    if len(text) > MAX_TEXT:
        target.leave_out(1, "text", f"all beyond {MAX_TEXT:,} characters of {{}}")
    cell = WriteOnlyCell(sheet, text[:MAX_TEXT])
    # Left to itself, openpyxl takes "=1+1" for a formula, and rounds a number to 16 digits.
    cell.data_type = "n" if isinstance(value, float) else "s"
    if not isinstance(value, float) and text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # It then stays text when the cell is edited.
    return cell
