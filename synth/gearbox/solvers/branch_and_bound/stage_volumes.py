"""The least volume of one stage at a load, which formulas share.

A stage's loads depend on which groups come after it, and not on their order. So the 24 orders of four groups
have 96 stages, but only 32 that need to be weighed.
"""

import numpy as np

from synth.core.arrays import Floats, Ints, Mask
from synth.gearbox.solvers.branch_and_bound.lightest import SizeBound, StageLoads, seats, squares
from synth.gearbox.solvers.branch_and_bound.stage_loads import LoadPattern
from synth.gearbox.solvers.branch_and_bound.tooth_sets import ToothSets
from synth.gearbox.structures.groups import CLUTCH, Formula
from synth.gearbox.structures.structure import Structure

# Logs are whole numbers of this unit, so that a sum falls in the same bin however it is added up.
LOG_UNIT = 2.0**-30
_CELLS_TOGETHER = 200_000
_REMEMBERED_CELLS = 4_000_000


def whole_logs(logs: Floats) -> Ints:
    """Rounded down."""
    return np.floor(logs / LOG_UNIT).astype(np.int64)


class StageVolumes:
    """A cell is one of the tooth sets, in a bin of the log ratio of the later stages in the lowest speed.
    A bin is 2 to some `power` of units wide."""

    def __init__(
        self, size_bound: SizeBound, structure: Structure, stage: int, sets: ToothSets, error: float
    ) -> None:
        generator, formula = size_bound.generator, structure.formula
        self._size_bound, self._sets = size_bound, sets
        self._seats = seats(generator.spec, formula, stage)
        self._pattern = LoadPattern(generator, formula, stage, error)
        # With no stage after it, its load is known without a bin.
        later = (hop for hop in formula.ways[0].hops if hop.driving >= formula.joins[stage][1])
        self.is_last = all(hop.stage == CLUTCH for hop in later)
        # A shared gear is taken to be the largest that it could be.
        self.squares = squares(sets, (stage in structure.sharing) * sets.drivers[-1])
        self._weighed: dict[tuple[int, bool], _Weighed] = {}

    def __len__(self) -> int:
        return sum(len(weighed.cells) for weighed in self._weighed.values())

    def loads(self, power: int, bins: Ints, picks: Ints, volumes: Floats) -> StageLoads:
        """The loads on some cells, whose volumes are known to be at least these."""
        pairs, step, count = [], LOG_UNIT * 2**power, len(self._sets.table.logs)
        first, doubt = bins.min(), 16 * LOG_UNIT + (0 if self.is_last else step)
        for pair, rows in enumerate(self._sets.rows):
            used = np.zeros((bins.max() - first + 1) * count, bool)
            used[keys := (bins - first) * count + rows[picks]] = True
            own_bins, own_rows = np.divmod(np.flatnonzero(used), count)
            cases = np.cumsum(used)[keys] - 1
            pairs.append((self._pattern.loads(pair, own_rows, (own_bins + first) * step, doubt), cases))
        unit = self.squares[picks]
        return StageLoads(self._seats, unit, pairs, volumes / unit)

    def weigh(
        self, power: int, bins: Ints, picks: Ints, volumes: Floats, most: Floats, roughly: bool
    ) -> Floats:
        """Closer bounds than these on the volumes of some cells. One over its `most` may be given as inf."""
        weighed = self._weighed.setdefault((0 if self.is_last else power, roughly), _Weighed())
        cells = bins * len(self._sets) + picks
        known, is_final = weighed.find(cells)
        volumes = np.maximum(volumes, known)
        wanted = np.flatnonzero(~is_final & (volumes <= most))
        for first in range(0, len(wanted), _CELLS_TOGETHER):
            some = wanted[first : first + _CELLS_TOGETHER]
            loads = self.loads(power, bins[some], picks[some], volumes[some])
            volumes[some] = self._size_bound.lightest([[loads]], most[some], roughly)
        found, most = volumes[wanted], most[wanted]
        weighed.add(cells[wanted], np.minimum(found, most), found <= most)
        return volumes


class _Weighed:
    """Cells in rising order, with the bound on each and whether more work could raise it."""

    def __init__(self) -> None:
        self.cells: Ints = np.array([np.iinfo(np.int64).max])
        self._volumes: Floats = np.zeros(1)
        self._is_final: Mask = np.zeros(1, bool)

    def find(self, cells: Ints) -> tuple[Floats, Mask]:
        """A cell that is not here has a bound of 0."""
        at = np.searchsorted(self.cells, cells)
        is_here = self.cells[at] == cells
        return np.where(is_here, self._volumes[at], 0), is_here & self._is_final[at]

    def add(self, cells: Ints, volumes: Floats, is_final: Mask) -> None:
        """These replace what was known of the same cells."""
        if len(cells):
            self.cells, at = np.unique(np.append(cells, self.cells), return_index=True)
            self._volumes = np.append(volumes, self._volumes)[at]
            self._is_final = np.append(is_final, self._is_final)[at]


class SharedStages:
    """Those of the formulas of one search, whose speeds may be so far from their targets."""

    def __init__(self, size_bound: SizeBound, error: float) -> None:
        self.size_bound, self._error = size_bound, error
        self._stages: dict[object, StageVolumes] = {}

    def of(self, structure: Structure, stage: int, sets: ToothSets) -> StageVolumes:
        """This stage, with what another formula has found of it.

        The groups before it set its speeds and losses, and those after it its torques, in whatever order.
        """
        groups, places = structure.formula.groups, [at for at, _ in structure.formula.places]
        at = places[stage]
        before, after = Formula(groups[:at]).unordered, Formula(groups[at + 1 :]).unordered
        key = sets, stage in structure.sharing, before, groups[at], stage - places.index(at), after
        if key not in self._stages:
            if sum(map(len, self._stages.values())) > _REMEMBERED_CELLS:
                self._stages.clear()
            self._stages[key] = StageVolumes(self.size_bound, structure, stage, sets, self._error)
        return self._stages[key]
