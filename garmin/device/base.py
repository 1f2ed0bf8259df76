"""What a connected unit has, whether its calls block or are awaited."""

from ..errors import PortError
from ..protocols.session import Session
from .connection import Connection


class BaseDevice:
    def __init__(self, connection: Connection, session: Session) -> None:
        self._connection, self._open = connection, True
        self.session = session  # For the library's own protocols, with `run`.
        self.info = session.info
        self.port = connection.port.name

    def __repr__(self) -> str:
        return f"<{self.info.model} on {self.port}{'' if self._open else ', closed'}>"

    @property
    def retries(self) -> int:
        """How many packets the line has lost or damaged since the unit was identified."""
        return self.session.retries

    def _check_open(self) -> None:
        if not self._open:
            raise PortError("The connection to the unit is closed.")
