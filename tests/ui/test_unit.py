"""Connecting, downloading, sending and backing up, as the server does them."""

import asyncio
import shutil
from pathlib import Path

import pytest
from garmin_tools.ui import workspace
from garmin_tools.ui.jobs import Progress
from garmin_tools.ui.options import name_of
from garmin_tools.ui.sources import Source, Sources

import garmin
from garmin import Collection, Position, Remedy, Track, TrackPoint
from garmin.ports.aio import AsyncPort
from garmin.simulator import DriveSimulator, Simulator
from tests.ui.client import opened

SERIAL, DRIVE = "sim://gps12?points=20&waypoints=3", "sim://etrex32x?points=20&waypoints=3"
both_kinds = pytest.mark.parametrize("port", [SERIAL, DRIVE])


def drawing(points=3):
    line = [
        {"name": f"P{step}", "position": {"latitude": 50 + step / 99, "longitude": step % 2}} for step in range(points)
    ]
    return {"format": "garmin-link", "version": 1, "routes": [{"name": "TOUR", "points": line}]}


def names_on_unit(page, kind):
    assert page.run("download")["state"] == "done"
    return [row["name"] for row in page.get(f"sources/{page.get('state')['download']['id']}") if row["kind"] == kind]


def send(page, **body):
    return page.run(f"jobs/{page.run('send', **body)['id']}/confirm")


@pytest.fixture
def stalled(monkeypatch):
    """The line falls silent after the tenth track point, until the download is cancelled. Tells whether it has."""
    report, read, reached = Progress.__call__, AsyncPort.read, []

    def watch(progress, label, done, total):
        report(progress, label, done, total)
        if (label, done) == ("tracks", 10) and not reached:
            reached.append("stall")

    def read_or_stall(port, timeout):
        if reached != ["stall"]:
            return read(port, timeout)
        reached.append("stalled")
        return asyncio.Event().wait()

    monkeypatch.setattr(Progress, "__call__", watch)
    monkeypatch.setattr(AsyncPort, "read", read_or_stall)
    return lambda state: "stalled" in reached


def test_with_no_unit_there_are_findings_and_a_simulated_one(page):
    units = page.get("state")["units"]
    assert (units["chosen"], units["found"], units["findings"][0]["steps"][0]["passed"]) == (None, [], False)
    assert "No unit is connected" in page.refusal("download")
    for offer in units["simulated"]:
        assert page.run("choose", port=offer["port"])["state"] == "done"
        chosen = page.get("state")["units"]["chosen"]
        assert (chosen["transport"], chosen["simulated"]) == (offer["transport"], True)
        assert offer["model"].replace(" ", "").lower() == chosen["model"].replace(" ", "").lower()


def test_a_named_port_that_fails_is_examined(open_page, tmp_path):
    state = open_page(str(tmp_path / "ttyNone")).get("state")
    assert "ttyNone" in state["jobs"][0]["problem"]["text"]
    assert [step["passed"] for step in state["units"]["findings"][0]["steps"]] == [False]


def test_one_unit_is_chosen_and_two_are_offered(open_page, volumes_present, tmp_path):
    volumes_present.append(DriveSimulator("etrex32x", tmp_path / "one", empty=True).folder)
    page = open_page()
    assert page.get("state")["units"]["chosen"]["limits"]["route_points"] == 250
    volumes_present.append(DriveSimulator("forerunner935", tmp_path / "two", empty=True).folder)
    page.run("search")
    units = page.get("state")["units"]
    assert (units["chosen"], len(units["found"])) == (None, 2)


def test_an_unplugged_unit_needs_no_restart(open_page, tmp_path):
    folder = DriveSimulator("etrex32x", tmp_path / "unit", points=5).folder
    page = open_page(str(folder))
    folder.rename(away := tmp_path / "away")
    job = page.run("download")
    assert (job["state"], job["lost_unit"]) == ("failed", True)
    away.rename(folder)
    assert names_on_unit(page, "waypoints")


