import gzip
import hashlib
import io
import json
import struct
import subprocess
import sys
import zipfile
from dataclasses import replace
from datetime import UTC, datetime

import gpxpy
import pytest

import garmin
from garmin import backup
from garmin.simulator import Simulator
from garmin.simulator.profiles import PROFILES
from tests.backup.units import back_up, members_of, records, resealed, small, snapshot, zipped
from tests.support import FIXTURES

HANDHELD, WATCH = FIXTURES / "backup-v1-gpsmap60.zip", FIXTURES / "backup-v1-forerunner305.zip"
WAYPOINTS = "records/waypoints.bin"


@pytest.fixture(scope="module")
def sound(tmp_path_factory):
    return back_up(small(), tmp_path_factory.mktemp("sound") / "unit.zip").archive.path


def test_version_1_of_a_handheld_opens():
    archive = backup.open(HANDHELD)
    data = archive.read()
    assert (archive.info.model, archive.unit_id) == ("GPSMap60CSX", 3300000292)
    assert data.counts() == {"waypoints": 8, "routes": 1, "tracks": 1, "proximity": 1, "almanac": 32}
    assert (data.waypoints[4].name, data.waypoints[4].comment) == ("Summit", "Cairn and cross")
    assert (len(archive.icons), len(archive.map)) == (24, 14848)


def test_version_1_of_a_watch_opens():
    counts = garmin.read(WATCH).counts()
    assert [counts[kind] for kind in ("activities", "laps", "workouts", "courses", "profile")] == [4, 8, 1, 1, 1]


def test_the_rollover_of_the_day_of_the_backup_holds_for_ever():
    copy = gpxpy.parse(members_of(HANDHELD)["data.gpx"].decode())
    times = [point.time for point in garmin.read(HANDHELD).tracks[0].points]
    assert times[0] == datetime(2024, 6, 15, 7, 30, tzinfo=UTC)
    assert times == [point.time for point in copy.tracks[0].segments[0].points + copy.tracks[0].segments[1].points]


@pytest.mark.parametrize("model", ["gps150", "gpsmap196", "forerunner305"])
def test_the_format_is_as_documented(model, tmp_path):
    unit = small(model)
    members = members_of(back_up(unit, tmp_path / "unit.zip").archive.path)
    manifest = json.loads(members.pop("manifest.json"))
    seal = manifest.pop("sha256")
    assert seal == hashlib.sha256(json.dumps(manifest, sort_keys=True, separators=(",", ":")).encode()).hexdigest()
    assert {part["sha256"] for part in manifest["parts"]} == {
        hashlib.sha256(one).hexdigest() for one in members.values()
    }
    for name in records(unit).keys() - {"clock", "position", "live"}:
        framed = [struct.pack("<HI", one.pid, len(one.payload)) + one.payload for one in records(unit)[name]]
        assert members[f"records/{name}.bin"] == b"".join(framed)


def test_an_archive_reads_as_the_unit_does(tmp_path):
    with garmin.connect("sim://gpsmap276c?points=20&rollover=1") as gps:
        assert garmin.read(backup.make(gps, tmp_path / "unit.zip").archive.path) == gps.get()


def test_the_code_page_is_remembered(tmp_path):
    unit = small()
    record = records(unit)["waypoints"][0]
    record.payload = record.payload.replace(b"START", "СТАРТ".encode("cp1251"))
    path = back_up(unit, tmp_path / "unit.zip", link={"encoding": "cp1251"}).archive.path
    assert garmin.read(path).waypoints[0].name == "СТАРТ"


@pytest.mark.parametrize("encoding", ["nope", "utf-16"])
def test_a_code_page_that_no_unit_has_is_refused(encoding):
    with pytest.raises(garmin.DataError, match="no code page that a unit can use"):
        backup.open(FIXTURES / "backup-v1-gpsmap60.zip").read(encoding=encoding)


def test_unknown_types_and_damaged_records_are_kept(tmp_path, caplog):
    profile = replace(PROFILES["etrex"], protocols=PROFILES["etrex"].protocols.replace("D501", "D599"))
    unit, known = Simulator(profile, empty=True), small()
    records(unit).update(records(known))
    records(unit)["waypoints"][0].payload = b"cut"
    archive = back_up(unit, tmp_path / "unit.zip").archive
    assert (archive.counts["almanac"], archive.counts["waypoints"], archive.gaps) == (32, 8, {})
    assert len(archive.read().waypoints) == 7
    assert "33 records of the backup left out" in caplog.text


def test_what_needs_usb_is_said(tmp_path):
    outcome = back_up(small("forerunner305", serial=True), tmp_path)
    assert {"runs", "courses", "profile"} <= set(outcome.archive.needs_usb)
    assert "needs USB" in outcome.notices[0]


def test_9600_baud_asks_for_no_icons(tmp_path):
    unit = small("gpsmap60", usb=True)
    assert back_up(unit, tmp_path / "unit.zip", link={"baud": 9600}).archive.icons == []
    assert all(packet.id < 875 for packet in unit.unit.heard)


