"""Shafts, bearings and joints of sized boxes, against hand calculations."""

import math
from itertools import product

import numpy as np
import pytest

from synth.elements.shafts.beam import influence
from synth.elements.shafts.joints import spline_over
from synth.elements.shafts.strength import STANDARD_DIAMETERS_MM
from synth.transmission.housing.sizing import BoxSizer
from tests.transmission.housing.machines import back_geared, belted, built, series, sized

TORQUE_NM = 4000 / (1000 * math.pi / 30)
COS = math.cos(math.radians(20))


def stiffness(shaft):
    return 210_000 * math.pi / 64 * (shaft.diameter_mm**4 - (shaft.bore_mm or 0) ** 4)


def spans(shaft, x):
    left, right = (bearing.centre_mm for bearing in shaft.bearings)
    return x - left, right - x, right - left


def rating(made, index):
    return made.sizer.fitting.ratings[made.sizer.machine.shafts[index]]


def test_one_pair_by_hand():
    made = built(series("30/60"), module=2, service_factor=1.5)
    shaft, force = made.layout.shafts[0], 1.5 * TORQUE_NM / 0.030 / COS
    a, b, span = spans(shaft, made.layout.gears[0].centre_mm)
    assert rating(made, 0).deflection_modules == pytest.approx(
        force * (a * b) ** 2 / (3 * stiffness(shaft) * span) / 2
    )
    assert rating(made, 0).moment_nm == pytest.approx(force * a * b / span / 1000)
    assert [each.load_n for each in shaft.bearings] == pytest.approx([force * b / span, force * a / span])
    # NSK gives the 6006 a C of 13.2 kN, and DIN 6885 a 30 mm shaft a key that stands 3 mm into the hub.
    assert (shaft.diameter_mm, shaft.bearings[0].designation) == (30, "6006")
    assert shaft.bearings[0].life_h == pytest.approx((13_200 * span / (force * b)) ** 3 * 1e6 / 60_000)
    gear = made.layout.gears[0]
    assert (gear.joint.kind, gear.joint.size) == ("key", "8×7")
    assert gear.joint.pressure_mpa == pytest.approx(3000 * TORQUE_NM / (30 * 3 * gear.face_width_mm))


def test_shifted_gears_push_at_their_working_pressure_angle():
    made = built(series("30/60", profile_shift=0.4), module=2)
    centres = abs(made.layout.shafts[0].axis - made.layout.shafts[1].axis)
    working = math.acos(90 * COS / centres)
    assert math.tan(working) - working == pytest.approx(
        0.014904 + 2 * math.tan(math.radians(20)) * 0.8 / 90, abs=1e-6
    )
    force = 1000 * TORQUE_NM / (centres / 3) / math.cos(working)
    assert sum(bearing.load_n for bearing in made.layout.shafts[0].bearings) == pytest.approx(force)
    assert made.faults == []


def test_the_belt_pulls_on_the_end_of_the_input():
    made = built(belted(series("30/60"), 100), module=2)
    shaft, mesh, belt = made.layout.shafts[0], TORQUE_NM / 0.030 / COS, 1.5 * TORQUE_NM / 0.050
    _, b, span = spans(shaft, made.layout.gears[0].centre_mm)
    arm = shaft.bearings[1].centre_mm + 10 + shaft.diameter_mm
    assert shaft.bearings[0].load_n == pytest.approx((mesh * b + belt * arm) / span)


def test_a_hollow_spindle_under_a_cut():
    made = built(series("30/60 45/45"), spindle_bore=30, cutting_force=4000, overhang=150)
    spindle, ends = made.layout.shafts[1], []
    for gear, driver in zip(made.layout.gears[1::2], (30, 45), strict=True):
        force = 2000 * TORQUE_NM / (driver * gear.module_mm) / COS
        a, b, span = spans(spindle, gear.centre_mm)
        ends.append(4000 * 150**2 * (span + 150) / 3 + 150 * force * a * b * (span + a) / (6 * span))
    assert rating(made, 1).nose_deflection_mm == pytest.approx(max(ends) / stiffness(spindle))
    assert rating(made, 1).nose_deflection_mm <= 0.0002 * span
    assert spindle.start_mm < 0 and spindle.end_mm > made.layout.length_mm and spindle.bore_mm == 30


