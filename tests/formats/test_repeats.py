"""A key, column, element or member that comes twice: both values are kept, or a notice names the one that is not."""

import io
import json
import warnings
import zipfile

import pytest

from garmin import Collection, Position, Track, TrackPoint
from tests.formats.kinds.reading import may, names, read
from tests.formats.kinds.test_through_gpsbabel import IGC, TEXT
from tests.formats.navigation_data import written
from tests.formats.test_faults import fit, kml
from tests.support import need_program

POINT = "<Point><coordinates>9,47</coordinates></Point>"
FEATURE = '{"type": "Feature", "geometry": {"type": "Point", "coordinates": [9, 47]}, "properties": {%s}}'
LOC = '<loc><waypoint><name id="GC1">Hut</name><coord lat="47" lon="9"/>%s</waypoint></loc>'
TCX = (
    "<TrainingCenterDatabase><Activity><Lap><Track><Trackpoint>%s</Trackpoint></Track></Lap></Activity>"
    "</TrainingCenterDatabase>"
)
PLACE = "<Position><LatitudeDegrees>%s</LatitudeDegrees><LongitudeDegrees>9</LongitudeDegrees></Position>"


def data(*entries):
    inner = "".join(f'<Data name="{name}"><value>{value}</value></Data>' for name, value in entries)
    return kml(f"<ExtendedData>{inner}</ExtendedData>{POINT}")


def packed(members):
    stream = io.BytesIO()
    with warnings.catch_warnings(action="ignore"), zipfile.ZipFile(stream, "w") as archive:
        for name, content in members:
            archive.writestr(name, content)
    return stream.getvalue()


def test_kml_data_with_one_name():
    collection, notices, _ = read(data(("note", "a"), ("note", "b"), ("note 2", "c"), ("note", "a"), ("note", "")))
    expected = {"note": "a", "note 3": "b", "note 2": "c"}
    assert collection.waypoints[0].extras == {"kml": expected}
    assert notices.endswith("line 2: kept a further value for 'note' as 'note 3'.")
    assert read(written(collection, "kml"))[0].waypoints[0].extras == {"kml": expected}


@pytest.mark.parametrize(
    ("content", "lost"),
    [
        (kml(f"<name>A</name><name>B</name>{POINT}"), "'B' is one of several values for 'name'"),
        (kml(f"<description>A</description><description>B</description>{POINT}"), "'B' is one of several"),
        (kml(f"<TimeStamp><when>2020</when><when>2021</when></TimeStamp>{POINT}"), "'2021' is one of several"),
        (
            kml(
                '<Track><coord>9 47</coord><SimpleArrayData name="heartrate"><value>80</value></SimpleArrayData>'
                '<SimpleArrayData name="heart_rate"><value>90</value></SimpleArrayData></Track>'
            ),
            "'90' is one of several",
        ),
        (FEATURE % '"note": "a", "note": "b"', "'a' is one of several values for 'note'"),
        (LOC % '<coord lat="48" lon="8"/>', "'48 8' is one of several values for 'coord'"),
        (TCX % (PLACE % 47 + PLACE % 48), "'48 9' is one of several values for 'Position'"),
        (TCX % "<Cadence>80</Cadence><Cadence>90</Cadence>", "'90' is one of several values for 'Cadence'"),
        (fit(20, [(253, 0x86, "I"), (3, 2, "B"), (3, 2, "B")], (10**9, 80, 90)), "several values for heart rate"),
    ],
)
def test_one_notice_names_what_is_left_out(content, lost):
    _, notices, partial = read(content)
    assert (lost in notices, notices.count("\n"), partial) == (True, 0, False)


@pytest.mark.parametrize(
    "content",
    [kml(f"<name/><name>A</name><name>A</name>{POINT}"), FEATURE % '"name": null, "name": "A", "name": "A"'],
)
def test_a_repeat_that_says_nothing_new_needs_no_notice(content):
    collection, notices, _ = read(content)
    assert (names(collection), notices) == (["A"], "")


def test_a_list_that_another_hides_makes_the_work_partial():
    first, second = (FEATURE % f'"name": "{name}"' for name in "AB")
    collection, notices, partial = read(
        f'{{"type": "FeatureCollection", "features": [{first}], "features": [{second}]}}'
    )
    assert (names(collection), "'features' comes more than once" in notices, partial) == (["B"], True, True)


