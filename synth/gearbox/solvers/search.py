"""From a spec to the best teeth, with what has been proved about them."""

import math
from collections.abc import Callable, Iterable
from contextlib import suppress
from copy import copy
from dataclasses import dataclass, field

from synth.core.clock import Clock, Stopped
from synth.core.result import Status
from synth.gearbox.box import Box
from synth.gearbox.candidates import nearest_structures, tiers
from synth.gearbox.housing import ENVELOPE_KEYS, fits
from synth.gearbox.problem import Problem
from synth.gearbox.solvers.branch_and_bound.budget import Budget, OverBudget
from synth.gearbox.solvers.branch_and_bound.deepening import Deepening
from synth.gearbox.solvers.branch_and_bound.lightest import SizeBound
from synth.gearbox.solvers.branch_and_bound.tooth_sets import SetGenerator
from synth.gearbox.solvers.branch_and_bound.volume_search import VolumeSearch
from synth.gearbox.solvers.light_boxes import light_boxes, sizable
from synth.gearbox.solvers.ranking import TIE, BoxRanking, Found, Limits, Survivors
from synth.gearbox.structures.structure import Structure
from synth.gearbox.targets import no_targets

_WORST_ERROR_SHOWN = 0.5  # a box further out than this is no longer close to anything
_CLOSEST_WORK = 10_000_000


@dataclass(frozen=True)
class Outcome:
    """What a search ends with. When nothing is within the tolerance, the ranking holds the closest."""

    status: Status
    ranking: BoxRanking
    structures: list[Structure] = field(default_factory=list)  # those that the answer is the best of
    within_tolerance: bool = False

    @property
    def bound(self) -> float | None:
        """No design is below this, in the objective's unit: %, teeth or cm³."""
        ranking = self.ranking
        if self.status == "infeasible":
            return None
        best = ranking.value(ranking.entries[0]) if ranking.entries else math.inf
        bound = best if self.status == "optimal" else min(ranking.bound, best)
        return 100 * bound if ranking.objective == "error" else bound


