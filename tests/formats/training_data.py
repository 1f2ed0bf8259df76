"""Fitness data to write, and shorthands for the tests of the fitness and special formats."""

from datetime import UTC, date, datetime, timedelta
from io import BytesIO

from hypothesis import strategies as st

import garmin
from garmin import (
    Activity,
    Collection,
    Intensity,
    Lap,
    Multisport,
    Position,
    Repeat,
    Sport,
    Target,
    Track,
    TrackPoint,
    Trigger,
    Until,
    Workout,
    WorkoutStep,
)

NOON = datetime(2024, 5, 1, 12, tzinfo=UTC)


def at(seconds):
    return NOON + timedelta(seconds=seconds)


def written(collection, format, **options):
    stream = BytesIO()
    garmin.write(collection, stream, format, **options)
    return stream.getvalue()


def parsed(data, format=None, **options):
    return garmin.read(BytesIO(data if isinstance(data, bytes) else data.encode()), format, **options)


def through(format, **kinds):
    return parsed(written(Collection(**kinds), format))


def point(seconds, **fields):
    """Its position is a whole number of semicircles, so FIT keeps it exactly."""
    return TrackPoint(Position(45 + seconds * 45 / 2**20, 11.25), at(seconds), **fields)


def lap(start, duration, **fields):
    known = {"distance": 3.0 * duration, "calories": 12, "trigger": Trigger.MANUAL}
    return Lap(start_time=at(start), duration=duration, **known | fields)


def run(start=0, **fields):
    """Two laps, with a pause in the first, another between the two, and stray points without a position."""
    seconds = [[-2, 0, 10], [20, 30], [60, 70, 95]]
    segments = [[point(start + second, heart_rate=140, cadence=80) for second in part] for part in seconds]
    segments[0][0].position = segments[-1][-1].position = None
    laps = [
        lap(start, 20.25, average_heart_rate=139, max_heart_rate=150),
        lap(start + 60, 30, intensity=Intensity.REST),
    ]
    return Activity(**{"sport": Sport.RUNNING, "laps": laps, "track": Track(segments=segments)} | fields)


def duathlon():
    first = run(multisport=Multisport.YES, transition=lap(90, 40))
    return [first, run(200, sport=Sport.BIKING, multisport=Multisport.YES), run(400, multisport=Multisport.LAST)]


def intervals(name="Intervals"):
    steps = [
        WorkoutStep(name="Warm up", until=Until.TIME, amount=600, target=Target.HEART_RATE, zone=2),
        WorkoutStep(until=Until.DISTANCE, amount=800, target=Target.SPEED, low=4.0, high=4.5),
        WorkoutStep(until=Until.HEART_RATE_BELOW, amount=95, intensity=Intensity.REST),
        Repeat(2, 4),
        WorkoutStep(until=Until.CALORIES, amount=50, target=Target.CADENCE, low=80, high=90),
        Repeat(2, 2),
        WorkoutStep(until=Until.HEART_RATE_ABOVE, amount=90, amount_is_percent=True, target=Target.SPEED, zone=7),
        WorkoutStep(target=Target.HEART_RATE, low=55, high=70, target_is_percent=True),
        WorkoutStep(target=Target.HEART_RATE, low=90, high=120),
    ]
    return Workout(name, steps, sport=Sport.RUNNING, schedule=[date(2024, 5, 7), date(2024, 5, 9)], notes="Go <easy>")


def grid_positions(units_a_degree):
    """Positions that a format of this resolution keeps exactly."""
    north, east = (
        st.integers(-round(limit * units_a_degree), round(limit * units_a_degree) - 2) for limit in (90, 180)
    )
    return st.builds(Position, north.map(lambda n: n / units_a_degree), east.map(lambda n: n / units_a_degree))


@st.composite
def activities(draw):
    """Laps and pauses fall anywhere, and activities overlap in time."""
    seconds = sorted(draw(st.sets(st.integers(0, 300), max_size=12)))
    segments = []
    for second in seconds:
        if not segments or draw(st.booleans()):
            segments.append([])
        segments[-1].append(
            TrackPoint(
                draw(st.none() | grid_positions(2**31 / 180)),
                at(second),
                draw(st.none() | st.integers(-400, 20_000).map(float)),
                heart_rate=draw(st.none() | st.integers(1, 254)),
                cadence=draw(st.none() | st.integers(0, 254)),
                distance=draw(st.none() | st.integers(0, 10**7).map(lambda centimetres: centimetres / 100)),
            )
        )
    starts = sorted(draw(st.sets(st.integers(0, 300), min_size=1, max_size=4)))
    laps = [lap(start, draw(st.integers(0, 9999)) / 4) for start in starts]
    return Activity(sport=draw(st.sampled_from(Sport)), laps=laps, track=Track(segments=segments) if seconds else None)
