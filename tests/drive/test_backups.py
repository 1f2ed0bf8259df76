"""Backing up a drive, and restoring across generations."""

import io
import json
import shutil
import zipfile
from dataclasses import replace

import pytest

import garmin
from garmin import Collection, Waypoint, backup
from garmin.backup.archive.manifest import _seal, digest
from garmin.simulator import Simulator
from tests.drive.units import added, count_in, edit, files_in, get, handheld, lay, put, real_copy, watch
from tests.support import FIXTURES
from tests.units import place, route, track, waypoints

OWNERS = {
    "Garmin/POI/wifi cafes.gpi": b"points",
    "Garmin/geocache_visits.txt": b"found",
    "Garmin/Profiles/A.gpf": b"me",
}
MAKERS = {"Garmin/GUPDATE.GCD": b"firmware", "Garmin/WIFI/OUT.BIN": b"password", "Garmin/Debug/log.txt": b"log"}
MAPS = {"Garmin/gmapsupp.img": b"map", "Garmin/CustomMaps/hills.kmz": b"picture"}


def members(path):
    with zipfile.ZipFile(path) as zipped:
        return {name: zipped.read(name) for name in zipped.namelist()}


def repacked(path, content, also_listed=None):
    """With a manifest that is sealed anew, as anyone can."""
    manifest = json.loads(content["manifest.json"])
    for name, file in (also_listed or {}).items():
        manifest["files"].append({"path": name, "role": "other", "size": len(file), "sha256": digest(file)})
        content[f"files/{name}"] = file
    del manifest["sha256"]
    with zipfile.ZipFile(path, "w") as zipped:
        for name, file in (content | {"manifest.json": json.dumps(manifest | {"sha256": _seal(manifest)})}).items():
            zipped.writestr(name, file)
    return path


def test_version_2_opens():
    path = FIXTURES / "backup-v2-etrex32x.zip"
    archive = backup.open(io.BytesIO(path.read_bytes()))
    assert (archive.info.model, archive.unit_id) == ("eTrex 32x", 3_900_003_445)
    assert archive.summary() == "8 waypoints, 1 route and 1 track, in 4 files"
    assert (
        archive.read() == garmin.read(path) == replace(garmin.read(io.BytesIO(members(path)["data.gpx"])), extras=None)
    )


@pytest.mark.parametrize("maps", [False, True])
def test_the_owners_files_are_kept_byte_for_byte(tmp_path, maps):
    unit = lay(handheld(tmp_path / "unit").folder, OWNERS | {"Garmin/GPX/Cut.gpx": b"<gpx><wpt"})
    kept = files_in(unit) | (MAPS if maps else {})
    before = files_in(lay(unit, MAKERS | MAPS | {"Garmin/GPX/._Cut.gpx": b"stray"}))
    outcome = backup.make(unit, tmp_path / "b.zip", maps=maps)
    content = members(tmp_path / "b.zip")
    assert json.loads(content.pop("manifest.json"))["version"] == 2
    assert [count_in(content["data.gpx"], tag) for tag in ("wpt", "rte", "trkpt")] == [8, 1, 12]
    assert content == {f"files/{name}": file for name, file in kept.items()} | {"data.gpx": content["data.gpx"]}
    assert (outcome.status, "Cut.gpx" in outcome.notices[0], files_in(unit)) == ("saved", True, before)


def test_nights_in_a_folder(tmp_path):
    unit, folder = handheld(tmp_path / "unit"), tmp_path / "backups"
    gpx = unit.folder / "Garmin/GPX"

    def night():
        outcome = backup.make(unit.folder, folder, keep=1)
        return outcome.status, len(list(folder.iterdir()))

    assert night() == ("saved", 1)
    edit(gpx / "Current/Current.gpx", b"<trk>", b"<metadata><time>2025-01-01T00:00:00Z</time></metadata><trk>")
    edit(unit.folder / "Garmin/GarminDevice.xml", b"</Device>", b"</Device>\n")
    (gpx / "Route_001.gpx").rename(gpx / "Route_002.gpx")
    assert night() == ("unchanged", 1)
    put(unit.folder, waypoints=waypoints(1))
    assert night() == ("saved", 1)
    (gpx / "Current/Current.gpx").unlink()
    assert night() == ("saved", 2)  # The earlier one has the track log.
    (gpx / "Waypoints_15-JUN-24.gpx").unlink()
    assert night() == ("data lost", 3)
    assert backup.restore(folder, unit.folder).report.sent == {"waypoints": 8}
    entries = backup.list_folder(folder)
    assert [(one.before_restore, bool(one.previous)) for one in entries] == [
        (True, True),
        *[(False, True)] * 2,
        (False, False),
    ]


