"""Exact, or a clear error: transfers under seeded faults, on a virtual clock."""

import pickle
from contextlib import suppress
from copy import deepcopy
from functools import cache
from struct import pack

import pytest

import garmin
from garmin import Collection, Track, TrackPoint
from garmin.datatypes.schema import DataType
from garmin.protocols.lists.readings import Reading
from garmin.protocols.lists.repeats import settle
from garmin.protocols.lists.upload import upload
from garmin.protocols.records.codec import Record
from garmin.simulator import Server, Simulator
from garmin.upload.fitting import fit_and_plan
from garmin.upload.plan import Options, RecordPlan
from garmin.upload.sending import carry_out
from tests.units import Scripted, ack, command, identifying, place, route, spots, track, waypoints, wire

FAULTS = ["corrupt", "drop", "lost_ack", "nak", "noise", "nmea", "pvt", "unknown", "short_ack"]


@pytest.fixture(autouse=True)
def coded_once(monkeypatch):
    """Each seed moves the same records, and packing and unpacking them again would be most of the time."""
    decode, encode, values, payloads = DataType.decode, DataType.encode, {}, {}

    def decoded(kind, payload, *more):
        if (key := (kind.number, payload)) not in values:
            values[key] = decode(kind, payload, *more)
        return values[key]

    def encoded(kind, value, *more, **joins):
        if (key := pickle.dumps((kind.number, value, joins))) not in payloads:
            payloads[key] = encode(kind, value, *more, **joins)
        return payloads[key]

    monkeypatch.setattr(DataType, "decode", decoded)
    monkeypatch.setattr(DataType, "encode", encoded)


@cache
def stocked(twins=False):
    places = [place(number - (twins and number in (1, 77, 78, 299))) for number in range(300)]
    hike = Track("HIKE", [[TrackPoint(position) for position in places]])
    return Simulator("etrex", load=Collection(waypoints=waypoints(300), tracks=[hike]))


def unit_with(name=None, twins=False, **options):
    unit = Simulator("etrex", empty=True, **options)
    if name:
        unit.unit.memory.records[name] = stocked(twins).unit.memory.records[name]
    return unit


def download(unit):
    with garmin.connect(unit.port(), rollover="off") as gps:
        return gps.get_tracks()


@pytest.mark.parametrize("fault", [*FAULTS, "faults"])
def test_downloads_at_2_percent(fault):
    expected, struck = stocked().contents().tracks, 0
    for seed in range(100):
        unit = unit_with("tracks", seed=seed, **{fault: 0.02})
        assert download(unit) == expected, f"seed {seed}"
        struck += unit.line.faults.count.total()
    assert struck


@pytest.mark.parametrize("fault", FAULTS)
def test_uploads_at_2_percent_need_no_repair(fault):
    records = stocked().unit.memory.records["waypoints"]
    for seed in range(100):
        unit = unit_with(seed=seed, **{fault: 0.02})
        with garmin.connect(unit.port()) as gps:
            gps.run(upload(gps.session, "waypoints", records, None))
        assert unit.unit.memory.records["waypoints"] == records, f"seed {seed}"


def test_whole_uploads_with_all_faults_at_2_percent():
    with garmin.connect(unit_with().port()) as gps:  # The plan does not depend on the line, so it is made once.
        plan = RecordPlan(gps.info, gps.session.codec, None, Options(), {"waypoints": []})
    fit_and_plan(plan, Collection(waypoints(300)))
    before = plan.report
    for seed in range(100):
        unit = unit_with(seed=seed, faults=0.02)
        report = plan.report = deepcopy(before)
        with garmin.connect(unit.port()) as gps:
            assert gps.get_waypoints() == []
            gps.run(carry_out(gps.session, plan, None))
        assert (report.complete, report.verified, report.notes) == (True, True, [])
        assert unit.unit.memory.records["waypoints"] == stocked().unit.memory.records["waypoints"], f"seed {seed}"


@pytest.mark.parametrize("resend_after", [0.3, 1.5, 1e6], ids=["hasty", "as our NAK goes out", "never"])
def test_twins_survive_whenever_the_unit_resends(resend_after):
    expected = stocked(twins=True).contents().tracks
    for seed in range(25):
        assert download(unit_with("tracks", twins=True, seed=seed, faults=0.02, resend_after=resend_after)) == expected


@pytest.mark.parametrize(
    "options", [*({fault: 0.2} for fault in [*FAULTS, "faults"]), {"twice": 0.004, "skip": 0.004}], ids=str
)
def test_worse_lines_give_the_truth_or_an_error(options):
    expected = stocked(twins=True).contents().tracks
    for seed in range(4):
        with suppress(garmin.LinkError):
            assert download(unit_with("tracks", twins=True, seed=seed, **options)) == expected
        unit = unit_with(seed=seed, **options)
        with suppress(garmin.LinkError), garmin.connect(unit.port()) as gps:
            if gps.put_waypoints(waypoints(30)).complete:
                assert sorted(spots(unit.contents().waypoints)) == spots(waypoints(30))


@pytest.mark.parametrize("seed", [1, 2])
def test_over_a_real_pty(monkeypatch, seed):
    monkeypatch.setattr("garmin.link.serial.LONGEST_PAUSE", 2.0)  # The first lost ACK is waited for in real time.
    unit = Simulator("etrex", points=40, waypoints=0, faults=0.02, seed=seed, resend_after=0.3)
    with Server(unit) as server, garmin.connect(server.path) as gps:
        assert gps.get_tracks() == unit.contents().tracks
        assert gps.put_waypoints(waypoints(10)).complete
    assert spots(unit.contents().waypoints) == spots(waypoints(10))
    assert unit.line.faults.count.total()


