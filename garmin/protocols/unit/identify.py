"""Finding out who is on the line (A000, A001), at whatever rate it talks and whatever it was doing."""

import logging
import re
from contextlib import suppress
from itertools import count
from typing import NamedTuple

from ...datatypes.code_page import DEFAULT_ENCODING
from ...errors import LinkError, NmeaModeError, NoAnswerError, UnsupportedError
from ...link.base import ACK_TIMEOUT, Link, silence
from ...link.baud import FAST_RATES
from ...link.exchange import Exchange
from ...link.ids import PANEL_MOUNT, STANDARD, Command, Packet, Pid, number_in
from ...link.serial import DEFAULT_BAUD, SerialLink
from ...link.usb import UsbLink
from ...messages import Message, Remedy
from . import products
from .capabilities import Capabilities
from .info import UnitInfo

log = logging.getLogger(__name__)

NMEA_BAUD = 4800
USUAL_RATES = (DEFAULT_BAUD, *FAST_RATES, NMEA_BAUD)
_REQUEST = Packet(Pid.PRODUCT_REQUEST)
_REPLIES = {Pid.PRODUCT, Pid.EXTENDED_PRODUCT, Pid.PROTOCOLS}
_NMEA_SENTENCE = re.compile(rb"\$(G[A-Z]|PG)[A-Z]{3},")
_REPLY_WAIT = 3.0
_ARRAY_WAIT = 1.0  # Only silence tells that a unit sends no protocol array.
_LONGEST_LEFT_OVER = 120.0
_MOST_REQUESTS = 8
_MOST_REPLIES = 32
_NOTICE_AFTER_RECORDS = 50
_STALL_WHEN_ASKED_TWICE = {  # Over USB.
    285: "GPSMAP 276C",
    402: "GPSMAP 396",
    695: "eTrex Venture HC",
    941: "eTrex Venture HC",
    957: "eTrex Legend H and Vista H",
    1095: "GPS 72H",
}
_LIST_RECORDS = {
    *(Pid.WAYPOINT, Pid.PROXIMITY, Pid.ROUTE_HEADER, Pid.ROUTE_POINT, Pid.ROUTE_LINK),
    *(Pid.TRACK_HEADER, Pid.TRACK_POINT, Pid.ALMANAC, Pid.LAP, Pid.FLIGHT),
}
_LEFT_OVER = {dialect.ids[pid] for dialect in (STANDARD, PANEL_MOUNT) for pid in _LIST_RECORDS if pid in dialect.ids}


class EchoError(NoAnswerError):
    """The host hears its own bytes, and so could take its own ACKs for the unit's."""


class Product(NamedTuple):
    product_id: int
    version: int  # Times 100.
    strings: list[str]

    @classmethod
    def unpack(cls, payload: bytes) -> "Product":
        return cls(number_in(payload), int.from_bytes(payload[2:4], "little", signed=True), strings_in(payload[4:]))


def strings_in(payload: bytes) -> list[str]:
    return payload.removesuffix(b"\0").decode(DEFAULT_ENCODING, "replace").split("\0") if payload else []


def capabilities_in(replies: list[Packet]) -> Capabilities | None:
    """As the unit lists them, or else from the table of older products."""
    payloads = dict(replies)
    if Pid.PROTOCOLS in payloads:
        return Capabilities.unpack(payloads[Pid.PROTOCOLS])
    product = Product.unpack(payloads.get(Pid.PRODUCT, b""))
    return products.look_up(product.product_id, product.version)


def is_answering(link: Link, *, tries: int, timeout: float = ACK_TIMEOUT) -> Exchange[bool]:
    """Whether the unit takes a product request, which is the one packet that no unit can misread."""
    answered = yield from link.try_send(_REQUEST, {Pid.PRODUCT}, tries=tries, timeout=timeout)
    if answered:
        yield from link.drain()
    return answered


def identify(link: Link, rates: tuple[int, ...] = USUAL_RATES, *, searching: bool = False) -> Exchange[UnitInfo]:
    """While `searching`, the port may belong to some other device, which gets nothing but the product request."""
    if isinstance(link, SerialLink):
        yield from _find_rate(link, rates, searching)
    elif isinstance(link, UsbLink):
        yield from link.start_session()
        yield from link.send(_REQUEST)
    replies: list[Packet] = []
    for attempt in range(3):
        if attempt:
            yield from link.send(_REQUEST, _REPLIES)
        replies = yield from _collect_replies(link, replies)
        if info := _info_from(replies, link.transport):
            return info
        product = dict(replies).get(Pid.PRODUCT, b"")
        if link.transport == "usb" and number_in(product) in _STALL_WHEN_ASKED_TWICE:
            break
    raise _unidentified(replies)


