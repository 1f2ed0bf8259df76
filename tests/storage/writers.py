"""Every command and library call that writes a file. A new command must be added here."""

import shlex
from collections.abc import Callable
from dataclasses import dataclass

import garmin
from garmin import Collection, Fix, FixQuality, Image, Position, Waypoint, backup, overview
from garmin.formats.live import open_log
from garmin.formats.pictures import write_image
from garmin.simulator import Server, Simulator
from tests.support import FIXTURES
from tests.ui.client import back_up_from_page

UNIT = "sim://gps12?points=3&waypoints=2"
USB = "sim://gpsmap60?usb&empty"
MOMENT = "20250102T030405Z"  # The tests stop the clock there.
PLACE = Position(50, 10)
PLACES = Collection(waypoints=[Waypoint("HUT", PLACE)])

REPLACED, ASIDE, REFUSED, BESIDE = "replaced", "set aside", "refused", "left beside the new file"


@dataclass(frozen=True)
class Rule:
    """What becomes of each kind of existing file."""

    same: str
    richer: str
    backup: str
    foreign: str


ATTENDED = Rule(same=REPLACED, richer=REPLACED, backup=REFUSED, foreign=ASIDE)
RECORDING = Rule(same=REPLACED, richer=REPLACED, backup=REFUSED, foreign=REFUSED)
BACKUP = Rule(same=REPLACED, richer=ASIDE, backup=ASIDE, foreign=ASIDE)
LOG = Rule(same=ASIDE, richer=ASIDE, backup=ASIDE, foreign=ASIDE)
MERGING = Rule(same=BESIDE, richer=BESIDE, backup=REFUSED, foreign=REFUSED)
OWN_NAMES = Rule(same=BESIDE, richer=BESIDE, backup=BESIDE, foreign=BESIDE)


@dataclass(frozen=True)
class Writer:
    """Each action is a command line or a function, in which {} or the argument is the target."""

    command: str | None  # With the option that names the file, if there is one.
    target: str
    rule: Rule
    action: str | Callable
    richer: str | Callable | None = None  # Makes a file of the same kind with a further kind of data.
    empty: str | Callable | None = None  # Has an empty result.
    own_input: tuple[str | Callable, str] | None = None  # Also reads the target; and what then becomes of that.


def words(line, target):
    return shlex.split(line.format(target))


def _record(port):
    return lambda path: garmin.connect(port.format(path), record=path).close()


def _serve(path):
    """The command itself runs until Ctrl-C."""
    with Server(Simulator("gps12", empty=True), record=path) as server, garmin.connect(server.path):
        pass


def _log(path):
    with open_log(path, "gpx") as log:
        log.add(Fix(quality=FixQuality.THREE_D))


def _get(options="", port=UNIT):
    return f"get {options} -p {port} -o {{}}"


RICH_GPX, RICH_BACKUP = _get(), "backup -p sim://gpsmap196?points=3 --maps -o {}"
RUN = "get -p sim://forerunner305?points=5 --to tcx -o out/"
# It makes the working folder a drive that takes out/new.gpx.
DEVICE_FILE = """<Device><MassStorageMode><DataType><Name>GPSData</Name><File>
<Location><Path>out</Path><BaseName>new</BaseName><FileExtension>gpx</FileExtension></Location>
<TransferDirection>InputToUnit</TransferDirection></File></DataType></MassStorageMode></Device>"""

