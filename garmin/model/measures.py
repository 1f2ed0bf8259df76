"""How long a line is, how much it climbs and how long it took. The gaps between segments never count."""

from collections.abc import Iterable
from statistics import fmean

from .fitness import Activity, Lap
from .navigation import Route, Track
from .position import path_length

CLIMB_THRESHOLD = 3.0  # Metres. Smaller ups and downs are the receiver's noise.


def length(track: Track) -> float:
    return sum(path_length(point.position for point in segment if point.position) for segment in track.segments)


def route_length(route: Route) -> float:
    return path_length(position for point in route.points for position in (point.position, *point.path))


def activity_length(activity: Activity) -> float:
    """As the unit measured it, or else along the track."""
    return sum(lap.distance or 0 for lap in activity.laps) or length(activity.track or Track())


def activity_duration(activity: Activity) -> float | None:
    """By the unit's timer, or else along the track."""
    return sum(lap.duration for lap in activity.laps) or duration(activity.track or Track())


def lap_average(laps: list[Lap], field: str) -> int | None:
    """Of the laps that have the field, weighted by their durations."""
    known = [lap for lap in laps if getattr(lap, field) and lap.duration > 0]
    if not known:
        return None
    return round(fmean([getattr(lap, field) for lap in known], weights=[lap.duration for lap in known]))


def duration(track: Track) -> float | None:
    times_by_segment = ([point.time for point in segment if point.time] for segment in track.segments)
    seconds = [(max(times) - min(times)).total_seconds() for times in times_by_segment if times]
    return sum(seconds) if seconds else None


def climb(track: Track) -> float | None:
    if all(point.altitude is None for point in track.points):
        return None
    return sum(ascent(point.altitude for point in segment) for segment in track.segments)


def ascent(altitudes: Iterable[float | None]) -> float:
    """The sum of all rises from a low to the next high. A turn counts once it has gone past the threshold."""
    known = [altitude for altitude in altitudes if altitude is not None]
    total, rising = 0.0, False
    extreme = known[0] if known else 0.0  # The highest altitude of this rise, or the lowest of this descent.
    for altitude in known:
        change = altitude - extreme
        if abs(change) >= CLIMB_THRESHOLD or (change > 0) == rising:
            total += max(change, 0)
            rising, extreme = change > 0, altitude
    return total