def test_a_spindle_tilts_as_the_shaft_that_holds_its_pilot_bearing_bends():
    made = built(back_geared(before=()), cutting_force=3000, overhang=100)
    (host, _, spindle), (pinion, _, _, wheel) = made.layout.shafts, made.layout.gears
    first = 2000 * TORQUE_NM / (25 * pinion.module_mm) / COS
    second, (a, b, span) = first * 63 / 25, spans(spindle, wheel.centre_mm)
    own = (3000 * 100**2 * (span + 100) / 3 + 100 * second * a * b * (span + a) / (6 * span)) / stiffness(
        spindle
    )
    on_pilot, arm = (
        (3000 * 100 + second * b) / span,
        spindle.bearings[0].centre_mm - host.bearings[1].centre_mm,
    )
    c, d, length = spans(host, pinion.centre_mm)
    sunk = on_pilot * arm**2 * (length + arm) / 3 + arm * first * c * d * (length + c) / (6 * length)
    tilted = sunk / stiffness(host) * 100 / span
    assert rating(made, 2).nose_deflection_mm == pytest.approx(own + tilted) and tilted > own / 2
    assert own + tilted <= 0.0002 * span and made.faults == []


def test_the_end_of_a_beam_on_three_supports_is_pushed_down():
    # It is an overhang a of a span L, whose end takes 3 E I / a² (a + L) to move by one.
    reactions = influence([0, 100, 300], [50], 1e9, sinks=True).reaction[:, -1]
    assert np.abs(reactions) == pytest.approx([1000, 1500, 500])


def test_no_angle_between_two_meshes_bends_a_shaft_more_than_is_reported():
    made = built(series("30/60", "25/70"), module=2.5)
    shaft, places = made.layout.shafts[1], [gear.centre_mm for gear in made.layout.gears[1:3]]
    forces = [TORQUE_NM / 0.0375 / COS, 2 * TORQUE_NM / 0.03125 / COS]

    def sag(at, load):
        a, _, span = spans(shaft, min(at, load))
        b = spans(shaft, max(at, load))[1]
        return a * b * (span**2 - a**2 - b**2) / (6 * stiffness(shaft) * span)

    turns = np.exp(1j * np.radians(range(0, 360, 10)))
    found = [
        abs(forces[0] * sag(x, places[0]) + t * forces[1] * sag(x, places[1]))
        for x, t in product(places, turns)
    ]
    assert rating(made, 1).deflection_mm == pytest.approx(max(found))


def test_a_flexible_shaft_gets_a_third_bearing_and_then_grows():
    def middle(limit):
        made = built(
            series("30/44 34/40 38/36", "29/77 45/61"), module=2.5, max_deflection=limit, max_slope=1
        )
        assert rating(made, 1).deflection_modules <= limit
        return len(made.layout.shafts[1].bearings), made.layout.shafts[1].diameter_mm

    assert [middle(limit)[0] for limit in (5, 0.005)] == [2, 3]
    assert middle(0.002)[1] > middle(0.01)[1] == middle(5)[1]


def test_fixed_gears_go_from_one_key_to_two_and_then_to_splines():
    # The driven shaft is 45 mm, and its key 3.5 mm into the hub: 2 T / (d h L) is 3880 / L at 305.6 N·m.
    def joint(width):
        box = series("25/100")
        box.set_sizes([(4, width)])
        return built(box, power=8).layout.gears[1].joint

    assert [joint(width).kind for width in (39, 38, 26, 25)] == ["key", "two keys", "two keys", "splines"]
    assert joint(25).pressure_mpa == pytest.approx(16_000 * TORQUE_NM / (0.75 * 8 * 1.2 * 48 * 25))


def test_a_keyway_never_comes_near_the_bore_of_a_hollow_shaft():
    # DIN 6885 sinks a key 4 mm into a shaft of 25 mm, which a bore of 17 mm would break through to.
    thin, thick = (built(series("30/60"), power=1, spindle_bore=bore).layout for bore in (17, 12))
    assert [(box.shafts[1].diameter_mm, box.gears[1].joint.kind) for box in (thin, thick)] == [
        (25, "splines"),
        (25, "key"),
    ]


