"""The values that the depth-first search passes round: batches of partial and whole designs."""

from dataclasses import dataclass, fields
from typing import NamedTuple, Self

import numpy as np

from synth.core.arrays import Floats, Ints, Mask
from synth.gearbox.solvers.branch_and_bound.tooth_sets import ToothSets
from synth.gearbox.solvers.ranking import Found
from synth.gearbox.structures.structure import Structure


@dataclass(frozen=True)
class Batch:
    """Arrays whose last axis runs over the same designs."""

    picks: Ints  # the tooth set of each stage chosen so far

    def __len__(self) -> int:
        return int(self.picks.shape[-1])

    @classmethod
    def joined(cls, batches: list[Self]) -> Self:
        """Several as one."""
        return cls(
            *(np.concatenate([getattr(each, f.name) for each in batches], axis=-1) for f in fields(cls))
        )

    def take(self, which: Ints | Mask | slice) -> Self:
        """Some of the designs."""
        arrays = (getattr(self, field.name) for field in fields(self))
        if isinstance(which, slice):
            return type(self)(*(array[..., which] for array in arrays))
        places = np.flatnonzero(which) if which.dtype == bool else which
        return type(self)(*(array.take(places, axis=-1) for array in arrays))


@dataclass(frozen=True)
class Partials(Batch):
    """Designs with some stages still open. `picks` is in the order of the search.

    A residual is the chosen stages' log ratios less the log of the target. `highest` and `lowest` keep its
    extremes for each class of ways, which is all that the open stages need to know.
    """

    highest: Floats
    lowest: Floats
    spent: Floats  # at most the cost of the chosen stages
    cost: Floats  # at most the cost of any completion
    error: Floats  # at most the error of any completion

    @property
    def level(self) -> Floats:
        """The greatest residual with the open stages in their lowest pairs. It caps what they may add."""
        level: Floats = self.highest[0]
        return level


@dataclass(frozen=True)
class Designs(Batch):
    """Whole designs. `picks` is in the order of the stages."""

    log_input: Floats
    error: Floats
    teeth: Ints
    cost: Floats  # at most the design's cost

    def found(self, structure: Structure, sets: list[ToothSets], index: int) -> Found:
        """One of them."""
        teeth = tuple(each.pairs(pick) for each, pick in zip(sets, self.picks[:, index], strict=True))
        error, total, log_input = self.error[index], self.teeth[index], self.log_input[index]
        return Found(structure, teeth, float(error), int(total), float(log_input))


class Window(NamedTuple):
    """For each partial design, the range in which the next stage's `keys` must lie."""

    keys: Floats
    least: Floats
    most: Floats


class Ranges(NamedTuple):
    """The sets to try next: partial design `owners[i]` takes `counts[i]` of `sets`, from `starts[i]`."""

    owners: Ints
    starts: Ints
    counts: Ints
    sets: Ints
