"""The rule for each format, for partial files and for folders of activities."""

import io
import os
import zipfile
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

import pytest

import garmin
from garmin import Collection, Track, storage
from garmin.formats import FORMATS, table
from garmin.formats.writing.folder import write_each
from garmin.formats.writing.output import Output
from garmin.formats.writing.survey import file_kind
from garmin.simulator import Simulator
from tests.edit import logs
from tests.storage.mishaps import NOBODY, disk_full_at
from tests.support import need

HANDHELD = Simulator("etrex", points=70).contents().only(["waypoints", "routes", "tracks"])
RUN = next(one for one in Simulator("forerunner305").contents().activities if one.track)
RUN = replace(RUN, track=replace(RUN.track, segments=[RUN.track.points[:20]]))
UNIT = "sim://etrex?points=70"


def names(folder="."):
    return sorted(path.name for path in Path(folder).iterdir())


@pytest.mark.parametrize("name", FORMATS)
def test_each_format_knows_its_own_files(tmp_path, name):
    data = Collection(activities=[RUN]) if "activities" in FORMATS[name].kinds else HANDHELD.only(["tracks"])
    path = tmp_path / f"out{next(iter(FORMATS[name].suffixes), '')}"
    first, files = garmin.write(data, path, name), names(tmp_path)
    assert (garmin.write(data, path, name), names(tmp_path)) == (first, files)
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    for nothing in (Collection(), Collection(tracks=[Track("ACTIVE LOG", [])])):
        try:
            assert not storage.was_written(garmin.write(nothing, path, name))
        except garmin.FormatError as error:
            assert "Nothing was written" in str(error)
        assert {file: file.read_bytes() for file in tmp_path.iterdir()} == before


@pytest.mark.parametrize("suffix", ["gpx", "gpx.gz", "kml", "kmz", "json", "geojson", "csv", "gpkg", "shp.zip"])
@pytest.mark.parametrize("lost", ["waypoints", "routes", "tracks"])
def test_a_notice_names_the_kind_that_is_gone(tmp_path, suffix, lost):
    garmin.write(HANDHELD, path := tmp_path / f"trip.{suffix}")
    assert f"had {lost}; the new one has none" in garmin.write(replace(HANDHELD, **{lost: []}), path)[-1]


def a_zip(*members):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for name in members:
            archive.writestr(name, "<kml><Placemark/></kml>")
    return packed.getvalue()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("budget.csv", b"month,rent\nMay,900\n"),
        ("package.json", b'{"name": "left-pad"}'),
        ("pom.xml", b"<project/>"),
        ("photos.kmz", a_zip("doc.kml", "files/summit.jpg")),
        ("letters.kmz", a_zip("letter.txt")),
        ("misnamed.gpx", b"<kml><Placemark/></kml>"),
    ],
)
def test_a_file_that_only_has_the_suffix_is_set_aside(tmp_path, name, content):
    (path := tmp_path / name).write_bytes(content)
    (earlier := storage.marked(path, "1")).write_bytes(b"earlier")
    assert storage.marked(path, "2").name in garmin.write(HANDHELD, path)[-1]
    assert (earlier.read_bytes(), storage.marked(path, "2").read_bytes()) == (b"earlier", content)


def test_a_file_saved_as_utf_16_is_still_data(tmp_path):
    garmin.write(HANDHELD, path := tmp_path / "trip.gpx")
    path.write_text(path.read_text(), "utf-16")
    assert "had routes and tracks" in garmin.write(HANDHELD.only(["waypoints"]), path)[-1]


def test_a_large_file_is_not_read_to_be_replaced(monkeypatch):
    point = b'<trkpt lat="1" lon="1"/>'
    large = b'<gpx><trk><trkseg>%b</trkseg></trk><wpt lat="1" lon="1"/></gpx>' % (point * 20_000)
    monkeypatch.setattr(table.Format, "read", lambda *_: pytest.fail("it was read"))
    assert file_kind(FORMATS["gpx"]).survey(io.BytesIO(large)) == {"waypoints", "tracks"}


def test_the_old_file_gives_no_notices(cli):
    Path("old.csv").write_bytes("name,lat,lon\nMünchen Süd,48,11\n".encode("cp1252"))
    garmin.write(HANDHELD.only(["waypoints"]), "in.csv")
    assert "Notice" in cli("show", "old.csv").stderr
    result = cli("convert", "-q", "in.csv", "-o", "old.csv")
    assert (result.exit_code, result.stderr, names()) == (0, "", ["in.csv", "old.csv"])


