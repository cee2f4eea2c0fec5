"""Designs that are likely to be light, found in a moment from a few tooth sets and guessed sizes.

Nothing here enters a proof. A light first design lets the search drop most others, and is what a user gets if
the time runs out.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from synth.core.clock import Stopped
from synth.gearbox.solvers.branch_and_bound.depth_first import DepthFirst
from synth.gearbox.solvers.branch_and_bound.lightest import SizeBound
from synth.gearbox.solvers.branch_and_bound.partials import Designs
from synth.gearbox.solvers.branch_and_bound.size_guess import SizeGuess
from synth.gearbox.solvers.branch_and_bound.stage_volumes import SharedStages
from synth.gearbox.solvers.branch_and_bound.tooth_sets import SetGenerator, ToothSets
from synth.gearbox.solvers.branch_and_bound.volume_bound import VolumeBound
from synth.gearbox.solvers.branch_and_bound.volume_table import VolumeTable
from synth.gearbox.solvers.branch_and_bound.whole_volume import lightest_first
from synth.gearbox.solvers.ranking import Found, Limits
from synth.gearbox.structures.spacing import target_steps
from synth.gearbox.structures.structure import Structure


class _Grid(NamedTuple):
    """The steps in the logs of the tooth sum and of the ratio at which sets are kept, and the first bins."""

    sum_step: float
    ratio_step: float
    power: int


_SPARSE, _DENSE = _Grid(0.1, 0.08, 27), _Grid(0.03, 0.03, 28)  # to rank formulas, and to search the best
_FEW_SETS = 200
_FORMULAS, _DESIGNS = 4, 1000
# Times the least guess, beyond which nothing is looked at. A second is tried if the first finds none.
_RANKING_GAP, _TABLE_GAPS, _RIVAL_GAP, _DESIGN_GAPS = 1.3, (1.14, 1.4), 1.08, (1.12, 1.3)
_GUESS_ERROR = 1.2  # as a factor, either way


def promising_designs(
    size_bound: SizeBound, structures: list[Structure], limits: Limits
) -> Iterator[Iterator[Found]]:
    """For each of the few formulas that look lightest, some designs by rising bounds on their volume."""
    generator = size_bound.generator
    tables = _Tables(generator, limits.error)
    rough: dict[Structure, float] = {}
    with suppress(Stopped), generator.budget.clock.share(0.5):
        for structure in structures:
            limit = _RANKING_GAP * min(rough.values(), default=math.inf)
            if table := tables.of(structure, _SPARSE, limit):
                rough[structure] = table.least_volume
    best, least = sorted(rough, key=rough.__getitem__)[:_FORMULAS] or structures[:1], math.inf
    for some in (best[:1], best[1:]):  # a user in a hurry does not wait for the runners-up
        fine: list[VolumeTable] = []
        for structure in some:
            for gap in _TABLE_GAPS:
                limit = min(gap * rough.get(structure, math.inf), _RIVAL_GAP * least)
                if (table := tables.of(structure, _DENSE, limit)) and (table := table.finest(limit)):
                    fine.append(table)
                    least = min(least, table.least_volume)
                if table or least < math.inf:
                    break
        for table in sorted(fine, key=lambda table: table.least_volume):
            yield from _lightest(size_bound, table, limits)


def _lightest(size_bound: SizeBound, table: VolumeTable, limits: Limits) -> Iterator[Iterator[Found]]:
    for gap in _DESIGN_GAPS:
        bound = VolumeBound(table.within(most := gap * table.least_volume))
        if designs := _cheapest(bound, limits._replace(cost=most)):
            weights, limit = bound.weights(designs) / _GUESS_ERROR, _GUESS_ERROR * designs.cost[0]
            yield lightest_first(size_bound, bound, designs, weights, limit)
            return


def _cheapest(bound: VolumeBound, limits: Limits) -> Designs | None:
    """Those of least cost, if any is within the limits."""
    kept: Designs | None = None

    def limits_now() -> Limits:
        return limits._replace(cost=kept.cost[-1]) if kept and len(kept) == _DESIGNS else limits

    for batch in DepthFirst(bound, limits_now, True):
        both = Designs.joined([kept, batch]) if kept else batch
        kept = both.take(np.argsort(both.cost, kind="stable")[:_DESIGNS])
    return kept


class _Tables:
    """Of guessed volumes, with every speed taken to be on its target."""

    def __init__(self, generator: SetGenerator, error: float) -> None:
        self._generator, self._error = generator, error
        self._shared = SharedStages(SizeGuess(generator), 0.0)
        self._thinned: dict[object, ToothSets] = {}

    def of(self, structure: Structure, grid: _Grid, limit: float) -> VolumeTable | None:
        """Of one formula, if it has tooth sets."""
        if not (sets := self._generator.all_sets(structure, self._error)):
            return None
        for stage, own in enumerate(sets):
            # A shared gear needs equal teeth in two stages, which few of the sets would have.
            shares = grid is _DENSE and {stage, stage + 1} & set(structure.sharing)
            if len(own) > _FEW_SETS and not shares:
                if (own, grid) not in self._thinned:
                    self._thinned[own, grid] = self._thin(structure, stage, own, grid)
                sets[stage] = self._thinned[own, grid]
        return VolumeTable(self._shared, structure, sets, self._error, limit, grid.power)

    def _thin(self, structure: Structure, stage: int, sets: ToothSets, grid: _Grid) -> ToothSets:
        """Of the sets of about one tooth sum and one lowest ratio, the one with the truest steps."""
        generator, pairs = self._generator, len(sets.rows)
        steps = target_steps(generator.log_targets, structure.formula, stage) + np.eye(pairs)
        misses = (sets.logs[:, None] - sets.logs - steps[..., None]).max(axis=(0, 1))
        sums = np.floor(np.log(generator.spec.max_tooth_sum / sets.sums) / grid.sum_step)
        if pairs > 1 and any(stage in tied for tied in generator.space(structure).one_tooth_sum):
            sums = sets.sums
        classes = 1000 * sums + np.floor(sets.logs[0] / grid.ratio_step)
        order = np.lexsort((-sets.sums, misses, classes))
        firsts = order[np.unique(classes[order], return_index=True)[1]]
        return ToothSets(sets.table, sets.rows[:, np.sort(firsts)])
