import gc
import json
import os
import shlex
import shutil

import pytest
from click.testing import CliRunner

from synth.cli.main import cli

QUIET = "--disable-gpu --disable-quic --no-first-run --disable-background-networking"
QUIET += " --disable-component-update --disable-sync --disable-software-rasterizer"
# Each window would load its address bar as pages of their own, which cost more than the page under test.
# This list replaces Playwright's, so the second line repeats what matters of that.
QUIET += " --disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess"
QUIET += ",MediaRouter,DialMediaRouteProvider,OptimizationHints,Translate,HttpsUpgrades,PaintHolding"

# As the command does. Further threads only spin, and take a core from another test.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


def pytest_collection_finish():
    """The libraries and the brute forces hold millions of objects, which each collection would walk."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 100)


@pytest.fixture
def synth():
    """Run a command line, given without its leading `synth`. A traceback fails the test."""

    def run(line, *arguments):
        return CliRunner().invoke(cli, [*shlex.split(line), *map(str, arguments)], catch_exceptions=False)

    return run


@pytest.fixture
def synth_json(synth):
    """Run a command line with --json, expect the exit code, and return the object printed."""

    def run(line, *arguments, exit_code=0):
        outcome = synth(line, *arguments, "--json")
        assert outcome.exit_code == exit_code, outcome.output
        return json.loads(outcome.stdout)

    return run


@pytest.fixture(scope="module")
def browser():
    """Headless Chromium."""
    from playwright import sync_api

    path = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not path:
        pytest.skip("no Chromium on PATH; on Debian, apt-get install chromium")
    with sync_api.sync_playwright() as playwright:
        launched = playwright.chromium.launch(executable_path=path, args=QUIET.split())
        yield launched
        launched.close()
