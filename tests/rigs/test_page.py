"""The five jobs of `garmin ui` in Chromium, on a serial unit and a drive. Each is checked on the simulated unit.

No test waits for a time: each waits for what the page should come to show.
"""

import io
import re
import shutil
import threading
from contextlib import ExitStack
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from playwright.sync_api import expect

import garmin
from garmin import Collection, Position, Track, TrackPoint, Waypoint
from garmin.ports.system import PortInfo
from garmin.simulator import DriveSimulator, Server, Simulator
from tests.rigs.browser import chromium, served
from tests.support import need_program

PATIENCE = 90_000  # Milliseconds. Only a test that has failed waits that long.
MARKUP = "<img src=x onerror=alert(1)>"
CLIMB = [TrackPoint(Position(47 + step / 9000, 8 + abs(step % 60 - 30) / 9000), altitude=step) for step in range(900)]
TRIP = Collection(waypoints=[Waypoint(MARKUP, Position(47.05, 8.04))], tracks=[Track("Climb", [CLIMB])])

expect.set_options(timeout=PATIENCE)


@pytest.fixture(scope="module")
def browser():
    need_program("chromium")
    with chromium() as browser:
        yield browser


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def visit(browser, stack, tmp_path):
    """Serve the page and open it. An error in its scripts, or a breach of its policy, fails the test."""
    faults = []

    def watch(page):
        page.on("pageerror", lambda error: faults.append(error.stack))
        page.on("console", lambda message: "Content Security" in message.text and faults.append(message.text))

    def visit(**options):
        address = stack.enter_context(served(tmp_path / "backups", **options))
        context = browser.new_context(viewport={"width": 1024, "height": 720}, locale="en-GB", timezone_id="UTC")
        stack.callback(context.close)
        context.set_default_timeout(PATIENCE)
        context.on("page", watch)
        page = context.new_page()
        page.goto(address)
        settle(page)
        return page

    yield visit
    assert faults == []


class Socket:
    """Where a simulated unit of one kind is plugged in, for the search to find."""

    def __init__(self, kind, places, stack, folder):
        self.kind, self._places, self._folder = kind, places, folder
        self.model, self.route_points = {"serial": ("eTrex", 50), "drive": ("eTrex 32x", 250)}[kind]
        self._cable = stack.enter_context(ExitStack())

    def plug_in(self, paced=False, **options):
        options = {"points": 60} | options
        if self.kind == "drive":
            unit = DriveSimulator("etrex32x", self._folder, **options)
            self._places.append(unit.folder)
        else:
            unit = Simulator("etrex", **options)
            self._places.append(PortInfo(self._cable.enter_context(Server(unit, paced=paced)).path))
        return unit

    def unplug(self):
        self._places.clear()
        self._cable.close()
        shutil.rmtree(self._folder, ignore_errors=True)


@pytest.fixture(params=["serial", "drive"])
def socket(request, ports_present, volumes_present, stack, tmp_path):
    places = ports_present if request.param == "serial" else volumes_present
    return Socket(request.param, places, stack, tmp_path / "unit")


def press(place, name):
    place.get_by_role("button", name=name, exact=True).click()


def settle(page):
    """Wait until the page shows that no job runs. Until then it may rebuild a list, and so swallow a click."""
    script = """async (patience) => {
        const {page} = await import("./base/store.js");
        const end = Date.now() + patience;
        while (!page.state.jobs.length || page.state.jobs.some((job) => job.state === "running")) {
            if (Date.now() > end) throw new Error(JSON.stringify(page.state.jobs));
            await new Promise((later) => setTimeout(later, 20));
        }
    }"""
    page.evaluate(script, PATIENCE)


def download(page):
    press(page, "Download")
    expect(page.locator("#unit-list .row").first).to_be_visible()
    settle(page)


def save(page, file_format):
    press(page, "Save as…")
    page.get_by_role("dialog").get_by_label("Format").select_option(file_format)
    with page.expect_download() as saving:
        press(page, "Save")
    press(page, "Done")
    return garmin.read(saving.value.path())


