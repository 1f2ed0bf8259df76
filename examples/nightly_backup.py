"""Back a unit up into a folder, keep 30 archives, and say what has changed since the one before.

python examples/nightly_backup.py sim://etrex backups
"""

import sys
from pathlib import Path

import garmin


def main(port: str, folder: str) -> None:
    earlier = max(Path(folder).glob("*.zip"), key=lambda path: path.stat().st_mtime, default=None)
    outcome = garmin.backup.make(port, f"{folder}/", keep=30)
    print(outcome.status, *outcome.notices, sep="\n")
    if earlier and outcome.archive:
        for change in garmin.backup.diff(earlier, outcome.archive):
            print(change)


if __name__ == "__main__":
    main(*sys.argv[1:])
