"""A spindle that runs the whole length of the box has to pass the gears of the shaft beside it."""

import numpy as np

from synth.core.arrays import Floats, Ints
from synth.elements.shafts.joints import spline_over
from synth.gearbox.housing import least_spindle_mm
from synth.gearbox.solvers.branch_and_bound.lightest import DOWNWARD, SizeBound
from synth.gearbox.solvers.branch_and_bound.tooth_sets import ToothSets
from synth.gearbox.structures.structure import Structure
from synth.transmission.housing.blocks import CLEAR_MM


class SpindleClearance:
    """The stage that drives the spindle's axis needs centres wide enough for the stage before it.

    Its module × tooth sum / 2 is at least the tip radius of that stage's largest driven gear, plus the
    spindle's radius and a clearance. That sets its least module, and so its least weight.
    """

    def __init__(self, size_bound: SizeBound, structure: Structure, sets: list[ToothSets]) -> None:
        self._size_bound, self._sets = size_bound, sets
        spec, formula = size_bound.generator.spec, structure.formula
        axis = formula.spindle_axis[-1]
        plain = {formula.joins[stage][1]: stage for stage in formula.plain_stages}
        self.stages: tuple[int, int] | None = None  # the one before, and that one
        if (spec.spindle_bore or spec.cutting_force) and axis in plain:
            before = plain.get(formula.joins[plain[axis]][0])
            self.stages = None if before is None else (before, plain[axis])
        is_spindle = axis == formula.spindle  # the shaft before a back gear has far less torque
        power_kw = DOWNWARD * spec.powers_kw[0] * spec.efficiency ** len(sets) * is_spindle
        least = least_spindle_mm(spec, power_kw, is_spindle)
        # A shared gear meshes with one on the spindle, and only that one's rim keeps it off the splines.
        clear_mm = 0 if plain.get(axis) in structure.sharing else CLEAR_MM
        self._room_mm = clear_mm + spline_over(least).major_mm / 2
        self._addendum = 0 if spec.max_sum_difference else 1  # a shifted tip may be lower

    def least_weight(self, picks: dict[int, Ints], weight_before: Floats) -> Floats:
        """Of the later stage, where the earlier one weighs at least this."""
        assert self.stages
        before, later = self.stages
        teeth = self._sets[before].driven[0, picks[before]]
        tip_mm = self._size_bound.least_module(weight_before) * (teeth / 2 + self._addendum)
        module = DOWNWARD * 2 * (tip_mm + self._room_mm) / self._sets[later].sums[picks[later]]
        return np.asarray(DOWNWARD * self._size_bound.least_weight_from(module))
