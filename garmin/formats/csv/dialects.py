"""The tables of particular programs, put into our own columns."""

import re
from itertools import accumulate, dropwhile, pairwise

from ...model import Symbol
from ..common import dates
from ..common.source import Source
from .sheet import Row, Sheet

_DEGREES = re.compile(r"[+-]?\d{1,3}[.,]\d+(?:[eE][+-]?\d\d?)?")
_REMARK = re.compile(r";|//|```|#(?!N/A|[A-Z/0]+[!?])")  # But not a spreadsheet's error, such as #DIV/0!.
_DNR_KINDS = {"waypoint", "route", "track"}


def in_own_columns(sheet: Sheet) -> Sheet:
    if sheet.find("kind") is not None:
        return sheet
    if sheet.find("ident", "tident") is not None and any(kind.lower() in _DNR_KINDS for kind in sheet.values("type")):
        return _from_dnr_garmin(sheet)
    for kind in ("track", "route"):
        if sheet.find(f"{kind}_fid") is not None:
            return _from_gdal(sheet, kind)
    return sheet


def _from_dnr_garmin(sheet: Sheet) -> Sheet:
    """Also DNRGPS, its successor. In a line, `ident` is the line's name, and `new_seg` marks a break."""
    kinds = [kind.lower() for kind in sheet.values("type")]
    names = sheet.values("tident", "rident", "ident")
    has_own_names = sheet.find("tident", "rident") is not None
    idents = sheet.values("ident")
    # Without a column for a route's name, `ident` names its points.
    line_names = [name if has_own_names or kind == "track" else "" for kind, name in zip(kinds, names, strict=True)]
    point_names = [name if has_own_names or kind != "track" else "" for kind, name in zip(kinds, idents, strict=True)]
    changes = [before != after for before, after in pairwise([None, *zip(kinds, line_names, strict=True)])]
    starts = [change or flag for change, flag in zip(changes, _flags(sheet, "new_trk"), strict=True)]
    symbols = [Symbol(int(cell)).label if re.fullmatch(r"\d{1,5}", cell) else cell for cell in sheet.values("symbol")]
    readings = {  # It writes 0 where a unit has no sensor.
        name: ["" if re.fullmatch(r"0(\.0*)?|1(\.0*)?E\+?25", cell.upper()) else cell for cell in sheet.values(name)]
        for name in ("depth", "temp", "proximity")
    }
    replaced = ("type", "ident", "tident", "rident", "new_seg", "new_trk", "symbol", "color", *readings)
    return sheet.without(*replaced).extended(
        kind=kinds,
        line=_numbered(starts),
        line_name=line_names,
        segment=_numbered(_flags(sheet, "new_seg")),
        name=point_names,
        symbol=symbols,
        color_code=sheet.values("color"),
        **readings,
    )


def _flags(sheet: Sheet, heading: str) -> list[bool]:
    return [cell.lower() in ("true", "1", "yes", "t") for cell in sheet.values(heading)]


def _numbered(starts: list[bool]) -> list[str]:
    """For each row, a number that rises at every start."""
    return [str(number) for number in accumulate(map(int, starts))]


def _from_gdal(sheet: Sheet, kind: str) -> Sheet:
    """The points of a GPX file, as QGIS and ogr2ogr export them."""
    segment = ("track_seg_id", "track_seg_")
    counters = ("track_seg_point_id", "track_se_1", "route_point_id", "route_poin")
    return sheet.without(f"{kind}_fid", *segment, *counters).extended(
        kind=[kind] * len(sheet.rows), line=sheet.values(f"{kind}_fid"), segment=sheet.values(*segment)
    )


def is_poi_list(rows: list[Row]) -> bool:
    """Garmin's POI Loader takes rows without a header: two coordinates, a name, and perhaps a comment."""
    filled = [row.cells for row in _without_remarks(rows)]
    fitting = [cells for cells in filled if len(cells) >= 3 and all(map(_DEGREES.fullmatch, cells[:2]))]
    # A third column of heights or times is that of a log, which has the latitude first as often as not.
    names = [cells[2] for cells in fitting if not (_DEGREES.match(cells[2]) or dates.is_date(cells[2]))]
    has_text = any(not re.fullmatch(r"[-\d.,]*", name) or name.startswith("00") for name in names)
    return has_text and 2 * len(fitting) >= len(filled)


def poi_list(source: Source, rows: list[Row]) -> Sheet:
    rows = _without_remarks(rows)
    seconds = [row.cells[1] for row in rows if len(row.cells) > 1 and _DEGREES.fullmatch(row.cells[1])]
    # A slip in one row does not turn the whole file round.
    if 2 * sum(abs(float(cell.replace(",", "."))) > 90 for cell in seconds) > len(seconds):
        axes, reason = ["latitude", "longitude"], "since the second numbers are beyond 90"
    else:
        axes, reason = ["longitude", "latitude"], "as Garmin's POI Loader has it. If that is wrong, add a header"
    source.notice(f"there is no header, so each row was read with the {axes[0]} first, {reason}")
    width = max(4, *(len(row.cells) for row in rows))
    header = Row(0, [*axes, "name", "comment"]).padded(width)
    return Sheet(header.cells, [row.padded(width) for row in rows])


def _without_remarks(rows: list[Row]) -> list[Row]:
    """The rows that are neither empty, nor remarks, nor a title."""
    filled = (row for row in rows if any(row.cells) and not _REMARK.match(row.cells[0]))
    return list(dropwhile(lambda row: not any(row.cells[1:]) and row.cells[0][:1].isalpha(), filled))
