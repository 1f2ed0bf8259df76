"""GPX to GPX, beside GPSBabel and gpxpy: python -m tests.benchmarks.gpx [--points N] [--detail KIND]

The targets: on 200,000 track points, no more than GPSBabel's time and twice its memory; and on ten times as many,
no more time and memory for each point. Every program runs as its own process, start-up included.
Python's modules are compiled beforehand, as they are in an installation.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import NamedTuple

GPXPY = "import gpxpy, sys; open(sys.argv[2], 'w').write(gpxpy.parse(open(sys.argv[1])).to_xml())"
PROGRAMS = {
    "garmin": lambda source, target: [sys.executable, "-m", "garmin_tools", "convert", "-q", source, "-o", target],
    "gpsbabel": lambda source, target: ["gpsbabel", "-i", "gpx", "-f", source, "-o", "gpx,gpxver=1.1", "-F", target],
    "gpxpy": lambda source, target: [sys.executable, "-c", GPXPY, source, target],
}
# What each point has besides altitude and time: nothing, as from a handheld; sensors; or what the model lacks.
DETAILS = {
    "plain": "",
    "sensors": "<extensions><gpxtpx:TrackPointExtension><gpxtpx:hr>{0}</gpxtpx:hr><gpxtpx:cad>{1}</gpxtpx:cad>"
    "</gpxtpx:TrackPointExtension></extensions>",
    "precision": "<sat>{2}</sat><hdop>{3:.1f}</hdop>",
    "speed": "<speed>{3:.6f}</speed>",  # No two points are alike.
}


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float


def write_track(path, points, detail):
    chance, start = random.Random(1), datetime(2024, 5, 1, tzinfo=UTC)
    latitude, longitude, altitude = 47.0, 8.0, 500.0
    with path.open("w") as file:
        file.write(
            '<?xml version="1.0" encoding="UTF-8"?>\n<gpx version="1.1" creator="benchmark" '
            'xmlns="http://www.topografix.com/GPX/1/1" '
            'xmlns:gpxtpx="http://www.garmin.com/xmlschemas/TrackPointExtension/v1">\n<trk><name>Long</name><trkseg>\n'
        )
        for second in range(points):
            latitude += chance.uniform(-1e-4, 1e-4)
            longitude += chance.uniform(-1e-4, 1e-4)
            altitude += chance.uniform(-1, 1)
            readings = chance.randint(90, 180), chance.randint(70, 100), chance.randint(4, 12), chance.uniform(0.5, 9)
            file.write(
                f'  <trkpt lat="{latitude:.9f}" lon="{longitude:.9f}">\n    <ele>{altitude:.2f}</ele>\n'
                f"    <time>{start + timedelta(seconds=second):%Y-%m-%dT%H:%M:%SZ}</time>\n"
                f"{DETAILS[detail].format(*readings)}  </trkpt>\n"
            )
        file.write("</trkseg></trk>\n</gpx>\n")


def measure(program, source, points):
    target = source.with_name("out.gpx")
    started = time.perf_counter()
    process = subprocess.Popen(PROGRAMS[program](str(source), str(target)))
    _, status, usage = os.wait4(process.pid, 0)
    seconds = time.perf_counter() - started
    process.returncode = os.waitstatus_to_exitcode(status)
    with target.open("rb") as output:
        if process.returncode or sum(line.count(b"<trkpt ") for line in output) != points:
            sys.exit(f"{program} did not write all {points} points")
    target.unlink()
    return Cost(seconds, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def compare(programs, points, detail, runs):
    """The best of several runs for each program, taken in turns."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "in.gpx")
        write_track(source, points, detail)
        rounds = [[measure(program, source, points) for program in programs] for _ in range(runs)]
    best = [Cost(*map(min, zip(*costs, strict=True))) for costs in zip(*rounds, strict=True)]
    costs = dict(zip(programs, best, strict=True))
    print(f"\n{points:,} points, {detail}\n{'':10}{'time':>18}{'CPU time':>18}{'memory':>18}")
    for program, cost in costs.items():
        cells = zip(cost, ("s", "s", "MB"), costs["gpsbabel"], strict=True)
        print(f"{program:10}" + "".join(f"{own:8.2f} {unit:2} {own / peer:5.2f}x" for own, unit, peer in cells))
    return costs


def compile_modules(folder):
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    os.environ["PYTHONPYCACHEPREFIX"] = str(folder)
    write_track(folder / "in.gpx", 10, "speed")
    measure("garmin", folder / "in.gpx", 10)


def ratios_for(detail, options):
    """Each ratio with its target."""
    programs = ["garmin", "gpsbabel"]
    costs = compare(programs if options.quick else [*programs, "gpxpy"], options.points, detail, options.runs)
    ours, peer = costs["garmin"], costs["gpsbabel"]
    yield "time to GPSBabel's", ours.seconds / peer.seconds, 1
    yield "memory to GPSBabel's", ours.megabytes / peer.megabytes, 2
    if not options.quick:
        large = compare(programs, options.points * 10, detail, options.runs)["garmin"]
        yield "time per point, tenfold file", large.seconds / ours.seconds / 10, 1
        yield "memory per point, tenfold file", large.megabytes / ours.megabytes / 10, 1


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=200_000)
    parser.add_argument("--detail", choices=[*DETAILS, "all"], default="plain")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--quick", action="store_true", help="leave out gpxpy and the tenfold file")
    options = parser.parse_args()

    details = DETAILS if options.detail == "all" else [options.detail]
    with tempfile.TemporaryDirectory() as folder:
        compile_modules(Path(folder))
        results = [(detail, *result) for detail in details for result in ratios_for(detail, options)]
    print()
    for detail, name, ratio, limit in results:
        print(f"{detail:11}{name:32}{ratio:5.2f}x  target {limit}x  {'met' if ratio <= limit else 'MISSED'}")
    return any(ratio > limit for _, _, ratio, limit in results)


if __name__ == "__main__":
    sys.exit(main())
