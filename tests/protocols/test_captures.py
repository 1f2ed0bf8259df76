"""Bytes from real units, against the values that others found in them."""

import json
import math
import struct
import subprocess
from datetime import datetime
from itertools import islice

import fitdecode
import gpxpy
import pytest
from lxml import etree
from pytest import approx

import garmin
from garmin import Repeat, Target, trace
from garmin.link.ids import Pid
from garmin.protocols.records.assemble import assemble
from garmin.protocols.records.codec import Codec
from garmin.protocols.unit.capabilities import Capabilities
from garmin.simulator.profiles import PROFILES
from tests.units import Scripted, ack, command, identifying, packets_of, wire

IDENTITIES = ["streetpilot3", "gpsmap276c", "tactix-delta", "etrex-vista-h-usb", "gpsmap67i-usb"]
RUNS = ["run-with-pause", "run-intervals", "run-quick-workout", "run-no-track", "run-16-laps-no-track"]
OTHERS = [
    "gps45-trackpoint",
    "satellites-ffff",
    "geko201-track",
    "gps45xl-trackpoint",
    "etrex-vista-waypoints",
    "etrex-vista-track-header",
    "gps18x-pvt",
]


@pytest.fixture
def capture(shared):
    def load(name, model=None, suffix="txt"):
        entries = trace.read(shared / f"captures/{name}.{suffix}", PROFILES[model].protocols if model else "")
        assert not [entry.error for entry in entries if entry.error]
        return entries, json.loads((shared / f"captures/{name}.expected.json").read_text())

    return load


def values(entries, packet_id):
    return [entry.value for entry in entries if entry.id == packet_id]


def check_point(point, expected):
    assert point.position == (None if expected["lat"] is None else approx((expected["lat"], expected["lon"]), abs=6e-8))
    assert point.time == (("time" in expected and datetime.fromisoformat(expected["time"])) or None)
    names = {"alt": "altitude", "dpth": "depth", "dist": "proximity", "distance": "distance"}
    for key, name in (names | {"heart_rate": "heart_rate", "cadence": "cadence"}).items():
        if key in expected:
            assert getattr(point, name) == approx(expected[key], abs=6e-4)


def test_every_capture_is_tested(shared):
    names = {path.name.removesuffix(".expected.json") for path in shared.glob("captures/*.expected.json")}
    assert names == {*(f"{name}-identify" for name in IDENTITIES), *RUNS, *OTHERS}


@pytest.mark.parametrize("name", IDENTITIES)
def test_identities(capture, name):
    entries, expected = capture(f"{name}-identify")
    assert values(entries, 255) == [expected["product"]] * bool(expected["product"])
    assert values(entries, 248) == [expected["ext_product"]]
    assert values(entries, 253) == expected.get("protocols", "").splitlines()


@pytest.mark.parametrize(
    ("name", "model"), [("geko201-track", "etrex"), ("gps45xl-trackpoint", "gps75"), ("gps45-trackpoint", "gps75")]
)
def test_track_points(capture, name, model):
    entries, expected = capture(name, model)
    for entry, point in zip([entry for entry in entries if entry.id == 34], expected["points"], strict=True):
        assert (entry.type, len(entry.payload)) == (point["type"], point["payload_bytes"])
        assert entry.joins == {"starts_segment": point["new_trk"]}
        check_point(entry.value, point)
    assert values(entries, 255) == ([expected["product"]] if "product" in expected else [])
    assert "records" not in expected or values(entries, 27) == [expected["records"]]


def test_satellites_without_a_signal(capture):
    (entry,), expected = capture("satellites-ffff")
    for seen, want in zip(entry.value, expected["satellites"], strict=True):
        assert seen.prn == {35: 122, 36: 123}.get(want["svid"], want["svid"])
        assert seen.signal == (None if want["snr"] == 0xFFFF else want["snr"] / 100)
        assert (seen.elevation, seen.azimuth) == (want["elevation"], want["azimuth"])
        assert (seen.has_ephemeris, seen.differential, seen.used) == (want["status"] % 2, False, False)


def test_a_raw_log_that_ends_in_mid_frame(capture):
    (entry,), expected = capture("geko201-track", "etrex", "bin")
    check_point(entry.value, expected["points"][-1])


