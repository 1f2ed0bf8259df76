"""Naming the columns that were not used, though they could bear on a position, height, time or name."""

import re

from ...messages.words import listed
from ..common.features import name_headings
from ..common.source import Source
from ..common.values import quoted
from . import dates, headings, notations
from .axes import is_compass
from .columns import ORIGINAL
from .sheet import Sheet

_OF_POSITION = headings.LATITUDE | headings.LONGITUDE | {"easting", "northing", "hemisphere", "zone", "datum", "utm"}
_OF_TIME = headings.TIME | {"year", "month", "day", "hour"}
_PARTS_OF_A_DEGREE = {"min", "mins", "minute", "minutes", "sec", "secs", "second", "seconds", "deg", "degrees"}


def report(source: Source, sheet: Sheet, unused: set[int], *, has_names: bool) -> None:
    groups: dict[str, list[str]] = {}
    for index in sorted(unused):
        if bearing := _bearing(sheet, index, has_names):
            groups.setdefault(bearing, []).append(quoted(sheet.headings[index] or f"column {index + 1}"))
    if groups:
        phrases = (f"{listed(names)} for the {bearing}" for bearing, names in groups.items())
        source.notice(f"did not use {'; nor '.join(phrases)}", field=sheet.name or None)


def _bearing(sheet: Sheet, index: int, has_names: bool) -> str | None:
    heading, sample = sheet.headings[index], sheet.sample(index)[:20]
    said = set(headings.words(heading))
    if not sample or ORIGINAL in said:
        return None
    has_digits = any(re.search(r"\d", cell) for cell in sample)
    if any(re.search(r"\d\W+\w+\W+\d", cell) and dates.is_date(cell) for cell in sample):
        return "time"
    if said & headings.HEIGHT or (said & {"unit", "units"} and sample[0].lower() in headings.LENGTH_UNITS):
        return "height"
    if (
        headings.bears_on_position(heading)
        or is_compass(sheet, index)
        or said & {"datum", "hemisphere", "unit", "units"}
        or (has_digits and (said & (_OF_POSITION | _PARTS_OF_A_DEGREE) or said <= headings.POSITION))
        or any(map(notations.is_unmistakable, sample))
    ):
        return "position"
    if said & _OF_TIME or all(map(dates.is_time_of_day, sample)):
        return "time"
    is_text = any(re.search(r"[^\W\d_]{2}", cell) for cell in sample)
    return "name" if is_text and (name_headings([heading]) or not has_names) else None
