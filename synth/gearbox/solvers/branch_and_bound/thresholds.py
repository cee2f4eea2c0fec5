"""The rising limits on error or teeth at which iterative deepening searches, and the floors under them."""

import math
from collections.abc import Iterator

from synth.gearbox.solvers.branch_and_bound.tooth_sets import SetGenerator
from synth.gearbox.solvers.ranking import TIE
from synth.gearbox.structures.spacing import target_steps
from synth.gearbox.structures.structure import Structure

_FIRST_ERROR_GAP, _ERROR_GAP_GROWTH, _ERROR_GROWTH = 3e-4, 2.0, 1.35
_FIRST_TEETH_GAP, _TEETH_GAP_GROWTH = 0.03, 1.7


def error_thresholds(floor: float, ceiling: float) -> Iterator[float]:
    """By widening gaps."""
    threshold, gap = floor, _FIRST_ERROR_GAP
    while (threshold := threshold + gap) < ceiling:
        gap = min(gap * _ERROR_GAP_GROWTH, max(gap, threshold * (_ERROR_GROWTH - 1)))
        yield threshold
    yield ceiling


def teeth_thresholds(floor: float, ceiling: float) -> Iterator[float]:
    """Whole numbers, by widening gaps."""
    threshold, gap = floor - 1, _FIRST_TEETH_GAP
    while threshold < ceiling:
        threshold, gap = min(math.ceil(floor * (1 + gap)), ceiling), gap * _TEETH_GAP_GROWTH
        yield threshold


def least_error(generator: SetGenerator, structure: Structure) -> float:
    """What the targets' own unevenness forces on any teeth.

    One shift of a cluster changes the speed by one factor, wherever the other clusters stand. If the logs of
    the steps that it must make differ by d, then some log errors differ by d / 2, and at best each is d / 4.
    """
    generator.budget.clock.check()
    stages = range(len(structure.stages))
    steps = (target_steps(generator.log_targets, structure.formula, stage) for stage in stages)
    return max(0.0, math.tanh(max(-(each + each.T).min() for each in steps) / 4) - TIE)


class LeastTeeth:
    """The fewest that each stage can have by itself, in a box within this error."""

    def __init__(self, generator: SetGenerator, error: float) -> None:
        self._generator, self._error = generator, error
        self._short = generator.spec.max_sum_difference  # all pairs but one may be so far under the tooth sum
        self._sums: dict[tuple[Structure, int], float] = {}

    def of(self, structure: Structure) -> list[float]:
        """What each stage adds; inf if it has no tooth set."""
        sums = [self._least_sum(structure, stage) for stage in range(len(structure.stages))]
        return [
            pairs * s - self._short * (pairs - 1) if s < math.inf else s
            for pairs, s in zip(_counted(structure), sums, strict=True)
        ]

    def largest_sums(self, structure: Structure, teeth: float) -> list[float] | None:
        """That of each stage of a box of so many teeth, if the others have their fewest. None if too few."""
        least = self.of(structure)
        if (spare := teeth - sum(least)) < 0:
            return None
        return [
            (own + spare + self._short * (pairs - 1)) // pairs if pairs else math.inf
            for own, pairs in zip(least, _counted(structure), strict=True)
        ]

    def _least_sum(self, structure: Structure, stage: int) -> float:
        if (structure, stage) not in self._sums:
            spec, found = self._generator.spec, math.inf
            cap = 2 * spec.min_teeth - 1
            while found == math.inf and cap < spec.max_tooth_sum:
                cap = math.ceil(cap * 1.3)
                sums = self._generator.sets(structure, stage, self._error, cap).sums
                found = int(sums[0]) if len(sums) else math.inf
            self._sums[structure, stage] = found
        return self._sums[structure, stage]


def _counted(structure: Structure) -> list[int]:
    """How many pairs of each stage surely count in full: a shared gear counts in the stage before."""
    return [group.pairs - (stage in structure.sharing) for stage, group in enumerate(structure.stages)]
