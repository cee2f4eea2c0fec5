"""Command lines that users have typed, each with the value that they meant."""

import re

import pytest

from synth.core.errors import InputError
from synth.input.files.problem import load_spec, make_spec

GEARS = "--gears 20,30,40,45,50,60,80,100,127"
LATHE = {"kind": "change-gears", "leadscrew": 3, "gears": [20, 40], "pitch": 1}
PAIR = {"kind": "gear-pair", "teeth": [20, 60], "power": 5, "rpm": 1440}
TRAIN = {"kind": "train", "ratio": 9}
LAYSHAFT = {"kind": "layshaft"}
BOX = {"steps": 4, "min_rpm": 400, "max_rpm": 1120}
CLUTCH = {
    "kind": "plate-clutch",
    "torque": 100,
    "friction": 0.3,
    "pressure": 0.1,
    "surfaces": 2,
    "diameter_ratio": 2,
}


@pytest.mark.parametrize(
    ("problem", "key", "typed", "meant"),
    [
        (LATHE, "pitch", "4 1/2 tpi", ("4.5 tpi",)),
        (LATHE, "pitch", "4½ TPI 11-1/2 t.p.i.", ("4.5 tpi", "11.5 tpi")),
        (LATHE, "pitch", "0.5,0.7,1,20tpi", (0.5, 0.7, 1, "20 tpi")),
        (LATHE, "pitch", "1,1.5,2,2.5,3,20tpi", (1, 1.5, 2, 2.5, 3, "20 tpi")),
        (PAIR, "bore", "20,50", (20, 50)),
        (TRAIN, "teeth", "20,35,40,60", ((20, 35, 40, 60),)),
        (LATHE, "pitch", "1,5; 0,75", (1.5, 0.75)),
        (LATHE, "pitch", "0,75", (0.75,)),
        (LATHE, "leadscrew", '1/8"', "0.125 in"),
        (LATHE, "leadscrew", "8 threads per inch", "8 tpi"),
        (LATHE, "gears", "20 100; 30,40\n50", (20, 100, 30, 40, 50)),
        (LAYSHAFT, "ratios", "3,6; 2,4", (3.6, 2.4)),
        (LAYSHAFT, "ratios", "3,6 2,4", (3.6, 2.4)),
        (LAYSHAFT, "ratios", "3 1/2, 2 : 1", (3.5, 2)),
        (LAYSHAFT, "ratios", "4,2", (4, 2)),
        (TRAIN, "ratio", "3 1/2", 3.5),
        (TRAIN, "ratio", "2,5:1", 2.5),
        (TRAIN, "tolerance", "+/-2%", 2),
        (TRAIN, "use_teeth", "18-60", tuple(range(18, 61))),
        (TRAIN, "use_teeth", "18 to 20, 30..31 127", (18, 19, 20, 30, 31, 127)),
        (TRAIN, "teeth", "20,60; 18,54", ((20, 60), (18, 54))),
        (TRAIN, "teeth", "20,60 18,54", ((20, 60), (18, 54))),
        (TRAIN, "teeth", "20 60\n18 54", ((20, 60), (18, 54))),
        (TRAIN, "teeth", "38:45 52:31", ((38, 45), (52, 31))),
        (TRAIN, "teeth", "20, 35, 60", ((20, 35, 60),)),
        (TRAIN, "teeth", ["20,60", "18T/54T"], ((20, 60), (18, 54))),
        (BOX, "teeth", "38:45 52:31; 20,40", (((38, 45), (52, 31)), ((20, 40),))),
        (BOX, "stage_pairs", "2: 20:80 60:40", {2: ((20, 80), (60, 40))}),
        ({}, "speeds", "50,500", (50, 500)),  # a box cannot have one speed of 50500 or 50.5
        ({}, "speeds", "12 500", (12, 500)),
        ({}, "speeds", "8,63", (8, 63)),
        (BOX, "module", "8 DP", 3.175),
        (TRAIN, "modules", "10dp,8dp", (2.54, 3.175)),
        (TRAIN, "module", "2,5 mod", 2.5),
        (TRAIN | {"diametral_pitch": "10 dp"}, "module", 2.54, 2.54),
        (TRAIN, "input_rpm", "3 rev/h", 0.05),
        (BOX, "face_widths", "25,30", (25, 30)),
        (PAIR, "teeth", "18:27", (18, 27)),
        (PAIR, "bore", "1 1/4 in", (31.75,)),
        (PAIR, "bore", "19,05", (19.05,)),
        (PAIR, "form_factor", "0,32", (0.32,)),
        (PAIR, "hardness", "300 BHN", 300),
        (PAIR, "efficiency", "97,3 %", 0.973),
        (PAIR, "power", "5.500", 5.5),
        (CLUTCH, "theory", "uniform wear", "wear"),
        (CLUTCH, "theory", "Uniform-Pressure", "pressure"),
    ],
)
def test_it_is_read_as_meant(problem, key, typed, meant):
    assert getattr(make_spec(problem | {key: typed}), key) == meant


