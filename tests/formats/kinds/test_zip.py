import gzip

import pytest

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
