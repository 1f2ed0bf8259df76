"""Reading the JSON Lines that `garmin live` writes, as one track. A time without a fix ends a segment."""

from functools import partial

from ..model import Collection, Fix, TrackPoint
from ..model.plain import to_plain
from .common.json import safe_json
from .common.json.plain import MisfitError, from_plain
from .common.source import Source
from .common.text.logs import lines_of, tracks_from
from .common.values import quoted
from .live import JSON_LINES_VERSION

_IN_TRACK_POINT = ("position", "time", "altitude")


def read(source: Source) -> Collection:
    readings = []
    for line, text in lines_of(source.text()):
        if fix := _fix(text, line, source):
            rest = {name: value for name, value in to_plain(fix, defaults=False).items() if name not in _IN_TRACK_POINT}
            readings.append(TrackPoint(fix.position, fix.time, fix.altitude, extras={"jsonl": rest}))
    if not (tracks := tracks_from(readings, source)):
        raise source.error("the log has no position: the unit never had a fix")
    return Collection(tracks=tracks)


def _fix(text: str, line: int, source: Source) -> Fix | None:
    try:
        values = safe_json.parse(text, partial(source.repeated, line=line))
    except ValueError as error:
        source.damaged(safe_json.problem_of(error), line=line)
        return None
    if not isinstance(values, dict):
        source.damaged(f"{quoted(values)} is not a fix", line=line)
        return None
    if (version := values.pop("version", JSON_LINES_VERSION)) != JSON_LINES_VERSION:
        problem = f"this is version {quoted(version)} of the live log, and only {JSON_LINES_VERSION} is known"
        raise source.error(f"{problem}. A newer garmin-link may read it", line=line)
    match values.get("position"):
        case {"latitude": float() | int() as latitude, "longitude": float() | int() as longitude}:
            with source.at(line=line):
                source.position(float(latitude), float(longitude), line=line)
    while True:
        try:
            fix: Fix = from_plain(Fix, values)
            return fix
        except MisfitError as error:
            field = error.path.partition("[")[0].partition(".")[0]
            if field not in values or field in ("position", "quality"):
                source.skip("a fix", error, line=line, field=field)
                return None
            source.leave_out(error, line=line, field=field)
            del values[field]
