"""Bounds on gear volume, for a search from the spindle back to the input."""

from dataclasses import replace

import numpy as np

from synth.core.arrays import Floats, Ints
from synth.gearbox.solvers.branch_and_bound.clearance import SpindleClearance
from synth.gearbox.solvers.branch_and_bound.lightest import DOWNWARD, tied_stages
from synth.gearbox.solvers.branch_and_bound.lower_bounds import LowerBound
from synth.gearbox.solvers.branch_and_bound.partials import Designs, Partials, Ranges, Window
from synth.gearbox.solvers.branch_and_bound.stage_volumes import whole_logs
from synth.gearbox.solvers.branch_and_bound.tooth_sets import ToothSets
from synth.gearbox.solvers.branch_and_bound.volume_table import VolumeTable


class VolumeBound(LowerBound):
    """Only the tooth sets that the table still has cells for are searched."""

    def __init__(self, table: VolumeTable) -> None:
        self._table, self._joins, sets = table, table.structure.formula.joins, list(table.sets)
        self._kept: dict[int, Ints] = {}  # each set's place among the table's
        self._volumes: dict[int, Floats] = {}  # by bin and set
        self._first_bin: dict[int, int] = {}
        self._menus: dict[int, tuple[Floats, Ints]] = {}
        self._stride = 4 * max(float(cells.whole.max()) for cells in table.cells.values())
        for stage, cells in table.cells.items():
            self._kept[stage], picks = np.unique(cells.picks, return_inverse=True)
            sets[stage] = ToothSets(sets[stage].table, sets[stage].rows[:, self._kept[stage]])
            rows = cells.bins - (first := int(cells.bins.min()) - 1)
            self._first_bin[stage] = first
            self._volumes[stage] = np.full((rows.max() + 2, len(sets[stage])), np.inf, np.float32)
            self._volumes[stage][rows, picks] = cells.volumes * (1 - 2e-7)
        super().__init__(table.size_bound.generator, table.structure, sets)
        self.order = table.order + [stage for stage in range(len(sets)) if stage not in table.order]
        self._logs = [whole_logs(self.slowest_logs(stage)) for stage in range(len(sets))]
        self._ties = tied_stages(self.generator.spec, self.structure)
        self._limit, self._clearance = np.inf, SpindleClearance(table.size_bound, self.structure, sets)
        # Whether a design always gets the same cost. That of tied stages depends on the rest of its batch.
        self.is_repeatable = len(self._ties) == len(sets)

    def _later_log(self, stage: int, chosen: dict[int, Ints]) -> Ints:
        """That of the lowest speed's ratio, from this stage's driven shaft on."""
        later = (s for s in chosen if self._joins[s][0] >= self._joins[stage][1])
        return np.asarray(sum(self._logs[s][chosen[s]] for s in later), np.int64)

    def _own(self, stage: int, later_log: Ints, picks: Ints) -> Floats:
        volumes = self._volumes[stage]
        rows = np.clip((later_log >> self._table.power) - self._first_bin[stage], 0, len(volumes) - 1)
        return np.asarray(volumes[rows, picks], float)

    def _earlier(self, stage: int, later_log: Ints, picks: Ints) -> Floats:
        """The least volume of the stages that are chosen after this one."""
        table, (driving, driven) = self._table, self._joins[stage]
        is_slow = any(hop.stage == stage for hop in table.hops)
        before = table.before[driving] if is_slow else table.before_alone[driven]
        return before[table.place((later_log + self._logs[stage][picks]) >> table.power)]

    def charge(self, depth: int, parents: Partials, owners: Ints, picks: Ints) -> tuple[Floats, Floats]:
        """The volume so far, and that plus the least of the stages before."""
        stage, spent = self.order[depth], parents.spent[owners]
        if stage not in self._volumes:
            return spent, parents.cost[owners]
        later = self._later_log(stage, dict(zip(self.order, parents.picks, strict=False)))
        later = later[owners] if later.ndim else later
        spent = spent + self._own(stage, later, picks)
        return spent, np.maximum(parents.cost[owners], spent + self._earlier(stage, later, picks))

    def ranges(self, depth: int, partials: Partials, window: Window, limit: float) -> Ranges:
        """The sets that each partial design can afford, unless its window leaves it far fewer."""
        stage, inputs, self._limit = self.order[depth], self.generator.log_inputs, limit
        is_last = depth + 1 == len(self.order) and inputs is not None and len(inputs) == 1
        if is_last or stage not in self._volumes or self.partner(depth) is not None:
            return super().ranges(depth, partials, window, limit)
        keys, picks = self._menu(stage)
        later = self._later_log(stage, dict(zip(self.order, partials.picks, strict=False)))
        origins = ((later >> self._table.power) - self._first_bin[stage]) * self._stride + 0 * partials.spent
        spare = np.minimum(limit / DOWNWARD - partials.spent, self._stride / 2)
        starts, ends = np.searchsorted(keys, origins), np.searchsorted(keys, origins + spare, "right")
        return Ranges(np.arange(len(partials)), starts, np.maximum(ends - starts, 0), picks)

    def _menu(self, stage: int) -> tuple[Floats, Ints]:
        """The cells by bin, and then by their volume with the least of the stages before."""
        if stage not in self._menus:
            rows, picks = np.nonzero(self._volumes[stage] < np.inf)
            least = (rows + self._first_bin[stage]) << self._table.power
            ends = least, least + (1 << self._table.power) - 1
            earlier = np.minimum(*(self._earlier(stage, end, picks) for end in ends))
            keys = rows * self._stride + np.minimum(
                self._volumes[stage][rows, picks] + earlier, self._stride / 2
            )
            order = np.argsort(keys, kind="stable")
            self._menus[stage] = keys[order], picks[order]
        return self._menus[stage]

    def _weights(self, chosen: dict[int, Ints]) -> dict[int, Floats]:
        return {
            stage: self._own(stage, self._later_log(stage, chosen), picks) / self._squares(stage, picks)
            for stage, picks in chosen.items()
            if stage in self._kept
        }

    def _squares(self, stage: int, picks: Ints) -> Floats:
        return self._table.stages[stage].squares[self._kept[stage][picks]]

    def refine(self, partials: Partials) -> Partials:
        """A new stage may make those that are chosen heavier: by a tie, or by the spindle's clearance."""
        partials = self._tie(partials)
        if not self._clearance.stages or self.order[len(partials.picks) - 1] != self._clearance.stages[0]:
            return partials
        chosen, (before, later) = dict(zip(self.order, partials.picks, strict=False)), self._clearance.stages
        if [[later]] not in self._ties:  # `_tie` has its own figure for this stage
            return partials
        weights = self._weights(chosen)
        more = np.maximum(self._clearance.least_weight(chosen, weights[before]) - weights[later], 0)
        more = more * self._squares(later, chosen[later])
        spent = partials.spent + more
        cost = spent + self._earlier(before, self._later_log(before, chosen), chosen[before])
        return replace(partials, spent=spent, cost=np.maximum(partials.cost, cost)).take(cost < np.inf)

    def _tie(self, partials: Partials) -> Partials:
        """A new stage may have to share its size with those before it, and force it on those still open."""
        chosen = dict(zip(self.order, partials.picks, strict=False))
        chosen, latest = {s: picks for s, picks in chosen.items() if s in self._volumes}, list(chosen)[-1]
        tied = [[stage for group in groups for stage in group] for groups in self._ties]
        if not len(partials) or latest not in chosen or [latest] in tied or len(chosen) == len(self.sets):
            return partials
        spent, waiting, zero = np.zeros(len(partials)), np.zeros(len(partials)), 0 * chosen[latest]
        later = {stage: self._later_log(stage, chosen) + zero for stage in chosen}
        own = {stage: self._own(stage, later[stage], picks) for stage, picks in chosen.items()}
        for groups in self._ties:
            known = [stages for group in groups if (stages := [s for s in group if s in chosen])]
            if sum(map(len, known)) > 1:
                table, loads = self._table, {}
                for s in (stage for group in known for stage in group):
                    picks = self._kept[s][chosen[s]]
                    loads[s] = table.stages[s].loads(table.power, later[s] >> table.power, picks, own[s])
                grouped = [[loads[stage] for stage in group] for group in known]
                volume = table.size_bound.lightest(grouped, self._limit)
            else:
                volume = sum((own[stage] for group in known for stage in group), 0 * spent)
            spent = spent + volume
            if len(groups) == 1 and known:
                unit = sum(self._squares(s, chosen[s]) for s in known[0])
                open_ = [self._table.stages[s] for s in groups[0] if s not in chosen and s in self._volumes]
                if open_:
                    waiting = waiting + volume / unit * sum(stage.squares.min() for stage in open_)
        earlier = self._earlier(latest, later[latest], chosen[latest])
        cost = np.maximum(partials.cost, spent + np.maximum(earlier, waiting))
        return replace(partials, spent=spent, cost=cost).take(cost < np.inf)

    def weights(self, designs: Designs) -> Floats:
        """At most that of each stage of each design."""
        chosen, weights = dict(enumerate(designs.picks)), np.zeros(designs.picks.shape)
        for stage, own in self._weights(chosen).items():
            weights[stage] = own
        if stages := self._clearance.stages:
            before, later = stages
            weights[later] = np.maximum(weights[later], self._clearance.least_weight(chosen, weights[before]))
        return weights
