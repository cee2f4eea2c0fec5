"""The least volume against brute force: every tooth set within the tolerance, sized by the same pass."""

import random
from functools import cache

import pytest

from synth import GearboxSpec, InputError, compare, design, pareto
from synth.gearbox.box import Box
from synth.gearbox.housing import sized
from synth.gearbox.rules.pitch_line_speed import MaxPitchLineSpeed
from synth.gearbox.solvers.branch_and_bound import stage_volumes, volume_table
from synth.gearbox.structures.notation import parse_formula
from synth.gearbox.structures.structure import Structure
from synth.transmission.sizing import volume_cm3
from tests.gearbox.brute_force import every_box, small_problem

SIZING = {
    "method": "lewis",
    "uniform_size": True,
    "module_series": 2,
    "max_face_modules": 8,
    "pressure_angle": 25,
    "service_factor": 1.5,
    "efficiency": 0.9,
    "min_rim": 0.5,
    "shaft_twist": 20,  # thin first shafts, which bending must then thicken
    "shaft_safety": 6,
}


def volumes(keys, formula):
    """The volume and error of every design that can be sized and is not too fast, lightest first."""
    spec, motor = GearboxSpec(**keys), int("motor_rpm" in keys)
    structure = Structure.of(parse_formula(formula).formula, motor, spec.shared_gear or ())
    found = []
    for box in every_box(keys, formula, keys["tolerance"]):
        sizer = sized(whole := Box(spec, structure, box.teeth))
        if sizer.sound and not any(MaxPitchLineSpeed(spec).check(whole)):
            found.append((round(volume_cm3(sizer.machine.transmission), 7), box.error_percent))
    return sorted(found)


@cache
def loaded_problem(seed):
    """A small problem with between 10 and 40 designs, and a load."""
    rng = random.Random(seed)
    while True:
        keys = small_problem(rng.randrange(10**6), most_designs=20_000)
        if 10 <= len(every_box(keys, worst_percent=keys["tolerance"])) <= 40:
            break
    keys |= {key: value for key, value in SIZING.items() if rng.random() < 0.3}
    if keys["min_teeth"] < 16:  # or only huge modules would leave a rim
        keys["min_rim"] = 0.2
    if seed % 4 >= 2 and seed % 3:
        keys |= {"method": "iso6336", "max_face_modules": 10, "accuracy_class": rng.choice([5, 7, 9])}
    if rng.random() < 0.3:
        keys |= {"spindle_bore": rng.choice([10, 25]), "cutting_force": rng.choice([200, 2000])}
    if seed % 2:  # fast shafts, where the velocity factor and its limit count for most
        keys["speeds"] = [8 * rpm for rpm in keys["speeds"]]
        keys |= {key: 8 * keys[key] for key in ("input_rpm", "max_shaft_rpm") if key in keys}
    if rng.random() < 0.4:
        keys["full_power_rpm"] = rng.uniform(keys["speeds"][0], keys["speeds"][-1])
    keys |= {"power": rng.choice([0.5, 3, 20]) * (2 if seed % 2 else 1), "objective": "volume"}
    return keys, volumes(keys, keys["formula"])


def figures(designs):
    return [
        (pytest.approx(d.gear_volume_cm3, abs=1e-6), pytest.approx(d.worst_error_percent, abs=1e-8))
        for d in designs
    ]


@pytest.mark.parametrize("seed", range(24))
def test_the_lightest_three_equal_brute_force(seed):
    keys, expected = loaded_problem(seed)
    result = design(GearboxSpec(**keys, top=3))
    assert (result.status, result.ok) == (("optimal", True) if expected else ("infeasible", False))
    assert figures(result.designs * result.ok) == expected[:3]


def test_most_loaded_problems_have_an_answer():
    assert sum(bool(loaded_problem(seed)[1]) for seed in range(24)) >= 20


