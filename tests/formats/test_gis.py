"""GeoPackage, Shapefile and Excel, both ways."""

import io
import sqlite3
import sys
import zipfile
from contextlib import closing, suppress
from datetime import date, datetime, time
from random import Random

import openpyxl
import pytest
from pyogrio import raw

import garmin
from garmin import Collection, FormatError, GarminError, MissingDependencyError, Position, Track, TrackPoint, Waypoint
from tests.formats.navigation_data import NOON, notices, parsed, trip, written

HUT = Position(47.25, 9.34)
HUTS = Collection([Waypoint("Hütte", HUT, altitude=1520.0, time=NOON), Waypoint("Lake", Position(47.26, 9.35))])
FORMATS = ("gpkg", "shapefile", "xlsx")


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@pytest.mark.parametrize("format", ["gpkg", "shapefile"])
def test_all_but_the_links_of_a_route_survives(format):
    expected = trip()
    expected.routes[0].points[0].link = None
    assert parsed(written(trip(), format)) == expected
    assert notices(trip(), format).endswith("cannot hold them: the link of 1 route point.")


def test_a_workbook_holds_what_csv_does():
    assert parsed(written(trip(), "xlsx")) == parsed(written(trip(), "csv"))


@pytest.mark.parametrize("format", FORMATS)
def test_odd_contents(format):
    track = Track(
        "", [[TrackPoint(HUT, NOON.replace(microsecond=1), 0.0)], [TrackPoint(HUT), TrackPoint(HUT, None, 5.0)]]
    )
    assert parsed(written(Collection(tracks=[track, track]), format)) == Collection(tracks=[track, track])
    assert parsed(written(Collection(), format)) == Collection()


@pytest.mark.parametrize("format", [*FORMATS, "geojson"])
def test_other_columns_pass_between_the_formats(format):
    held = parsed("name,lat,lon,Beds,Zip\nHut,47.25,9.34,12,0815\nLake,47.26,9.35,,1234\n")
    assert not notices(held, format)
    assert parsed(written(parsed(written(held, format)), "csv")) == held


@pytest.mark.parametrize("format", [*FORMATS, "csv"])
@pytest.mark.parametrize("system", ["utm", "EPSG:2056", "EPSG:4230"])
def test_projected_output_reads_back_by_itself(format, system):
    told = garmin.write(HUTS, stream := io.BytesIO(), format, to_crs=system)
    assert ("EPSG:32632" if system == "utm" else "accuracy of about") in told[0]
    assert parsed(stream.getvalue()).waypoints[0].position.distance_to(HUT) < 0.02


def test_projected_numbers(cli, tmp_path):
    garmin.write(HUTS, source := tmp_path / "huts.gpx")
    lines = cli("convert", source, "--to-crs", "utm", "--to", "csv", "-o", "-").stdout.lstrip("\ufeff").splitlines()
    assert lines[0].startswith("name,easting,northing,crs,")
    assert lines[1].startswith("Hütte,525727.8")
    assert cli("convert", source, "--to-crs", "EPSG:32756", "-o", tmp_path / "far.gpkg").exit_code == 1
    assert cli("convert", source, "--to-crs", "utm", "-o", tmp_path / "never.kml").exit_code == 1
    assert list(tmp_path.iterdir()) == [source]


def test_a_geopackage_has_layers_and_types(tmp_path):
    garmin.write(trip(), path := tmp_path / "trip.gpkg")
    with closing(sqlite3.connect(path)) as database:
        layers = dict(database.execute("SELECT table_name, srs_id FROM gpkg_contents"))
        first = database.execute("SELECT time, altitude FROM track_points").fetchone()
    assert layers == dict.fromkeys(["waypoints", "routes", "tracks", "route_points", "track_points"], 4326)
    assert first == ("2024-05-01T12:00:00.000Z", 400)


def test_a_line_that_was_edited_is_kept_beside_its_points(tmp_path, caplog):
    garmin.write(Collection(tracks=trip().tracks), path := tmp_path / "trip.gpkg")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("DELETE FROM track_points WHERE fid = 1")
    assert [len(track.points) for track in garmin.read(path).tracks] == [5, 4]
    assert "match none of the lines" in caplog.text


