"""IOF XML 3.0: the routes of the competitors in a result list."""

import re
from base64 import b64decode, b64encode

from ...messages.words import counted
from ...model import Collection, Track, TrackPoint
from ..common.source import Source
from ..common.target import Target
from ..common.xml import safe_xml
from . import route
from .attach import attach
from .results import choose, results_in

__all__ = ["KEEPS", "read", "write"]

KEEPS: dict[type, str] = {Track: "name segments", TrackPoint: "position time altitude"}

_OPENING = """\
<ResultList xmlns="http://www.orienteering.org/datastandard/3.0" iofVersion="3.0" creator="garmin-link">
  <Event><Name>Routes</Name></Event>
  <ClassResult>
    <Class><Name>Open</Name></Class>
"""
_PERSON = """\
    <PersonResult>
      <Person><Name><Family>{family}</Family><Given>{given}</Given></Name></Person>
      <Result>
        <Status>Finished</Status>
        <Route>{route}</Route>
      </Result>
    </PersonResult>
"""
_CLOSING = """\
  </ClassResult>
</ResultList>
"""


def read(source: Source) -> Collection:
    results = results_in(safe_xml.parse(source, "ResultList"))
    chosen = [choose(results, source)] if source.competitor else results
    tracks = []
    for result in chosen:
        elements = [element for element in result.element.iterfind("{*}Route") if (element.text or "").strip()]
        if source.competitor and not elements:
            raise source.error(f"{result} has no route")
        for element in elements:
            if segments := _segments("".join(element.text.split()), source, element.sourceline):
                tracks.append(Track(result.title, segments))
    if results and not tracks and not source.notices.losses:
        source.notice(f"none of its {counted(len(results), 'result')} has a route")
    return Collection(tracks=tracks)


def write(collection: Collection, target: Target) -> None:
    storable = [_storable(track, target) for track in collection.tracks]
    tracks = [track for track in storable if track.segments]
    if not tracks and (collection or target.into):
        raise target.nothing_fits()
    if target.competitor and tracks:
        if len(tracks) > 1:
            target.notice(f"The route of {target.competitor} is {len(tracks)} tracks, joined in order of time.")
        tracks.sort(key=lambda track: track.segments[0][0].time or route.EPOCH)
        tracks = [Track(target.competitor, [segment for track in tracks for segment in track.segments])]
    if target.into is None:
        target.write_text([safe_xml.DECLARATION, _OPENING, *map(_person, tracks), _CLOSING])
    else:
        target.stream.write(attach(_encoded(tracks[0]), target.into, target))


def _segments(text: str, source: Source, line: int) -> list[list[TrackPoint]]:
    """Each waypoint is a step from the one before, so nothing after a damaged spot can be placed."""
    sound = re.split("[^A-Za-z0-9+/]", text, maxsplit=1)[0]
    is_broken = sound != text.rstrip("=") or len(sound) % 4 == 1
    if is_broken:
        source.damaged("this is not base64", line=line, field="Route")
        sound = sound[: len(sound) // 4 * 4]
    segments: list[list[TrackPoint]] = [[]]
    try:
        for point, ends_segment in route.points(b64decode(sound + "==")):
            assert point.position
            source.position(*point.position, line=line, field="Route")
            segments[-1].append(point)
            if ends_segment:
                segments.append([])
    except (ValueError, OverflowError) as error:
        if not is_broken:
            source.damaged(error, line=line, field="Route")
    return [segment for segment in segments if segment]


def _storable(track: Track, target: Target) -> Track:
    segments = [[point for point in part if point.time and point.time >= route.EPOCH] for part in track.segments]
    kept = Track(track.name, [segment for segment in segments if segment])
    target.leave_out(len(track.points) - len(kept.points), "track point", "{} from before 1900")
    beyond = sum(point.altitude is not None and not route.holds_altitude(point.altitude) for point in kept.points)
    target.leave_out(beyond, "track point", "the altitude of {}")
    if not track.points:
        target.leave_out(1, "empty track")
    return kept


def _encoded(track: Track) -> str:
    return b64encode(route.encode(track.segments)).decode()


def _person(track: Track) -> str:
    given, _, family = safe_xml.escape(" ".join(track.name.split())).rpartition(" ")
    return _PERSON.format(given=given, family=family, route=_encoded(track))
