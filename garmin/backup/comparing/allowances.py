"""What a unit, or a restore to another model, changes by itself, and so is no difference that could be mended."""

from dataclasses import replace

from ...edit.cut_names import CutNames
from ...edit.identity import ACTIVE_LOG, is_log
from ...edit.lines import Log, rounded_like
from ...errors import DataError, UnsupportedError
from ...model import Collection, Track, WaypointClass
from ...upload.plan import RecordPlan
from ..archive.records import Archive
from ..restoring.planning import RestoreOptions, make_plan


def with_cut_names(data: Collection, held: Collection, unit: Archive, is_foreign: bool) -> tuple[Collection, int]:
    """The data with each name as the unit has cut it, and how many those are.

    In the data of its own model, a name that it had room for and that is shorter now was changed by its owner.
    """
    data, count, limits = replace(data), 0, unit.info.limits
    for kind in ("waypoints", "proximity", "routes", "tracks"):
        room = limits.title_length if kind in ("routes", "tracks") else limits.name_length
        items, cut_names = list(data.items(kind)), CutNames(held.items(kind))
        own = {item.name for item in items}
        for place, item in enumerate(items):
            twins = cut_names.twins(item) if is_foreign or len(item.name) > room else []
            if twin := next((one for one in twins if one.name not in own), None):
                items[place], count = replace(item, name=twin.name), count + 1
        setattr(data, kind, items)
    return data, count


def conversion(archive: Archive, unit: Archive) -> RecordPlan | None:
    """The plan of a restore that had to convert. Its tracks are planned anew, since the unit's own take their room."""
    if (archive.info.product_id, archive.info.capabilities) == (unit.info.product_id, unit.info.capabilities):
        return None
    store = unit.contents.store()
    store["tracks"] = []
    try:
        plan = make_plan(archive, unit, RestoreOptions(overwrite=True, dry_run=True), store)
    except (DataError, UnsupportedError):
        return None
    return None if plan.options.exact else plan


def as_converted(plan: RecordPlan, held: Collection) -> tuple[Collection, Collection]:
    """What the unit should hold, and what it does hold apart from the waypoints that it made of other points."""
    wanted = Collection(tracks=_with_one_log(plan.tracks))
    for item in plan.offered:
        if item.kind in ("categories", "profile"):
            setattr(wanted, item.kind, item.value)
        elif item.kind != "tracks":
            getattr(wanted, item.kind).append(item.value)
    points = [*wanted.proximity, *(point for route in wanted.routes for point in route.points)]
    implied = {point.name for point in points if point.waypoint_class == WaypointClass.USER}
    implied -= {point.name for point in wanted.waypoints}
    waypoints = [point for point in held.waypoints if point.name not in implied]
    return wanted, replace(held, waypoints=waypoints, tracks=_with_one_log(held.tracks))


def _with_one_log(tracks: list[Track]) -> list[Track]:
    segments = Log(tracks).segments
    saved = [track for track in tracks if not is_log(track)]
    return [Track(ACTIVE_LOG, segments), *saved] if segments else saved


def forget_times(old: Collection, new: Collection) -> int:
    """Units discard the times of uploaded track points, so their lack is no difference that could be mended."""
    stored = Track(segments=[segment for track in new.tracks for segment in track.segments])
    timed = {(point.position, point.time) for point in stored.points}
    untimed = Track(segments=[[point for point in segment if not point.time] for segment in stored.segments])
    places = {point.position for point in untimed.points}
    old.tracks = [rounded_like(track, untimed, merging=False) for track in old.tracks]
    restored = [
        point
        for track in old.tracks
        for point in track.points
        if point.time and point.position in places and (point.position, point.time) not in timed
    ]
    for point in restored:
        point.time = None
    return len(restored)