def test_the_dogs_and_the_key_of_a_cup_by_hand():
    layout = built(back_geared(before=())).layout
    (clutch,), (host, _, spindle) = layout.clutches, layout.shafts
    assert (host.diameter_mm, clutch.cup_joint.size) == (25, "8×7")
    assert clutch.cup_joint.pressure_mpa == pytest.approx(2000 * TORQUE_NM / (25 * 3 * 25))
    direct, _, geared = (position.dogs for position in clutch.positions)
    assert direct.inner_diameter_mm == spindle.bearings[0].outer_diameter_mm
    inner, outer = geared.inner_diameter_mm / 2, geared.outer_diameter_mm / 2
    force = 1000 * TORQUE_NM * (63 / 25) ** 2 / ((inner + outer) / 2)
    assert geared.pressure_mpa == pytest.approx(
        force / (0.75 * 6 * (outer - inner) * spindle.diameter_mm / 5)
    )
    assert clutch.positions[-1].offset_mm - geared.height_mm == pytest.approx(
        2
    )  # clear by the gap in neutral


def test_the_rim_is_measured_to_the_splines():
    # On a 25 mm shaft they are 6 x 26 x 30, and 22 teeth leave 22 - 2.5 - 5.4 = 14.1 modules for a bore.
    box = series("22/44 33/33")
    sized(box, power=2)
    assert (box.shafts[0].diameter_mm, box.stages[0].module_mm) == (25, 2.5)


def test_splines_never_shrink_as_a_shaft_grows():
    """The volume search bounds every bore by those on the thinnest shaft."""
    diameters = np.array(STANDARD_DIAMETERS_MM)
    majors = np.array([spline_over(diameter).major_mm for diameter in STANDARD_DIAMETERS_MM])
    assert (np.diff(majors) >= 0).all() and (majors > diameters).all()


def test_iso_6336_takes_the_slopes_of_the_real_shafts():
    box = series("30/60 45/45")
    made = built(box, method="iso6336")
    gear, slope = made.layout.gears[1], 0
    for shaft in made.layout.shafts:
        a, b, span = spans(shaft, gear.centre_mm)
        slope += 1e6 / COS * a * b * abs(b - a) / (3 * stiffness(shaft) * span)
    (sizing,) = made.sizer.working()
    assert slope <= sizing.ratings[0].factors["shaft_slope_urad_per_n"] <= 1.3 * slope
    assert (sizing.module_mm, sizing.face_width_mm) == (gear.module_mm, gear.face_width_mm)
    assert not any("assumed shaft" in warning for warning in sizing.warnings)


def test_each_pair_is_rated_at_its_own_module():
    box = series("30/60 36/36")
    for mesh, module in zip(box.stages[0].meshes, (2, 2.5), strict=True):
        mesh.driver.own_module_mm = mesh.driven.own_module_mm = module
    made = built(box)
    forces = [each.tangential_force_n for each in made.sizer.working()[0].ratings]
    assert forces == pytest.approx([TORQUE_NM / 0.030, TORQUE_NM / 0.045])
    assert [gear.tip_diameter_mm for gear in made.layout.gears] == [64, 124, 95, 95]
    assert made.faults == []


def test_shafts_are_thickened_where_their_slope_would_cost_gear_metal(monkeypatch):
    def size():
        sized(box := series("40/80 50/70 60/60"), power=8, method="iso6336")
        return box.stages[0].module_mm ** 2 * box.stages[0].face_width_mm, box.shafts[0].diameter_mm

    monkeypatch.setattr("synth.transmission.housing.sizing.first_diameter_mm", lambda *_, **__: 25)
    weight, diameter = size()
    monkeypatch.setattr(BoxSizer, "_thicker_mm", lambda *_: [])
    heavier, thinner = size()
    assert weight < heavier and diameter > thinner


def test_the_gears_of_a_soft_steel_grow_steadily_with_the_power():
    def module(power):
        sized(box := series("30/90 45/75 60/60"), power=power, method="iso6336", material="alloy")
        return box.stages[0].module_mm

    # Contact stress asks for a module as the cube root of the torque, or one standard size more.
    assert module(3) <= module(8) <= 1.3 * (8 / 3) ** (1 / 3) * module(3)
