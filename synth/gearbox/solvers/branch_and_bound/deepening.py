"""Iterative deepening: raise a threshold on the objective. The first to admit enough designs has the best."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress

import numpy as np

from synth.core.arrays import Floats
from synth.gearbox.box import Box
from synth.gearbox.rules.pitch_line_speed import MaxPitchLineSpeed
from synth.gearbox.solvers.branch_and_bound.budget import OverBudget
from synth.gearbox.solvers.branch_and_bound.depth_first import DepthFirst
from synth.gearbox.solvers.branch_and_bound.lightest import SizeBound
from synth.gearbox.solvers.branch_and_bound.lower_bounds import LowerBound, TeethBound
from synth.gearbox.solvers.branch_and_bound.partials import Designs
from synth.gearbox.solvers.branch_and_bound.thresholds import (
    LeastTeeth,
    error_thresholds,
    least_error,
    teeth_thresholds,
)
from synth.gearbox.solvers.branch_and_bound.tooth_sets import SetGenerator, ToothSets
from synth.gearbox.solvers.branch_and_bound.whole_volume import whole_volumes
from synth.gearbox.solvers.ranking import TIE, BoxRanking, Found, Limits, Survivors
from synth.gearbox.structures.structure import Structure

# A better error must be better by TIE. Where so many designs lie just above the optimum that this takes too
# long, it must be better by 0.00009 percentage points, which is inside what `optimal` promises.
_COARSE_STEP, _EXACT_WORK = 9e-7, 15_000_000
_FIRST_LOOK_WORK, _SECOND_LOOK_WORK, _PRESOLVE_WORK = 300_000, 3_000_000, 3_000_000
_CHECK_WORK = 300
_WEIGHED_TOGETHER = 256


class Deepening:
    """Fills a ranking from some structures. If it is stopped, the ranking and its bound still hold."""

    def __init__(
        self, generator: SetGenerator, structures: list[Structure], ranking: BoxRanking, limits: Limits
    ) -> None:
        self._generator, self._structures, self._ranking = generator, structures, ranking
        most_teeth = generator.space(structures[0]).most_teeth
        self._ceiling = limits._replace(teeth=min(limits.teeth, most_teeth))
        self._start = generator.budget.work
        self._size_bound = SizeBound(generator) if MaxPitchLineSpeed(generator.spec).applies else None
        self._least_teeth = LeastTeeth(generator, limits.error)

    def find_any(self) -> bool:
        """Stop at the first design within the limits, if there is one."""
        for structure in self._structures:
            for _ in self._visit(structure, lambda: self._ceiling, cheapest_first=False):
                return True
        return False

    def find_best(self) -> None:
        """Least error and then teeth, or least teeth and then error, as the ranking has it."""
        ranking, budget = self._ranking, self._generator.budget
        by_error, looked = ranking.objective == "error", False
        # Of designs that tie on every count the first to be met wins, so a plain box keeps its released
        # answer only if the glance comes first. For the others it costs more than most climbs do.
        if (glanced := self._is_plain()) and self._is_empty_at_a_glance():
            return
        for threshold in self._thresholds():
            if not (glanced or ranking.entries) and budget.work - self._start > _FIRST_LOOK_WORK:
                glanced = True
                if self._is_empty_at_a_glance():
                    return
            if not looked and budget.work - self._start > _SECOND_LOOK_WORK:
                looked = True  # a long climb may be cut short, and should have a good design to show
                with suppress(OverBudget), budget.allowance(_SECOND_LOOK_WORK):
                    self._sweep(self._better_than(math.inf), cheapest_first=not by_error)
            self._report(threshold)
            self._sweep(self._better_than(threshold), cheapest_first=not by_error)
            self._passed(threshold)
            if ranking.last and ranking.value(ranking.last) <= ranking.bound:
                break
        if ranking.last:
            if by_error and self._step() > TIE:
                ranking.equal_from = ranking.last.error - self._step()
            self._sweep(self._no_worse(ranking.last), cheapest_first=by_error)

    def _is_plain(self) -> bool:
        spec = self._generator.spec
        is_chain = not any(any(structure.formula.bypasses) for structure in self._structures)
        return is_chain and not spec.max_sum_difference and len(spec.motor_factors) == 1

    def _is_empty_at_a_glance(self) -> bool:
        """A climb to the ceiling is a slow way to learn that there is no design."""
        with suppress(OverBudget), self._generator.budget.allowance(_FIRST_LOOK_WORK):
            return not self.find_any()
        return False

    def presolve(self) -> Iterator[tuple[Structure, Limits, Survivors | None]]:
        """At each threshold, the tooth sets of each structure that are in some design within it.

        The caller puts the best of them in the ranking before it asks for more. None means too many to list.
        """
        by_error = self._ranking.objective == "error"
        for threshold in self._thresholds():
            self._report(threshold)
            for structure in self._structures:
                most = min(
                    threshold, self._ranking.value(last) + TIE if (last := self._ranking.last) else math.inf
                )
                limits = self._ceiling._replace(**{"error" if by_error else "teeth": most})
                try:
                    with self._generator.budget.allowance(_PRESOLVE_WORK):
                        survivors = self._survivors(structure, limits)
                except OverBudget:
                    survivors = None
                if survivors is None or survivors:
                    yield structure, limits, survivors
            self._passed(threshold)
            if self._ranking.last and self._ranking.value(self._ranking.last) <= threshold:
                return

    def _survivors(self, structure: Structure, limits: Limits) -> Survivors:
        if (bound := self._bound(structure, limits, False)) is None:
            return []
        used = [np.zeros(len(sets), bool) for sets in bound.sets]
        for designs in DepthFirst(bound, lambda: limits, False):
            for stage, picks in enumerate(designs.picks):
                used[stage][picks] = True
        kept = [
            [sets.pairs(i) for i in np.flatnonzero(each).tolist()]
            for sets, each in zip(bound.sets, used, strict=True)
        ]
        return kept if all(kept) else []

    def _thresholds(self) -> Iterator[float]:
        """From a floor, which becomes the ranking's bound, to the most that the rules allow."""
        generator, structures, ranking = self._generator, self._structures, self._ranking
        if ranking.objective == "error":
            distinct = {structure.formula.unordered: structure for structure in structures}.values()
            ranking.bound = max(min(least_error(generator, each) for each in distinct), ranking.bound)
            yield from error_thresholds(ranking.bound, self._ceiling.error)
            return
        floor = min(sum(self._least_teeth.of(structure)) for structure in structures)
        pairs = max(sum(group.pairs for group in structure.stages) for structure in structures)
        if floor <= (ceiling := min(self._ceiling.teeth, pairs * generator.spec.max_tooth_sum)):
            ranking.bound = max(floor, ranking.bound)
            yield from teeth_thresholds(ranking.bound, ceiling)

    def _passed(self, threshold: float) -> None:
        """Every design up to here is ranked."""
        self._ranking.bound = threshold if self._ranking.objective == "error" else threshold + 1

    def _step(self) -> float:
        return TIE if self._generator.budget.work - self._start < _EXACT_WORK else _COARSE_STEP

    def _better_than(self, threshold: float) -> Callable[[], Limits]:
        def limits() -> Limits:
            (error, teeth, _), last = self._ceiling, self._ranking.last
            if self._ranking.objective == "error":
                return Limits(min(error, threshold, last.error - self._step() if last else error), teeth)
            return Limits(error, min(teeth, threshold, last.total_teeth - 1 if last else teeth))

        return limits

    def _no_worse(self, first: Found) -> Callable[[], Limits]:
        """The limits for breaking ties, once the objective of the last design is known to be right."""

        def limits() -> Limits:
            last = self._ranking.last or first
            error = first.error if self._ranking.objective == "error" else last.error
            return Limits(min(error + TIE, self._ceiling.error), last.total_teeth)

        return limits

    def _report(self, threshold: float) -> None:
        ranking = self._ranking
        text = "{:.4%} error" if ranking.objective == "error" else "{:.0f} teeth"
        best = f"; best so far {text.format(ranking.value(ranking.entries[0]))}" if ranking.entries else ""
        self._generator.budget.clock.report(f"Searching up to {text.format(threshold)}{best}")

    def _sweep(self, limits: Callable[[], Limits], cheapest_first: bool) -> None:
        for structure in self._structures:
            for _ in self._visit(structure, limits, cheapest_first):
                pass

    def _visit(
        self, structure: Structure, limits: Callable[[], Limits], cheapest_first: bool
    ) -> Iterator[None]:
        """Search one structure, pausing after each batch that gives the ranking a design."""
        if (bound := self._bound(structure, limits(), cheapest_first)) is None:
            return
        for designs in DepthFirst(bound, limits, cheapest_first):
            taken = False
            for index in self._sizable(structure, bound.sets, designs):
                if not self._ranking.admits(found := designs.found(structure, bound.sets, index).fastest()):
                    break
                if keeps_rules(self._generator, found):
                    self._ranking.offer(found)
                    taken = True
            if taken:
                yield

    def _sizable(self, structure: Structure, sets: list[ToothSets], designs: Designs) -> Iterator[int]:
        """The best first. Where the teeth's speed is a rule, those that must break it are not sized."""
        order = self._best_first(structure, sets, designs)
        if self._size_bound is None:
            yield from order
            return
        for first in range(0, len(order), _WEIGHED_TOGETHER):
            part = np.array(order[first : first + _WEIGHED_TOGETHER])
            if not self._ranking.admits(designs.found(structure, sets, part[0]).fastest()):
                return
            some = designs.take(part)
            volumes = whole_volumes(
                self._size_bound, structure, sets, some, np.zeros(some.picks.shape), math.inf
            )
            yield from part[volumes < math.inf].tolist()

    def _bound(self, structure: Structure, limits: Limits, cheapest_first: bool) -> LowerBound | None:
        if limits.error < 0 or (sets := self._sets(structure, limits)) is None:
            return None
        if limits.teeth < math.inf or cheapest_first:
            return TeethBound(self._generator, structure, sets, limits.error)
        return LowerBound(self._generator, structure, sets)

    def _sets(self, structure: Structure, limits: Limits) -> list[ToothSets] | None:
        if self._ranking.objective != "teeth" or limits.teeth == math.inf:
            return self._generator.all_sets(structure, limits.error)
        sums = self._least_teeth.largest_sums(structure, limits.teeth)
        return None if sums is None else self._generator.all_sets(structure, limits.error, sums)

    def _best_first(self, structure: Structure, sets: list[ToothSets], designs: Designs) -> list[int]:
        errors = np.minimum(designs.error, self._ranking.equal_from)
        rising = np.argsort(errors)
        error_rank = np.empty_like(rising)
        error_rank[rising] = np.cumsum(np.diff(errors[rising], prepend=0) > TIE)
        keys = (
            (designs.teeth, error_rank) if self._ranking.objective == "error" else (error_rank, designs.teeth)
        )
        order: list[int] = np.lexsort((-_inner_speeds(structure, sets, designs), *keys)).tolist()
        return order


def keeps_rules(generator: SetGenerator, found: Found) -> bool:
    """Pruning is for speed alone: no design is ranked until every rule has checked it."""
    generator.budget.spend(_CHECK_WORK + generator.problem.rules[-1].check_work)
    return generator.problem.allows(Box(generator.spec, found.structure, found.teeth))


def _inner_speeds(structure: Structure, sets: list[ToothSets], designs: Designs) -> Floats:
    """`Found.inner_speed` of each design, in its fastest order."""
    lows = np.array([each.logs[0][picks] for each, picks in zip(sets, designs.picks, strict=True)])
    for places in structure.swappable:
        lows[places] = -np.sort(-lows[places], axis=0)
    weights = np.array(structure.inner_shafts_after)
    log_product: Floats = weights.max() * designs.log_input + weights @ lows
    return log_product
