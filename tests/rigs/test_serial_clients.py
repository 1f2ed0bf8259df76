"""The simulated serial unit on a pseudo-terminal, with gpstrans and with GPSBabel's uploads of routes and tracks."""

import os
import re
import subprocess
from itertools import chain

import pytest
from pytest import approx

import garmin
from garmin import Collection, Route, Track, TrackPoint, Waypoint
from garmin.simulator import Server, Simulator
from tests.support import need_program
from tests.units import place

TENTH_OF_A_SECOND = 0.1 / 3600  # Of arc: the precision of gpstrans's files.


def positions(points):
    return [degrees for point in points for degrees in point.position]


def gpstrans(unit, folder, *arguments):
    with Server(unit) as server:
        command = [need_program("gpstrans"), f"-p{server.path}", *arguments]
        subprocess.run(command, cwd=folder, env=os.environ | {"HOME": str(folder)}, check=True, timeout=120)


def points_of(unit, letter):
    data = unit.contents()
    lines = data.routes if letter == "r" else data.tracks
    return data.waypoints if letter == "w" else [point for line in lines for point in line.points]


@pytest.mark.parametrize("letter", ["w", "r", "t"])
def test_gpstrans_downloads(tmp_path, letter):
    unit = Simulator("gps75", points=20)
    gpstrans(unit, tmp_path, f"-d{letter}", "data.txt")
    angles = re.findall(r"\t(\d+)°(\d+)'([\d.]+)\"", (tmp_path / "data.txt").read_text("latin-1"))
    theirs = [int(degrees) + int(minutes) / 60 + float(seconds) / 3600 for degrees, minutes, seconds in angles]
    assert len(theirs) > 10
    assert theirs == approx(positions(points_of(unit, letter)), abs=TENTH_OF_A_SECOND)


@pytest.mark.parametrize("letter", ["w", "r"])  # It misreads its own files of tracks.
def test_gpstrans_copies_one_unit_to_another(tmp_path, letter):
    source, target, file = Simulator("gps75", points=20), Simulator("gps75", empty=True), tmp_path / "data.txt"
    gpstrans(source, tmp_path, f"-d{letter}", file)
    file.write_bytes(file.read_bytes().replace(b"\tW\t", b"\t\nW\t"))  # It forgets to end the line of a D200.
    gpstrans(target, tmp_path, f"-u{letter}", file)
    held, copied = points_of(source, letter), points_of(target, letter)
    assert [point.name for point in copied] == [point.name for point in held]
    assert positions(copied) == approx(positions(held), abs=TENTH_OF_A_SECOND)


@pytest.mark.parametrize("model", ["gps75", "gps12", "etrex", "gpsmap60"])
def test_gpsbabel_uploads_a_route_and_a_track(gpsbabel, tmp_path, model):
    route = Route("TOUR", [Waypoint(f"STOP{number}", place(number)) for number in range(5)])
    track = Track("WALK", [[TrackPoint(place(number)) for number in range(start, start + 6)] for start in (0, 10)])
    garmin.write(Collection(routes=[route], tracks=[track]), path := tmp_path / "up.gpx")
    unit = Simulator(model, empty=True)
    with Server(unit) as server:
        for kind in "-r", "-t":
            command = [gpsbabel, kind, "-i", "gpx", "-f", path, "-o", "garmin", "-F", server.path]
            subprocess.run(command, check=True, timeout=60)
    (stored_route,), (stored_track,) = unit.contents().routes, unit.contents().tracks
    stops, segments = stored_route.points, stored_track.segments
    if "A200" in unit.unit.profile.protocols:  # These have no links, and GPSBabel sends a nameless point for each.
        assert [point.name for point in stops[1::2]] == [""] * 4
        stops = stops[::2]
    if "A300" in unit.unit.profile.protocols:  # These have no track headers, and it sends a point at 0, 0 for one.
        assert positions(segments[0][:1]) == [0, 0]
        segments = list(filter(None, [segments[0][1:], *segments[1:]]))
    assert [point.name for point in stops] == [point.name for point in route.points]
    assert positions(stops) == approx(positions(route.points), abs=1e-6)
    assert positions(chain(*segments)) == approx(positions(track.points), abs=1e-6)
    assert [len(segment) for segment in segments] == [6, 6]
