"""What the units speak that are too old to send a protocol array."""

from .capabilities import Capabilities

# Each row lists its product ids with their models. A pair is an id and the software version (times 100) from which
# the row applies.
_PRODUCTS: dict[str, dict[int | tuple[int, int], str]] = {
    "L001 A010 A100 D100 A200 D200 D100 A500 D500": {7: "GPS 50"},
    "L001 A010 A100 D100 A200 D200 D100 A300 D300 A400 D400 A500 D500": {
        13: "GPS 75",
        18: "GPS 65",
        23: "GPS 75",
        24: "GPS 95",
        25: "GPS 85",
        35: "GPS 95",
        42: "GPS 75",
    },
    "L001 A010 A100 D100 A200 D200 D100 A400 D400 A500 D500": {14: "GPS 55"},
    "L001 A010 A100 D151 A200 D200 D151 A400 D151 A500 D500": {15: "GPS 55 AVD"},
    "L002 A011 A100 D150 A200 D201 D150 A400 D450 A500 D550": {
        20: "GPS 150",
        33: "GNC 300",
        34: "GPS 155",
        52: "GNC 250",
    },
    "L001 A010 A100 D152 A200 D200 D152 A300 D300 A400 D152 A500 D500": {22: "GPS 95 AVD", 36: "GPS 95 AVD"},
    "L001 A010 A100 D101 A200 D201 D101 A300 D300 A400 D101 A500 D500": {29: "GPSMAP 205", 44: "GPSMAP 205"},
    "L001 A010 A100 D102 A200 D201 D102 A300 D300 A400 D102 A500 D500": {(29, 400): "GPSMAP 205", 89: "GPSMAP 180"},
    "L001 A010 A100 D100 A200 D201 D100 A300 D300 A500 D500": {
        31: "GPS 40",
        41: "GPS 38",
        47: "GPS 120",
        55: "GPS 120 Chinese",
        56: "GPS 38 Chinese",
        59: "GPS II",
        61: "GPS 125 Sounder",
        62: "GPS 38 Japanese",
        74: "GPS 120 XL",
    },
    "L001 A010 A100 D152 A200 D200 D152 A300 D300 A500 D500": {(36, 300): "GPS 95 AVD"},
    "L001 A010 A100 D151 A200 D201 D151 A300 D300 A500 D500": {39: "GPS 89"},
    "L001 A010 A100 D152 A200 D201 D152 A300 D300 A500 D500": {45: "GPS 90"},
    "L001 A010 A100 D154 A200 D201 D154 A300 D300 A500 D501": {48: "GPSMAP 195"},
    "L001 A010 A100 D102 A200 D201 D102 A300 D300 A400 D102 A500 D501": {
        49: "GPSMAP 130",
        76: "GPSMAP 130 Chinese",
        88: "GPSMAP 215",
    },
    "L001 A010 A100 D152 A200 D201 D152 A300 D300 A500 D501": {50: "GPSCOM 170", 53: "GPSCOM 190", 112: "GPS 92"},
    "L002 A011 A100 D150 A200 D201 D150 A400 D450 A500 D551": {64: "GNC 250 XL", 98: "GNC 300 XL"},
    "L001 A010 A100 D105 A200 D202 D106 A300 D300 A500 D501": {67: "StreetPilot"},
    "L001 A010 A100 D155 A200 D201 D155 A300 D300 A500 D501": {71: "GPS III Pilot"},
    "L001 A010 A100 D104 A200 D201 D104 A300 D300 A500 D501": {72: "GPS III"},
    "L001 A010 A100 D103 A200 D201 D103 A300 D300 A500 D501": {
        73: "GPS II Plus",
        (77, 350): "GPS 12",
        97: "GPS II Plus",
    },
    "L001 A010 A100 D100 A200 D201 D100 A300 D300 A400 D400 A500 D501": {77: "GPS 12"},
    "L001 A010 A100 D103 A200 D201 D103 A300 D300 A400 D403 A500 D501": {
        (77, 301): "GPS 12",
        (77, 361): "GPS 12",
        87: "GPS 12",
        95: "GPS 126",
        96: "GPS 12 XL",
        100: "GPS 126 Chinese",
        103: "GPS 12 Arabic",
        105: "GPS 12 XL Japanese",
        106: "GPS 12 XL Chinese",
        138: "GPS 12",
    },
}
_ON_ALL = "A600 D600 A700 D700"


def look_up(product_id: int, version: int) -> Capabilities | None:
    """By the latest row that applies to this software version. None if the product is not in the table."""
    by_version = {}
    for protocols, products in _PRODUCTS.items():
        for entry in products:
            product, since = entry if isinstance(entry, tuple) else (entry, 0)
            if product == product_id and since <= version:
                by_version[since] = protocols
    return Capabilities.parse(f"{by_version[max(by_version)]} {_ON_ALL}") if by_version else None
