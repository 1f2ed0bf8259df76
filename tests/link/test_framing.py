import pytest
from hypothesis import given
from hypothesis import strategies as st

from garmin import UnsupportedError
from garmin.link.framing import Framer, frame
from garmin.link.ids import Packet
from garmin.link.usb import Layer, Unpacker, pack
from tests.units import wire

VECTORS = [
    (Packet(254), "10 FE 00 02 10 03"),
    (Packet(6, b"\xfe\0"), "10 06 02 FE 00 FA 10 03"),
    (Packet(6, b"\xfe"), "10 06 01 FE FB 10 03"),
    (Packet(248, b"GPS V4.10\0"), "10 F8 0A 47 50 53 20 56 34 2E 31 30 00 DB 10 03"),
    (Packet(21, b"\x23\0"), "10 15 02 23 00 C6 10 03"),
    (Packet(27, b"\x10\0"), "10 1B 02 10 10 00 D3 10 03"),
    (Packet(27, b"\xd3\0"), "10 1B 02 D3 00 10 10 10 03"),
    (Packet(27, b"\x10\x03"), "10 1B 02 10 10 03 D0 10 03"),
]
awkward = st.lists(st.sampled_from([0x10, 0x03]) | st.integers(0, 255), max_size=255).map(bytes)
packets = st.lists(st.builds(Packet, st.integers(0, 255).filter(lambda id_: id_ not in (3, 16)), awkward), max_size=6)
sizes = st.lists(st.integers(1, 40), min_size=1)


def in_chunks(reader, data, sizes):
    found, turn = [], 0
    while data:
        size, turn = sizes[turn % len(sizes)], turn + 1
        found, data = found + reader.feed(data[:size]), data[size:]
    return found


@pytest.mark.parametrize(("packet", "text"), VECTORS)
def test_vectors(packet, text):
    assert frame(packet) == bytes.fromhex(text)
    assert Framer().feed(bytes.fromhex(text)) == [packet]


@given(packets, sizes)
def test_any_packets_in_any_chunks(packets, sizes):
    data = b"".join(map(frame, packets))
    assert data == b"".join(wire(*packet) for packet in packets)
    assert in_chunks(Framer(), data, sizes) == packets


def test_the_longest_frame_byte_by_byte():
    packet = Packet(35, b"\x10" * 255)
    assert in_chunks(Framer(), frame(packet), [1]) == [packet]


@pytest.mark.parametrize("junk", [b"\x86", b"\x10", b"\x10\x10", b"\x10\x03", b"\x10\x22\x18ab", b"$GPRMC,1*00\r\n"])
def test_junk_hides_no_frame(junk):
    framer = Framer()
    assert framer.feed(junk + wire(34, b"abc") + junk + wire(12, b"\6\0")) == [Packet(34, b"abc"), Packet(12, b"\6\0")]
    assert framer.skipped == 2 * len(junk)


def test_no_changed_byte_goes_unnoticed():
    good = wire(34, b"\x10\x03\x10abc")
    for place in range(len(good)):
        for flip in range(1, 256):
            bad = bytearray(good)
            bad[place] ^= flip
            assert Framer().feed(bytes(bad) + good) == [Packet(34, b"\x10\x03\x10abc")]


def test_junk_does_not_pile_up():
    framer = Framer()
    for _ in range(100):
        framer.feed(b"\x10\x22" + bytes(1000))
    assert len(framer.loose) < 600


@pytest.mark.parametrize("packet", [Packet(990), Packet(35, bytes(256))])
def test_what_serial_cannot_carry(packet):
    with pytest.raises(UnsupportedError, match="needs USB"):
        frame(packet)


def test_usb_vectors():
    assert pack(Packet(5), Layer.USB).hex() == "000000000500000000000000"
    assert pack(Packet(1065, b"ab")).hex() == "1400000029040000020000006162"


@given(st.lists(st.builds(Packet, st.integers(1, 7000), st.binary(max_size=300)), max_size=5), sizes)
def test_usb_packets_in_any_chunks(packets, sizes):
    assert in_chunks(Unpacker(), b"".join(map(pack, packets)), sizes) == [(20, packet) for packet in packets]


def test_usb_packet_that_lost_its_first_byte():
    point = Packet(34, bytes(range(23)))
    assert Unpacker().feed(pack(point)[1:]) == [(20, point)]
