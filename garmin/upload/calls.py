"""The uploads that users call. Each reads the unit, fits the whole input, sends it, and reads it back."""

from collections.abc import Iterable
from functools import partial
from typing import TypedDict, Unpack

from ..errors import DataError
from ..link.exchange import Exchange, computed
from ..model import AlmanacEntry, Collection, Course, Profile, Route, Track, Waypoint, Workout
from ..protocols.assemble import faults_in
from ..protocols.download import check_kinds
from ..protocols.lists import fetch
from ..protocols.session import Progress, Session
from ..protocols.transfers import transfers_for
from .plan import Options, Plan
from .planner import fill, select, to_read_first
from .report import Report
from .sending import carry_out

_LIMITS = {"workouts": "workout_limits", "courses": "course_limits"}


class PutOptions(TypedDict, total=False):
    overwrite: bool  # Replace what has the same name or number, instead of renaming the newcomer.
    verify: bool  # Read the unit back afterwards. On by default.
    dry_run: bool  # Only make the report.
    max_points: int | None  # For each route, track or course, in place of the model's limit.
    split: bool  # Cut long routes and tracks into parts instead of thinning them.
    as_course: bool  # Send routes and tracks as courses.
    progress: Progress | None


def put(session: Session, data: Collection, *only: str, **options: Unpack[PutOptions]) -> Exchange[Report]:
    """Upload these kinds of the data, or all that the unit can take. The report tells every change and omission."""
    check_kinds(only)
    progress = options.pop("progress", None)
    chosen = Options(**options)  # type: ignore[misc]
    data, notes = yield from computed(partial(select, data, session.info, only, chosen))
    kinds = tuple(to_read_first(data))
    names = [*transfers_for(kinds), *(name for kind, name in _LIMITS.items() if kind in kinds)]
    store = (yield from fetch(session, names, progress)).records
    if faults := faults_in(store):
        raise DataError(f"Nothing was sent, because what the unit holds could not all be read. {faults[0]}")
    plan = yield from computed(partial(Plan, session.info, session.codec, session.settings.encoding, chosen, store))
    plan.report.dry_run, plan.report.notes = chosen.dry_run, notes
    yield from computed(partial(fill, plan, data))
    yield from carry_out(session, plan, progress)
    return plan.report


def put_waypoints(session: Session, waypoints: Iterable[Waypoint], **options: Unpack[PutOptions]) -> Exchange[Report]:
    return put(session, Collection(waypoints=list(waypoints)), "waypoints", **options)


def put_routes(session: Session, routes: Iterable[Route], **options: Unpack[PutOptions]) -> Exchange[Report]:
    return put(session, Collection(routes=list(routes)), "routes", **options)


def put_tracks(session: Session, tracks: Iterable[Track], **options: Unpack[PutOptions]) -> Exchange[Report]:
    return put(session, Collection(tracks=list(tracks)), "tracks", **options)


def put_proximity(session: Session, proximity: Iterable[Waypoint], **options: Unpack[PutOptions]) -> Exchange[Report]:
    return put(session, Collection(proximity=list(proximity)), "proximity", **options)


def put_categories(session: Session, categories: Iterable[str], **options: Unpack[PutOptions]) -> Exchange[Report]:
    return put(session, Collection(categories=list(categories)), "categories", **options)


def put_almanac(session: Session, almanac: Iterable[AlmanacEntry], **options: Unpack[PutOptions]) -> Exchange[Report]:
    return put(session, Collection(almanac=list(almanac)), "almanac", **options)


def put_workouts(session: Session, workouts: Iterable[Workout], **options: Unpack[PutOptions]) -> Exchange[Report]:
    return put(session, Collection(workouts=list(workouts)), "workouts", **options)


def put_courses(
    session: Session, courses: Iterable[Course | Route | Track], **options: Unpack[PutOptions]
) -> Exchange[Report]:
    """A route or a track is made into a course."""
    lines = list(courses)
    data = Collection(
        routes=[line for line in lines if isinstance(line, Route)],
        tracks=[line for line in lines if isinstance(line, Track)],
        courses=[line for line in lines if isinstance(line, Course)],
    )
    options["as_course"] = True
    return put(session, data, "courses", **options)


def put_profile(session: Session, profile: Profile, **options: Unpack[PutOptions]) -> Exchange[Report]:
    return put(session, Collection(profile=profile), "profile", **options)