def manifest_with(members, old, new):
    assert old in members["manifest.json"]
    return members | {"manifest.json": members["manifest.json"].replace(old, new)}


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda all: all | {WAYPOINTS: all[WAYPOINTS].replace(b"HUT", b"HAT")}, "does not match its checksum"),
        (lambda all: all | {"data.gpx": b"<gpx/>"}, "data.gpx does not match"),
        (lambda all: manifest_with(all, b"D108", b"D109"), "manifest does not match"),
        (lambda all: manifest_with(all, b'"version": 1', b'"version": 3'), "version 3, is newer"),
        (lambda all: all | {"manifest.json": b"[" * 100_000}, "not valid JSON"),
        (lambda all: manifest_with(all, b'"version": 1', b'"version": 2, "version": 1'), "not valid JSON"),
        (lambda all: manifest_with(all, b'"version"', b" " * 2**20 + b'"version"'), "limit of 1 MiB"),
        (lambda all: all | {"manifest.json": b"{}"}, "not that of a garmin-link backup"),
        (lambda all: {name: all[name] for name in all if name != WAYPOINTS}, "lacks records/waypoints.bin"),
        (lambda all: all | {"../outside": b"x"}, "beyond what its manifest lists"),
        (lambda all: all | {WAYPOINTS: bytes(2**24 + 1)}, "more than the limit of 16 MiB"),
        (lambda all: resealed(all | {WAYPOINTS: all[WAYPOINTS][:-1]}), "does not hold the records"),
        (lambda all: resealed(all | {WAYPOINTS: b"\x4b" + all[WAYPOINTS][1:]}), "does not hold the records"),
        (lambda all: resealed(all, encoding="utf-16"), "no code page"),
        (lambda all: resealed(all, time=5), "time: 5 is not a time"),
        (lambda all: resealed(all, capabilities=["L001"]), "cannot have sent"),
    ],
)
def test_a_spoilt_archive_is_refused_before_the_unit_is_touched(sound, tmp_path, spoil, reason):
    (path := tmp_path / "spoilt.zip").write_bytes(zipped(spoil(members_of(sound))))
    with pytest.raises(garmin.ArchiveError, match=reason):
        backup.restore(path, tmp_path / "no-such-port")
    assert list(tmp_path.iterdir()) == [path]
    assert not (tmp_path.parent / "outside").exists()


def test_another_file_is_told_from_an_archive_that_is_cut_off(sound):
    for content, reason in ((b"<gpx/>", "it is no zip file"), (sound.read_bytes()[:500], "it is cut off or damaged")):
        with pytest.raises(garmin.ArchiveError) as refusal:
            backup.open(io.BytesIO(content))
        assert str(refusal.value) == f"the stream cannot be used as a backup: {reason}."


def test_an_archive_cut_anywhere_is_refused_as_one(sound):
    data = sound.read_bytes()
    for size in [*range(43, len(data), 97), len(data) - 1]:
        with pytest.raises(garmin.ArchiveError, match="cut off"):
            garmin.read(io.BytesIO(data[:size]))


def test_no_flipped_byte_changes_the_data_unnoticed(sound):
    data, original, refused = sound.read_bytes(), backup.open(sound), 0
    for place in [*range(0, len(data), 41), *range(len(data) - 400, len(data))]:
        try:
            assert backup.open(io.BytesIO(data[:place] + bytes([data[place] ^ 0x55]) + data[place + 1 :])) == replace(
                original, path=None
            )
        except garmin.ArchiveError:
            refused += 1
    assert refused > 200


def test_an_archive_that_was_packed_again_reads_the_same(sound):
    members = members_of(sound)
    members["manifest.json"] = b"\xef\xbb\xbf" + members["manifest.json"].replace(b"\n", b"\r\n")
    moved = {"unit/": b"", "__MACOSX/unit/._data.gpx": b"x"} | {
        f"unit/{name}": members[name] for name in sorted(members)
    }
    for data in (zipped(moved), zipped(members, zipfile.ZIP_STORED), gzip.compress(sound.read_bytes())):
        assert garmin.read(io.BytesIO(data)) == garmin.read(sound)


def test_other_files_load_neither_the_backup_package_nor_construct(tmp_path):
    garmin.write(garmin.Collection(waypoints=[garmin.Waypoint("A", garmin.Position(1, 2))]), tmp_path / "a.kmz")
    code = "import garmin, sys; print(garmin.read('a.kmz').summary(), {'construct', 'garmin.backup'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path, text=True) == "1 waypoint set()\n"


def test_the_simulator_starts_with_the_very_records_or_converts(tmp_path):
    unit = small("gpsmap60")
    record = records(unit)["waypoints"][0]
    record.payload += b"left over"
    path = back_up(unit, tmp_path / "unit.zip").archive.path
    assert snapshot(Simulator("gpsmap60", load=path)) == snapshot(unit)
    assert [point.name for point in Simulator("gps75", load=path).contents().waypoints][:2] == ["START", "BRIDGE"]