def _find_rate(link: SerialLink, rates: tuple[int, ...], searching: bool) -> Exchange[None]:
    """Send the product request at each rate until one is answered."""
    heard_nmea = False
    rounds = [(rate, 2) for rate in rates]
    if not searching:
        rounds.append((rates[0], 4))
    for rate, tries in rounds:
        yield from link.set_baud(rate)
        for attempt in range(tries):
            if attempt and not searching:
                yield from link.request_resend()  # A unit that a dead program left in mid-transfer may wait for this.
            # NMEA comes in bursts a second apart, so its rates get the time to hear one.
            if (yield from _request(link, 0.6 if rate in (rates[0], NMEA_BAUD) else 0.3)):
                return
            heard_nmea = heard_nmea or bool(_NMEA_SENTENCE.search(link.framer.loose))
    if heard_nmea:
        raise NmeaModeError(
            "The unit is sending NMEA text and ignores requests. On the unit, open Setup > Interface and set the "
            "format to GARMIN (GRMN/GRMN, HOST on older models)."
        )
    if link.framer.skipped or link.framer.loose:
        told = "Bytes arrive, but no Garmin packets. Set the unit's interface format to GARMIN, check that this is "
        told += "the right port, and give "
        raise NoAnswerError(Message(told, Remedy("connect", "baud"), " if the unit uses an unusual rate."))
    raise NoAnswerError(
        "No answer from the unit. Check that it is on and past its start screens, that its interface format is "
        "GARMIN, and that the cable is seated; `garmin doctor` goes through the causes."
    )


def _request(link: SerialLink, timeout: float) -> Exchange[bool]:
    """False if nothing intact was heard. Any packet shows that the rate is right, and the request is then repeated."""
    link.inbox.clear()
    for attempt in range(_MOST_REQUESTS):
        with suppress(LinkError):
            yield from link.send(_REQUEST, {_REQUEST.id, *_REPLIES, *_LEFT_OVER}, tries=1, timeout=timeout)
            if _REQUEST not in link.inbox:
                if not (yield from _stop_earlier_transfer(link)):
                    return True
                continue
        if _REQUEST in link.inbox:
            raise EchoError(
                "The port echoes what is sent to it. The cable joins the send and receive pins, the adapter is faulty "
                "or set to loop back, or this is a modem. Try another cable, adapter or port."
            )
        if not attempt and not link.inbox:
            return False
    raise NoAnswerError("The unit sends packets but does not answer. Check the cable, or switch the unit off and on.")


def _stop_earlier_transfer(link: SerialLink) -> Exchange[bool]:
    """If records are still coming for a program that is gone, abort that; their ids tell the dialect."""
    ids = {packet.id for packet in link.inbox}
    if ids & _REPLIES or not ids & _LEFT_OVER:
        return False
    log.info("The unit is still sending an earlier transfer.")
    dialect = STANDARD if ids & _LIST_RECORDS else PANEL_MOUNT
    yield from link.try_send(dialect.command(Command.ABORT), tries=1, timeout=0.5)
    # A unit that cannot abort has to be heard out.
    deadline, last = link.clock() + _LONGEST_LEFT_OVER, None
    for heard in count():
        record = yield from link.poll(_LEFT_OVER, 0.3)
        if record in (None, last):
            break
        if link.clock() > deadline:
            raise NoAnswerError("The unit does not stop sending an earlier transfer. Switch it off and on.")
        if heard == _NOTICE_AFTER_RECORDS:
            log.warning("The unit is still sending to a program that has ended. Waiting for it to finish.")
        last = record
    return True


def _collect_replies(link: Link, earlier: list[Packet]) -> Exchange[list[Packet]]:
    replies = list(earlier)
    with suppress(NoAnswerError):
        while len(replies) < _MOST_REPLIES and not {Pid.PRODUCT, Pid.PROTOCOLS} <= dict(replies).keys():
            if Pid.PRODUCT not in dict(replies):
                replies.append((yield from link.receive(_REPLIES, _REPLY_WAIT)))
            else:
                is_older_product = capabilities_in(replies) is not None  # Without an array, only the table knows it.
                replies.append((yield from _await_array(link, _ARRAY_WAIT if is_older_product else _REPLY_WAIT)))
    return list(dict.fromkeys(replies))


def _await_array(link: Link, patience: float) -> Exchange[Packet]:
    """Send a NAK only after damaged bytes, since a unit that has no array may answer one with its last packet."""
    if packet := (yield from link.poll(_REPLIES, patience)):
        return packet
    if isinstance(link, SerialLink) and link.framer.loose:
        return (yield from link.receive(_REPLIES, patience))
    raise silence(patience)


def _info_from(replies: list[Packet], transport: str) -> UnitInfo | None:
    payloads = dict(replies)
    if len(payloads.get(Pid.PRODUCT, b"")) < 4 or not (capabilities := capabilities_in(replies)):
        return None
    product_id, version, strings = Product.unpack(payloads[Pid.PRODUCT])
    listed = Pid.PROTOCOLS in payloads
    description, *details = strings or [""]
    details += [text for reply in replies if reply.id == Pid.EXTENDED_PRODUCT for text in strings_in(reply.payload)]
    return UnitInfo(
        product_id, version / 100, description, capabilities.entries, tuple(filter(None, details)), listed, transport
    )


def _unidentified(replies: list[Packet]) -> Exception:
    if payload := dict(replies).get(Pid.PRODUCT):
        product = Product.unpack(payload)
        return UnsupportedError(
            f"The unit ({' '.join(product.strings[:1])}, product {product.product_id}) does not list its protocols "
            "and is not among the known older models, so it is not safe to send it commands."
        )
    return NoAnswerError("The unit took the request but did not say what it is. Switch it off and on, and try again.")
