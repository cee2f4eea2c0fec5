"""The checker, through `check`: a case that keeps each rule and one that breaks it."""

import json

import pytest

from synth import GearboxSpec, InputError, check
from tests.gearbox.brute_force import every_box

# 1000 rpm × (1/2, 1) × (1/4, 1) is exactly these speeds.
EXACT = {"speeds": [125, 250, 500, 1000], "input_rpm": 1000, "teeth": "20/40 30/30; 20/80 50/50"}


def test_an_exact_design_keeps_every_rule():
    audit = check(GearboxSpec(**EXACT))
    assert (audit.ok, audit.status, audit.violations, audit.formula) == (True, "optimal", (), "2(1)2(2)")
    assert [speed.actual_rpm for speed in audit.speeds] == [125, 250, 500, 1000]
    # The fewest teeth for these ratios are 18/36 27/27 and 18/72 45/45.
    assert (audit.total_teeth, audit.excess_teeth, audit.excess_error_percent) == (320, 320 - 288, 0)


@pytest.mark.parametrize(
    ("rule", "kept", "broken", "named"),
    [
        ("min_teeth", 20, 21, "20/40"),
        ("min_difference", 10, 11, "20 and 30"),
        ("min_ratio", "1/4", 0.2501, "20/80"),
        ("max_ratio", 1, 0.9999, "30/30"),
        ("max_tooth_sum", 100, 99, "20/80"),
        ("coprime", False, True, "divide by 20"),
        ("use_teeth", [20, 30, 40, 50, 80], [20, 30, 40, 50], "80"),
        ("avoid_teeth", [21], [40], "40"),
        ("equal_sums", False, True, "60, 100"),
        ("shared_gear", None, 2, "shaft 2"),
        ("stage_sum", "2:100", "2:90", "stage 2"),
        ("stage_pairs", "1: 30/30", "1: 25/35", "25/35"),
        ("max_total_teeth", 320, 319, "320"),
    ],
)
def test_each_rule(rule, kept, broken, named):
    assert check(GearboxSpec(**EXACT, **{rule: kept})).violations == ()
    audit = check(GearboxSpec(**EXACT, **{rule: broken}))
    assert {each.rule for each in audit.violations} == {rule}
    assert (audit.ok, audit.status) == (False, "infeasible")
    assert any(named in each.message for each in audit.violations)


def test_unequal_sums_the_tolerance_and_a_fast_shaft():
    keys = EXACT | {
        "teeth": "40/20 31/30; 18/144 25/100",
        "formula": "2(1)2(2)",
        "min_ratio": 0.1,
        "max_tooth_sum": 200,
    }
    audit = check(GearboxSpec(**keys, max_shaft_rpm=1999))
    assert {each.rule for each in audit.violations} == {"tooth_sum", "tolerance", "max_shaft_rpm"}
    assert audit.worst_error_percent == pytest.approx(50)  # 1000 × 40/20 × 20/80 against 1000


def test_a_free_input_centres_the_errors():
    # At 1000 rpm the speeds are 500 and 1000: 0 % and −20 % out. 2 / (1 + 0.8) centres them on ±1/9.
    audit = check(GearboxSpec(speeds=[500, 1250], teeth="30/30 20/40"))
    assert audit.input_rpm == pytest.approx(10_000 / 9)
    assert [speed.error_percent for speed in audit.speeds] == pytest.approx([100 / 9, -100 / 9])


def test_a_shared_gear_counts_once_and_is_bent_both_ways():
    keys = {"steps": 6, "min_rpm": 100, "max_rpm": 1450, "input_rpm": 1450, "shared_gear": 2, "power": 2}
    audit = check(GearboxSpec(**keys, teeth="30/90 44/76 60/60; 20/100 60/60"))
    assert (audit.total_teeth, audit.gears, audit.shafts[1].shared_teeth) == (540, 9, 60)
    first, second = audit.stages
    assert (first.module_mm, first.face_width_mm) == (second.module_mm, second.face_width_mm)
    assert [rating.driven.reversed_bending for rating in first.sizing.ratings] == [False, False, True]
    assert audit.optimum.worst_error_percent == pytest.approx(0.4817, abs=1e-4)


