"""Merging tracks: which are copies, which go on from a held one, and where the new ones belong."""

import logging
from dataclasses import replace

from ...messages.words import counted, listed
from ...model import Track, TrackPoint
from ..cut_names import cuts_of
from ..identity import is_log
from ..segments import Segment, segments_of, with_segments
from .index import HeldSegment, HeldTrack, Match, TimeIndex
from .inserting import Inserter, is_earlier
from .matching import Matcher, passes_through
from .tolerances import are_rollovers_apart

log = logging.getLogger(__name__)


class TrackMerger:
    def __init__(self, tracks: list[Track]) -> None:
        self.lines = [HeldTrack(track) for track in tracks]
        self._time_index = TimeIndex()
        self._just_added: set[HeldTrack] = set()  # Those that came with the addition at hand.
        self._copies: dict[str, None] = {}  # The names that were not added.
        self._redated = 0  # Points that are held with a date on the other side of a rollover.
        for segment in (segment for line in self.lines for segment in line.segments):
            self._time_index.add(segment)

    def add(self, tracks: list[Track]) -> None:
        self._just_added = set()
        for track in tracks:
            if not any(track.segments):
                self._add_empty(track)
            elif original := self._original_of(track):
                self._note_held(track, original)
            else:
                self._add_track(track)

    def result(self) -> list[Track]:
        if self._copies:
            names = listed(f'"{name}"' for name in self._copies)
            log.warning("Not added as a track of its own, since its points are held under another name: %s.", names)
        if self._redated:
            log.warning(
                "Held already with dates that differ by a GPS week rollover of 1024 weeks: %s. The held dates stay.",
                counted(self._redated, "track point"),
            )
        return [line.as_track() for line in self.lines]

    def _add_empty(self, track: Track) -> None:
        """A unit whose log was cleared may still send the log's name, which is nothing new."""
        if track.description or track.comment:
            is_held = any(_heading(line.track) == _heading(track) for line in self.lines)
        else:
            is_held = is_log(track) or any(line.is_named_like(track) for line in self.lines)
        if not is_held:
            self._add_line(HeldTrack(track))

    def _original_of(self, track: Track) -> HeldTrack | None:
        """For a track without times: the line of which it is a copy, whole or thinned."""
        points = track.points
        if any(point.time for point in points):
            return None
        for line in self.lines:
            is_as_long = sum(len(segment.points) for segment in line.segments) == len(points)
            is_likely = _has_name_of(track, line) or is_as_long
            if is_likely and line not in self._just_added and passes_through(line.segments, points):
                return line
        return self._timed_original(points)

    def _timed_original(self, points: list[TrackPoint]) -> HeldTrack | None:
        if len(points) < 2 or any(point.time for point in points):
            return None
        lines = (line for line in self.lines if line not in self._just_added)
        found = passes_through((segment for line in lines for segment in line.segments if segment.span), points)
        return found.line if found else None

    def _add_track(self, track: Track) -> None:
        segments = segments_of(track)
        if is_log(track):  # What was uploaded to a log comes back as a segment without times.
            segments = [segment for segment in segments if not self._timed_original(segment.points)]
        matcher = Matcher(track, self._time_index, self.lines, self._just_added)
        matches = matcher.matches(segments)
        self._redated += sum(sum(map(_is_redated, found, one.points)) for one, found in matches.items())
        inserter = Inserter(track, matcher.claimed)
        # In the track's order: the held segments that it shares points with, and its stretches that are new.
        parts: list[Segment] = []
        holders = {match.segment.line for match in matcher.claimed}
        for segment in segments:
            if all(line.is_named_like(track) for line in holders):
                parts += dict.fromkeys(match.segment for match in matches[segment] if match)
            parts += inserter.insert(segment, matches[segment]) if matcher.claimed else [segment]
        loose = [part for part in parts if not isinstance(part, HeldSegment)]
        if any(segment.points for segment in loose):
            self._add_stretches(track, parts, loose)
        elif holders:
            self._note_held(track, max(holders, key=lambda line: _has_name_of(track, line)))
        for grown in inserter.finish():
            self._time_index.add(grown)

    def _note_held(self, track: Track, line: HeldTrack) -> None:
        """For a track whose points are all held: keep its texts, or remember to tell that its name is not kept."""
        if _has_name_of(track, line):
            old = line.track
            line.track = replace(
                old, comment=old.comment or track.comment, description=old.description or track.description
            )
        elif not is_log(track):
            self._copies[track.name] = None

    def _add_stretches(self, track: Track, parts: list[Segment], loose: list[Segment]) -> None:
        """Add the `loose` parts as segments of the held track that they belong to, or else as a track of their own."""
        new = HeldTrack(track, loose)
        anchor = next((part for part in parts if isinstance(part, HeldSegment)), None)
        line = anchor.line if anchor else self._same_log(new)
        if not line or _overlap_in_time(line, new):
            self._add_line(new)
            return
        index = line.segments.index(anchor) if anchor else len(line.segments)
        waiting = iter(new.segments)
        for number, part in enumerate(parts):
            if isinstance(part, HeldSegment):
                line, index = part.line, part.line.segments.index(part) + 1
                continue
            segment = next(waiting)
            while not number and index and _starts_before(segment, line.segments[index - 1]):
                index -= 1
            while index < len(line.segments) and _starts_before(line.segments[index], segment):
                index += 1
            segment.line = line
            line.segments.insert(index, segment)
            self._time_index.add(segment)
            index += 1

    def _same_log(self, new: HeldTrack) -> HeldTrack | None:
        """After a log was cleared, it goes on in the track that has its name, unless another lies between."""
        if not is_log(new.track):
            return None
        nearest = None
        for line in (line for line in reversed(self.lines) if line.start or is_log(line.track)):
            nearest = line
            if not is_earlier(new.start, line.start):
                break
        if nearest and nearest not in self._just_added and _heading(nearest.track) == _heading(new.track):
            return nearest
        return None

    def _add_line(self, new: HeldTrack) -> None:
        """Add a track of its own, before those that begin later."""
        index = len(self.lines)
        if new.start:
            for number in reversed(range(len(self.lines))):
                start = self.lines[number].start
                if is_earlier(new.start, start):
                    index = number
                elif start:
                    break
        self.lines.insert(index, new)
        self._just_added.add(new)
        for segment in new.segments:
            self._time_index.add(segment)


def _is_redated(match: Match | None, point: TrackPoint) -> bool:
    return bool(match and match.point.time and point.time and are_rollovers_apart(match.point.time, point.time))


def _has_name_of(track: Track, line: HeldTrack) -> bool:
    return line.is_named_like(track) or track.name.upper() in cuts_of(line.track.name)


def _heading(track: Track) -> Track:
    """What would be lost if the track became part of another."""
    return with_segments(track, [])


def _overlap_in_time(held: HeldTrack, new: HeldTrack) -> bool:
    """If they do, two receivers recorded them, or one is an edited version."""
    spans = [segment.span for segment in new.segments if segment.span]
    if not spans:
        return False
    first, last = min(spans)[0], max(end for _, end in spans)
    held_spans = [segment.span for segment in held.segments if segment.span]
    nearby = [(start, end) for start, end in held_spans if start < last and first < end]
    return any(start < other_end and other_start < end for start, end in nearby for other_start, other_end in spans)


def _starts_before(one: HeldSegment, other: HeldSegment) -> bool:
    return one.span is not None and other.span is not None and one.span < other.span
