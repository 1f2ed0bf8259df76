"""Tables as other programs and people make them: never a wrong position without a word."""

import re
import sys
from datetime import UTC, datetime

import pytest

import garmin
from garmin import Collection, Color, FormatError, MissingDependencyError, Position, Symbol, Waypoint
from garmin.formats.common.coordinates import crs
from tests.formats.navigation_data import parsed, written

HUT = (47.25, 9.34)
SYDNEY = (-33.86, 151.2)
WELL = (38.4999, -120.5010)  # 38.5, -120.5 in NAD27.
BEN_NEVIS = (56.79685, -5.00361)
EIGHT = datetime(2024, 5, 13, 8, tzinfo=UTC)


def read(text, **options):
    """The collection, and the notices. Two slashes end a line."""
    told = []
    return parsed(text.replace(" // ", "\n") + "\n", on_notice=told.append, **options), " ".join(told)


def first(text, **options):
    return read(text, **options)[0].waypoints[0]


@pytest.mark.parametrize(
    ("name", "position"),
    [
        ("degrees-and-minutes-columns", (47.25205, 9.34093)),
        ("hemisphere-column", SYDNEY),
        ("datum-heading", WELL),
        ("datum-column", (38.5, -120.5)),
        ("osgb", BEN_NEVIS),
        *(
            (name, HUT)
            for name in ("name-site", "utc_d", "one-column-position", "wkt", "utm", "poi-loader", "basecamp")
        ),
    ],
)
def test_samples(shared, name, position):
    waypoint = garmin.read(shared / f"samples/awkward/csv-{name}.csv").waypoints[0]
    assert waypoint.position == pytest.approx(position, abs=2e-5)
    assert waypoint.name
    assert not waypoint.extras or name == "utc_d"


def test_a_blank_row_is_done_in_part(shared, cli):
    result = cli("convert", shared / "samples/awkward/csv-one-blank-row.csv", "-o", "-")
    assert (result.exit_code, result.stdout.count("<wpt")) == (3, 2)
    assert "line 3" in result.stderr


def test_a_log_is_pointed_out(shared, cli):
    result = cli("convert", shared / "samples/awkward/csv-track-log.csv", "-o", "-")
    assert result.exit_code == 0
    assert "--as tracks reads one track of 5 points" in result.stderr


