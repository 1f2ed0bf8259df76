"""Check that the page starts from an installed wheel: python -m tests.rigs.installed_page PATH/TO/garmin"""

import subprocess
import sys
import tempfile

from playwright.sync_api import expect

from tests.rigs.browser import chromium


def main(program):
    arguments = ["ui", "--no-browser", "--tiles", "none", "-p", "sim://etrex"]
    with (
        tempfile.TemporaryDirectory() as elsewhere,
        subprocess.Popen([program, *arguments], cwd=elsewhere, stdout=subprocess.PIPE, text=True) as process,
    ):
        try:
            with chromium() as browser:
                page = browser.new_page()
                page.goto(process.stdout.readline().strip())
                page.get_by_role("button", name="Download").click(timeout=90_000)
                expect(page.locator("#unit-list")).to_contain_text("SUMMIT LOOP", timeout=90_000)
                expect(page.locator("header")).to_have_css("display", "flex")
        finally:
            process.terminate()


if __name__ == "__main__":
    main(sys.argv[1])
