"""The sizing pass, against hand calculations and its own promises."""

import math
import random
import re

import pytest

from synth import GearboxSpec, InputError, check, design
from synth.gearbox.audit import given_box
from synth.gearbox.housing import house
from synth.transmission.layout.collisions import find_collisions
from tests.gearbox.brute_force import every_box

BOX = {"speeds": [125, 250, 500, 1000], "input_rpm": 1000, "teeth": "20/40 30/30; 20/80 50/50"}


def torque_nm(power_kw, rpm):
    return 1000 * power_kw / (rpm * math.pi / 30)


def test_a_stage_is_sized_as_me308_example_5_4():
    # The example's 18/27 at 400 rpm is the worse pair here. Shafts and rims are no part of the example.
    keys = {"speeds": [267, 400], "input_rpm": 400, "teeth": "18/27 23/22", "min_rim": 0}
    stage = check(GearboxSpec(**keys, power=1.2, method="lewis", strength=180, safety=4)).stages[0]
    assert (stage.module_mm, stage.face_width_mm, stage.centre_distance_mm) == (2.5, 39, 56.25)
    assert stage.sizing.needed_width_mm == pytest.approx(38.59, abs=0.005)


def test_each_shaft_takes_full_power_at_its_lowest_speed():
    box = check(GearboxSpec(**BOX, power=4, service_factor=1.5, efficiency=0.9))
    expected = [1.5 * torque_nm(4 * 0.9**meshes, rpm) for meshes, rpm in enumerate((1000, 500, 125))]
    assert [shaft.torque_nm for shaft in box.shafts] == pytest.approx(expected)
    assert [(r.driver_rpm, r.power_kw) for r in box.stages[1].sizing.ratings] == [(500, 3.6)] * 2


def test_torque_is_constant_below_the_full_power_speed():
    box = check(GearboxSpec(**BOX, power=4, full_power_rpm=250))
    assert box.shafts[2].torque_nm == pytest.approx(torque_nm(4, 250))
    # 20/80 carries that torque at 125 and at 250 rpm, and the faster has the greater velocity factor.
    assert [(r.driver_rpm, r.power_kw) for r in box.stages[1].sizing.ratings] == [(1000, 4), (500, 4)]


def test_gear_volume_and_one_size_throughout():
    box = check(GearboxSpec(**BOX, power=4, uniform_size=True))
    ((module, width),) = {(stage.module_mm, stage.face_width_mm) for stage in box.stages}
    squares = 20**2 + 40**2 + 2 * 30**2 + 20**2 + 80**2 + 2 * 50**2
    assert box.gear_volume_cm3 == pytest.approx(math.pi / 4 * squares * module**2 * width / 1000)


def test_a_clutch_and_a_brake_take_the_torque_of_their_shafts():
    clutch = {"friction": 0.3, "pressure": 0.2, "shaft": 2}
    brake = {"drum_diameter": 250, "friction": 0.35, "lever": 450, "shoe_arm": 200, "friction_arm": 50}
    box = check(GearboxSpec(**BOX, power=4, clutch=clutch, brake=brake))
    assert (box.clutch.torque_nm, box.brake.torque_nm) == pytest.approx(
        (torque_nm(4, 500), torque_nm(4, 125))
    )


def test_a_fixed_module_that_is_too_small_fails_the_design(synth):
    outcome = synth("design --speeds 100,200 --power 20 --module 1")
    assert outcome.exit_code == 1
    assert outcome.stdout.startswith("Cannot be built")


@pytest.mark.parametrize("seed", range(24))
def test_every_sized_box_can_be_built(seed):
    rng = random.Random(seed)
    keys = {
        "steps": rng.choice([4, 6, 7, 8, 9, 12]),
        "min_rpm": rng.choice([30, 100, 250]),
        "phi": rng.choice([1.26, 1.41]),
        "power": rng.choice([0.25, 3, 40]),
        "objective": rng.choice(["error", "teeth"]),
        "shared_gear": rng.choice([None, 2]),
        "min_difference": rng.choice([1, 4]),
        "shaft_twist": rng.choice([0.75, 30]),
        "motor_rpm": rng.choice([None, 1440]),
    }
    box = design(GearboxSpec(**keys))
    past_the_table = [each for shaft in box.layout.shafts for each in shaft.bearings if each.bore_mm > 120]
    assert [fault.rule for fault in box.violations] == ["bearings"] * len(past_the_table)
    assert find_collisions(box.layout, 2) == []
    assert all(shaft.safety_factor >= 2 for shaft in box.shafts)
    for stage in box.stages:
        assert stage.sizing.bending_safety >= 1.5
        assert stage.sizing.contact_safety >= 1.2
        assert 3 * math.pi * stage.module_mm <= stage.face_width_mm < 5 * math.pi * stage.module_mm + 1
    for gear in box.layout.gears:
        root_mm = gear.module_mm * (gear.teeth - 2.5)
        assert root_mm - box.shafts[gear.shaft - 1].diameter_mm >= 2 * 1.2 * 2.25 * gear.module_mm - 1e-9
    assert len({tuple(speed.shift.items()) for speed in box.combinations}) == len(box.combinations)


