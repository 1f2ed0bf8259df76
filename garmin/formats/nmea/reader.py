"""Joining sentences into a track. Those that bear the same time of day make one point; a lost fix ends a segment."""

import re
from dataclasses import dataclass, field
from datetime import date, time
from functools import cache, partial
from itertools import repeat
from math import isfinite
from typing import Any

from ...messages import Message
from ...messages.words import counted
from ...model import Collection, Position, Track, TrackPoint, Waypoint
from ..common.coordinates import crs
from ..common.source import Source
from ..common.text import charsets
from ..common.text.logs import dated, tracks_from
from ..common.values import parse_number, quoted
from .parser import LATITUDE_FIELD, Sentence, sentences_in

_KNOT, _FOOT = 1852 / 3600, 0.3048
_ANGLE = re.compile(r"(\d{1,3})([0-5]\d(?:\.\d*)?)")
# For each type of sentence: our name for a figure, the name that pynmeagps has for it, and its unit.
_FIX_FIGURES = (("altitude", "alt", 1), ("geoid_height", "sep", 1), ("satellites", "numSV", 1), ("hdop", "HDOP", 1))
_FIGURES: dict[str, tuple[tuple[str, str, float], ...]] = {
    "RMC": (("speed", "spd", _KNOT), ("course", "cog", 1)),
    "GGA": _FIX_FIGURES,
    "GNS": _FIX_FIGURES,
    "DPT": (("depth", "depth", 1),),
    "DBT": (("depth", "depthf", _FOOT), ("depth", "depthm", 1)),  # The last that is given counts.
    "MTW": (("temperature", "temp", 1),),
}
_DATUMS = {"W84": "EPSG:4326", "W72": "EPSG:4322", "P90": "EPSG:4740"}
_WANTED = {*LATITUDE_FIELD, *_FIGURES, "ZDA", "DTM"}


@dataclass(slots=True)
class _Epoch:
    """What the receiver said about one moment."""

    clock: time | None = None
    day: date | None = None
    position: Position | None = None
    no_fix: bool = False
    kinds: set[str] = field(default_factory=set)  # Of the sentences that gave its position.
    figures: dict[str, float] = field(default_factory=dict)


def read(source: Source) -> Collection:
    log = _Log(source)
    for line, sentence in sentences_in(source, _WANTED):
        with source.skipping(f"a sentence ({sentence.msgID})", line=line):
            log.take(sentence, line)
    if not charsets.marked(next(source.chunks())):
        # The format demands ASCII. Only names stray from it, so they alone tell the code page.
        decode = source.decoder_for(waypoint.name for waypoint in log.waypoints)
        for waypoint in log.waypoints:
            waypoint.name = decode(waypoint.name)
    collection = Collection(waypoints=log.waypoints, tracks=log.tracks())
    if not collection:
        raise source.error("the log has no position: the receiver never had a fix, or sent none that can be read")
    return collection


