"""Looking for a unit when no port is named. Other devices hear nothing but the product request."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

from ..errors import GarminError, NoAnswerError, PortBusyError, PortError, PortNotFoundError
from ..link.exchange import run
from ..protocols.identify import identify
from . import open_port, system

_CHECKLIST = """No Garmin unit was found.{findings}
  - Is the unit on, and past its start screens?
  - Is its interface format GARMIN (Setup > Interface)?
  - Is the cable in at both ends? `garmin ports` should list the adapter.
  - `garmin doctor -p PORT` goes through the causes for one port.
To try the program without a unit, add -p sim://etrex"""


def find_port() -> str:
    """The port of the only unit that answers."""
    names = [port.name for port in system.list_ports()]
    with ThreadPoolExecutor(max(1, len(names))) as pool:
        answers = dict(zip(names, pool.map(_probe, names), strict=True))
    units = {name: answer for name, answer in answers.items() if isinstance(answer, str)}
    if len(units) == 1:
        return next(iter(units))
    if units:
        choices = "".join(f"\n  -p {name}  ({model})" for name, model in units.items())
        raise PortNotFoundError(f"Several units were found. Choose one:{choices}")
    findings = "".join(f"\n  {name}: {error}" for name, error in answers.items() if _worth_telling(error))
    raise PortNotFoundError(_CHECKLIST.format(findings=findings))


def _probe(name: str) -> str | GarminError:
    if name.startswith("usb:"):
        return "on USB"  # Its USB id has told already, and some models lock up when they are identified twice.
    if holders := system.holders_of(name):
        return PortBusyError(f"Left alone, because {', '.join(holders)} is using it.")
    try:
        with closing(open_port(name)) as port:
            return run(identify(port.link(), searching=True), port).model
    except GarminError as error:
        return error


def _worth_telling(error: object) -> bool:
    """Silence is usual, and so are the built-in ports that a system lists without having them."""
    return type(error) not in (NoAnswerError, PortError)
