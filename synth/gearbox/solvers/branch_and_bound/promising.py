"""Designs that are likely to be light, found in a moment from a few tooth sets and guessed sizes.

Nothing here enters a proof. A light first design lets the search drop most others, and is what a user gets if
the time runs out.
"""

import math
from collections.abc import Iterator
from contextlib import suppress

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

# The steps in the logs of the tooth sum and of the ratio at which sets are kept: to rank the formulas, and
# then to search the best of them.
_SPARSE, _DENSE = (0.1, 0.08), (0.03, 0.03)
_FEW_SETS = 200
_RANKING_POWER = 27  # bins of 13 %
_FORMULAS, _DESIGNS = 4, 1000
_ROUGH_GAP, _CLOSE_GAP = 1.3, 1.12  # times the least guess, beyond which nothing is looked at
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
            limit = _ROUGH_GAP * min(rough.values(), default=math.inf)
            if table := tables.of(structure, _SPARSE, limit, _RANKING_POWER):
                rough[structure] = table.least_volume
    fine: list[VolumeTable] = []
    for structure in sorted(rough, key=rough.__getitem__)[:_FORMULAS] or structures[:1]:
        limit = min(
            [_ROUGH_GAP * rough.get(structure, math.inf), *(_CLOSE_GAP * t.least_volume for t in fine)]
        )
        if (table := tables.of(structure, _DENSE, limit)) and (table := table.finest(limit)):
            fine.append(table)
    for table in sorted(fine, key=lambda table: table.least_volume):
        for gap in (_CLOSE_GAP, _ROUGH_GAP):
            bound = VolumeBound(table.within(most := gap * table.least_volume))
            if designs := _cheapest(bound, limits._replace(cost=most)):
                weights, limit = bound.weights(designs) / _GUESS_ERROR, _GUESS_ERROR * designs.cost[0]
                yield lightest_first(size_bound, bound, designs, weights, limit)
                break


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

    def of(
        self, structure: Structure, steps: tuple[float, float], limit: float, *power: int
    ) -> VolumeTable | None:
        """Of one formula, if it has tooth sets."""
        if not (sets := self._generator.all_sets(structure, self._error)):
            return None
        for stage, own in enumerate(sets):
            # A shared gear needs equal teeth in two stages, which few of the sets would have.
            shares = steps == _DENSE and {stage, stage + 1} & set(structure.sharing)
            if len(own) > _FEW_SETS and not shares:
                if (own, steps) not in self._thinned:
                    self._thinned[own, steps] = self._thin(structure, stage, own, *steps)
                sets[stage] = self._thinned[own, steps]
        return VolumeTable(self._shared, structure, sets, self._error, limit, *power)

    def _thin(
        self, structure: Structure, stage: int, sets: ToothSets, sum_step: float, ratio_step: float
    ) -> ToothSets:
        """Of the sets of about one tooth sum and one lowest ratio, the one with the truest steps."""
        generator, pairs = self._generator, len(sets.rows)
        steps = target_steps(generator.log_targets, structure.formula, stage) + np.eye(pairs)
        misses = (sets.logs[:, None] - sets.logs - steps[..., None]).max(axis=(0, 1))
        sums = np.floor(np.log(generator.spec.max_tooth_sum / sets.sums) / sum_step)
        if pairs > 1 and any(stage in tied for tied in generator.space(structure).one_tooth_sum):
            sums = sets.sums
        classes = 1000 * sums + np.floor(sets.logs[0] / ratio_step)
        order = np.lexsort((-sets.sums, misses, classes))
        firsts = order[np.unique(classes[order], return_index=True)[1]]
        return ToothSets(sets.table, sets.rows[:, np.sort(firsts)])
