"""What runs first. It imports nothing slow, so that Ctrl-C is caught from the start."""

import io
import sys

_INTERRUPTED = 130


def run() -> None:
    try:
        if isinstance(sys.stdout, io.TextIOWrapper):  # On Windows, a pipe has a code page that lacks most letters.
            sys.stdout.reconfigure(errors="backslashreplace")
        from .main import main

        main(prog_name="garmin")
    except KeyboardInterrupt:
        sys.exit(_INTERRUPTED)
    finally:
        _drop_unwritten_output()


def _drop_unwritten_output() -> None:
    """A full disk has been reported already. On its way out, Python would try again and print its own error."""
    try:
        if sys.stdout:
            sys.stdout.flush()
    except OSError:
        sys.stdout = None


if __name__ == "__main__":
    run()
