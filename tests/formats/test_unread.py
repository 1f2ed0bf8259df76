"""What other programs add to a format: it is kept, or a notice names it."""

import pytest

from tests.formats.kinds.reading import read
from tests.formats.test_faults import kml

POINT = "<Point><coordinates>9,47</coordinates></Point>"
GPX = '<gpx version="1.1" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">%s</gpx>'
TRACK = GPX % "<trk><trkseg>%s</trkseg></trk>"
PLAIN = '<trkpt lat="47" lon="9"><ele>5</ele></trkpt>'
FEATURE = '{"type": "Feature", "geometry": {"type": "Point", "coordinates": [9, 47]%s}, "properties": {}%s}'


@pytest.mark.parametrize(
    ("content", "named"),
    [
        (GPX % '<wpt lat="47" lon="9" ele="500"/>', "ele: '500' is in an attribute"),
        (GPX % '<wpt lat="47" lon="9" id="7"><name>Hut</name></wpt>', "id: '7' is in an attribute"),
        (GPX % '<wpt lat="47" lon="9"><ele units="ft">12</ele></wpt>', "units: 'ft' is in an attribute"),
        (GPX % '<rte color="red"/>', "color: 'red' is in an attribute"),
        (GPX % f'<trk><trkseg lap="2">{PLAIN}</trkseg></trk>', "lap: '2' is in an attribute"),
        (TRACK % f'{PLAIN}<trkpt lat="47" lon="9" hr="99"></trkpt>', "hr: '99' is in an attribute"),
        (TRACK % f'{PLAIN}<trkpt lat="47" lon="9"><name lang="de">A</name></trkpt>', "lang: 'de' is in an attribute"),
        (FEATURE % ("", ', "title": "Hut"'), "no properties: 'title'"),
        (FEATURE % (', "radius": 5', ""), "no properties: 'radius'"),
        (kml(f"<phoneNumber>12</phoneNumber>{POINT}"), "1 phone number"),
        (kml(f"<author><name>A</name></author>{POINT}"), "1 author"),
        (
            kml(f'<ExtendedData><Data name="h"><displayName>H</displayName></Data></ExtendedData>{POINT}'),
            "1 data caption",
        ),
    ],
)
def test_one_notice_names_it(content, named):
    _, notices, partial = read(content)
    assert (named in notices, notices.count("\n"), partial) == (True, 0, False)


@pytest.mark.parametrize(
    "content",
    [
        GPX % '<wpt lat="47" lon="9" title="Hut" xsi:type="wptType" note=""/>',
        GPX % '<wpt lat="47" lon="9"><name xml:space="preserve">Hut</name></wpt>',
        FEATURE % (', "bbox": [9, 47, 9, 47]', ', "id": 3'),
    ],
)
def test_what_is_used_or_holds_no_data_needs_no_notice(content):
    assert read(content)[1] == ""


def test_basecamp_keeps_lines_without_points():
    collection, _, _ = read(
        "rte\nID,name,\n7,Planned,\n\ntrk\nID,name,\n1,Walk,\n2,Cleared,\n\n"
        "trkseg\nID,trkID,\n1,1,\n\ntrkpt\nID,trksegID,lat,lon,\n1,1,47.2,9.3,\n"
    )
    lines = [(line.name, len(line.points)) for line in (*collection.routes, *collection.tracks)]
    assert lines == [("Planned", 0), ("Walk", 1), ("Cleared", 0)]
