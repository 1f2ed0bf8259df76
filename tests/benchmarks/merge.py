"""Merging into a large file, beside converting it: python -m tests.benchmarks.merge [--points N] [--runs N]

The targets: merging 10,000 new points into 1,000,000 takes at most 1.3 times as long as converting that file, and at
most 12 times as long as with a tenth of both. Each command runs as its own process, start-up included.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import garmin
from tests.benchmarks.gpx import write_track


def prepare(folder, points):
    """A file, and a download with a hundredth as many new points, as many old ones, and a saved copy without times."""
    new = points // 100
    write_track(folder / "whole.gpx", points + new, "plain")
    log = garmin.read(folder / "whole.gpx").tracks[0].points
    saved = [replace(point, time=None) for point in log[points - new : points : max(1, new // 250)]]
    tonight = [garmin.Track("ACTIVE LOG", [log[points - new :]]), garmin.Track("SAVED", [saved])]
    garmin.write(garmin.Collection(tracks=[garmin.Track("ACTIVE LOG", [log[:points]])]), folder / "held.gpx")
    garmin.write(garmin.Collection(tracks=tonight), folder / "tonight.gpx")
    return points + new


def cpu_seconds(folder, arguments, expected):
    """Both commands replace a copy of the file."""
    shutil.copy(folder / "held.gpx", target := folder / "out.gpx")
    command = [sys.executable, "-m", "garmin_tools", "convert", "-q", *map(str, arguments), "-o", str(target)]
    process = subprocess.Popen(command, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    with target.open("rb") as output:
        if process.returncode or sum(line.count(b"<trkpt ") for line in output) != expected:
            sys.exit(f"{' '.join(command)} did not write exactly {expected} points")
    return usage.ru_utime + usage.ru_stime


def measure(points, runs):
    """The best of several runs of each, taken in turns."""
    with tempfile.TemporaryDirectory() as name:
        total = prepare(folder := Path(name), points)
        jobs = (([folder / "held.gpx"], points), ([folder / "tonight.gpx", "--merge"], total))
        rounds = [[cpu_seconds(folder, *job) for job in jobs] for _ in range(runs)]
    converting, merging = map(min, zip(*rounds, strict=True))
    print(f"{points:>9,} points: convert {converting:6.2f} s, merge {total - points:>6,} more {merging:6.2f} s (CPU)")
    return converting, merging


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=1_000_000)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()

    _, small = measure(options.points // 10, options.runs)
    converting, merging = measure(options.points, options.runs)
    ratios = {"merging to converting": (merging / converting, 1.3), "ten times the input": (merging / small, 12)}
    for name, (ratio, limit) in ratios.items():
        print(f"{name:24}{ratio:6.2f}x  target {limit}x  {'met' if ratio <= limit else 'MISSED'}")
    return any(ratio > limit for ratio, limit in ratios.values())


if __name__ == "__main__":
    sys.exit(main())
