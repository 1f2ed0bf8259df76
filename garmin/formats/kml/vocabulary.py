"""What reading and writing KML must agree on: our names, and how text becomes the HTML of a description."""

import html
import re

OURS = "urn:garmin-link:kml:1"
FOLDERS = ("Waypoints", "Routes", "Tracks")
# The names of a track's arrays, and the fields of a track point that they hold.
SERIES = {
    "heartrate": "heart_rate",
    "cadence": "cadence",
    "temperature": "temperature",
    "depth": "depth",
    "distance": "distance",
}


def to_html(text: str) -> str:
    """A viewer renders a description as HTML, so markup in a user's text is escaped."""
    return html.escape(text, quote=False).replace("\n", "<br>")


def from_html(markup: str) -> str:
    """The text that a viewer would show, with the address of each link and picture on the web."""
    text = re.sub(r"(?i)(?:<br\s*/?>|</(?:p|div|tr|li|h\d)>)(?:[ \t]*\n[ \t]*)?", "\n", markup)
    text = re.sub(r"""(?i)<a\s+href=["']([^<>"']*)["'][^<>]*>([^<>]*)</a>""", _link_text, text)
    text = re.sub(r"""(?i)<img\s[^<>]*?src=["'](https?:[^<>"']*)["'][^<>]*>""", r" \1 ", text)
    text = re.sub(r"(?i)</t[dh]>", " ", text)
    return html.unescape(re.sub(r"</?[A-Za-z!][^<>]*>", "", text)).strip()


def _link_text(link: re.Match[str]) -> str:
    address, label = link.groups()
    return address if label in ("", address) else f"{label} ({address})"