def test_one_shp_holds_points_or_lines(tmp_path):
    told = " ".join(garmin.write(trip(), tmp_path / "a.shp"))
    assert "1 route and 1 track" in told or "1 route; 1 track" in told
    assert ".shp.zip" in told
    assert garmin.read(tmp_path / "a.shp") == Collection(trip().waypoints)
    assert "other details of 5 track points" in garmin.write(Collection(tracks=trip().tracks), tmp_path / "b.shp")[0]
    (track,) = garmin.read(tmp_path / "b.shp").tracks
    assert (track.name, [point.altitude for point in track.segments[1]]) == ("Walk", [403, 404])


def test_what_a_shapefile_cuts_is_told():
    others = {"csv": {"Beds in summer": "4", "Beds in summer 2": "5"}}
    told = notices(Collection([Waypoint("A", HUT, comment="ü" * 200, extras=others)]), "shapefile")
    assert "all beyond 254 bytes of 1 text" in told
    assert "'Beds in summer' is now 'Beds in su'" in told


@pytest.fixture
def shapefile(tmp_path):
    garmin.write(HUTS, tmp_path / "huts.shp", to_crs="utm")
    return tmp_path / "huts.shp"


def test_missing_parts_of_a_shapefile(shapefile, caplog):
    whole = garmin.read(shapefile)
    with pytest.raises(FormatError, match=r"Give the \.shp"):
        garmin.read(shapefile.with_suffix(".shx"))
    for suffix in (".shx", ".cpg"):
        shapefile.with_suffix(suffix).unlink()
        assert garmin.read(shapefile) == whole
    shapefile.with_suffix(".prj").write_text("garbage")
    with pytest.raises(FormatError, match="no known datum"):
        garmin.read(shapefile)
    shapefile.with_suffix(".prj").unlink()
    with pytest.raises(FormatError, match=r"not degrees.* crs="):
        garmin.read(shapefile)
    assert garmin.read(shapefile, crs="EPSG:32632") == whole
    shapefile.with_suffix(".dbf").unlink()
    assert garmin.read(shapefile, crs="EPSG:32632").waypoints[0].name == ""
    assert ".dbf file is missing" in caplog.text


@pytest.mark.parametrize("suffix", [".shp", ".dbf"])
def test_a_shapefile_that_is_cut_off(shapefile, suffix):
    part = shapefile.with_suffix(suffix)
    part.write_bytes(part.read_bytes()[:-9])
    with pytest.raises(FormatError, match="recover=True"):
        garmin.read(shapefile)
    assert [waypoint.name for waypoint in garmin.read(shapefile, recover=True).waypoints] == ["Hütte"]


def test_another_programs_shapefile(tmp_path, caplog):
    import numpy

    point = bytes.fromhex("01010000000000000000205ec00000000000404340")  # -120.5, 38.5
    fields = {"SITE_NAME": "Колодец", "ELEV_FT": 1000.0, "DATUM": "WGS84"}
    values = [numpy.array([value] * 2, dtype=object if isinstance(value, str) else float) for value in fields.values()]
    options = {"geometry_type": "Point", "crs": "EPSG:4267", "encoding": "cp1251"}
    raw.write(path := tmp_path / "wells.shp", numpy.array([point, None], dtype=object), values, list(fields), **options)
    (well,) = garmin.read(path).waypoints
    assert (well.name, well.altitude) == ("Колодец", 304.8)
    assert well.position == pytest.approx((38.4999, -120.5010), abs=1e-4)
    assert "feature 2, geometry: skipped the feature 'Колодец'" in caplog.text
    path.with_suffix(".cpg").unlink()
    assert garmin.read(path, encoding="cp1251").waypoints == [well]


def test_a_shapefile_among_other_files_in_a_zip():
    with zipfile.ZipFile(stream := io.BytesIO(written(HUTS, "shapefile")), "a") as archive:
        archive.writestr("walk.gpx", written(Collection(tracks=trip().tracks), "gpx"))
        archive.writestr("more.xlsx", written(HUTS, "xlsx"))
    assert parsed(stream.getvalue()).counts() == {"waypoints": 4, "tracks": 1}


@pytest.mark.parametrize("text", ["=1+1", "+1", "@SUM(A1)", "'=1", "#N/A", "007"])
def test_cells_are_never_formulas(text):
    held = Collection([Waypoint(text, HUT, extras={"xlsx": {f"={text}": "=A1"}})])
    data = written(held, "xlsx")
    cells = [cell for row in openpyxl.load_workbook(io.BytesIO(data)).active for cell in row]
    assert [cell.data_type for cell in cells] == list("sssssnns")
    assert parsed(data) == held