def drop(page, name, data):
    if isinstance(data, Collection):
        garmin.write(data, stream := io.BytesIO(), "gpx")
        data = stream.getvalue()
    script = """([name, text]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([text], name));
        document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true, cancelable: true}));
    }"""
    page.evaluate(script, [name, data.decode()])
    file = page.get_by_role("group", name=name)
    expect(file).to_be_visible()
    expect(page.locator("#file-list .waiting")).to_have_count(0)  # The list is rebuilt when that goes.
    return file


def click_map(page, *places):
    for x, y in places:
        page.locator("#map").click(position={"x": x, "y": y})


def transfer(page, opener, verb, unit):
    """Check that the dry run changes nothing, and then let the real one go."""
    before, dialog = unit.contents(), page.get_by_role("dialog")
    page.get_by_role("button", name=opener).first.click()
    expect(dialog).to_contain_text("Would send")
    assert unit.contents().counts() == before.counts()
    press(dialog, verb)
    expect(dialog.locator(".success")).to_contain_text("Sent ")
    press(dialog, "Done")


def drawn_positions(page):
    texts = [field.input_value() for field in page.get_by_label("Position of point").all()]
    return [Position(*map(float, text.split(","))) for text in texts]


def test_connect(visit, socket):
    page = visit()
    dialog = page.get_by_role("dialog", name="Connect a unit")
    expect(dialog.locator(".failed").first).to_contain_text("No serial port or USB unit is present")
    unit = socket.plug_in()
    press(dialog, "Look again")
    expect(dialog).to_be_hidden()
    expect(page.locator("#unit")).to_have_text(socket.model)
    with garmin.connect() as gps:  # The page has let go of the port.
        assert gps.get_waypoints() == unit.contents().waypoints

    socket.unplug()
    press(page, "Download")
    expect(page.locator("#activity").get_by_role("alert")).to_be_visible()
    expect(page.locator("#unit .lamp")).to_have_class("lamp")
    unit = socket.plug_in(waypoints=3)
    press(page, "Find the unit…")
    press(dialog, "Look again")
    expect(dialog).to_be_hidden()
    download(page)
    expect(page.get_by_role("list", name="Waypoints").get_by_role("listitem")).to_have_count(3)


@pytest.mark.parametrize("model", ["GPSMAP 60", "eTrex 32x"])
def test_an_offered_unit_keeps_its_data(visit, model):
    page = visit()
    page.get_by_role("button", name=model).click()
    expect(page.get_by_role("dialog")).to_be_hidden()
    drop(page, "hut.gpx", Collection([Waypoint("MYHUT", Position(47, 8))])).get_by_label("Tick MYHUT").check()
    press(page, "Send to unit…")
    press(page, "Send")
    press(page, "See what is on the unit")
    expect(page.locator("#unit-list")).to_contain_text("MYHUT")


def test_look(visit, socket):
    held = socket.plug_in().contents()
    page = visit()
    download(page)
    names = page.locator("#unit-list").get_by_role("list", name="Waypoints").locator(".name")
    assert sorted(names.all_text_contents()) == sorted(point.name for point in held.waypoints)

    file = drop(page, "trip.gpx", TRIP)
    expect(file.locator(".row .name")).to_have_text(["Climb", MARKUP])
    page.get_by_label("Search").fill("CLÎMB")
    expect(page.locator(".row")).to_have_count(1)
    file.get_by_role("button", name="Climb").click()
    details = page.locator("#details")
    expect(details).to_contain_text(re.compile(r"Length13\.\d kmClimb899 m"))

    profile = details.get_by_role("slider")
    profile.hover()
    place = page.locator(".cursor-dot").bounding_box()
    along = int(profile.get_attribute("aria-valuenow"))
    assert 5500 < along < 7500
    page.mouse.move(0, 0)
    expect(details.locator(".cursor text")).to_be_hidden()
    page.mouse.move(place["x"] + place["width"] / 2, place["y"] + place["height"] / 2)
    expect(details.locator(".cursor text")).to_be_visible()
    assert int(profile.get_attribute("aria-valuenow")) == pytest.approx(along, abs=200)

    if socket.kind == "serial":
        press(page, "Live position")
        expect(page.locator(".live-dot")).to_be_visible()
        expect(page.locator("#activity")).to_contain_text(re.compile(r"51\.\d+, 10\.\d+"))
        press(page, "Stop")
        expect(page.locator(".live-dot")).to_be_hidden()
    else:
        expect(page.get_by_role("button", name="Live position")).to_be_hidden()


