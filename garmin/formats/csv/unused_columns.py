"""Naming the columns that were not used, though they could bear on a position, height, time or name."""

import re

from ...messages import Message
from ...messages.words import listed
from ..common import dates
from ..common.coordinates.crs import CRS_OPTION
from ..common.coordinates.names import code_of, code_within
from ..common.features import name_headings
from ..common.source import Source
from ..common.values import quoted
from . import headings
from .model_columns import ORIGINAL
from .position import notations
from .position.angles import is_compass
from .sheet import Sheet
from .time_columns import is_am_or_pm

_OF_POSITION = {"hemisphere", "datum", "ellipsoid", "spheroid", "sign", "unit", "units", "south", "west"}
_OF_NUMBERS = {"easting", "northing", "zone", "utm"} | headings.LATITUDE | headings.LONGITUDE
_PARTS_OF_A_DEGREE = {"min", "mins", "minute", "minutes", "sec", "secs", "second", "seconds", "deg", "degrees"}
_OF_TIME = headings.TIME | {"year", "month", "day", "hour"}
_OF_REMARKS = {"note", "notes", "remark", "remarks", "comment", "comments", "cmt", "description", "desc", "memo"}
_OF_REMARKS |= {"bemerkung", "bemerkungen", "kommentar", "beschreibung", "remarque", "remarques", "notas"}


def report(source: Source, sheet: Sheet, unused: set[int], *, has_names: bool) -> None:
    groups: dict[str, list[str]] = {}
    for index in sorted(unused):
        if subject := _subject(sheet, index, has_names):
            groups.setdefault(subject, []).append(quoted(sheet.headings[index] or f"column {index + 1}"))
    if groups:
        phrases = (f"{listed(names)} for the {subject}" for subject, names in groups.items())
        source.notice(f"did not use {'; nor '.join(phrases)}", field=sheet.name)


def report_minutes(source: Source, sheet: Sheet, unused: set[int]) -> None:
    """For a table whose positions are all whole degrees."""
    if any(sheet.words(index) & _PARTS_OF_A_DEGREE for index in unused):
        problem = "the positions are whole degrees, so their minutes are likely missing"
        source.notice(Message(problem, ". Head them like Lat Min and Lon Min", partial=True), field=sheet.name)


def report_datums(source: Source, sheet: Sheet, used: set[str]) -> None:
    """Point out a datum that a remark names. It is not applied, since the remark may be "converted from NAD27"."""
    known = {code_of(name) or code_within(name) for name in used}
    for index in sheet.indexes:
        if not sheet.words(index) & _OF_REMARKS:
            continue
        for remark, row in {row.cells[index]: row for row in sheet.rows}.items():
            if (code := code_within(remark)) and code not in known:
                known.add(code)
                problem = f"{quoted(remark)} names the datum or grid {code}, but a remark is not applied. "
                advice = "If the positions are in it, name it in a column headed Datum, or with "
                source.notice(Message(problem, advice, CRS_OPTION), **sheet.where(row, index))


def _subject(sheet: Sheet, index: int, has_names: bool) -> str | None:
    """What the column could affect: "position", "height", "time" or "name"."""
    heading, words, sample = sheet.headings[index], sheet.words(index), sheet.sample(index)[:20]
    if ORIGINAL in words or not (sample or "sign" in words):
        return None
    if any(re.search(r"\d\W+\w+\W+\d", cell) and dates.is_date(cell) for cell in sample):
        return "time"
    if words & headings.HEIGHT or (words & {"unit", "units"} and sample and sample[0].lower() in headings.LENGTH_UNITS):
        return "height"
    if words & _OF_POSITION or headings.bears_on_position(heading) or _shows_position(sheet, index, words):
        return "position"
    if words & _OF_TIME or all(dates.is_time_of_day(cell) or is_am_or_pm(cell) for cell in sample):
        return "time"
    texts = [cell for cell in sample if re.match(r"[^\W\d_]", cell)]
    could_name = not has_names and 2 * len(set(texts)) > len(sample)
    return "name" if texts and (could_name or name_headings([heading])) else None


def _shows_position(sheet: Sheet, index: int, words: set[str]) -> bool:
    """By its cells, or by a heading that counts only over numbers."""
    sample = sheet.sample(index)[:20]
    is_named = words & (_OF_NUMBERS | _PARTS_OF_A_DEGREE) or words <= headings.POSITION
    is_axis = words not in ({"n"}, {"e"}) and headings.axis_of(sheet.headings[index])
    return bool(
        ((is_named or is_axis) and any(re.search(r"\d", cell) for cell in sample))
        or is_compass(sheet, index)
        or any(notations.is_unmistakable(cell) or (len(cell) < 40 and code_within(cell)) for cell in sample)
    )
