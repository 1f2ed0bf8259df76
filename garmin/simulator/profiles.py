"""The simulated models. Their limits are stated apart from the driver's, so that a slip in either shows."""

from dataclasses import dataclass

_BASICS = "A600 D600 A700 D700"
_D110_NAVIGATION = "A100 D110 A201 D202 D110 D210"


@dataclass(frozen=True, kw_only=True)
class Profile:
    product_id: int
    version: int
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

    @property
    def description(self) -> str:
        return f"{self.title} Software Version {self.version / 100:.2f}"


PROFILES = {
    "gps75": Profile(
        product_id=23,
        version=221,
        title="GPS 75",
        protocols=f"L001 A010 A100 D100 A200 D200 D100 A300 D300 A400 D400 A500 D500 {_BASICS}",
        lists_protocols=False,
        waypoints=250,
        log_points=768,
    ),
    "gps45": Profile(
        product_id=41,
        version=243,
        title="GPS 45 XL",
        protocols=f"L001 A010 A100 D100 A200 D201 D100 A300 D300 A500 D500 {_BASICS}",
        lists_protocols=False,
        waypoints=250,
        log_points=768,
    ),
    "gps12": Profile(
        product_id=87,
        version=458,
        title="GPS 12",
        protocols=f"P000 L001 A010 A100 D103 A200 D201 D103 A300 D300 A400 D403 A500 D501 {_BASICS} A800 D800",
        comment_length=16,
    ),
    "gps150": Profile(
        product_id=20,
        version=310,
        title="GPS 150",
        protocols=f"L002 A011 A100 D150 A200 D201 D150 A400 D450 A500 D550 {_BASICS}",
        lists_protocols=False,
        waypoints=1000,
        route_points=31,
    ),
    "etrex": Profile(
        product_id=130,
        version=214,
        title="eTrex",
        protocols=f"P000 L001 A010 A100 D108 A201 D202 D108 D210 A301 D310 D301 A500 D501 {_BASICS} A800 D800",
        comment_length=50,
        route_points=50,
        log_points=1535,
        screen=(64, 128, 2),
        track_padding=b" Ve",  # Left-over memory, as from a real Geko 201.
    ),
    "geko201": Profile(
        product_id=248,
        version=270,
        title="Geko 201",
        protocols=f"P000 L001 A010 A100 D108 A201 D202 D108 D210 A301 D310 D301 A500 D501 {_BASICS} A800 D800",
        comment_length=50,
        route_points=125,
        saved_track_points=500,
        log_points=10_000,
        track_padding=b" Ve",
    ),
    "vistahcx": Profile(
        product_id=694,
        version=320,
        title="eTrex Vista HCx",
        protocols=f"P000 L001 A010 T001 {_D110_NAVIGATION} A301 D312 D302 A400 D110 A500 D501 {_BASICS} A800 D800 "
        "A601 D601 A801 D801 A900 A902 A903 A904 A905 D900 A907 D907 D908 D909 D910 A908 D911 A914 A916 A917 D917 "
        "A918 D918",
        usb=True,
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
        screen=(176, 220, 8),
        icons=24,
        map_capacity=64 * 2**20,
    ),
    "gpsmap60": Profile(
        product_id=292,
        version=400,
        title="GPSMap60CSX",
        protocols=f"P000 L001 A010 T001 {_D110_NAVIGATION} A301 D312 D302 A400 D110 A500 D501 {_BASICS} A800 D800 "
        "A601 D601 A801 D801 A900 A902 A903 A904 A907 D907 D908 D909 D910 A908 D911 A914 A916 A917 D917 A918 D918",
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
        screen=(160, 240, 8),
        icons=24,
        map_capacity=64 * 2**20,
    ),
    "gpsmap196": Profile(
        product_id=145,
        version=470,
        title="GPSMAP 196",
        protocols="P000 L001 A010 A100 D109 A201 D202 D109 D210 A301 D310 D301 A400 D109 A500 D501 "
        f"{_BASICS} A800 D800 A650 D650 A900 A901 D901 A902 A903 A904",
        name_length=10,
        comment_length=50,
        waypoints=1000,
        routes=50,
        route_points=50,
        proximity=10,
        saved_tracks=15,
        log_points=2500,
        screen=(320, 240, 4),
        map_capacity=8 * 2**20,
    ),
    "gpsmap276c": Profile(
        product_id=285,
        version=570,
        title="GPSmap 276C",
        protocols="P000 L001 A010 T001 A100 D110 A101 D120 A201 D202 D110 D210 A301 D312 D302 A400 D110 A500 D501 "
        f"{_BASICS} A800 D800 A601 D601 A802 D802 A900 A902 A903 A904 A907 D907 D908 D909 D910",
        name_length=10,
        comment_length=50,
        waypoints=3000,
        routes=50,
        route_points=300,
        proximity=10,
        saved_tracks=15,
        saved_track_points=700,
        log_points=10_000,
        screen=(480, 320, 8),
        map_capacity=16 * 2**20,
    ),
    "forerunner201": Profile(
        product_id=282,
        version=370,
        title="Forerunner",
        protocols=f"P000 L001 A010 A100 D108 A302 D311 D301 A500 D501 {_BASICS} A800 D800 A906 D906 A802 A903",
        comment_length=50,
        waypoints=100,
    ),
    "forerunner301": Profile(
        product_id=283,
        version=320,
        title="Forerunner301",
        protocols=f"P000 L001 A010 T001 {_D110_NAVIGATION} A302 D311 D303 A500 D501 {_BASICS} A800 D800 "
        "A906 D1001 A1000 D1000 A1002 D1002 A1003 D1003 A1004 D1004 A1005 D1005",
        usb=True,
        name_length=10,
        comment_length=50,
        waypoints=100,
        route_points=50,
    ),
    "forerunner305": Profile(
        product_id=484,
        version=290,
        title="Forerunner305",
        protocols=f"P000 L001 A010 T001 {_D110_NAVIGATION} A302 D311 D304 A500 D501 {_BASICS} A800 D800 "
        "A601 D601 A801 D801 A902 A903 A907 D907 D908 D909 D910 A918 D918 A1000 D1009 A906 D1015 A1002 D1008 "
        "A1003 D1003 A1004 D1004 A1005 D1005 A1006 D1006 A1007 D1007 A1008 D1012 A1009 D1013 A1013 D1014",
        usb=True,
        name_length=8,
        comment_length=50,
        waypoints=100,
        route_points=50,
        sends_satellites=True,
    ),
}
