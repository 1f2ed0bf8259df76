"""What all formats share: input, output, limits, and the fitting of a collection to a format."""

import copy
import gc
import gzip
import io
import re
import subprocess
from contextlib import suppress
from datetime import timedelta
from functools import cache
from random import Random

import gpxpy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import garmin
from garmin import Collection, FileError, FormatError, GarminError, Position, Track, TrackPoint, Waypoint
from garmin.formats import FORMATS, output_format
from garmin.formats.common import source
from garmin.formats.common.values import parse_time
from tests.formats.navigation_data import NOON, airport, notices, parsed, trip, written
from tests.formats.test_damaged_special_files import VALUES, damaged

GENERAL = ["gpx", "kml", "geojson", "csv", "json"]
HERE = Position(47.5, 8.25)


def named(name):
    return Collection([Waypoint(name, HERE)])


def text_of(collection, format):
    return written(collection, format).decode("utf-8-sig")


@pytest.mark.parametrize("format", GENERAL)
@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-be"),
        lambda text: text.encode("utf-32"),
        lambda text: text.encode("cp1252"),
        lambda text: b"\r\n\r\n" + text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("UTF-8", "ISO-8859-1").encode(),
        lambda text: gzip.compress(text.encode()),
    ],
)
def test_however_a_file_was_saved(format, save):
    assert parsed(save(text_of(named("Zürich – Genève"), format))) == named("Zürich – Genève")


@pytest.mark.parametrize(
    ("name", "charset"),
    [
        ("Größe", "cp1252"),
        ("Budějovice", "cp1250"),
        ("Москва Тверь", "cp1251"),
        ("Győr", "cp1250"),
        ("Zürich Genève Größe", "mac_roman"),
        ("Wrocław Łódź", "cp1250"),
        ("Eskişehir Ağrı İzmir", "cp1254"),
        ("Москва Тверь", "koi8_r"),
        ("Αθήνα Πειραιάς", "cp1253"),
        ("東京タワー 富士山 さっぽろ", "cp932"),
    ],
)
def test_a_guessed_code_page_gets_a_notice(name, charset, caplog):
    assert parsed(text_of(named(name), "csv").encode(charset)) == named(name)
    assert f"read as {charset}" in caplog.text
    assert "encoding=..." in caplog.text


@pytest.mark.parametrize(
    ("name", "charset"),
    [
        ("Eskişehir", "cp1254"),
        ("ירושלים", "cp1255"),
        ("北京", "gb18030"),
        ("東京", "cp932"),
        ("ЛЕСНАЯ", "gb18030"),
        ("Plzeň", "cp1250"),
    ],
)
def test_in_doubt_the_right_code_page_is_among_those_shown(name, charset, caplog):
    try:
        parsed(text_of(named(name), "csv").encode(charset))
        message = caplog.text
    except FormatError as error:
        message = str(error)
    assert f"{charset} ({name!r})" in message
    assert "encoding=..." in message


def test_an_accent_as_the_last_byte_is_no_cut_off_utf8():
    assert parsed("lat,lon,name\n1,2,Café".encode("cp1252")).waypoints[0].name == "Café"


def test_a_named_or_declared_code_page_is_no_guess(caplog):
    city = named("Eskişehir")
    assert parsed(text_of(city, "csv").encode("cp1254"), encoding="cp1254") == city
    assert parsed(text_of(city, "gpx").replace("UTF-8", "windows-1254").encode("cp1254")) == city
    assert parsed(written(city, "gpx"), encoding="cp1251") == city
    assert not caplog.text
    with pytest.raises(FormatError, match="no encoding 'klingon'"):
        parsed(written(city, "gpx"), encoding="klingon")


