"""Running GPSBabel: without a shell, within limits of time and size, and without the user's own settings.

It never sees the name of the user's file, so no name can act as an option.
"""

import io
import os
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from typing import IO, BinaryIO, NamedTuple

from ...errors import MissingDependencyError
from ...storage import scratch_copy
from ..common.source import CHUNK_SIZE, Allowance, Source, chunks_of

TIME_LIMIT = 60.0  # Seconds, and one more for each megabyte.

# Its installers do not put it on the PATH.
_WINDOWS_FOLDERS = (r"C:\Program Files\GPSBabel", r"C:\Program Files (x86)\GPSBabel")
_MACOS_FOLDER = "/Applications/GPSBabelFE.app/Contents/MacOS"
_NEED_A_FILE = ("garmin_gpi", "gtm")  # It cannot read these from a pipe.


class Result(NamedTuple):
    gpx: BinaryIO
    complaint: str  # What it said on standard error.
    succeeded: bool


def find(source: Source, title: str) -> str:
    """The path of the program. `title` completes "this is ..."."""
    folders = [*os.get_exec_path(), *_WINDOWS_FOLDERS, _MACOS_FOLDER]
    if program := shutil.which("gpsbabel", path=os.pathsep.join(filter(os.path.isabs, folders))):
        return program
    raise MissingDependencyError(
        f"{source.name} is {title}, which is read through the program GPSBabel, and that is not installed. "
        "Install it from gpsbabel.org, or with `apt install gpsbabel` or `brew install gpsbabel`."
    )


def run(program: str, source: Source, data: bytes, format: str, *output: str) -> Result:
    """Convert the data to GPX. `format` may carry options, and `output` is the arguments that choose the output."""
    with ExitStack() as stack:
        path = "-"
        if format.partition(",")[0] in _NEED_A_FILE:
            path, data = str(stack.enter_context(scratch_copy(data))), b""
        command = [program, "-p", "", "-w", "-r", "-t", "-i", format, "-f", path, *output, "-F", "-"]
        # It opens its settings before it looks at -p, and stops if they are broken.
        environment = os.environ | {"GPSBABELINI": os.devnull, "TZ": "UTC"}
        pipe = subprocess.PIPE
        try:
            process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, env=environment)
        except OSError as error:
            raise MissingDependencyError(f"Cannot run {program} to read {source.name}: {error.strerror}.") from error
        return _communicate(stack.enter_context(process), data, source)


def _communicate(process: "subprocess.Popen[bytes]", data: bytes, source: Source) -> Result:
    """`Popen.communicate` would keep output of any size."""
    assert process.stdin and process.stdout and process.stderr
    seconds = TIME_LIMIT + source.size / 10**6
    gpx = io.BytesIO()
    with ThreadPoolExecutor(3) as threads:
        try:
            threads.submit(_feed, process.stdin, data)
            said = threads.submit(_start_of, process.stderr)
            threads.submit(Allowance.of(source).copy, chunks_of(process.stdout), gpx).result(seconds)
            status = process.wait(seconds)
        except (TimeoutError, subprocess.TimeoutExpired):
            problem = f"GPSBabel did not finish within {seconds:.0f} seconds. The file may be damaged"
            raise source.error(problem) from None
        finally:
            process.kill()
    gpx.seek(0)
    complaint = " ".join(said.result().decode(errors="replace").split())
    return Result(gpx, "".join(filter(str.isprintable, complaint[:300])), status == 0)


def _feed(pipe: IO[bytes], data: bytes) -> None:
    with suppress(OSError), pipe:  # If it stops reading, it says why.
        pipe.write(data)


def _start_of(pipe: IO[bytes]) -> bytes:
    start = pipe.read(CHUNK_SIZE)
    while pipe.read(CHUNK_SIZE):
        pass
    return start