# fmt: off
WRITERS = {
    "get": Writer("get --output", "out/a.gpx", ATTENDED, _get("waypoints"), RICH_GPX, _get(port="sim://gps12?empty"),
                  ("get waypoints -p sim://gps12?load={0} -o {0}", REPLACED)),
    "get --merge": Writer("get --output", "out/a.gpx", MERGING, _get("waypoints --merge"), RICH_GPX),
    "convert --merge": Writer("convert --output", "out/a.gpx", MERGING, "convert in.gpx --merge -o {}",
                              own_input=("convert {0} --merge -o {0}", BESIDE)),
    "get tracks to a folder": Writer("get --output", "out/2024-06-15T073000Z-track.gpx", OWN_NAMES,
                                     f"get -p {UNIT} --to gpx -o out/"),
    "get to a folder": Writer("get --output", "out/2024-06-15T073000Z-other.tcx", OWN_NAMES, RUN),
    "convert": Writer("convert --output", "out/a.gpx", ATTENDED, "convert in.gpx -o {}", RICH_GPX,
                      "convert empty.gpx -o {}", ("convert {0} -o {0}", REPLACED)),
    "convert to a folder": Writer("convert --output", "out/undated-track.gpx", OWN_NAMES,
                                  "convert line.kml --to gpx -o out/"),
    "openlr decode": Writer("openlr decode --output", "out/a.gpx", ATTENDED, "openlr decode IwRbYyNGuw== -o {}",
                            RICH_GPX),
    "openlr encode": Writer("openlr encode --output", "out/a.txt", ATTENDED, "openlr encode in.gpx -o {}"),
    "openlr convert": Writer("openlr convert --output", "out/a.xml", ATTENDED,
                             "openlr convert IwRbYyNGuw== --to xml -o {}"),
    "show": Writer("show --output", "out/a.svg", ATTENDED, "show in.gpx -o {}"),
    "screenshot": Writer("screenshot --output", "out/a.png", ATTENDED, "screenshot -p sim://etrex?empty -o {}"),
    "icons get": Writer("icons get --output", "out/icon-00.png", ATTENDED, f"icons get 0 -p {USB} -o out"),
    "map get": Writer("map get --output", "out/a.img", ATTENDED, "map get -p sim://gpsmap196?points=3 -o {}"),
    "live": Writer("live --output", "out/a.gpx", LOG, "live -p sim://gpsmap60?empty --count 1 -o {}", RICH_GPX),
    "backup": Writer("backup --output", "out/a.zip", BACKUP, "backup -p sim://gpsmap196?points=3 -o {}", RICH_BACKUP),
    "backup to a folder": Writer("backup --output", f"out/gps-12-7_{MOMENT}.zip", OWN_NAMES,
                                 f"backup -p {UNIT}&unit_id=7 -o out"),
    "restore": Writer("restore --save-in", f"out/in.before-restore_{MOMENT}.zip", OWN_NAMES,
                      "restore in.zip -p sim://gps75?empty --save-in out"),
    "put": Writer("put", f"garmin-rescued-{MOMENT}.json", OWN_NAMES,
                  "put line.kml -p sim://forerunner305?points=3&silence=130"),
    "put to a drive": Writer("put", "out/new.gpx", OWN_NAMES, "put in.gpx -p ."),
    "backup of a drive": Writer("backup --output", "out/a.zip", BACKUP, "backup -p sim://etrex32x?points=3 -o {}"),
    "ui": Writer("ui", f"out/gps-12-7_{MOMENT}.zip", OWN_NAMES,
                 lambda path: back_up_from_page(f"{UNIT}&unit_id=7", path.parent)),
    "--record": Writer("--record", "out/a.txt", RECORDING, f"info -p {UNIT} --record {{}}",
                       own_input=("info -p replay://{0} --record {0}", REFUSED)),
    "simulate": Writer("simulate", "out/a.txt", RECORDING, _serve),
    "doctor": Writer("doctor", "out/a.txt", RECORDING, "doctor -p sim://etrex?empty --record {}",
                     own_input=("doctor -p replay://{0} --record {0}", REFUSED)),
    "trace": Writer("trace --output", "out/a.txt", ATTENDED, f"trace '{FIXTURES}/recording-v1.txt' --scrub -o {{}}",
                    own_input=("trace {0} --scrub -o {0}", REFUSED)),
    "garmin.write": Writer(None, "out/a.gpx", ATTENDED, lambda path: garmin.write(PLACES, path), RICH_GPX,
                           lambda path: garmin.write(Collection(), path),
                           (lambda path: garmin.write(garmin.read(path), path), REPLACED)),
    "garmin.connect": Writer(None, "out/a.txt", RECORDING, _record(UNIT), own_input=(_record("replay://{}"), REFUSED)),
    "backup.make": Writer(None, "out/a.zip", BACKUP, lambda path: backup.make("sim://gpsmap196?points=3", path),
                          RICH_BACKUP),
    "overview.draw": Writer(None, "out/a.svg", ATTENDED, lambda path: overview.draw(PLACES, path)),
    "write_image": Writer(None, "out/a.png", ATTENDED, lambda path: write_image(Image(1, 1, bytes(4)), path)),
    "open_log": Writer(None, "out/a.gpx", LOG, _log, RICH_GPX),
}
# fmt: on

# Commands that write no file, but for --record, which all of them do by the same code.
NOT_WRITING = {
    *("clock", "diff", "info", "ports", "position", "power-off", "verify"),
    *("icons list", "icons put", "map erase", "map info", "map put"),
    "openlr show",
}
