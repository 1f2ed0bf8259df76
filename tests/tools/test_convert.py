from pathlib import Path

import click
import pytest
from click.testing import CliRunner
from garmin_tools.options.input import input_options
from garmin_tools.options.output import output_options

import garmin
from tests.formats.navigation_data import parsed, trip, written


@pytest.fixture(autouse=True)
def inputs(cli):
    garmin.write(trip(), "trip.gpx")
    Path("huts.txt").write_bytes("Name;Lat;Lon;Date\nХижина;47,5;8,25;01.02.2024\n".encode("cp1251"))


def test_converts_and_says_what_moved(cli):
    result = cli("convert", "trip.gpx", "-o", "trip.geojson")
    assert (result.exit_code, result.stdout) == (0, "")
    assert (
        result.stderr == "Converted 2 waypoints, 1 route (2 points) and 1 track (5 points) to trip.geojson (GeoJSON).\n"
    )
    assert garmin.read("trip.geojson") == trip()


def test_joins_files_in_order_with_the_options_that_settle_them(cli):
    result = cli(
        "convert", "huts.txt", "trip.gpx", "-o", "trip.gpx", "--date-order", "dmy", "--file-encoding", "cp1251"
    )
    waypoints = garmin.read("trip.gpx").waypoints
    assert [waypoint.name for waypoint in waypoints] == ["Хижина", "LSZH", "Null Island"]
    assert waypoints[0].time.month == 2
    assert "Notice" not in result.stderr


def test_pipes(cli):
    result = cli("convert", "-", "-o", "-", "--to", "JSON", "-q", input=written(trip(), "gpx"))
    assert (parsed(result.stdout), result.stderr) == (trip(), "")


def test_only(cli):
    assert parsed(cli("convert", "trip.gpx", "-o", "-", "--only", "routes").stdout) == trip().only(["routes"])


def test_notices_outlast_quiet(cli):
    result = cli("convert", "trip.gpx", "-o", "trip.kml", "-q")
    assert result.exit_code == 0
    assert result.stderr.startswith("Notice: Left out, as KML cannot hold them")


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("none.gpx -o out.gpx", 1, "Cannot read none.gpx"),
        (". -o out.gpx", 1, "Cannot read ."),
        ("trip.gpx huts.txt -o out.gpx", 1, "huts.txt, line 2, Date: '01.02.2024' can be day first or month first"),
        ("trip.gpx -o out.doc", 1, "give --to"),
        ("trip.gpx -o none/out.gpx", 1, "does not exist"),
        ("trip.gpx -o out.gpx --from kml", 1, "expected <kml>"),
        ("trip.gpx -o out.gpx --only laps", 1, "The input has no laps"),
        ("trip.gpx -o out.gpx --into trip.gpx", 1, "--into attaches a track to an IOF result list"),
        ("trip.gpx -o out.gpx --to shp", 2, "'shp' is not one of"),
        ("trip.gpx", 2, "Missing option '-o'"),
    ],
)
def test_bad_input_writes_nothing(cli, arguments, status, message):
    result = cli("convert", *arguments.split())
    assert result.exit_code == status
    assert message in result.stderr
    assert sorted(path.name for path in Path().iterdir()) == ["huts.txt", "trip.gpx"]


@pytest.mark.parametrize("command", ["convert unit.zip", "get -p sim://etrex"])
def test_a_backup_is_not_replaced(cli, command):
    cli("backup", "-p", "sim://gps12", "-o", "unit.zip")
    backup = Path("unit.zip").read_bytes()
    result = cli(*command.split(), "-o", "unit.zip", "--to", "gpx")
    assert (result.exit_code, Path("unit.zip").read_bytes()) == (1, backup)
    assert "unit.zip is a backup" in result.stderr


@pytest.mark.parametrize("content", [b"", b"PK\3\4", b"\x1f\x8b cut off"])
def test_any_other_file_is_replaced(cli, content):
    Path("old.kmz").write_bytes(content)
    assert cli("convert", "trip.gpx", "-o", "old.kmz").exit_code == 0
    assert garmin.read("old.kmz").counts() == trip().counts()


def test_a_command_with_both_bundles_has_one_competitor():
    @click.command()
    @input_options
    @output_options
    def command(reader, output):
        click.echo(f"{reader.competitor}, {output.competitor}")

    assert CliRunner().invoke(command, ["-o", "-", "--competitor", "Jo"]).stdout == "Jo, Jo\n"
    assert [option.name for option in command.params].count("competitor") == 1


def test_joining_says_whose_metadata_is_left_out(cli, tmp_path):
    paths = [tmp_path / "one.gpx", tmp_path / "two.gpx"]
    for path in paths:
        path.write_text(f'<gpx><metadata><name>{path.stem}</name></metadata><wpt lat="1" lon="2"/></gpx>')
    result = cli("convert", *paths, "-o", "-")
    assert "<name>one</name>" in result.stdout
    assert "two.gpx: left out its metadata" in result.stderr


def test_the_closing_line_counts_what_the_file_got(cli):
    result = cli("convert", "trip.gpx", "-o", "route.json", "--to", "poseidon", "--only", "waypoints,routes")
    assert result.stderr.splitlines()[-1] == "Converted 1 route (2 points) to route.json (POSEIDON JSON)."


def test_an_input_that_loses_its_metadata_to_a_join_is_set_aside(cli):
    for name in ("one", "two"):
        Path(f"{name}.gpx").write_text(f'<gpx><metadata><name>{name}</name></metadata><wpt lat="1" lon="2"/></gpx>')
    before = Path("two.gpx").read_text()
    cli("convert", "one.gpx", "two.gpx", "-o", "two.gpx")
    assert Path("two.1.gpx").read_text() == before