@pytest.mark.parametrize(
    ("text", "position"),
    [
        ("LATDEG,LATMIN,LATSEC,LONDEG,LONMIN,LONSEC // 47,15,0,9,20,24", HUT),
        ("lat_d,lat_m,lat_s,lon_d,lon_m,lon_s // -33,51,36,151,12,0", SYDNEY),
        ("Lat,Min,Sec,N/S,Lon,Min,Sec,E/W // 33,51,36,S,151,12,0,E", SYDNEY),
        ("Latitude (deg),Latitude (min),Longitude (deg),Longitude (min) // 47,15,9,20.4", HUT),
        ("Latitude,,,Longitude,, // deg,min,sec,deg,min,sec // 47,15,0,9,20,24", HUT),
        ("Lat Deg,Lat Min,Lon Deg,Lon Min // -0,30,0,-15", (-0.5, -0.25)),
        ("Breite Grad;Breite Minuten;Länge Grad;Länge Minuten // 47;15,0;9;20,4", HUT),
        ("lat,lon,lat_min,lat_max // 47.25,9.34,47,48", HUT),
        ("Lat,Lon,Hemisphere // 33.86,151.2,S", SYDNEY),
        ("Lat,Lon,Hemisphere // 33.9,70.6,SW", (-33.9, -70.6)),
        ("NS,Lat,EW,Lon // South,33.86,East,151.2", SYDNEY),
        ("Lat,,Lon, // 33.86,S,151.2,E", SYDNEY),
        ("Lat,Dir,Lon,Dir // 33.9,S,70.6,W", (-33.9, -70.6)),
        ("lat,lon,aspect // 47.25,9.34,W", HUT),
        ("Lat_N,Long_W // 38.5,120.5", (38.5, -120.5)),
        ("Lat,Lon (°W) // 51.5,0.5E", (51.5, 0.5)),
        ("latitude,longitude // degrees_north,degrees_west // 38.5,120.5", (38.5, -120.5)),
        ("Lat (DDMM.mmm),Lon (DDDMM.mmm) // 4715.000,00920.400", HUT),
        ("Lat (DD.MMSS),Lon (DD.MMSS) // 47.15,9.2024", HUT),
        ("Lat DDMMSS,Lon DDMMSS // 335136S,1511200E", SYDNEY),
        ("latitudeE7,longitudeE7 // 472500000,93400000", HUT),
        ("position_lat (semicircles),position_long (semicircles) // 563714458,111430540", HUT),
        ("Site Latitude,Site Longitude,Long description // 47.25,9.34,x", HUT),
        ("POINT_X,POINT_Y // 9.34,47.25", HUT),
        ("lat,lon,geodeticDatum // 38.5,-120.5,NAD 27 CONUS", WELL),
        ("lat,lon,Datum // 38.5,-120.5,NAD27", WELL),
        ("lat,lon,EPSG // 38.5,-120.5,4267", WELL),
        ("LAT_NAD27,LON_NAD27 // 38.5,-120.5", WELL),
        ("Lat NAD27,Lon // 38.5,-120.5", WELL),
        ("# Datum: NAD27 // lat,lon // 38.5,-120.5", WELL),
        ("Lat (NAD27),Lon (NAD27),Lat (WGS84),Lon (WGS84) // 38.5,-120.5,1,2", (1, 2)),
        ("Trip to Tokyo // lat,lon,Datum // 47.25,9.34,MSL", HUT),
        ("lat,lon,easting,northing,epsg // 56.79685,-5.00361,216671,771282,27700", BEN_NEVIS),
        ("Zone,Easting,Northing // 56H,333491,6251909", SYDNEY),
        ("Zone,Easting,Northing // 56S,333491,6251909", SYDNEY),
        ("Zone,Hemisphere,Easting,Northing // 56,S,333491,6251909", SYDNEY),
        ("Zone,Easting,Northing,Datum // 56,333491,6251909,GDA94", SYDNEY),
        ("Zone,Easting,Northing // 18S,323394,4307396", (38.8977, -77.0365)),
        ("UTM-Zone,UTM-Ch,UTM-East,UTM-North // 32,T,525729,5233003", HUT),
        ('Easting (UTM 32N),Northing (UTM 32N) // "525,729","5,233,003"', HUT),
        ("X,Y,CRS // 525729,5233003,ETRS89 / UTM zone 32N", HUT),
        ("UTM_E,UTM_N,Zone,Datum // 718016,4264049,10S,NAD27", WELL),
        ("OS Easting,OS Northing // 216671,771282", BEN_NEVIS),
        ("Easting,Northing,Datum // 216671,771282,OSGB36", BEN_NEVIS),
        ("BNG-Zone,BNG-East,BNG-North // NN,16671,71282", BEN_NEVIS),
        ("name,NGR // A,NN1667171282", BEN_NEVIS),
        ("name,Grid // A,O 15904 34671", (53.3498, -6.2602)),
        ("name,UTM // A,32T 525729mE 5233003mN", HUT),
        ("MGRS // 32TNT2572933003", HUT),
        ("name,where // A,56H LH 33491 51909", SYDNEY),
        ("name;Position // A;47°15'00\"N 9°20'24\"E", HUT),
        ("name;GPS // A;47,25 9,34", HUT),
        ('name,Lon/Lat // A,"9.34, 47.25"', HUT),
        ('name,Location // A,"(47.25, 9.34)"', HUT),
        ('name,coordinates // A,"9.34,47.25,0"', HUT),
        ("Coordinates // 47.25, 9.34", HUT),
        ("name,the_geom // A,SRID=27700;POINT(216671 771282)", BEN_NEVIS),
        ("name,geom // A,0101000000ae47e17a14ae22400000000000a04740", HUT),
        ("name,lat,lon,MGRS // A,,,32TNT2572933003 // B,1,2,", HUT),
        ("-33.86,151.2,Sydney", SYDNEY),
        ("Our huts,, // 9.34E+00,47.25,Hut", HUT),
        ("Lat °,Lat ',Lat \",Lon °,Lon ',Lon \" // 47,15,0,9,20,24", HUT),
        ("Lat,NS,Lon,EW // 3351.600,S,15112.000,E", SYDNEY),
        ("Breite,Länge,Halbkugel // 33.86,151.2,Süd", SYDNEY),
        ("Lat,N/S,Lon,O/W // 33.86,S,151.2,O", SYDNEY),
        ("Lat,N/S,Lon,E/O // 33.9,S,70.6,O", (-33.9, -70.6)),
        ("lat27,lon27 // 38.5,-120.5", WELL),
        ("name,Position // A,47°15.0' 9°20.4'", HUT),
        ("Zone,easting,northing,crs // 3,525729,5233003,EPSG:32632", HUT),
    ],
)
def test_positions(text, position):
    collection, told = read(text)
    assert collection.waypoints[0].position == pytest.approx(position, abs=1e-4)
    assert "skipped" not in told


