"""The least volume of any box that uses a given tooth set at a given load.

The load on a stage follows from the ratio of the stages after it, so each shaft has bins for the log of that
ratio in the lowest speed. A cell is a tooth set in one bin of its driven shaft. Dynamic programming along the
shafts gives the lightest box through each cell. Cells that are too heavy are dropped and the rest are split
into finer bins, so that only the few near the optimum are ever weighed closely.

Some neighbouring stages are tied: a back gear's have one tooth sum and one module. The shaft between two such
has a state for each sum and module, its kinds, and a path must leave it in the kind in which it came.
"""

import math
from copy import copy
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from typing import NamedTuple

import numpy as np

from synth.core.arrays import Floats, Ints, spread_ranges
from synth.gearbox.solvers.branch_and_bound.budget import OverBudget
from synth.gearbox.solvers.branch_and_bound.lightest import DOWNWARD, tied_stages
from synth.gearbox.solvers.branch_and_bound.partials import Batch
from synth.gearbox.solvers.branch_and_bound.stage_volumes import LOG_UNIT, SharedStages, whole_logs
from synth.gearbox.solvers.branch_and_bound.tooth_sets import ToothSets
from synth.gearbox.structures.groups import CLUTCH
from synth.gearbox.structures.spacing import SLACK, log_band
from synth.gearbox.structures.structure import Structure

_COARSEST, _FINE, _FINEST, _SPLIT = 28, 24, 22, 2  # a bin is 2 to such a power of units: 25, 1.6 and 0.4 %
_MANY_CELLS = 10_000  # so many fine ones make too many designs for a slow rating, and are split once more
_MOST_CELLS = 6_000_000


@dataclass(frozen=True)
class Cells(Batch):
    """Those of one stage. `picks` are their tooth sets."""

    bins: Ints
    volumes: Floats  # at most the stage's own
    others: Floats  # at most that of the other stages of any box through it
    whole: Floats  # at most that of any box through it


class _Arcs(NamedTuple):
    """A stage's cells as steps of a path from the input to the spindle."""

    cells: Ints | slice  # that of each arc
    volumes: Floats
    start: tuple[Ints, Ints]  # the bin and the kind at its driving shaft
    end: tuple[Ints, Ints]  # and at its driven shaft


