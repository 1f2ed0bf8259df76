"""Finding and identifying a drive. Every volume here is a folder that the test made."""

import json
import shutil
from types import SimpleNamespace

import psutil
import pytest

import garmin
from garmin.ports import discovery, system
from garmin.ports.base import PortInfo
from garmin.ports.system import list_mtp_units, list_volumes
from tests.drive.units import edit, files_in, get, handheld, put, real_copy, watch
from tests.units import variant, waypoints

SECRET = b"SECRETCODE1234567890ABCDE"


def test_the_only_mounted_unit_is_found(tmp_path, volumes_present, cli):
    (tmp_path / "disk/Garmin").mkdir(parents=True)
    volumes_present += [tmp_path / "disk", tmp_path / "gone", handheld(tmp_path / "unit").folder]
    assert [(one.port, one.model, one.transport) for one in garmin.find_units()] == [
        (str(tmp_path / "unit"), "eTrex 32x", "drive")
    ]
    assert json.loads(cli("info", "--json").stdout)["unit_id"] == 3_900_003_445
    assert "eTrex 32x, as a drive" in cli("ports").stdout
    assert cli("doctor").exit_code == 0


def test_two_units_are_a_choice_but_a_card_with_the_device_file_is_none(tmp_path, volumes_present, ports_present):
    unit = handheld(tmp_path / "unit").folder
    (tmp_path / "card/Garmin").mkdir(parents=True)
    shutil.copy(unit / "Garmin/GarminDevice.xml", tmp_path / "card/Garmin")
    volumes_present += [tmp_path / "card", unit]
    assert garmin.connect().port == str(unit)
    ports_present.append(PortInfo("sim://etrex?empty"))
    with pytest.raises(garmin.PortNotFoundError, match=r"(?s)Several.*\(eTrex\).*\(eTrex 32x\)"):
        garmin.connect()


def test_a_unit_that_answers_but_keeps_files_is_led_to_its_drive(tmp_path, volumes_present, ports_present, monkeypatch):
    unit = variant("gpsmap60", "L001 A010 A600 D600 A800 D800", {"empty": True, "usb": True})
    for module in ("garmin.ports.discovery", "garmin.doctor.steps"):
        monkeypatch.setattr(f"{module}.open_port", unit.port)
    ports_present.append(PortInfo("usb:1.7"))
    assert discovery.find_port() == "usb:1.7"
    *_, last = garmin.doctor.examine("usb:1.7")
    assert (last.passed, "keeps its data in files" in last.detail) == (False, True)
    volumes_present.append(handheld(tmp_path).folder)
    assert garmin.connect().port == str(tmp_path)


@pytest.mark.parametrize("named", ["mount", "mount/Internal Storage", "mount/Internal Storage/Garmin"])
def test_the_folder_may_be_one_level_off(tmp_path, named):
    handheld(tmp_path / "mount/Internal Storage")
    assert len(get(tmp_path / named).waypoints) == 8


def test_a_memory_card(tmp_path):
    garmin.write(garmin.Collection(waypoints=waypoints(2)), tmp_path / "20090807.gpx")
    assert garmin.connect(tmp_path).info.model == "memory card"
    put(tmp_path, waypoints=waypoints(3))
    assert [len(get(tmp_path).waypoints), len(list(tmp_path.glob("Garmin/GPX/*.gpx")))] == [3, 1]


def test_another_folder_is_refused(tmp_path, cli):
    (tmp_path / "empty").mkdir()
    result = cli("info", "-p", "empty")
    assert (result.exit_code, "no folder called Garmin" in result.stderr) == (1, True)
    assert "MTP" in cli("doctor", "-p", "empty").stdout
    (tmp_path / "empty/diary.txt").write_text("Not a simulator's.")
    assert "is not empty" in cli("info", "-p", "sim://etrex32x?folder=empty").stderr


