"""Reading bytes as a user's file, with the notices that it gives."""

import io
from datetime import UTC, datetime
from functools import reduce
from operator import xor
from zipfile import ZIP_DEFLATED, ZipFile

import garmin


def read(content, **options):
    """The collection, the notices as one text, and whether the work was partial."""
    notices = []
    data = content.encode() if isinstance(content, str) else content
    collection = garmin.read(io.BytesIO(data), on_notice=notices.append, **options)
    return collection, "\n".join(notices), any(notice.partial for notice in notices)


def may(day, *clock):
    return datetime(2024, 5, day, *clock, tzinfo=UTC)


def gpx(name):
    return f'<gpx version="1.1"><wpt lat="47.25" lon="9.34"><name>{name}</name></wpt></gpx>'.encode()


def zipped(members):
    stream = io.BytesIO()
    with ZipFile(stream, "w", ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def nmea(*bodies):
    return "".join(f"${body}*{reduce(xor, body.encode()):02X}\r\n" for body in bodies)


def names(collection):
    return [waypoint.name for waypoint in collection.waypoints]
