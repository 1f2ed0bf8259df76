"""Save a unit's tracks to a file, and list them with their lengths.

python examples/save_tracks.py sim://etrex tracks.gpx
"""

import sys

import garmin
from garmin.overview import summarize


def main(port: str, output: str) -> None:
    with garmin.connect(port) as gps:
        data = gps.get("tracks")
    garmin.write(data, output)
    for track in summarize(data).get("tracks", []):
        print(f"{track['name']}: {track['length'] / 1000:.1f} km")


if __name__ == "__main__":
    main(*sys.argv[1:])
