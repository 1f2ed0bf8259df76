"""Joining the runs, laps and tracks of a fitness unit into activities.

A unit drops old tracks long before their laps and runs, and a damaged history can use an index twice. Every run, lap
and track arrives all the same: what belongs to no run becomes an activity of its own.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime, timedelta

from ...datatypes.fitness import Program
from ...model import Activity, Intensity, Lap, Sport, Track
from .codec import Record, Store, readable
from .navigation import tracks_in

_RUN_GOES_ON = 255  # As the track index of a D906 lap.
_LAP_NUMBERS = 65536
_EARLIEST = datetime.min.replace(tzinfo=UTC)
_SAME_SESSION = timedelta(minutes=1)
_Run = tuple[Activity, int | None]  # With the index of its track.


def activities_in(store: Store) -> list[Activity]:
    tracks = tracks_in(store.get("tracks", []))
    laps = list(readable(store.get("laps", [])))
    runs = list(_listed_runs(store["runs"], laps) if "runs" in store else _runs_told_by_laps(laps))
    claims: dict[int, list[Activity]] = defaultdict(list)  # The runs that name each track, by its place in the list.
    for activity, index in runs:
        places = [place for place, track in enumerate(tracks) if index is not None and track.number == index]
        if len(places) > 1:
            places.sort(key=lambda place: (_time_apart(activity, tracks[place]), place in claims))
        if places:
            claims[places[0]].append(activity)
    spare = [place for place in range(len(tracks)) if place not in claims]
    if runs and runs[-1][1] == _RUN_GOES_ON and "runs" not in store and spare:
        claims[spare.pop()].append(runs[-1][0])  # The run that has not ended names no track yet.
    for place, activities in claims.items():
        _share_out(tracks[place], _nearest(activities, tracks[place]))
    return [activity for activity, _ in runs] + [Activity(track=replace(tracks[place], number=None)) for place in spare]


def _listed_runs(runs: list[Record], laps: list[Record]) -> Iterator[_Run]:
    """The runs with their laps. Of two laps with one number, a run takes the first that no earlier run has."""
    used: set[int] = set()  # By `id`, since two laps can be equal.
    for run in readable(runs):
        first, last = run.joins["first_lap"], run.joins["last_lap"]
        # Lap numbers wrap around, so they are compared by their distance from the first.
        places: dict[int, Record] = {}
        for lap in laps:
            place = (lap.joins.get("index", -1) - first) % _LAP_NUMBERS
            if place <= (last - first) % _LAP_NUMBERS and (place not in places or id(places[place]) in used):
                places[place] = lap
        own = [places[place] for place in sorted(places)]
        used.update(map(id, own))
        activity: Activity = replace(run.value, laps=[lap.value for lap in own])
        multisport = run.joins["program"] & Program.AUTO_MULTISPORT
        if multisport and len(own) > 1 and own[-1].value.intensity == Intensity.REST:
            activity.transition = activity.laps.pop()
        yield activity, run.joins["track_index"]
    if orphans := [lap.value for lap in laps if id(lap) not in used]:
        yield Activity(laps=orphans), None


def _runs_told_by_laps(laps: list[Record]) -> Iterator[_Run]:
    """With D906 there is no list of runs: the last lap of each names its track."""
    own: list[Lap] = []
    for lap in laps:
        own.append(lap.value)
        index = lap.joins.get("track_index", _RUN_GOES_ON)
        if index != _RUN_GOES_ON or lap is laps[-1]:
            yield Activity(sport=Sport.RUNNING, laps=own), index
            own = []


def _time_apart(activity: Activity, track: Track) -> timedelta:
    """How long before or after the track the activity began. Zero if during it, or if either has no time."""
    start, times = activity.start_time, [point.time for point in track.points if point.time]
    return max(min(times) - start, start - max(times), timedelta()) if start and times else timedelta()


def _nearest(activities: list[Activity], track: Track) -> list[Activity]:
    """An old run may still name the index that a newer track has taken over."""
    if len(activities) == 1:
        return activities
    gaps = [_time_apart(activity, track) for activity in activities]
    return [activity for activity, gap in zip(activities, gaps, strict=True) if gap <= min(gaps) + _SAME_SESSION]


def _share_out(track: Track, activities: list[Activity]) -> None:
    """The sports of one session may share a track. Each gets the points from its start on."""
    activities = sorted(activities, key=lambda activity: activity.start_time or _EARLIEST)
    starts = [activity.start_time or _EARLIEST for activity in activities[1:]]
    for place, activity in enumerate(activities):
        segments = [
            [point for point in segment if bisect_right(starts, point.time or _EARLIEST) == place]
            for segment in track.segments
        ]
        activity.track = Track(segments=[segment for segment in segments if segment])