@pytest.mark.parametrize(
    ("first", "again", "name"),
    [
        (UNIT, [UNIT, "--since", "2030-01-01"], "trip.gpx"),
        ("sim://forerunner305", ["sim://forerunner305", "--since", "2030-01-01"], "runs.tcx"),
        ("sim://forerunner305", ["sim://forerunner305?empty"], "all.json"),  # It still has a profile.
    ],
)
def test_a_download_with_nothing_in_it_leaves_the_file(cli, first, again, name):
    cli("get", "-p", first, "-o", name)
    before, result = Path(name).read_bytes(), cli("get", "-p", *again, "-o", name)
    assert (result.exit_code, Path(name).read_bytes()) == (3, before)


def test_an_input_that_is_converted_only_in_part_is_set_aside(cli):
    garmin.write(HANDHELD, "trip.gpx")
    whole = Path("trip.gpx").read_bytes()
    assert "kept as trip.1.gpx" in cli("convert", "trip.gpx", "--only", "routes", "-o", "./trip.gpx").stderr
    linked = b"<kml><NetworkLink/><Placemark><Point><coordinates>1,2</coordinates></Point></Placemark></kml>"
    Path("linked.kml").write_bytes(linked)
    cli("convert", "linked.kml", "-o", "linked.kml")
    assert (Path("trip.1.gpx").read_bytes(), Path("linked.1.kml").read_bytes()) == (whole, linked)


@pytest.mark.skipif(os.name != "posix", reason="this needs modes and owners")
def test_mode_and_owner_are_kept(cli):
    owner = NOBODY if os.geteuid() == 0 else os.geteuid()
    for command, name in (("get", "trip.gpx"), ("backup", "unit.zip")):
        cli(command, "-p", UNIT, "-o", name)
        Path(name).chmod(0o600)
        os.chown(name, owner, -1)
        for port in (UNIT, f"{UNIT}&silence=40", f"{UNIT}&silence=30", "sim://gps12"):
            cli(command, "-p", port, "-o", name)
    assert len(names()) == 7
    assert {(path.stat().st_mode & 0o777, path.stat().st_uid) for path in Path().iterdir()} == {(0o600, owner)}


def test_setting_aside_works_without_hard_links(tmp_path, monkeypatch):
    def link(*names):
        raise PermissionError

    monkeypatch.setattr(os, "link", link)
    (tmp_path / "trip.gpx").write_text("mine")
    garmin.write(HANDHELD, tmp_path / "trip.gpx")
    assert ((tmp_path / "trip.1.gpx").read_text(), bool(garmin.read(tmp_path / "trip.gpx"))) == ("mine", True)


def test_sidecars_share_the_fate_of_their_file(tmp_path):
    def write(text, **options):
        kind = storage.starting_with("shape", b"shape")
        storage.write_bytes(tmp_path / "a.shp", text, kind, sidecars={".dbf": text, ".qix": None}, **options)
        return {path.name: path.read_bytes() for path in tmp_path.iterdir()}

    write(b"other")
    aside = {"a.1.shp": b"other", "a.1.dbf": b"other"}
    assert write(b"shape 1") == aside | {"a.shp": b"shape 1", "a.dbf": b"shape 1"}
    (tmp_path / "a.qix").write_bytes(b"index")
    assert write(b"shape 2", empty=True) == aside | {"a.shp": b"shape 1", "a.dbf": b"shape 1", "a.qix": b"index"}
    assert write(b"shape 3") == aside | {"a.shp": b"shape 3", "a.dbf": b"shape 3"}


@pytest.mark.parametrize("name", ["tcx", "fit", "json", "gpx"])
def test_a_folder_never_gets_a_poorer_or_a_different_file(tmp_path, name):
    def file(activity):
        filed = write_each(Collection(activities=[activity]), Output(folder, FORMATS[name]))
        return [(path.stem[19:], written) for path, written in filed.items()]

    folder, points = tmp_path / "new/runs", RUN.track.points
    half = replace(RUN, track=replace(RUN.track, segments=[points[:10]]))
    moved = [replace(point, position=point.position._replace(latitude=10)) for point in points]
    other = replace(RUN, track=replace(RUN.track, segments=[moved]))
    assert file(half) == file(RUN) == [("running", True)]
    whole = {path: path.read_bytes() for path in folder.iterdir()}
    assert file(RUN) == file(half) == [("running", False)]
    assert file(replace(RUN, track=None)) == ([] if name == "gpx" else [("running", False)])
    assert (file(other), file(other)) == ([("running-2", True)], [("running-2", False)])
    assert {path: path.read_bytes() for path in whole} == whole


