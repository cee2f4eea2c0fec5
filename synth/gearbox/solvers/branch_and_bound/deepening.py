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
from synth.gearbox.solvers.branch_and_bound.tooth_sets import SetGenerator, ToothSets
from synth.gearbox.solvers.branch_and_bound.whole_volume import whole_volumes
from synth.gearbox.solvers.ranking import TIE, BoxRanking, Found, Limits, Survivors
from synth.gearbox.structures.spacing import target_steps
from synth.gearbox.structures.structure import Structure

# A better error must be better by TIE. Where so many designs lie just above the optimum that this takes too
# long, it must be better by 0.00009 percentage points, which is inside what `optimal` promises.
_COARSE_STEP, _EXACT_WORK = 9e-7, 15_000_000
_FIRST_ERROR_GAP, _ERROR_GAP_GROWTH, _ERROR_GROWTH = 3e-4, 2.0, 1.35
_FIRST_TEETH_GAP, _TEETH_GAP_GROWTH = 0.03, 1.7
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
        self._least_sums: dict[tuple[Structure, int], float] = {}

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
        return self._error_thresholds() if self._ranking.objective == "error" else self._teeth_thresholds()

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

    def _error_thresholds(self) -> Iterator[float]:
        """From what the targets' own unevenness forces, by widening gaps, to the ceiling."""
        floor = min(map(self._uneven_error, {s.formula.unordered: s for s in self._structures}.values()))
        threshold, gap = max(floor, self._ranking.bound), _FIRST_ERROR_GAP
        self._ranking.bound = threshold
        while (threshold := threshold + gap) < self._ceiling.error:
            gap = min(gap * _ERROR_GAP_GROWTH, max(gap, threshold * (_ERROR_GROWTH - 1)))
            yield threshold
        yield self._ceiling.error

    def _uneven_error(self, structure: Structure) -> float:
        self._generator.budget.clock.check()
        stages = range(len(structure.stages))
        steps = (target_steps(self._generator.log_targets, structure.formula, stage) for stage in stages)
        return max(0.0, math.tanh(max(-(each + each.T).min() for each in steps) / 4) - TIE)

    def _teeth_thresholds(self) -> Iterator[float]:
        """From the sum of each stage's fewest teeth, by widening gaps, to the most that the rules allow."""
        floor = min(sum(self._least_teeth(structure)) for structure in self._structures)
        pairs = max(sum(group.pairs for group in structure.stages) for structure in self._structures)
        ceiling = min(self._ceiling.teeth, pairs * self._generator.spec.max_tooth_sum)
        if floor > ceiling:
            return
        self._ranking.bound = floor = max(floor, self._ranking.bound)
        threshold, gap = floor - 1, _FIRST_TEETH_GAP
        while threshold < ceiling:
            threshold, gap = min(math.ceil(floor * (1 + gap)), ceiling), gap * _TEETH_GAP_GROWTH
            yield threshold

    def _least_teeth(self, structure: Structure) -> list[float]:
        """The fewest teeth that each stage can add; inf if it has no tooth set."""
        sums = [self._least_sum(structure, stage) for stage in range(len(structure.stages))]
        short = self._generator.spec.max_sum_difference  # of all pairs but one
        return [
            pairs * s - short * (pairs - 1) if s < math.inf else s
            for pairs, s in zip(self._counted(structure), sums, strict=True)
        ]

    def _counted(self, structure: Structure) -> list[int]:
        """How many pairs of each stage surely count in full: a shared gear counts in the stage before."""
        shared = structure.sharing
        return [group.pairs - (stage in shared) for stage, group in enumerate(structure.stages)]

    def _least_sum(self, structure: Structure, stage: int) -> float:
        if (structure, stage) not in self._least_sums:
            spec, found = self._generator.spec, math.inf
            cap = 2 * spec.min_teeth - 1
            while found == math.inf and cap < spec.max_tooth_sum:
                cap = math.ceil(cap * 1.3)
                sums = self._generator.sets(structure, stage, self._ceiling.error, cap).sums
                found = int(sums[0]) if len(sums) else math.inf
            self._least_sums[structure, stage] = found
        return self._least_sums[structure, stage]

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
        caps = [math.inf] * len(structure.stages)
        if self._ranking.objective == "teeth" and limits.teeth < math.inf:
            least = self._least_teeth(structure)
            if (spare := limits.teeth - sum(least)) < 0:
                return None
            counted = zip(least, self._counted(structure), strict=True)
            short = self._generator.spec.max_sum_difference
            caps = [
                (teeth + spare + short * (pairs - 1)) // pairs if pairs else math.inf
                for teeth, pairs in counted
            ]
        return self._generator.all_sets(structure, limits.error, caps)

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