def test_another_unit_on_the_same_port_gets_nothing(open_page, tmp_path):
    folder = DriveSimulator("etrex32x", tmp_path / "unit", empty=True).folder
    page = open_page(str(folder))
    dry_run = page.run("send", drawing=drawing())
    shutil.rmtree(folder)
    other = DriveSimulator("forerunner935", folder, empty=True)
    assert "is in its place" in page.run(f"jobs/{dry_run['id']}/confirm")["problem"]["text"]
    assert not other.contents()


@both_kinds
def test_sending_is_a_dry_run_until_it_is_confirmed_once(open_page, port):
    page = open_page(port)
    dry_run = page.run("send", drawing=drawing())
    assert dry_run["result"]["summary"].startswith("Would send 1 route")
    assert "TOUR" not in names_on_unit(page, "routes")
    assert page.run(f"jobs/{dry_run['id']}/confirm")["result"]["summary"].startswith("Sent 1 route")
    assert page.get("state")["download"]["outdated"]
    assert "TOUR" in names_on_unit(page, "routes")
    assert "sent already" in page.refusal(f"jobs/{dry_run['id']}/confirm")
    assert not page.run("send", drawing=drawing())["confirmable"]


def test_a_remedy_is_the_name_of_a_control(open_page):
    page = open_page(SERIAL)
    (line,) = [one for one in page.run("send", drawing=drawing(40))["result"]["lines"] if "thinned" in one["text"]]
    assert "“Split long lines”" in line["text"]
    assert line["remedies"] == [["put", "split"]]
    assert send(page, drawing=drawing(40), options={"split": True})["result"]["summary"].startswith("Sent 2 routes")


def test_cancelling_keeps_what_arrived_and_a_second_tab_must_wait(open_page, stalled):
    page = open_page(SERIAL)
    job = page.post("download")
    page.state_when(stalled)
    assert "The unit is busy: downloading" in page.refusal("backups", 409)
    assert page.run(f"jobs/{job['id']}/cancel")["state"] == "cancelled"
    download = page.get("state")["download"]
    assert download["partial"]
    assert len(page.ids(download, "waypoints")) == 3
    assert page.get(f"sources/{download['id']}")[-1]["figures"]["points"] == 10
    assert page.run("backups")["state"] == "done"


def test_a_download_that_breaks_off_does_not_displace_a_whole_one(open_page):
    page = open_page("sim://gps12?points=20&waypoints=3&silence=45")
    assert page.run("download")["state"] == "done"
    assert page.run("download")["state"] == "failed"
    state = page.get("state")
    assert state["download"]["partial"]
    assert [file["name"] for file in state["files"]] == ["GPS 12 (earlier download)"]


def test_a_download_stays_if_the_next_lacks_some_of_it(open_page, tmp_path):
    folder = tmp_path / "unit"
    DriveSimulator("etrex32x", folder, points=5, waypoints=2)
    page = open_page(str(folder))

    def files_after_download(**held):
        shutil.rmtree(folder)
        DriveSimulator("etrex32x", folder, **held)
        assert page.run("download")["state"] == "done"
        return page.get("state")["files"]

    assert files_after_download(points=5, waypoints=2) == files_after_download(points=5, waypoints=2) == []
    (earlier,) = files_after_download(empty=True)  # The next member of the team has the same model.
    assert len(page.ids(earlier, "waypoints")) == 2


@pytest.mark.parametrize(("steps", "kept"), [([1, 2, 3], 0), ([2, 3], 1), ([1], 1)])
def test_a_log_that_has_only_grown_replaces_the_earlier_one(steps, kept):
    sources = Sources()
    for own in ([1, 2], steps):
        log = Track("LOG", [[TrackPoint(Position(step, 8)) for step in own]])
        sources.add_download(Source("eTrex", Collection(tracks=[log])))
    assert len(sources.files) == kept


