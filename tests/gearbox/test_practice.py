"""Machine-tool practice, and the rules on modules and pitch-line speed."""

import math

import pytest

from synth import GearboxSpec, InputError, check, design, load_result, load_spec
from synth.core.clock import Stopped
from synth.gearbox.box import Box
from synth.gearbox.housing import sized
from synth.gearbox.solvers.branch_and_bound.deepening import Deepening
from synth.gearbox.structures.notation import parse_formula
from synth.gearbox.structures.structure import Structure
from tests.gearbox.brute_force import every_box

LATHE = {"steps": 12, "min_rpm": 45, "max_rpm": 2000, "series": "standard", "power": 5.5}
SMALL = {"speeds": [400, 710], "input_rpm": 1000, "power": 3, "tolerance": 1.5, "max_tooth_sum": 85}


def fastest_m_s(box):
    return max(
        math.pi * stage.module_mm * driver * max(shaft.speeds_rpm) / 60_000
        for stage, shaft in zip(box.stages, box.shafts, strict=False)
        for driver, _ in stage.pairs
    )


def test_machine_tool_practice_sets_the_defaults():
    spec = GearboxSpec(**LATHE, practice="machine-tool")
    assert (spec.objective, spec.method, spec.service_factor, spec.min_module) == (
        "volume",
        "iso6336",
        1.25,
        2,
    )
    assert (spec.min_face_modules, spec.max_face_modules, spec.max_pitch_line_speed) == (6, 10, 15)
    assert spec.full_power_rpm == 125  # the fourth of 45, 63, 90, 125, 180…


def test_a_key_that_is_given_wins_even_if_it_is_the_usual_default():
    given = {
        "objective": "error",
        "method": "agma",
        "service_factor": 1,
        "module": 1.5,
        "max_face_modules": 5,
    }
    spec = GearboxSpec(**LATHE, practice="Machine tool", **given).changed(steps=12)
    assert {key: getattr(spec, key) for key in given} == given
    assert (spec.min_module, spec.basis().min_face_modules) == (None, 3)


def test_the_defaults_follow_a_changed_spec():
    plain = GearboxSpec(**LATHE)
    spec = plain.changed(practice="machine-tool")
    assert spec.method == "iso6336" and spec.changed(min_rpm=31.5, max_rpm=1400).full_power_rpm == 90
    assert spec.changed(practice="textbook") == plain


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"practice": "machine-tool"}, "needs power"),
        ({"max_pitch_line_speed": 10}, "needs power"),
        ({"power": 1, "module": 1, "min_module": 2}, "above the module that is given"),
    ],
)
def test_bad_input_names_its_cause(keys, message):
    with pytest.raises(InputError, match=message):
        GearboxSpec(speeds=[100, 200], **keys)


def test_a_box_under_that_practice_keeps_it_and_passes_its_own_audit(tmp_path):
    box = design(GearboxSpec(**SMALL, practice="machine-tool"))
    assert box.status == "optimal" and box.ok and fastest_m_s(box) <= 15
    (stage,) = box.stages
    assert stage.module_mm >= 2 and 6 <= stage.face_width_mm / stage.module_mm <= 10
    assert stage.sizing.contact_safety >= 1.2 and stage.sizing.bending_safety >= 1.5
    (saved := tmp_path / "box.json").write_text(box.to_json())
    assert load_result(saved) == box
    assert check(box.spec.changed(teeth=[stage.pairs])).status == "optimal"


def test_a_limit_on_pitch_line_speed_binds_the_least_error():
    free = design(GearboxSpec(**SMALL))
    limit, slow = 0.999 * fastest_m_s(free), []
    for each in every_box(SMALL, "2(1)", 1.5):
        if fastest_m_s(check(GearboxSpec(**SMALL, teeth=each.teeth))) <= limit:
            slow.append(each.error_percent)
    result = design(GearboxSpec(**SMALL, max_pitch_line_speed=limit))
    assert result.status == "optimal" and result.worst_error_percent == pytest.approx(min(slow))
    audit = check(GearboxSpec(**SMALL, max_pitch_line_speed=limit, teeth=[free.stages[0].pairs]))
    assert {each.rule for each in audit.violations} == {"max_pitch_line_speed"}


