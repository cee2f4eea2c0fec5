"""The work on one problem, as a worker does it."""

import json
from concurrent.futures import BrokenExecutor
from dataclasses import dataclass
from pkgutil import resolve_name
from typing import Any

from synth.core.errors import InputError
from synth.core.memory import OUT_OF_MEMORY, is_out_of_memory
from synth.input.kinds import solve
from synth.input.spec import Spec
from synth.report.document import describe

BAD_INPUT = "error"
FAILED = "failed"
SOLVED = "solved"
"""The statuses that a batch adds to those of a search. `solved` is for kinds that are only calculated."""


@dataclass(frozen=True)
class Answer:
    """What became of a problem, in plain values that cross between processes."""

    status: str
    ok: bool
    message: str
    result: dict[str, Any] | None = None

    @classmethod
    def from_error(cls, error: BaseException) -> "Answer":
        """Bad input, or else a fault of the program. Neither stops the other problems."""
        if is_out_of_memory(error):
            return cls(FAILED, False, f"The solver {OUT_OF_MEMORY}")
        if isinstance(error, InputError):
            return cls(BAD_INPUT, False, str(error))
        if isinstance(error, BrokenExecutor) or type(error).__name__ == "KilledWorker":  # Dask's name for it
            return cls(FAILED, False, f"The worker died, most likely because it {OUT_OF_MEMORY}")
        return cls(FAILED, False, f"The solver failed ({type(error).__name__}: {error}). Run again to retry.")


def is_audited(spec: Spec) -> bool:
    """Whether this is a gearbox with its teeth. A search would set them aside, and pass any homework."""
    return spec.kind == "gearbox" and dict(spec)["teeth"] is not None


def answer(spec: Spec) -> Answer:
    """Solve one problem, and word its verdict."""
    try:
        # The audits take half a second to import, which most workers can do without.
        result = resolve_name("synth.checking:check")(spec) if is_audited(spec) else solve(spec)
        keys = json.loads(result.to_json())
        return Answer(keys.get("status", SOLVED), result.ok, describe(result).verdict, keys)
    except Exception as error:
        return Answer.from_error(error)
