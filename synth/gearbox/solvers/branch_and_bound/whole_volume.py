"""A close lower bound on the gear volume of many whole designs: the first step of sizing, at exact loads."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from synth.core.arrays import Floats, Ints
from synth.gearbox.solvers.branch_and_bound.lightest import SizeBound, StageLoads, seats, squares, tied_stages
from synth.gearbox.solvers.branch_and_bound.lower_bounds import LowerBound
from synth.gearbox.solvers.branch_and_bound.partials import Designs
from synth.gearbox.solvers.branch_and_bound.stage_loads import exact_loads
from synth.gearbox.solvers.branch_and_bound.tooth_sets import ToothSets
from synth.gearbox.solvers.ranking import Found
from synth.gearbox.structures.structure import Structure

_CALL_WORK = 30_000


def whole_volumes(
    size_bound: SizeBound,
    structure: Structure,
    sets: list[ToothSets],
    designs: Designs,
    weights: Floats,
    limit: float,
) -> Floats:
    """At most the volume that sizing gives each design; inf if that is over the limit, or no size will do.

    `weights` has a row for each stage, with what is known already. The heaviest stages are weighed first.
    """
    generator, picks = size_bound.generator, designs.picks
    generator.budget.spend(_CALL_WORK)
    shared = np.zeros((len(sets) + 1, len(designs)), np.intp)
    for stage in structure.sharing:
        shared[stage] = sets[stage - 1].shared_teeth(picks[stage - 1], sets[stage], picks[stage])
    rows = [each.rows[:, own] for each, own in zip(sets, picks, strict=True)]
    units = np.array([squares(ToothSets(generator.table, own), shared[s]) for s, own in enumerate(rows)])

    def loads(stage: int, some: Ints) -> StageLoads:
        input_rpm, own = np.exp(designs.log_input[some]), [each[:, some] for each in rows]
        pairs = exact_loads(generator, structure.formula, stage, own, input_rpm)
        if structure.sharing:
            drivers, driven = generator.table.drivers[own[stage]], generator.table.driven[own[stage]]
            both = zip(pairs, drivers == shared[stage, some], driven == shared[stage + 1, some], strict=True)
            pairs = [each._replace(is_reversed=(first, second)) for each, first, second in both]
        every = np.arange(len(some))
        mounted = seats(generator.spec, structure.formula, stage)
        return StageLoads(
            mounted, units[stage, some], [(each, every) for each in pairs], weights[stage, some]
        )

    volumes = weights * units
    total, some = volumes.sum(axis=0), np.arange(len(designs))
    for groups in reversed(tied_stages(generator.spec, structure)):
        if not len(some := some[(total[some] <= limit) & (total[some] < np.inf)]):
            break
        total[some] -= sum(volumes[stage, some] for group in groups for stage in group)
        grouped = [[loads(stage, some) for stage in group] for group in groups]
        total[some] += size_bound.lightest(grouped, limit - total[some])
    return np.where(total <= limit, total, np.inf)


def lightest_first(
    size_bound: SizeBound, bound: LowerBound, designs: Designs, weights: Floats, limit: float
) -> Iterator[Found]:
    """Those that may be within the limit. The volume of each is its bound, and they rise."""
    volumes = whole_volumes(size_bound, bound.structure, bound.sets, designs, weights, limit)
    for index in np.lexsort((designs.error, volumes))[: np.isfinite(volumes).sum()].tolist():
        yield replace(designs.found(bound.structure, bound.sets, index), volume=float(volumes[index]))
