"""Telling a bad adapter from a wrong mode, and turning a unit into a recording that can be shared."""

import json
from pathlib import Path

import pytest

import garmin
from garmin import Collection, Position, Track, TrackPoint
from garmin.doctor import examine
from garmin.simulator import Simulator
from tests.support import FIXTURES
from tests.units import Scripted, ack, command, identifying, spots, wire


def examined(monkeypatch, port, **options):
    monkeypatch.setattr("garmin.doctor.steps.open_port", lambda name: port)
    return list(examine("scripted", **options))


@pytest.mark.parametrize(
    ("quirks", "step", "text"),
    [
        ("lossy", "adapter", "lost"),
        ("echo", "adapter", "echoes"),
        ("echo&nmea_mode", "adapter", "echoes"),
        ("nmea_mode", "mode", "NMEA"),
        ("nmea_mode&lossy", "mode", "no Garmin packets"),
    ],
)
def test_doctor_tells_the_adapter_from_the_mode(cli, quirks, step, text):
    last = json.loads(cli("doctor", "-p", f"sim://gps12?empty&{quirks}", "--json").stdout)[0]["findings"][-1]
    assert (last["step"], last["passed"], text in last["detail"]) == (step, False, True)


@pytest.mark.parametrize(("every", "first"), [(2, 0), (2, 1), (3, 1), (12, 11)])
def test_other_patterns_of_loss(monkeypatch, every, first):
    port = Simulator("gps12", empty=True).port()
    read = port.read
    port.read = lambda timeout: bytes(byte for at, byte in enumerate(read(timeout)) if at % every != first)
    assert examined(monkeypatch, port)[-1].step == "adapter"


def test_doctor_reports_a_record_that_does_not_decode(monkeypatch, tmp_path):
    listing = [ack(10), wire(27, b"\1\0"), wire(35, b"MY HOME"), wire(12, b"\7\0")]
    port = Scripted(identifying("L001 A010 A100 D108") | {command(7): [listing]})
    last = examined(monkeypatch, port, record=tmp_path / "log")[-1]
    assert (last.step, last.passed, "no valid D108" in last.detail) == ("waypoints", False, True)
    assert b"MY HOME".hex() in (tmp_path / "log").read_text()


def positions(data):
    points = [
        *data.waypoints,
        *data.proximity,
        *(point for line in [*data.routes, *data.tracks] for point in line.points),
    ]
    return [point.position for point in points if point.position] + [lap.start for lap in data.laps if lap.start]


@pytest.mark.parametrize("model", ["gps150", "etrex", "gpsmap196", "gpsmap276c", "forerunner305"])
def test_a_scrubbed_recording_replays_and_names_nothing(cli, model):
    assert cli("doctor", "-p", f"sim://{model}?points=6&waypoints=3", "--record", "log").exit_code == 0
    assert {entry.name for entry in garmin.trace.read("log") if entry.direction == ">"}.isdisjoint(
        {"records", "waypoint"}
    )
    assert cli("trace", "log", "--scrub", "-o", "shared").exit_code == 0
    with garmin.connect("replay://log") as own, garmin.connect("replay://shared") as shared:
        before, after = own.get(), shared.get()
    assert after.summary() == before.summary()
    for old, new in zip(positions(before), positions(after), strict=True):
        assert abs(old.latitude - new.latitude) > 9
    assert len(set(positions(after))) == len(set(positions(before)))
    heights = [{point.altitude for track in data.tracks for point in track.points} - {None} for data in (before, after)]
    assert len(heights[0]) == len(heights[1]) and heights[0].isdisjoint(heights[1])
    items = [*before.waypoints, *before.routes, *before.workouts, *before.courses]
    texts = [*(item.name for item in items), *(point.comment for point in before.waypoints), *before.categories]
    content = b"".join(entry.payload for entry in garmin.trace.read("shared"))
    assert not [text for text in texts if len(text) > 2 and text.encode("cp1252") in content]
    assert (3_300_000_000 + own.info.product_id).to_bytes(4, "little") not in content
    assert not after.profile or (after.profile.birth_date, after.profile.weight) == (None, 0)


