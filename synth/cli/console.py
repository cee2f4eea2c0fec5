"""Standard output and error, made safe for any console or pipe."""

import errno
import io
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import TextIO

from synth.core.clock import Supervisor, supervised
from synth.report.plain import printable


class _Stream(io.TextIOBase):
    """Spells out what the console cannot print, and writes to nowhere once the reader has gone.

    Going on quietly after `| head` closes the pipe means that files are still written, and that the exit
    code still says what was found.
    """

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    @property
    def encoding(self) -> str:  # type: ignore[override]
        return self._stream.encoding

    def isatty(self) -> bool:
        return self._stream.isatty()

    def fileno(self) -> int:
        return self._stream.fileno()

    def writable(self) -> bool:
        return True

    def write(self, text: str) -> int:
        if not isinstance(text, str):  # click tells a text stream from a binary one by this error
            raise TypeError("only text can be written")
        if not text:  # click probes with an empty write, and would swallow its error
            return 0
        try:
            self._stream.write(printable(text, self.encoding))
            self._stream.flush()
        except OSError as error:
            os.dup2(os.open(os.devnull, os.O_WRONLY), self.fileno())
            # Windows reports a closed pipe as an invalid argument.
            if not isinstance(error, BrokenPipeError) and (os.name != "nt" or error.errno != errno.EINVAL):
                raise
        return len(text)


def guard_streams(as_json: bool) -> None:
    """Replace both streams for the rest of the process. JSON is UTF-8 whatever the console's encoding."""
    if as_json and isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    # Python gives None for a stream that was closed before it started.
    sys.stdout, sys.stderr = (_Stream(stream or io.StringIO()) for stream in (sys.stdout, sys.stderr))


@contextmanager
def on_ctrl_c(action: Callable[[], None]) -> Iterator[None]:
    """Inside the block, Ctrl-C does this and raises nothing."""
    before = signal.signal(signal.SIGINT, lambda *_: action())
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def progress(first: str, supervisor: Supervisor) -> Iterator[None]:
    """Put the block under this supervisor, and on a terminal show what it is doing."""
    with ExitStack() as stack:
        if sys.stderr.isatty():
            from rich.console import Console
            from rich.text import Text

            status = stack.enter_context(Console(stderr=True).status(Text(first), spinner="line"))
            supervisor.show = lambda message: status.update(Text(message))
        stack.enter_context(supervised(supervisor))
        yield