def test_bearings_last_by_the_shares_of_time():
    def life_h(shares):
        box = check(GearboxSpec(**BOX, power=1, life=1, time_shares=shares))
        return box.layout.shafts[2].bearings[1].life_h

    lowest, highest = life_h([1, 0, 0, 0]), life_h([0, 0, 0, 1])
    assert life_h("25%; 0; 0; 75%") == pytest.approx(1 / (0.25 / lowest + 0.75 / highest))


def test_a_pair_is_in_mesh_for_the_time_of_its_speeds():
    box = check(GearboxSpec(**BOX, power=2, method="iso6336", time_shares=[1, 2, 3, 4]))
    shares = [[each.time_share for each in rating.spectrum] for rating in box.stages[1].sizing.ratings]
    assert shares == [pytest.approx([0.1, 0.2]), pytest.approx([0.3, 0.4])]


def test_shafts_take_the_bores_of_your_own_bearings():
    table = "designation,type,d_mm,D_mm,B_mm,C_kn,C0_kn,max_rpm; own,roller,38,62,15,{0},{0},5000"
    box = check(GearboxSpec(**BOX, power=1, bearing_table=table.format(30)))
    assert box.ok and {shaft.diameter_mm for shaft in box.shafts} == {38}
    assert {bearing.designation for shaft in box.layout.shafts for bearing in shaft.bearings} == {"own"}
    weak = check(GearboxSpec(**BOX, power=1, bearing_table=table.format(1)))
    assert {fault.rule for fault in weak.violations} == {"bearings"}


def test_a_speed_that_no_bearing_takes_is_named_as_the_cause():
    result = design(GearboxSpec(speeds=[40_000, 60_000], power=10, objective="volume", max_tooth_sum=50))
    assert (result.status, result.ok) == ("infeasible", False)
    assert "no bearing in the table" in result.reason


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"max_length": 300}, "max_length needs power"),
        ({"power": 1, "overhang": 80}, "overhang needs cutting_force"),
        ({"power": 1, "time_shares": [1, 2]}, "has 2 shares, and there are 4 speeds"),
        ({"power": 1, "time_shares": [0] * 4}, "are all 0"),
        ({"power": 1, "bearing_table": "mine.csv"}, "must be the text of a CSV table"),
        (
            {
                "power": 1,
                "bearing_table": "designation,type,d_mm,D_mm,B_mm,C_kn,C0_kn,max_rpm;a,ball,9,20,5,x,1,1",
            },
            "of a, C_kn = 'x': must be a number",
        ),
    ],
)
def test_bad_keys_of_the_housing_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        GearboxSpec(**BOX, **keys)


SMALL = {"speeds": [400, 640], "input_rpm": 800, "max_tooth_sum": 62, "min_teeth": 18, "tolerance": 3}


@pytest.mark.parametrize(
    ("key", "objective"), [("max_length", "teeth"), ("max_width", "error"), ("max_height", "error")]
)
def test_a_limit_on_the_housing_gives_the_best_design_that_fits(key, objective):
    def rank(box):
        return (box.total_teeth, box.error_percent)[:: 1 if objective == "teeth" else -1]

    def size(box, **limit):
        spec = GearboxSpec(**SMALL, power=3, teeth=box.teeth, **limit)
        return house(given_box(spec)).envelope[key]

    boxes = sorted(every_box(SMALL, "2(1)", 3), key=rank)
    limit = {key: size(boxes[0], **{key: 1}) - 1}
    best = next(box for box in boxes if size(box, **limit) <= limit[key])
    result = design(GearboxSpec(**SMALL, power=3, objective=objective, **limit))
    assert (result.status, result.ok) == ("optimal", True)
    assert (result.total_teeth, result.worst_error_percent) == (
        best.total_teeth,
        pytest.approx(best.error_percent),
    )
    audit = check(GearboxSpec(**SMALL, power=3, teeth=boxes[0].teeth, **limit))
    assert [fault.rule for fault in audit.violations] == [key]


def test_a_shaft_too_large_for_the_table_fails_until_it_has_the_bearing_that_is_named():
    keys = {"speeds": [500, 1000], "input_rpm": 1000, "teeth": "25/50 37/38", "power": 5, "spindle_bore": 100}
    faults = check(GearboxSpec(**keys, time_limit=0.01)).violations
    assert [fault.rule for fault in faults] == ["bearings"] * 2
    needed = max(
        float(re.search(r"shaft 2 .* bore of 150 mm.* ([\d.]+) kN", each.message)[1]) for each in faults
    )
    table = "designation,type,d_mm,D_mm,B_mm,C_kn,C0_kn,max_rpm; a,ball,30,55,13,30,30,5000;"
    for more in (0.1, -0.1):
        own = f"{table} b,ball,150,262,46,{needed + more},99,5000"
        assert check(GearboxSpec(**keys, time_limit=0.01, bearing_table=own)).ok == (more > 0)


@pytest.mark.parametrize("keys", [{"power": 5, "spindle_bore": 100}, {"power": 2000}])
def test_the_search_for_the_lightest_box_refuses_a_spindle_that_no_bearing_fits(keys):
    with pytest.raises(InputError, match="table of bearings ends at 120 mm"):
        design(GearboxSpec(speeds=[500, 1000], objective="volume", **keys))