def test_a_scrubbed_copy_is_the_same_wherever_the_owner_walked(cli):
    def scrubbed(latitude, longitude, stride):
        points = [
            TrackPoint(Position(latitude + n * stride, longitude + n * n / 64), altitude=n / stride) for n in (1, 2)
        ]
        unit = Simulator("geko201", load=Collection(tracks=[Track("WALK", [points])]))
        with garmin.connect(unit.port(), record="log") as gps:
            gps.get_tracks()
        garmin.trace.scrub("log", "shared")
        return [entry.value for entry in garmin.trace.read("shared") if entry.name == "track_point"]

    alps, andes = scrubbed(47.1, 9.3, 0.01), scrubbed(-33.4, -70.2, -0.3)
    for one, other in zip(alps, andes, strict=True):
        assert one.position.distance_to(other.position) < 7 and one.altitude == other.altitude
        assert [number % 256 for number in spots([one])[0]] == [0, 0]  # The Geko's grid still shows.


def test_what_is_not_understood_is_not_copied(cli):
    secret = b"SECRET"
    with garmin.connect("sim://etrex?empty&unit_id=1380140371", record="log") as gps:
        gps.get_unit_id()
        gps.set_position(Position(12.5, 34.25))
    packets = [(35, secret), (200, secret), (34, bytes(21) + secret), (114, secret * 14), (248, secret), (27, secret)]
    with Path("log").open("a") as log:
        log.write(f"# {secret.hex()}\n9 < {secret.hex()}{''.join(wire(*packet).hex() for packet in packets)}\n")
    cli("trace", "log", "--scrub", "-o", "shared")
    before, after = garmin.trace.read("log"), garmin.trace.read("shared")
    assert [(one.id, len(one.payload)) for one in after] == [(one.id, len(one.payload)) for one in before]
    assert secret[:2].hex() not in Path("shared").read_text()
    assert next(one.value for one in after if one.name == "position") != pytest.approx((12.5, 34.25), abs=5)


def test_scrubbing_needs_another_file(cli):
    cli("info", "-p", "sim://etrex?empty", "--record", "log")
    assert [
        cli("trace", "log", *words).exit_code for words in (["--scrub"], ["-o", "x"], ["--scrub", "-o", "log"])
    ] == [2, 2, 1]


@pytest.mark.parametrize("encoding", ["bogus", "utf-16", "undefined"])
@pytest.mark.parametrize("options", [[], ["--scrub", "-o", "shared"]])
def test_trace_refuses_what_is_no_code_page(cli, encoding, options):
    result = cli("trace", FIXTURES / "recording-v1.txt", "--encoding", encoding, *options)
    assert (result.exit_code, "no code page" in result.stderr, Path("shared").exists()) == (1, True, False)


@pytest.mark.parametrize(("request_", "step"), [(0, "line quality"), (5, "clock"), (14, "waypoints")])
@pytest.mark.parametrize("is_recorded", [False, True])
def test_a_cable_that_is_pulled_during_an_examination_is_a_finding(monkeypatch, tmp_path, request_, step, is_recorded):
    port = Simulator("etrex", empty=True).port()
    write, written = port.write, []

    def write_until_pulled(data):
        written.append(data)
        if command(request_) in written:
            raise garmin.PortError("The cable was pulled.")
        write(data)

    port.write = write_until_pulled
    findings = examined(monkeypatch, port, record=tmp_path / "log" if is_recorded else None)
    failures = [(one.step, one.detail) for one in findings if not one.passed]
    is_reached = is_recorded or step != "waypoints"
    assert failures[:1] == ([(step, "The cable was pulled.")] if is_reached else [])
