"""The least volume that sizing could give some stages, for many designs at once.

A stage's weight is module² × face width, so that its volume is π/4 × weight × Σ teeth². Rounding can make a
larger module a little lighter, so the bound is the least over every module that would do, not the first.

It is a bound because sizing starts from the shafts of `estimate.py` and only thickens them, and never cuts a
face narrower than those shafts call for. Each load is taken at the end of its range that favours the gears.
"""

import math
from functools import reduce
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from synth.core.arrays import Floats, Ints, Mask, Real
from synth.elements.bearings.catalogue import catalogue
from synth.elements.gears.geometry import largest_bore_mm
from synth.elements.gears.widths import face_to_try_mm, modules, width_limits_mm
from synth.elements.shafts.strength import torque_nm
from synth.gearbox.rules.pitch_line_speed import speed_limit_m_s
from synth.gearbox.solvers.branch_and_bound.tooth_sets import SetGenerator, ToothSets
from synth.gearbox.spec import GearboxSpec
from synth.gearbox.structures.groups import Formula
from synth.gearbox.structures.structure import Structure
from synth.transmission.housing.estimate import first_diameter_mm, first_span, minds_slope, rim_bore_mm

DOWNWARD = 1 - 1e-7  # keeps a bound a bound through rounding
_CM3 = math.pi / 4000  # of a gear of unit weight and one tooth
_RATED_TOGETHER = 4096
_STEPS, _ROUGH_STEPS = 20, 2  # from a face that fails to the next that might not
_LOG_TORQUES = (-12, 5, 1e-3)  # from 0.06 to a million N·m, in steps of 0.1 %
_CALL_WORK, _RATING_WORK = 5000, 4


class PairLoads(NamedTuple):
    """Cases of one pair of a stage under load. Torques are in kW at 1 rpm, before the service factor."""

    rows: Ints  # of the table of pairs
    rpm: Floats  # at most the driver's, with a column for each duty
    faster: float  # how many times faster it may be
    torque: Floats  # at most the driver's in each duty
    time_share: Floats
    top_rpm: Floats  # at most the driver's highest
    least_torques: tuple[Floats, Floats]  # at most the greatest on the driving and on the driven shaft
    most_torques: tuple[Floats, Floats]  # at least those
    is_reversed: tuple[Mask, Mask] | None = None


class Seat(NamedTuple):
    """What a gear's bore depends on, besides the torque of its shaft."""

    is_belted: bool
    is_hollow: bool
    is_spindle: bool
    is_loose: bool


def seats(spec: GearboxSpec, formula: Formula, stage: int) -> tuple[Seat, Seat]:
    """Of a stage's drivers, and of its driven gears."""
    driving, driven = formula.joins[stage]

    def seat(shaft: int, is_loose: bool) -> Seat:
        is_belted = shaft == 0 and bool(spec.belts)
        return Seat(is_belted, shaft in formula.spindle_axis, shaft == formula.spindle, is_loose)

    return seat(driving, False), seat(driven, formula.is_loose(stage))


class StageLoads(NamedTuple):
    """A stage of each design."""

    seats: tuple[Seat, Seat]
    squares: Floats  # its volume for a unit of weight
    pairs: list[tuple[PairLoads, Ints]]  # each with the case of every design
    least_weight: Floats  # as far as is known already


def squares(sets: ToothSets, shared: Ints | int) -> Floats:
    """The volume of each set for a unit of weight, less a gear that counts in the stage before."""
    return np.asarray(_CM3 * ((sets.drivers**2 + sets.driven**2).sum(axis=0) - np.square(shared)))


def tied_stages(spec: GearboxSpec, structure: Structure) -> list[list[list[int]]]:
    """The stages that sizing gives one module, and among them those that get one width too."""
    count = len(structure.stages)
    starts = [s for s in range(count) if not (s and (spec.uniform_size or s in structure.sharing))]
    seconds = {stages[1] for stages in structure.formula.bypasses if len(stages) == 2}
    ties: list[list[list[int]]] = []
    for first, end in pairwise([*starts, count]):
        if first not in seconds:
            ties.append([])
        ties[-1].append(list(range(first, end)))
    return ties


