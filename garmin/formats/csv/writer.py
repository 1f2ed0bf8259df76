"""Writing the table as CSV text."""

import re
from collections.abc import Iterable
from datetime import datetime

from ...model import Collection
from ..common.target import Target
from ..common.values import format_number, format_time
from ..common.xml.safe_xml import clean
from ..table import suffix_of
from .records import OTHER, Value, table_of
from .syntax import guarded

_PLAIN = re.compile(r"[\w .:-]*")


def write(collection: Collection, target: Target) -> None:
    columns, records = table_of(collection, target)
    separator = "\t" if suffix_of(target.name) == ".tsv" else ","
    table = [_joined((guarded(column.strip()) for column in columns), separator)]
    table += (_joined((_cell(record.get(column, ""), column) for column in columns), separator) for record in records)
    # Without a byte-order mark, Excel takes UTF-8 for the local code page.
    if not all(map(str.isascii, table)):
        target.write_text(["\N{BYTE ORDER MARK}"])
    target.write_text(f"{line}\r\n" for line in table)


def as_text(value: Value) -> str:
    match value:
        case str():
            return value
        case float():
            return format_number(value)
        case datetime():
            return format_time(value)
        case tuple():
            return _joined(value, ";")
    return str(value).lower()


def _cell(value: Value, column: str) -> str:
    text = as_text(value)
    if not isinstance(value, str | tuple) or (column.startswith(OTHER) and re.fullmatch(r"[+-][\d.,]+", text)):
        return text
    return guarded(text)


def _joined(cells: Iterable[str], separator: str) -> str:
    """Quotes go around any usual separator, since a spreadsheet may split at another than ours."""
    texts = list(cells)
    if _PLAIN.fullmatch("".join(texts)):
        return separator.join(texts)
    texts = list(map(clean, texts))
    return separator.join(
        '"' + text.replace('"', '""') + '"' if re.search('[,;\t|"\r\n]', text) else text for text in texts
    )
