"""The GPS week number wraps every 1024 weeks. Old firmware misses that, and dates everything an era too early."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from ..messages.words import counted
from ..model import Collection, Lap

log = logging.getLogger(__name__)

ERA = timedelta(weeks=1024)
GPS_EPOCH = datetime(1980, 1, 6, tzinfo=UTC)
_FAR_FUTURE = datetime(9000, 1, 1, tzinfo=UTC)
_TOLERANCE = timedelta(days=3)  # For a clock that has drifted, or was set in the wrong time zone.


def eras_behind(unit_time: datetime, now: datetime) -> int:
    """By how many whole eras a clock is slow; 0 if it is right, or wrong in some other way."""
    eras = round((now - unit_time) / ERA)
    return eras if eras > 0 and abs(now - unit_time - eras * ERA) <= _TOLERANCE else 0


@dataclass
class Rollover:
    """Moves the times from `earliest` to `latest` on by some eras."""

    eras: int = 0
    earliest: datetime = GPS_EPOCH
    latest: datetime = _FAR_FUTURE
    announced: bool = False

    @classmethod
    def shown_by(cls, unit_time: datetime, now: datetime) -> "Rollover":
        """Only times from the era of the unit's clock, and not after that clock, can have the clock's fault."""
        era_start = GPS_EPOCH + (unit_time - GPS_EPOCH) // ERA * ERA
        return cls(eras_behind(unit_time, now), era_start, unit_time + _TOLERANCE)

    def corrected(self, time: datetime) -> datetime:
        if not self.eras or not self.earliest <= time <= self.latest:
            return time
        if not self.announced:
            self.announced = True
            log.warning(
                "Dates from the unit were moved by %s (GPS week rollover): %s became %s. "
                "--rollover off keeps them as they are.",
                counted(self.eras * 1024, "week"),
                time.date(),
                (time + self.eras * ERA).date(),
            )
        return time + self.eras * ERA

    def correct(self, data: Collection) -> None:
        """Correct the times that the receiver stamped. Those of courses and workouts came from a computer."""
        if not self.eras:
            return
        tracks = [*data.tracks, *(activity.track for activity in data.activities if activity.track)]
        laps: list[Lap | None] = [*data.laps]
        laps += [lap for activity in data.activities for lap in (*activity.laps, activity.transition)]
        points = [point for route in data.routes for point in route.points]
        stamps: dict[str, Sequence[object]] = {
            "time": [*data.waypoints, *data.proximity, *points, *(point for track in tracks for point in track.points)],
            "start_time": laps,
            "takeoff_time": data.flights,
            "landing_time": data.flights,
        }
        for attribute, items in stamps.items():
            for item in {id(item): item for item in items}.values():  # A lap or track may be in two kinds.
                if time := getattr(item, attribute, None):
                    setattr(item, attribute, self.corrected(time))
