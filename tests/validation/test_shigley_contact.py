"""Shigley's Mechanical Engineering Design, by way of a published solution."""

import math

from pytest import approx

from synth.elements.gears.materials import Material, elastic_coefficient
from synth.elements.gears.pair import GearPairSpec, size_pair
from synth.elements.gears.rating.stress import curvature_radius_mm
from synth.input.units import read_quantity

PSI = read_quantity("1 psi", "MPa")


def test_example_14_3_steel_pinion_on_an_iron_gear():
    steel = Material("steel", "agma", 0, elastic_modulus_mpa=30e6 * PSI, poisson=0.292)
    iron = Material("iron", "agma", 0, elastic_modulus_mpa=14.5e6 * PSI, poisson=0.211)
    coefficient = elastic_coefficient(steel, iron)
    assert coefficient / math.sqrt(PSI) == approx(1817.26, rel=1e-5)

    keys = {"teeth": [16, 50], "diametral_pitch": 8, "face_width": "1.5 in", "rpm": 1200}
    torque = read_quantity("380 lbf", "N") * 0.0254  # at a pitch radius of one inch
    pair = size_pair(
        GearPairSpec(**keys, torque=torque, velocity_factor=1.52, elastic_coefficient=coefficient)
    )
    radii = [curvature_radius_mm(gear.pitch_diameter_mm, 20) / 25.4 for gear in pair.gears]
    assert radii == approx([0.34202, 1.06881], rel=1e-5)
    assert pair.contact_stress_mpa / PSI == approx(72269.3, rel=1e-5)
