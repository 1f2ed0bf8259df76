"""Transfers from the simulator, by this project, GPSBabel and pygarmin in turn.

python -m tests.benchmarks.transfers [WORK...]

It takes about eight minutes, most of it GPSBabel and pygarmin at 9600 baud. pygarmin is installed from PyPI into an
environment of its own.
"""

import compileall
import os
import platform
import re
import subprocess
import sys
import tempfile
import time
import venv
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import garmin
from garmin import Collection, Route, Waypoint
from garmin.simulator import Server, Simulator
from tests.support import ROOT
from tests.units import place, waypoints

GARMIN = str(Path(sys.executable).with_name("garmin"))
PYGARMIN_HOME = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache")) / "garmin-link" / "pygarmin"
OUTPUT = "out.gpx"


class Cost(NamedTuple):
    seconds: float
    cpu: float
    megabytes: float


def pygarmin():
    program = PYGARMIN_HOME / "bin" / "pygarmin"
    if not program.exists():
        venv.create(PYGARMIN_HOME, with_pip=True)
        subprocess.run([PYGARMIN_HOME / "bin" / "pip", "install", "-q", "pygarmin==2.0.3"], check=True)
    return str(program)


@contextmanager
def unit(*options):
    command = [GARMIN, "simulate", "gpsmap60", "-q", *map(str, options)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.terminate()


def measure(command, points=None, repeats=1):
    """The best of some runs. Each must deliver all the points."""
    costs = []
    for _ in range(repeats):
        Path(OUTPUT).unlink(missing_ok=True)
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = status
        costs.append(Cost(time.perf_counter() - start, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024))
        if status or (points and (found := count_points()) != points):
            sys.exit(f"{' '.join(command)} failed: status {status}, {'no' if status else found} points")
    return Cost(*map(min, zip(*costs, strict=True)))


def count_points():
    with Path(OUTPUT).open() as lines:
        return sum(line.count("<trkpt") for line in lines)


def ours(port, *options):
    return [GARMIN, "get", *(options or ["tracks"]), "-q", "-p", port, "-o", OUTPUT]


def babel(port, options=""):
    return ["gpsbabel", "-t", "-i", f"garmin{options}", "-f", port, "-o", "gpx", "-F", OUTPUT]


def theirs(port):
    return [pygarmin(), "--no-progress", "-p", port, "get-tracks", "-t", "gpx", OUTPUT]


def row(work, figures, ratio, target):
    print(f"| {work} | {figures} | {ratio} | {target} |", flush=True)


def paced():
    with unit("--paced", "--points", 3000) as port:
        own = measure(ours(port), 3000, 3).seconds
        slow = measure(babel(port), 3000).seconds
        python = measure(theirs(port), 3000).seconds
    figures = f"{own:.2f} s; GPSBabel {slow:.1f} s; pygarmin {python:.1f} s"
    row("3000 points, defaults", figures, f"{slow / own:.1f}x faster than GPSBabel", "at least 9x")


def fast():
    """In turn, so that a change in the machine's load strikes both alike."""
    with unit("--paced", "--points", 3000) as port:
        pairs = [
            [measure(command, 3000).seconds for command in (ours(port), babel(port, ",baud=115200"))] for _ in range(3)
        ]
    own, peer = map(min, zip(*pairs, strict=True))
    row(
        "3000 points, GPSBabel with `baud=115200`",
        f"{own:.2f} s; GPSBabel {peer:.2f} s",
        f"{own / peer:.3f}x",
        "at most 1.03x",
    )


def route_upload():
    """In time on the wire, as the simulator counts it."""
    held = Collection(
        waypoints=waypoints(300), routes=[Route(f"OLD{n}", waypoints(300)[20 * n : 20 * n + 20]) for n in range(5)]
    )
    points = [Waypoint(f"NEW{number}", place(1000 + number)) for number in range(20)]
    garmin.write(Collection(routes=[Route("TOUR", points)]), "tour.gpx")

    def wire_time(*words, adds=1):
        simulator = Simulator("etrex", load=held)
        with Server(simulator) as server:
            measure([word.replace("PORT", server.path) for word in words])
        if len(simulator.contents().routes) != 5 + adds:
            sys.exit(f"{' '.join(words)} did not leave {5 + adds} routes")
        return server.wire_time

    put = [GARMIN, "put", "tour.gpx", "-q", "-p", "PORT"]
    peer = wire_time("gpsbabel", "-r", "-i", "gpx", "-f", "tour.gpx", "-o", "garmin", "-F", "PORT")
    reading = wire_time(*ours("PORT", "waypoints", "routes"), adds=0)
    own, bare = wire_time(*put), wire_time(*put, "--overwrite", "--no-verify")
    work = "A 20-point route to a stocked eTrex, wire time"
    row(
        work,
        f"{own:.1f} s; one reading {reading:.1f} s; GPSBabel {peer:.2f} s",
        f"{own / (reading + peer):.2f}x",
        "at most 1.1x",
    )
    row(
        "the same with `--overwrite --no-verify`",
        f"{bare:.2f} s; GPSBabel {peer:.2f} s",
        f"{bare / peer:.2f}x",
        "at most 1.2x",
    )


def colliding_names():
    def cpu(count):
        points = [Waypoint(f"Geocache number {number}", place(number)) for number in range(count)]
        times = []
        for _ in range(3):
            with garmin.connect(Simulator("gpsmap276c", empty=True).port()) as gps:
                start = time.process_time()
                report = gps.put_waypoints(points)
                times.append(time.process_time() - start)
            if report.sent["waypoints"] != count:
                sys.exit(f"{report.sent['waypoints']} of {count} waypoints were sent")
        return min(times)

    few, many = cpu(200), cpu(2000)
    row(
        "2000 against 200 waypoints whose names collide: CPU",
        f"{many:.2f} s; {few:.3f} s",
        f"{many / few:.1f}x",
        "at most 10x",
    )


def wire():
    with unit("--paced", "--points", 500, "--waypoints", 100, "--record", "wire.txt") as port:
        own = measure(ours(port, "waypoints", "tracks", "--baud", "9600"), 500).seconds
    needed = sum(len(data) // 2 for data in re.findall(r" [<>] (\w+)", Path("wire.txt").read_text())) * 10 / 9600
    row(
        "100 waypoints and 500 points at 9600",
        f"{own:.2f} s; wire {needed:.2f} s",
        f"{own / needed:.3f}x",
        "at most 1.03x",
    )


def unpaced():
    with unit("--points", 10_000) as port:
        own, peer, python = (measure(command(port), 10_000, 5) for command in (ours, babel, theirs))
    with unit("--points", 60_000) as port:
        large = measure(ours(port), 60_000, 3)
    work = "10,000 points, unpaced"
    row(f"{work}: CPU", f"{own.cpu:.2f} s; GPSBabel {peer.cpu:.2f} s", f"{own.cpu / peer.cpu:.2f}x", "at most 2x")
    row(f"{work}: CPU", f"{own.cpu:.2f} s; pygarmin {python.cpu:.2f} s", f"{own.cpu / python.cpu:.2f}x", "at most 0.2x")
    row(f"{work}: memory", f"{own.megabytes:.0f} MB; GPSBabel {peer.megabytes:.0f} MB", "", "under 80 MB")
    ratios = f"{large.cpu / own.cpu / 6:.2f}x CPU, {large.megabytes / own.megabytes / 6:.2f}x memory"
    row("60,000 points, per point", f"{large.cpu:.2f} s, {large.megabytes:.0f} MB", ratios, "at most 1x")


def info():
    for work, options, target in (
        ("`garmin info`, paced", ["--paced"], ""),
        ("`garmin info`, unpaced", [], "at most 0.5x"),
    ):
        with unit(*options) as port:
            own = measure([GARMIN, "info", "-p", port], repeats=11).seconds
            python = measure([pygarmin(), "-p", port, "info"], repeats=11).seconds
        row(work, f"{own:.2f} s; pygarmin {python:.2f} s", f"{own / python:.2f}x", target)


def main():
    works = {work.__name__: work for work in (paced, fast, route_upload, colliding_names, wire, unpaced, info)}
    for package in ("garmin", "tools"):  # As pip does on installing, and did for pygarmin.
        compileall.compile_dir(ROOT / package, quiet=1)
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}\n")
    print("| Work | Measured | Ratio | Target |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for name in sys.argv[1:] or works:
            works[name]()


if __name__ == "__main__":
    main()
