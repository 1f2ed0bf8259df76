"""The unit's serial number."""

from ...errors import NoAnswerError
from ...link.exchange import Exchange
from ...link.ids import Command, Pid, number_in
from ...link.serial import DEFAULT_BAUD
from ...link.usb import UsbLink
from ..session import Session


def get_unit_id(session: Session) -> Exchange[int | None]:
    """The unit's serial number, or None if it does not tell or cannot safely be asked."""
    if isinstance(session.link, UsbLink):
        return session.link.unit_id
    # The command is undocumented, and may erase the database of an early aviation unit.
    is_safe = session.info.lists_protocols and "A010" in session.info.protocols
    if not is_safe or session.settings.baud == DEFAULT_BAUD:
        return None
    try:
        payload = yield from session.ask_briefly(Command.UNIT_ID, Pid.UNIT_ID, patience=0.6)
    except NoAnswerError:
        return None
    return number_in(payload, 4)