@pytest.mark.parametrize("name", ["Москва", "Zürich", "東京", "Zu\u0308rich", "Hut 🏠"])
def test_a_stray_byte_in_utf8_is_damage(name):
    with pytest.raises(FormatError, match="line 3: this is not utf-8 text"):
        parsed(f"name,lat,lon\n{name},1,2\n".encode() + b"Caf\xe9,1,2\nGen\xe8ve,1,2\n")


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b" \n", "the file is empty"),
        (b"<svg></svg>", "none of the known formats"),
        (b"\x89PNG\0\0,", "none of the known formats"),
        (gzip.compress(b"<gpx/>")[:-5], "cannot unpack"),
        (gzip.compress(b" " * 2**25, 6), "unpacks to more than the limit of 16 MiB"),
        (b"<gpx>" + b"<a>" * 300, "nested deeper than the limit"),
        (b"<kml>" + b"<a>" * 300 + b"</a>" * 300 + b"</kml>", "nested deeper than the limit"),
        (b"<gpx><a>" + b"x" * 11_000_000 + b"</a></gpx>", "a text in it is longer than the limit of 10 MB"),
        (b"<gpx><a b='" + b"x" * 11_000_000 + b"'/></gpx>", "a text in it is longer than the limit of 10 MB"),
        (b"<gpx><depth></gpx>", "not well-formed"),
        (b'{"type": "Point", "a": ' + b"[" * 100_000, "nested deeper than the limit"),
        (b'{"type": "Point",\n"a": ', "line 2: this is not valid JSON"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_unusable_input_is_told_apart(data, message):
    with pytest.raises(FormatError, match=message):
        parsed(data)
    assert gc.isenabled()


def test_the_deepest_gpx_that_is_read_can_be_written():
    nest = f'<extensions><x:a xmlns:x="urn:x">{"<x:a>." * 250}{"</x:a>" * 251}</extensions>'
    held = parsed(f'<gpx><wpt lat="1" lon="2">{nest}</wpt></gpx>')
    assert written(parsed(written(held, "json")), "gpx").count(b"<x:a") == 251


def test_size_limit(monkeypatch):
    monkeypatch.setattr(source, "MAX_SIZE", 2**20)
    with pytest.raises(FormatError, match="larger than the limit of 1 MiB"):
        parsed(b"<gpx>" + b" " * 2**20)


@pytest.mark.parametrize("root", ["gpx", "kml"])
@pytest.mark.parametrize(
    "doctype",
    ['[<!ENTITY e SYSTEM "{uri}">]', '[<!ENTITY e "ha">]', 'SYSTEM "{uri}"', '[<!ENTITY % p SYSTEM "{uri}"> %p;]'],
)
def test_entities_are_refused(tmp_path, root, doctype):
    (tmp_path / "other.txt").write_text("If this were opened, the error would be that it is no DTD.")
    document = (
        f"<!DOCTYPE {root} {doctype.format(uri=(tmp_path / 'other.txt').as_uri())}><{root}><name>&e;</name></{root}>"
    )
    with pytest.raises(FormatError, match="DOCTYPE"):
        parsed(document)


def test_a_missing_file_and_a_wrong_format(tmp_path):
    with pytest.raises(FileError, match=r"Cannot read .*none\.gpx: No such file"):
        garmin.read(tmp_path / "none.gpx")
    with pytest.raises(FormatError, match="expected <gpx> but found <kml>"):
        parsed(written(trip(), "kml"), "gpx")
    with pytest.raises(FormatError, match="There is no format 'shp'"):
        parsed(b"x", "shp")


@pytest.mark.parametrize(
    "text", ["2024-05-01T12:00:00", " 2024-05-01t12:00:00z\n", "2024-05-01T11:59:60Z", "2024-04-30T24:00:00-12:00"]
)
def test_spellings_of_noon(text):
    assert parse_time(text) == NOON


def test_output_is_chosen_by_suffix_or_name(tmp_path):
    targets = ["A.GPX", "a.kmz", tmp_path / "a.tcx.gz", "-", io.BytesIO()]
    assert [output_format(target).name for target in targets] == ["gpx", "kml", "tcx", "gpx", "gpx"]
    assert output_format("a.json", "poseidon").kinds == ("routes",)
    assert output_format("a.json").kinds == garmin.KINDS
    with pytest.raises(FormatError, match="give format="):
        output_format("a.txt")


@pytest.mark.parametrize("format", GENERAL)
def test_text_cannot_drive_a_terminal(format):
    class Terminal(io.BytesIO):
        def isatty(self):
            return True

    garmin.write(named("A\x1b[2J\x9b2J"), terminal := Terminal(), format)
    assert not re.search("[\x1b\x9b]", terminal.getvalue().decode())


def test_gz_output(tmp_path):
    garmin.write(trip(), tmp_path / "trip.gpx.gz")
    assert gzip.decompress((tmp_path / "trip.gpx.gz").read_bytes()) == written(trip(), "gpx")


@pytest.mark.parametrize("format", GENERAL)
def test_an_empty_collection_makes_an_empty_file(format):
    assert parsed(written(Collection(), format)) == Collection()


@pytest.mark.parametrize(
    ("held", "loss"),
    [
        (Collection(workouts=[garmin.Workout()]), "1 workout"),
        (Collection(tracks=[Track("", [[TrackPoint(None)]])]), "1 track point without a position"),
        (Collection(extras={"activity-csv": [{}, {}]}), "the totals of 2 days"),
    ],
)
def test_if_nothing_fits_the_old_file_stays(tmp_path, held, loss):
    (tmp_path / "old.gpx").write_text("old")
    with pytest.raises(FormatError, match=f"GPX cannot hold {loss}"):
        garmin.write(held, tmp_path / "old.gpx")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_notices_are_returned_and_logged(caplog):
    held = named("A") + Collection([Waypoint("B", Position(95, 0))], laps=[garmin.Lap()] * 2)
    told = garmin.write(held, io.BytesIO(), "gpx")
    assert told == caplog.messages == ["Left out, as GPX cannot hold them: 2 laps and 1 waypoint without a position."]


def test_proximity_entries_become_waypoints():
    alarms = [Waypoint("A", HERE, proximity=5), Waypoint("A", Position(1, 1), proximity=6), airport(proximity=7)]
    held = Collection([Waypoint("A", HERE, comment="Mine"), airport()], proximity=alarms)
    before = copy.deepcopy(held)
    waypoints = parsed(written(held, "gpx")).waypoints
    assert [(waypoint.name, waypoint.proximity) for waypoint in waypoints] == [
        ("A", 5),
        ("LSZH", 250),
        ("A", 6),
        ("LSZH", 7),
    ]
    assert waypoints[0].comment == "Mine"
    assert held == before


def test_activities_and_courses_become_tracks():
    track = Track("", [[TrackPoint(HERE, NOON, heart_rate=99), TrackPoint(None, NOON + timedelta(seconds=1))]])
    cues = [garmin.CoursePoint(name="Turn", time=NOON, point_type=garmin.CoursePointType.LEFT), garmin.CoursePoint()]
    run = garmin.Activity(sport=garmin.Sport.RUNNING, track=track, laps=[garmin.Lap()], notes="Wet")
    held = Collection(activities=[run, garmin.Activity()], courses=[garmin.Course("Loop", track, points=cues)])
    kept = [[TrackPoint(HERE, NOON, heart_rate=99)]]
    assert parsed(written(held, "gpx")) == Collection(
        [Waypoint("Turn", HERE, time=NOON, comment="Left")],
        tracks=[Track("2024-05-01 12:00", kept, description="Wet"), Track("Loop", kept)],
    )
    assert notices(held, "gpx").endswith(
        ": 1 activity without a track; 1 lap; the sport of 1 activity; 1 course point without a position; "
        "2 track points without a position."
    )


def test_the_table_is_sound():
    for row in FORMATS.values():
        assert set(row.holds) <= set(garmin.KINDS)
        for cls, names in row.module.KEEPS.items():
            assert set(names.split()) <= set(cls.__dataclass_fields__), row.name


@pytest.mark.parametrize("format", ["gpx", "kml", "geojson"])
@pytest.mark.parametrize("name", ["expertgps", "garmin-connect", "multi-track-1.0"])
def test_gpsbabel_reads_the_same_points(shared, gpsbabel, tmp_path, format, name):
    def flat(positions):
        return [
            degrees
            for position in sorted((round(lat, 9), round(lon, 9)) for lat, lon in positions)
            for degrees in position
        ]

    held = garmin.read(shared / f"samples/gpx/{name}.gpx")
    gaps = [TrackPoint(HERE, NOON), TrackPoint(Position(1, 2), None, 5.0), TrackPoint(Position(3, 4), NOON, 6.0)]
    held.tracks.append(Track("Gaps", [gaps, [], gaps[:1]]))
    garmin.write(held, tmp_path / "ours", format)
    command = [gpsbabel, "-i", format, "-f", tmp_path / "ours", "-o", "gpx", "-F", "-"]
    theirs = gpxpy.parse(subprocess.run(command, capture_output=True, check=True).stdout.decode())
    assert [waypoint.name for waypoint in theirs.waypoints] == [waypoint.name for waypoint in held.waypoints]
    their_points = [
        *theirs.waypoints,
        *theirs.walk(True),
        *(point for route in theirs.routes for point in route.points),
    ]
    our_points = held.waypoints + [point for line in held.routes + held.tracks for point in line.points]
    assert flat((point.latitude, point.longitude) for point in their_points) == pytest.approx(
        flat(point.position for point in our_points), abs=2e-9
    )


@cache
def original(format):
    held = trip()
    held.extras = {"gpx": {"elements": [["metadata", {}, ["link", {"href": "x"}, ["text", {}, "y"]]]]}}
    held.tracks[0].points[2].extras = {"gpx": {"elements": [["hdop", {}, "2"]]}}
    stream = io.BytesIO()
    stream.name = f"trip.{format}"
    garmin.write(held, stream)
    return stream.getvalue()


def with_odd_value(data, random):
    """Some number, text, list or object is replaced."""
    start, value = random.randrange(len(data)), random.choice([*VALUES, b"9" * 400, "²".encode()])
    return data[:start] + re.sub(rb'[\d.]+|"[^"]*"|\[[^][]*\]|\{[^{}]*\}|(?<=>)[^<]+', value, data[start:], count=1)


def exercise(format, seed):
    """What can still be read is written in each format, and that must be readable. Any error but ours escapes."""
    outputs = []
    with suppress(GarminError):
        held = parsed((damaged if seed % 2 else with_odd_value)(original(format), Random(seed)))
        outputs += (written(held, other) for other in GENERAL)
    for output in outputs:
        parsed(output)


@pytest.mark.parametrize("format", [*GENERAL, "kmz"])
@settings(max_examples=30)
@given(seed=st.integers(0, 2**32))
def test_damaged_files_raise_only_our_error(format, seed):
    exercise(format, seed)


def test_a_watchs_tracks_are_written_once(tmp_path):
    everything = garmin.simulator.Simulator("forerunner305").contents().only(["tracks", "activities"])
    garmin.write(everything, tmp_path / "all.gpx")
    assert len(garmin.read(tmp_path / "all.gpx").tracks) == len(everything.tracks)
