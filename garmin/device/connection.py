"""What the blocking and the asyncio face share: an open port, its link, and the recording."""

import os
from contextlib import ExitStack

from ..errors import NoAnswerError
from ..link.exchange import Exchange
from ..ports import open_port
from ..ports.base import Port
from ..protocols.session import Session, Settings, start

FilePath = str | os.PathLike[str]


class Connection:
    """Making one blocks: it may search for the unit, or reach out over the network."""

    def __init__(self, port: FilePath | Port | None, settings: Settings, record: FilePath | None) -> None:
        self._settings = settings
        with ExitStack() as on_failure:
            self.port = port if isinstance(port, Port) else open_port(port_name(port))
            on_failure.callback(self.port.close)
            self._recorder = None
            if record is not None:
                from ..ports.recording import Recorder

                self._recorder = Recorder.of(self.port, record)
            on_failure.pop_all()

    def start(self) -> Exchange[Session]:
        try:
            link = self.port.link(self._recorder)
            return (yield from start(link, self._settings, can_change_baud=self.port.can_change_baud))
        except NoAnswerError as error:
            raise type(error)(f"{self.port.name}: {error}") from None

    def finish_recording(self) -> None:
        if self._recorder:
            self._recorder.close()


def port_name(port: FilePath | None) -> str:
    """The port that was named, else the one in GARMIN_PORT, else the one on which a unit is found."""
    if name := os.fspath(port or os.environ.get("GARMIN_PORT", "")):
        return name
    from ..ports.discovery import find_port

    return find_port()