def listing(count, letters):
    points = [wire(34, pack("<iiIB", ord(letter), 0, 0, 0)) for letter in letters]
    return [ack(10), wire(27, pack("<H", count)), *points, wire(12, b"\6\0")]


def scripted_download(count, *readings):
    port = Scripted(identifying("L001 A010 A300 D300") | {command(6): [listing(count, one) for one in readings]})
    with garmin.connect(port) as gps:
        (log,) = gps.get_tracks()
    return "".join(chr(latitude) for latitude, _ in spots(log.points)), port.written.count(command(6))


@pytest.mark.parametrize(
    ("truth", "readings"),
    [
        ("abcd", ["abcd"]),
        ("abcd", ["aabbbcdd"]),
        ("abab", ["abab"]),
        ("abbc", ["abbc", "abbc"]),
        ("abbc", ["aabbc", "abbcc"]),
        ("abcd", ["abbd", "abcd"]),
        ("abcd", ["abd", "abcd"]),
        ("abcd", ["abbd", "abbc", "abbcd"]),
        ("abbcd", ["abccd", "abbcd", "abbcd"]),
    ],
)
def test_resends_twins_and_losses(truth, readings):
    assert scripted_download(len(truth), *readings) == (truth, len(readings))


def test_too_few_records_are_never_a_success():
    with pytest.raises(garmin.TransferError, match="never matched") as caught:
        scripted_download(4, "abd")
    assert len(caught.value.partial.tracks[0].points) == 3


def test_a_resend_that_hides_a_loss_is_not_in_the_partial_result():
    with pytest.raises(garmin.TransferError) as caught:
        scripted_download(4, "abbd", "abd")
    assert len(caught.value.partial.tracks[0].points) == 3


def test_a_record_for_ever():
    port = Scripted(
        identifying("L001 A010 A300 D300") | {command(6): [listing(4, "a")[:-1]], ack(34): listing(4, "a")[2:3]}
    )
    with pytest.raises(garmin.TransferError, match="does not stop"), garmin.connect(port) as gps:
        gps.get_tracks()
    assert port.now < 60


def test_a_count_that_wrapped():

    records = [Record(34, pack("<I", number)) for number in range(65540)]
    assert settle([Reading(4, records)]) == records


def test_a_short_record_is_reported_and_the_rest_kept():
    replies = listing(3, "ab")
    replies.insert(3, wire(34, b"short"))
    with pytest.raises(garmin.TransferError, match="1 record could not be read") as caught:
        garmin.connect(Scripted(identifying("L001 A010 A300 D300") | {command(6): [replies]})).get_tracks()
    assert len(caught.value.partial.tracks[0].points) == 2


def test_a_dying_unit_leaves_what_had_arrived(connect):
    unit = Simulator("etrex", silence=8 + 18 + 101, lost_ack=0.05)
    with pytest.raises(garmin.TransferError, match="tracks stopped after 101 of 482") as caught:
        connect(unit).get("waypoints", "routes", "tracks")
    partial, whole = caught.value.partial, unit.contents()
    assert (partial.waypoints, partial.routes) == (whole.waypoints, whole.routes)
    assert partial.tracks[0].points == whole.tracks[0].points[:100]


def test_an_upload_says_how_far_it_got(connect):
    with pytest.raises(garmin.UploadError, match="after 12 of 30"):
        connect(Simulator("etrex", empty=True, silence=12)).put_waypoints(waypoints(30))


def test_doubled_points_are_repaired_in_routes_and_reported_in_tracks():
    repaired = reported = 0
    for seed in range(20):
        unit = unit_with(seed=seed, lost_ack=0.02)
        with garmin.connect(unit.port()) as gps:
            assert gps.put_routes([route("TOUR", 20)]).complete
            repaired += sum(packet.id == 29 for packet in unit.unit.heard) > 1
            report = gps.put_tracks([track("HIKE", 40)])
        held = unit.contents()
        assert spots(held.routes[0].points) == spots(waypoints(20))
        assert [note.action for note in report.notes] == ["doubled"] * (len(held.tracks[0].points) > 40)
        reported += not report.complete
    assert repaired and reported


def test_without_reading_back_a_possible_double_is_reported():
    with garmin.connect(unit_with(seed=1, lost_ack=0.1).port()) as gps:
        assert "may be there twice" in str(gps.put_tracks([track("HIKE", 60)], verify=False))


EMPTY_ROUTES = [wire(27, b"\0\0"), wire(12, b"\4\0")]


@pytest.mark.parametrize("replies", [[EMPTY_ROUTES + listing(2, "ab")], [EMPTY_ROUTES, listing(2, "ab")]])
def test_a_late_answer_to_another_command_is_no_empty_list(replies):
    with garmin.connect(Scripted(identifying("L001 A010 A300 D300") | {command(6): replies})) as gps:
        assert len(gps.get_tracks()[0].points) == 2


def test_a_unit_that_always_names_the_wrong_list():
    with garmin.connect(Scripted(identifying("L001 A010 A300 D300") | {command(6): [EMPTY_ROUTES]})) as gps:
        assert gps.get_tracks() == []


def test_a_second_ctrl_c_costs_nothing():
    unit = unit_with("tracks")
    port = unit.port()

    def interrupt(*args):
        raise KeyboardInterrupt

    def progress(label, done, total):
        if done == 11:
            port.read = interrupt
            interrupt()

    with pytest.raises(garmin.TransferInterrupted) as caught, garmin.connect(port) as gps:
        gps.get_tracks(progress=progress)
    assert len(caught.value.partial.tracks[0].points) == 10
