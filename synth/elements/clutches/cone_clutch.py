"""Cone clutches."""

import math
from typing import Annotated, Literal

from pydantic import Field

from synth.core.result import Result
from synth.elements.clutches import lining
from synth.elements.clutches.lining import Ring, RingKeys, Theory, by_each_theory
from synth.elements.equations.load import LoadKeys, under_load
from synth.elements.equations.problem import Problem
from synth.elements.equations.relation import cos, equal, formula, sin
from synth.elements.equations.solution import Answer
from synth.input.fields import Angle, Force, Stress
from synth.input.spec import Spec


class ConeKeys(RingKeys):
    """A cone clutch, apart from its load."""

    semi_angle: Annotated[Angle, Field(lt=90)] | None = Field(
        None, description="Between the face and the axis: half the cone's angle."
    )
    pressure: Stress | None = Field(None, description="The mean pressure, normal to the face.")
    max_pressure: Stress | None = Field(None, description="The greatest normal pressure, at the small end.")
    engaging_force: Force | None = Field(None, description="The axial force while the cone slides home.")


class ConeClutchSpec(LoadKeys, ConeKeys, Spec):
    """A cone clutch. Whatever is left out is solved for."""

    kind: Literal["cone-clutch"] = "cone-clutch"


class ConeClutch(Ring):
    """One cone clutch that fits the givens."""

    semi_angle_deg: float | None = None
    normal_force_n: float | None = None
    engaging_force_n: float | None = None
    max_pressure_mpa: float | None = None


class ConeClutchResult(ConeClutch, Result):
    """`alternatives` holds any second cone that also fits, and the answers by the other theory."""

    kind: Literal["cone-clutch"] = "cone-clutch"
    spec: ConeClutchSpec
    alternatives: tuple[ConeClutch, ...] = ()


@formula("outer_diameter_mm", "D = Dm + b·sin(α)")
def large_end_mm(mean_diameter_mm: float, face_width_mm: float, semi_angle_deg: float) -> float:
    """The diameter at the large end of the face.

    >>> round(large_end_mm(200, 40, 30), 6)
    220.0
    """
    return mean_diameter_mm + face_width_mm * sin(semi_angle_deg)


@formula("torque_nm", "T = μ·Fn·R/1000")
def torque_nm(friction: float, normal_force_n: float, friction_radius_mm: float) -> float:
    """The torque at which the cone slips.

    >>> round(torque_nm(0.2, 8594.4, 250), 1)  # Khurmi and Gupta, Theory of Machines, example 10.32
    429.7
    """
    return friction * normal_force_n * friction_radius_mm / 1000


@formula("normal_force_n", "Fn = π·p·Dm·b")
def normal_force_n(pressure_mpa: float, mean_diameter_mm: float, face_width_mm: float) -> float:
    """Mean pressure times the area of the face, by either theory.

    >>> round(normal_force_n(0.1, 500, 54.7134))  # Khurmi and Gupta, example 10.32
    8594
    """
    return math.pi * pressure_mpa * mean_diameter_mm * face_width_mm


@formula("axial_force_n", "W = Fn·sin(α)")
def axial_force_n(normal_force_n: float, semi_angle_deg: float) -> float:
    """The force that holds the cone engaged, once it has stopped moving inward.

    >>> round(axial_force_n(1000, 30), 6)
    500.0
    """
    return normal_force_n * sin(semi_angle_deg)


@formula("engaging_force_n", "We = Fn·(sin(α) + μ·cos(α))")
def engaging_force_n(normal_force_n: float, semi_angle_deg: float, friction: float) -> float:
    """The force that pushes the cone home against the whole of its friction: an upper bound.

    >>> round(engaging_force_n(8594.4, 12.5, 0.2))  # Khurmi and Gupta, example 10.32
    3538
    """
    return normal_force_n * (sin(semi_angle_deg) + friction * cos(semi_angle_deg))


@formula("max_pressure_mpa", "pmax = p·Dm/d")
def worn_peak_mpa(pressure_mpa: float, mean_diameter_mm: float, inner_diameter_mm: float) -> float:
    """The pressure at the small end under uniform wear.

    >>> worn_peak_mpa(0.1, 250, 200)
    0.125
    """
    return pressure_mpa * mean_diameter_mm / inner_diameter_mm


new_peak_mpa = equal("max_pressure_mpa", "pressure_mpa")  # a new lining bears evenly


_BY_THEORY = {
    "wear": (lining.worn_radius_mm, worn_peak_mpa),
    "pressure": (lining.new_radius_mm, new_peak_mpa),
}


def pose_cone_clutch(spec: ConeClutchSpec, theory: Theory | None = None) -> Problem:
    """The relations and givens of a cone clutch."""
    ring = (lining.outer_diameter_mm, lining.mean_diameter_mm, large_end_mm)
    forces = (torque_nm, normal_force_n, axial_force_n, engaging_force_n)
    relations = under_load(spec, *ring, *_BY_THEORY[theory or spec.theory or "wear"], *forces)
    grip = ("torque_nm", "friction", "axial_force_n", "engaging_force_n", "friction_radius_mm")
    bearing = ("pressure_mpa", "face_width_mm", "mean_diameter_mm", "axial_force_n")
    face = ("torque_nm", "friction", "pressure_mpa", "face_width_mm", "mean_diameter_mm")
    return Problem.of(spec, relations, (*grip, *bearing), grip, bearing, face)


def solve_cone_clutch(spec: ConeClutchSpec) -> ConeClutchResult:
    """Find whatever the spec leaves out of a cone clutch."""
    answers = by_each_theory(spec.theory, lambda theory: pose_cone_clutch(spec, theory).solve())
    return ConeClutchResult.of(spec, [_warn_of_wedging(answer) for answer in answers])


def _warn_of_wedging(answer: Answer) -> Answer:
    angle, friction = answer.values.get("semi_angle_deg"), answer.values.get("friction")
    if angle is None or friction is None or angle > (least := math.degrees(math.atan(friction))):
        return answer
    return answer.warning(
        f"The cone wedges, and must be pulled out: its semi-angle of {angle:.4g}° is within the friction "
        f"angle of {least:.4g}°."
    )
