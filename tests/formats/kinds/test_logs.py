"""NMEA logs, and our own live JSON Lines."""

import io
import json

import pytest

from garmin import Fix, FixQuality, FormatError, Position
from garmin.formats.live import FixLog
from tests.formats.kinds.reading import may, nmea, read
from tests.support import FIXTURES

FIXES = [
    Fix(quality=FixQuality.THREE_D, time=may(13, 23, 59, 59), position=Position(-47.25, -9.34), altitude=1520, speed=2),
    Fix(quality=FixQuality.INVALID, time=may(14, 0, 0, 0)),
    Fix(quality=FixQuality.THREE_D, time=may(14, 0, 0, 1), position=Position(47.26, 9.35), altitude=0),
]


def rmc(clock, day="130524", place="4712.600,N,00918.600,E", status="A"):
    return f"GPRMC,{clock},{status},{place},2.0,45.0,{day},,"


def gga(clock, place="4712.600,N,00918.600,E"):
    return f"GNGGA,{clock},{place},1,08,0.9,545.4,M,46.9,M,,"


def logged(format):
    stream = io.BytesIO()
    with FixLog(stream, format) as log:
        for fix in FIXES:
            log.add(fix)
    return stream.getvalue()


def times(text):
    return [point.time for point in read(text)[0].tracks[0].points]


@pytest.mark.parametrize("format", ["nmea", "jsonl"])
def test_what_live_writes_is_read_back(format):
    collection, notices, partial = read(logged(format))
    segments = [[(p.position, p.time, p.altitude) for p in segment] for segment in collection.tracks[0].segments]
    assert segments == [[(fix.position, fix.time, fix.altitude)] for fix in FIXES if fix.position]
    assert collection.tracks[0].points[0].extras[format]["speed"] == pytest.approx(2, abs=0.01)
    assert "1 reading without a fix" in notices
    assert not partial


def test_the_sample_of_version_1_opens_whole():
    data = (FIXTURES / "live-1.jsonl").read_bytes()
    fixes = [json.loads(line) for line in data.splitlines()]
    collection, notices, _ = read(data)
    assert [point.position for point in collection.tracks[0].points] == [
        (fix["position"]["latitude"], fix["position"]["longitude"]) for fix in fixes if fix["position"]
    ]
    assert "left out" not in notices


def test_a_cut_json_line_needs_recover():
    with pytest.raises(FormatError, match=r"line 3.*recover"):
        read(logged("jsonl")[:-40])
    collection, _, partial = read(logged("jsonl")[:-40], recover=True)
    assert (len(collection.tracks[0].points), partial) == (1, True)


def test_bad_values_in_json_lines():
    collection, notices, partial = read(logged("jsonl").replace(b"1520", b'"high"'))
    assert (collection.tracks[0].points[0].altitude, partial) == (None, False)
    assert "line 1, altitude" in notices
    assert read(logged("jsonl").replace(b"47.26", b"null"))[2]
    with pytest.raises(FormatError, match="swapped"):
        read(logged("jsonl").replace(b"47.26", b"147.26"))
    with pytest.raises(FormatError, match="version 2"):
        read(logged("jsonl").replace(b'"version": 1', b'"version": 2'))


def test_dates_across_midnight():
    assert times(nmea(rmc("235959"), gga("000000"), gga("000001"))) == [may(13, 23, 59, 59), may(14), may(14, 0, 0, 1)]
    assert times(nmea(gga("235959"), rmc("000001", "140524"))) == [may(13, 23, 59, 59), may(14, 0, 0, 1)]
    assert times(nmea("GPZDA,070000,13,05,2024,00,00", gga("070001.5"))) == [may(13, 7, 0, 1, 500_000)]


def test_no_date_is_invented():
    collection, notices, _ = read(nmea(rmc("065959", "060180", ",,,", "V"), gga("070000")))
    assert [(point.time, point.altitude) for point in collection.tracks[0].points] == [(None, 545.4)]
    assert "no date" in notices


@pytest.mark.parametrize(
    "bad",
    [
        nmea(rmc("070001")).replace("4712", "4812"),
        nmea(rmc("070001"))[:30] + "\r\n",
        nmea(rmc("070001", place="4772.600,N,00918.600,E")),
        nmea(rmc("070001", place="4712.600,,00918.600,E")),
    ],
)
def test_a_bad_sentence_is_skipped_with_its_line(bad):
    collection, notices, partial = read(nmea(rmc("070000")) + bad + nmea(rmc("070002")))
    assert [point.time.second for point in collection.tracks[0].points] == [0, 2]
    assert "line 2" in notices
    assert partial


def test_noise_prefixes_and_talkers_without_checksums():
    noisy = b"\xb5b\x01\x00\xff\n" + f"12:00 ${rmc('070000')}\r${rmc('070001')}\r".encode()
    assert times(noisy) == [may(13, 7), may(13, 7, 0, 1)]
    assert not read(noisy)[2]


def test_depths_and_waypoints():
    log = nmea(rmc("070000"), "SDDBT,32.8,f,10.0,M,5.5,F", "YXMTW,17.5,C", "GPWPL,4715.000,N,00920.400,E,HUT")
    collection = read(log)[0]
    assert [(point.depth, point.temperature) for point in collection.tracks[0].points] == [(10, 17.5)]
    assert [(waypoint.name, waypoint.position) for waypoint in collection.waypoints] == [("HUT", (47.25, 9.34))]


def test_a_local_datum_is_undone_by_its_offsets():
    (local,) = read(nmea(rmc("070000")))[0].tracks[0].points
    (moved,) = read(nmea("GPDTM,999,,0.06,N,0.12,W,-47.7,W84", rmc("070000")))[0].tracks[0].points
    assert moved.position == pytest.approx((local.position.latitude - 0.001, local.position.longitude + 0.002))


def test_an_unknown_datum_or_no_fix_is_an_error():
    with pytest.raises(FormatError, match="datum"):
        read(nmea("GPDTM,999,,,,,,,W84", rmc("070000")))
    with pytest.raises(FormatError, match="never had a fix"):
        read(nmea(rmc("070000", status="V")))


def test_one_fix_a_day_from_a_place_that_stays():
    assert times(nmea(rmc("120000", "130524"), rmc("120000", "140524"))) == [may(13, 12), may(14, 12)]


@pytest.mark.parametrize(("fields", "depth"), [("10.0,f,,M,,F", 3.048), ("10.0,f,3.0,M,,F", 3)])
def test_a_depth_may_be_in_feet_alone(fields, depth):
    assert read(nmea(rmc("120000"), f"SDDBT,{fields}"))[0].tracks[0].points[0].depth == depth


@pytest.mark.parametrize(("name", "charset", "given"), [("Hütte à", "utf-8", None), ("Москва", "cp1251", "cp1251")])
def test_the_names_of_waypoints_keep_their_letters(name, charset, given):
    log = f"$GPWPL,4712.600,N,00918.600,E,{name}\r\n".encode(charset)
    assert read(log, encoding=given)[0].waypoints[0].name == name