def test_a_bad_file_is_mended_where_it_is_listed(visit):
    page = visit(port="sim://etrex?empty")
    garmin.write(TRIP, stream := io.BytesIO(), "gpx")
    expect(drop(page, "letter.txt", b"Dear diary").get_by_role("alert")).to_contain_text("none of the known formats")
    file = drop(page, "cut.gpx", stream.getvalue()[:-500])
    press(file, "Recover")
    expect(page.locator("#file-list .row")).to_have_count(2)


def test_download(visit, socket):
    held = socket.plug_in().contents()
    page = visit()
    download(page)
    page.get_by_label("Tick all tracks").check()
    page.get_by_label("Tick START").check()
    page.reload()
    saved = save(page, "json")
    assert (saved.tracks, saved.routes) == (held.tracks, [])
    assert saved.waypoints == [point for point in held.waypoints if point.name.upper() == "START"]
    assert save(page, "kml").counts() == saved.counts()


@pytest.mark.parametrize("socket", ["serial"], indirect=True)
def test_cancel_from_a_second_tab_keeps_what_arrived(visit, socket):
    held = socket.plug_in(paced=True, points=9000).contents()  # That takes five minutes.
    page = visit()
    press(page, "Download")
    other = page.context.new_page()
    other.goto(page.url)
    expect(other.locator("#activity")).to_contain_text(re.compile(r"Tracks: \d+ of [\d,]+about \d+ min left"))
    press(other, "Cancel")
    expect(page.locator("#activity")).to_contain_text("What had arrived is kept")
    page.get_by_label("Tick all on the unit").check()
    saved = save(page, "json")
    arrived = saved.tracks[0].points
    assert saved.waypoints == held.waypoints
    assert 0 < len(arrived) < 9000
    assert arrived == held.tracks[0].points[: len(arrived)]


def test_sending_straight_after_a_reload_knows_the_unit(visit, socket):
    socket.plug_in()
    page = visit()
    press(page, "Draw")
    click_map(page, (40, 200), (40, 400))
    page.route("**/state", lambda route: None)  # Left unanswered.
    page.on("dialog", lambda dialog: dialog.accept())
    page.reload()
    page.get_by_role("button", name="Send to unit…").first.click()
    expect(page.get_by_role("dialog")).to_have_count(0, timeout=1000)
    page.unroute("**/state")  # This lets the waiting requests through.
    expect(page.get_by_role("dialog")).to_contain_text("Would send")


