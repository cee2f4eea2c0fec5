"""Double shoe brakes: two like levers on either side of the drum, pulled together by one spring."""

import math
from functools import partial
from typing import Literal, Self

from pydantic import Field, model_validator

from synth.core.errors import InputError
from synth.core.result import Result
from synth.elements.brakes import shoe_lever
from synth.elements.brakes.drum import Offset
from synth.elements.brakes.shoe_lever import Levered, LeverKeys, friction_formula, solve_shoes
from synth.elements.equations.load import LoadKeys, under_load
from synth.elements.equations.problem import Problem
from synth.elements.equations.relation import Formula, equal, formula, relations, sin
from synth.input.spec import Spec


class DoubleShoeKeys(LeverKeys):
    """A double shoe brake, apart from its load."""

    pivot_offset: Offset | None = Field(
        None, description="From the drum's centre line to each hinge, in place of friction_arm."
    )
    pivoted: bool | None = Field(
        None,
        description="Each shoe rocks on a pin, placed so that it wears evenly and never self-energises. "
        "pressure is then the peak of a cosine distribution.",
    )


class DoubleShoeBrakeSpec(LoadKeys, DoubleShoeKeys, Spec):
    """A double shoe brake. Whatever is left out is solved for."""

    kind: Literal["double-shoe-brake"] = "double-shoe-brake"

    @model_validator(mode="after")
    def _check(self) -> Self:
        for key in ("friction_arm", "pivot_offset"):
            if self.pivoted and getattr(self, key) is not None:
                raise InputError(f"leave out {key}: pivoted shoes are taken as in line with the hinges.", key)
        return self


class DoubleShoeBrake(Levered):
    """One brake that fits the givens. The normal force, and so the width, are the leading shoe's."""

    trailing_normal_force_n: float | None = None
    pivot_offset_mm: float | None = None
    pivot_radius_mm: float | None = None


class DoubleShoeBrakeResult(DoubleShoeBrake, Result):
    """`alternatives` holds any second brake that also fits."""

    kind: Literal["double-shoe-brake"] = "double-shoe-brake"
    spec: DoubleShoeBrakeSpec
    alternatives: tuple[DoubleShoeBrake, ...] = ()


@formula("drum_diameter_mm", "D = 2·(b + o)")
def drum_diameter_mm(friction_arm_mm: float, pivot_offset_mm: float) -> float:
    """A hinge lies between the drum's centre line and the line of the friction force.

    >>> drum_diameter_mm(160, 40)  # course notes, brake problem 6
    400
    """
    return 2 * (friction_arm_mm + pivot_offset_mm)


@formula("torque_nm", "T = μ′·(Fn + Fn2)·D/2000")
def torque_nm(
    equivalent_friction: float, normal_force_n: float, trailing_normal_force_n: float, drum_diameter_mm: float
) -> float:
    """The torque of a leading and a trailing shoe.

    >>> round(torque_nm(0.448941, 11353, 5353, 400))  # course notes, brake problem 6, corrected
    1500
    """
    return equivalent_friction * (normal_force_n + trailing_normal_force_n) * drum_diameter_mm / 2000


reverse_torque_nm = equal("reverse_torque_nm", "torque_nm")  # reversed, the two shoes change parts


@formula("pivot_radius_mm", "h = 2·D·sin(θ/2)/(π·θ/180 + sin(θ))")
def pivot_radius_mm(drum_diameter_mm: float, contact_angle_deg: float) -> float:
    """How far from the drum's centre to pin a shoe so that friction does not tip it.

    >>> round(pivot_radius_mm(320, 120), 1)  # Jindal, Machine Design, example 23-3
    187.2
    """
    return shoe_lever.long_shoe_friction(1, contact_angle_deg) * drum_diameter_mm / 2


@formula("normal_force_n", "Fn = p·w·D·(π·θ/180 + sin(θ))/4")
def pivoted_force_n(
    pressure_mpa: float, shoe_width_mm: float, drum_diameter_mm: float, contact_angle_deg: float
) -> float:
    """The force on a pivoted shoe, whose pressure falls as a cosine from p at its middle.

    >>> round(pivoted_force_n(0.9, 40, 320, 120))  # Jindal, example 23-3
    8526
    """
    spread = math.radians(contact_angle_deg) + sin(contact_angle_deg)
    return pressure_mpa * shoe_width_mm * drum_diameter_mm * spread / 4


@formula("torque_nm", "T = μ′·Fn·D/1000")
def pivoted_torque_nm(equivalent_friction: float, normal_force_n: float, drum_diameter_mm: float) -> float:
    """The torque of two pivoted shoes, which share the work equally.

    >>> round(pivoted_torque_nm(0.351041, 8526, 320))  # Jindal, example 23-3
    958
    """
    return equivalent_friction * normal_force_n * drum_diameter_mm / 1000


def pose_double_shoe_brake(
    spec: DoubleShoeBrakeSpec, friction: Formula | None = None, locked: bool = False
) -> Problem:
    """The relations and givens of a double shoe brake. No force sets the torque of a `locked` one."""
    goals = shoe_lever.shoe_goals("force_n", "lever_mm", "shoe_arm_mm")
    shared = (shoe_lever.moment_nm, shoe_lever.friction_force_n, shoe_lever.mean_heat_kw)
    torque = spec.sized_for("torque_nm")
    reverse = relations(reverse_torque_nm, torque_nm=torque)
    if spec.pivoted:
        shoes = (shoe_lever.long_shoe_friction, pivot_radius_mm, pivoted_force_n, pivoted_torque_nm)
        shape = under_load(spec, *shoes, shoe_lever.chord_mm, shoe_lever.proportioned_length_mm)
        # The hinge lies on the line of the friction force, so only the normal force has a moment about it.
        hinge = relations(shoe_lever.moment_nm, force_n="normal_force_n", lever_mm="shoe_arm_mm")
        return Problem.of(spec, shape + hinge + relations(*shared, torque_nm=torque) + reverse, *goals)
    lever = (friction or friction_formula(spec), drum_diameter_mm, shoe_lever.locking_ratio)
    trailing = relations(shoe_lever.trailing_moment_nm, normal_force_n="trailing_normal_force_n")
    if locked:
        return Problem.of(spec, under_load(spec, *lever, shoe_lever.moment_nm) + trailing, ("locking_ratio",))
    leading = (shoe_lever.leading_moment_nm, torque_nm, *shoe_lever.SHOE_SIZE)
    return Problem.of(spec, under_load(spec, *lever, *leading, *shared) + trailing + reverse, *goals)


def solve_double_shoe_brake(spec: DoubleShoeBrakeSpec) -> DoubleShoeBrakeResult:
    """Find whatever the spec leaves out of a double shoe brake."""
    pose = partial(pose_double_shoe_brake, spec)
    return DoubleShoeBrakeResult.of(spec, pose().solve() if spec.pivoted else solve_shoes(spec, pose))
