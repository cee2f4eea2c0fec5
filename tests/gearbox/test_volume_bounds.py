"""Each bound of the volume search, against the volume that sizing gives boxes of full size."""

import math
import random
from statistics import median

import numpy as np
import pytest

from synth import GearboxSpec
from synth.core.clock import Clock
from synth.elements.gears.mesh import Span
from synth.elements.gears.rating.method import Running
from synth.elements.gears.settings import SizingKeys
from synth.elements.gears.widths import face_to_try_mm
from synth.gearbox.box import Box
from synth.gearbox.candidates import tiers
from synth.gearbox.housing import sized
from synth.gearbox.problem import Problem
from synth.gearbox.solvers.branch_and_bound.budget import Budget
from synth.gearbox.solvers.branch_and_bound.depth_first import DepthFirst
from synth.gearbox.solvers.branch_and_bound.lightest import SizeBound
from synth.gearbox.solvers.branch_and_bound.lower_bounds import LowerBound
from synth.gearbox.solvers.branch_and_bound.partials import Designs
from synth.gearbox.solvers.branch_and_bound.stage_volumes import SharedStages, StageVolumes
from synth.gearbox.solvers.branch_and_bound.tooth_sets import SetGenerator, ToothSets
from synth.gearbox.solvers.branch_and_bound.volume_table import VolumeTable
from synth.gearbox.solvers.branch_and_bound.whole_volume import whole_volumes
from synth.gearbox.solvers.ranking import Limits
from synth.gearbox.structures.structure import Structure
from synth.transmission.sizing import volume_cm3

LATHE = {"steps": 12, "min_rpm": 100, "max_rpm": 1250, "series": "standard", "power": 4, "min_teeth": 24}
LATHE |= {"motor_rpm": 1440, "primary": "belt", "max_pitch_line_speed": 30, "practice": "machine-tool"}
TWO_SPEEDS = {"motor_rpm": [720, 1440], "power": [2.2, 3]}
MACHINES = {
    "plain": {"formula": "3(1)2(3)2(6)"},
    "uneven": {"formula": "2(6)2(1)3(2)", "time_shares": [0, 9, 1, 0] * 3, "efficiency": 0.9, "life": 500},
    "hollow": {"formula": "3(2)2(1)2(6)", "spindle_bore": 38, "cutting_force": 3000, "method": "agma"},
    "back gear": {"formula": "E2(3)3(1)B(6)", "max_sum_difference": 1, "tolerance": 1.5} | TWO_SPEEDS,
    "bypass": {"formula": "2(1)2(2)[2(4)1(0)1(0) + 1(0)](8)", "tolerance": 1, "full_power_rpm": 500},
}


@pytest.mark.parametrize("name", MACHINES)
def test_no_bound_is_above_the_volume_and_the_last_is_close(name):
    spec, rng = GearboxSpec(**LATHE | MACHINES[name]), np.random.default_rng(1)
    generator = SetGenerator(Problem(spec), Budget(Clock(60)))
    size_bound, structure, error = (
        SizeBound(generator),
        Structure(spec.pattern.formula),
        spec.tolerance_percent / 100,
    )
    sets = generator.all_sets(structure, error)
    batch = next(iter(DepthFirst(LowerBound(generator, structure, sets), lambda: Limits(error), False)))
    designs, shares = batch.take(rng.integers(len(batch), size=4)), []
    closest = whole_volumes(size_bound, structure, sets, designs, np.zeros(designs.picks.shape), math.inf)
    for index, whole in enumerate(closest):
        box = Box(spec, structure, designs.found(structure, sets, index).teeth)
        if sized(box).sound and generator.problem.allows(box):
            own = [
                ToothSets(s.table, s.rows[:, [pick]])
                for s, pick in zip(sets, designs.picks[:, index], strict=True)
            ]
            coarse, true = (
                VolumeTable(SharedStages(size_bound, error), structure, own, error, math.inf),
                volume_cm3(sized(box).machine.transmission),
            )
            assert coarse.least_volume <= coarse.finest(math.inf).least_volume <= true and whole <= true
            shares.append(whole / true)
    assert len(shares) >= 2 and median(shares) > 0.8


TIES = {
    "back gear": {
        "formula": "2(1)B(2)",
        "speeds": [125, 180, 500, 710],
        "input_rpm": 710,
        "max_tooth_sum": 66,
    },
    "uniform size": {"uniform_size": True},
    "equal sums": {"equal_sums": True, "method": "lewis"},
    "shared gear": {"shared_gear": [2], "max_tooth_sum": 70},
    "both": {"uniform_size": True, "equal_sums": True, "min_face_modules": 9, "max_face_modules": 9},
}