class _Log:
    def __init__(self, source: Source) -> None:
        self.source = source
        self.epochs = [_Epoch()]
        self.waypoints: list[Waypoint] = []
        self.datum: str | None = None
        self.offsets = 0.0, 0.0  # Degrees north and east, from that datum to the receiver's own.
        self.locator = cache(partial(crs.locator, source, degrees=True))

    def take(self, sentence: Sentence, line: int) -> None:
        match sentence.msgID:
            case "DTM":
                self.take_datum(sentence, line)
            case "WPL":
                (name,) = _fields(sentence, 4, 1)
                self.waypoints.append(Waypoint(name.strip(" \t"), self.position(sentence, line)))
            case "ZDA":
                with self.source.optional(line=line, field="ZDA"):
                    if all(isinstance(getattr(sentence, part, ""), int) for part in ("year", "month", "day")):
                        day = date(sentence.year, sentence.month, sentence.day)
                        if 1980 <= day.year < 2200:
                            self.epoch_of(sentence).day = day
            case kind if kind in LATITUDE_FIELD:
                self.take_fix(sentence, line)
            case _:
                self.epochs[-1].figures |= _figures(sentence)

    def take_fix(self, sentence: Sentence, line: int) -> None:
        if not _has_fix(sentence):
            self.epoch_of(sentence).no_fix = True  # Its date is not taken either: it may be the factory's.
            return
        position = self.position(sentence, line)
        epoch = self.epoch_of(sentence)
        day = getattr(sentence, "date", None) or epoch.day
        # There may be several fixes a second with times in whole seconds, or one a day at the same time.
        if sentence.msgID in epoch.kinds and (position, day) != (epoch.position, epoch.day):
            epoch = _Epoch(epoch.clock)
            self.epochs.append(epoch)
        epoch.kinds.add(sentence.msgID)
        epoch.position = epoch.position or position
        epoch.day = day
        epoch.figures |= _figures(sentence)

    def epoch_of(self, sentence: Sentence) -> _Epoch:
        clock = getattr(sentence, "time", None) or None
        if clock is not None and clock != self.epochs[-1].clock:
            self.epochs.append(_Epoch(clock))
        return self.epochs[-1]

    def position(self, sentence: Sentence, line: int) -> Position:
        """pynmeagps would take 75 minutes, and a missing hemisphere as north or east."""
        latitude, north, longitude, east = _fields(sentence, LATITUDE_FIELD[sentence.msgID], 4)
        y, x = _degrees(latitude, north, "NS") - self.offsets[0], _degrees(longitude, east, "EW") - self.offsets[1]
        return self.locator(self.datum).checked(round(x, 10), round(y, 10), line=line)

    def take_datum(self, sentence: Sentence, line: int) -> None:
        """A receiver that is set to a local datum says how far that lies from a datum of reference."""
        local, _, up, north, across, east, _, reference = _fields(sentence, 0, 8)
        with self.source.at(line=line, field="DTM"):
            offsets = _offset(up, north), _offset(across, east)
        if any(offsets) and local != reference and (reference or "W84") in _DATUMS:
            if not any(self.offsets):
                problem = f"moved positions from the datum {quoted(local)} by the receiver's own offsets"
                self.source.notice(f"{problem}, of unknown accuracy", line=line)
            self.datum, self.offsets = _DATUMS[reference or "W84"], offsets
        elif local in _DATUMS or not local or self.source.crs:
            self.datum, self.offsets = _DATUMS.get(local), (0.0, 0.0)
        else:
            problem = f"its positions are in the datum {quoted(local)}. Give the EPSG code of that with "
            raise self.source.error(Message(problem, crs.CRS_OPTION), line=line)

    def tracks(self) -> list[Track]:
        readings, without_time = [], 0
        for epoch, moment in zip(self.epochs, dated([(epoch.day, epoch.clock) for epoch in self.epochs]), strict=True):
            if epoch.position:
                figures: dict[str, Any] = epoch.figures
                measures = {name: figures.pop(name, None) for name in ("altitude", "depth", "temperature")}
                if not moment:
                    without_time += 1
                    if epoch.clock is not None:
                        figures["time_of_day"] = epoch.clock.isoformat()
                extras = {"nmea": figures} if figures else None
                readings.append(TrackPoint(epoch.position, moment, **measures, extras=extras))
            elif epoch.no_fix:
                readings.append(TrackPoint(None))
        tracks = tracks_from(readings, self.source)
        if without_time:
            self.source.notice(f"no date or no time of day is given for {counted(without_time, 'point')}, so no time")
        return tracks


def _fields(sentence: Sentence, start: int, count: int) -> list[str]:
    """Those that the sentence is too short for are empty."""
    return [*sentence.payload[start:], *repeat("", count)][:count]


def _has_fix(sentence: Sentence) -> bool:
    mode = getattr(sentence, "posMode", "")
    is_void = getattr(sentence, "status", "") == "V" or getattr(sentence, "quality", "") == 0
    return not is_void and set(mode) != {"N"}


def _degrees(angle: str, hemisphere: str, hemispheres: str) -> float:
    match = _ANGLE.fullmatch(angle.strip())
    if not match or hemisphere not in tuple(hemispheres):
        raise ValueError(f"{quoted(f'{angle},{hemisphere}')} is not degrees, minutes and a hemisphere")
    degrees = round(int(match[1]) + float(match[2]) / 60, 10)
    return degrees if hemisphere == hemispheres[0] else -degrees


def _offset(minutes: str, side: str) -> float:
    return parse_number(minutes or "0") / (-60 if side in ("S", "W") else 60)


def _figures(sentence: Sentence) -> dict[str, float]:
    given = ((name, getattr(sentence, key, ""), unit) for name, key, unit in _FIGURES.get(sentence.msgID, ()))
    return {
        name: round(value * unit, 4) for name, value, unit in given if not isinstance(value, str) and isfinite(value)
    }