@pytest.mark.parametrize(
    ("spoil", "reason"),
    [
        (lambda content: content.update({"files/Garmin/GPX/Route_001.gpx": b"<gpx/>"}), "does not match its checksum"),
        (lambda content: content.update({"data.gpx": content["data.gpx"].swapcase()}), "does not match its checksum"),
        (lambda content: content.pop("files/Garmin/GPX/Route_001.gpx"), "it lacks"),
        (lambda content: content.update({"files/Garmin/new.gpx": b""}), "beyond what its manifest lists"),
        (lambda content: {"../outside.txt": b"text"}, "no file on a drive"),
    ],
)
def test_a_spoilt_archive_is_refused(tmp_path, spoil, reason):
    listed = spoil(content := members(FIXTURES / "backup-v2-etrex32x.zip"))
    with pytest.raises(garmin.ArchiveError, match=reason):
        backup.open(repacked(tmp_path / "b.zip", content, listed if isinstance(listed, dict) else None))


def test_a_restore_gives_back_what_is_lacking(tmp_path, cli):
    old = lay(handheld(tmp_path / "old", points=None).folder, OWNERS | MAPS)
    cli("backup", "-p", old, "--maps", "-o", "b.zip")
    repacked("b.zip", members("b.zip"), MAKERS | {"Garmin/Device.fit": b"identity"})
    new = handheld(tmp_path / "new", empty=True)
    before = files_in(new.folder)
    assert cli("verify", "b.zip", "-p", new.folder).exit_code == 1
    assert cli("restore", "b.zip", "-p", new.folder, "--dry-run").exit_code == 0
    assert not added(before, new.folder)
    assert cli("restore", "b.zip", "-p", new.folder).exit_code == 0
    copied = added(before, new.folder)
    (current,) = (copied.pop(name) for name in list(copied) if "/GL" in name)
    assert copied == {name: file for name, file in files_in(old).items() if name not in before | MAPS}
    assert count_in(current, "trkpt") == 420
    new.restart()
    before = files_in(new.folder)
    assert cli("restore", "b.zip", "-p", new.folder, "--maps").exit_code == 0
    assert added(before, new.folder) == MAPS
    assert cli("diff", old, new.folder).exit_code == 0


def test_a_restore_leaves_what_the_owner_has_changed(tmp_path):
    unit = handheld(tmp_path / "unit").folder
    archive = backup.make(unit, tmp_path / "b.zip").archive
    held = get(unit).waypoints
    changed = [replace(held[0], comment="Moved on"), *held[2:]]
    (path := unit / "Garmin/GPX/Waypoints_15-JUN-24.gpx").unlink()
    garmin.write(Collection(waypoints=changed), path)
    assert [one.action for one in backup.verify(archive, unit).changes] == ["removed", "changed"]
    before = files_in(unit)
    result = backup.restore(archive, unit)
    assert (result.report.sent, [note.action for note in result.report.notes]) == ({"waypoints": 1}, ["kept"])
    assert (len(added(before, unit)), backup.open(result.saved).counts["waypoints"]) == (1, 7)


async def test_a_watch_on_the_other_face(tmp_path):
    old, new = watch(tmp_path / "old"), watch(tmp_path / "new", empty=True)
    lay(old.folder, {"GARMIN/SETTINGS/SETTINGS.FIT": b"settings"})
    archive = (await backup.aio.make(old.folder, tmp_path / "b.zip")).archive
    assert not any("WIFI" in name for name in members(archive.path))
    async with garmin.aio.connect(new.folder) as gps:
        result = await backup.aio.restore(archive, gps)
        assert not (await backup.aio.restore(archive, gps)).files
        asked_for = await backup.aio.restore(archive, gps, "activities")
    assert {name.rpartition("/")[0] for name in result.files} == {"GARMIN/NEWFILES"}
    assert "only=('activities',) copies them" in str(result.report)
    assert {name.rpartition("/")[0] for name in asked_for.files} == {"GARMIN/ACTIVITY"}
    assert ("GARMIN/NEWFILES/SETTINGS.FIT" in result.files, result.report.complete) == (True, True)
    assert new.contents() == old.contents()


def test_a_serial_etrex_moves_to_its_successor(shared, tmp_path, cli):
    cli("backup", "-p", "sim://etrex?points=20", "-o", "b.zip")
    assert json.loads(members("b.zip")["manifest.json"])["version"] == 1
    unit, old = real_copy(shared, "etrex-32x", tmp_path / "unit"), garmin.read("b.zip")
    assert cli("verify", "b.zip", "-p", unit).exit_code == 1
    assert cli("restore", "b.zip", "-p", unit).exit_code == 0
    assert backup.diff(old.only(["waypoints", "routes", "tracks"]), get(unit)) == []
    assert cli("verify", "b.zip", "-p", unit).exit_code == 0
    assert "Sent nothing" in cli("restore", "b.zip", "-p", unit).stderr