@pytest.mark.parametrize(
    ("text", "given", "position"),
    [
        ("Easting,Northing // 216671,771282", "EPSG:27700", BEN_NEVIS),
        ("Zone,X,Y // 3,216671,771282", "EPSG:27700", BEN_NEVIS),
        ("lat,lon // 771282,216671", "EPSG:27700", BEN_NEVIS),
        ("lat,lon // 47.25,9.34", "EPSG:27700", HUT),
        ("lat,lon // 38.5,-120.5", "EPSG:4267", WELL),
        ("lat,lon,datum // 38.5,-120.5,WGS84", "EPSG:4267", (38.5, -120.5)),
        ("zone,x,y // 32T,525729,5233003", "utm", HUT),
        ("zone,x,y // 56,333491,6251909", "EPSG:32755", SYDNEY),
        ("zone,x,y // 10S,718016,4264049", "EPSG:4267", WELL),
        ("x,y,datum // 718016,4264049,NAD27", "EPSG:32610", WELL),
        ("WKT // POINT (525729 5233003)", "EPSG:32632", HUT),
    ],
)
def test_the_user_says_what_the_file_does_not(text, given, position):
    assert first(text, crs=given).position == pytest.approx(position, abs=1e-4)


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Easting,Northing // 216671,771282", {}, "on a grid.* crs="),
        ("Easting,Northing // 10,20", {}, "on a grid"),
        ("Lat,NS,Lon,EW // 1.5N,S,2.5,W", {}, "both the hemispheres S and N"),
        ("x,y // 525729,5233003", {"crs": "utm"}, "no column gives a UTM zone"),
        ("zone,easting,northing // 32,525729,5233003", {}, "EPSG:32632.* north.*EPSG:32732"),
        ("zone,easting,northing // 19S,545000,3927000", {}, "does not tell the hemisphere"),
        ("zone,easting,northing // 32H,525729,523300", {}, "not in the band H"),
        ("x,y // 5233003,525729", {"crs": "EPSG:32632"}, "axes look swapped"),
        ("x,y // 525729,5233003", {"crs": "EPSG:1"}, "no known datum"),
        ("lat,lon,Datum // 1,2,Atlantis 1950", {}, "'Atlantis 1950' is no known datum"),
        ("Lat (Atlantis 1950),Lon // 1,2", {}, "'Atlantis 1950' is no known datum"),
        ("name,Grid Ref // A,NN 166 71282 // B,NN 1667 712", {}, "no row names"),
    ],
)
def test_what_is_in_doubt_is_refused(text, options, message, caplog):
    with pytest.raises(FormatError) as refusal:
        read(text, **options)
    assert re.search(message, f"{refusal.value} {caplog.text}")


def test_each_row_has_its_own_datum_and_an_unknown_shift_is_partial():
    told = []
    held = parsed("lat,lon,datum\n38.5,-120.5,NAD27\n38.5,-120.5,WGS84\n47,9,NAD27\n", on_notice=told.append)
    assert [point.position for point in held.waypoints[:2]] == [pytest.approx(WELL, abs=1e-4), (38.5, -120.5)]
    assert [notice.partial for notice in told] == [False, True]
    assert "accuracy of about" in told[0]


def test_a_prj_file_beside_a_table_is_honoured(tmp_path):
    (tmp_path / "a.csv").write_text("x,y\n216671,771282\n")
    (tmp_path / "a.prj").write_text(crs.system_named("EPSG:27700").to_wkt("WKT1_ESRI"))
    assert garmin.read(tmp_path / "a.csv").waypoints[0].position == pytest.approx(BEN_NEVIS, abs=1e-4)


def test_without_the_extra_another_system_is_an_error(monkeypatch):
    monkeypatch.setitem(sys.modules, "pyproj", None)
    crs.system_named.cache_clear()
    assert first("lat,lon,datum // 1,2,WGS 84").position == (1, 2)
    for text in ("Lat (NAD27),Lon (NAD27) // 38.5,-120.5", "zone,x,y // 32T,525729,5233003"):
        with pytest.raises(MissingDependencyError, match=r"\[gis\]"):
            read(text)