def test_cancelling_on_a_drive_keeps_the_files_that_were_read(open_page, monkeypatch):
    page = open_page(DRIVE)
    report, jobs = Progress.__call__, page.http.app.state.workspace.jobs

    def cancel_at_the_last_file(progress, label, done, total):
        report(progress, label, done, total)
        if done == total - 1:
            jobs.cancel(jobs.running)

    monkeypatch.setattr(Progress, "__call__", cancel_at_the_last_file)
    assert page.run("download")["state"] == "cancelled"
    download = page.get("state")["download"]
    assert download["partial"]
    assert page.ids(download)


def test_what_a_broken_upload_put_at_risk_is_rescued(open_page, monkeypatch):
    unit = Simulator("forerunner305", points=3)
    monkeypatch.setattr("garmin.simulator.from_url", lambda url: unit)
    page = open_page("sim://forerunner305")
    unit.unit.records_left = 1000
    dry_run = page.run("send", drawing=drawing(), options={"as_course": True})
    unit.unit.records_left = 1000 - unit.unit.records_left + 2  # It is read again, and dies two records later.
    job = page.run(f"jobs/{dry_run['id']}/confirm")
    (rescued,) = Path().glob("garmin-rescued-*.json")
    assert job["state"] == "failed"
    assert rescued.name in job["notices"][-1]["text"]
    assert len(page.ids(page.get("state")["files"][0], "courses")) == len(garmin.read(rescued).courses) > 0


def test_the_live_position_gives_way_and_ends_with_the_last_tab(open_page, monkeypatch):
    page = open_page("sim://gpsmap60?empty&fix_interval=0.05")
    page.post("live")
    page.state_when(lambda state: (state["jobs"][-1]["result"] or {}).get("position"))
    assert page.run("download")["state"] == "done"
    monkeypatch.setattr(workspace, "_WATCHED_FOR", 0)
    assert page.run("live")["state"] == "done"


@both_kinds
def test_backups_with_their_changes_and_a_restore(open_page, port):
    page = open_page(port)
    assert page.get("backups")["backups"] == []
    assert [page.run("backups")["result"]["status"] for _ in range(2)] == ["saved", "unchanged"]
    send(page, drawing=drawing())
    page.run("backups")
    newer, older = page.get("backups")["backups"]
    assert (newer["previous"], older["previous"]) == (older["time"], None)
    assert 'added: route "TOUR": 3 points' in page.get(f"backups/{newer['name']}/changes")["changes"]

    page = open_page(f"{port}&empty")
    dry_run = page.run(f"backups/{newer['name']}/restore")
    assert names_on_unit(page, "routes") == []
    assert page.run(f"jobs/{dry_run['id']}/confirm")["result"]["complete"]
    assert "TOUR" in names_on_unit(page, "routes")


def test_the_time_left_is_that_of_the_list():
    now = 0
    progress = Progress(lambda: now)
    progress("waypoints", 1, 101)
    assert progress.as_dict()["seconds_left"] is None
    now = 5
    progress("waypoints", 26, 101)
    assert progress.as_dict()["seconds_left"] == 15
    progress("tracks", 1, 1000)
    assert progress.as_dict()["seconds_left"] is None


@pytest.mark.parametrize(
    ("remedy", "words"),
    [
        (Remedy("connect", "baud", 9600), "“Speed: 9600 baud” in the connection settings"),
        (Remedy("connect", "port", "usb:"), "connect the unit by its USB cable"),
        (Remedy("restore", "only", ("profile",)), "“Only one kind: profile”"),
        (Remedy("read", "encoding"), "“Code page”"),
        (Remedy("make", "maps", True), "the maps option of the garmin command"),
    ],
)
def test_remedies_in_words(remedy, words):
    assert name_of(remedy) == words


def test_stopping_waits_for_an_upload(tmp_path, monkeypatch):
    unit = Simulator("gps12", empty=True)
    monkeypatch.setattr("garmin.simulator.from_url", lambda url: unit)
    with opened(tmp_path, "sim://gps12") as page:
        job = page.post(f"jobs/{page.run('send', drawing=drawing(20))['id']}/confirm")
        page.post(f"jobs/{job['id']}/cancel")
    assert [len(route.points) for route in unit.contents().routes] == [20]
