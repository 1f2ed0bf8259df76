"""The simulated USB unit behind real libusb, with three clients: ours, GPSBabel and garmintools."""

import subprocess
import sys
from xml.etree import ElementTree

import gpxpy
import pytest
from pytest import approx

import garmin
from garmin.simulator import Simulator
from tests.rigs.usb_bus import Bus
from tests.simulator.babel import UPLOAD
from tests.simulator.test_gpsbabel import check_upload, same_points
from tests.support import need_program

GARMIN = (sys.executable, "-m", "garmin_tools")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "up.csv").write_text(UPLOAD)


@pytest.mark.parametrize(
    ("model", "quirks"),
    [("forerunner305", {}), ("gpsmap276c", {}), ("gpsmap60", {"unread_bulk": True, "lost_first_bulk": True})],
)
def test_our_driver(model, quirks):
    unit = Simulator(model, usb=True, points=120, **quirks)
    bus, held = Bus(unit, kernel_driver=True), unit.contents()
    bus.run(*GARMIN, "get", "-p", "usb:", "-o", "all.json")
    assert garmin.read("all.json") == held
    bus.run(*GARMIN, "put", "-p", "usb:1.7", "up.csv")
    check_upload(unit.contents().waypoints)
    assert bus.has_driver()


def test_our_search_finds_the_unit():
    assert Bus(Simulator("forerunner305", empty=True)).run(*GARMIN, "ports").split() == ["usb:1.7", "Garmin", "USB"]


@pytest.mark.parametrize("model", ["gpsmap60", "gpsmap276c", "forerunner305"])
def test_gpsbabel(gpsbabel, tmp_path, model):
    unit = Simulator(model, usb=True, points=120)
    bus, held = Bus(unit), unit.contents()
    bus.run(gpsbabel, "-w", "-r", "-t", "-i", "garmin", "-f", "usb:", "-o", "gpx", "-F", "down.gpx")
    theirs = gpxpy.parse((tmp_path / "down.gpx").read_text())
    same_points(theirs.waypoints, held.waypoints)
    assert [len(route.points) for route in theirs.routes] == [len(route.points) for route in held.routes]
    points = [point for track in held.tracks for point in track.points if point.position]
    assert len(points) >= 120
    same_points(list(theirs.walk(only_points=True)), points)
    bus.run(gpsbabel, "-w", "-i", "unicsv", "-f", "up.csv", "-o", "garmin", "-F", "usb:")
    check_upload(unit.contents().waypoints)


@pytest.mark.parametrize("model", ["forerunner301", "forerunner305"])
def test_garmin_save_runs(tmp_path, model):
    unit = Simulator(model, lost_first_byte=False)  # garmintools cannot mend that.
    Bus(unit).run(need_program("garmin_save_runs"), GARMIN_SAVE_RUNS=str(tmp_path))
    files, activities = sorted(tmp_path.rglob("*.gmn")), unit.contents().activities
    assert len(files) == len(activities) > 1
    for file, activity in zip(files, activities, strict=True):
        dump = subprocess.check_output([need_program("garmin_dump"), file], text=True)
        run = ElementTree.fromstring(f"<all>{dump}</all>")
        laps = [*activity.laps, *filter(None, [activity.transition])]
        assert [float(lap.get("distance")) for lap in run.iter("lap")] == approx([lap.distance for lap in laps])
        theirs = [float(point.get("lat")) for point in run.iter("point") if point.get("lat")]
        points = activity.track.points if activity.track else []
        assert theirs == approx([point.position.latitude for point in points if point.position], abs=1e-6)
