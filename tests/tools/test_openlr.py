import json
from pathlib import Path

import pytest

import garmin
from garmin import Collection, Position, Route, Track, TrackPoint, Waypoint, openlr
from garmin.simulator import Server, Simulator
from tests.openlr.cases import (
    BERLIN_LINE,
    PAPER_CIRCLE,
    PAPER_CLOSED_LINE,
    PAPER_GRID,
    PAPER_LINE,
    PAPER_POI,
    PAPER_POINT,
    PAPER_POLYGON,
    at,
)

RECTANGLE, COORDINATE = "QwRbICNGeQFAAH0=", "IwRbYyNGuw=="
ALL = [
    PAPER_LINE,
    PAPER_CLOSED_LINE,
    PAPER_POINT,
    PAPER_POI,
    COORDINATE,
    PAPER_CIRCLE,
    RECTANGLE,
    PAPER_GRID,
    PAPER_POLYGON,
]


@pytest.fixture
def paper(shared):
    return shared / "samples/openlr/map-white-paper-encoder.json"


def test_show(cli):
    lines = cli("openlr", "show", PAPER_LINE).stdout.splitlines()
    assert lines[:2] == ["Type:         line", "Start offset: 26.8% of its leg"]
    assert " ".join(lines[3].split()) == "1 49.60852 6.12682 3 multiple carriageway 141 557 m 3"
    assert cli("openlr", "show", *ALL).stdout.count("Type:") == 9


def test_decode_counts_only_what_the_file_got(cli):
    result = cli("openlr", "decode", PAPER_LINE, PAPER_CIRCLE, "-o", "out.tcx")
    assert "TCX cannot hold them: 1 proximity waypoint" in result.stderr
    assert result.stderr.endswith("to out.tcx: 1 route (3 points).\n")


def test_show_json(cli):
    objects = [json.loads(line) for line in cli("openlr", "show", "--json", *ALL).stdout.splitlines()]
    assert len({each["type"] for each in objects}) == 9
    assert objects[5] == {
        "type": "circle",
        "name": None,
        "centre": {"latitude": 49.6072733, "longitude": 6.1269915},
        "radius": 170,
    }


@pytest.mark.parametrize("text", ALL)
def test_convert_there_and_back(cli, text):
    document = cli("openlr", "convert", text, "--to", "xml").stdout
    assert cli("openlr", "convert", "-", "--to", "binary", input=document).stdout == text + "\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_list_however_it_was_saved(cli, encoding):
    Path("list").write_bytes(f'# Roadworks\r\n{PAPER_LINE} \r\n\r\n"{PAPER_CIRCLE}"'.encode(encoding))
    assert cli("openlr", "convert", "list", "--to", "binary").stdout.split() == [PAPER_LINE, PAPER_CIRCLE]


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["show", PAPER_LINE[:-4]], "cut off"),
        (["show", "A" * 400], "neither a file nor"),
        (["show", "missing.txt"], "Cannot read missing.txt"),
        (["show", "list"], "list, line 2"),
        (["convert", PAPER_LINE, PAPER_LINE, "--to", "xml"], "holds one reference"),
    ],
)
def test_bad_input(cli, arguments, complaint):
    Path("list").write_text("# Roadworks\nhello\n")
    result = cli("openlr", *arguments)
    assert (result.exit_code, result.stdout) == (1, "")
    assert complaint in result.stderr


@pytest.mark.parametrize(
    ("content", "arguments"),
    [("<OpenLR><x>", ["show", "cut"]), ('{"lines": [{', ["decode", PAPER_LINE, "--map", "cut", "-o", "out.gpx"])],
)
def test_a_cut_off_file_is_not_said_to_be_recoverable(cli, content, arguments):
    Path("cut").write_text(content)
    result = cli("openlr", *arguments)
    assert result.exit_code == 1
    assert "cut off" in result.stderr
    assert "--recover" not in result.stderr


def test_decode_every_type(cli, paper):
    result = cli("openlr", "decode", *ALL, "--map", paper, "-o", "all.gpx")
    assert result.exit_code == 0
    assert "Notice" not in result.stderr
    found = garmin.read("all.gpx")
    points = found.waypoints + found.proximity
    assert [point.proximity for point in points] == [None, None, None, None, 170]
    assert len(found.routes) == 2
    line, closed, rectangle, grid, polygon = ([point.position for point in track.points] for track in found.tracks)
    assert [*line[0], *line[-1]] == pytest.approx([49.60754, 6.12826, 49.60305, 6.12817], abs=1e-5)
    assert all(outline[0] == outline[-1] for outline in (closed, rectangle, grid, polygon))
    assert grid[2] == pytest.approx((49.60679, 6.12925), abs=1e-5)
    names = [point.name for point in points + [point for route in found.routes for point in route.points]]
    assert len(set(names)) == len(names)
    assert max(map(len, names)) == 6