@pytest.mark.parametrize(
    ("name", "package", "cause"),
    [("a.xlsx", "openpyxl", "larger than this disk"), ("a.shp.zip", "pyogrio", "too large")],
)
def test_a_full_temporary_folder_is_named_as_the_cause(tmp_path, name, package, cause):
    need(find_spec(package), f"{package} is not installed")
    trip = Simulator("etrex").contents().only(["tracks"])
    with disk_full_at(4096), pytest.raises(garmin.FileError, match=cause):
        garmin.write(trip, tmp_path / name)


def filed_in_turn(folder, *tracks):
    """For each file, the numbers of its points, as `logs.track` takes them."""
    for track in tracks:
        write_each(logs.of(track), Output(folder, FORMATS["gpx"]))
    numbers = {round(logs.point(number).position.latitude, 6): number for number in range(30)}
    files = [logs.points_of(garmin.read(path)) for path in sorted(folder.iterdir(), key=lambda path: path.stem)]
    return [[numbers[round(point.position.latitude, 6)] for point in points] for points in files]


@pytest.mark.parametrize("other", [[2, 1, 0], [2, 1, 0, 7]])
def test_without_times_the_way_back_is_another_track(tmp_path, other):
    there, back = logs.track(range(3), timed=False), logs.track(other, timed=False)
    assert filed_in_turn(tmp_path, there, back, there, back) == [[0, 1, 2], other]


@pytest.mark.parametrize("name", ["gpx", "tcx", "csv"])
def test_a_folder_loses_no_segment_break(tmp_path, name):
    def segments_after(*spans):
        write_each(logs.of(logs.track(*spans)), Output(tmp_path, FORMATS[name]))
        files = [garmin.edit.as_tracks(garmin.read(path)) for path in sorted(tmp_path.iterdir(), key=lambda p: p.stem)]
        return [list(map(len, data.tracks[0].segments)) for data in files]

    assert segments_after(range(4)) == [[4]]
    assert segments_after(range(2), range(2, 4)) == segments_after(range(4)) == [[2, 2]]
    assert segments_after(range(2), range(2, 5)) == segments_after(range(3, 5)) == [[2, 3]]
    assert segments_after(range(6)) == [[2, 3], [6]]


def test_a_folder_loses_no_twin_point(tmp_path):
    tracks = [logs.track(span) for span in ([0, 1], [0, 1, 1], [0, 1, 2])]
    assert filed_in_turn(tmp_path, *tracks) == [[0, 1, 1], [0, 1, 2]]


def test_a_longer_outing_does_not_replace_what_else_a_file_has(tmp_path):
    short, longer = (garmin.Activity(track=logs.track(range(size))) for size in (2, 3))
    richer_files = [
        Collection(activities=[replace(short, course_name="LAKE")]),
        Collection(activities=[short], proximity=HANDHELD.waypoints[:1]),
        Collection(activities=[short], extras={"gpx": {"name": "Holiday"}}),
    ]
    for number, richer in enumerate(richer_files):
        folder = Output(tmp_path / str(number), FORMATS["json"])
        (path,) = write_each(Collection(activities=[short]), folder)
        garmin.write(richer, path)
        before = path.read_bytes()
        assert list(write_each(Collection(activities=[longer]), folder).values()) == [True]
        assert path.read_bytes() == before


def test_without_times_a_second_round_is_new_and_a_thinned_copy_is_not(tmp_path):
    tracks = [logs.track(span, timed=False) for span in ([0, 1, 2], [0, 1, 2, 0, 1, 2], [0, 2])]
    assert filed_in_turn(tmp_path, *tracks) == [[0, 1, 2, 0, 1, 2]]


def test_a_log_without_times_that_wraps_stays_in_one_file(tmp_path):
    spans = (range(7), range(3, 9), range(4, 9), range(20, 25), range(22, 28), range(6, 11), range(6, 11))
    tracks = [logs.track(span, timed=False) for span in spans]
    assert filed_in_turn(tmp_path, *tracks) == [list(range(11)), list(range(20, 28))]


def test_so_does_one_whose_uploaded_start_is_pushed_out(tmp_path):
    def log(uploaded, recorded):
        return Track("ACTIVE LOG", logs.track(uploaded, timed=False).segments + logs.track(recorded).segments)

    tracks = log(range(6), range(6, 9)), log(range(2, 6), range(6, 11)), logs.track(range(6, 15))
    assert filed_in_turn(tmp_path, *tracks) == [list(range(15))]


@pytest.mark.parametrize(("name", "other"), [("", [3, 4, 5, 6]), ("", [1, 2, 3, 9, 8]), ("PLAN", [1, 2, 3, 4, 5])])
def test_without_times_nothing_is_joined_on_a_guess(tmp_path, name, other):
    tracks = [logs.track(span, timed=False, name=name) for span in (range(5), other)]
    assert filed_in_turn(tmp_path, *tracks) == [list(range(5)), other]
