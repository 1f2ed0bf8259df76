"""Simulated units to back up and restore, and archives to tamper with."""

import io
import json
import zipfile
from dataclasses import replace

import garmin
from garmin import backup
from garmin.backup.archive.manifest import _seal, digest
from garmin.link.ids import Pid
from garmin.simulator import Simulator


def small(model="etrex", **options):
    return Simulator(model, **{"points": 20} | options)


def back_up(unit, output, port="sim://", link=None, **options):
    with garmin.connect(unit.port(port), **link or {}) as gps:
        return backup.make(gps, output, **options)


def restore(archive, unit, *only, **options):
    with garmin.connect(unit.port()) as gps:
        return backup.restore(archive, gps, *only, **options)


def records(unit):
    return unit.unit.memory.records


def payloads(unit, name):
    """Without what units discard: the time of a track point, and any padding after it."""
    size = unit.unit.codec.type_of(Pid.TRACK_POINT).layout.sizeof() if name == "tracks" else None
    return [
        record.payload[:8] + record.payload[12:size] if record.pid == Pid.TRACK_POINT else record.payload
        for record in records(unit)[name]
    ]


def snapshot(unit):
    return {name: [record.payload for record in held] for name, held in records(unit).items()}


def edit(unit, kind, place, **changes):
    """Change a record as the owner would on the unit."""
    old = records(unit)[kind][place]
    records(unit)[kind][place] = unit.unit.codec.write(old.pid, replace(old.value, **changes), **old.joins)


def actions(result):
    return {(note.action, note.kind, note.name) for note in result.report.notes}


def members_of(path):
    with zipfile.ZipFile(path) as zipped:
        return {name: zipped.read(name) for name in zipped.namelist()}


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", method) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def resealed(members, **changes):
    """With checksums that match again, as another program could make them."""
    fields = json.loads(members["manifest.json"]) | changes
    del fields["sha256"]
    for part in fields["parts"]:
        if content := members.get(f"records/{part['kind']}.bin"):
            part |= {"size": len(content), "sha256": digest(content)}
    return members | {"manifest.json": json.dumps(fields | {"sha256": _seal(fields)})}