def test_without_a_map_it_is_only_approximate(cli):
    result = cli("openlr", "decode", "-q", PAPER_LINE, PAPER_CIRCLE, "-o", "rough.gpx")
    assert result.stderr.count("only approximate") == 1
    [route] = garmin.read("rough.gpx").routes
    assert len(route.points) == 3
    assert "only approximate" in route.description


def test_a_doubt_is_told_and_kept(cli, paper):
    shifted = json.loads(paper.read_text())
    for line in shifted["lines"]:
        line["shape"] = [[longitude + 0.0005, latitude] for longitude, latitude in line["shape"]]
    Path("shifted.json").write_text(json.dumps(shifted))
    assert "wrong road" in cli("openlr", "decode", PAPER_LINE, "--map", "shifted.json", "-o", "out.gpx").stderr
    assert "wrong road" in garmin.read("out.gpx").routes[0].description


def test_a_track_between_two_roads_is_encoded_with_a_notice(cli):
    shapes = [[at(east, north)[::-1] for east in (0, 200)] for north in (0, 12)]
    lines = [
        {"id": row, "start": row, "end": row + 10, "frc": 4, "fow": 3, "length_m": 200, "shape": shape}
        for row, shape in enumerate(shapes)
    ]
    Path("twins.json").write_text(json.dumps({"lines": lines}))
    track = Track("Ride", [[TrackPoint(at(east, 6)) for east in range(10, 200, 20)]])
    garmin.write(Collection(tracks=[track]), "in.gpx")
    result = cli("openlr", "encode", "in.gpx", "--map", "twins.json")
    assert (result.exit_code, openlr.from_base64(result.stdout.strip()).kind) == (0, "line")
    assert "Track 'Ride' may be on the wrong road near 48.000" in result.stderr


def test_what_is_not_found_is_named_and_the_rest_kept(cli, paper):
    assert cli("openlr", "decode", BERLIN_LINE, "--map", paper, "-o", "out.gpx").exit_code == 1
    assert not Path("out.gpx").exists()
    result = cli("openlr", "decode", PAPER_LINE, BERLIN_LINE, "--map", paper, "-o", "out.gpx")
    assert result.exit_code == 3
    assert "reference 2" in result.stderr
    assert "no road within 100 m of point 1" in result.stderr
    assert len(garmin.read("out.gpx").routes) == 1


@pytest.mark.parametrize(("text", "options"), [(PAPER_LINE, []), (PAPER_CLOSED_LINE, ["--area"])])
def test_decode_then_encode_gives_the_papers_bytes(cli, paper, text, options):
    cli("openlr", "decode", text, "--map", paper, "-o", "out.gpx")
    result = cli("openlr", "encode", "out.gpx", "--map", paper, *options)
    assert (result.exit_code, result.stdout) == (0, text + "\n")


@pytest.mark.parametrize("text", [COORDINATE, PAPER_CIRCLE, RECTANGLE, PAPER_POLYGON])
def test_points_and_outlines_need_no_map(cli, text):
    cli("openlr", "decode", text, "-o", "out.gpx")
    assert cli("openlr", "encode", "out.gpx", "--area").stdout == text + "\n"


def test_waypoints_on_beside_and_far_from_roads(cli, paper):
    positions = [Position(49.6067, 6.12828), Position(49.6067, 6.1290), Position(49.7, 6.2)]
    garmin.write(Collection([Waypoint("W", position) for position in positions]), "in.gpx")
    on, beside, far = map(openlr.from_base64, cli("openlr", "encode", "in.gpx", "--map", paper).stdout.split())
    assert [each.kind for each in (on, beside, far)] == ["point along line", "point with access", "geo-coordinate"]
    assert beside.access.side == openlr.Side.LEFT


def test_what_cannot_be_encoded_is_named(cli, paper):
    route = Route("Tour", [Waypoint("A", Position(49.60754, 6.12826)), Waypoint("B", Position(49.60521, 6.12779))])
    track = Track("Sail", [[TrackPoint(Position(54, 7)), TrackPoint(Position(54.1, 7))]])
    garmin.write(Collection(routes=[route], tracks=[track]), "in.gpx")
    result = cli("openlr", "encode", "in.gpx", "--map", paper)
    assert (result.exit_code, len(result.stdout.split())) == (3, 1)
    assert "Track 'Sail': it does not move along any road" in result.stderr
    result = cli("openlr", "encode", "in.gpx")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "--map" in result.stderr


