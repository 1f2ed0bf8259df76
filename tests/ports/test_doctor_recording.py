"""What is examined and recorded when no port is named."""

import pytest

from garmin.doctor import PortInfo, examine_all
from garmin.simulator import DriveSimulator

UNIT, DEAD = "sim://etrex?empty", "sim://etrex?empty&drop=1"


@pytest.fixture
def drive(volumes_present, tmp_path):
    volumes_present.append(DriveSimulator("etrex32x", tmp_path / "unit", empty=True).folder)
    return str(volumes_present[0])


def verdicts(record):
    return {name: all(one.passed for one in findings) for name, findings in examine_all(record=record)}


def test_a_drive_alone_is_examined_and_not_recorded(drive, tmp_path, caplog):
    assert verdicts(tmp_path / "log") == {drive: True}
    assert (caplog.text.count("nothing is recorded in"), (tmp_path / "log").exists()) == (1, False)


def test_with_nothing_present_nothing_is_recorded(tmp_path, caplog):
    assert verdicts(tmp_path / "log") == {"": False}
    assert "nothing is recorded in" in caplog.text


def test_a_port_that_does_not_open_hides_no_drive(drive, ports_present, tmp_path, caplog):
    ports_present.append(PortInfo(port := str(tmp_path / "absent")))
    assert verdicts(tmp_path / "log") == {drive: True, port: False}
    assert (caplog.text.count("nothing is recorded in"), (tmp_path / "log").exists()) == (1, False)


def test_a_unit_beside_a_drive_is_recorded(drive, ports_present, tmp_path, caplog):
    ports_present.append(PortInfo(UNIT))
    assert verdicts(tmp_path / "log") == {drive: True, UNIT: True}
    assert b"eTrex".hex() in (tmp_path / "log").read_text()
    assert "nothing is recorded" not in caplog.text


def test_of_several_ports_that_of_the_unit_is_recorded(ports_present, tmp_path):
    ports_present += [PortInfo(UNIT), PortInfo(DEAD)]
    assert verdicts(tmp_path / "log") == {UNIT: True}
    assert b"eTrex".hex() in (tmp_path / "log").read_text()