def test_draw_and_send(visit, socket):
    unit = socket.plug_in()
    page = visit()
    download(page)
    press(page, "Draw")
    count = page.locator("#limit strong")
    click_map(page, (40, 200), (40, 400), (200, 620), (400, 620))
    expect(count).to_have_text(f"4 of {socket.route_points} route points")
    clicked = drawn_positions(page)

    page.locator("#map").get_by_label("Point 2").hover()
    page.mouse.down()
    page.mouse.move(520, 400, steps=5)
    page.mouse.up()
    expect(page.get_by_label("Position of point 2")).not_to_have_value(re.compile(f"^{clicked[1].latitude:.5f}"))
    page.locator(".handle.middle").last.click()
    expect(count).to_contain_text("5 of")
    page.locator("#map").get_by_label("Point 1").click(button="right")
    expect(count).to_contain_text("4 of")
    press(page, "Undo")
    press(page, "Undo")
    press(page, "Redo")
    expect(count).to_contain_text("5 of")
    page.get_by_label("Name of route 1").fill("TOMORROW")
    page.get_by_label("Name of point 1").fill("CAR")
    press(page, "Waypoint")
    click_map(page, (500, 120))
    page.get_by_label("Name of waypoint 1").fill("LUNCH")
    drawn = drawn_positions(page)
    assert [drawn[index] for index in (0, 2, 4)] == [clicked[index] for index in (0, 2, 3)]

    warnings = []
    page.on("dialog", lambda dialog: (warnings.append(dialog.type), dialog.accept()))
    page.reload()
    expect(page.get_by_label("Name of waypoint 1")).to_have_value("LUNCH")
    transfer(page, "Send to unit…", "Send", unit)
    page.reload()
    assert warnings == ["beforeunload"]  # Only while the drawing was unsent.

    held = unit.contents()
    (route,) = (route for route in held.routes if route.name == "TOMORROW")
    assert route.points[0].name == "CAR"
    assert max(point.position.distance_to(own) for point, own in zip(route.points, drawn, strict=True)) < 1.5
    assert "LUNCH" in [point.name for point in held.waypoints]


def test_a_track_becomes_a_route_within_the_limit(visit, socket):
    unit = socket.plug_in(empty=True)
    page = visit()
    expect(page.locator("#unit")).to_have_text(socket.model)
    drop(page, "trip.gpx", TRIP).get_by_role("button", name="Climb").click()
    press(page, "Turn into a route")
    expect(page.get_by_label("Name of route 1")).to_have_value("Climb")
    expect(page.locator("#map")).to_be_focused()
    page.get_by_label("Name of point 1", exact=True).press("ArrowDown")
    expect(page.get_by_label("Name of point 2", exact=True)).to_be_focused()
    for _ in range(5):  # Past the rest of this row, and no other.
        page.keyboard.press("Tab")
    expect(page.get_by_role("button", name="Send to unit…")).to_be_focused()
    count = len(drawn_positions(page))
    transfer(page, "Send to unit…", "Send", unit)
    (route,) = unit.contents().routes
    assert 30 <= len(route.points) == count <= socket.route_points
    assert route.points[-1].position.distance_to(CLIMB[-1].position) < 1


def test_drawing_by_keyboard_shows_in_a_second_tab(visit):
    page = visit(port="sim://etrex?empty")
    page.get_by_role("button", name="Draw").press("Enter")
    other = page.context.new_page()
    other.goto(page.url)
    settle(other)
    page.locator("#map").press("Enter")
    page.locator("#map").get_by_label("Point 1").press("ArrowRight")
    page.locator("#map").press("Enter")
    position = page.get_by_label("Position of point 2")
    centre = position.input_value()
    position.fill("95, 10")
    position.press("Enter")
    expect(page.locator("#drawn")).to_contain_text("Type the latitude and longitude")
    position.fill("-16.5 179.25")
    position.press("Enter")
    expect(other.get_by_label("Position of point 2")).to_have_value("-16.50000, 179.25000")
    page.keyboard.press("Control+z")
    expect(other.get_by_label("Position of point 2")).to_have_value(centre)
    first, second = save(page, "gpx").routes[0].points
    assert first.position.longitude > second.position.longitude
    expect(other.locator("#draw-actions")).to_contain_text("Saved or sent")
    press(other, "Undo")  # Saving was no step.
    expect(position).to_have_value("-16.50000, 179.25000")


