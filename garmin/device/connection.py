"""What a blocking and an asyncio device share: an open port, its link or its drive, and the recording."""

import os
from contextlib import ExitStack
from typing import TYPE_CHECKING

from ..errors import NoAnswerError
from ..link.exchange import Exchange
from ..ports import open_port
from ..ports.base import Port
from ..ports.folder import FolderPort
from ..protocols.session import Session, Settings, start

if TYPE_CHECKING:
    from ..drive.mounted import Drive

FilePath = str | os.PathLike[str]


class Connection:
    """Making one blocks: it may search for the unit, or reach out over the network."""

    def __init__(self, port: FilePath | Port | None, settings: Settings, record: FilePath | None) -> None:
        self.settings = settings
        with ExitStack() as on_failure:
            self.port = port if isinstance(port, Port) else open_port(port_name(port))
            on_failure.callback(self.port.close)
            self._recorder = None
            self.drive: Drive | None = None
            if isinstance(self.port, FolderPort):
                from ..drive.mounted import open_drive  # The readers of files are slow to load.

                self.drive = open_drive(self.port.folder)
            if record is not None:
                from ..ports.recording import recorder_for

                self._recorder = recorder_for(self.port, record)
            on_failure.pop_all()

    def start(self) -> Exchange[Session | None]:
        """A drive has no session."""
        if self.drive:
            return None
        try:
            link = self.port.link(self._recorder)
            return (yield from start(link, self.settings, can_change_baud=self.port.can_change_baud))
        except NoAnswerError as error:
            raise type(error)(f"{self.port.name}: {error}") from None

    def finish_recording(self) -> None:
        if self._recorder:
            self._recorder.close()


def port_name(port: FilePath | None) -> str:
    """The port that was named, else the one in GARMIN_PORT, else the one on which a unit is found."""
    if name := os.fspath(port or os.environ.get("GARMIN_PORT", "")):
        return name
    from .search import find_port

    return find_port()
