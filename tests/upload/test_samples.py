"""Every sample GPX file through `put` and `get`."""

import json

import pytest

import garmin
import garmin.backup
from garmin.simulator import Simulator
from tests.support import SHARED
from tests.units import spots

SAMPLES = sorted(path.name for path in SHARED.glob("samples/gpx/*.gpx")) or ["absent"]


def is_part_of(part, whole):
    ahead = iter(whole)
    return all(spot in ahead for spot in part)


@pytest.mark.parametrize("model", ["gps12", "etrex", "gpsmap60"])
@pytest.mark.parametrize("name", SAMPLES)
def test_positions_are_exact_and_losses_told(shared, cli, monkeypatch, name, model):
    unit, given = Simulator(model, empty=True), garmin.read(shared / "samples/gpx" / name)
    monkeypatch.setattr(garmin.simulator, "open_port", unit.port)
    put = ("put", shared / "samples/gpx" / name, "-p", "sim://", "--json")
    result = cli(*put)
    assert result.exit_code == 0, result.output
    assert json.loads(cli(*put).stdout)["sent"] == {}
    assert cli("get", "-p", "sim://", "-o", "back.gpx").exit_code == 0
    back, notes = garmin.read("back.gpx"), json.loads(result.stdout)["notes"]

    def told(kind, action, word=""):
        return sum((note["kind"], note["action"]) == (kind, action) and word in note["detail"] for note in notes)

    assert spots(back.waypoints[: len(given.waypoints)]) == spots(given.waypoints)
    for sent, stored in zip(given.waypoints, back.waypoints, strict=False):
        assert sent.name == stored.name or any(note["name"] == (sent.name or "(no name)") for note in notes)
        for field in ("altitude", "time", "comment", "symbol"):
            value = getattr(sent, field)
            kept = getattr(stored, field) == (pytest.approx(value, rel=1e-6) if isinstance(value, float) else value)
            assert kept or value in (None, "") or told("waypoints", "altered", field)
    pairs = list(zip([one for one in given.routes if one.points], back.routes, strict=True))
    assert all(is_part_of(spots(stored.points), spots(sent.points)) for sent, stored in pairs)
    assert told("routes", "thinned") == sum(len(stored.points) < len(sent.points) for sent, stored in pairs)
    sent, stored = ([point for track in data.tracks for point in track.points] for data in (given, back))
    assert all(is_part_of(spots(segment), spots(sent)) for track in back.tracks for segment in track.segments)
    assert bool(told("tracks", "thinned")) == (len(stored) < len(sent))
    assert bool(told("tracks", "altered", "time")) == any(point.time for point in sent)
    assert bool(told("routes", "altered", "road shape")) == any(
        point.path for one in given.routes for point in one.points
    )


def check_round_trip(path, model, folder):
    """`put`, `get`, `backup` and `restore` of a real file, with the model's quirks on."""
    unit, other, given = Simulator(model, empty=True), Simulator(model, empty=True), garmin.read(path)
    with garmin.connect(unit.port()) as gps:
        report = gps.put(given)
        held, archive = gps.get(), garmin.backup.make(gps, folder / "unit.zip").archive
        assert not {note.action for note in report.notes} & {"dropped", "doubled"}, str(report)
        assert (gps.put(given).sent, unit.contents()) == ({}, held)
    kinds = ("routes", "courses")
    assert [len(held.items(kind)) for kind in kinds] == [report.sent[kind] for kind in kinds]
    assert spots(held.waypoints[: len(given.waypoints)]) == spots(given.waypoints)
    with garmin.connect(other.port()) as gps:
        assert garmin.backup.restore(archive, gps).report.complete
        assert garmin.backup.restore(archive, gps).report.sent == {}
        assert garmin.backup.verify(archive, gps).changes == []
    assert other.contents() == held
    return report


@pytest.mark.parametrize(
    ("name", "model"),
    [("etrex-20x.gpx", "geko201"), ("etrex-20x.gpx", "gps45"), ("basecamp-small.gpx", "vistahcx")],
)
def test_real_files_on_units_with_quirks(shared, tmp_path, name, model):
    assert check_round_trip(shared / "samples/gpx" / name, model, tmp_path).complete
