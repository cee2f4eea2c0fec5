"""`synth serve`."""

import time
import warnings
import webbrowser
from contextlib import suppress

import click

from synth.core.extras import require


@click.command("serve")
@click.option(
    "--port", type=click.IntRange(0, 65535), default=8765, show_default=True, help="0 takes any free port."
)
@click.option("--no-open", is_flag=True, help="Only print the address, and open no browser.")
def command(port: int, no_open: bool) -> None:
    """Design in a browser, on a page that only this computer can reach. Needs the extra `web`.

    \b
    Examples:
      synth serve
      synth serve --port 9000 --no-open
    """
    require("flask", "web")
    from synth.web.server import serving

    warnings.simplefilter("ignore", UnicodeWarning)  # the page shows these, with the real name of the file
    with suppress(KeyboardInterrupt), serving(port) as address:
        click.echo(f"The page is at {address}  Press Ctrl-C to stop.")
        if not no_open:
            webbrowser.open(address)
        while True:
            time.sleep(3600)
