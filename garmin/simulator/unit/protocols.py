"""The unit's side of the application protocols: packets in, packets out. It ignores what it does not know."""

from collections import deque
from collections.abc import Callable
from functools import cached_property, partial
from random import Random

from ...link.ids import Command, Packet, Pid, number_in, uint16, uint32
from ...protocols.records.codec import Codec, Record
from ...protocols.unit.capabilities import Binding, Capabilities
from ..options import Options
from ..profiles import Profile
from .history import logged
from .memory import Memory
from .receiver import Receiver


class Unit:
    def __init__(self, profile: Profile, options: Options, codec: Codec, memory: Memory) -> None:
        self.profile, self.options, self.codec, self.memory = profile, options, codec, memory
        self.capabilities = Capabilities.parse(profile.protocols)
        self.dialect = self.capabilities.dialect
        self.unit_id = 3_300_000_000 + profile.product_id if options.unit_id is None else options.unit_id
        self.receiver = Receiver(options)
        self.random = Random(options.seed)
        self.outbox: deque[Packet] = deque()
        self.heard: deque[Packet] = deque(maxlen=10_000)
        self.streaming = options.streaming
        self.powered = True
        self.records_left = options.silence
        self._records_passed = 0
        self._upload: list[Record] | None = None
        self._record_ids = {
            self.dialect.ids[pid] for one in codec.bindings.values() if one.transfer.is_list for pid in one.types
        }
        # Both by their numbers on the wire.
        self.packet_handlers: dict[int, Callable[[Packet], None]] = {}
        self.command_handlers: dict[int, Callable[[], None]] = {}
        self._connect_handlers()

    def handle(self, packet: Packet) -> None:
        self.heard.append(packet)
        if handler := self.packet_handlers.get(packet.id):
            handler(packet)

    def reply(self, packet_id: int, payload: bytes) -> None:
        """Queue a packet by its id on the wire."""
        self.outbox.append(Packet(packet_id, payload))

    def is_request(self, packet: Packet) -> bool:
        """Whether the packet ends whatever the unit was sending."""
        if packet.id == self.dialect.ids[Pid.COMMAND]:
            command = self.dialect.command_in(packet)
            ignored = command == Command.ABORT and self.options.ignores_abort
            return not ignored and command not in (Command.PING, Command.STOP_PVT)
        return packet.id in (Pid.PRODUCT_REQUEST, self.dialect.ids[Pid.RECORDS])

    def is_record(self, packet: Packet) -> bool:
        return packet.id in self._record_ids

    def survives(self, packet: Packet) -> bool:
        """Count a record that is about to pass, for the `silence` option."""
        if self.records_left is not None and self.is_record(packet):
            self.powered = self.powered and self.records_left > 0
            self.records_left -= 1
        return self.powered

    def pause_at(self, packet: Packet) -> float:
        """Count a record that passes, for the `pause` option. Returns the seconds of the pause that it begins."""
        options = self.options
        if not (options.pause and options.pause_every and self.is_record(packet)):
            return 0
        self._records_passed += 1
        return 0 if self._records_passed % options.pause_every else options.pause

    def fix_packets(self) -> list[Packet]:
        satellites = [Packet(Pid.SATELLITES, self.receiver.satellites())] if self.profile.sends_satellites else []
        return [*satellites, Packet(Pid.PVT, self.receiver.next_fix())]

    def _connect_handlers(self) -> None:
        packets: dict[Pid, Callable[[Packet], None]] = {
            Pid.PRODUCT_REQUEST: self._identify,
            Pid.COMMAND: self._obey,
            Pid.RECORDS: self._begin_upload,
            Pid.TRANSFER_COMPLETE: self._end_upload,
        }
        commands: dict[Command, Callable[[], None]] = {Command.POWER_OFF: self._power_off}
        for binding in self.codec.bindings.values():
            commands[binding.transfer.command] = partial(self._send, binding)
            if binding.writable:
                packets |= dict.fromkeys(binding.types, self._take)
        if "live" in self.codec.bindings:
            commands[Command.START_PVT] = partial(self._set_streaming, True)
            commands[Command.STOP_PVT] = partial(self._set_streaming, False)
        if self.profile.lists_protocols:
            commands[Command.UNIT_ID] = lambda: self._queue(Pid.UNIT_ID, uint32(self.unit_id))
        self.packet_handlers |= {self.dialect.ids[pid]: handler for pid, handler in packets.items()}
        numbers = self.dialect.commands
        self.command_handlers |= {numbers[command]: act for command, act in commands.items() if command in numbers}

    def _power_off(self) -> None:
        self.powered = False

    def _set_streaming(self, streaming: bool) -> None:
        self.streaming = streaming

    def _identify(self, _: Packet) -> None:
        profile = self.profile
        self._end_upload()
        self.streaming = False
        description = profile.description.encode() + b"\0"
        self._queue(Pid.PRODUCT, uint16(profile.product_id) + uint16(profile.version) + description)
        if profile.lists_protocols:
            self._queue(Pid.PROTOCOLS, self.capabilities.pack())

    def _obey(self, packet: Packet) -> None:
        if self.is_request(packet):
            self._end_upload()  # What had arrived of an upload stays.
        if handler := self.command_handlers.get(number_in(packet.payload)):
            handler()

    def _send(self, binding: Binding) -> None:
        transfer, options = binding.transfer, self.options
        if not transfer.is_list:
            (pid,) = binding.types
            reading = {"clock": self.receiver.time, "position": self.receiver.position}.get(transfer.name)
            records = [self.codec.write(pid, reading)] if reading else self.memory.records[transfer.name]
            for record in records:
                self._queue(pid, record.payload)
            return
        if transfer.name == "tracks":
            self._log(options.logging)
        records = self.memory.records[transfer.name]
        self._queue(Pid.RECORDS, uint16(len(records) % 65536))
        if transfer.name == "tracks":
            records = logged(records, options.logging_during, self.codec, standing=options.standing)
            self._log(options.logging_during)
        for record in records:
            copies = 2 if self._happens(options.twice) else 1
            if self._happens(options.skip):
                copies -= 1
            self.outbox += [self.dialect.packet(record.pid, self._padded(record))] * copies
        self.outbox.append(self.dialect.command(transfer.command, Pid.TRANSFER_COMPLETE))

    def _log(self, count: int) -> None:
        options, held = self.options, self.memory.records
        held["tracks"] = logged(held["tracks"], count, self.codec, standing=options.standing, wraps=options.log_wraps)

    def _padded(self, record: Record) -> bytes:
        if record.pid != Pid.TRACK_POINT or not self.profile.track_padding:
            return record.payload
        return record.payload[: self._point_size] + self.profile.track_padding

    @cached_property
    def _point_size(self) -> int:
        return int(self.codec.type_of(Pid.TRACK_POINT).layout.sizeof())

    def _begin_upload(self, _: Packet) -> None:
        self._end_upload()
        self._upload = []

    def _take(self, packet: Packet) -> None:
        record = self.codec.read(self.dialect.pids[packet.id], packet.payload)
        if record.pid == Pid.DATE_TIME and record.value:
            self.receiver.time = record.value
        elif record.pid == Pid.POSITION and record.value:
            self.receiver.position = record.value
        elif record.pid == Pid.PROFILE:
            self.memory.store("profile", [record])
        elif self._upload is not None:
            self._upload.append(record)

    def _end_upload(self, end: Packet | None = None) -> None:
        """The records tell which list this is. The end mark may be wrong, so it serves only if there are none."""
        records, self._upload = self._upload, None
        if records is None:
            return
        for name, binding in self.codec.bindings.items():
            own = [record for record in records if record.pid in binding.types]
            named = end and not records and self.dialect.command_in(end) == binding.transfer.command
            if (own or named) and binding.writable and binding.transfer.is_list:
                self.memory.store(name, own)
                if name == "almanac":
                    self.outbox.append(self.dialect.command(Command.TIME))

    def _queue(self, pid: Pid, payload: bytes) -> None:
        self.reply(self.dialect.ids[pid], payload)

    def _happens(self, chance: float) -> bool:
        return bool(chance) and self.random.random() < chance
