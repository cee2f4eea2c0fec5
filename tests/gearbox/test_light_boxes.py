"""Light boxes go first under a limit on the teeth's speed, and change no answer."""

from functools import cache

import pytest

from synth import GearboxSpec, Rule, design
from synth.core.clock import Clock
from synth.gearbox.box import Box
from synth.gearbox.candidates import tiers
from synth.gearbox.problem import Problem
from synth.gearbox.solvers.light_boxes import sizable
from synth.gearbox.solvers.search import Search
from tests.gearbox.brute_force import every_box, ranked
from tests.gearbox.test_optimum import figures

KEYS = {
    "speeds": [200, 290, 400, 570],
    "input_rpm": 500,
    "min_teeth": 14,
    "max_tooth_sum": 44,
    "tolerance": 3,
}
SPEC = GearboxSpec(**KEYS, power=4, max_pitch_line_speed=3.2)


class OddTeeth(Rule):
    """Its `parity` is tried both ways, so that one turns back the light box."""

    def __init__(self, parity):
        self.parity = parity

    def check(self, box):
        if box.total_teeth // 2 % 2 != self.parity:
            yield "the teeth have the wrong total"


@cache
def slow_enough():
    """By structure, the designs that keep the limit; and how many there are without it."""
    problem, found, count = Problem(SPEC), {}, 0
    for structure in next(tiers(problem, Clock(60))):
        boxes = every_box(KEYS, str(structure.formula), 3)
        found[structure] = [box for box in boxes if problem.allows(Box(SPEC, structure, box.teeth))]
        count += len(boxes)
    return found, count


@pytest.mark.parametrize("parity", [0, 1])
@pytest.mark.parametrize("objective", ["error", "teeth"])
def test_the_best_two_under_a_rule_of_your_own_equal_brute_force(objective, parity):
    found, count = slow_enough()
    boxes = [box for own in found.values() for box in own]
    assert 4 <= len(boxes) < count
    result = design(SPEC.changed(objective=objective, top=2), [OddTeeth(parity)])
    kept = [box for box in boxes if box.total_teeth // 2 % 2 == parity]
    assert result.status == "optimal" and figures(result.designs) == ranked(kept, objective)[:2]


def test_only_a_structure_with_no_slow_enough_box_is_left_out():
    found, _ = slow_enough()

    def kept(limit):
        search = Search(Problem(SPEC.changed(max_pitch_line_speed=limit)), Clock(60))
        return set(sizable(search.generator, list(found), search.tolerance.error))

    assert kept(SPEC.max_pitch_line_speed) >= {structure for structure, boxes in found.items() if boxes}
    assert not kept(1)  # at 500 rpm, a driver of 38 mm, on a shaft of 30
