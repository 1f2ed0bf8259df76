"""The times of an outing as Garmin's validator wants them: laps that abut, and sessions that are their sums."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import pairwise

from ...model import Activity, Lap, Multisport
from ..common import training
from ..common.training import Piece, end_of, start_of, time_of
from . import vocabulary as words

_TOLERANCE = 2  # Seconds by which the validator lets one lap or session run into the next.


@dataclass
class Span:
    """A lap with its points, from its start to that of the next."""

    lap: Lap
    pieces: list[Piece]
    start: datetime
    end: datetime

    @property
    def times(self) -> list[datetime]:
        return [_whole_second(time_of(point)) for piece in self.pieces for point in piece.points]

    @property
    def elapsed(self) -> float:
        """Never less than the timer time, although starts are cut to whole seconds."""
        return max(self.end - self.start, end_of(self.lap) - start_of(self.lap)).total_seconds()


@dataclass
class Session:
    sport: str
    trigger: str
    spans: list[Span]
    stops_timer: bool

    @property
    def start(self) -> datetime:
        return self.spans[0].start

    @property
    def elapsed(self) -> float:
        return sum(span.elapsed for span in self.spans)


def sessions_of(outing: list[Activity]) -> list[Session]:
    """A session for each sport and each transition."""
    sessions = []
    for activity in outing:
        spans = [_span(lap, pieces) for lap, pieces in training.pieces_by_lap(activity)]
        spans[0].start = min([spans[0].start, *spans[0].times])  # No record may come before the first lap.
        own, transition = spans[: len(activity.laps)], spans[len(activity.laps) :]
        trigger = "auto_multi_sport" if activity.multisport == Multisport.YES else "activity_end"
        sessions.append(Session(words.SPORTS.get(activity.sport, "generic"), trigger, own, stops_timer=not transition))
        if transition:
            sessions.append(Session("transition", trigger, transition, stops_timer=True))
    for span, following in pairwise(spans_in(sessions)):
        span.end = max([span.start, following.start, *span.times])
    return sessions


def is_in_order(sessions: list[Session]) -> bool:
    """False if laps overlap or times run backwards, which only altering them could mend."""
    spans = spans_in(sessions)
    times = [time for span in spans for time in span.times]
    return times == sorted(times) and not _overlap(spans) and not _overlap(sessions)


def _overlap(periods: Sequence[Span | Session]) -> bool:
    return any(one.elapsed - (later.start - one.start).total_seconds() > _TOLERANCE for one, later in pairwise(periods))


def spans_in(sessions: list[Session]) -> list[Span]:
    return [span for session in sessions for span in session.spans]


def _span(lap: Lap, pieces: list[Piece]) -> Span:
    span = Span(lap, pieces, _whole_second(start_of(lap)), end_of(lap))
    span.end = max([span.end, *span.times])
    return span


def _whole_second(time: datetime) -> datetime:
    return time.replace(microsecond=0)
