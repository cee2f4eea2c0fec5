"""Speeds, torques and sizes, against hand calculation."""

import math

import pytest
from pytest import approx

from synth.input.kinds import solve
from synth.trains.compound.spec import TrainSpec
from synth.trains.layshaft.spec import LayshaftSpec
from synth.trains.planetary.spec import PlanetarySpec

INPUT_NM = 3000 / (1500 * math.pi / 30)
LOAD = {"power": 3, "input_rpm": 1500}


def test_each_shaft_of_a_compound_train_with_an_idler():
    result = solve(TrainSpec(teeth="20/30/60 25/50", efficiency=0.9, **LOAD))
    assert [(shaft.name, shaft.rpm, shaft.direction) for shaft in result.shafts] == [
        ("input", 1500, "same"),
        ("idler", approx(1000), "opposite"),
        ("shaft 2", approx(500), "same"),
        ("output", approx(250), "opposite"),
    ]
    torques = [INPUT_NM, None, INPUT_NM * 3 * 0.81, INPUT_NM * 6 * 0.729]
    assert [shaft.torque_nm for shaft in result.shafts] == approx(torques)
    into, out_of = result.stages[0].sizing.ratings
    assert (
        into.driven.reversed_bending and out_of.driver.reversed_bending and not into.driver.reversed_bending
    )
    assert out_of.tangential_force_n == approx(0.9 * INPUT_NM / (10 * result.stages[0].module_mm / 1000))


def test_an_idler_reverses_the_output():
    plain, reversed_ = (solve(TrainSpec(ratio=47, idler=idler)) for idler in (False, True))
    assert (plain.direction, reversed_.direction) == ("same", "opposite")
    assert (reversed_.pairs, reversed_.idlers, reversed_.total_teeth) == (plain.pairs, (18,), 285 + 18)


@pytest.mark.parametrize(("keys", "pinion"), [({"rack": True}, 60), ({"rack_pinion": 24}, 24)])
def test_rack_travel(keys, pinion):
    result = solve(TrainSpec(teeth=[20, 45, 60], module=2, input_rpm=600, **keys))
    assert result.rack_travel_mm == approx(math.pi * 2 * pinion / 3)
    assert result.rack_speed_m_s == approx(result.rack_travel_mm * 10 / 1000)


@pytest.mark.parametrize(
    "spec",
    [
        TrainSpec(ratio=30, reverted=True, **LOAD),
        TrainSpec(ratio=12, reverted=True, modules=[3, 4], **LOAD),
        LayshaftSpec(ratios=[5, 2, 1], tooth_sum=72, **LOAD),
    ],
)
def test_sizing_keeps_one_centre_distance(spec):
    result = solve(spec)
    assert {stage.module_mm * sum(stage.teeth) / 2 for stage in result.stages} == {result.centre_distance_mm}
    assert result.ok and all(stage.sizing.bending_safety >= 1.5 for stage in result.stages)


def test_a_free_train_has_a_module_for_each_stage_unless_told_otherwise():
    first, second = solve(TrainSpec(ratio=47, **LOAD)).stages
    assert first.module_mm < second.module_mm
    uniform = solve(TrainSpec(ratio=47, uniform_size=True, **LOAD)).stages
    assert {(s.module_mm, s.face_width_mm) for s in uniform} == {(second.module_mm, second.face_width_mm)}


def test_a_given_module_that_is_too_small_fails():
    result = solve(TrainSpec(ratio=47, module=1, **LOAD))
    assert not result.ok and result.within_tolerance and result.violations


@pytest.mark.parametrize(("stages", "in_line"), [(2, "101"), (3, "1001"), (4, "10101"), (5, "101001")])
def test_the_shafts_of_a_reverted_train_that_are_in_line(stages, in_line):
    result = solve(TrainSpec(teeth=[[20, 40]] * stages, reverted=True))
    assert "".join(str(int(shaft.in_line)) for shaft in result.shafts) == in_line


def test_a_layshaft_box_lists_direct_and_reverse():
    result = solve(LayshaftSpec(ratios=[4, 1, 0.8], reverse=4, teeth="20/40 20/40 42/18 18/20/36", **LOAD))
    assert [(speed.name, speed.rpm, speed.direction) for speed in result.speeds] == [
        ("gear 1", 375, "same"),
        ("gear 2", 1500, "same"),
        ("gear 3", approx(1750), "same"),
        ("reverse", 375, "opposite"),
    ]
    assert (result.pairs, result.reverse) == (((20, 40), (42, 18)), (18, 20, 36))
    assert result.shafts[2].torque_nm == approx(4 * INPUT_NM)


