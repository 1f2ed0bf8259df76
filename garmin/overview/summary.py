"""One row of figures for each item of a collection, in degrees, metres, seconds and kilocalories."""

from collections.abc import Callable
from statistics import fmean
from typing import Any, TypeAlias

from ..model import (
    Activity,
    AlmanacEntry,
    Collection,
    Course,
    Flight,
    Lap,
    Profile,
    Route,
    Symbol,
    Track,
    Waypoint,
    Workout,
    measures,
)

Row: TypeAlias = dict[str, Any]


def summarize(collection: Collection) -> dict[str, list[Row]]:
    """Return the rows of each kind, and under "days" those of an activity CSV. Unknown figures are None."""
    rows = {kind: [_ROWS[kind](item) for item in collection.items(kind)] for kind in collection.counts()}
    if days := [day for day in collection.days if isinstance(day, dict)]:
        rows["days"] = days
    return rows


def _waypoint(point: Waypoint) -> Row:
    return {
        "name": point.name,
        "latitude": point.position.latitude,
        "longitude": point.position.longitude,
        "altitude": point.altitude,
        "radius": point.proximity,
        "symbol": point.symbol.label if isinstance(point.symbol, Symbol) else point.symbol,
        "time": point.time,
    }


def _route(route: Route) -> Row:
    altitudes = [point.altitude for point in route.points if point.altitude is not None]
    return {
        "name": route.name,
        "number": route.number,
        "points": len(route.points),
        "length": measures.route_length(route),
        "climb": measures.ascent(altitudes) if altitudes else None,
        "from": route.points[0].name if route.points else None,
        "to": route.points[-1].name if route.points else None,
    }


def _track(track: Track) -> Row:
    times = [point.time for point in track.points if point.time]
    return {
        "name": track.name,
        "segments": len(track.segments),
        **_figures(track),
        "start": min(times, default=None),
        "end": max(times, default=None),
        "heart_rate": _average_heart_rate(track),
    }


def _activity(activity: Activity) -> Row:
    track, laps = activity.track or Track(), activity.laps
    return {
        "name": activity.name,
        "sport": activity.sport.name.lower(),
        "start": activity.start_time,
        "laps": len(laps),
        **_figures(track),
        "length": measures.activity_length(activity) or None,
        "duration": measures.activity_duration(activity),
        "heart_rate": measures.lap_average(laps, "average_heart_rate") or _average_heart_rate(track),
        "calories": sum(lap.calories or 0 for lap in laps) or None,
    }


def _course(course: Course) -> Row:
    return {"name": course.name, "laps": len(course.laps), "cues": len(course.points), **_figures(course.track)}


def _lap(lap: Lap) -> Row:
    return {
        "start": lap.start_time,
        "length": lap.distance,
        "duration": lap.duration,
        "heart_rate": lap.average_heart_rate,
        "calories": lap.calories,
    }


def _workout(workout: Workout) -> Row:
    return {
        "name": workout.name,
        "sport": workout.sport.name.lower(),
        "steps": len(workout.steps),
        "scheduled": workout.schedule,
    }


def _flight(flight: Flight) -> Row:
    start, end = flight.takeoff_time, flight.landing_time
    return {
        "aircraft": flight.aircraft,
        "from": flight.departure_ident or flight.departure_name,
        "to": flight.arrival_ident or flight.arrival_name,
        "start": start,
        "length": flight.distance,
        "duration": (end - start).total_seconds() if start and end else None,
        "landings": flight.landings,
    }


def _almanac_entry(entry: AlmanacEntry) -> Row:
    return {"satellite": entry.prn, "week": entry.week, "health": entry.health}


def _profile(profile: Profile) -> Row:
    return {
        "gender": profile.gender.name.lower(),
        "born": profile.birth_date,
        "weight": profile.weight,
        "max_heart_rate": profile.running.max_heart_rate,
    }


def _figures(track: Track) -> Row:
    return {
        "points": len(track.points),
        "length": measures.length(track),
        "climb": measures.climb(track),
        "duration": measures.duration(track),
    }


def _average_heart_rate(track: Track) -> int | None:
    rates = [point.heart_rate for point in track.points if point.heart_rate]
    return round(fmean(rates)) if rates else None


_ROWS: dict[str, Callable[[Any], Row]] = {
    "waypoints": _waypoint,
    "routes": _route,
    "tracks": _track,
    "proximity": _waypoint,
    "categories": lambda name: {"name": name},
    "almanac": _almanac_entry,
    "flights": _flight,
    "laps": _lap,
    "activities": _activity,
    "workouts": _workout,
    "courses": _course,
    "profile": _profile,
}
