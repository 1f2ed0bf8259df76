import json
from pathlib import Path

import pytest

import garmin
from garmin import Collection
from garmin.simulator import Simulator
from tests.units import route, track, uploads_heard, variant, waypoints

GPX = '<gpx><wpt lat="{}" lon="8.5"><name>Zürich</name></wpt></gpx>'


@pytest.fixture
def plug(monkeypatch):
    def plug(unit):
        monkeypatch.setattr(garmin.simulator, "open_port", unit.port)
        return unit

    return plug


def test_from_standard_input(cli, plug):
    unit = plug(Simulator("etrex", empty=True))
    rehearsal = cli("put", "-", "-p", "sim://", "--dry-run", input=GPX.format(47))
    assert 'now "ZURICH"\nWould send 1 waypoint.' in rehearsal.stdout
    assert not uploads_heard(unit)
    result = cli("put", "-", "-p", "sim://", input=GPX.format(47))
    assert (result.exit_code, result.stdout) == (0, "")
    assert result.stderr.endswith("Sent 1 waypoint. Read back and checked.\n")
    assert unit.contents().waypoints[0].name == "ZURICH"


@pytest.mark.parametrize(
    ("content", "text"),
    [
        (None, "bad.gpx"),
        ("", "empty"),
        ("<gpx><wpt", "line 1"),
        (GPX.format(95), "latitude 95"),
        ("<gpx/>", "nothing to upload"),
    ],
)
def test_bad_files_send_nothing(cli, plug, content, text):
    unit = plug(Simulator("etrex", empty=True))
    Path("good.gpx").write_text(GPX.format(47))
    if content is not None:
        Path("bad.gpx").write_text(content)
    result = cli("put", *["good.gpx"] * (content != "<gpx/>"), "bad.gpx", "-p", "sim://")
    assert (result.exit_code, text in result.stderr) == (1, True), result.stderr
    assert not unit.unit.heard


def test_a_full_unit_and_a_dying_one(cli, plug):
    garmin.write(Collection(waypoints(5)), "in.gpx")
    plug(variant("etrex", options={"empty": True}, waypoints=3))
    result = cli("put", "in.gpx", "-p", "sim://", "--json")
    assert (result.exit_code, [note["name"] for note in json.loads(result.stdout)["notes"]]) == (3, ["W3", "W4"])
    assert cli("put", "in.gpx", "-p", "sim://", "--no-verify").exit_code == 0
    plug(Simulator("etrex", empty=True, silence=2))
    result = cli("put", "in.gpx", "-p", "sim://")
    assert (result.exit_code, "after 2 of 5" in result.stderr) == (3, True)


@pytest.mark.parametrize(
    ("model", "words", "sent"),
    [
        ("etrex", ["--only", "routes,tracks"], {"routes": 1, "tracks": 1}),
        ("etrex", ["--only", "tracks", "--max-points", 4, "--split"], {"tracks": 3}),
        ("forerunner305", [], {"waypoints": 2, "routes": 1, "courses": 1}),
        ("forerunner305", ["--as-course"], {"waypoints": 2, "courses": 2}),
        ("forerunner305", ["--only", "courses"], {"courses": 2}),
    ],
)
def test_what_goes_as_what(cli, model, words, sent):
    garmin.write(Collection(waypoints(2), [route("R", 3)], [track("T", 10)]), "in.gpx")
    assert json.loads(cli("put", "in.gpx", "-p", f"sim://{model}?empty", "--json", *words).stdout)["sent"] == sent


@pytest.mark.parametrize("model", ["etrex", "forerunner305"])
def test_every_fitness_sample(cli, shared, model):
    for path in [*shared.glob("samples/tcx/*"), *shared.glob("samples/fit/*")]:
        result = cli("put", path, "-p", f"sim://{model}?empty")
        assert result.exit_code == (model == "etrex" and "workout" in path.name), result.stderr


def test_courses_at_risk_are_saved(cli, plug):
    before = plug(Simulator("forerunner305", silence=130)).contents().courses
    garmin.write(Collection(tracks=[track("T", 10)]), "in.gpx")
    assert cli("put", "in.gpx", "-p", "sim://").exit_code == 3
    (rescued,) = Path().glob("garmin-rescued-*.json")
    assert garmin.read(rescued).courses == before


def test_a_recording_replaces_no_other_file(cli):
    Path("in.gpx").write_text(GPX.format(47))
    assert "is no recording" in cli("put", "in.gpx", "-p", "sim://etrex", "--record", "in.gpx").stderr
    assert cli("get", "-p", "sim://etrex", "-o", "out.gpx", "--record", "out.gpx").exit_code == 1
    assert (len(garmin.read("in.gpx").waypoints), len(garmin.read("out.gpx").waypoints)) == (1, 8)
