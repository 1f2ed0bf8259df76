"""What FIT calls the model's values, and its units of time and place."""

from datetime import UTC, datetime

from ...model import Sport, Trigger, Until

# In the data of a lap event: this is when the next lap truly began, though its message starts at an earlier record.
LAP_START_MARK = int.from_bytes(b"link")
EPOCH = datetime(1989, 12, 31, tzinfo=UTC)
SEMICIRCLES = 2**31 / 180  # To a degree.

SPORTS = {Sport.RUNNING: "running", Sport.BIKING: "cycling", Sport.OTHER: "generic"}
TRIGGERS = {
    Trigger.MANUAL: "manual",
    Trigger.TIME: "time",
    Trigger.DISTANCE: "distance",
    Trigger.LOCATION: "position_lap",
}
# The model's field for each figure of a lap.
LAP_FIGURES = {
    "total_distance": "distance",
    "max_speed": "max_speed",
    "total_calories": "calories",
    "avg_heart_rate": "average_heart_rate",
    "max_heart_rate": "max_heart_rate",
    "avg_cadence": "average_cadence",
}
EXTRA_FIGURES = ("speed", "power")

# A workout step numbers its ends and targets as the model does, and scales their values by these.
REPEAT = 6
AMOUNT_SCALES = {Until.TIME: 1000, Until.DISTANCE: 100}
SPEED_SCALE = 1000
BEATS_OFFSET = 100  # Up to here a heart rate is a percentage; above, it is beats a minute plus this.
