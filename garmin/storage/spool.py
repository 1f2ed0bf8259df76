"""Room for an intermediate result that may outgrow the memory."""

from typing import IO

_IN_MEMORY = 2**18


def spool() -> IO[bytes]:
    """A temporary file without a name, which is gone once it is closed."""
    import tempfile

    return tempfile.SpooledTemporaryFile(_IN_MEMORY)