@pytest.mark.parametrize(
    ("headings", "cells", "field", "value"),
    [
        ("Station Name,ID", "Hut,7", "name", "Hut"),
        ("ID,Location", "7,Hut", "name", "Hut"),
        ("Name,Site", ",Hut", "name", "Hut"),
        ("No", "17", "name", "17"),
        ("ELEVFT", "1000", "altitude", 304.8),
        ("GPS Altitude (feet MSL)", "1000", "altitude", 304.8),
        ("Elevation,Units", "1000,ft", "altitude", 304.8),
        ("Elev units,x1,Elevation", "feet,0,1000", "altitude", 304.8),
        ("Height,Elevation", "12,1000'", "altitude", 304.8),
        ("Elevation", "-9999", "altitude", None),
        ("Datum,Uhrzeit", "13.05.2024,08:00", "time", EIGHT),
        ("Date,Time", "5/13/2024 0:00:00,8:00 AM", "time", EIGHT),
        ("Date,Time", "20240513,080000", "time", EIGHT),
        ("Year,Month,Day,Hour,Minute", "2024,5,13,8,0", "time", EIGHT),
        ("Year,Month,Day,Time", "2024,May,13,08:00", "time", EIGHT),
        ("Sample Date,Sample Time", "2024-05-13,08:00", "time", EIGHT),
        ("Time,Time zone", "2024-05-13 10:00,+02:00", "time", EIGHT),
        ("Time,TZ", "2024-05-13 10:00,Europe/Zurich", "time", EIGHT),
        ("Date,Time (CEST)", "2024-05-13,10:00", "time", EIGHT),
        ("Time", "2024-05-13 01:00 PDT", "time", EIGHT),
        ("Time,UTC", "2024-05-13 10:00,2024-05-13 08:00", "time", EIGHT),
        ("Time (s)", "45425.5", "time", None),
        ("Time", "36000", "time", None),
        ("Day", "3", "time", None),
        ("Time", "2024-05-13 20:00 AM", "time", None),
        ("Time", "2024-05-13 32:00 PM", "time", None),
        ("Time", "2024-05-13 20:00 PM", "time", EIGHT.replace(hour=20)),
        ("Date,Time,AM/PM", "2024-05-13,8:00,PM", "time", EIGHT.replace(hour=20)),
        ("Local Time,GPS Time", "2024-05-13 10:00,2024-05-13 08:00", "time", EIGHT),
        ("Höhe (Fuß)", "1000", "altitude", 304.8),
        ("Date", "spring", "time", None),
    ],
)
def test_names_heights_and_times(headings, cells, field, value):
    assert getattr(first(f"lat,lon,{headings} // 1.5,2.5,{cells}"), field) == value


@pytest.mark.parametrize(
    ("heading", "cell", "bearing"),
    [
        ("Lat Min", "15", "position"),
        ("Lat 2", "1.5", "position"),
        ("Aspect", "W", "position"),
        ("Lat Sign", "-", "position"),
        ("Reference", "NAD27", "position"),
        ("Ellipsoid", "Clarke 1866", "position"),
        ("Datum", "see map", "position"),
        ("Ellipsoid height", "450", "height"),
        ("Units", "ft", "height"),
        ("Time", "10:15", "time"),
        ("Seen", "2024-05-13", "time"),
        ("Species", "Larch", "name"),
    ],
)
def test_a_column_that_could_matter_is_named(heading, cell, bearing):
    assert f"did not use '{heading}' for the {bearing}" in read(f"lat,lon,{heading} // 1.5,2.5,{cell}")[1]


def test_other_columns_draw_no_notice():
    assert read("name,lat,lon,Beds,Species // Hut,1.5,2.5,12,Larch")[1] == ""


def test_minutes_that_cannot_be_assigned_make_the_work_partial():
    told = []
    assert parsed("Lat,Lon,Min,Min\n47,9,15,20.4\n", on_notice=told.append).waypoints[0].position == (47, 9)
    assert told[-1].partial


def test_a_zone_that_is_not_of_utm_is_kept():
    assert first("Zone,X,Y // 3,216671,771282", crs="EPSG:27700").extras == {"csv": {"Zone": "3"}}


def test_an_unknown_unit_is_pointed_out():
    assert "read 'Elev (Klafter)' as plain metres" in read("lat,lon,Elev (Klafter) // 1.5,2.5,3")[1]