def test_workbooks_as_people_make_them(shared, caplog):
    assert garmin.read(shared / "samples/awkward/huts.xlsx") == Collection([Waypoint("Hut", HUT)])
    rows = [["Our huts"], [], ["Site", "Lat", "Lon", "Date", "Time", "Elev"]]
    rows += [["Hut", "47,25", 9.34, date(2024, 5, 1), time(12), 1.234], ["Sum", "=B4", "=C4"]]
    grid = [["name", "MGRS", "time"], [7, "32TNT2572933003", datetime.fromisoformat("2024-05-01T12:00")]]
    hut, seventh = parsed(workbook(Notes=[["Bring soup"]], Huts=rows, Grid=grid)).waypoints
    assert hut == Waypoint("Hut", HUT, time=NOON, altitude=1.234)
    assert (seventh.name, seventh.time) == ("7", NOON)
    for words in ("no saved value", "line 5, sheet 'Huts', Lat: skipped the waypoint 'Sum'", "sheets: 'Notes'"):
        assert words in caplog.text


@pytest.mark.parametrize(("format", "package"), [("gpkg", "pyogrio"), ("shapefile", "pyogrio"), ("xlsx", "openpyxl")])
def test_without_the_extra(format, package, monkeypatch):
    data = written(HUTS, format)
    monkeypatch.setitem(sys.modules, package, None)
    for attempt in (lambda: parsed(data), lambda: written(HUTS, format)):
        with pytest.raises(MissingDependencyError, match=r"\[gis\]"):
            attempt()


def test_a_geopackage_that_is_cut_off(tmp_path):
    garmin.write(HUTS, path := tmp_path / "huts.gpkg")
    with closing(sqlite3.connect(path)) as database, database:
        for function in ("ST_IsEmpty", "ST_MinX", "ST_MaxX", "ST_MinY", "ST_MaxY"):  # The index's triggers name them.
            database.create_function(function, 1, bool)
        database.execute("INSERT INTO waypoints (name) VALUES (?)", ["x" * 20_000])
    data = path.read_bytes()[:-10_000]
    with pytest.raises(FormatError, match="recover=True"):
        parsed(data)
    assert parsed(data, recover=True) == HUTS


@pytest.mark.parametrize("format", ["shapefile", "xlsx"])
def test_a_zip_that_is_cut_off_names_the_remedy(format):
    data = written(HUTS, format)[:-30]
    with pytest.raises(FormatError, match="recover=True"):
        parsed(data)
    assert parsed(data, recover=True) == HUTS


def altered(data, random):
    """A zip is altered inside one of its files, past the checksums."""
    if data.startswith(b"PK") and random.random() < 0.8:
        original, stream = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
        victim = random.choice(original.namelist())
        with zipfile.ZipFile(stream, "w") as archive:
            for name in original.namelist():
                archive.writestr(name, altered(original.read(name), random) if name == victim else original.read(name))
        return stream.getvalue()
    start = random.choice([index for index in random.choices(range(len(data)), k=50) if data[index]] or [0])
    noise = random.choice([random.randbytes(1), b"\xff\xff", b"9", b'"', b",", b"-", b" "])
    return data[:start] if random.random() < 0.2 else data[:start] + noise + data[start + len(noise) :]


TABLES = {
    "parts": "Site,Lat,Min,N/S,Lon,Min,E/W,Date,Time,Elev,Units\nA,47,15.0,N,9,20.4,E,13.05.2024,08:00,10,ft\n",
    "grids": 'name,Position\nA,32T 525729 5233003\nB,NN 16671 71282\nC,32TNT2572933003\nD,"LINESTRING (1 2, 3 4)"\n',
    "basecamp": "trk\nID,name,\n1,W,\n\ntrkseg\nID,trkID,\n1,1,\n\ntrkpt\nID,trksegID,lat,lon,\n1,1,47.2,9.3,\n",
    "dnr": "type,ident,lat,long,new_seg,symbol\nWAYPOINT,A,1.5,2.5,,18\nTRACK,B,1.5,2.5,True,\n",
}


@pytest.mark.parametrize("kind", [*FORMATS, *TABLES])
def test_damage_raises_only_our_own_error(kind, seeds=range(20)):
    data, outcomes = TABLES[kind].encode() if kind in TABLES else written(HUTS, kind), []
    for seed in seeds:
        with suppress(GarminError):
            outcomes.append(parsed(altered(data, Random(seed)), recover=bool(seed % 2)))
    assert any(outcomes)
    assert outcomes != [parsed(data)] * len(seeds)
