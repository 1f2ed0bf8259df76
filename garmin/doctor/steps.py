"""The steps of an examination, from opening the port to reading the unit."""

import logging
from collections.abc import Generator, Iterator
from contextlib import closing, nullcontext, suppress

from ..errors import GarminError, NmeaModeError, NoAnswerError, PortBusyError, PortPermissionError
from ..link.base import Link
from ..link.exchange import run
from ..link.serial import SerialLink
from ..messages import Message
from ..messages.words import counted
from ..ports import open_port, system
from ..ports.base import Port
from ..ports.folder import FolderPort
from ..ports.recording import Recorder, recorder_for
from ..ports.serial import spelled_out
from ..protocols.session import Settings, start
from ..protocols.undocumented.unit_id import get_unit_id
from ..storage import FilePath
from .adapter import adapter_fault
from .finding import Finding
from .unit_checks import check_clock, check_line, check_list

log = logging.getLogger(__name__)

_NOT_STORED = ("clock", "position", "live")
_SILENCE = (
    "None, at any rate. Check that the unit is on, set to GARMIN format and plugged in. Some adapters cannot read a "
    "unit's low voltages, so try another."
)
_OPENING = (("port exists", "yes"), ("permission", "you may use it"), ("in use", "no other program holds it"))
_FAILED_STEP: dict[type, int] = {PortPermissionError: 1, PortBusyError: 2}  # Indices in _OPENING; else the first.


def examine(port: str, baud: int | None = None, record: FilePath | None = None) -> Iterator[Finding]:
    """Yield a finding for each step, up to the first that fails. Nothing on the unit is changed.

    With `record`, the conversation is saved in that file, and a unit that could be identified goes through all the
    steps. Each of its lists is then read too, to see that every record decodes. Raises a FileError if the file
    cannot be written; a fault of the port or the unit is a finding.
    """
    identified = False
    with closing(_steps(port, Settings(baud or "auto"), record)) as steps:
        for finding in steps:
            yield finding
            if not finding.passed and not (identified and record):
                return
            identified = identified or finding.step == "identification"


class _Transcript:
    """The tap of the link: it keeps what was heard after each write, and feeds the recorder."""

    def __init__(self, recorder: Recorder | None) -> None:
        self._recorder = recorder
        self.answers = [b""]

    def __call__(self, direction: str, data: bytes | int) -> None:
        if self._recorder:
            self._recorder(direction, data)
        if direction == "<" and isinstance(data, bytes):
            self.answers[-1] += data
        else:
            self.answers.append(b"")

    @property
    def bytes_heard(self) -> int:
        return sum(map(len, self.answers))


def _steps(name: str, settings: Settings, record: FilePath | None) -> Generator[Finding, None, None]:
    try:
        if holders := system.holders_of(spelled_out(name)):
            raise PortBusyError(f"{', '.join(holders)} has the port open and takes bytes from it. Stop that program.")
        port = open_port(name)
    except GarminError as error:
        if record:
            log.warning("%s could not be opened, so nothing is recorded in %s.", name, record)
        failed = _FAILED_STEP.get(type(error), 0)
        yield from (Finding(step, True, detail) for step, detail in _OPENING[:failed])
        yield Finding(_OPENING[failed][0], False, Message(error))
        return
    with closing(port):
        recorder = recorder_for(port, record) if record else None
        with closing(recorder) if recorder else nullcontext():
            if isinstance(port, FolderPort):
                from .drives import examine_drive  # The readers of files are slow to load.

                yield from examine_drive(port.folder)
            else:
                yield from (Finding(step, True, detail) for step, detail in _OPENING)
                yield from _conversation(port, settings, _Transcript(recorder), read_all=bool(record))


def _conversation(port: Port, settings: Settings, transcript: _Transcript, *, read_all: bool) -> Iterator[Finding]:
    link = port.link(transcript)
    try:
        session = run(start(link, settings, can_change_baud=port.can_change_baud), port)
    except GarminError as error:
        yield from _why_unidentified(link, transcript, error)
        return
    try:
        where = f"at {link.baud} baud" if isinstance(link, SerialLink) else "on USB"
        yield Finding("bytes heard", True, counted(transcript.bytes_heard, "byte"))
        yield Finding("mode", True, f"Garmin packets {where}")
        yield Finding("identification", True, f"{session.info.description} (product {session.info.product_id})")
        if session.info.keeps_files:
            from .drives import KEEPS_FILES

            yield Finding("stored data", False, KEEPS_FILES)
        yield run(check_line(session), port)
        yield run(check_clock(session), port)
        if read_all:
            with suppress(GarminError):  # The first list shows the same fault, as a finding.
                run(get_unit_id(session), port)  # So that the recording also answers `garmin info`.
            for name in session.bindings:
                if name not in _NOT_STORED:
                    yield run(check_list(session, name), port)
    finally:
        run(session.close(), port)


def _why_unidentified(link: Link, transcript: _Transcript, error: GarminError) -> Iterator[Finding]:
    heard, reason = transcript.bytes_heard, Message(error)
    silence = _SILENCE if isinstance(link, SerialLink) and isinstance(error, NoAnswerError) else reason
    yield Finding("bytes heard", bool(heard), counted(heard, "byte") if heard else silence)
    if isinstance(link, SerialLink) and (fault := adapter_fault(error, transcript.answers)):
        yield Finding("adapter", False, fault)
    no_packets = isinstance(link, SerialLink) and link.framer.skipped + len(link.framer.loose) == heard
    wrong_mode = isinstance(error, NmeaModeError) or no_packets
    yield Finding("mode", not wrong_mode, reason if wrong_mode else "Garmin packets")
    yield Finding("identification", False, reason)
