"""A simulated Garmin unit, in process (`sim://MODEL?option=value`) or on a pseudo-terminal.

unit = Simulator("etrex", empty=True)
with garmin.connect(unit.port()) as gps:
    gps.put_waypoints(...)
"""

from ..errors import PortNotFoundError
from ..messages.words import listed
from ..ports.base import Port
from .drives import DRIVE_MODELS, DriveSimulator
from .options import parse_url
from .profiles import PROFILES
from .server import Server
from .simulator import Simulator

__all__ = ["DRIVE_MODELS", "MODELS", "DriveSimulator", "Server", "Simulator", "from_url"]

MODELS = tuple(PROFILES)


def from_url(url: str) -> Simulator | DriveSimulator:
    """Return the unit that a sim:// URL describes. It keeps its data from one `port` to the next. Raises PortError."""
    model, options = parse_url(url)
    if model.lower() not in (*PROFILES, *DRIVE_MODELS):
        choices = listed([*MODELS, *DRIVE_MODELS], "or")
        raise PortNotFoundError(f"There is no simulated model {model!r}. Choose {choices}.")
    return (DriveSimulator if model.lower() in DRIVE_MODELS else Simulator)(model, **options)


def open_port(name: str) -> Port:
    return from_url(name).port(name)
