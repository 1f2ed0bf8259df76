import pytest
from hypothesis import given
from hypothesis import strategies as st

from garmin import Position
from garmin.edit.thinning import split, thin
from garmin.upload.text import Alphabet

STRICT, SPACED = Alphabet(6, "", "ascii"), Alphabet(10, " ", "ascii")
ANY, CYRILLIC, JAPANESE = Alphabet(14, None, "cp1252"), Alphabet(6, " ", "cp1251"), Alphabet(5, None, "cp932")


@pytest.mark.parametrize(
    ("alphabet", "given", "name"),
    [
        (STRICT, "Zürich", "ZURICH"),
        (STRICT, "Zu\u0308rich", "ZURICH"),
        (STRICT, "Straße 1", "STRASS"),
        (STRICT, "Москва", "MOSKVA"),
        (STRICT, "?!", "WPT"),
        (SPACED, "St. John's", "ST JOHNS"),
        (SPACED, "Highway 119", "HIGHWAY119"),
        (SPACED, "a\0b\x1bc", "A B C"),
        (ANY, "Zürich – Łódź", "Zürich – Lódz"),
        (CYRILLIC, "Автово", "АВТОВО"),
        (JAPANESE, "富士山", "富士"),
    ],
)
def test_names(alphabet, given, name):
    assert alphabet.name(given, "WPT") == name


def test_a_comment_keeps_its_numbers_apart():
    assert Alphabet(40, " -", "ascii").fit("12.5 km, north-east") == "12 5 KM NORTH-EAST"


@given(st.sampled_from([STRICT, SPACED, ANY, CYRILLIC, JAPANESE]), st.text(max_size=30))
def test_names_fit_stay_and_differ(alphabet, text):
    name, taken = alphabet.name(text, "WPT"), set()
    assert alphabet.name(name, "") == name
    for _ in range(12):
        unique = alphabet.first_free(name, taken)
        assert 0 < len(unique.encode(alphabet.code_page)) <= alphabet.length
        assert unique.upper() not in taken
        assert alphabet.is_variant(unique, name)
        taken.add(unique.upper())


@pytest.mark.parametrize("west", [0, 179.99])
def test_thinning_keeps_the_corners(west):
    def at(north, east):
        return Position(north / 1000, (west + east / 1000 + 180) % 360 - 180)

    line = [
        *(at(0, step) for step in range(20)),
        *(at(step, 20) for step in range(20)),
        *(at(20, 20 - step) for step in range(21)),
    ]
    assert thin(line, 4) == [0, 20, 40, 60]
    assert thin(line, 5, [7]) == [0, 7, 20, 40, 60]
    assert thin(line, 4, [7, 19, 41, 50]) == [0, 19, 41, 60]


@given(
    st.lists(st.builds(Position, st.floats(-90, 90), st.floats(-180, 180)), min_size=1, max_size=60), st.integers(2, 30)
)
def test_thinning_and_splitting_fit(line, limit):
    kept = thin(line, limit)
    assert (len(set(kept)), kept[0], kept[-1]) == (min(limit, len(line)), 0, len(line) - 1)
    parts = split(line, limit)
    assert max(map(len, parts)) <= limit
    assert [line[0], *(point for part in parts for point in part[1:])] == line