def test_a_drawing_of_which_one_kind_was_sent_is_still_unsaved(visit):
    page = visit(port="sim://etrex?empty")
    press(page, "Draw")
    click_map(page, (100, 300), (300, 300))
    press(page, "Waypoint")
    click_map(page, (200, 500))
    press(page, "Send to unit…")
    dialog = page.get_by_role("dialog")
    expect(dialog).to_contain_text("Would send 1 waypoint and 1 route")
    dialog.get_by_text("Options").click()
    dialog.get_by_label("Only one kind").select_option("waypoints")
    expect(dialog).to_contain_text("Would send 1 waypoint.")
    press(dialog, "Send")
    press(dialog, "Done")
    expect(page.locator("#draw-actions")).to_contain_text("Not saved or sent yet")


def test_a_click_does_not_overtake_one_on_a_waypoint(visit):
    page = visit(port="sim://etrex?empty")
    drop(page, "hut.gpx", Collection([Waypoint("HUT", Position(47, 8))]))
    hold_back_answers = """() => {
        const [ask, released] = [fetch, new Promise((resolve) => (window.release = resolve))];
        window.fetch = (...request) => released.then(() => ask(...request));
    }"""
    page.evaluate(hold_back_answers)
    press(page, "Draw")
    page.locator("#map").click()  # The map is centred on the file's only waypoint.
    click_map(page, (100, 600))
    page.evaluate("() => window.release()")
    expect(page.get_by_label("Name of point 2")).to_have_value("")
    expect(page.get_by_label("Name of point 1")).to_have_value("HUT")


def test_back_up_and_restore(visit, socket):
    unit = socket.plug_in()
    page = visit()
    press(page, "Backups")
    press(page, "Back up now")
    expect(page.locator(".backup")).to_contain_text("The first backup of this unit")
    with garmin.connect() as gps:
        gps.put_waypoints([Waypoint("TENT", Position(47, 8))])
    held = unit.contents()
    press(page, "Back up now")
    expect(page.locator(".backup").first).to_contain_text('addedWaypoint "TENT"')

    socket.unplug()
    unit = socket.plug_in(empty=True)
    page.locator("#unit").click()
    press(page, "Look again")
    expect(page.get_by_role("dialog")).to_be_hidden()
    transfer(page, "Restore…", "Restore", unit)
    restored = unit.contents()
    assert {point.name for point in restored.waypoints} == {point.name for point in held.waypoints}
    assert [route.name for route in restored.routes] == [route.name for route in held.routes]
    expect(page.locator(".backup").first).to_contain_text("before a restore")


def test_tiles_get_the_origin_and_a_failing_server_leaves_the_grid(visit, stack):
    referers, zoomed_in = [], threading.Event()

    class NoTiles(BaseHTTPRequestHandler):
        def do_GET(self):
            referers.append(self.headers["Referer"])
            self.send_error(503)
            if re.match(r"/1\d/", self.path):
                zoomed_in.set()

    stub = stack.enter_context(ThreadingHTTPServer(("127.0.0.1", 0), NoTiles))
    threading.Thread(target=stub.serve_forever, daemon=True).start()
    stack.callback(stub.shutdown)
    page = visit(port="sim://etrex", tiles=f"http://127.0.0.1:{stub.server_port}/{{z}}/{{x}}/{{y}}.png")
    download(page)
    assert zoomed_in.wait(PATIENCE / 1000)
    assert set(referers) == {page.url.partition("#")[0]}
    expect(page.locator(".leaflet-control-attribution")).to_contain_text("Map from 127.0.0.1")
    expect(page.locator(".leaflet-control-scale-line").first).to_have_text(re.compile(r"\d+ k?m"))
    expect(page.locator(".leaflet-grid-pane canvas")).to_be_visible()


def test_a_drawing_can_be_kept_after_the_command_has_stopped(browser, tmp_path):
    with browser.new_page() as page:
        page.set_default_timeout(PATIENCE)
        with served(tmp_path, "sim://etrex?empty") as address:
            page.goto(address)
            press(page, "Draw")
            click_map(page, (100, 300), (300, 300))
        with page.expect_download() as saving:
            press(page, "Keep the drawing as a file")
        (route,) = garmin.read(saving.value.path()).routes
        assert len(route.points) == 2