class SizeBound:
    """The least sizes of the stages of one problem."""

    is_guess = False

    def __init__(self, generator: SetGenerator) -> None:
        self.generator, self._spec, self._table = generator, generator.spec, generator.table
        self._modules = np.array(modules(self._spec))
        self._narrowest, self._widest = map(np.ceil, width_limits_mm(self._modules, self._spec.basis()))
        self.least_weights = self._modules**2 * self._narrowest  # of each module
        self.face_matters = self._spec.rating().face_matters
        self._every = self._table.running(slice(None), 1.0, 1.0, 1.0)
        # The most that module times the driver's speed may be.
        limit = speed_limit_m_s(self._spec, self._every) / (DOWNWARD * self._spec.overspeed)
        self._fastest = limit * 60_000 / (math.pi * self._table.drivers)
        # The largest bore of each driver and each driven gear, in modules.
        teeth = np.array([self._table.drivers, self._table.driven])
        room = largest_bore_mm(teeth, 1, self._spec.min_rim, self._table.shifts)
        self._room = np.maximum(room, 1e-9) / DOWNWARD
        self._bore_steps: dict[Seat, tuple[Floats, Floats]] = {}

    def least_size(self, weight: Floats) -> Ints:
        """The place among the modules of the least that a stage of this weight can have."""
        sizes = np.searchsorted(self._modules**2 * self._widest, DOWNWARD * weight)
        return np.minimum(sizes, len(self._modules) - 1)

    def least_module(self, weight: Floats) -> Floats:
        """That module."""
        return self._modules[self.least_size(weight)]

    def least_weight_from(self, module: Floats) -> Floats:
        """That of a stage with at least this module."""
        return np.append(self.least_weights, np.inf)[np.searchsorted(self._modules, module)]

    def lightest(self, groups: list[list[StageLoads]], most: Real, roughly: bool = False) -> Floats:
        """The volume of groups that have one module, and each one width; inf if it is over `most`.

        Each design works up through the modules, and at each through its pairs, widening a face until it
        passes. All take a step together, since a call to the rating costs as much as a thousand cases.
        Roughly, only the lowest pair of a stage is rated, which nearly always needs the widest face.
        """
        stages = [(place, stage) for place, group in enumerate(groups) for stage in group]
        units = DOWNWARD * np.array([sum(stage.squares for stage in group) for group in groups])
        known = np.array([reduce(np.maximum, (s.least_weight for s in group)) for group in groups]) * DOWNWARD
        smallest, largest = zip(*(self._module_limits(stage) for _, stage in stages), strict=True)
        size = np.searchsorted(self._modules, reduce(np.maximum, smallest))
        end = np.searchsorted(self._modules, reduce(np.minimum, largest), "right")
        rated = [
            (place, stage, pair) for place, stage in stages for pair in stage.pairs[: 1 if roughly else None]
        ]
        cases = _Cases.of([(len(s.pairs), *pair) for _, s, pair in rated])
        places = np.array([place for place, _, _ in rated])
        steps = (_ROUGH_STEPS if roughly else _STEPS) if self.face_matters else 1

        best, most = np.full(len(size), np.inf), np.minimum(most, 1e300) + np.zeros(len(size))
        faces, (pair, tries) = np.zeros_like(units), np.zeros((2, len(size)), np.intp)
        ready, moved = np.zeros(0, np.intp), np.arange(len(size))
        while True:
            while len(moved := moved[size[moved] < end[moved]]):  # on to a module that is worth a trial
                square, narrowest = self._modules[size[moved]] ** 2, self._narrowest[size[moved]]
                fresh, unit = (
                    np.maximum(narrowest, np.ceil(known[:, moved] / square)),
                    square * units[:, moved],
                )
                fits = ((fresh * unit).sum(axis=0) <= most[moved]) & (fresh <= self._widest[size[moved]]).all(
                    axis=0
                )
                faces[:, moved[fits]], pair[moved], tries[moved] = fresh[:, fits], 0, 0
                ready = np.concatenate([ready, moved[fits]])
                moved = moved[~fits & (narrowest * unit.sum(axis=0) <= most[moved])]
                size[moved] += 1
            if not len(ready):
                return best
            tried = faces[own := (places[pair[ready]], ready)]
            wider, passes = self._widen(cases, cases.of_design[pair[ready], ready], size[ready], tried)
            faces[own], tries[ready] = np.maximum(tried, wider), tries[ready] + 1
            settled = ready[passes | (wider < tried) | (tries[ready] == steps)]
            pair[settled], tries[settled] = pair[settled] + 1, 0
            volume = self._modules[size[ready]] ** 2 * (faces[:, ready] * units[:, ready]).sum(axis=0)
            is_light, is_whole = volume <= most[ready], pair[ready] == len(rated)
            won = ready[is_light & is_whole]
            best[won] = most[won] = volume[is_light & is_whole]
            ready, moved = ready[is_light & ~is_whole], ready[~is_light | is_whole]
            size[moved] += 1

    def _module_limits(self, stage: StageLoads) -> tuple[Floats, Floats]:
        """The least module that leaves sound rims, and the greatest that is slow enough."""
        smallest, largest = np.zeros(1), np.full(1, np.inf)
        for loads, cases in stage.pairs:
            self.generator.budget.spend(len(cases))
            sides = zip(stage.seats, loads.least_torques, self._room, strict=True)
            least = np.maximum(
                *(self._bores(seat, torque) / room[loads.rows] for seat, torque, room in sides)
            )
            most = self._fastest[loads.rows] / loads.top_rpm
            smallest, largest = np.maximum(smallest, least[cases]), np.minimum(largest, most[cases])
        return smallest, largest

    def _bores(self, seat: Seat, torque: Floats) -> Floats:
        """At most what rims are measured to, on a shaft with at least this torque; inf if it has no bearing.

        It rises in steps, which are found once for each seat. Sizing may thicken the shaft, so each step has
        the least bore of any shaft from there up.
        """
        if seat not in self._bore_steps:
            spec, torques = self._spec, np.append(0, np.exp(np.arange(*_LOG_TORQUES)))
            diameters = first_diameter_mm(
                (spec, spec, spec),
                torque_nm(DOWNWARD * spec.service_factor * torques, 1.0),
                is_belted=seat.is_belted,
                is_hollow=seat.is_hollow,
                is_spindle=seat.is_spindle,
            )
            sizes, first = np.unique(diameters, return_index=True)
            # The lightest box must pass every check, and no shaft ever shrinks back into the table.
            most = max(catalogue(spec.bearing_table)) if spec.objective == "volume" else math.inf
            bores = [rim_bore_mm(d, seat.is_loose) if d <= most else math.inf for d in sizes.tolist()]
            self._bore_steps[seat] = torques[first[1:]], np.minimum.accumulate(bores[::-1])[::-1]
        steps, bores_mm = self._bore_steps[seat]
        return bores_mm[np.searchsorted(steps, torque)]

    def _widen(self, cases: "_Cases", own: Ints, sizes: Ints, known: Floats) -> tuple[Floats, Mask]:
        """The next face that might do, and whether it was tried. Designs that share a case and a module have
        it rated once, at the narrowest of their faces."""
        first_size, count = sizes.min(), len(cases.rows)
        keys = (sizes - first_size) * count + own
        spec, tried = self._spec, np.full((sizes.max() - first_size + 1) * count, np.inf)
        np.minimum.at(tried, keys, known)
        faces, wanted = tried.copy(), np.flatnonzero(tried < np.inf)
        for first in range(0, len(wanted), _RATED_TOGETHER):
            size, some = np.divmod(part := wanted[first : first + _RATED_TOGETHER], count)
            self.generator.budget.spend(_CALL_WORK + _RATING_WORK * len(some) * cases.duties.shape[1])
            # With the duties furthest apart in memory, NumPy's inner loops are long.
            rpm, torque, share = (each.T for each in cases.duties.take(some, axis=2))
            rows, module = cases.rows[some, None], self._modules[size + first_size, None]
            pairs, driving, driven, *is_reversed = cases.others[:, some, None]
            running = self._table.running(rows, module, rpm, DOWNWARD * torque * rpm)._replace(
                time_share=share, driver_reversed=is_reversed[0], driven_reversed=is_reversed[1]
            )
            driving, driven = (torque_nm(spec.service_factor * each, 1.0) for each in (driving, driven))
            span = first_span(spec, pairs, driving, driven, self._modules[-1]) if minds_slope(spec) else None
            faces[part] = face_to_try_mm(spec, running, span, tried[part], cases.faster, (self._every, rows))
        return faces[keys], faces[keys] == tried[keys]