@pytest.mark.parametrize("seed", [0, 1, 3, 4, 5])
def test_the_front_of_volume_against_error_equals_brute_force(seed):
    keys, expected = loaded_problem(seed)
    front = []
    for volume, error in expected:
        if not front or error < front[0][1]:
            front.insert(0, (volume, error))
    assert figures(pareto(GearboxSpec(**keys)).designs) == front


@pytest.mark.parametrize(
    "drive",
    [
        {"input_rpm": 500},
        {"motor_rpm": 500, "stage_sum": {1: 40, 2: 42}, "tolerance": 2.5},
        {"tolerance": 0.7},
    ],
    ids=str,
)
def test_the_order_of_the_stages_is_part_of_the_search(drive):
    keys = {"speeds": [200, 290, 400, 570], "min_teeth": 14, "max_tooth_sum": 44, "tolerance": 3, "power": 4}
    keys |= drive | {"objective": "volume"}
    best = {formula: volumes(keys, formula)[0] for formula in ("2(1)2(2)", "2(2)2(1)")}
    assert figures([design(GearboxSpec(**keys))]) == [min(best.values())]
    assert figures(compare(GearboxSpec(**keys)).formulas) == sorted(best.values())


def test_a_module_too_small_for_any_teeth_is_named_as_the_cause():
    result = design(GearboxSpec(speeds=[100, 200], power=50, module=1, objective="volume"))
    assert (result.status, result.ok) == ("infeasible", False)
    assert "module = 1" in result.reason


@pytest.mark.parametrize("seed", [0, 1, 3])
def test_weighing_the_sets_in_parts_loses_nothing(seed, monkeypatch):
    monkeypatch.setattr(stage_volumes, "_CELLS_TOGETHER", 7)
    keys, expected = loaded_problem(seed)
    result = design(GearboxSpec(**keys))
    assert figures([result] * result.ok) == expected[:1]


def test_a_problem_too_large_for_the_tables_gets_a_design_and_is_not_blamed_on_the_time(monkeypatch):
    monkeypatch.setattr(volume_table, "_MOST_CELLS", 0)
    result = design(GearboxSpec(steps=12, min_rpm=160, phi=1.26, tolerance=10, power=5, objective="volume"))
    assert (result.status, result.ok) == ("feasible", True)
    assert "lower tolerance or max_tooth_sum" in result.warnings[0]


def test_a_shared_gear_need_only_clear_the_hollow_spindle_by_its_mates_rim():
    """With 17 teeth of module 1 on the spindle, the shared gear's tips are 0.5 mm from its splines."""
    keys = {"speeds": [1715, 2286], "input_rpm": 1000, "formula": "2(1)1(0)", "tolerance": 3, "max_ratio": 3}
    keys |= {"min_teeth": 17, "max_tooth_sum": 70, "stage_pairs": {1: [(30, 40), (35, 35)]}}
    keys |= {"shared_gear": [2], "spindle_bore": 6, "min_rim": 0, "power": 0.01, "objective": "volume"}
    result = design(GearboxSpec(**keys))
    assert result.stages[1].pairs == ((40, 17),)
    assert figures([result]) == volumes(keys, "2(1)1(0)")[:1]


def test_a_spindle_past_the_table_of_bearings_is_refused_and_one_just_within_it_is_not():
    # 4 kW at 204 rpm, less one mesh's loss, is 184 N·m, which twists a shaft of under 40 mm too far.
    keys = {"speeds": [200, 283], "input_rpm": 400, "tolerance": 2, "power": 4, "objective": "volume"}
    table = "designation,type,d_mm,D_mm,B_mm,C_kn,C0_kn,max_rpm\nA,ball,{},68,15,30,20,9000\n"
    assert design(GearboxSpec(**keys, bearing_table=table.format(40))).ok
    spec = GearboxSpec(**keys, bearing_table=table.format(30))
    with pytest.raises(InputError, match="must be 40 mm or more, and the table of bearings ends at 30"):
        design(spec)
    front, (row,) = pareto(spec), compare(spec).formulas
    assert front.status == "infeasible" and "past the table" in front.reason
    assert row.status == "infeasible" and "once sized" in row.reason