def test_waypoints_link_and_header(capture):
    entries, expected = capture("etrex-vista-waypoints", "etrex")
    for point, want in zip(values(entries, 35), expected["waypoints"], strict=True):
        check_point(point, want)
        assert (point.name, point.comment, point.state, point.country) == (want["ident"], want["comment"], "", "")
        assert (point.waypoint_class, point.display, point.symbol) == (want["wpt_class"], want["dspl"], want["smbl"])
        assert (point.color, want["color"]) == (None, 255)
    assert values(entries, 98) == [garmin.RouteLink(link_class=expected["link"]["link_class"])]
    headers, expected = capture("etrex-vista-track-header", "etrex")
    assert values(headers, 99) == [garmin.Track(expected["header"]["trk_ident"], displayed=expected["header"]["dspl"])]
    codec = Codec(Capabilities.parse(PROFILES["etrex"].protocols))
    for entry in (*entries, *headers):
        assert codec.write(Pid(entry.id), entry.value).payload == entry.payload


@pytest.mark.parametrize("suffix", ["txt", "bin"])
def test_fixes_as_sent(capture, suffix):
    entries, expected = capture("gps18x-pvt", suffix=suffix)
    assert {key: len(values(entries, int(key))) for key in ("51", "114")} == expected["packet_counts"]
    for want in expected["pvt"]:
        assert values(entries, 51)[want["index"]].time == datetime.fromisoformat(want["time_as_sent"])
    first = values(entries, 114)[0][0]
    assert [first.prn, first.signal, first.elevation, first.azimuth] == list(expected["first_satellite"].values())


def test_fixes_live(shared, capture, connect):
    entries, expected = capture("gps18x-pvt")
    stream = (shared / "captures/gps18x-pvt.bin").read_bytes()
    port = Scripted(identifying("L001 A010 A800 D800") | {command(49): [ack(10) + stream]})
    fixes = list(islice(connect(port).live(), 29))
    for want in expected["pvt"]:
        fix = fixes[want["index"]]
        assert (fix.quality, fix.time) == (want["fix"], datetime.fromisoformat(want["time_true"]))
        assert fix.position == approx((want["lat"], want["lon"]), abs=1e-9)
        assert (fix.altitude, fix.altitude + fix.geoid_height) == approx(
            (want["alt_msl"], want["alt_ellipsoid"]), abs=1e-4
        )
        east, north = (fix.speed * part(math.radians(fix.course)) for part in (math.sin, math.cos))
        assert (east, north, fix.climb) == approx((want["east"], want["north"], want["up"]), abs=6e-4)
    # The expected values name only the first and the last, so the others are unpacked here.
    for second, (fix, entry) in enumerate(zip(fixes, [entry for entry in entries if entry.id == 51], strict=True)):
        height, quality, latitude, longitude, above_sea = struct.unpack("<f12xH8xdd12xf6x", entry.payload)
        assert (fix.time - fixes[0].time).total_seconds() == second
        assert (fix.quality, fix.altitude) == (quality, height + above_sea)
        assert fix.position == (math.degrees(latitude), math.degrees(longitude))
    channels = [entry.payload[::7] for entry in entries if entry.id == 114]
    assert [len(fix.satellites) for fix in fixes] == [12 - numbers.count(255) for numbers in channels]


@pytest.mark.parametrize("name", RUNS)
def test_runs(capture, name):
    entries, expected = capture(name, "forerunner305")
    run, want = entries[0], expected["run"]
    assert run.joins == {
        "track_index": None if want["track_index"] == 0xFFFF else want["track_index"],
        "first_lap": want["first_lap_index"],
        "last_lap": want["last_lap_index"],
        "program": want["program_type"],
    }
    assert (run.type, run.value.sport, run.value.multisport) == (want["type"], want["sport_type"], want["multisport"])
    goal = want.get("quick_workout")
    assert run.value.goal == (goal and garmin.Goal(goal["time"], approx(goal["distance"], abs=6e-4)))
    steps = run.value.workout.steps if run.value.workout else []
    assert len(steps) == want["num_valid_steps"]
    for step, raw in zip(steps, want.get("steps", []), strict=True):
        if raw["duration_type"] == 6:
            assert step == Repeat(raw["duration_value"], raw["target_value"])
        else:
            assert [step.amount, step.intensity, step.until, step.target] == list(raw.values())[:4]
            assert step.zone == (None if step.target == Target.NONE else raw["target_value"] or None)
    laps = [entry for entry in entries if entry.id == 149]
    assert len(laps) == expected["lap_count"]
    for entry, raw in zip(laps, expected["laps"], strict=False):
        lap = entry.value
        assert (entry.joins["index"], lap.start_time) == (raw["index"], datetime.fromisoformat(raw["start_time"]))
        assert (lap.duration * 100, lap.distance) == approx((raw["total_time"], raw["total_dist"]), abs=6e-4)
        assert [lap.calories, lap.average_heart_rate, lap.max_heart_rate, lap.intensity, lap.trigger] == list(
            raw.values()
        )[4:]
    points = values(entries, 34)
    assert len(points) == expected["point_count"]
    assert [index for index, point in enumerate(points) if not point.position] == expected["points_without_position"]
    for raw in expected["points"]:
        check_point(points[raw["index"]], raw)


