"""The simulated models. Their limits are stated apart from the driver's, so that a slip in either shows."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

_BASICS = "A600 D600 A700 D700"
_D110_START = "P000 L001 A010 T001 A100 D110 A201 D202 D110 D210"
_D110_HANDHELD = f"{_D110_START} A301 D312 D302 A400 D110 A500 D501 {_BASICS} A800 D800 A601 D601 A801 D801"
_UNDOCUMENTED = "A907 D907 D908 D909 D910 A908 D911 A914 A916 A917 D917 A918 D918"


@dataclass(frozen=True, kw_only=True)
class Profile:
    product_id: int
    version: int  # Of its software, times 100.
    title: str
    protocols: str
    lists_protocols: bool = True
    usb: bool = False
    name_length: int = 6
    comment_length: int = 40
    capitals_only: bool = True
    waypoints: int = 500
    routes: int = 20
    route_points: int = 30
    proximity: int = 9
    saved_tracks: int = 10
    saved_track_points: int = 250
    log_points: int = 1024
    track_padding: bytes = b""
    sends_satellites: bool = False
    screen: tuple[int, int, int] | None = None  # Width, height and bits for a pixel, if the unit can send it.
    icons: int = 0
    map_capacity: int = 0
    quirks: dict[str, Any] = field(default_factory=dict)  # The options that the real unit is known or likely to have.

    @property
    def description(self) -> str:
        return f"{self.title} Software Version {self.version / 100:.2f}"


# What the models of a family share.
_early = partial(Profile, lists_protocols=False, waypoints=250, log_points=768)
_etrex = partial(
    Profile,
    protocols=f"P000 L001 A010 A100 D108 A201 D202 D108 D210 A301 D310 D301 A500 D501 {_BASICS} A800 D800",
    comment_length=50,
    track_padding=b" Ve",  # Left-over memory, as from a real Geko 201.
)
_color_handheld = partial(
    Profile,
    name_length=14,
    comment_length=30,
    capitals_only=False,
    waypoints=1000,
    routes=50,
    route_points=250,
    proximity=10,
    saved_tracks=20,
    saved_track_points=500,
    log_points=10_000,
    sends_satellites=True,
    icons=24,
    map_capacity=64 * 2**20,
)
_portable_plotter = partial(Profile, name_length=10, comment_length=50, routes=50, proximity=10, saved_tracks=15)
_forerunner = partial(Profile, comment_length=50, waypoints=100)
_usb_forerunner = partial(_forerunner, usb=True, route_points=50)

PROFILES = {
    "gps75": _early(
        title="GPS 75",
        product_id=23,
        version=221,
        protocols=f"L001 A010 A100 D100 A200 D200 D100 A300 D300 A400 D400 A500 D500 {_BASICS}",
        quirks={"any_ack": True},  # It is of the same generation as the GPS 45.
    ),
    "gps45": _early(
        title="GPS 45 XL",
        product_id=41,
        version=243,
        protocols=f"L001 A010 A100 D100 A200 D201 D100 A300 D300 A500 D500 {_BASICS}",
        quirks={"any_ack": True, "track_grid": 64},
    ),
    "gps12": Profile(
        title="GPS 12",
        product_id=87,
        version=458,
        protocols=f"P000 L001 A010 A100 D103 A200 D201 D103 A300 D300 A400 D403 A500 D501 {_BASICS} A800 D800",
        comment_length=16,
    ),
    "gps150": Profile(
        title="GPS 150",
        product_id=20,
        version=310,
        protocols=f"L002 A011 A100 D150 A200 D201 D150 A400 D450 A500 D550 {_BASICS}",
        lists_protocols=False,
        waypoints=1000,
        route_points=31,
    ),
    "etrex": _etrex(title="eTrex", product_id=130, version=214, route_points=50, log_points=1535, screen=(64, 128, 2)),
    "geko201": _etrex(
        title="Geko 201",
        product_id=248,
        version=270,
        route_points=125,
        saved_track_points=500,
        log_points=10_000,
        quirks={"track_grid": 256},
    ),
    "vistahcx": _color_handheld(
        title="eTrex Vista HCx",
        product_id=694,
        version=320,
        protocols=f"{_D110_HANDHELD} A900 A902 A903 A904 A905 D900 {_UNDOCUMENTED}",
        usb=True,
        screen=(176, 220, 8),
        quirks={"track_name_length": 14},
    ),
    "gpsmap60": _color_handheld(
        title="GPSMap60CSX",
        product_id=292,
        version=400,
        protocols=f"{_D110_HANDHELD} A900 A902 A903 A904 {_UNDOCUMENTED}",
        screen=(160, 240, 8),
        quirks={"restart": 10},
    ),
    "gpsmap196": _portable_plotter(
        title="GPSMAP 196",
        product_id=145,
        version=470,
        protocols="P000 L001 A010 A100 D109 A201 D202 D109 D210 A301 D310 D301 A400 D109 A500 D501 "
        f"{_BASICS} A800 D800 A650 D650 A900 A901 D901 A902 A903 A904",
        waypoints=1000,
        route_points=50,
        log_points=2500,
        screen=(320, 240, 4),
        map_capacity=8 * 2**20,
        quirks={"restart": 10},
    ),
    "gpsmap276c": _portable_plotter(
        title="GPSmap 276C",
        product_id=285,
        version=570,
        protocols="P000 L001 A010 T001 A100 D110 A101 D120 A201 D202 D110 D210 A301 D312 D302 A400 D110 A500 D501 "
        f"{_BASICS} A800 D800 A601 D601 A802 D802 A900 A902 A903 A904 A907 D907 D908 D909 D910",
        waypoints=3000,
        route_points=300,
        saved_track_points=700,
        log_points=10_000,
        screen=(480, 320, 8),
        map_capacity=16 * 2**20,
        quirks={"restart": 10, "alternating_pipes": True, "stalls_when_asked_twice": True},
    ),
    "forerunner201": _forerunner(
        title="Forerunner",
        product_id=282,
        version=370,
        protocols=f"P000 L001 A010 A100 D108 A302 D311 D301 A500 D501 {_BASICS} A800 D800 A906 D906 A802 A903",
    ),
    "forerunner301": _usb_forerunner(
        title="Forerunner301",
        product_id=283,
        version=320,
        protocols=f"{_D110_START} A302 D311 D303 A500 D501 {_BASICS} A800 D800 "
        "A906 D1001 A1000 D1000 A1002 D1002 A1003 D1003 A1004 D1004 A1005 D1005",
        name_length=10,
        quirks={"interrupt_pipe": True},
    ),
    "forerunner305": _usb_forerunner(
        title="Forerunner305",
        product_id=484,
        version=290,
        protocols=f"{_D110_START} A302 D311 D304 A500 D501 {_BASICS} A800 D800 "
        "A601 D601 A801 D801 A902 A903 A907 D907 D908 D909 D910 A918 D918 A1000 D1009 A906 D1015 A1002 D1008 "
        "A1003 D1003 A1004 D1004 A1005 D1005 A1006 D1006 A1007 D1007 A1008 D1012 A1009 D1013 A1013 D1014",
        name_length=8,
        sends_satellites=True,
        quirks={"interrupt_pipe": True, "lost_first_byte": True},
    ),
}
