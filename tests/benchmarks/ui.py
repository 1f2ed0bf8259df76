"""A large file in the page, beside `garmin convert`: python -m tests.benchmarks.ui [--points N] [--waypoints N]

The page's time runs from starting `garmin ui FILE`, or from choosing the file in an open page, until it is listed and
painted. The browser is running already. The targets: at most twice the time of `garmin convert`, and smooth panning,
which is taken to mean that 95% of the frames come within two ticks of a 60 Hz screen.
"""

import argparse
import random
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path

import garmin
from tests.benchmarks.gpx import write_track
from tests.rigs.browser import chromium

GARMIN = [sys.executable, "-m", "garmin_tools"]
SMOOTH_FRAME = 34  # Milliseconds.
PAINTED = """async () => {
    const frame = () => new Promise(requestAnimationFrame);
    while (!document.querySelector("#file-list .row")) await new Promise((later) => setTimeout(later, 20));
    await frame();
    await frame();
}"""
RECORD_FRAMES = """() => {
    const times = (window.frameTimes = []);
    const note = (time) => times.push(time) && times === window.frameTimes && requestAnimationFrame(note);
    requestAnimationFrame(note);
}"""


def write_file(path, points, waypoints):
    """A random walk, which is the worst for a map: it lies in a heap, all of it in sight."""
    write_track(path, points, "plain")
    data, chance = garmin.read(path), random.Random(1)
    places = chance.choices(data.tracks[0].points, k=waypoints)
    data.waypoints = [garmin.Waypoint(f"Place {number}", point.position) for number, point in enumerate(places)]
    garmin.write(data, path)


@contextmanager
def started(browser, *files):
    command = [*GARMIN, "ui", "-q", "--no-browser", "--tiles", "none", "-p", "sim://etrex?empty", *files]
    with browser.new_page(viewport={"width": 1280, "height": 800}) as page:
        start = time.perf_counter()
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
            try:
                page.goto(process.stdout.readline().strip())
                yield page, start
            finally:
                process.terminate()


def convert(path):
    start = time.perf_counter()
    subprocess.run([*GARMIN, "convert", "-q", path, "-o", path.with_name("out.gpx")], check=True)
    seconds = time.perf_counter() - start
    path.with_name("out.gpx").unlink()
    return seconds


def open_at_start(browser, path):
    with started(browser, path) as (page, start):
        page.evaluate(PAINTED)
        return time.perf_counter() - start


def open_in_page(browser, path):
    with started(browser) as (page, _):
        page.get_by_text("is ready").wait_for()
        start = time.perf_counter()
        page.locator("#file-input").set_input_files(path)
        page.evaluate(PAINTED)
        return time.perf_counter() - start


def pan(page):
    """The milliseconds between frames, while the map is dragged to and fro and let go each time."""
    page.evaluate(RECORD_FRAMES)
    for reach in (300, -300) * 3:
        page.mouse.move(820 - reach / 2, 400)
        page.mouse.down()
        page.mouse.move(820 + reach / 2, 400 + reach / 6, steps=40)
        page.mouse.up()
    times = page.evaluate("window.frameTimes")
    return [later - earlier for earlier, later in pairwise(times)]


def pan_and_save(browser, path):
    with started(browser, path) as (page, _):
        page.evaluate(PAINTED)
        frames = {"all in sight": pan(page)}
        page.mouse.move(820, 400)
        page.mouse.wheel(0, -400)
        page.wait_for_timeout(1000)
        frames["zoomed in"] = pan(page)
        page.get_by_label(f"Tick all in {path.name}").check()
        page.get_by_role("button", name="Save as…").click()
        with page.expect_download(timeout=300_000) as saving:
            page.get_by_role("button", name="Save", exact=True).click()
        return frames, garmin.read(saving.value.path()) == garmin.read(path)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--points", type=int, default=200_000)
    parser.add_argument("--waypoints", type=int, default=2000)
    parser.add_argument("--runs", type=int, default=3)
    options = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        path = Path(folder, "large.gpx")
        write_file(path, options.points, options.waypoints)
        runs = [(convert(path), open_at_start(browser, path), open_in_page(browser, path)) for _ in range(options.runs)]
        frames, is_whole = pan_and_save(browser, path)

    peer, *own = map(min, zip(*runs, strict=True))
    print(f"{options.points:,} track points and {options.waypoints:,} waypoints\n{'garmin convert':24}{peer:6.2f} s")
    for name, seconds in zip(("garmin ui FILE", "opened in the page"), own, strict=True):
        print(f"{name:24}{seconds:6.2f} s {seconds / peer:5.2f}x  target 2x")
    slow = {name: statistics.quantiles(gaps, n=20)[-1] for name, gaps in frames.items()}
    for name, gaps in frames.items():
        figures = f"median {statistics.median(gaps):.0f} ms, 95% within {slow[name]:.0f} ms, longest {max(gaps):.0f} ms"
        print(f"panning, {name:15}{figures}  target {SMOOTH_FRAME} ms")
    print(f"saved whole: {is_whole}")
    return max(own) > 2 * peer or max(slow.values()) > SMOOTH_FRAME or not is_whole


if __name__ == "__main__":
    sys.exit(main())
