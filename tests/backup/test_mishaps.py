"""Kills, full disks, and two runs at once."""

import os
import shutil
import signal
import socket
import threading
from itertools import count

import pytest

import garmin
from garmin import backup
from garmin.backup import port_lock
from garmin.backup.folder.destination import Destination
from garmin.simulator import Server, Simulator
from tests.backup.kills import die_at, in_child
from tests.backup.units import back_up, small

resource = pytest.importorskip("resource", reason="these need POSIX")
pytestmark = pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")


def holding(count):
    places = [garmin.Waypoint(f"W{number}", garmin.Position(number, 1)) for number in range(count)]
    return Simulator("gps12", load=garmin.Collection(waypoints=places))


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.glob("[!.]*")}


@pytest.mark.parametrize("output", ["", "unit.zip"])
def test_a_kill_at_every_step_on_the_disk_leaves_only_whole_archives(tmp_path, output):
    start, keep = tmp_path / "start", None if output else 1
    start.mkdir()
    for size in (2, 3):
        back_up(holding(size), start / output)
    new, earlier = back_up(holding(4), tmp_path / "new.zip").archive, contents(start)
    endings = set()
    for step in count():
        folder = shutil.copytree(start, tmp_path / str(step))
        destination = Destination(folder / output, keep, None)
        status = in_child(lambda: die_at(step) or (destination.store(new) and 0))  # noqa: B023
        sizes = sorted(backup.open(folder / name).counts["waypoints"] for name in contents(folder))
        assert 4 in sizes or contents(folder) == earlier
        endings.add((tuple(sizes), any(folder.glob(".*.tmp"))))
        if status != -signal.SIGKILL:
            break
    assert (status, sizes) == (0, [4])
    assert step > 8
    assert len(endings) >= 3  # Before the draft, with it, and after.


def test_the_next_run_clears_the_draft_of_a_killed_one(tmp_path):
    path = back_up(small(), tmp_path).archive.path
    path.with_name(f".{path.name}.0123abcd.tmp").write_bytes(b"PK")
    back_up(small(), tmp_path)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("room", [0, 2000])
def test_a_full_disk_leaves_the_earlier_archives(tmp_path, room):
    back_up(small(waypoints=7), tmp_path)
    earlier = contents(tmp_path)

    def work():
        resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))
        with pytest.raises(garmin.FileError, match="Cannot write"):
            back_up(small(), tmp_path, keep=1)

    assert in_child(work) == 0
    assert (contents(tmp_path), len(list(tmp_path.iterdir()))) == (earlier, 1)


def test_a_device_is_locked_under_any_name_until_its_holder_is_killed(tmp_path):
    with Server(small()) as server:
        (alias := tmp_path / "gps").symlink_to(server.path)

        def hold_and_die(label, done, total):
            with pytest.raises(garmin.PortBusyError):
                backup.make(alias, tmp_path / "second.zip")
            os.kill(os.getpid(), signal.SIGKILL)

        assert in_child(lambda: backup.make(server.path, tmp_path / "first.zip", progress=hold_and_die)) == -9
        assert backup.make(alias, tmp_path / "third.zip").status == "saved"
    assert [path.name for path in tmp_path.glob("*.zip")] == ["third.zip"]


@pytest.fixture
def address(tmp_path, monkeypatch):
    monkeypatch.setattr(port_lock, "LOCK_FOLDER", tmp_path)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        yield f"127.0.0.1:{listener.getsockname()[1]}"


def test_a_network_port_is_locked_under_any_name_until_its_holder_is_killed(address, tmp_path):
    def hold_and_die():
        os.umask(0o077)
        with port_lock.locked(f"socket://{address}"):
            with pytest.raises(garmin.PortBusyError, match="another backup"):
                backup.make(f"RFC2217://{address.replace('127.0.0.1', 'localhost')}?timeout=1", tmp_path)
            os.kill(os.getpid(), signal.SIGKILL)

    assert in_child(hold_and_die) == -signal.SIGKILL
    with port_lock.locked(f"socket://{address}"):
        assert {path.stat().st_mode & 0o777 for path in tmp_path.glob("*.lock")} == {0o444}  # Any user can take it.


def test_a_link_in_place_of_the_lock_is_not_followed(address, tmp_path):
    with port_lock.locked(f"socket://{address}"):
        (path,) = tmp_path.glob("*.lock")
    path.unlink()
    path.symlink_to(target := tmp_path / "target")
    with pytest.raises(garmin.PortError, match="Cannot lock"), port_lock.locked(f"socket://{address}"):
        pass
    assert not target.exists()


def test_units_are_read_at_once_and_one_failure_stops_no_other(tmp_path):
    ports = [f"sim://etrex?points=5&unit_id={number}" for number in (1, 2, 3)]
    readers = set()
    outcomes = backup.make_all(
        [ports[0], tmp_path / "absent", *ports], tmp_path, progress=lambda *_: readers.add(threading.get_ident())
    )
    assert [outcome.status for outcome in outcomes] == ["saved", "failed", "saved", "saved"]
    assert "does not exist" in outcomes[1].error
    assert (len(contents(tmp_path)), len(readers) > 1) == (3, True)
