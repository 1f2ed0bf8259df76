import gzip

import pytest

import garmin
from garmin import FormatError
from garmin.formats.common import source
from tests.formats.kinds.reading import gpx, names, read, zipped
from tests.support import FIXTURES

KML = "<kml><Placemark><name>K</name><Point><coordinates>9,47</coordinates></Point></Placemark></kml>"


def test_members_of_any_kind_and_stray_files():
    members = {
        "a/1.gpx": gpx("A"),
        "2.gpx.gz": gzip.compress(gpx("B")),
        "k.kml": KML,
        "in.zip": zipped({"x": gpx("C")}),
    }
    strays = {"__MACOSX/a/._1.gpx": b"\0\5", ".DS_Store": b"\0", "a/Thumbs.db": b"\0", "b/": b""}
    collection, notices, _ = read(zipped(members | strays))
    assert (names(collection), notices) == (["A", "B", "K", "C"], "")


def test_documents_are_named_but_are_no_loss():
    collection, notices, partial = read(zipped({"README.txt": "Hello, you", "a.gpx": gpx("A"), "x.bin": b"\0\1"}))
    assert (names(collection), partial) == (["A"], False)
    assert "README.txt and x.bin" in notices


@pytest.mark.parametrize(
    "bad", [gpx("B")[:40], b"", b"MsRcd\0", gpx("B").replace(b"47.25", b"95"), "backup-v1-gpsmap60.zip"]
)
def test_a_bad_member_costs_only_itself(bad):
    content = (FIXTURES / bad).read_bytes() if isinstance(bad, str) else bad
    collection, notices, partial = read(zipped({"a.gpx": gpx("A"), "b.gpx": content, "c.gpx": gpx("C")}))
    assert (names(collection), partial) == (["A", "C"], True)
    assert "b.gpx" in notices


def test_a_kmz_stays_one_and_several_kml_files_are_all_read():
    assert names(read(zipped({"doc.kml": KML, "files/icon.png": b"\x89PNG"}))[0]) == ["K"]
    assert names(read(zipped({"a.kml": KML, "b.kml": KML}))[0]) == ["K", "K"]


def test_a_cut_zip_needs_recover():
    data = zipped({"a.gpx": gpx("A"), "b.gpx": gpx("B")})
    cut = data[: data.index(b"PK\1\2") - 10]
    with pytest.raises(FormatError, match="recover"):
        read(cut)
    collection, _, partial = read(cut, recover=True)
    assert (names(collection), partial) == (["A"], True)


def test_one_limit_holds_for_all_members_and_inner_zips(monkeypatch):
    monkeypatch.setattr(source, "MAX_SIZE", 2**20)
    monkeypatch.setattr(source, "MAX_PACKING_RATIO", 10**6)
    inner = zipped({"a.gpx": gpx("A") + b" " * 600_000})
    assert names(read(zipped({"1.zip": inner}))[0]) == ["A"]
    with pytest.raises(FormatError, match="limit of 1 MiB"):
        read(zipped({"1.zip": inner, "2.zip": inner}))


@pytest.mark.parametrize("members", [{}, {"photo.jpg": b"\xff\xd8\xff"}])
def test_nothing_readable_is_an_error(members):
    with pytest.raises(FormatError, match="no file with waypoints"):
        read(zipped(members))


def test_archives_within_a_zip_share_its_limit(monkeypatch):
    monkeypatch.setattr(source, "SMALL_SIZE", 2**20)
    kmz = zipped(
        {"doc.kml": "<kml><Placemark><Point><coordinates>9,47</coordinates></Point></Placemark></kml>".ljust(600_000)}
    )
    assert len(read(zipped({"a.kmz": kmz, "b.gpx": gpx("B")}))[0].waypoints) == 2
    with pytest.raises(FormatError, match="unpacks to more than"):
        read(zipped({"a.kmz": kmz, "b.kmz": kmz}))


def test_notes_and_metadata_are_no_broken_files():
    others = {"about.txt": "Surveyed in May, by us.\n", "meta.xml": "<metadata/>", "user.json": '{"id": 1}'}
    collection, notices, partial = read(zipped({"a.gpx": gpx("A"), "more.txt": "name,lat,lon\nB,1,2\n"} | others))
    assert (names(collection), partial) == (["A", "B"], False)
    assert "about.txt, meta.xml and user.json" in notices


def test_a_shapefile_among_other_files(tmp_path):
    garmin.write(read(gpx("Hut"))[0], tmp_path / "a.shp", to_crs="utm")
    parts = {path.name: path.read_bytes() for path in tmp_path.glob("a.*")}
    others = {
        "b.gpx": gpx("B"),
        "c.csv": "name,x,y\nC,525729,5233003\n",
        "c.prj": parts["a.prj"],
        "d.dbf": parts["a.dbf"],
    }
    collection, notices, partial = read(zipped(parts | others))
    assert (names(collection), partial) == (["Hut", "B", "C"], False)
    assert all(point.position == pytest.approx((47.25, 9.34), abs=1e-4) for point in collection.waypoints)
    assert "without a geometry: 'd'" in notices
    for part in ("a.shx", "a.dbf", "a.prj"):
        with pytest.raises(FormatError, match=r"Give the \.shp file"):
            garmin.read(tmp_path / part)