def test_least_volume_stays_within_the_range_of_the_rating():
    keys = {"speeds": [9000, 12_000], "input_rpm": 15_000, "power": 3, "max_tooth_sum": 70}
    assert design(GearboxSpec(**keys, objective="volume", finish="ground")).ok  # which holds to 50 m/s
    refused = design(GearboxSpec(**keys, objective="volume", finish="cast"))
    assert refused.status == "infeasible" and "above 10, to which method agma holds" in refused.reason


def test_given_modules_keep_the_least():
    audit = check(GearboxSpec(**SMALL, teeth="20/50 29/41", modules=[4], min_module=5))
    assert "min_module" in {each.rule for each in audit.violations}


@pytest.mark.parametrize(
    "line",
    [
        "size --teeth 20/60 --power 2 --rpm 1440 --diametral-pitch 12",
        "train --teeth 20/40,20/60 --modules 2,3 --power 2 --input-rpm 1440",
    ],
)
def test_no_command_takes_a_module_below_the_least(synth, line):
    refused = synth(f"{line} --min-module 4")
    assert refused.exit_code == 2 and "min_module = 4 is above" in refused.output


def test_flags_over_a_saved_result_move_the_defaults_that_it_holds(tmp_path):
    (saved := tmp_path / "box.json").write_text(
        design(plain := GearboxSpec(**SMALL, method="lewis")).to_json()
    )
    flags = {"practice": "machine-tool"}
    machine = GearboxSpec(**SMALL, method="lewis", **flags)
    assert load_spec(saved, flags=flags) == machine
    saved.write_text(design(machine).to_json())
    assert load_spec(saved, flags={"practice": "textbook"}) == plain
    assert load_spec(saved, flags={"speeds": [100, 200], "module": 1.5}).full_power_rpm == 100


CNC = {"min_rpm": 250, "max_rpm": 4000, "motor_rpm": 1500, "motor_max_rpm": 6750, "power": 11}


def test_teeth_that_must_run_too_fast_are_proved_so_and_the_remedy_works():
    # At 6750 rpm, 15 m/s allows a driver of 42 mm, and 11 kW takes a shaft of over 30.
    spec = GearboxSpec(**CNC, practice="machine-tool", objective="teeth", max_tooth_sum=90)
    result = design(spec)
    (remedy,) = result.remedies
    assert (result.status, remedy.rule) == ("infeasible", "max_pitch_line_speed")
    assert design(spec.changed(**remedy.changes, objective="volume")).ok


def test_a_limit_on_the_housing_gets_a_light_box_at_once_or_else_its_size(monkeypatch):
    def stop(search):
        raise Stopped

    monkeypatch.setattr(Deepening, "find_best", stop)
    spec = GearboxSpec(steps=6, min_rpm=160, max_rpm=500, input_rpm=720, power=4)
    fitted, missed = (design(spec.changed(max_length=length)) for length in (400, 100))
    assert (fitted.status, missed.status) == ("feasible", "unknown")
    assert f"the housing is {fitted.layout.housing.length_mm:g} mm long, over 100" in missed.reason


def test_no_shaft_is_thickened_in_vain():
    """The last gear needs a wider face on any spindle, so the spindle keeps the size that its torque asks."""
    teeth = [[(43, 51), (51, 43), (59, 35)], [(38, 65), (64, 39)], [(26, 83)], [(32, 77)]]
    keys = {
        "steps": 12,
        "min_rpm": 40,
        "max_rpm": 1800,
        "series": "standard",
        "motor_rpm": 1440,
        "power": 5.5,
    }
    spec = GearboxSpec(**keys, primary="belt", practice="machine-tool")
    sizer = sized(Box(spec, Structure(parse_formula("3(1)2(3)B(6)").formula), tuple(map(tuple, teeth))))
    # 1.25 × 5.5 kW at 112 rpm is 586 N·m, and 11.5 × 586^¼ is 57 mm.
    assert sizer.sound and sizer.machine.spindle.diameter_mm == 60
