"""Make a route from three places and send it, unless the unit has no room for it.

python examples/send_route.py sim://gpsmap60
"""

import sys

import garmin
from garmin import Position, Route, Waypoint

ASCENT = Route(
    "Goethe Trail",
    [
        Waypoint("Torfhaus", Position(51.8025, 10.5372)),
        Waypoint("Eckersprung", Position(51.7853, 10.5847)),
        Waypoint("Brocken", Position(51.7991, 10.6156), altitude=1141),
    ],
)


def main(port: str) -> None:
    with garmin.connect(port) as gps:
        trial = gps.put_routes([ASCENT], dry_run=True)
        if not trial.complete:
            sys.exit(str(trial))
        print(gps.put_routes([ASCENT]))


if __name__ == "__main__":
    main(*sys.argv[1:])
