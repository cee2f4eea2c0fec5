"""The base of every answer."""

import warnings
from collections.abc import Callable, Sequence
from typing import Any, ClassVar, Literal

from synth.core.model import Model

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
"""Proved best; stopped early with a design; proved impossible; stopped early with nothing."""

Pair = tuple[int, int]
"""The teeth of a driver and of the gear that it drives."""


def teeth_text(pairs: Sequence[Pair]) -> str:
    """Pairs as driver/driven.

    >>> teeth_text([(18, 72), (27, 63)])
    '18/72 27/63'
    """
    return " ".join(f"{driver}/{driven}" for driver, driven in pairs)


class Value(Model):
    """A frozen part of a result. Field names are the JSON keys, and carry their unit."""


class Violation(Value):
    """A broken rule, named by its key in the spec where it has one."""

    rule: str
    message: str


class Remedy(Value):
    """A change to the spec that was tried and gives a design. A value of None leaves the key out."""

    rule: str
    changes: dict[str, bool | int | float | str | tuple[int, ...] | None]
    message: str


Ranked = Literal["top", "compare", "pareto", "chart"]


class Picked(Value):
    """Where a design stood in the list that it was picked from, and the status of that list."""

    source: Ranked
    number: int
    of: int
    status: Status

    def __str__(self) -> str:
        place = {
            "top": f"Design {self.number} of the {self.of} best",
            "compare": f"Formula {self.number} of the {self.of} compared",
            "pareto": f"Point {self.number} of {self.of} on the Pareto front",
            "chart": f"Row {self.number} of {self.of} in the chart",
        }[self.source]
        is_proved = self.status in ("optimal", "infeasible")
        return place if is_proved else f"{place}, from a search that stopped early"


with warnings.catch_warnings():
    # The JSON key `schema` hides a deprecated pydantic method of that name.
    warnings.filterwarnings("ignore", message='Field name "schema"')

    class Result(Value):
        """A whole answer. Each kind adds `spec`, the problem that it answers, so it can be read back."""

        schema: Literal[1] = 1  # type: ignore[assignment]
        kind: str
        warnings: tuple[str, ...] = ()

        @property
        def ok(self) -> bool:
            """Whether the answer meets every rule and the tolerance: exit code 0 rather than 1."""
            return True

        def to_json(self) -> str:
            """What `--json` prints. Keys with no value are left out."""
            return self.model_dump_json(exclude_none=True)

        notebook_view: ClassVar[Callable[[Any], str | None]] = staticmethod(lambda _: None)
        """Set by the public interface, since a result knows nothing of reports."""

        def _repr_html_(self) -> str | None:
            return Result.notebook_view(self)