@pytest.mark.parametrize(
    ("problem", "key", "typed", "readings"),
    [
        (LATHE, "pitch", "1,5", "'1; 5' or 1.5"),
        (LATHE, "pitch", "8,10,12,16tpi", "'8 mm; 10 mm; 12 mm; 16tpi' or '8 tpi; 10 tpi; 12 tpi; 16tpi'"),
        (LATHE, "pitch", "8tpi 10", "'8tpi; 10 mm' or '8tpi; 10 tpi'"),
        (LATHE, "pitch", "2,3,4tpi", "'2 mm; 3 mm; 4tpi' or '2 tpi; 3 tpi; 4tpi'"),
        (LATHE, "pitch", "0.5,8,16tpi", "'0.5; 8 mm; 16tpi' or '0.5; 8 tpi; 16tpi'"),
        (LATHE, "pitch", "12,7", "'12; 7' or 12.7"),
        (LATHE, "leadscrew", "1/8", "1/8 in or 0.125 mm"),
        (LAYSHAFT, "ratios", "3,6", "'3; 6' or 3.6"),
        (LAYSHAFT, "ratios", "3,6,2,4", "'3; 6; 2; 4' or '3.6; 2.4'"),
        (LAYSHAFT, "ratios", "4 2 1/2", "'4; 2; 1/2' or '4; 2.5'"),
        ({}, "speeds", "90 125; 180 250", "'90; 125; 180; 250' or '90125; 180250'"),
        ({}, "speeds", "63\n90 125\n180", "'63; 90; 125; 180' or '63; 90125; 180'"),
        ({}, "speeds", "45,63\n80,90", "'45; 63; 80; 90' or '45.63; 80.9'"),
        ({}, "speeds", "50,500,900", "'50; 500; 900' or '50500; 900'"),
        (BOX, "teeth", "20/40\n30/30", "one stage or 2"),
        (PAIR, "bore", "25,4", "'25; 4' or 25.4"),
        (PAIR, "bore", "31,75", "'31; 75' or 31.75"),
        (PAIR, "bore", "0,25", "'0; 25' or 0.25"),
        (PAIR, "form_factor", "0.3/0.4", "'0.3; 0.4' or 0.75"),
        (PAIR, "power", "3.700 W", "3700 or 3.7"),
        (PAIR, "strength", "30.000 psi", "30000 or 30"),
        (PAIR, "rpm", "12.500", "12500 or 12.5"),
    ],
)
def test_it_is_refused_with_both_readings(problem, key, typed, readings):
    with pytest.raises(InputError, match=re.escape(f"could be {readings}.")):
        make_spec(problem | {key: typed})


