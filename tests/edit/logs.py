"""Logs for the tests of merging: made from a seed, and downloaded in parts as from a unit whose log wraps."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

from garmin import Collection, Position, Track, TrackPoint

START = datetime(2024, 6, 15, 7, 30, tzinfo=UTC)
SEMICIRCLE = 180 / 2**31


def point(number, *, timed=True, **details):
    position = Position(47 + number * 1.23456789e-4, 8 + number**2 % 17 * 1.3456789e-4)
    return TrackPoint(position, START + timedelta(seconds=10 * number) if timed else None, **details)


def track(*spans, name="ACTIVE LOG", timed=True, **details):
    return Track(name, [[point(number, timed=timed) for number in span] for span in spans], **details)


def of(*tracks):
    return Collection(tracks=list(tracks))


def points_of(collection):
    return [point for track in collection.tracks for point in track.points]


def random_log(chance, size=60, *, untimed=0.0, twins=0.0):
    """With pauses of hours, stops at one place, and several points in one second."""
    segments, time, north, east = [[]], START, 560_000_000, 95_000_000
    for _ in range(size):
        if segments[-1] and chance.random() < twins:
            segments[-1].append(replace(segments[-1][-1]))
            continue
        if segments[-1] and chance.random() < 0.1:
            segments.append([])
            time += timedelta(hours=chance.choice([0.1, 3, 9, 30]))
        step = chance.choice([0, 5, 5, 5, 40])
        time += timedelta(seconds=step)
        if not step or untimed or chance.random() < 0.8:
            north, east = north + chance.randint(2000, 9000), east + chance.randint(-9000, 9000)
        position = Position(north * SEMICIRCLE, east * SEMICIRCLE)
        segments[-1].append(TrackPoint(position, None if chance.random() < untimed else time, chance.uniform(0, 900)))
    return Track("ACTIVE LOG", segments)


def download(log, start, end):
    """What the unit has while its log holds only these points."""
    segments, done = [], 0
    for segment in log.segments:
        segments.append([replace(point) for point in segment[max(0, start - done) : max(0, end - done)]])
        done += len(segment)
    return of(replace(log, segments=list(filter(None, segments))))


def nights(chance, log, overlap=2):
    """Downloads that overlap and together hold the whole log."""
    size, start, end, found = len(log.points), 0, 0, []
    while end < size:
        start = chance.randint(start, max(start, end - overlap))
        end = min(size, end + chance.randint(overlap + 1, 20))
        found.append(download(log, start, end))
    return found


def moved(collection, how):
    def segments(track):
        return [[replace(one, position=Position(*map(how, one.position))) for one in part] for part in track.segments]

    return of(*(replace(track, segments=segments(track)) for track in collection.tracks))
