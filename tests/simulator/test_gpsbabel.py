"""GPSBabel as an independent client of the simulator."""

import subprocess
import sys

import gpxpy
import pytest
from pytest import approx

import garmin
from garmin import Collection, Symbol, Waypoint
from garmin.ports.recording import Recording
from garmin.simulator import Server, Simulator
from tests.simulator.babel import MODELS, converse, recording_of, small_unit
from tests.units import place


def check_upload(waypoints):
    assert [(point.name[:5], point.position) for point in waypoints[8:]] == [
        ("KIOSK", approx((48.5, 9.25))),
        ("FERRY", approx((-33.75, 151.125))),
    ]


def same_points(theirs, ours, altitudes=True):
    assert len(theirs) == len(ours)
    for one, other in zip(theirs, ours, strict=True):
        assert (one.latitude, one.longitude) == approx(other.position, abs=1e-8)
        if altitudes and other.altitude is not None:
            assert one.elevation == approx(other.altitude, abs=1e-3)
        if isinstance(other, Waypoint):
            assert one.name.strip() == other.name
        else:
            assert one.time == other.time


@pytest.mark.parametrize("model", MODELS)
def test_it_downloads_and_uploads(gpsbabel, tmp_path, model):
    command = [sys.executable, "-m", "garmin_tools", "simulate", model, "-q"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as simulate:
        try:
            port = simulate.stdout.readline().strip()
            theirs = gpxpy.parse(converse(port, tmp_path).read_text())
            with garmin.connect(port) as gps:
                check_upload(gps.get_waypoints())
        finally:
            simulate.terminate()
    assert simulate.returncode == 0
    ours = Simulator(model).contents()
    same_points(theirs.waypoints, ours.waypoints)
    assert [point.comment.strip() for point in theirs.waypoints] == [point.comment for point in ours.waypoints]
    routes = [[point for route in data.routes for point in route.points] for data in (theirs, ours)]
    same_points(*routes, altitudes=False)  # GPSBabel reads none in routes.
    same_points(list(theirs.walk(only_points=True)), [point for track in ours.tracks for point in track.points])


@pytest.mark.parametrize("model", MODELS)
def test_its_recorded_conversations(model):
    """The simulator still answers GPSBabel as recorded, and the driver's decoder reads both sides."""
    unit, path = small_unit(model), recording_of(model)
    before, port, answers = unit.contents(), unit.port(), b""
    events = Recording.parse(path.read_text(), model).events
    for event in events:
        if event.direction == ">":
            port.write(event.data)
            answers += port.read(0)
    assert answers == b"".join(event.data for event in events if event.direction == "<")
    check_upload(unit.contents().waypoints)
    entries = garmin.trace.read(path)
    down, up = ([one.value for one in entries if (one.direction, one.name) == (way, "waypoint")] for way in "<>")
    assert down == before.waypoints
    check_upload(down + up)


def test_it_spells_symbols_as_we_do(gpsbabel, tmp_path):
    symbols = sorted(set(Symbol) - {Symbol.TRANSPARENT, Symbol.INTERSTATE_HIGHWAY})  # It has no name for these.
    data = Collection([Waypoint(f"S{symbol}", place(0), symbol=symbol) for symbol in symbols])
    with Server(Simulator("gpsmap60", load=data)) as server:
        theirs = subprocess.check_output(
            [gpsbabel, "-i", "garmin", "-f", server.path, "-o", "gpx", "-F", "-"], text=True
        )
    named = {symbol: point.symbol for symbol, point in zip(symbols, gpxpy.parse(theirs).waypoints, strict=True)}
    assert {symbol: name for symbol, name in named.items() if name.lower() != symbol.label.lower()} == {}


def test_it_changes_the_baud_rate(gpsbabel):
    unit = small_unit("gpsmap60")
    with Server(unit) as server:
        arguments = [gpsbabel, "-t", "-i", "garmin,baud=115200", "-f", server.path, "-o", "gpx", "-F", "-"]
        theirs = gpxpy.parse(subprocess.check_output(arguments, text=True, timeout=60))
    assert theirs.get_points_no() == 12
    assert [packet.payload.hex() for packet in unit.unit.heard if packet.id == 48] == ["00c20100", "80250000"]