def test_given_sizes_are_rated():
    # 5 kW at 500 rpm on a 40 mm pinion is 4775 N, and 4775 / (20 × 2 × 0.30769) is 387.9 MPa.
    audit = check(GearboxSpec(**EXACT, power=5, method="lewis", modules=2, face_widths=20))
    assert audit.stages[1].sizing.ratings[0].driver.bending_stress_mpa == pytest.approx(387.9, abs=0.1)
    assert "safety" in {each.rule for each in audit.violations}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"teeth": None}, "teeth is missing"),
        ({"teeth": "20/40 30/30"}, "cannot give 4 speeds"),
        ({"formula": "4(1)"}, "stages of 2 × 2 pairs"),
        ({"input_rpm": None, "motor_rpm": 1440}, "constant pair"),
        ({"face_widths": 20}, "needs power"),
        ({"power": 1, "modules": [2, 2, 3]}, "lists 3 for 2 stages"),
    ],
)
def test_teeth_that_do_not_fit_the_problem(keys, message):
    with pytest.raises(InputError, match=message):
        check(GearboxSpec(**EXACT | keys))


@pytest.mark.parametrize(
    "flags", ["--power 3", "--motor-rpm 2880 --shared-gear 2 --power 3", "--motor-rpm 1440 --primary belt"]
)
def test_a_saved_result_is_audited_and_an_edit_is_caught(flags, synth_json, tmp_path):
    saved = synth_json(f"design --steps 6 --min-rpm 100 --max-rpm 600 {flags}")
    (path := tmp_path / "box.json").write_text(json.dumps(saved))
    audit = synth_json("check", path)
    assert audit["status"] == "optimal"
    for key in ("formula", "input_rpm", "worst_error_percent", "total_teeth", "gear_volume_cm3"):
        assert audit.get(key) == saved.get(key)
    saved["stages"][-1]["pairs"][0][1] += 1
    path.write_text(json.dumps(saved))
    audit = synth_json("check --repair", path, exit_code=1)
    assert (audit["violations"][0]["rule"], audit["changed_gears"]) == ("tooth_sum", 1)


def test_a_design_outside_the_usual_formulas_is_held_to_the_best_of_its_own():
    # No two stages of two pairs come as near these speeds as one stage of four, which `design` does not try.
    keys = {"speeds": [100, 150, 160, 400], "input_rpm": 300, "min_difference": 1, "tolerance": 4}
    keys |= {"min_teeth": 12, "max_tooth_sum": 50}
    audit = check(GearboxSpec(**keys, teeth="12/36 16/32 17/31 27/21"))
    least = min(every_box(keys, "4(1)", 4)).error_percent
    assert least < audit.worst_error_percent
    assert (audit.ok, audit.status, audit.optimum.status) == (True, "feasible", "optimal")
    assert audit.optimum.worst_error_percent == pytest.approx(least)
    assert check(GearboxSpec(**keys, teeth=[audit.optimum.stages[0].pairs])).status == "optimal"


def test_sizes_that_undercut_the_sizing_pass_are_not_called_optimal():
    # A watt needs no width at all, and the pass still gives 3 circular pitches, which is 10 mm.
    audit = check(
        GearboxSpec(**EXACT, power=0.001, objective="volume", modules=[1], face_widths=[1], min_rim=0)
    )
    assert audit.excess_volume_cm3 < 0
    assert (audit.ok, audit.status) == (True, "feasible")


def test_a_formula_that_holds_the_motors_pair_is_named_as_the_fault(synth):
    outcome = synth(
        "check --teeth '20/40; 30/60 45/45' --motor-rpm 1440 --formula '1(0)2(1)' --speeds 360,720"
    )
    assert outcome.exit_code == 2 and "must leave out the motor's constant pairs" in outcome.stderr