def real_activity(shared, name):
    codec, store = (
        Codec(Capabilities.parse(PROFILES["forerunner305"].protocols)),
        {"runs": [], "laps": [], "tracks": []},
    )
    for _, packet_id, payload in packets_of(shared / f"captures/{name}.txt"):
        store[{990: "runs", 149: "laps"}.get(packet_id, "tracks")].append(codec.read(Pid(packet_id), payload))
    return assemble(store, ["activities"])


@pytest.mark.parametrize(("name", "segments"), list(zip(RUNS, [2, 5, 1, 0, 0], strict=True)))
def test_real_runs_as_others_read_our_files(shared, capture, gpsbabel, tmp_path, name, segments):
    data, (entries, expected) = real_activity(shared, name), capture(name, "forerunner305")
    (activity,) = data.activities
    assert (len(activity.laps), len(activity.track.segments) if activity.track else 0) == (
        expected["lap_count"],
        segments,
    )
    points = [point for point in values(entries, 34) if point.position]
    for suffix, reader in (("tcx", "gtrnctr"), ("fit", "garmin_fit")):
        garmin.write(data, tmp_path / f"run.{suffix}")
        arguments = [
            gpsbabel,
            "-t",
            "-i",
            reader,
            "-f",
            tmp_path / f"run.{suffix}",
            "-o",
            "gpx,garminextensions",
            "-F",
            "-",
        ]
        theirs = list(gpxpy.parse(subprocess.check_output(arguments, text=True)).walk(only_points=True))
        assert [point.time for point in theirs] == [point.time for point in points]
        assert [point.latitude for point in theirs] == approx([point.position.latitude for point in points], abs=1e-6)
        assert [point.longitude for point in theirs] == approx([point.position.longitude for point in points], abs=1e-6)
    with fitdecode.FitReader(tmp_path / "run.fit") as fit:
        messages = [frame for frame in fit if isinstance(frame, fitdecode.FitDataMessage)]
    beats = [one.get_value("heart_rate", fallback=None) for one in messages if one.name == "record"]
    assert list(filter(None, beats)) == [point.heart_rate for point in values(entries, 34) if point.heart_rate]
    laps = [
        (one.get_value("total_timer_time"), one.get_value("total_calories")) for one in messages if one.name == "lap"
    ]
    assert laps == [(approx(lap.duration), lap.calories) for lap in activity.laps]
    schema = etree.XMLSchema(etree.parse(shared / "samples/schemas/TrainingCenterDatabasev2.xsd"))
    schema.assertValid(etree.parse(tmp_path / "run.tcx"))


def test_an_empty_packet_between_product_and_protocols(shared, connect):
    product, extended = [
        wire(*packet[1:])
        for packet in packets_of(shared / "captures/gpsmap276c-identify.txt")
        if packet[1] in (255, 248)
    ]
    (array,) = identifying("L001 A010 A100 D110")[ack(255)]
    gps = connect(Scripted({wire(254): [ack(254) + product], ack(255): [extended], ack(248): [array]}))
    assert (gps.info.product_id, gps.info.downloads) == (285, ("waypoints",))


def test_extended_data_before_the_product(shared, connect):
    script = identifying("L001 A010", product=3226)
    extended = wire(*packets_of(shared / "captures/tactix-delta-identify.txt")[2][1:])
    gps = connect(Scripted(script | {wire(254): [ack(254) + extended], ack(248): script[wire(254)]}))
    assert (gps.info.product_id, gps.info.details) == (3226, ("GPS V4.10",))
