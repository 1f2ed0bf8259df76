"""Add up a fitness unit's distance for each week and sport.

python examples/weekly_distance.py sim://forerunner305
"""

import sys
from collections import defaultdict

import garmin


def main(port: str) -> None:
    with garmin.connect(port) as gps:
        activities = gps.get_activities()
    metres: dict[tuple[str, str], float] = defaultdict(float)
    for activity in activities:
        week = f"{activity.start_time:%G-W%V}" if activity.start_time else "undated"
        metres[week, activity.sport.name.lower()] += sum(lap.distance or 0 for lap in activity.laps)
    for (week, sport), total in sorted(metres.items()):
        print(f"{week}  {sport:8} {total / 1000:6.1f} km")


if __name__ == "__main__":
    main(*sys.argv[1:])
