"""Packets and files packed with struct from the protocol's description, and a way to make a unit answer with them."""

import struct

from garmin.link.ids import Packet


def answer(simulator, *replies, command=None, packet=None):
    """From now on the unit answers this command or packet with these (id, payload) pairs."""

    def reply(*_):
        simulator.unit.outbox.extend(Packet(*one) for one in replies)

    if command is None:
        simulator.unit.packet_handlers[packet] = reply
    else:
        simulator.unit.command_handlers[command] = reply


def heard(simulator, *ids):
    return [tuple(packet) for packet in simulator.unit.heard if packet.id in ids]


def gmapsupp(size=3000, mask=0, tiles=1):
    """Blocks of 1024 bytes, the directory at 0x400, and a last subfile of `size` bytes that ends the file."""

    def entry(name, length, blocks, part=0):
        return struct.pack("<B11sIxH13x240H", 1, name, length, part, *blocks, *[0xFFFF] * (240 - len(blocks)))

    header = bytearray(1024)
    header[0x10:0x16], header[0x40:0x47], header[0x61:0x63] = b"DSKIMG", b"\x02GARMIN", b"\x09\x01"
    header[0x1FE:0x200] = b"\x55\xaa"
    directory = entry(b" " * 11, 8192, range(8))
    directory += b"".join(entry(b"%08dTRE" % tile, 10, [8 + tile]) for tile in range(tiles))
    blocks = range(8 + tiles, 8 + tiles + -(-size // 1024))
    for part, start in enumerate(range(0, len(blocks), 240)):
        directory += entry(b"00000000RGN", 0 if part else size, blocks[start : start + 240], part)
    body = bytes(number * number % 251 for number in range(1024 * tiles + size))
    return bytes(byte ^ mask for byte in (header + directory).ljust(8192, b"\0") + body)
