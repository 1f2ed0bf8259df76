"""Every writer against every kind of existing file."""

import io
import os
import tempfile
from datetime import UTC, datetime
from pathlib import Path

import click
import pytest
from garmin_tools.main import main

import garmin
from tests.storage.mishaps import as_an_ordinary_user, disk_full_at
from tests.storage.writers import (
    ASIDE,
    BESIDE,
    DEVICE_FILE,
    MERGING,
    MOMENT,
    NOT_WRITING,
    OWN_NAMES,
    PLACES,
    REFUSED,
    REPLACED,
    WRITERS,
    words,
)
from tests.support import FIXTURES

pytestmark = pytest.mark.skipif(os.name != "posix", reason="these need links, modes and limits")

ARCHIVE = (FIXTURES / "backup-v1-forerunner305.zip").read_bytes()
FOREIGN = b"Dear diary, this is the only copy.\n"
KML = '<kml xmlns="http://www.opengis.net/kml/2.2">{}</kml>'
MADE = {}  # What each action writes where there is no file.


class StoppedClock(datetime):
    @classmethod
    def now(cls, tz=None):
        return datetime.strptime(MOMENT, "%Y%m%dT%H%M%SZ").replace(tzinfo=UTC)


class Trial:
    """One writer, in a folder with its inputs."""

    def __init__(self, writer, cli, caplog):
        self.writer, self.target, self._cli, self._caplog = writer, Path(writer.target), cli, caplog
        self.folder = self.target.parent

    def run(self, action=None):
        """The exit status, and all that was said."""
        action = action or self.writer.action
        if isinstance(action, str):
            result = self._cli(*words(action, self.target))
            return result.exit_code, result.stderr
        self._caplog.clear()
        try:
            result = action(self.target)
        except garmin.FileError as error:
            return 1, str(error)
        partial = any(getattr(record.msg, "partial", False) for record in self._caplog.records)
        return 3 if partial else 0, " ".join([*self._caplog.messages, *getattr(result, "notices", [])])

    def made_by(self, action=None):
        action = action or self.writer.action
        if action not in MADE:
            status, said = self.run(action)
            assert status == (3 if "garmin-rescued" in said else 0), said
            MADE[action] = self.target.read_bytes()
            for path in {self.target, *Path("out").iterdir()}:
                path.unlink()
        return MADE[action]

    def expect(self, content, fate, action=None, *, at=None, cause=""):
        """Run with this content in the way, and check what has become of it."""
        at = at or self.target
        if not at.exists():
            at.write_bytes(content)
            at.chmod(0o640)
        before, names = at.stat(), set(self.folder.iterdir())
        status, said = self.run(action)
        holders = [path for path in self.folder.iterdir() if path.exists() and path.stat().st_ino == before.st_ino]
        assert all(path.read_bytes() == content for path in holders)
        assert not list(self.folder.glob(".*")), "a draft was left"
        if fate == REFUSED:
            assert (status, at in holders, set(self.folder.iterdir())) == (1, True, names), said
            assert cause in said
        elif fate == BESIDE:
            assert at in holders, said
        else:
            assert (status, at in holders, at.stat().st_mode) == (0, False, before.st_mode), said
            assert [path.name in said for path in holders] == ([True] if fate == ASIDE else []), said
        return status, said


@pytest.fixture(params=WRITERS)
def trial(request, cli, caplog, monkeypatch):
    for module in ("garmin.backup.capture", "garmin_tools.rescue"):
        monkeypatch.setattr(f"{module}.datetime", StoppedClock)
    with tempfile.TemporaryDirectory() as folder, monkeypatch.context() as patch:  # Only root can enter pytest's own.
        Path(folder).chmod(0o755)
        patch.chdir(folder)
        Path("out").mkdir()
        garmin.write(PLACES, "in.gpx")
        Path("empty.gpx").write_text("<gpx/>")
        line = "<Placemark><LineString><coordinates>10,50 10.01,50</coordinates></LineString></Placemark>"
        Path("line.kml").write_text(KML.format(line))
        if request.param == "restore":
            garmin.backup.make("sim://gps75?points=3&waypoints=2", "in.zip")
        if request.param == "put to a drive":
            Path("Garmin").mkdir()
            Path("Garmin/GarminDevice.xml").write_text(DEVICE_FILE)
        yield Trial(WRITERS[request.param], cli, caplog)