def test_a_reference_reaches_the_unit_and_comes_back(cli, shared):
    berlin = shared / "samples/openlr/map-berlin.json"
    assert cli("openlr", "decode", BERLIN_LINE, PAPER_CIRCLE, "--map", berlin, "-o", "sent.gpx").exit_code == 0
    with Server(Simulator("gpsmap60")) as server:
        assert cli("put", "sent.gpx", "-p", server.path).exit_code == 0
        assert cli("get", "routes", "tracks", "proximity", "-p", server.path, "-o", "back.json").exit_code == 0
    sent, back = garmin.read("sent.gpx"), garmin.read("back.json")
    [route] = [route for route in back.routes if route.name == sent.routes[0].name]
    assert [(point.name, pytest.approx(point.position, abs=1e-6)) for point in sent.routes[0].points] == [
        (point.name, point.position) for point in route.points
    ]
    ours = Collection(
        tracks=[track for track in back.tracks if track.name == route.name],
        proximity=[point for point in back.proximity if point.name.startswith("LR")],
    )
    garmin.write(ours, "ours.gpx")
    circle, line = cli("openlr", "encode", "ours.gpx", "--map", berlin).stdout.split()
    assert circle == PAPER_CIRCLE
    roads = openlr.decode(openlr.from_base64(line), openlr.read_map(berlin)).stretch.roads
    assert [road.id for road in roads] == [8717174, 8717175, 109783]


@pytest.mark.parametrize("arguments", [["list"], [PAPER_LINE, "hello", PAPER_CIRCLE]])
def test_one_bad_reference_does_not_stop_the_others(cli, arguments):
    Path("list").write_text(f"{PAPER_LINE}\nhello\n{PAPER_CIRCLE}\n")
    result = cli("openlr", "convert", *arguments, "--to", "binary")
    assert (result.exit_code, result.stdout.split()) == (3, [PAPER_LINE, PAPER_CIRCLE])
    assert "list, line 2" in result.stderr or "'hello'" in result.stderr
    assert cli("openlr", "decode", *arguments, "-o", "out.gpx").exit_code == 3


@pytest.mark.parametrize(
    ("loose", "sound"),
    [
        ("KwMvwyTrWi+5Av9S/+kvBgA=", "KwMvwyTrWi+5Av9S/+kvBg=="),
        ("KwMvwyTrWi+5Av9S/+kvBgD/fgCD", "KwMvwyTrWi+5Av9S/+kvBv9+AIM="),
        ("CwmShiVYczPJBgCs/y0zAQAA", BERLIN_LINE),
        (PAPER_LINE + "AA==", PAPER_LINE),
    ],
)
def test_an_offset_without_its_flag_is_ignored(cli, loose, sound):
    result = cli("openlr", "convert", "-", "--to", "binary", input=f"{PAPER_CIRCLE}\n{loose}")
    assert (result.exit_code, result.stdout.split()) == (0, [PAPER_CIRCLE, sound])
    assert "line 2: ignored an offset" in result.stderr


def test_xml_holds_what_binary_cannot(cli):
    corners = (Position(48, 11), Position(48.5, 11.2), Position(48.1, 11.7))
    storm = Route("Storm", [Waypoint("", corner) for corner in corners])
    garmin.write(Collection(routes=[storm]), "in.gpx")
    assert "--to xml" in cli("openlr", "encode", "in.gpx", "--area").stderr
    found = openlr.from_xml(cli("openlr", "encode", "in.gpx", "--area", "--to", "xml").stdout)
    assert (found.name, found.corners) == ("Storm", corners)

    garmin.write(Collection([Waypoint("Hut", corners[0])], routes=[storm]), "in.gpx")
    result = cli("openlr", "encode", "in.gpx", "--area", "--to", "xml")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "Give -o a name" in result.stderr
    assert cli("openlr", "encode", "in.gpx", "--area", "-o", "out.xml").exit_code == 0
    assert [openlr.read_references(f"out.{number}.xml")[0].name for number in (1, 2)] == ["Hut", "Storm"]


def test_references_replace_only_references(cli):
    Path("out").write_text("My notes")
    for text in (*ALL, PAPER_LINE):
        assert cli("openlr", "convert", text, "--to", "binary", "-o", "out").exit_code == 0
    assert sorted(file.read_text() for file in Path().glob("out*")) == [PAPER_LINE + "\n", "My notes"]