@pytest.mark.parametrize(
    ("fixed", "ratio", "direction", "sun_torque", "planet_turns"),
    [("ring", 5, "same", 1, 1 / 3), ("sun", 1.25, "same", 0.25, 4 / 3), ("carrier", 4, "opposite", 1, 2 / 3)],
)
def test_planetary_with_each_member_fixed(fixed, ratio, direction, sun_torque, planet_turns):
    result = solve(PlanetarySpec(teeth="18/27/72", fixed=fixed, **LOAD))
    assert (result.ratio, result.direction) == (ratio, direction)
    sun, planet, ring, carrier = result.shafts
    assert planet.turns == approx(planet_turns)
    torque = INPUT_NM * sun_torque
    assert [sun.torque_nm, ring.torque_nm, carrier.torque_nm] == approx([torque, 4 * torque, 5 * torque])
    stage = result.stages[0]
    (rating,) = stage.sizing.ratings
    assert rating.tangential_force_n == approx(torque / 3 / (9 * stage.module_mm / 1000))
    assert stage.centre_distances_mm == (22.5 * stage.module_mm,) * 2
    assert any("ring's teeth" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    ("fixed", "driving", "efficiency"),
    [  # the usual closed forms, for R/S = 4 and 0.81 through the two meshes
        ("ring", "sun", (1 + 4 * 0.81) / 5),
        ("ring", "carrier", 5 / (1 + 4 / 0.81)),
        ("sun", "ring", (4 + 0.81) / 5),
        ("sun", "carrier", 5 / (4 + 1 / 0.81)),
        ("carrier", "sun", 0.81),
        ("carrier", "ring", 0.81),
    ],
)
def test_a_planetary_stage_loses_only_on_the_power_that_its_teeth_pass(fixed, driving, efficiency):
    result = solve(PlanetarySpec(teeth="18/27/72", fixed=fixed, input=driving, efficiency=0.9, **LOAD))
    torques = {shaft.name: shaft.torque_nm for shaft in result.shafts}
    assert torques[result.output] == approx(INPUT_NM * result.ratio * efficiency)
    assert torques["carrier"] == approx(torques["sun"] + torques["ring"])


def test_undercut_and_interference_are_warned_of_with_no_power():
    undercut, interference = solve(TrainSpec(ratio=10, stages=1, min_teeth=12)).warnings
    assert "12 teeth are undercut" in undercut and "12/120 interferes" in interference
    assert solve(TrainSpec(ratio=10, stages=1, min_teeth=12, pressure_angle=25)).warnings == ()


@pytest.mark.parametrize(
    ("teeth", "shaft"),
    [  # at module 2, 58 teeth have a tip radius of 60 mm, and 20/40 has centres of 60 mm
        ("20/57 20/40", None),
        ("20/58 20/40", "the output shaft"),
        ("20/40 58/20", "the input shaft"),
        ("20/58 20/40 20/20", "shaft 3"),
    ],
)
def test_a_gear_that_reaches_the_next_shaft(teeth, shaft):
    warnings = solve(TrainSpec(teeth=teeth, module=2)).warnings
    assert f"in the way of {shaft}," in warnings[0] if shaft else not warnings


FOR_500_HOURS = {"power": 5, "input_rpm": 1000, "method": "iso6336", "life": 500}


def loads_a_minute(rating):
    return [gear.factors["cycles"] / (60 * 500) for gear in (rating.driver, rating.driven)]


@pytest.mark.parametrize(
    ("planets", "fixed", "driving", "sun_on_carrier_rpm"),
    [
        (1, "ring", "sun", 1000 - 200),
        (3, "ring", "sun", 1000 - 200),
        (3, "ring", "carrier", 5000 - 1000),
        (3, "sun", "ring", 800),
        (3, "carrier", "ring", 4000),
    ],
)
def test_a_sun_is_loaded_by_every_planet_that_it_passes(planets, fixed, driving, sun_on_carrier_rpm):
    spec = PlanetarySpec(teeth="18/27/72", planets=planets, fixed=fixed, input=driving, **FOR_500_HOURS)
    (rating,) = solve(spec).stages[0].sizing.ratings
    assert loads_a_minute(rating) == approx([sun_on_carrier_rpm * planets, sun_on_carrier_rpm * 18 / 27])


def test_each_flank_of_an_idler_is_loaded_once_a_turn():
    first, second = solve(TrainSpec(teeth="20/25/50", **FOR_500_HOURS)).stages[0].sizing.ratings
    assert loads_a_minute(first) + loads_a_minute(second) == approx([1000, 800, 800, 400])
    assert first.driven.factors["YM"] == second.driver.factors["YM"] == 0.7
