"""The best designs so far, and what a candidate must do to join them.

Searches offer candidates with a float value. Floats only turn away those that are sure to lose. The rest are
scored in fractions and must pass the checker.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from synth.core.arrays import Floats, Ints, Mask
from synth.core.clock import Clock
from synth.core.ranking import Ranking
from synth.trains.chains import Chains, changes_between, pairs_of, ratio_of
from synth.trains.checker import rule_violations
from synth.trains.keys import Objective
from synth.trains.layshaft.spec import LayshaftSpec
from synth.trains.measure import bound_of, errors_of, total_teeth, wanted_values
from synth.trains.spec import AnyTrainSpec

Reach = tuple[Fraction, Fraction]

SLACK = 4e-15
"""More than the relative rounding error of any comparison: 36 float operations, and none takes over 24."""

_UNLIMITED = 10**9
_LARGEST_BATCH = 512


@dataclass(frozen=True, order=True)
class Entry:
    """A checked design. Entries sort best first."""

    key: tuple[Any, ...]
    error: Fraction
    teeth: int
    chains: Chains


class TrainRanking(Ranking[Entry]):
    """One search's ranking. With `changes`, designs differ from the spec's teeth in at most so many gears."""

    def __init__(
        self, spec: AnyTrainSpec, clock: Clock, objective: Objective, limit: Fraction | None, size: int = 1
    ) -> None:
        super().__init__(size)
        self.spec, self.clock, self.objective = spec, clock, objective
        self.limit = limit
        self.changes: int | None = None
        # A layshaft box has several ratios, so the value of one is 1 + its worst error.
        self.wanted = Fraction(1) if isinstance(spec, LayshaftSpec) else wanted_values(spec)[0]
        self.reach: Reach | None = None
        """The lowest and highest value that any design could have."""
        self.denominator: int | None = None
        """No value now on offer has a larger denominator. Knowing that, floats can turn away exact ties."""
        self.least_teeth = 0
        """No design still to be offered has fewer teeth."""

    @property
    def aim(self) -> Fraction:
        """The value within reach that is nearest the wanted one."""
        return min(max(self.wanted, self.reach[0]), self.reach[1]) if self.reach else self.wanted

    @property
    def most_teeth(self) -> int:
        """No design with more teeth than this can join."""
        last = self.last
        # Once the error is the least within reach, only fewer teeth can win.
        if last and (self.objective == "teeth" or last.error <= abs(self.aim / self.wanted - 1)):
            return last.teeth
        return self.spec.max_total_teeth or _UNLIMITED

    def window(self, teeth: Ints, keep_ties: bool = False) -> tuple[Floats, Floats]:
        """The values with which designs of at least these many teeth might join."""
        last = self.last
        around = partial(self._around, self.denominator if not keep_ties else None)
        if last is None:
            few = many = around(self.limit)
        elif self.objective == "error":
            few, many = around(last.error), around(last.error, strictly=True)
        else:
            few, many = around(self.limit), around(last.error)
        is_few = teeth <= (last.teeth - (self.objective == "teeth") if last else _UNLIMITED)
        low = np.where(teeth > self.most_teeth, np.inf, np.where(is_few, few[0], many[0]))
        return low, np.where(is_few, few[1], many[1])

    def _around(
        self, denominator: int | None, error: Fraction | None, strictly: bool = False
    ) -> tuple[float, float]:
        low, high = 0.0, math.inf
        if error is not None:
            below, above = self.wanted * (1 - error), self.wanted * (1 + error)
            if strictly and denominator:  # two different fractions are at least this far apart
                below += Fraction(1, below.denominator * denominator)
                above -= Fraction(1, above.denominator * denominator)
            low, high = max(low, float(below)), float(above)
        if bound := bound_of(self.spec):
            is_strict = bound in ("over", "under")
            step = Fraction(1, self.wanted.denominator * denominator) if is_strict and denominator else 0
            if bound in ("over", "at-least"):
                low = max(low, float(self.wanted + step))
            else:
                high = min(high, float(self.wanted - step))
        if self.reach:
            low, high = max(low, float(self.reach[0])), min(high, float(self.reach[1]))
        return low * (1 - SLACK), high * (1 + SLACK)

    def admits(self, values: Floats, teeth: Ints) -> Mask:
        """Which of these candidates might join."""
        low, high = self.window(teeth)
        return (low <= values) & (values <= high)

    def offer(self, values: Floats, teeth: Ints, enter: Callable[[int], object]) -> None:
        """Call `enter` with the index of each candidate that might join, the most promising first."""
        waiting = np.flatnonzero(self.admits(values, teeth))
        keys = teeth[waiting], abs(values[waiting] - float(self.wanted))
        waiting = waiting[np.lexsort(keys if self.objective == "error" else keys[::-1])]
        batch = 1
        while waiting.size:
            for index in waiting[:batch].tolist():
                self.clock.check()
                enter(index)
            waiting = waiting[batch:]
            waiting = waiting[self.admits(values[waiting], teeth[waiting])]
            batch = min(2 * batch, _LARGEST_BATCH)

    def enter(self, chains: Chains | None) -> None:
        """Rank a design exactly, and keep it if it is among the best and breaks no rule."""
        if chains is None:
            return
        if self.changes is not None and changes_between(self.spec.teeth or (), chains) > self.changes:
            return
        errors = sorted(map(abs, errors_of(self.spec, chains)), reverse=True)
        error, teeth = errors[0], total_teeth(self.spec, chains)
        goals = (error, teeth) if self.objective == "error" else (teeth, error)
        if (self.limit is not None and error > self.limit) or (self.last and goals > self.last.key[:2]):
            return
        entry = Entry((*goals, errors, [ratio_of([chain]) for chain in chains], chains), error, teeth, chains)
        if (self.last and entry >= self.last) or any(rule_violations(self.spec, chains)):
            return
        self.entries = self.ranked_with(entry)[: self.size]

    def compare(self, one: Entry, other: Entry) -> int:
        """By their keys, which are exact."""
        return -1 if one.key < other.key else 1

    def identity(self, design: Entry) -> object:
        """The same drivers and driven gears in another order make the same train."""
        pairs = pairs_of(design.chains)
        if isinstance(self.spec, LayshaftSpec):
            return pairs
        return design.error, *(tuple(sorted(side)) for side in zip(*pairs, strict=True))
