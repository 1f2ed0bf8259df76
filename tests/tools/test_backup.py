"""backup, verify, restore and diff as commands."""

import json
from pathlib import Path

import pytest

import garmin

UNIT, EMPTY = "sim://etrex?points=5", "sim://etrex?empty"


@pytest.fixture
def archive(cli):
    assert cli("backup", "-p", UNIT, "-o", "unit.zip").exit_code == 0
    return Path("unit.zip")


def test_backup_is_quiet_and_sums_up_in_json(cli):
    quiet = cli("backup", "-q", "-p", "sim://gpsmap60?points=5", "-o", "all")
    assert (quiet.exit_code, quiet.stdout, quiet.stderr) == (0, "", "")
    again = cli("backup", "--json", "-p", "sim://gpsmap60?points=5", "-o", "all")
    (unit,) = json.loads(again.stdout)["units"]
    assert (unit["status"], unit["counts"]["waypoints"], unit["needs_usb"]) == ("unchanged", 8, ["icons"])
    assert f"unchanged since {unit['archive']}" in again.stderr


@pytest.mark.parametrize(
    ("ports", "status", "statuses", "said"),
    [
        ([f"{UNIT}&silence=12"], 3, ["partial"], "The backup is partial"),
        ([EMPTY], 3, ["data lost"], "lost most of its data"),
        (["./absent"], 1, ["failed"], "does not exist"),
        (["./absent", UNIT], 3, ["failed", "unchanged"], "Error: ./absent: "),
        (["./absent", "./gone"], 1, ["failed", "failed"], "Error: ./gone: "),
    ],
)
def test_backup_tells_trouble_even_when_quiet(cli, ports, status, statuses, said):
    cli("backup", "-p", UNIT, "-o", "all")
    result = cli("backup", "-q", "--json", "--keep", 1, "-o", "all", *(f"-p{port}" for port in ports))
    assert (result.exit_code, [unit["status"] for unit in json.loads(result.stdout)["units"]]) == (status, statuses)
    assert said in result.stderr


@pytest.mark.parametrize(
    "options",
    ["-o -", "-o a.zip --keep 2", "-o a.zip -p sim://gps12", "-o all -p sim://gps12 --name a", "-o all --keep 0"],
)
def test_backup_refuses_wrong_usage(cli, options):
    assert cli("backup", "-p", UNIT, *options.split()).exit_code == 2
    assert list(Path().iterdir()) == []


def test_backup_takes_the_port_from_the_environment_and_verify_does_not(cli, monkeypatch):
    monkeypatch.setenv("GARMIN_PORT", UNIT)
    assert cli("backup", "-o", "unit.zip").exit_code == 0
    assert json.loads(cli("verify", "unit.zip", "--json").stdout)["changes"] is None


def test_verify(cli, archive):
    assert "unit.zip is sound: eTrex" in cli("verify", archive).stderr
    assert cli("verify", archive, "-p", f"sim://etrex?load={archive}").exit_code == 0
    other = cli("verify", archive, "-p", f"{UNIT}&waypoints=9")
    assert (other.exit_code, other.stdout) == (1, 'added: waypoint "001"\n')
    cli("backup", "-p", f"{UNIT}&silence=12", "-o", archive)
    assert cli("verify", "unit.partial.zip").exit_code == 3
    archive.write_bytes(archive.read_bytes()[:900])
    cut = cli("verify", archive)
    assert (cut.exit_code, "cut off" in cut.stderr) == (1, True)


def test_restore(cli, archive):
    trial = cli("restore", archive, "-p", EMPTY, "--dry-run", "--only", "waypoints,routes")
    assert (trial.stdout, list(Path().iterdir())) == ("Would send 8 waypoints and 1 route.\n", [archive])
    result = cli("restore", "-", "-p", EMPTY, "--json", input=archive.read_bytes())
    report = json.loads(result.stdout)
    assert (result.exit_code, report["sent"]["waypoints"], Path(report["saved"]).exists()) == (0, 8, True)
    broken = cli("restore", archive, "-p", f"{EMPTY}&silence=3")
    assert (broken.exit_code, "Restore again" in broken.stderr) == (3, True)


def test_restoring_a_map_needs_consent(cli):
    cli("backup", "-p", "sim://gpsmap196?points=5", "--maps", "-o", "unit.zip")
    command = ("restore", "unit.zip", "-p", "sim://gpsmap196?empty", "--maps")
    refused = cli(*command)
    assert (refused.exit_code, "--yes" in refused.stderr, len(list(Path().iterdir()))) == (1, True, 1)
    assert "Also sent the map." in cli(*command, "--yes").stderr


def test_diff(cli, archive):
    data = garmin.read(archive).only(["waypoints", "routes", "tracks"])
    garmin.write(data, "same.gpx")
    data.waypoints[5].position = data.waypoints[5].position._replace(latitude=data.waypoints[5].position[0] + 0.001)
    garmin.write(data, "moved.gpx")
    assert cli("diff", archive, "same.gpx").exit_code == 0
    moved = cli("diff", "same.gpx", "moved.gpx")
    assert (moved.exit_code, moved.stdout) == (1, 'moved: waypoint "HUT": by 111.2 m\n')
    assert json.loads(cli("diff", archive, "moved.gpx", "--json").stdout)["changes"][0]["metres"] == 111.2
    assert cli("diff", archive, "moved.gpx", "--only", "tracks").exit_code == 0


def test_an_archive_is_an_input_for_put_and_convert(cli, archive):
    assert "Sent 8 waypoints" in cli("put", archive, "-p", "sim://gps12?empty").stderr
    assert cli("convert", "-", "-o", "-", input=archive.read_bytes()).stdout.count("<wpt ") == 8
