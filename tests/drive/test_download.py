"""Downloading from a drive."""

import asyncio
import json
import shutil
from datetime import UTC, datetime

import fitdecode
import gpxpy
import pytest

import garmin
import garmin.aio
from garmin.formats.fit.encoder import Encoder, framed
from tests.drive.units import edit, files_in, get, handheld, watch

REAL = {
    "edge-705": ("EDGE705", 625),
    "etrex-10": ("eTrex 10", 0),
    "etrex-30": ("eTrex 30", 0),
    "etrex-32x": ("eTrex 32x", 3445),
    "fenix-3": ("fenix 3", 2050),
    "forerunner-110": ("Forerunner 110", 1124),
    "forerunner-920xt": ("Forerunner 920XT", 1765),
    "forerunner-935": ("Forerunner 935", 2691),
    "gpsmap-62s": ("GPSMAP 62s", 0),
    "gpsmap-64": ("GPSMAP 64", 0),
    "nuvi-265w": ("nüvi 265W", 0),
    "vivosmart-hr": ("vivosmart HR", 2348),
}


@pytest.mark.parametrize("name", REAL)
def test_real_folders_give_what_independent_readers_find(shared, connect, name):
    folder = shared / "samples/drives" / name
    documents = [gpxpy.parse(path.read_text("utf-8")) for path in folder.rglob("*.gpx")]
    frames = [frame for path in folder.rglob("*.FIT") for frame in fitdecode.FitReader(path.read_bytes())]
    places = [one for one in frames if isinstance(one, fitdecode.FitDataMessage) and one.global_mesg_num == 29]
    gps = connect(folder)
    data = gps.get()
    assert (gps.info.model, gps.info.product_id) == REAL[name]
    assert len(data.waypoints) == len(places) + sum(len(one.waypoints) for one in documents)
    assert [len(route.points) for route in data.routes] == [len(r.points) for one in documents for r in one.routes]
    assert sorted(len(track.points) for track in data.tracks) == sorted(
        track.get_points_no() for one in documents for track in one.tracks
    )


def test_content_counts_and_names_do_not(tmp_path, caplog):
    gpx = handheld(tmp_path).folder / "Garmin/GPX"
    clean = get(tmp_path)
    shutil.copy(gpx / "Route_001.gpx", gpx / "Copy of the route.GPX")
    (gpx / "Waypoints_15-JUN-24.gpx").rename(gpx / "Путевые точки")
    for stray in ("._Route_001.gpx", "Thumbs.db", "notes.txt", "SightNGo.gpx"):
        (gpx / stray).write_bytes(b"\0\5\x16\7 Mac OS X")
    (gpx / "empty.gpx").touch()
    gpx.rename(gpx.with_name("gpx"))
    (tmp_path / "Garmin").rename(tmp_path / "GARMIN")
    before = files_in(tmp_path)
    assert get(tmp_path) == clean
    assert caplog.messages == ["Left out, as the unit has the very same in another place: 1 item."]
    assert files_in(tmp_path) == before


def test_items_that_differ_in_a_detail_both_come(tmp_path):
    gpx = handheld(tmp_path).folder / "Garmin/GPX"
    shutil.copy(gpx / "Waypoints_15-JUN-24.gpx", gpx / "Edited.gpx")
    edit(gpx / "Edited.gpx", b"Car park", b"Bus stop")
    assert len(get(tmp_path).waypoints) == 9


@pytest.mark.parametrize("damage", [lambda whole: whole[: len(whole) // 2], lambda whole: bytes(len(whole))])
def test_a_damaged_file_costs_only_itself(tmp_path, cli, damage):
    path = handheld(tmp_path / "unit").folder / "Garmin/GPX/Route_001.gpx"
    path.write_bytes(damage(path.read_bytes()))
    result = cli("get", "-p", "unit", "-o", "trip.gpx")
    assert (result.exit_code, "Route_001.gpx" in result.stderr) == (3, True)
    assert garmin.read("trip.gpx").counts() == {"waypoints": 8, "tracks": 1}
    assert cli("doctor", "-p", "unit").exit_code == 1


def test_a_watch(tmp_path, cli):
    unit = watch(tmp_path / "unit").folder
    (settings := Encoder(None)).add("file_id", type="settings")
    (unit / "GARMIN/ACTIVITY/SETTINGS.FIT").write_bytes(framed(settings.messages))
    shutil.copy(next(unit.glob("GARMIN/COURSES/*")), unit / "GARMIN/NEWFILES")
    result = cli("get", "-p", unit, "-o", "all.json", "--json")
    assert json.loads(result.stdout)["counts"] == {"waypoints": 2, "activities": 2, "workouts": 1, "courses": 1}
    assert (result.exit_code, "1 new file that the unit takes in" in result.stderr) == (0, True)
    assert [track.name for track in get(unit, "tracks").tracks] == ["2024-06-15 07:30"]
    assert len(garmin.connect(unit).get_activities(since=datetime(2024, 6, 16, tzinfo=UTC))) == 1
    with pytest.raises(garmin.UnsupportedError, match="no files for routes"):
        get(unit, "routes")


def test_a_drive_that_goes_midway(tmp_path):
    unit = handheld(tmp_path / "unit").folder
    with pytest.raises(garmin.TransferError, match="is gone") as stop:
        garmin.connect(unit).get(progress=lambda *_: shutil.rmtree(unit / "Garmin", ignore_errors=True))
    assert stop.value.partial.counts() == {"tracks": 1}


async def test_a_cancelled_download_hands_over_what_had_arrived():
    arrived = []
    async with garmin.aio.connect("sim://etrex32x?points=5") as gps:
        task = asyncio.create_task(gps.get(progress=lambda *_: task.cancel(), on_partial=arrived.append))
        with pytest.raises(asyncio.CancelledError):
            await task
    assert 0 < sum(arrived[0].counts().values()) < 10
