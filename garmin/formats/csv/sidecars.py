"""The files that GIS programs keep beside a table or a Shapefile, under the same stem."""

from ..common.source import MAX_SIZE, Source


def beside(source: Source, suffix: str) -> bytes | None:
    """The content of the one with this suffix, in either case. A stream has none."""
    for spelling in (suffix, suffix.upper()) if source.path else ():
        assert source.path
        if (path := source.path.with_suffix(spelling)).is_file():
            if path.stat().st_size > MAX_SIZE:
                raise source.error(f"{path.name} is larger than the limit of {MAX_SIZE // 2**20} MiB")
            return path.read_bytes()
    return None


def text_of(content: bytes | None) -> str | None:
    return (content or b"").decode("utf-8-sig", "replace").strip() or None
