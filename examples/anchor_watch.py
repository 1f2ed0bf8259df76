"""Watch the live position under asyncio, and raise the alarm once the unit has drifted so many metres.

python examples/anchor_watch.py "sim://gpsmap60?fix_interval=0.2" 1
"""

import asyncio
import sys

import garmin.aio


async def main(port: str, radius: str) -> None:
    anchor = None
    async with garmin.aio.connect(port) as gps:
        async for fix in gps.live():
            if fix.position is None:
                continue
            anchor = anchor or fix.position
            if (drift := anchor.distance_to(fix.position)) > float(radius):
                print(f"The anchor is dragging: {drift:.0f} m from where it fell.")
                return


if __name__ == "__main__":
    asyncio.run(main(*sys.argv[1:]))
