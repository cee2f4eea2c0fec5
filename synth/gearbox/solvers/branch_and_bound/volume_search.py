"""The least gear volume: size, in rising order of their bounds, the designs that might be the lightest."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice, takewhile

import numpy as np

from synth.gearbox.box import Box
from synth.gearbox.housing import sized
from synth.gearbox.solvers.branch_and_bound.budget import OverBudget
from synth.gearbox.solvers.branch_and_bound.deepening import Deepening
from synth.gearbox.solvers.branch_and_bound.depth_first import DepthFirst
from synth.gearbox.solvers.branch_and_bound.lightest import SizeBound
from synth.gearbox.solvers.branch_and_bound.partials import Designs
from synth.gearbox.solvers.branch_and_bound.promising import promising_designs
from synth.gearbox.solvers.branch_and_bound.stage_volumes import SharedStages
from synth.gearbox.solvers.branch_and_bound.volume_bound import VolumeBound
from synth.gearbox.solvers.branch_and_bound.volume_table import VolumeTable
from synth.gearbox.solvers.branch_and_bound.whole_volume import lightest_first
from synth.gearbox.solvers.ranking import BoxRanking, Found, Limits
from synth.gearbox.structures.structure import Structure, Teeth
from synth.transmission.sizing import volume_cm3

_FIRST_BATCH, _LARGEST_BATCH = 512, 4096
_ROUNDING = 1 - 1e-6  # two bounds on one design, added up in different orders
_SIZING_WORK, _LOOK_WORK, _PROMISING_WORK = 100_000, 150_000, 2_000_000
_FORMULAS_TRIED = 2
_HURRY_S = 1.0
# Of a tolerance so loose that it has too many sets for a brief look.
_LOOK_SHARES = (1, 1 / 4, 1 / 16, 1 / 64)
_FIRST_GAP, _GAP_GROWTH, _WIDEST_GAP = 0.04, 1.8, 3.0
# Over a coarse table's floor, and its growth. It is far looser if the face width enters the load factors.
_COARSE_GAPS = {False: (0.06, 1.5), True: (0.45, 1.35)}
_KEPT_CELLS = 8_000_000


class VolumeSearch:
    """Fills a ranking from some structures. If it is stopped, the ranking and its bound still hold."""

    def __init__(
        self, size_bound: SizeBound, structures: list[Structure], ranking: BoxRanking, limits: Limits
    ) -> None:
        self._generator, self._size_bound = size_bound.generator, size_bound
        self._structures, self._ranking, self._ceiling = structures, ranking, limits
        self._sized: set[tuple[Structure, Teeth]] = set()
        self._shared = SharedStages(size_bound, limits.error)
        self._coarse: dict[Structure, VolumeTable] = {}

    def find_best(self) -> None:
        """Least volume, then error. The most promising formula goes first, since its best rules out most."""
        self._size_first()
        floors: dict[Structure, float] = {}
        for count, structure in enumerate(self._structures, 1):
            self._generator.budget.clock.report(f"Bounding formula {count} of {len(self._structures)}")
            if table := self._coarse_table(structure):
                floors[structure] = table.least_volume
        order = sorted(floors, key=floors.__getitem__)
        for structure, following in zip(order, [*order[1:], None], strict=False):
            self._ranking.bound = max(self._ranking.bound, min(floors[structure], self._limit()))
            if floors[structure] <= self._limit() and (table := self._coarse_table(structure)):
                self._search(table, floors[following] if following else math.inf)
        self._ranking.bound = self._limit()

    def _search(self, coarse: VolumeTable, floor_of_others: float) -> None:
        """Rank every design of a formula that can be, by widening gaps so that the lightest come first."""
        for most in self._thresholds(coarse.least_volume, *_COARSE_GAPS[self._size_bound.face_matters]):
            if fine := coarse.finest(most):
                done = 0.0
                for threshold in self._thresholds(fine.least_volume, _FIRST_GAP, _GAP_GROWTH, most):
                    self._report()
                    self._visit(fine, done, threshold)
                    done = threshold
                    self._ranking.bound = max(self._ranking.bound, min(threshold, floor_of_others))

    def _thresholds(self, floor: float, gap: float, growth: float, most: float = math.inf) -> Iterator[float]:
        """Up to the last design that ranks. A step that would end near that goes all the way."""
        while gap < _WIDEST_GAP and floor * (1 + gap * growth) < self._limit(most):
            yield (threshold := floor * (1 + gap))
            if threshold >= self._limit(most):
                return
            gap *= growth
        yield self._limit(most)

    def _report(self) -> None:
        ranking = self._ranking
        best = f"; best so far {ranking.entries[0].volume:.0f} cm³" if ranking.entries else ""
        self._generator.budget.clock.report(f"No box is below {ranking.bound:.0f} cm³{best}")

    def _size_first(self) -> None:
        """Bounding the formulas takes a while, and a light design rules out most of the others."""
        budget = self._generator.budget
        if budget.clock.remaining < _HURRY_S:
            self._size_any()
        with suppress(OverBudget):
            promising = promising_designs(self._size_bound, self._structures, self._ceiling)
            for designs in islice(promising, _FORMULAS_TRIED):
                with budget.allowance(_PROMISING_WORK):
                    self._size_lightest(designs)
        if not self._ranking.entries:
            self._size_any()

    def _size_any(self) -> None:
        first = BoxRanking("error")
        for share in _LOOK_SHARES:
            limits = self._ceiling._replace(error=share * self._ceiling.error)
            with suppress(OverBudget), self._generator.budget.allowance(_LOOK_WORK):
                Deepening(self._generator, self._structures, first, limits).find_any()
                break
        if first.entries:
            self._size(first.entries[0])

    def _limit(self, threshold: float = math.inf) -> float:
        last = self._ranking.last
        return min(threshold, last.volume + 1e-9 if last else math.inf)

    def _coarse_table(self, structure: Structure) -> VolumeTable | None:
        if structure in self._coarse:
            return self._coarse[structure]
        if not (sets := self._generator.all_sets(structure, self._ceiling.error)):
            return None
        table = VolumeTable(self._shared, structure, sets, self._ceiling.error, self._limit())
        if sum(map(len, self._coarse.values())) < _KEPT_CELLS:
            self._coarse[structure] = table
        return table

    def _visit(self, table: VolumeTable, done: float, threshold: float) -> None:
        """The designs that the table puts between these volumes, in batches that grow."""
        if not (table := table.within(self._limit(threshold))):
            return
        bound, size, waiting = VolumeBound(table), _FIRST_BATCH, list[Designs]()
        for batch in DepthFirst(bound, lambda: self._ceiling._replace(cost=self._limit(threshold)), True):
            waiting.append(batch.take(batch.cost >= done * _ROUNDING) if bound.is_repeatable else batch)
            if sum(map(len, waiting)) >= size:
                self._weigh(bound, Designs.joined(waiting), size)
                size, waiting = _LARGEST_BATCH, []
        if waiting:
            self._weigh(bound, Designs.joined(waiting), size)

    def _weigh(self, bound: VolumeBound, designs: Designs, size: int) -> None:
        """Bound them at their exact loads, the most promising first, and size any that could still rank."""
        designs = designs.take(np.argsort(designs.cost, kind="stable"))
        while len(designs := designs.take(designs.cost <= self._limit())):
            some, designs, size = designs.take(slice(size)), designs.take(slice(size, None)), _LARGEST_BATCH
            self._size_lightest(
                lightest_first(self._size_bound, bound, some, bound.weights(some), self._limit())
            )

    def _size_lightest(self, designs: Iterator[Found]) -> None:
        for found in takewhile(lambda found: found.volume <= self._limit(), designs):
            self._size(found)

    def _size(self, found: Found) -> None:
        if (found.structure, found.teeth) in self._sized:  # on a lower threshold
            return
        self._generator.budget.spend(_SIZING_WORK)
        self._sized.add((found.structure, found.teeth))
        box = Box(self._generator.spec, found.structure, found.teeth)
        if self._generator.problem.allows(box) and (sizer := sized(box)).sound:
            self._ranking.offer(replace(found, volume=volume_cm3(sizer.machine.transmission)))