class Search:
    """The searches of one spec, which share a clock and the tooth sets already made."""

    def __init__(self, problem: Problem, clock: Clock) -> None:
        if not problem.spec.has_targets:
            raise no_targets([])
        self.problem, self.spec, self.clock = problem, (spec := problem.spec), clock
        self.generator = SetGenerator(problem, Budget(clock))
        self.tolerance = Limits(spec.tolerance_percent / 100 + TIE)
        self.oversize: list[Box] = []  # light boxes that broke a limit on the housing

    def asking(self, **keys: object) -> "Search":
        """The same search with another formula, objective or `top`, none of which changes a tooth set."""
        search = copy(self)
        search.problem = self.problem.changed(**keys)
        search.spec = search.problem.spec
        return search

    def within_tolerance(self, watch: Callable[[BoxRanking], None] = lambda ranking: None) -> Outcome:
        """The best of the first tier with a design within the tolerance. `watch` gets each tier's ranking."""
        spec = self.spec
        first: list[Structure] = []
        ranking = BoxRanking(spec.objective, spec.top or 1)
        try:
            for tier in tiers(self.problem, self.clock):
                first, ranking = first or tier, BoxRanking(spec.objective, spec.top or 1)
                watch(ranking)
                proved = self.fill(ranking, tier, self.tolerance)
                if ranking.entries:
                    return Outcome("optimal" if proved else "feasible", ranking, tier, True)
                if not proved:
                    return Outcome("unknown", ranking, tier)
                if spec.solver == "auto" and self.generator.too_fine(self.tolerance.error):
                    break
        except Stopped:
            return Outcome("unknown", BoxRanking(spec.objective))
        return Outcome("infeasible", ranking, first)

    def including(self, outcome: Outcome, structure: Structure) -> Outcome:
        """The outcome with one more structure searched: a hand design's own may be in no tier."""
        if any(each.formula.unordered == structure.formula.unordered for each in outcome.structures):
            return outcome
        ranking = BoxRanking(self.spec.objective)
        proved = self.fill(ranking, [structure], self.tolerance)
        if proved and not ranking.entries:
            return outcome
        for found in outcome.ranking.entries:
            ranking.offer(found)
        ranking.bound = min(ranking.bound, outcome.ranking.bound)
        proved = proved and outcome.status in ("optimal", "infeasible")
        status: Status = "optimal" if proved else "feasible" if ranking.entries else "unknown"
        return Outcome(status, ranking, [*outcome.structures, structure], bool(ranking.entries))

    def any_design(self, work: int) -> Found | None:
        """Some design within the tolerance, sizes aside. Raises `OverBudget` if so much work cannot tell."""
        if self.generator.too_fine(self.tolerance.error):
            return None
        ranking = BoxRanking("error")
        with self.generator.budget.allowance(work):
            for tier in tiers(self.problem, self.clock):
                if Deepening(self.generator, tier, ranking, self.tolerance).find_any():
                    return ranking.entries[0]
        return None

    def closest(self, failed: Outcome, briefly: bool = False) -> Outcome:
        """The design of least error, once it is proved that none is within the tolerance.

        Where that is just what was asked for, it gets the whole time limit and may be `optimal`.
        """
        asked = self.spec.objective == "error" and bool(failed.structures) and not briefly
        structures = nearest_structures(self.problem, failed.structures)
        ranking = BoxRanking("error", self.spec.top or 1)
        # Sizing can fail a design whose speeds are right, and then nothing is known of the error.
        ranking.bound = 0 if self.spec.objective == "volume" else self.tolerance.error
        limits = Limits(max(_WORST_ERROR_SHOWN, self.tolerance.error))
        with self.generator.budget.allowance(math.inf if asked else _CLOSEST_WORK):
            proved = bool(structures) and self.fill(ranking, structures, limits, may_use_model=asked)
        return Outcome(
            "optimal" if asked and proved and ranking.entries else "infeasible", ranking, structures
        )

    def chosen(self, ranking: BoxRanking) -> list[Found]:
        """The designs asked for, best first. CP-SAT picks the best from any that tie on every count."""
        entries = ranking.entries
        if (
            ranking.size > 1
            or len(entries) < 2
            or ranking.objective == "volume"
            or ranking.compare(entries[0], entries[1])
        ):
            return entries[: ranking.size]
        from synth.gearbox.solvers.cpsat.solver import break_tie

        return [break_tie(self.problem, entries)]

    def fill(
        self, ranking: BoxRanking, structures: list[Structure], limits: Limits, may_use_model: bool = True
    ) -> bool:
        """Rank the designs within the limits, and say whether the ranking is proved."""
        try:
            if limits == self.tolerance and not (structures := self._sized_first(ranking, structures)):
                return True
            if ranking.objective == "volume":
                VolumeSearch(SizeBound(self.generator), structures, ranking, limits).find_best()
                return True
            search = Deepening(self.generator, structures, ranking, limits)
            parts: Iterable[tuple[Structure, Limits, Survivors | None]] = (
                (s, limits, None) for s in structures
            )
            if not may_use_model:
                search.find_best()
                return True
            if self.spec.solver == "auto" and not self.problem.needs_model:
                with suppress(OverBudget):  # too many tooth sets to hold, and the model needs none
                    search.find_best()
                    return True
            elif self.spec.solver == "auto":
                parts = search.presolve()
            from synth.gearbox.solvers.cpsat.solver import rank_structure

            ranking.solver = "cp-sat"
            for structure, within, survivors in parts:
                rank_structure(self.problem, structure, survivors, ranking, within, self.clock)
        except Stopped:
            return False
        return True

    def _sized_first(self, ranking: BoxRanking, structures: list[Structure]) -> list[Structure]:
        """A rule that needs sizes could turn back thousands of designs. So rank one that keeps it, or else
        leave out the structures that cannot."""
        limits_speed = self.spec.max_pitch_line_speed and ranking.objective != "volume"
        if not (limits_speed or any(getattr(self.spec, key) for key in ENVELOPE_KEYS)):
            return structures
        for found, box in light_boxes(self.generator, structures, self.tolerance):
            if self.problem.allows(box):
                ranking.offer(found)
                return structures
            if not fits(box):
                self.oversize.append(box)
        if limits_speed and self.spec.solver == "auto":
            return list(sizable(self.generator, structures, self.tolerance.error))
        return structures
