"""The guess finds a light box at once, and no proof leans on it."""

import pytest

from synth import GearboxSpec, design
from synth.core.clock import Clock
from synth.gearbox.candidates import tiers
from synth.gearbox.problem import Problem
from synth.gearbox.solvers.branch_and_bound import volume_search
from synth.gearbox.solvers.branch_and_bound.size_guess import SizeGuess
from synth.gearbox.solvers.light_boxes import light_boxes
from synth.gearbox.solvers.search import Search
from tests.gearbox.test_volume import figures, loaded_problem

# Each stage has thousands of tooth sets, of which the guess looks at a few.
BOX = {"speeds": [180, 250, 355, 500], "input_rpm": 710, "tolerance": 2, "power": 4, "objective": "volume"}


@pytest.mark.parametrize(
    "keys", [{"method": "lewis"}, {"method": "agma"}, {"practice": "machine-tool"}], ids=str
)
def test_the_first_box_is_within_5_percent_of_the_least_that_is_proved_without_it(keys, monkeypatch):
    search = Search(Problem(spec := GearboxSpec(**BOX | keys)), Clock(60))
    structures = next(tiers(search.problem, search.clock))
    first, _ = next(light_boxes(search.generator, structures, search.tolerance))
    monkeypatch.setattr(volume_search, "promising_designs", lambda *_: iter(()))
    proved = design(spec)
    assert proved.status == "optimal"
    assert 1 - 1e-9 <= first.volume / proved.gear_volume_cm3 <= 1.05


@pytest.mark.parametrize("log_error", [-1, 1])
def test_a_guess_that_is_far_out_changes_no_answer(log_error, monkeypatch):
    guess = SizeGuess._log_modules
    monkeypatch.setattr(SizeGuess, "_log_modules", lambda *stage: guess(*stage) + log_error)
    keys, expected = loaded_problem(0)
    assert figures(design(GearboxSpec(**keys, top=3)).designs) == expected[:3]
