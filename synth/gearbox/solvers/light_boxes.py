"""Help for a search under a rule that needs sizes, which no bound on error or teeth knows."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from synth.gearbox.box import Box
from synth.gearbox.housing import sized
from synth.gearbox.solvers.branch_and_bound.budget import OverBudget
from synth.gearbox.solvers.branch_and_bound.lightest import SizeBound
from synth.gearbox.solvers.branch_and_bound.promising import promising_designs
from synth.gearbox.solvers.branch_and_bound.stage_volumes import SharedStages
from synth.gearbox.solvers.branch_and_bound.tooth_sets import SetGenerator
from synth.gearbox.solvers.branch_and_bound.volume_table import VolumeTable
from synth.gearbox.solvers.ranking import Found, Limits
from synth.gearbox.structures.structure import Structure
from synth.transmission.sizing import volume_cm3


def light_boxes(
    generator: SetGenerator, structures: list[Structure], limits: Limits
) -> Iterator[tuple[Found, Box]]:
    """A few that are sound once sized. They are small too, and so the likeliest to keep such a rule."""
    with suppress(OverBudget):
        for designs in promising_designs(SizeBound(generator), structures, limits):
            for found in islice(designs, 1):
                if (sizer := sized(box := Box(generator.spec, found.structure, found.teeth))).sound:
                    yield replace(found, volume=volume_cm3(sizer.machine.transmission)), box


def sizable(generator: SetGenerator, structures: list[Structure], error: float) -> Iterator[Structure]:
    """All but those in which the volume's bound proves that no gears are both sound and slow enough."""
    shared = SharedStages(SizeBound(generator), error)
    for structure in structures:
        with suppress(OverBudget):
            sets = generator.all_sets(structure, error)
            if not (sets and VolumeTable(shared, structure, sets, error, math.inf).finest(math.inf)):
                continue
        yield structure
