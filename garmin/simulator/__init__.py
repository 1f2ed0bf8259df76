"""A simulated Garmin unit, in process (`sim://MODEL?option=value`) or on a pseudo-terminal.

unit = Simulator("etrex", empty=True)
with garmin.connect(unit.port()) as gps:
    gps.put_waypoints(...)
"""

from ..ports.base import Port
from .options import parse_url
from .profiles import PROFILES
from .server import Server
from .simulator import Simulator

__all__ = ["MODELS", "Server", "Simulator"]

MODELS = tuple(PROFILES)


def open_port(name: str) -> Port:
    model, options = parse_url(name)
    return Simulator(model, **options).port(name)
