"""The working design that keeps the most of a given design's gears."""

from contextlib import suppress

import numpy as np

from synth.core.arrays import Floats, Ints
from synth.core.clock import Stopped
from synth.core.result import Status
from synth.gearbox.assemble import found_design
from synth.gearbox.box import Box
from synth.gearbox.result import Design
from synth.gearbox.solvers.branch_and_bound.deepening import keeps_rules
from synth.gearbox.solvers.branch_and_bound.depth_first import DepthFirst
from synth.gearbox.solvers.branch_and_bound.lower_bounds import LowerBound
from synth.gearbox.solvers.branch_and_bound.partials import Partials
from synth.gearbox.solvers.branch_and_bound.tooth_sets import SetGenerator, ToothSets
from synth.gearbox.solvers.ranking import TIE, BoxRanking, Found, Limits
from synth.gearbox.solvers.search import Search
from synth.gearbox.spec import GearboxSpec
from synth.gearbox.structures.structure import Teeth


class _ChangeBound(LowerBound):
    """Counts the gears that must be made anew."""

    def __init__(self, generator: SetGenerator, old: Box, sets: list[ToothSets]) -> None:
        super().__init__(generator, old.structure, sets)
        self._new = []
        for stage in self.order:
            each, (drivers, driven) = sets[stage], zip(*old.teeth[stage], strict=True)
            kept = np.isin(each.drivers, drivers).sum(axis=0) + np.isin(each.driven, driven).sum(axis=0)
            self._new.append(2 * len(drivers) - kept)
        # A new shared gear is counted in two stages, and made once.
        self._saved = len(old.structure.sharing)

    def charge(self, depth: int, parents: Partials, owners: Ints, picks: Ints) -> tuple[Floats, Floats]:
        spent = parents.spent[owners] + self._new[depth][picks]
        return spent, spent + sum(new.min() for new in self._new[depth + 1 :]) - self._saved


def new_gears(spec: GearboxSpec, old: Teeth, found: Found) -> int:
    """How many of a design's gears the old one does not have in the same stage and on the same shaft."""

    def is_new(stage: int, pair: int, side: int) -> bool:
        return all(found.teeth[stage][pair][side] != each[side] for each in old[stage])

    count = sum(
        is_new(s, pair, side) for s, pairs in enumerate(old) for pair in range(len(pairs)) for side in (0, 1)
    )
    shared = Box(spec, found.structure, found.teeth).shared.items()
    return count - sum(
        is_new(shaft - 1, before, 1) or is_new(shaft, after, 0) for shaft, (before, after) in shared
    )


def repair(search: Search, old: Box) -> tuple[Status, Design | None, int | None]:
    """In the same formula, the design with the fewest new gears and then the least error; and their count."""
    spec, ranking, proved = search.spec, BoxRanking("error"), False
    with suppress(Stopped):
        _fill(search, old, ranking)
        proved = True
    if not ranking.entries:
        return "infeasible" if proved else "unknown", None, None
    found = ranking.entries[0]
    design = found_design(search.problem, found, "optimal" if proved else "feasible")
    return design.status, design, new_gears(spec, old.teeth, found)


def _fill(search: Search, old: Box, ranking: BoxRanking) -> None:
    spec, structure, error = search.spec, old.structure, search.tolerance.error
    if not (sets := search.generator.all_sets(structure, error)):
        return
    bound = _ChangeBound(search.generator, old, sets)
    for budget in range(2 * sum(map(len, old.teeth)) + 1):
        search.clock.report(f"Looking for a repair with {budget} new gears")

        def limits(budget: int = budget) -> Limits:
            best = ranking.entries[0].error - TIE if ranking.entries else error
            return Limits(best, cost=budget)

        for designs in DepthFirst(bound, limits, cheapest_first=False):
            by_error = (designs.found(structure, sets, i) for i in np.lexsort((designs.teeth, designs.error)))
            few = (each for each in by_error if new_gears(spec, old.teeth, each) <= budget)
            if found := next((each for each in few if keeps_rules(search.generator, each)), None):
                ranking.offer(found)
        if ranking.entries:
            return
