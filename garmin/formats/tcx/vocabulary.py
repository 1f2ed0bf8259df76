"""What TCX calls the model's values."""

from ...model import CoursePointType, Intensity, Multisport, Sport, Trigger, Until

TCX = "http://www.garmin.com/xmlschemas/TrainingCenterDatabase/v2"
XSI = "http://www.w3.org/2001/XMLSchema-instance"
ACTIVITY_EXTENSION = "http://www.garmin.com/xmlschemas/ActivityExtension/v2"
OWN_EXTENSION = "urn:garmin-link:tcx:1"

# The schema's bounds.
LONGEST_NAME, LONGEST_CUE_NAME = 15, 10
MAX_HEART_RATE, MAX_CADENCE, MAX_SHORT = 255, 254, 65535

# Every lap opens a new <Track>, so a pause between two laps needs a mark of ours on the point after it.
AFTER_PAUSE = "AfterPause"
TRANSITION = "Transition"  # Marks the lap that leads to the next sport.
MULTISPORT = "Session"  # GPSBabel loses its place after any element that is named Multisport.
SESSION_PLACES = {Multisport.YES: "Continued", Multisport.LAST: "Last"}

SPORTS = {Sport.RUNNING: "Running", Sport.BIKING: "Biking", Sport.OTHER: "Other"}
INTENSITIES = {Intensity.ACTIVE: "Active", Intensity.REST: "Resting"}
TRIGGERS = {
    Trigger.MANUAL: "Manual",
    Trigger.DISTANCE: "Distance",
    Trigger.LOCATION: "Location",
    Trigger.TIME: "Time",
    Trigger.HEART_RATE: "HeartRate",
}
POINT_TYPES = {member: member.name.replace("_", " ").title() for member in CoursePointType} | {
    CoursePointType.FOURTH_CATEGORY: "4th Category",
    CoursePointType.THIRD_CATEGORY: "3rd Category",
    CoursePointType.SECOND_CATEGORY: "2nd Category",
    CoursePointType.FIRST_CATEGORY: "1st Category",
}
# The type of a <Duration>, and the element inside that has the amount.
DURATIONS = {
    Until.TIME: ("Time_t", "Seconds"),
    Until.DISTANCE: ("Distance_t", "Meters"),
    Until.CALORIES: ("CaloriesBurned_t", "Calories"),
    Until.HEART_RATE_BELOW: ("HeartRateBelow_t", "HeartRate"),
    Until.HEART_RATE_ABOVE: ("HeartRateAbove_t", "HeartRate"),
    Until.LAP_BUTTON: ("UserInitiated_t", ""),
}
PERCENT, BEATS = "HeartRateAsPercentOfMax_t", "HeartRateInBeatsPerMinute_t"

# The activity extension's figures in schema order, each with its highest whole value, or None for a decimal.
EXTENSION_FIGURES: dict[str, dict[str, int | None]] = {
    "TPX": {"Speed": None, "RunCadence": MAX_CADENCE, "Watts": MAX_SHORT},
    "LX": {
        "AvgSpeed": None,
        "MaxBikeCadence": MAX_CADENCE,
        "AvgRunCadence": MAX_CADENCE,
        "MaxRunCadence": MAX_CADENCE,
        "Steps": MAX_SHORT,
        "AvgWatts": MAX_SHORT,
        "MaxWatts": MAX_SHORT,
    },
}
