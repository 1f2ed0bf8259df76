"""What a simulated fitness unit holds at first: some invented runs and rides, a workout, a course and a profile."""

import math
from datetime import date, datetime, timedelta

from ...model import (
    Activity,
    Collection,
    CoursePoint,
    CoursePointType,
    Gender,
    Intensity,
    Lap,
    Multisport,
    Position,
    Profile,
    Repeat,
    Sport,
    SportProfile,
    Target,
    Track,
    TrackPoint,
    Trigger,
    Until,
    Workout,
    WorkoutStep,
    Zone,
)
from ...model.courses import as_course
from .outing import on_the_loop

_POINTS = 120


def training(start: datetime, *, multisport: bool) -> Collection:
    run = _activity(Sport.RUNNING, start, size=0.35, speed=3.1, pause=90)
    treadmill = Lap(start_time=start + timedelta(days=2), duration=1500.0, distance=0.0, calories=290)
    activities = [run, Activity(sport=Sport.RUNNING, laps=[treadmill])]
    if multisport:
        ride = _activity(Sport.BIKING, start + timedelta(days=5), size=1.0, speed=6.5)
        last = ride.laps[-1]
        assert last.start_time
        ride_end = last.start_time + timedelta(seconds=last.duration + 1)
        ride.transition = Lap(start_time=ride_end, duration=75.0, distance=40.0, calories=5, intensity=Intensity.REST)
        brick = _activity(Sport.RUNNING, ride_end + timedelta(seconds=76), size=0.2, speed=2.9)
        ride.multisport, brick.multisport = Multisport.YES, Multisport.LAST
        activities += [ride, brick]
    course = as_course(Track("Hill loop", [[TrackPoint(place, None, height) for place, height in _loop(0.5)]]))
    top = course.track.points[_POINTS // 2]
    course.points = [CoursePoint(name="Top", point_type=CoursePointType.SUMMIT, time=top.time, position=top.position)]
    return Collection(activities=activities, workouts=[_intervals()], courses=[course], profile=athlete())


def _loop(size: float) -> list[tuple[Position, float]]:
    return [on_the_loop(step / _POINTS, size) for step in range(_POINTS + 1)]


def _activity(sport: Sport, start: datetime, size: float, speed: float, pause: int = 0) -> Activity:
    """Two laps, with any pause between them."""
    points, distance, places = [], 0.0, _loop(size)
    for step, (position, height) in enumerate(places):
        distance += places[max(0, step - 1)][0].distance_to(position)
        seconds = round(distance / speed) + (pause if step > _POINTS // 2 else 0)
        points.append(
            TrackPoint(
                position,
                start + timedelta(seconds=seconds),
                round(height, 1),
                heart_rate=round(128 + 34 * math.sin(math.pi * step / _POINTS) + 4 * math.sin(step / 3)),
                cadence=round(84 + 4 * math.sin(step / 7)),
                distance=round(distance, 1),
            )
        )
    halves = [points[: _POINTS // 2 + 1], points[_POINTS // 2 + 1 :]]
    return Activity(
        sport=sport, laps=[_lap(half, speed) for half in halves], track=Track("", halves if pause else [points])
    )


def _lap(points: list[TrackPoint], speed: float) -> Lap:
    distance = (points[-1].distance or 0) - (points[0].distance or 0)
    beats = [point.heart_rate or 0 for point in points]
    return Lap(
        start_time=points[0].time,
        duration=float(round(distance / speed)),
        distance=distance,
        max_speed=speed * 1.25,
        start=points[0].position,
        end=points[-1].position,
        calories=round(distance / speed / 5),
        average_heart_rate=sum(beats) // len(beats),
        max_heart_rate=max(beats),
        average_cadence=84,
        trigger=Trigger.MANUAL,
    )


def _intervals() -> Workout:
    steps: list[WorkoutStep | Repeat] = [
        WorkoutStep(name="Warm up", until=Until.TIME, amount=600, target=Target.HEART_RATE, zone=2),
        WorkoutStep(name="Fast", until=Until.DISTANCE, amount=400, target=Target.SPEED, low=4.0, high=4.5),
        WorkoutStep(name="Jog", intensity=Intensity.REST, until=Until.HEART_RATE_BELOW, amount=125),
        Repeat(first_step=2, count=6),
        WorkoutStep(name="Cool down"),
    ]
    return Workout("6 x 400", steps, sport=Sport.RUNNING, schedule=[date(2024, 6, 25)])


def athlete() -> Profile:
    def sport(step: float, gear_weight: float) -> SportProfile:
        return SportProfile(
            heart_rate_zones=[Zone(95 + 19 * zone, 114 + 19 * zone) for zone in range(5)],
            speed_zones=[Zone(1 + step * zone, 1 + step * (zone + 1), f"Zone {zone + 1}") for zone in range(10)],
            gear_weight=gear_weight,
            max_heart_rate=190,
        )

    return Profile(
        running=sport(0.5, 0.0),
        biking=sport(1.5, 9.0),
        other=sport(0.5, 0.0),
        weight=68.0,
        birth_date=date(1985, 1, 1),
        gender=Gender.FEMALE,
    )
