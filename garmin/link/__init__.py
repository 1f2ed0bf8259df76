"""Packets on the wire: framing, ACK and NAK, USB packets, ids, baud changes. No I/O. Internal."""