class VolumeTable:
    """A stage whose driven shaft the lowest speed does not pass, deep in the fast way of a bypass, has no
    cells: it counts for nothing until the design is whole."""

    def __init__(
        self,
        shared: SharedStages,
        structure: Structure,
        sets: list[ToothSets],
        error: float,
        limit: float,
        power: int = _COARSEST,
    ) -> None:
        self.size_bound, self._error = shared.size_bound, error
        self.structure, self.sets = structure, sets
        formula = structure.formula
        self.hops, self._joins = formula.ways[0].hops, formula.joins
        # For each hop of the slowest way, the stages of faster ways that drive the same shaft.
        self.beside = [
            [stage for stage, (_, end) in enumerate(self._joins) if end == hop.driven and stage != hop.stage]
            for hop in self.hops
        ]
        self.order = [
            stage
            for hop, beside in zip(self.hops[::-1], self.beside[::-1], strict=True)
            for stage in (*beside, hop.stage)
            if stage != CLUTCH
        ]
        self.stages = {stage: shared.of(structure, stage, sets[stage]) for stage in self.order}
        self._logs = [whole_logs(each.logs[0]) for each in sets]
        self._reach = self._reachable()
        one_sum = self.size_bound.generator.space(structure).one_tooth_sum
        one_module = [[*chain(*groups)] for groups in tied_stages(self.size_bound.generator.spec, structure)]
        # The shafts between two stages that have one tooth sum, and between two that have one module.
        self._one_sum, self._one_module = (
            {
                a.driven
                for a, b in pairwise(self.hops)
                if any(a.stage in tie and b.stage in tie for tie in ties)
            }
            for ties in (one_sum, one_module)
        )
        self.power, self.cells = power, dict[int, Cells]()
        bins = {stage: self._bins_between(*self._reach[self._joins[stage][1]]) for stage in self.order}
        if sum(len(bins[stage]) * len(sets[stage]) for stage in self.order) > _MOST_CELLS:
            raise OverBudget
        for stage, own in bins.items():
            picks = np.tile(np.arange(len(sets[stage])), len(own))
            volumes = self.size_bound.least_weights[0] * self.stages[stage].squares[picks]
            self.cells[stage] = Cells(
                picks, np.repeat(own, len(sets[stage])), volumes, *np.zeros((2, len(picks)))
            )
        self.before: dict[int, Floats] = {}  # by the bin of a shaft, the least of the stages up to it
        self.before_alone: dict[int, Floats] = {}  # the same, without those beside the slowest way's last
        self.least_volume = math.inf
        self._weigh(limit)

    def __len__(self) -> int:
        return sum(map(len, self.cells.values()))

    def finest(self, limit: float) -> "VolumeTable":
        """With only the cells of boxes up to this volume, in bins as fine as memory allows."""
        table = self.within(limit)
        while 0 < (count := len(table)) << _SPLIT <= _MOST_CELLS:
            if table.power <= (_FINEST if count > _MANY_CELLS and self.size_bound.face_matters else _FINE):
                break
            table.power -= _SPLIT
            for stage, cells in table.cells.items():
                parts = 1 if self.stages[stage].is_last else 1 << _SPLIT
                each = cells.take(np.repeat(np.arange(len(cells)), parts))
                bins = (each.bins << _SPLIT) + np.tile(np.arange(parts), len(cells))
                table.cells[stage] = replace(each, bins=bins)
            table._weigh(limit)
        return table

    def within(self, limit: float) -> "VolumeTable":
        """With only the cells of boxes up to this volume."""
        table = copy(self)
        table.cells = {stage: cells.take(cells.whole <= limit) for stage, cells in self.cells.items()}
        if not all(table.cells.values()):  # at the very limit, rounding can empty one stage alone
            table.cells = {stage: cells.take(slice(0)) for stage, cells in table.cells.items()}
        return table

    def place(self, bins: Ints) -> Ints:
        """Of these bins in `before`, which has one to spare at each end."""
        least, most = (end >> self.power for end in self._reach[-1])
        return np.minimum(np.maximum(bins - (least - 1), 0), most - least + 2)

    def _bins_between(self, least: int, most: int) -> Ints:
        return np.arange(least >> self.power, (most >> self.power) + 1)

    def _reachable(self) -> dict[int, tuple[int, int]]:
        """The limits of each shaft's log, from the spindle backwards and from the input forwards. Under −1
        are those of all."""
        ends = [
            (0, 0) if h.stage == CLUTCH else (self._logs[h.stage].min(), self._logs[h.stage].max())
            for h in self.hops
        ]
        least, most = np.cumsum([(0, 0), *ends[::-1]], axis=0)[::-1].T
        reach = {-1: (int(least.min()), int(most.max()))}
        if (windows := self._input_windows()) is not None:
            least, most = (
                np.maximum(least, windows[0].min() - (most[0] - most)),
                np.minimum(most, windows[1].max() - (least[0] - least)),
            )
        shafts = [0, *(hop.driven for hop in self.hops)]
        return reach | dict(zip(shafts, zip(least.tolist(), most.tolist(), strict=True), strict=True))

    def _input_windows(self) -> tuple[Ints, Ints] | None:
        """What the log of the whole ratio may be, for each input speed."""
        generator, (low, high) = self.size_bound.generator, log_band(self._error)
        if generator.log_inputs is None:
            return None
        wanted, slack = generator.log_targets[0] - generator.log_inputs, SLACK + 16 * LOG_UNIT
        return whole_logs(wanted + low - slack), whole_logs(wanted + high + slack)

    def _weigh(self, limit: float) -> None:
        """Raise each cell's volume to what the rating calls for, and drop those that are then too heavy."""
        for stage in self.order:
            # Each stage that is weighed leaves fewer cells of the next. A guess is too cheap to bother.
            if not (self.size_bound.is_guess or self._join(limit)):
                return
            cells, own = self.cells[stage], self.stages[stage]
            most, roughly = limit - cells.others, self.power > (_COARSEST - _SPLIT if own.is_last else _FINE)
            cells.volumes[:] = own.weigh(self.power, cells.bins, cells.picks, cells.volumes, most, roughly)
        self._join(limit)

    def _join(self, limit: float) -> bool:
        """Find each cell's `others` and `whole`, and drop those over the limit. Returns whether any is left.

        `before` is the least volume from the input to a shaft, and `after` that from there to the spindle,
        with a row for each bin and a column for each kind. A cell's `others` is the sum at its two ends.
        """
        self.size_bound.generator.budget.spend(len(self))
        size, (arcs, kinds) = len(self._bins_between(*self._reach[-1])) + 2, self._arcs(limit)

        def least_at(shaft: int, where: tuple[Ints, Ints], volumes: Floats) -> Floats:
            least = np.full(size * kinds[shaft], np.inf)
            np.minimum.at(least, where[0] * kinds[shaft] + where[1], volumes)
            return least.reshape(size, -1)

        def settle(stage: int, others: Floats) -> None:
            cells, own = self.cells[stage], arcs[stage]
            if isinstance(own.cells, slice):
                cells.others[:], cells.whole[:] = others, others + own.volumes
                return
            cells.others[:] = cells.whole[:] = np.inf
            np.minimum.at(cells.others, own.cells, others)
            np.minimum.at(cells.whole, own.cells, others + own.volumes)

        before, upstream, asides = np.zeros((size, 1)), {}, {}
        if (windows := self._input_windows()) is not None:
            before[:] = np.inf
            for least, most in zip(*(self.place(end >> self.power).tolist() for end in windows), strict=True):
                before[least : most + 1] = 0
        self.before, self.before_alone = {0: before[:, 0]}, {}
        for hop, beside in zip(self.hops, self.beside, strict=True):
            if (stage := hop.stage) != CLUTCH:
                # Its own ratio moves a bin across two of the driving shaft's, unless it is the last stage.
                either = before.copy()
                if not self.stages[stage].is_last:
                    either[:-1] = np.minimum(before[:-1], before[1:])
                upstream[stage] = either[arcs[stage].start]
                before = least_at(hop.driven, arcs[stage].end, arcs[stage].volumes + upstream[stage])
            self.before_alone[hop.driven] = before.min(axis=1)
            for stage in beside:
                asides[stage] = least_at(hop.driven, arcs[stage].end, arcs[stage].volumes)[:, :1]
                before = before + asides[stage]
            self.before[hop.driven] = before.min(axis=1)

        after = np.full((size, 1), np.inf)
        after[spindle := self.place(np.zeros(1, np.int64))] = 0
        self.least_volume = float(before[spindle].min())
        for hop, beside in zip(self.hops[::-1], self.beside[::-1], strict=True):
            for stage in beside:
                settle(stage, (after.min(axis=1) + self.before_alone[hop.driven])[arcs[stage].end[0]])
                after = after + asides[stage]
            if (stage := hop.stage) != CLUTCH:
                settle(stage, (downstream := after[arcs[stage].end]) + upstream[stage])
                after = least_at(hop.driving, arcs[stage].start, downstream + arcs[stage].volumes)
                if not self.stages[stage].is_last:
                    after[1:] = np.minimum(after[1:], after[:-1])
        self.cells = self.within(min(limit, 1e300)).cells
        return bool(len(self))

    def _arcs(self, limit: float) -> tuple[dict[int, _Arcs], dict[int, int]]:
        """Those of each stage, and how many kinds each shaft has.

        A cell whose module is tied has an arc for each module from the least that is strong enough. At each
        it weighs at least what that module's narrowest face does. The last stands for all larger ones too.
        """
        size_bound, slow = self.size_bound, {hop.stage for hop in self.hops}
        sizes = {
            stage: size_bound.least_size(cells.volumes / self.stages[stage].squares[cells.picks])
            for stage, cells in self.cells.items()
            if stage in slow and self._one_module & set(self._joins[stage])
        }
        count = 1 + max((int(own.max(initial=0)) for own in sizes.values()), default=0)
        sums = size_bound.generator.spec.max_tooth_sum + 1
        kinds = {
            shaft: (sums if shaft in self._one_sum else 1) * (count if shaft in self._one_module else 1)
            for shaft in self._reach
        }
        arcs = {}
        for stage, cells in self.cells.items():
            own: Ints | slice = slice(None)
            volumes, size = cells.volumes, np.zeros(len(cells), np.intp)
            if stage in sizes:
                some, size = spread_ranges(sizes[stage], count - sizes[stage])
                unit = DOWNWARD * self.stages[stage].squares[cells.picks[some]]
                kept = (least := size_bound.least_weights[size] * unit) + cells.others[some] <= limit
                own, size, volumes = some[kept], size[kept], np.maximum(volumes[some], least)[kept]
            picks, bins, ends = cells.picks[own], cells.bins[own], []
            for shaft in self._joins[stage] if stage in slow else (0, 0):
                ends.append(size * (shaft in self._one_module))
                if shaft in self._one_sum:
                    ends[-1] += kinds[shaft] // sums * self.sets[stage].sums[picks]
            lead = self.place(bins + (self._logs[stage][picks] >> self.power))
            arcs[stage] = _Arcs(own, volumes, (lead, ends[0]), (self.place(bins), ends[1]))
        return arcs, kinds
