"""What the units speak that are too old to send a protocol array."""

from .capabilities import Capabilities

# Each row lists its product ids. A pair is an id and the software version (times 100) from which the row applies.
_PRODUCTS: dict[str, list[int | tuple[int, int]]] = {
    "L001 A010 A100 D100 A200 D200 D100 A500 D500": [7],
    "L001 A010 A100 D100 A200 D200 D100 A300 D300 A400 D400 A500 D500": [13, 18, 23, 24, 25, 35, 42],
    "L001 A010 A100 D100 A200 D200 D100 A400 D400 A500 D500": [14],
    "L001 A010 A100 D151 A200 D200 D151 A400 D151 A500 D500": [15],
    "L002 A011 A100 D150 A200 D201 D150 A400 D450 A500 D550": [20, 33, 34, 52],
    "L001 A010 A100 D152 A200 D200 D152 A300 D300 A400 D152 A500 D500": [22, 36],
    "L001 A010 A100 D101 A200 D201 D101 A300 D300 A400 D101 A500 D500": [29, 44],
    "L001 A010 A100 D102 A200 D201 D102 A300 D300 A400 D102 A500 D500": [(29, 400), 89],
    "L001 A010 A100 D100 A200 D201 D100 A300 D300 A500 D500": [31, 41, 47, 55, 56, 59, 61, 62, 74],
    "L001 A010 A100 D152 A200 D200 D152 A300 D300 A500 D500": [(36, 300)],
    "L001 A010 A100 D151 A200 D201 D151 A300 D300 A500 D500": [39],
    "L001 A010 A100 D152 A200 D201 D152 A300 D300 A500 D500": [45],
    "L001 A010 A100 D154 A200 D201 D154 A300 D300 A500 D501": [48],
    "L001 A010 A100 D102 A200 D201 D102 A300 D300 A400 D102 A500 D501": [49, 76, 88],
    "L001 A010 A100 D152 A200 D201 D152 A300 D300 A500 D501": [50, 53, 112],
    "L002 A011 A100 D150 A200 D201 D150 A400 D450 A500 D551": [64, 98],
    "L001 A010 A100 D105 A200 D202 D106 A300 D300 A500 D501": [67],
    "L001 A010 A100 D155 A200 D201 D155 A300 D300 A500 D501": [71],
    "L001 A010 A100 D104 A200 D201 D104 A300 D300 A500 D501": [72],
    "L001 A010 A100 D103 A200 D201 D103 A300 D300 A500 D501": [73, (77, 350), 97],
    "L001 A010 A100 D100 A200 D201 D100 A300 D300 A400 D400 A500 D501": [77],
    "L001 A010 A100 D103 A200 D201 D103 A300 D300 A400 D403 A500 D501": [
        (77, 301),
        (77, 361),
        87,
        95,
        96,
        100,
        103,
        105,
        106,
        138,
    ],
}
_ON_ALL = "A600 D600 A700 D700"


def look_up(product_id: int, version: int) -> Capabilities | None:
    rows = [
        (since, protocols)
        for protocols, products in _PRODUCTS.items()
        for product, since in (entry if isinstance(entry, tuple) else (entry, 0) for entry in products)
        if product == product_id and since <= version
    ]
    return Capabilities.parse(f"{max(rows)[1]} {_ON_ALL}") if rows else None
