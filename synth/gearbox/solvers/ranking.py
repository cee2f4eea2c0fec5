"""The best designs found so far, in the order that an objective gives them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from operator import mul
from typing import NamedTuple

from synth.core.ranking import Ranking
from synth.core.result import Pair
from synth.gearbox.box import Box
from synth.gearbox.result import Solver
from synth.gearbox.structure_keys import Objective
from synth.gearbox.structures.groups import Formula
from synth.gearbox.structures.structure import Structure, Teeth

TIE = 1e-12
"""Errors closer than this are equal. Sums of logarithms differ by less, and the checker allows more."""

SPARE_TIES = 24

Survivors = Sequence[Sequence[tuple[Pair, ...]]]
"""For each stage, the only tooth sets that it may have."""


class Limits(NamedTuple):
    """The most that a design may have, all inclusive."""

    error: float
    teeth: float = math.inf
    cost: float = math.inf  # of a lower bound that counts something other than teeth


@dataclass(frozen=True)
class Found:
    """A design as a search knows it, in floats."""

    structure: Structure
    teeth: Teeth
    error: float
    total_teeth: int
    log_input: float
    volume: float = 0.0

    @classmethod
    def of(cls, box: Box) -> "Found":
        """From the exact figures."""
        return cls(box.structure, box.teeth, float(box.worst_error), box.total_teeth, math.log(box.input_rpm))

    @cached_property
    def inner_speed(self) -> float:
        """The log of the product of the inner shafts' lowest speeds. Faster shafts carry less torque."""
        weights = self.structure.inner_shafts_after
        lows = (math.log(pairs[0][0] / pairs[0][1]) for pairs in self.teeth)
        return round(max(weights) * self.log_input + sum(map(mul, weights, lows)), 9)

    def fastest(self) -> "Found":
        """With the stages that may change places ordered to keep the reductions for last."""
        order = list(range(len(self.teeth)))
        for places in self.structure.swappable:
            for place, stage in zip(places, sorted(places, key=self._reduction), strict=True):
                order[place] = stage
        return self._reordered(order)

    def in_order_of(self, formula: Formula) -> "Found":
        """With the box's plain stages, which must be those of `formula`, put in its order."""
        motor, stages = self.structure.motor_stages, self.structure.stages
        order, places = list(range(len(stages))), [motor + stage for stage in formula.plain_stages]
        left = sorted(places, key=self._reduction)
        for place in places:
            order[place] = next(stage for stage in left if stages[stage] == formula.stages[place - motor])
            left.remove(order[place])
        return self._reordered(order)

    def _reduction(self, stage: int) -> float:
        driver, driven = self.teeth[stage][0]
        return driven / driver

    def _reordered(self, order: list[int]) -> "Found":
        if order == sorted(order):
            return self
        formula = self.structure.formula.reordered(order)
        teeth = tuple(self.teeth[stage] for stage in order)
        return replace(self, structure=replace(self.structure, formula=formula), teeth=teeth)


class BoxRanking(Ranking[Found]):
    """The `size` best distinct designs, then a few that tie with the last on all but shaft speeds."""

    def __init__(self, objective: Objective, size: int = 1) -> None:
        super().__init__(size)
        self.objective = objective
        self.solver: Solver = "branch-and-bound"
        self.bound = 0.0  # nothing that is not in `entries` has a lower value
        self.equal_from = math.inf  # errors from here up count as equal

    def identity(self, design: Found) -> object:
        """Only sizes can tell one order of the same stages from another."""
        return design.teeth if self.objective == "volume" else tuple(sorted(design.teeth))

    def value(self, design: Found) -> float:
        """The design's objective."""
        return {"error": design.error, "teeth": design.total_teeth, "volume": design.volume}[self.objective]

    def admits(self, design: Found) -> bool:
        """Whether the design would rank. If not, none that is as bad or worse would."""
        if self.last is None:
            return True
        if len(self.entries) < self.size + SPARE_TIES:
            return self.compare(design, self.last, by_shaft_speed=False) <= 0
        return self.compare(design, self.entries[-1]) < 0

    def offer(self, design: Found) -> None:
        """Keep the design if it ranks."""
        self.entries = self.ranked_with(design)
        if last := self.last:
            spare = self.entries[self.size :]
            tied = [each for each in spare if not self.compare(each, last, by_shaft_speed=False)]
            self.entries[self.size :] = tied[:SPARE_TIES]

    def compare(self, one: Found, other: Found, by_shaft_speed: bool = True) -> int:
        """Negative if `one` is the better design."""
        error = min(one.error, self.equal_from) - min(other.error, self.equal_from)
        error = error if abs(error) > TIE else 0
        teeth, volume = one.total_teeth - other.total_teeth, round(one.volume - other.volume, 9)
        keys = {"error": (error, teeth), "teeth": (teeth, error), "volume": (volume, error)}[self.objective]
        difference = next(filter(None, keys), by_shaft_speed * (other.inner_speed - one.inner_speed))
        return (difference > 0) - (difference < 0)
