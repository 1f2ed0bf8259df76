"""Backing up a drive, beside zipping the same files, and with ten times as many.

python -m tests.benchmarks.drive_backup [FILES]

Each file is an archived track of 1000 points. Each run is a process of its own, timed by its CPU. The sizes take turns
and the best of three rounds counts, since other work on the machine slows even CPU time.
"""

import json
import os
import platform
import resource
import subprocess
import sys
import tempfile
import time
import zipfile
from collections import defaultdict
from datetime import timedelta
from itertools import product
from pathlib import Path

import garmin
from garmin import backup
from garmin.backup.archive.survey import Survey
from garmin.simulator import DriveSimulator
from garmin.simulator.samples.outing import HIKE_START, hike

POINTS = 1000
ROUNDS = 3
JOBS = ("whole", "without", "zip")


def make_drive(folder, files):
    archive = DriveSimulator("etrex32x", folder, empty=True).folder / "Garmin/GPX/Archive"
    archive.mkdir()
    for number in range(files):
        garmin.write(
            garmin.Collection(tracks=[hike(POINTS, HIKE_START - timedelta(days=number))]), archive / f"{number}.gpx"
        )


def back_up(folder, output):
    """Returns the time that went into reading the files for data.gpx. without.zip gets an empty one."""
    spent = [0.0]

    def counted(function):
        def timed(*arguments):
            start = time.process_time()
            try:
                return function(*arguments)
            finally:
                spent[0] += time.process_time() - start

        return timed

    def without_gpx(survey):
        yield b""

    Survey.add = counted(Survey.add)
    if output.name == "without.zip":
        Survey.gpx = without_gpx
    backup.make(folder, output)
    return spent[0]


def zip_files(folder, output):
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as zipped:
        for path in sorted(folder.rglob("*")):
            zipped.write(path, path.relative_to(folder))
    return 0.0


def one_run(job, folder):
    backup.make("sim://etrex32x?points=2", Path(folder).with_name("warm-up.zip"))
    Path(folder).with_name(f"{job}.zip").unlink(missing_ok=True)
    start = time.process_time()
    reading = (zip_files if job == "zip" else back_up)(Path(folder), Path(folder).with_name(f"{job}.zip"))
    seconds = time.process_time() - start - (reading if job == "without" else 0)
    print(json.dumps([seconds, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024]))


def main(files=100):
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Files | Backup | Memory | Without data.gpx | Zip | Ratio |\n|---|---|---|---|---|---|")
    counts, runs = (int(files), 10 * int(files)), defaultdict(list)
    with tempfile.TemporaryDirectory() as scratch:
        for count in counts:
            make_drive(Path(scratch, str(count), "unit"), count)
        for _, count, job in product(range(ROUNDS), counts, JOBS):
            command = [sys.executable, "-m", __spec__.name, job, Path(scratch, str(count), "unit")]
            runs[count, job].append(json.loads(subprocess.check_output(command)))
    for count in counts:
        (whole, memory), (bare, _), (zipping, _) = (min(runs[count, job]) for job in JOBS)
        figures = f"{whole:.2f} s | {memory:.0f} MiB | {bare:.2f} s | {zipping:.2f} s | {bare / zipping:.2f}x"
        print(f"| {count} | {figures} |")
    (seconds, memory), (more_seconds, more_memory) = (min(runs[count, "whole"]) for count in counts)
    print(f"\nTen times the files: {more_seconds / seconds:.1f}x the time, {more_memory / memory:.1f}x the memory.")


if __name__ == "__main__":
    (one_run if len(sys.argv) == 3 else main)(*sys.argv[1:])
