"""CSV as text: its separators, its quotes, and the apostrophe that keeps a cell from being a formula."""

import csv
import re
from collections.abc import Iterator

from ..common.source import Source
from .sheet import Row

SEPARATORS = ",;\t|"
_FORMULA = re.compile(r"'*\s*[=+\-@]")


def split_rows(lines: list[str], start: int, separator: str, source: Source) -> Iterator[Row]:
    """Strictly, since a quote that is left open would swallow the rows after it."""
    # Blanks after a closing quote are mended without a word.
    padding = re.compile(rf'(?<=[^"]")[ ]+(?=[{separator}\r\n]|$)')
    line = start + 1
    while line <= len(lines):
        rest = map(lines.__getitem__, range(line - 1, len(lines)))
        mended = (padding.sub("", text) if text.count('"') % 2 == 0 else text for text in rest)
        reader, first = csv.reader(mended, delimiter=separator, skipinitialspace=True, strict=True), line
        try:
            for cells in reader:
                yield Row(line, [cell.strip() for cell in cells])
                line = first + reader.line_num
        except csv.Error as error:
            if "field limit" in str(error) and _is_closed(lines, line, separator):
                problem = f"a cell is longer than the limit of {csv.field_size_limit():,} characters"
                raise source.error(problem, line=line) from error
            if loose := _split_loosely(lines[line - 1].strip("\r\n"), separator):
                source.repaired("took the quotes inside a quoted cell as part of its text", line=line)
                yield Row(line, loose)
            else:
                source.damaged("a quote is not closed", line=line)
            line += 1


def _is_closed(lines: list[str], line: int, separator: str) -> bool:
    """Whether the cells of the row that begins on this line have proper ends, however long they are."""
    cell = rf'(?: *+"(?:[^"]++|"")*+" *+|(?! *")[^{separator}\r\n]*+)'
    return bool(re.match(rf"{cell}(?:[{separator}]{cell})*+(?:[\r\n]|\Z)", "".join(lines[line - 1 :])))


def _split_loosely(text: str, separator: str) -> list[str] | None:
    """For programs that do not double the quotes in a cell, as in "47°15'00"N"."""
    cell = re.compile(rf' *+(?:"(.*?)" *|(?!")([^{separator}]*))[{separator}]')
    cells, start = [], 0
    while start <= len(text):
        if not (match := cell.match(text + separator, start)):
            return None
        cells.append((match[1] or match[2] or "").strip())
        start = match.end()
    # An odd quote before a later quoted cell is one that was left open.
    return None if any(re.search(rf'[{separator}] *"', cell) for cell in cells) else cells


def guarded(text: str) -> str:
    """A spreadsheet would run text that starts like a formula. After an apostrophe, it does not."""
    return f"'{text}" if _FORMULA.match(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