class _Cases(NamedTuple):
    """Those of several pairs, end to end."""

    rows: Ints
    duties: Floats  # speed, torque and time share, by duty and case
    others: Floats  # its stage's count of pairs, its shafts' most torques, and whether each gear is reversed
    faster: float
    of_design: Ints  # by pair

    @classmethod
    def of(cls, pairs: list[tuple[int, PairLoads, Ints]]) -> "_Cases":
        """A pair with few duties repeats its first, for no time."""
        starts = np.cumsum([0, *(len(loads.rows) for _, loads, _ in pairs)])
        duties = np.zeros((3, max(loads.rpm.shape[1] for _, loads, _ in pairs), starts[-1]))
        others = np.zeros((5, starts[-1]))
        for (count, loads, _), (start, end) in zip(pairs, pairwise(starts), strict=True):
            own, given = duties[..., start:end], loads.rpm.shape[1]
            own[0], own[1] = loads.rpm[:, 0], loads.torque[:, 0]
            own[0, :given], own[1, :given], own[2, :given] = (
                loads.rpm.T,
                loads.torque.T,
                loads.time_share[:, None],
            )
            for row, values in enumerate((count, *loads.most_torques, *(loads.is_reversed or ()))):
                others[row, start:end] = values
        return cls(
            np.concatenate([loads.rows for _, loads, _ in pairs]),
            duties,
            others,
            max(loads.faster for _, loads, _ in pairs),
            np.array([cases + start for (_, _, cases), start in zip(pairs, starts, strict=False)]),
        )