def test_kml_coordinates_and_documents():
    line = kml("<LineString><coordinates>9,47</coordinates><coordinates>8,48</coordinates></LineString>")
    assert [point.position for point in read(line)[0].tracks[0].points] == [(47, 9), (48, 8)]
    assert names(read(packed(("doc.kml", kml(f"<name>{name}</name>{POINT}")) for name in "AB"))[0]) == ["A", "B"]


def test_a_part_of_a_workbook():
    pytest.importorskip("openpyxl")
    book = zipfile.ZipFile(io.BytesIO(written(read("name,lat,lon\nA,47,9\n")[0], "xlsx")))
    members = [(name, book.read(name)) for name in book.namelist()]
    collection, notices, partial = read(packed([*members, ("xl/worksheets/sheet1.xml", "<worksheet/>")]))
    assert (names(collection), "skipped a second part" in notices, partial) == (["A"], True, True)


def test_loc_elements():
    (cache,) = read(LOC % "<hint>a</hint><hint>b</hint>")[0].waypoints
    assert cache.extras == {"loc": {"hint": "a", "hint 2": "b"}}


def test_tcx_extensions_are_joined():
    groups = "<Extensions><TPX><Speed>2</Speed></TPX></Extensions><Extensions><TPX><Watts>9</Watts></TPX></Extensions>"
    collection, notices, _ = read(TCX % groups)
    assert (collection.activities[0].track.points[0].extras, notices) == ({"tcx": {"Speed": 2, "Watts": 9}}, "")


def test_iof_routes():
    document = written(Collection(tracks=[Track("A", [[TrackPoint(Position(47, 9), may(1))]])]), "iof").decode()
    route = document[document.index("<Route>") : document.index("</Result>")]
    assert len(read(document.replace(route, route * 2))[0].tracks) == 2


def test_gpx_keeps_a_second_value_of_an_extension():
    document = (
        '<gpx xmlns:t="http://www.garmin.com/xmlschemas/TrackPointExtension/v1"><trk><trkseg><trkpt lat="1" lon="2">'
        "<extensions><t:TrackPointExtension><t:hr>80</t:hr><t:hr>90</t:hr></t:TrackPointExtension></extensions>"
        "</trkpt></trkseg></trk></gpx>"
    )
    expected = b"<gpxtpx:hr>80</gpxtpx:hr></gpxtpx:TrackPointExtension><other:hr>90</other:hr>"
    assert expected in written(read(document)[0], "gpx")


@pytest.mark.parametrize(
    ("table", "expected"),
    [
        ("name,lat,lon,tag,tag,tag 5\nA,47,9,a,b,c\n", {"tag": "a", "tag 5 2": "b", "tag 5": "c"}),
        ("type,ident,lat,long,ident\nWAYPOINT,A,47,9,B\n", {"ident 5": "B"}),
    ],
)
def test_columns(table, expected):
    assert read(table)[0].waypoints[0].extras == {"csv": expected}


def test_attributes_whose_names_are_taken_in_the_output():
    collection = read("name,lat,lon,date,time\nA,47,9,2024-05-13,long\n")[0]
    properties = json.loads(written(collection, "geojson"))["features"][0]["properties"]
    assert properties == {"name": "A", "time": "2024-05-13T00:00:00Z", "time 2": "long"}
    feature = FEATURE.replace("{", '{"id": "a", ', 1) % '"feature_id": "b"'
    assert written(read(feature)[0], "csv").endswith(b"feature_id 2,feature_id\r\n,47.0,9.0,a,b\r\n")


def test_geojson_keeps_a_second_array_of_times():
    arrays = {"coordTimes": [may(1).isoformat()], "coordinateProperties": {"times": [may(2).isoformat()]}}
    line = {"type": "Feature", "geometry": {"type": "LineString", "coordinates": [[9, 47]]}, "properties": arrays}
    (track,) = read(json.dumps(line))[0].tracks
    assert track.points[0].time == may(1)
    assert track.extras["geojson"]["properties"] == {"coordinateProperties": arrays["coordinateProperties"]}


def test_headers_of_what_gpsbabel_reads():
    need_program("gpsbabel")
    assert "'140524' is one of several values for 'DTE'" in read(f"{IGC}HFDTE140524\n")[1]
    collection, notices, _ = read(TEXT.replace("Odd", "Name"))
    assert (names(collection), "'Name 2'" in notices) == (["Хата 5%"], True)
