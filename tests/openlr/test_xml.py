from dataclasses import replace

import pytest
from lxml import etree

from garmin import FormatError, openlr
from tests.openlr.cases import PAPER_GRID, PAPER_LINE, PAPER_POINT

SAMPLES = {
    "whitePaperLineLocation": PAPER_LINE,
    "whitePaperGeoCoordLocation": "IwRbYyNGuw==",
    "whitePaperPointAlongLocation": "KwRboCNGfhJRAf/O/7SSVE0=",
    "whitePaperPoiAccessLocation": "KwRboCNGfhJRAf/O/7SSVE3/fgCD",
    "CircleLocationSmall": "AwRbYyNGu2Q=",
    "Rectangle1": "QwOeqiUJ9AwnBzY=",
    "Grid1": "QwOeqiUJ9AwnBzYABAAG",
    "Pentagon": "EwOeFyUSevt6/cABXP2VBdP/swIhArg=",
    "ClosedLine": "WwRbWyNG9RpsCQCb/jsbtAQrGQ==",
    "binaryTest01": "CwOiqCUTgxt6JfUBA4gbLAI=",
}
LINE_XML = openlr.to_xml(openlr.from_base64(PAPER_LINE))


@pytest.mark.parametrize("name", SAMPLES)
def test_samples(shared, name):
    [reference] = openlr.read_references(shared / f"samples/openlr/xml/{name}.xml")
    assert openlr.to_base64(reference) == SAMPLES[name]
    again = openlr.from_xml(openlr.to_xml(reference))
    assert again == reference
    assert again.name == reference.name != ""


def test_our_xml_validates_and_leads_back_to_the_same_bytes(shared, vectors):
    schema = etree.XMLSchema(file=str(shared / "samples/schemas/openlr.xsd"))
    for vector in vectors:
        reference = replace(openlr.from_base64(vector["base64"]), name="Ä <&>")
        document = openlr.to_xml(reference)
        schema.assertValid(etree.fromstring(document.encode()))
        assert openlr.to_base64(openlr.from_xml(document)) == openlr.to_base64(reference), vector["name"]


def test_an_edit_to_the_xml_outranks_the_embedded_binary():
    edited = openlr.from_xml(LINE_XML.replace("<PosOff>149<", "<PosOff>20<"))
    assert edited.start_offset == openlr.Offset(20)


def test_side_and_orientation_survive():
    point = replace(openlr.from_base64(PAPER_POINT), offset=openlr.Offset(9), orientation=openlr.Orientation.BACKWARD)
    for again in (openlr.from_xml(openlr.to_xml(point)), openlr.from_bytes(openlr.to_bytes(point))):
        assert (again.side, again.orientation) == (openlr.Side.LEFT, openlr.Orientation.BACKWARD)


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        ("</OpenLR>", "", "not well-formed"),
        ("<FRC>FRC3", "<FRC>FRC9", r"line \d+, FRC: 'FRC9' is not one of"),
        (">141<", ">north<", "BEAR: 'north' is not a number"),
        (">141<", ">360<", "bearing 360"),
        (">557<", ">15001<", "15001 m"),
        (">149<", ">-1<", "negative"),
        (">49.", ">149.", "latitude 149"),
        ("LastLocationReferencePoint", "Other", "needs one <LastLocationReferencePoint>"),
        ("LineLocationReference", "Spiral", "<Spiral> is not a type"),
    ],
)
def test_damage_is_named(old, new, complaint):
    with pytest.raises(FormatError, match=complaint):
        openlr.from_xml(LINE_XML.replace(old, new))


def test_a_grid_has_whole_columns():
    document = openlr.to_xml(openlr.from_base64(PAPER_GRID)).replace("</NumColumns>", ".7</NumColumns>")
    with pytest.raises(FormatError, match=r"NumColumns: 5\.7 is not a whole number"):
        openlr.from_xml(document)


def test_a_grid_too_large_for_the_schema():
    with pytest.raises(FormatError, match="32767"):
        openlr.to_xml(replace(openlr.from_base64(PAPER_GRID), rows=40000))
