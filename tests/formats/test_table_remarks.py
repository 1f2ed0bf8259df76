"""What stands around the rows of a table, and angles as aviation writes them."""

import pytest

from tests.formats.kinds.reading import names, read

WELL = "name,lat,lon\nWell,38.5,-120.5\n"


@pytest.mark.parametrize(
    ("table", "position"),
    [
        (f"{WELL}# Datum: NAD27\n", (38.49989, -120.501)),
        (f"{WELL}\nAll positions are in NAD27\n", (38.49989, -120.501)),
        ("Datum,Adindan\nname,lat,lon\nWell,10.5,36.5\n", (10.50093, 36.50082)),
        (f"Datum: 13.05.2024\n{WELL}", (38.5, -120.5)),
        ("name,lat,lon,Bezugssystem\nWell,50.5,8.5,Potsdam\n", (50.49879, 8.49903)),
        ("name,lat,lon\nWell,383000N,1203000W\n", (38.5, -120.5)),
        ("name,lat,lon\nWell,38-30-00S,120-30-00W\n", (-38.5, -120.5)),
        ("name,lat,lon\nWell,38d30m00s,120d30m00sW\n", (38.5, -120.5)),
        ("name,lat,lon\nWell,３８．５,－１２０．５\n", (38.5, -120.5)),
        ("name,lat (1e7),lon (1e7)\nWell,385000000,-1205000000\n", (38.5, -120.5)),
    ],
)
def test_position(table, position):
    collection, _, partial = read(table)
    assert ([point.position for point in collection.waypoints], partial) == ([pytest.approx(position, abs=2e-5)], False)


def test_an_unknown_datum_in_the_title_is_named():
    assert "'Moon 1969' is no known datum" in read(f"Datum: Moon 1969\n{WELL}")[1]


@pytest.mark.parametrize(("last", "expected"), [("Total,40,15", ["A", "B"]), ("Total,40,16", ["A", "B", "Total"])])
def test_a_row_of_totals_is_no_place(last, expected):
    assert names(read(f"name,lat,lon\nA,10,5\nB,30,10\n{last}\n")[0]) == expected


@pytest.mark.parametrize("heading", ["notes", "Remarks", "Field comments"])
def test_a_datum_in_a_column_of_notes_is_pointed_out_once_and_not_applied(heading):
    note = "Read from the old survey sheet in the county office (NAD 27)"
    rows = "".join(f"P{number},38.5,-120.5,dry {number}\n" for number in range(300))
    collection, notices, partial = read(f"name,lat,lon,{heading}\n{rows}A,38.5,-120.5,{note}\nB,38.5,-120.5,in NAD27\n")
    assert {point.position for point in collection.waypoints} == {(38.5, -120.5)}
    assert (notices.count("names the datum or grid EPSG:4267"), partial) == (1, False)
    assert f"line 302, {heading}" in notices


@pytest.mark.parametrize(
    ("latitude", "note", "options"),
    [("lat", "WGS 84", {}), ("lat (NAD27)", "in NAD27", {}), ("lat", "in NAD27", {"crs": "EPSG:4267"})],
)
def test_a_note_that_names_the_datum_in_use_needs_no_notice(latitude, note, options):
    assert "names the datum" not in read(f"name,{latitude},lon,notes\nWell,38.5,-120.5,{note}\n", **options)[1]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("lat,ns,lon,ew", "47°15',N,9°20.4',E"),
        ("lat,ns,lon,ew", "47.25°,North,9.34°,East"),
        ("lat,lon,aspect,wind", "N47.25,E9.34,N,E"),
        ("position,seen,open", '"47.25, 9.34",X,Y'),
        ("geom,aspect,wind", "POINT (9.34 47.25),N,E"),
        ("geom,source", "SRID=4326;POINT(9.34 47.25),GPS"),
    ],
)
def test_a_row_of_values_is_no_header_and_no_row_of_units(header, cells):
    collection, _, partial = read(f"name,{header}\nA,{cells}\nB,{cells}\n")
    assert (names(collection), partial) == (["A", "B"], False)
    assert [point.position for point in collection.waypoints] == [pytest.approx((47.25, 9.34))] * 2


@pytest.mark.parametrize(("first", "is_skipped"), [("Hut,-,-", True), ("---,---,---", False), ("-,deg,deg", False)])
def test_dashes_under_the_header(first, is_skipped):
    collection, notices, partial = read(f"name,lat,lon\n{first}\nWell,38.5,-120.5\n")
    assert (names(collection), "'Hut'" in notices, partial) == (["Well"], is_skipped, is_skipped)


@pytest.mark.parametrize(
    "row", ["BNG marker,,", "NAD27 benchmark", "NAD27 datum point,,", "EPSG 4267 disk,,", "BNG marker,-,-"]
)
@pytest.mark.parametrize("table", ["name,lat,lon\n{}\nWell,38.5,-120.5\n", WELL + "{}\n"])
def test_a_name_that_mentions_a_datum_is_a_row_without_a_position(table, row):
    collection, notices, partial = read(table.format(row))
    assert [point.position for point in collection.waypoints] == [(38.5, -120.5)]
    assert (f"skipped the waypoint {row.partition(',')[0]!r}" in notices, partial) == (True, True)


@pytest.mark.parametrize(
    "footnote",
    [
        "All positions are in NAD27",
        "Datum: NAD27 (old survey)",
        "Map datum NAD 27",
        "Surveyed in NAD27",
        "NAD27 was used",
    ],
)
def test_a_footnote_is_applied_and_named(footnote):
    collection, notices, partial = read(f"{WELL}{footnote},,\n")
    assert collection.waypoints[0].position == pytest.approx((38.49989, -120.501), abs=2e-5)
    assert (f"line 3: read {footnote!r} as a footnote" in notices, partial) == (True, False)


@pytest.mark.parametrize("unit", ["NAD27", "degrees (NAD 27)", "EPSG:4267"])
def test_a_datum_in_the_row_of_units(unit):
    collection, _, partial = read(f"name,lat,lon\n,{unit},{unit}\nWell,38.5,-120.5\n")
    assert (collection.waypoints[0].position, partial) == (pytest.approx((38.49989, -120.501), abs=2e-5), False)