def test_the_losses_of_a_move_to_a_watch_are_reported(tmp_path):
    unit = watch(tmp_path / "unit", empty=True)
    report = backup.restore(FIXTURES / "backup-v1-forerunner305.zip", unit.folder, save_in=tmp_path).report
    assert unit.contents().counts() == report.sent == {"waypoints": 8, "workouts": 1, "courses": 2}
    assert {"activities", "tracks", "laps", "profile"} <= {
        note.kind for note in report.notes if "left out" in str(note)
    }


def test_a_drive_moves_back_to_a_serial_unit(tmp_path):
    data = Collection([Waypoint("Harbour wall", place(1))], [route("Tour", 60)], [track("Walk", 9)])
    archive = backup.make(handheld(tmp_path / "unit", load=data).folder, tmp_path / "b.zip").archive
    shutil.rmtree(tmp_path / "unit")
    unit = Simulator("etrex", empty=True)
    with garmin.connect(unit.port()) as gps:
        result = backup.restore(archive, gps)
        assert (result.converted, result.report.complete, backup.verify(archive, gps).changes) == (True, True, [])
    assert {"renamed", "thinned"} <= {note.action for note in result.report.notes}
    assert ("HARBOU" in [one.name for one in unit.contents().waypoints], len(unit.contents().routes[0].points)) == (
        True,
        50,
    )


def test_an_archive_may_be_larger_than_other_input(tmp_path, cli, monkeypatch):
    unit = lay(handheld(tmp_path / "unit").folder, {"Garmin/hills.jnx": bytes(2**16)})
    monkeypatch.setattr("garmin.formats.common.source.MAX_SIZE", 2**16)
    cli("backup", "-p", unit, "--maps", "-o", "b.zip")
    assert (tmp_path / "b.zip").stat().st_size > 2**16
    for command in ("verify b.zip", "show b.zip", "convert b.zip -o b.gpx", "diff b.zip unit"):
        assert cli(*command.split()).exit_code == 0


def test_activities_go_through_an_input_that_the_unit_declares(tmp_path):
    archive = backup.make(watch(tmp_path / "old").folder, tmp_path / "b.zip").archive
    unit = watch(tmp_path / "new", empty=True).folder
    location = b"<Location><Path>GARMIN/NEWFILES</Path><FileExtension>FIT</FileExtension></Location>"
    inbox = b"<File>%s<TransferDirection>InputToUnit</TransferDirection></File>" % location
    edit(unit / "GARMIN/GarminDevice.xml", b"FIT_TYPE_4</Name>", b"FIT_TYPE_4</Name>" + inbox)
    result = backup.restore(archive, unit)
    assert (result.report.sent["activities"], all("NEWFILES" in name for name in result.files)) == (2, True)
    assert not backup.restore(archive, unit).files


def test_a_drive_is_not_asked_about_erasing_its_map(tmp_path, cli):
    cli("backup", "-p", lay(handheld(tmp_path / "old").folder, MAPS), "--maps", "-o", "nights/")
    new = handheld(tmp_path / "new").folder
    before = files_in(new)
    assert (cli("restore", "nights", "-p", new, "--maps").exit_code, added(before, new)) == (0, MAPS)


def test_what_another_model_cannot_take_does_not_pass_for_being_there(shared, tmp_path):
    archive = backup.make(handheld(tmp_path / "old").folder, tmp_path / "b.zip").archive
    result = backup.verify(archive, real_copy(shared, "forerunner-110", tmp_path / "watch"))
    assert any(notice.startswith("Not compared: 8 waypoints") for notice in result.notices)
    full = lay(tmp_path / "card", {f"Garmin/GPX/{number}.gpx": b"" for number in range(500)})
    assert "at most 500 files" in str(*backup.verify(archive, full).changes[:1])


def test_a_restore_names_a_file_as_it_was_written(tmp_path):
    unit = handheld(tmp_path / "unit", empty=True).folder
    garmin.write(Collection([Waypoint("Old", place(1))]), unit / "Garmin/GPX/day.gpx")
    with garmin.connect(unit) as gps:
        archive = backup.make(gps, tmp_path / "unit.zip").archive
        edit(unit / "Garmin/GPX/day.gpx", b"Old", b"New")
        before = files_in(unit)
        assert backup.restore(archive, gps).files == list(added(before, unit)) == ["Garmin/GPX/day_2.gpx"]
