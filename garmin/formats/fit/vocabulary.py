"""What FIT calls the model's values, and its units and sizes."""

from datetime import UTC, datetime

from ...model import Sport, Trigger

# In the data of a lap event: this is when the next lap truly began, though its message starts at an earlier record.
LAP_START_MARK = int.from_bytes(b"link")
EPOCH = datetime(1989, 12, 31, tzinfo=UTC)
TIME_RANGE = 2**32  # Seconds from the epoch. The last of them means "unknown".
SEMICIRCLES = 2**31 / 180  # To a degree.
CHECKSUM_SIZE = 2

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
