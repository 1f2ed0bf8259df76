"""Opening, ticking and saving."""

import io
import json
import struct
from base64 import b64decode

import garmin
from garmin import Collection, Position, Route, Track, TrackPoint, Waypoint
from garmin.formats import FORMATS

HUT = Waypoint("Hütte <b>", Position(47.1, 8.2), altitude=1200.0, comment="warm", symbol=garmin.Symbol.WAYPOINT)
ZIGZAG = [TrackPoint(Position(47 + step / 1000, 8 + step % 7 / 100), altitude=float(step)) for step in range(300)]
TRIP = Collection(
    waypoints=[HUT, Waypoint("Peak", Position(47.2, 8.3))],
    routes=[Route("Up", [HUT, Waypoint("", Position(47.3, 8.3))])],
    tracks=[Track("Walk", [ZIGZAG[:200], ZIGZAG[200:]])],
)


def as_bytes(data, file_format="json"):
    garmin.write(data, stream := io.BytesIO(), file_format)
    return stream.getvalue()


def save(page, file_format="json", **body):
    response = page.http.post("/api/save", json={"name": "trip", "format": file_format, **body})
    assert response.status_code == 200, response.text
    return garmin.read(io.BytesIO(response.content)), json.loads(response.headers["Garmin-Notices"])


def test_rows_have_figures_and_shapes(page):
    rows = page.get(f"sources/{page.upload('trip.json', as_bytes(TRIP))['id']}")
    assert [(row["kind"], row["name"]) for row in rows[1:]] == [
        ("waypoints", "Peak"),
        ("routes", "Up"),
        ("tracks", "Walk"),
    ]
    assert (rows[0]["name"], rows[0]["comment"], rows[0]["figures"]["latitude"]) == ("Hütte <b>", "warm", 47.1)
    assert (rows[3]["figures"]["points"], rows[3]["figures"]["climb"]) == (300, 298)
    first, second = map(b64decode, rows[3]["segments"])
    assert (len(first), len(second)) == (200 * 24, 100 * 24)
    assert struct.unpack_from("<3d", second) == (*ZIGZAG[200].position, 200)


def test_the_ticked_items_are_saved_whole(page):
    one, other = (page.upload(name, as_bytes(TRIP)) for name in ("one.json", "other.json"))
    saved, notices = save(page, items=[*page.ids(one, "tracks"), page.ids(other)[0]])
    assert (saved, notices) == (Collection(waypoints=[HUT], tracks=TRIP.tracks), [])


def test_what_a_format_leaves_out_is_told(page):
    _, notices = save(page, "tcx", items=page.ids(page.upload("trip.json", as_bytes(TRIP))))
    assert "2 waypoints" in " ".join(notice["text"] for notice in notices)


def test_every_format_can_be_saved(open_page):
    page = open_page("sim://forerunner305?points=5&waypoints=3")
    page.run("download")
    ids, formats = page.ids(page.get("state")["download"]), page.get("setup")["formats"]
    assert [row["name"] for row in formats] == list(FORMATS)
    for row in formats:
        assert save(page, row["name"], name=f"trip{row['suffixes'][0]}", items=ids)[0], row


def test_a_bad_file_offers_its_remedy(page):
    cut = page.upload("cut.gpx", as_bytes(TRIP, "gpx")[:-3000])
    assert cut["problem"]["remedies"] == [["read", "recover"]]
    assert "“Recover”" in cut["problem"]["text"]
    whole = page.post(f"sources/{cut['id']}/read", options={"recover": True})
    assert (whole["problem"], len(page.ids(whole)), bool(whole["notices"])) == (None, 4, True)
    assert page.get("state")["files"] == [whole]


def test_files_from_the_command_line(open_page, tmp_path):
    garmin.write(TRIP, good := tmp_path / "trip.gpx")
    (bad := tmp_path / "empty.gpx").touch()
    files = open_page(files=[bad, good]).state_when(lambda state: len(state["files"]) == 2)["files"]
    assert [(file["name"], bool(file["problem"])) for file in files] == [("empty.gpx", True), ("trip.gpx", False)]


def test_a_tick_never_means_another_item(page):
    ids = page.ids(source := page.upload("trip.json", as_bytes(TRIP)))
    page.post(f"sources/{source['id']}/read")
    assert "closed or replaced" in page.refusal("save", items=ids, format="gpx")


def test_a_copy_keeps_its_details_through_the_drawing(page):
    source = page.upload("trip.json", as_bytes(TRIP))
    drawing = page.post("copy", items=page.ids(source), max_points=30)
    saved, _ = save(page, drawing=drawing)
    route, from_track = saved.routes
    assert (saved.waypoints, route, saved.tracks) == (TRIP.waypoints, TRIP.routes[0], [])
    assert 2 < len(from_track.points) <= 30
    assert [from_track.points[end].position for end in (0, -1)] == [ZIGZAG[end].position for end in (0, -1)]
