"""Real descriptors: pseudo-terminals and loopback sockets that the tests make themselves."""

import errno
import os
import select
import socket
import subprocess
import sys
import termios
import threading
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import pytest
import serial
from serial import rfc2217

import garmin
from garmin.ports import discovery, open_port
from garmin.ports.system import PortInfo
from garmin.simulator import Server, Simulator
from tests.units import wire


@pytest.fixture
def served():
    with ExitStack() as stack:
        yield lambda unit: stack.enter_context(Server(unit)).path


@pytest.fixture
def silent():
    near, far = os.openpty()
    yield near, os.ttyname(far)
    os.close(near)
    os.close(far)


@contextmanager
def held(path, lock):
    script = (
        f"import serial, sys; port = serial.Serial({path!r}, exclusive={lock}); print(flush=True); sys.stdin.read()"
    )
    with subprocess.Popen([sys.executable, "-c", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        holder.stdout.readline()
        yield holder.pid


def test_a_pty_with_a_change_of_rate(connect, served):
    unit = Simulator("gpsmap60", points=150)
    path = served(unit)
    for name in (path, path.removeprefix("/dev/") + ":"):
        gps = connect(name)
        assert gps.get() == unit.contents()
        gps.close()
        assert unit.line.baud == 9600
    assert any(packet.id == 48 for packet in unit.unit.heard)


def test_flow_control_is_off_whatever_it_was(silent):
    settings = termios.tcgetattr(silent[0])
    settings[0] |= termios.IXON | termios.IXOFF
    settings[2] |= termios.CRTSCTS
    termios.tcsetattr(silent[0], termios.TCSANOW, settings)
    with closing(open_port(silent[1])):
        inputs, _, control, *_ = termios.tcgetattr(silent[0])
    assert (inputs & (termios.IXON | termios.IXOFF), control & termios.CRTSCTS) == (0, 0)


def test_a_missing_port_lists_those_present(ports_present):
    ports_present.append(PortInfo("/dev/ttyOTHER"))
    with pytest.raises(garmin.PortNotFoundError, match=r"does not exist.*ttyOTHER"):
        garmin.connect("/dev/ttyNOSUCH7")


def test_a_file_is_no_port(tmp_path):
    (path := tmp_path / "trip.gpx").write_text("mine")
    with pytest.raises(garmin.PortError, match="not a usable serial port"):
        garmin.connect(path)
    assert path.read_text() == "mine"


def test_a_busy_port_names_its_holder(silent, cli):
    with held(silent[1], lock=True) as pid, pytest.raises(garmin.PortBusyError, match="busy") as caught:
        garmin.connect(silent[1])
    assert f"process {pid}" in str(caught.value) or not Path("/proc").is_dir()


def test_a_forbidden_port_names_the_group(silent, monkeypatch, cli):
    def refuse(self):
        raise serial.SerialException(errno.EACCES, "could not open port")

    monkeypatch.setattr(serial.Serial, "open", refuse)  # Root is never refused.
    monkeypatch.setattr(Path, "group", lambda self: "dialout")
    with pytest.raises(garmin.PortPermissionError, match="usermod -aG dialout"):
        garmin.connect(silent[1])
    assert "FAILED permission" in cli("doctor", "-p", silent[1]).stdout


def test_a_port_that_vanishes(connect):
    with Server(Simulator("etrex", empty=True)) as server:
        gps = connect(server.path)
    with pytest.raises(garmin.TransferError, match="was lost"):
        gps.get_waypoints()


def test_one_unit_is_found_and_others_hear_only_the_request(served, silent, ports_present):
    unit = Simulator("etrex", empty=True)
    path = served(unit)
    ports_present += [PortInfo(silent[1]), PortInfo(path)]
    assert discovery.find_port() == path
    assert os.read(silent[0], 4096).replace(wire(254), b"") == b""
    assert [packet.id for packet in unit.unit.heard] == [254]


def test_a_found_unit_is_used_and_several_are_listed(served, ports_present, cli):
    ports_present.append(PortInfo(served(Simulator("etrex", empty=True)), "Prolific"))
    assert "Found eTrex on /dev/" in cli("info").stderr
    ports_present.append(PortInfo(served(Simulator("gps12", empty=True))))
    result = cli("info")
    assert result.exit_code == 1
    assert all(f"-p {port.name}" in result.stderr for port in ports_present)
    assert cli("ports").stdout.split() == [ports_present[0].name, "Prolific", ports_present[1].name]


def test_no_unit_gives_a_checklist(ports_present, cli):
    assert "sim://etrex" in cli("info").stderr
    ports_present.append(PortInfo("sim://etrex?nmea_mode=1&empty=1"))
    assert "sending NMEA" in cli("info").stderr


def test_the_port_from_the_environment(monkeypatch):
    monkeypatch.setenv("GARMIN_PORT", "sim://gps12?empty")
    with garmin.connect() as gps:
        assert gps.info.model == "GPS 12"


@pytest.mark.skipif(not Path("/proc").is_dir(), reason="only Linux tells who holds a port")
def test_a_port_in_use_without_a_lock(silent, ports_present, cli):
    ports_present.append(PortInfo(silent[1]))
    with held(silent[1], lock=False) as pid:
        assert f"FAILED in use:         python (process {pid})" in cli("doctor").stdout.replace("python3", "python")
        assert "Left alone" in cli("info").stderr
    assert not select.select([silent[0]], [], [], 0)[0]


class Bridge:
    """A serial server such as ser2net, in front of a simulated port."""

    bytesize, parity, stopbits, xonxoff, rtscts = 8, "N", 1, False, False
    cts = dsr = ri = cd = dtr = rts = break_condition = False

    def __init__(self, unit, scheme):
        self._port, self._scheme, self._rate = unit.port(), scheme, 9600
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.url = f"{scheme}://127.0.0.1:{self._listener.getsockname()[1]}"
        self.thread = threading.Thread(target=self._serve, daemon=True)
        self.thread.start()

    @property
    def baudrate(self):
        return self._rate

    @baudrate.setter
    def baudrate(self, rate):
        self._rate = rate
        self._port.set_baud(rate)

    def reset_input_buffer(self):
        pass

    reset_output_buffer = reset_input_buffer

    def write(self, data):
        self._client.sendall(data)

    def _serve(self):
        with self._listener, self._listener.accept()[0] as self._client, suppress(ConnectionError):
            self._client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            telnet = rfc2217.PortManager(self, self) if self._scheme == "rfc2217" else None
            while data := self._client.recv(4096):
                self._port.write(b"".join(telnet.filter(data)) if telnet else data)
                reply = self._port.read(0)
                self.write(b"".join(telnet.escape(reply)) if telnet else reply)


@pytest.mark.parametrize(("scheme", "changes_rate"), [("socket", False), ("rfc2217", True)])
@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # From inside pyserial.
def test_a_unit_on_another_machine(connect, scheme, changes_rate):
    unit = Simulator("gpsmap60", points=100)
    bridge = Bridge(unit, scheme)
    gps = connect(bridge.url)
    assert gps.get_tracks() == unit.contents().tracks
    gps.close()
    bridge.thread.join()
    assert (any(packet.id == 48 for packet in unit.unit.heard), unit.line.baud) == (changes_rate, 9600)


def test_nobody_listening():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(garmin.PortNotFoundError, match="Cannot connect"):
            garmin.connect(f"socket://127.0.0.1:{unused.getsockname()[1]}")