@pytest.mark.parametrize("path", [b"../outside", b"Garmin/../../outside", b"..\\outside", b"ABSOLUTE", b"link"])
def test_no_path_leaves_the_volume(tmp_path, path):
    unit, outside = handheld(tmp_path / "unit", empty=True).folder, tmp_path / "outside"
    outside.mkdir()
    garmin.write(garmin.Collection(waypoints=waypoints(1)), outside / "private.gpx")
    (unit / "link").symlink_to(outside)
    (unit / "Garmin/GPX/linked.gpx").symlink_to(outside / "private.gpx")
    (unit / "Garmin/GPX/loop").symlink_to(unit / "Garmin/GPX")
    edit(unit / "Garmin/GarminDevice.xml", b">Garmin/GPX<", b">%s<" % path.replace(b"ABSOLUTE", bytes(outside)))
    before = files_in(outside)
    assert not get(unit)
    with pytest.raises(garmin.GarminError):
        put(unit, waypoints=waypoints(2))
    assert garmin.backup.make(unit, tmp_path / "b.zip").archive.counts["waypoints"] == 0
    assert files_in(outside) == before


@pytest.mark.parametrize("damage", [b"", b"&%s;" % SECRET, b"<%s>" % SECRET, b"\xe9\x01"])
def test_unlock_codes_are_never_shown(shared, tmp_path, cli, caplog, damage):
    unit = real_copy(shared, "etrex-32x", tmp_path / "unit")
    edit(unit / "Garmin/GarminDevice.xml", b"<Code>", b"<Code>" + SECRET + damage)
    for command in ("info --json", "doctor", "get -o a.gpx", "backup --json -o b.zip", "verify b.zip"):
        result = cli(*command.split(), "-vv", "-p", unit)
        assert SECRET.decode() not in result.stdout + result.stderr + caplog.text


@pytest.mark.parametrize("call", ["get_clock", "get_position", "get_screenshot", "get_map", "live"])
def test_what_a_drive_cannot_do(connect, call):
    with pytest.raises(garmin.UnsupportedError, match="connected as a drive"):
        next(getattr(connect("sim://etrex32x?empty"), call)())


def test_volumes_come_from_the_system(tmp_path, monkeypatch):
    disks = [("/made/GARMIN", "vfat", "rw"), ("/made/reader", "", "removable"), ("/made/share", "NTFS", "rw,remote")]
    partitions = [SimpleNamespace(mountpoint=place, fstype=kind, opts=options) for place, kind, options in disks]
    monkeypatch.setattr(psutil, "disk_partitions", lambda: partitions)
    monkeypatch.setenv("XDG_RUNTIME_DIR", str(tmp_path))
    (tmp_path / "gvfs/mtp:host=A_phone/Storage").mkdir(parents=True)
    mounted = watch(tmp_path / "gvfs/mtp:host=091e_4b48_0000/Primary", empty=True).folder
    assert [path.as_posix() for path in list_volumes()] == ["/made/GARMIN", mounted.as_posix()]
    assert garmin.connect(mounted.parent).info.model == "Forerunner 935"


def test_doctor_explains_mtp(tmp_path, monkeypatch, cli):
    assert "only by MTP" in cli("doctor").stdout
    for name, text in {"1-2/idVendor": "091e", "1-2/idProduct": "4b48", "1-2:1.0/interface": "MTP"}.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    monkeypatch.setattr(system, "USB_DEVICES", tmp_path)
    monkeypatch.setattr(system, "sys", SimpleNamespace(platform="linux"))
    monkeypatch.setattr(system, "list_mtp_units", list_mtp_units)
    assert "(USB 091e:4b48), but speaks MTP" in cli("doctor").stdout
    assert "only by MTP" in cli("ports").stderr


def test_a_card_beside_the_unit_is_named(tmp_path, volumes_present, cli):
    (tmp_path / "card/Garmin/GPX").mkdir(parents=True)
    volumes_present += [tmp_path / "card", handheld(tmp_path / "unit").folder]
    result = cli("backup", "-o", "b.zip")
    assert (result.exit_code, result.stderr.count("memory card")) == (0, 1)
    assert f"{tmp_path / 'card'} is not included. Name it with -p" in result.stderr