@pytest.mark.parametrize(
    ("problem", "key", "typed"),
    [
        (TRAIN, "use_teeth", "60-18"),
        (TRAIN, "use_teeth", "1-999999999"),
        (TRAIN, "use_teeth", "20-120 by 5"),
        (TRAIN, "module", "0dp"),
        (PAIR, "circular_pitch", "8dp"),
        (PAIR, "teeth", "18-27"),
        (PAIR, "teeth", "18/27 20/40"),
        (PAIR, "power", "10/5 hp"),
        (PAIR, "hardness", "55 HRC"),
    ],
)
def test_it_is_refused(problem, key, typed):
    with pytest.raises(InputError, match=f"^{key} = "):
        make_spec(problem | {key: typed})


def test_four_and_a_half_threads_to_the_inch(synth_json):
    result = synth_json("change-gears --pitch '4 1/2 tpi' --leadscrew 4tpi --gears 20,20,40,45,80")
    assert (result["pairs"], result["error_percent"]) == ([[40, 45]], 0)


@pytest.mark.parametrize("command", ["train --ratio 12 --reverted", "layshaft --ratios 3"])
def test_a_module_in_twelfths_of_an_inch_gives_a_whole_tooth_sum(synth_json, command):
    result = synth_json(f"{command} --module '1/12 in' --center-distance 4in")
    assert {sum(pair) for pair in result["pairs"]} == {96}


def test_a_tooth_sum_that_is_nearly_whole_shows_that_it_is_not(synth):
    outcome = synth("train --ratio 12 --reverted --module 0.08333333in --centre-distance 4in")
    assert "tooth sum of 96.000004, which is not whole" in outcome.stderr


def test_each_repeat_of_a_flag_is_read_alone(synth, synth_json):
    result = synth_json(f"change-gears --pitch 0,5 --pitch 3 --pitch 20tpi --leadscrew 3 {GEARS}")
    assert result["spec"]["pitch"] == [0.5, 3, "20 tpi"]
    assert "'1; 5' or 1.5" in synth(f"change-gears --pitch 1,5 --pitch 6 --leadscrew 3 {GEARS}").stderr


def test_a_file_may_spell_centre_the_american_way(tmp_path):
    path = tmp_path / "p.toml"
    path.write_text("ratios = [3]\nmodule = 2\ncenter_distance = 90")
    assert load_spec(path, "layshaft").centre_distance == 90


@pytest.mark.parametrize("pitch", ["--module 7dp", "--diametral-pitch 7"])
def test_inch_gearing_gives_a_whole_tooth_sum(synth_json, pitch):
    assert synth_json(f"layshaft --ratios 3 {pitch} --centre-distance 4in")["tooth_sum"] == 2 * 4 * 7


def test_a_module_and_another_diametral_pitch_are_refused():
    with pytest.raises(InputError, match=r"module = 2.0 and diametral_pitch = 8.0 say the same thing"):
        make_spec(TRAIN | {"module": 2, "diametral_pitch": 8})


@pytest.mark.parametrize(
    ("flags", "teeth"),
    [
        ("--ratio 4:1 --power 10kW --rpm 1440 --method lewis", [18, 72]),
        ("--ratio 1/4 --module 2", [72, 18]),
        ("--ratio 1.25 --module 2", [20, 25]),  # 18/22 and 19/24 are over 1 % out
        ("--ratio 3 --module 2 --pressure-angle 25", [12, 36]),
        ("--ratio 3 --module 2 --teeth 21", [21, 63]),
        ("--ratio 3 --module 2 --centre-distance 101", [25, 76]),
        ("--ratio 3 --module 2 --centre-distance 50 --internal", [25, 75]),
    ],
)
def test_a_pair_is_chosen_for_a_ratio(synth_json, flags, teeth):
    result = synth_json(f"size {flags}")
    assert [gear["teeth"] for gear in result["gears"]] == teeth
    assert any("ratio of 3.04, +1.3 %" in text for text in result["warnings"]) == (teeth == [25, 76])
