"""What nightly backups keep, and which archive a folder stands for."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import garmin
from garmin import backup
from garmin.link.ids import Pid
from garmin.simulator import Simulator
from garmin.simulator.profiles import PROFILES
from tests.backup.test_folder import files, nights
from tests.backup.units import back_up, edit, records, small, zipped
from tests.units import variant

UNIT, EMPTY = "sim://etrex?points=5", "sim://etrex?empty"


def test_a_cleared_log_is_kept_and_told_once_and_the_pruning_goes_on(tmp_path):
    with_log = nights(unit := small(points=50), tmp_path, 2, keep=1)[-1]
    records(unit)["tracks"] = []
    outcome = back_up(unit, tmp_path, keep=1)
    assert (outcome.status, len(outcome.notices), str(with_log) in outcome.notices[0]) == ("saved", 1, True)
    assert back_up(unit, tmp_path, keep=1).notices == []
    edit(unit, "waypoints", 0, comment="LATER")
    outcome = back_up(unit, tmp_path, keep=1)
    assert (outcome.status, outcome.notices, files(tmp_path)) == ("saved", [], {with_log, outcome.archive.path})


def test_a_log_that_was_cleared_and_has_grown_again_is_kept_but_not_one_that_wraps(tmp_path):
    header, *points = records(unit := small(points=50))["tracks"]
    paths = []
    for stretch in (points[:10], points[2:14], points[20:]):
        records(unit)["tracks"] = [header, *stretch]
        paths.append(back_up(unit, tmp_path, keep=1).archive.path)
    assert files(tmp_path) == set(paths[1:])


def test_the_alarm_stays_for_saved_tracks(tmp_path):
    back_up(unit := Simulator("etrex"), tmp_path)
    tracks = records(unit)["tracks"]
    _, saved = (place for place, record in enumerate(tracks) if record.pid == Pid.TRACK_HEADER)
    del tracks[saved:]
    assert back_up(unit, tmp_path).status == "data lost"


@pytest.mark.parametrize(
    ("first", "second", "said"),
    [
        ("sim://forerunner305", "sim://forerunner305?serial", "runs"),
        (UNIT, "sim://etrex?points=0", "log has been cleared"),
    ],
)
def test_a_file_with_more_is_set_aside_once(cli, first, second, said):
    cli("backup", "-p", first, "-o", "unit.zip")
    before, result = Path("unit.zip").read_bytes(), cli("backup", "-p", second, "-o", "unit.zip")
    assert "kept as" not in cli("backup", "-p", second, "-o", "unit.zip").stderr
    (aside,) = Path().glob("unit_*.zip")
    assert (result.exit_code, aside.read_bytes(), said in result.stderr) == (0, before, True)
    assert aside.name in result.stderr


def test_an_interrupted_backup_keeps_what_arrived(tmp_path, caplog):
    def interrupt(label, done, total):
        if "track" in label and done > 5:
            raise KeyboardInterrupt

    whole = back_up(small(), path := tmp_path / "unit.zip").archive.path.read_bytes()
    with pytest.raises(KeyboardInterrupt):
        back_up(small(), path, progress=interrupt)
    partial = backup.open(tmp_path / "unit.partial.zip")
    assert (partial.counts["waypoints"], list(partial.gaps), path.read_bytes()) == (8, ["tracks", "almanac"], whole)
    assert "unit.partial.zip" in caplog.text
    assert partial.read().tracks[0].points


def test_a_unit_that_keeps_its_data_in_files_is_no_success(tmp_path, monkeypatch):
    protocols = "P000 L001 A010 A500 D501 A600 D600 A700 D700 A800 D800"  # Those of a GPSMAP 67i that we speak.
    monkeypatch.setitem(PROFILES, "gpsmap60", replace(PROFILES["gpsmap60"], protocols=protocols))
    unit = Simulator("gpsmap60", empty=True)
    with pytest.raises(garmin.UnsupportedError, match=r"no stored data to back up.*drive"):
        back_up(unit, tmp_path / "deep/down")
    assert files(tmp_path / "deep/down") == set()


def test_a_folder_stands_for_an_archive_that_is_named(cli):
    def night(port):
        return json.loads(cli("backup", "-p", port, "-o", "all", "--json").stdout)["units"][0]["archive"]

    _, good, reset = night(UNIT), night(f"{UNIT}&waypoints=9"), night(EMPTY)
    night(f"{UNIT}&silence=12")
    Path("all/zzz.zip").write_bytes(zipped({"letter.txt": "mine"}))
    for _ in range(2):  # The first leaves its own backup in the folder.
        result = cli("restore", "all", "-p", EMPTY)
        assert (result.exit_code, f"Using {good}" in result.stderr, "9 waypoints" in result.stderr) == (0, True, True)
    for command in (["verify", "all"], ["show", "all"], ["diff", "all", reset]):
        result = cli(*command)
        assert (result.exit_code, f"Using {reset}" in result.stderr) == (0, True), result.stderr
    mended = night(f"{UNIT}&waypoints=10")
    assert f"Using {mended}" in cli("restore", "all", "-p", EMPTY, "--dry-run").stderr
    Path(mended).write_bytes(Path(mended).read_bytes()[:900])
    assert f"Using {good}" in cli("restore", "all", "-p", EMPTY, "--dry-run").stderr


def test_of_several_units_in_a_folder_the_connected_one_is_meant(cli):
    Path("all").mkdir()
    assert "no sound backup" in cli("verify", "all").stderr
    for number in (1, 2):
        cli("backup", "-p", f"{UNIT}&unit_id={number}", "-o", "all")
    assert "Using all/etrex-1_" in cli("restore", "all", "-p", f"{EMPTY}&unit_id=1").stderr.replace("\\", "/")
    for command in (["restore", "all", "-p", f"{EMPTY}&unit_id=3"], ["verify", "all"]):
        result = cli(*command)
        assert (result.exit_code, "several units" in result.stderr) == (1, True)


def test_the_folders_above_a_file_are_made(tmp_path):
    assert back_up(small(), tmp_path / "deep/down/unit.zip").status == "saved"


@pytest.mark.parametrize(("product_id", "title"), [(273, "Receiver"), (795, "GPS 18x LVC"), (1, "GPS16")])
def test_a_sensor_gives_its_almanac(tmp_path, product_id, title):
    protocols = "L001 A010 T001 A500 D501 A600 D600 A700 D700 A800 D800"
    outcome = back_up(variant("gpsmap60", protocols, {"empty": True}, product_id=product_id, title=title), tmp_path)
    assert (outcome.status, list(outcome.archive.counts)) == ("saved", ["almanac"])