def having(field):
    return pytest.mark.parametrize(
        "trial", [name for name, one in WRITERS.items() if getattr(one, field)], indirect=True
    )


def test_absent(trial):
    assert trial.made_by()


def test_same_kind(trial):
    _, said = trial.expect(trial.made_by(), trial.writer.rule.same)
    assert "has none" not in said


@having("richer")
def test_richer(trial):
    _, said = trial.expect(trial.made_by(trial.writer.richer), fate := trial.writer.rule.richer)
    assert fate != REPLACED or "had routes and tracks; the new one has none" in said


@having("empty")
def test_an_empty_result(trial):
    status, said = trial.expect(trial.made_by(), BESIDE, trial.writer.empty)
    assert (status, "stays as it was" in said, "Downloaded" in said or "Converted" in said) == (3, True, False)
    trial.target.unlink()
    for _ in ("no file", "an empty file"):
        assert trial.run(trial.writer.empty)[0] == 0
        assert not garmin.read(trial.target)


@pytest.mark.parametrize("content", [ARCHIVE, ARCHIVE[:900]], ids=["sound", "damaged"])
def test_a_backup(trial, content):
    trial.expect(content, trial.writer.rule.backup)


def test_a_foreign_file_behind_a_link(trial):
    trial.target.symlink_to("diary.txt")
    trial.expect(FOREIGN, trial.writer.rule.foreign, at=trial.folder / "diary.txt")
    assert trial.target.is_symlink()


def test_a_foreign_file(trial):
    trial.expect(FOREIGN, trial.writer.rule.foreign)


@having("own_input")
def test_its_own_input(trial):
    action, fate = trial.writer.own_input
    trial.expect(content := trial.made_by(), fate, action, cause="is being read")
    assert fate != REPLACED or garmin.read(trial.target) == garmin.read(io.BytesIO(content))


def test_a_loop_of_links(trial):
    trial.target.symlink_to(trial.target.name)
    status, said = trial.run()
    assert trial.target.is_symlink()
    assert "form a loop" in said if status == 1 else trial.writer.rule == OWN_NAMES


def test_a_read_only_file(trial):
    trial.target.write_bytes(content := trial.made_by())
    trial.target.chmod(0o444)
    trial.expect(content, BESIDE if trial.writer.rule == OWN_NAMES else REFUSED, cause="read-only")


@pytest.mark.parametrize(("mishap", "cause"), [("read-only folder", "permission denied"), ("full disk", "disk")])
def test_no_way_to_write(trial, mishap, cause):
    content = FOREIGN if trial.writer.rule == OWN_NAMES else trial.made_by()
    if trial.writer.rule == MERGING:  # With nothing new, it would not write at all.
        content = b'<gpx><wpt lat="1" lon="1"/></gpx>'
    trial.made_by()  # Which loads the modules.
    trial.target.write_bytes(content)
    trial.target.chmod(0o666)
    if mishap == "read-only folder":
        trial.folder.chmod(0o555)
    with disk_full_at(8) if mishap == "full disk" else as_an_ordinary_user():
        trial.expect(content, REFUSED, cause=cause)


def commands(group=main, path=()):
    for name in group.list_commands(None):
        command = group.get_command(None, name)
        if isinstance(command, click.Group):
            yield from commands(command, (*path, name))
        else:
            yield " ".join((*path, name)), command


def test_every_command_and_every_output_is_in_the_table():
    listed = {writer.command for writer in WRITERS.values()}
    found = dict(commands())
    for name, command in found.items():
        flags = {flag for option in command.params for flag in option.opts}
        outputs = {f"{name} {flag}" for flag in flags & {"--output", "--save-in"}}
        assert outputs <= listed, f"add {name} to WRITERS"
        assert outputs or name in listed | NOT_WRITING, f"add {name} to WRITERS, or else to NOT_WRITING"
    assert found.keys() >= NOT_WRITING