@pytest.mark.parametrize("name", TIES)
def test_a_box_with_tied_stages_keeps_its_cells_under_a_limit_of_its_own_volume(name):
    """One search's stages serve every formula and limit in turn, as what they remember must."""
    keys = {"speeds": [180, 250, 355, 500], "input_rpm": 560, "tolerance": 3, "max_tooth_sum": 60} | TIES[
        name
    ]
    keys |= {"max_deflection": 1, "max_slope": 0.1, "min_rim": 0.2}  # so that thicker shafts add little
    problem, clock = Problem(spec := GearboxSpec(**keys, power=3, objective="volume")), Clock(60)
    generator, rng, shares = SetGenerator(problem, Budget(clock)), random.Random(1), []
    shared = SharedStages(SizeBound(generator), 0.03)
    for structure in next(tiers(problem, clock)):
        sets = generator.all_sets(structure, 0.03)
        batch = Designs.joined(
            [*DepthFirst(LowerBound(generator, structure, sets), lambda: Limits(0.03), False)]
        )
        for index in rng.choices(range(len(batch)), k=4):
            sizer = sized(Box(spec, structure, batch.found(structure, sets, index).teeth))
            true = volume_cm3(sizer.machine.transmission)
            assert sizer.sound
            VolumeTable(shared, structure, sets, 0.03, 0.7 * true).finest(0.7 * true)  # leaves bounds behind
            cells = VolumeTable(shared, structure, sets, 0.03, true).finest(true).cells
            for stage, pick in enumerate(batch.picks[:, index]):
                assert pick in cells[stage].picks
                shares.append(cells[stage].whole[cells[stage].picks == pick].min() / true)
    assert max(shares) > 0.9  # or a bound could be far too high unnoticed


@pytest.mark.parametrize(
    "keys",
    [
        {"steps": 16, "max_rpm": 560, "efficiency": 0.9, "time_shares": list(range(1, 17))},
        {"steps": 10, "max_rpm": 800, "primary": "gears", "spindle_bore": 40},
        {"steps": 16, "min_rpm": 40, "max_rpm": 1250, "back_gear": True, "spindle_bore": 40},
    ],
    ids=["four groups", "overlap", "back gear"],
)
def test_a_stage_that_formulas_share_weighs_what_it_would_alone(keys):
    problem, clock = Problem(GearboxSpec(**LATHE | keys)), Clock(60)
    generator, error = SetGenerator(problem, Budget(clock)), problem.spec.tolerance_percent / 100
    shared, seen, reused = SharedStages(SizeBound(generator), error), set(), 0
    for structure in next(tiers(problem, clock))[-24:]:
        for stage, sets in enumerate(generator.all_sets(structure, error) or ()):
            if (stage, 0) in structure.formula.ways[0].meshes:
                own = shared.of(structure, stage, sets)
                alone = StageVolumes(shared.size_bound, structure, stage, sets, error)
                cell = 24, np.array([-40]), np.array([len(sets) // 2]), np.ones(1)
                first, second = own.loads(*cell), alone.loads(*cell)
                assert (first.seats, first.squares) == (second.seats, second.squares)
                for (one, _), (other, _) in zip(first.pairs, second.pairs, strict=True):
                    assert all(
                        np.allclose(a, b, rtol=1e-12) for a, b in zip(one[:-1], other[:-1], strict=True)
                    )
                reused, seen = reused + (own in seen), seen | {own}
    assert reused


def test_what_a_stage_remembers_of_one_width_of_bin_is_not_taken_for_another():
    spec = GearboxSpec(**LATHE | MACHINES["plain"])
    generator, structure = SetGenerator(Problem(spec), Budget(Clock(60))), Structure(spec.pattern.formula)
    size_bound, sets = SizeBound(generator), generator.sets(structure, 0, 0.02)

    def weigh(stage, power):
        return stage.weigh(power, np.array([-8]), np.array([0]), np.ones(1), np.full(1, np.inf), False)

    used, fresh = (StageVolumes(size_bound, structure, 0, sets, 0.02) for _ in range(2))
    assert weigh(used, 24) > weigh(used, 26) == weigh(fresh, 26)  # the first has the less reduction to come


def test_only_the_last_module_of_all_is_let_off_its_span():
    """A module that sizing has raised is given as the only one, and the bound knows nothing of that."""
    keys, pairs = SizingKeys(method="iso6336", module=3), Running([[25]], [[50]], 3.0, [[500.0]], [[4.0]])
    slender = 20, 20, 40, 500  # so that no face would do
    faces = [face_to_try_mm(keys, pairs, Span(*slender, last), np.array([30.0]))[0] for last in (3, 50)]
    assert faces == [math.floor(3 * keys.basis().max_face_modules), math.inf]
