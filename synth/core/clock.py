"""Time limits, Ctrl-C and progress, for searches that neither print nor touch signals."""

import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from typing import TypeVar

from synth.core.result import Result

T = TypeVar("T")

_GRACE_SECONDS = 0.5


class Stopped(Exception):
    """Unwinds a search whose time is up. The search catches it and returns its best so far."""


@dataclass
class Supervisor:
    """The caller's side of a search: it hears progress, and may ask for a stop.

    Another thread may call `best_so_far` while the search runs, for what a stop now would give.
    """

    show: Callable[[str], None] = lambda message: None
    interrupted: bool = False
    best_so_far: Callable[[], Result | None] = lambda: None


_supervisor: ContextVar[Supervisor] = ContextVar("supervisor")


@contextmanager
def supervised(supervisor: Supervisor) -> Iterator[None]:
    """Put every search started inside the block under this supervisor."""
    token = _supervisor.set(supervisor)
    try:
        yield
    finally:
        _supervisor.reset(token)


class Clock:
    """The search's side: when to stop, and where to send progress."""

    def __init__(self, seconds: float) -> None:
        self._deadline = time.monotonic() + seconds
        self._supervisor = _supervisor.get(Supervisor())

    @property
    def remaining(self) -> float:
        """Seconds left; none once interrupted."""
        return 0.0 if self._supervisor.interrupted else max(0.0, self._deadline - time.monotonic())

    def check(self) -> None:
        """Raise `Stopped` if the time is up. Call it at least every few tenths of a second."""
        if not self.remaining:
            raise Stopped

    @contextmanager
    def share(self, fraction: float) -> Iterator[None]:
        """Inside the block, only this part of the time left may be used."""
        whole = self._deadline
        self._deadline -= self.remaining * max(0.0, 1 - fraction)
        try:
            yield
        finally:
            self._deadline = whole

    def finishing(self, items: Iterable[T]) -> Iterator[T]:
        """The first item, and then others until the time has been up for a moment."""
        late = math.inf
        for item in items:
            if not self.remaining:
                late = min(late, time.monotonic() + _GRACE_SECONDS)
            yield item
            if time.monotonic() > late:
                return

    def report(self, message: str) -> None:
        """Say what the search is doing."""
        self._supervisor.show(message)

    def offer(self, best_so_far: Callable[[], Result | None]) -> None:
        """Give the supervisor a way to make the best result so far. It must not disturb the search."""
        self._supervisor.best_so_far = best_so_far