def test_each_table_in_a_file_has_its_own_header():
    held, told = read("name,lat,lon // A,1.5,2.5 // lon,lat,name // 2.5,1.5,B")
    assert ([(point.name, point.position) for point in held.waypoints], told) == (
        [("A", (1.5, 2.5)), ("B", (1.5, 2.5))],
        "",
    )


def test_another_programs_track_point_needs_a_position():
    held, told = read("type,ident,lat,long // TRACK,A,1,2 // TRACK,A,,")
    assert len(held.tracks[0].points) == 1
    assert "line 3, lat: skipped a track point" in told


def test_a_spreadsheets_error_is_no_remark():
    assert "line 1, longitude: skipped the waypoint 'Hut'" in read("#DIV/0!,47.25,Hut // 9.35,47.26,Lake")[1]


def test_local_times_are_pointed_out():
    assert "read as UTC" in read("lat,lon,Local time // 1,2,2024-05-13 10:00")[1]


def test_another_files_datum_is_not_applied_to_our_degrees():
    others = {"shapefile": {"Datum": "NAD27", "Hemisphere": "S"}}
    again = parsed(written(Collection([Waypoint("A", Position(38.5, -120.5), extras=others)]), "csv")).waypoints[0]
    assert again.position == (38.5, -120.5)
    assert again.extras == {"csv": {"original Datum": "NAD27", "original Hemisphere": "S"}}


@pytest.mark.parametrize("format", ["csv", "gpkg"])
def test_another_files_kind_does_not_change_what_a_waypoint_is(format):
    extras = {"geojson": {"properties": {"Kind": "flight"}}}
    (again,) = parsed(written(Collection([Waypoint("A", Position(*HUT), extras=extras)]), format)).waypoints
    assert (again.name, again.position, list(again.extras[format].values())) == ("A", HUT, ["flight"])


def test_lines_and_areas_as_wkt():
    rows = [
        '"LINESTRING Z (9 47 5, 9.1 47.1 6)",Walk',
        '"POLYGON ((0 0, 1 0, 1 1, 0 0))",Field',
        '"MULTIPOINT (1 2, 3 4)",M',
    ]
    held, told = read(" // ".join(["WKT,name", *rows, "POINT EMPTY,Lost", '"POINT (1)",Bad']))
    assert held.summary() == "2 waypoints and 2 tracks (6 points)"
    assert (held.tracks[0].name, held.tracks[0].points[1].altitude) == ("Walk", 6)
    assert all(words in told for words in ("outline of 1 polygon", "line 5: skipped the waypoint 'Lost'", "line 6"))


def test_dnr_garmin(shared):
    (track,) = garmin.read(shared / "samples/awkward/csv-dnrgarmin.txt").tracks
    assert (track.name, len(track.points), track.points[0].time.hour) == ("ACTIVE LOG", 2, 7)
    assert (track.points[0].depth, track.points[0].temperature) == (None, None)
    rows = ["WAYPOINT,001,1,2,,18", "TRACK,A,1,2,True,", "TRACK,A,1,3,False,", "TRACK,A,1,4,True,", "TRACK,B,1,5,True,"]
    held, _ = read(" // ".join(["type,ident,lat,long,new_seg,symbol", *rows]))
    assert (held.waypoints[0].name, held.waypoints[0].symbol) == ("001", Symbol.WAYPOINT)
    assert [(track.name, list(map(len, track.segments))) for track in held.tracks] == [("A", [2, 1]), ("B", [1])]


def test_basecamp():
    held, told = read(
        "rte // ID,name,DisplayColor, // 4,Up,DarkRed, //  // rtept // ID,rteID,lat,lon,name, // 1,4,1,2,A, //  // "
        "trk // ID,name, // 1,Walk, // 2,Walk, //  // trkseg // ID,trkID, // 1,1, // 2,1, // 3,2, //  // "
        "trkpt // ID,trksegID,lat,lon,hr, // 1,1,1,2,99, // 2,2,1,3,, // 3,3,1,4,, //  // "
        "Address // ID,City, // 1,Bern,"
    )
    assert [(route.name, route.color, route.points[0].name) for route in held.routes] == [("Up", Color.DARK_RED, "A")]
    assert [(track.name, len(track.segments)) for track in held.tracks] == [("Walk", 2), ("Walk", 1)]
    assert held.tracks[0].points[0].heart_rate == 99
    assert "Address" in told
