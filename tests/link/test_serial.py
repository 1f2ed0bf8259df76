import pytest

from garmin import LinkError, NoAnswerError
from garmin.link.base import PATIENCE, TRIES
from garmin.link.exchange import run
from garmin.link.ids import Packet
from tests.units import Scripted, ack, nak, wire

WAYPOINT = Packet(35, b"abc")
FRAME = wire(*WAYPOINT)


def send(port):
    link = port.link()
    run(link.send(WAYPOINT), port)
    return link


@pytest.mark.parametrize("reply", [ack(35), wire(6, b"\x23"), b"\x86" + ack(35), ack(34) + ack(35)])
def test_acks(reply):
    port = Scripted({FRAME: [reply]})
    assert send(port).resends == 0
    assert port.written == [FRAME]


@pytest.mark.parametrize(("first", "blind"), [(nak(35), 0), (nak(99), 0), (wire(21), 0), (b"", 1), (ack(34), 1)])
def test_resends(first, blind):
    port = Scripted({FRAME: [first, ack(35)]})
    link = send(port)
    assert port.written == [FRAME, FRAME]
    assert (link.resends, link.blind_resends) == (1, blind)


@pytest.mark.parametrize(
    ("reply", "error", "text"), [(nak(35), LinkError, "damaged"), (b"", NoAnswerError, "did not answer")]
)
def test_resends_are_bounded(reply, error, text):
    port = Scripted({FRAME: [reply]})
    with pytest.raises(error, match=text):
        send(port)
    assert port.written == [FRAME] * TRIES


def test_a_late_ack_does_not_count_for_the_next_packet():
    port = Scripted({FRAME: [b"", [ack(35), ack(35)], b"", ack(35)]})
    run(send(port).send(WAYPOINT), port)
    assert port.written == [FRAME] * 4


def test_data_while_awaiting_an_ack_is_acknowledged_and_kept():
    port = Scripted({FRAME: [[wire(51, b"fix"), ack(35)]]})
    assert list(send(port).inbox) == [Packet(51, b"fix")]
    assert port.written == [FRAME, ack(51)]


def test_the_reply_serves_as_the_ack():
    port = Scripted({FRAME: [wire(27, b"\0\0")]})
    link = port.link()
    run(link.send(WAYPOINT, {27}), port)
    assert run(link.receive({27}), port) == Packet(27, b"\0\0")
    assert port.written == [FRAME, ack(27)]


def test_a_damaged_frame_is_asked_for_again():
    port = Scripted({nak(0): [FRAME]})
    port.pending.append(FRAME.replace(b"abc", b"abd"))
    assert run(port.link().receive({35}), port) == WAYPOINT
    assert port.written == [nak(0), ack(35)]


def test_junk_before_a_good_frame_earns_no_nak():
    port = Scripted({})
    port.pending.extend([b"\x10\x22junk\x10\x03", FRAME])
    assert run(port.link().receive({35}), port) == WAYPOINT
    assert port.written == [ack(35)]


@pytest.mark.parametrize("idle", [b"", b"\x10\x22" + bytes(60), wire(51, bytes(64)), wire(200), nak(0)])
def test_nothing_extends_the_deadline(idle):
    port = Scripted({}, idle)
    link = port.link()
    with pytest.raises(NoAnswerError):
        run(link.receive({35}), port)
    assert PATIENCE <= port.now < PATIENCE + 0.2
    assert len(link.inbox) <= 1
