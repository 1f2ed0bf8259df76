"""Finding the table among rows of cells: its header, and the rows that belong to it."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from math import isclose
from typing import NamedTuple

from ...messages import Message, Remedy
from ..common.coordinates.names import code_within, words_beside_systems
from ..common.source import Source
from ..common.values import parse_number, quoted
from . import headings
from .position import notations
from .position.axes import pairs_of_axes
from .position.reader import whole_position_columns
from .sheet import Row, Sheet

_HEADER_WITHIN = 50  # Rows.
_ROWS_BELOW = 20  # By which a header is judged.
ROWS_JUDGED = _HEADER_WITHIN + _ROWS_BELOW
NO_HEADER = Message(
    "no row names a latitude and a longitude column, or any other position. Add a header like "
    "name,latitude,longitude, or give ",
    Remedy("read", "format"),
    " if this is another format",
)
_TOTAL = re.compile(r"(?i)(?:grand )?(?:totals?|sum|summe|gesamt|totale|totaal|somme|suma):?")
_UNIT_WORDS = headings.AXIS_DETAILS | {"utc", "gmt", "c", "f"}
# What may stand beside the name of a coordinate system without making it the name of a place.
_LABEL_WORDS = _UNIT_WORDS - {"point"} | headings.LATITUDE | headings.LONGITUDE
_LABEL_WORDS |= {"map", "geodetic", "horizontal", "datum", "crs", "projection", "grid", "system", "all", "is", "the"}
# Speaks of all the rows, or begins with a label.
_STATEMENT = re.compile(
    r"(?i)\b(?:positions|coordinates|coords|locations|references|koordinaten|coordonn[eé]es|coordenadas|are|were|used)\b"
    r"|^[\w ]*(?:datum|crs|projection|system|note|source) ?[:=]|\b(?:in|using) (?:the )?(?-i:[A-Z]{2})"
)


class Found(NamedTuple):
    split: int
    row: int


def find_header(splits: Sequence[list[Row]]) -> Found | None:
    """Where the header is, given the first rows as each possible separator splits them."""
    for is_header in (_names_axes, _heads_positions):
        for row in range(_HEADER_WITHIN):
            filled = [split for split, rows in enumerate(splits) if row < len(rows) and any(rows[row].cells)]
            for split in sorted(filled, key=lambda split: -len(splits[split][row].cells)):
                if is_header(splits[split][row].cells, splits[split][row + 1 :][:_ROWS_BELOW]):
                    return Found(split, row)
    return None


def _names_axes(cells: list[str], below: list[Row]) -> bool:
    """Or is the header of one of our own tables of laps and flights, which have no position."""
    is_ours = "kind" in cells and ("duration" in cells or "landings" in cells)
    return is_ours or _has_axes(cells, notations.is_more_than_a_code)


def _has_axes(cells: list[str], is_value: Callable[[str], bool]) -> bool:
    """N and E, or X and Y, also stand in rows of values. They are headings only if no such value is beside them."""
    families = {family for family, _, _ in pairs_of_axes(cells)}
    return not any(map(is_value, cells)) if families == {"plain"} else bool(families)


def _is_coordinate(cell: str) -> bool:
    return bool(re.match(r"[NSEW]?\W*\d", cell)) or notations.is_position(cell)


def _heads_positions(cells: list[str], below: list[Row]) -> bool:
    """Whether a column below these cells holds a whole position in each of its cells."""
    filled = [row for row in below if any(row.cells)]
    # A title is followed by the header, and the header by rows that are no wider than it.
    if not filled or any(filled[0].cells[len(cells) :]) or any(map(notations.is_position, cells)):
        return False
    rows = [row.padded(len(cells)) for row in filled if not any(row.cells[len(cells) :])]
    return any(
        cells[index] and not _is_heading(rows[0].cells[index]) and (len(cells) > 1 or _is_heading(cells[index]))
        for index in whole_position_columns(Sheet(cells, rows), any_heading=True)
    )


def _is_heading(cell: str) -> bool:
    return bool(headings.POSITION.intersection(headings.words(cell))) and not notations.is_position(cell)


def sheets_under(source: Source, header: Row, above: list[Row], below: list[Row], name: str = "") -> list[Sheet]:
    """Where tables were pasted one below another, each is read by its own header."""
    parts = [[header]]
    for row in below:
        has_numbers = any(cell[-1:].isdigit() and not cell[0].isalpha() for cell in row.cells)
        is_repeat = row.cells == parts[-1][0].cells
        if not (has_numbers or is_repeat) and _has_axes(row.cells, _is_coordinate) and not _are_units(row.cells):
            parts.append([])
        parts[-1].append(row)
    return [sheet_under(source, part[0], above, part[1:], name) for part in parts]


def sheet_under(source: Source, header: Row, above: Iterable[Row], below: Iterable[Row], name: str = "") -> Sheet:
    """Empty rows and repeats of the header are passed over. Remarks join the title, and units the headings."""
    titles = header.cells
    sheet = Sheet(list(titles), [], "\n".join(" ".join(row.cells) for row in above), name)
    for row in below:
        cells = row.padded(len(titles)).cells
        if not any(row.cells) or cells == titles:
            continue
        remark = "" if any(row.cells[1:]) else row.cells[0]
        if remark.startswith(("#", "```")):
            sheet.title += f"\n{remark}"
        elif _is_footnote(remark):
            sheet.title += f"\n{remark}"
            source.notice(f"read {quoted(remark)} as a footnote on the coordinate system", **sheet.where(row))
        elif any(row.cells[len(titles) :]):
            problem = f"it has {len(row.cells)} cells under {len(titles)} headings. Put quotes around a value with a"
            source.skip("a row", f"{problem} separator in it", **sheet.where(row))
        elif not sheet.rows and _are_units(cells):
            sheet.headings = [f"{title} ({unit})" if unit else title for title, unit in zip(titles, cells, strict=True)]
        else:
            sheet.rows.append(Row(row.line, cells))
    if _ends_in_totals(sheet):
        totals = sheet.rows.pop()
        source.notice("passed over the row of totals", **sheet.where(totals))
    return sheet


def _ends_in_totals(sheet: Sheet) -> bool:
    """Total is also a chain of filling stations, so the numbers must be the sums of their columns."""
    if len(sheet.rows) < 2 or not any(map(_TOTAL.fullmatch, sheet.rows[-1].cells)):
        return False
    columns = (list(map(_number, sheet.column(index))) for index in sheet.indexes)
    sums = [isclose(total, sum(above), rel_tol=1e-4) for *above, total in columns if total]
    return bool(sums) and all(sums)


def _number(cell: str) -> float:
    with suppress(ValueError):
        return parse_number(cell.replace(",", "."))
    return 0


def _is_footnote(text: str) -> bool:
    """Such as "All positions are in NAD27" or "Datum NAD27". But "BNG marker" is a place whose position is missing."""
    if " " not in text or not code_within(text) or notations.is_position(text):
        return False
    return _is_only_a_system(text) or bool(_STATEMENT.search(text))


def _is_only_a_system(text: str) -> bool:
    return bool(code_within(text)) and words_beside_systems(text) <= _LABEL_WORDS


def _are_units(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    units = [cell for cell in filled if set(headings.words(cell)) <= _UNIT_WORDS or _is_only_a_system(cell)]
    others = [cell for cell in filled if cell not in units]
    if len(units) < 2 or any(re.search(r"\d", cell) for cell in others) or any(map(notations.is_position, units)):
        return False
    # Dashes beside a name are missing coordinates. By themselves, they underline the header.
    return not others or any(map(headings.words, units))
