"""The address of a link as a URI, which the schema demands. A valid one stays as it is."""

import re

_PARTS = re.compile(r"([A-Za-z][A-Za-z0-9+.-]*:)?(?://([^/?#]*))?([^/?#]*)([^#]*)(?:#(.*))?", re.DOTALL)
_AUTHORITY = re.compile(r"(?:[^@\[\]]*@)?(?:\[[0-9A-Fa-f:.]+\]|[^:@\[\]]*)(?::[0-9]{1,9})?")


def as_uri(address: str) -> str:
    address = re.sub(r"(?i)^file://(?=[a-z]:)", "file:///", address.strip())  # A drive is no host.
    parts = _PARTS.fullmatch(re.sub("%(?![0-9A-Fa-f]{2})", "%25", address))
    assert parts  # Each part is optional.
    scheme, authority, first_step, rest, fragment = parts.groups()
    uri = scheme or ""
    if authority is not None:
        uri += "//" + (authority if _AUTHORITY.fullmatch(authority) else _escaped(authority, ":@[]"))
    uri += _escaped(first_step, "[]" if scheme else ":[]") + _escaped(rest, "[]")
    return uri if fragment is None else f"{uri}#{_escaped(fragment, '#[]')}"


def _escaped(text: str, signs: str) -> str:
    return text.translate({ord(sign): f"%{ord(sign):02X}" for sign in signs})
