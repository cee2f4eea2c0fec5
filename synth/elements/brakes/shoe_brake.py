"""Single shoe (block) brakes, in both directions of rotation."""

import math
from functools import partial
from typing import Literal

from pydantic import Field

from synth.core.result import Result
from synth.elements.brakes import shoe_lever
from synth.elements.brakes.shoe_lever import Levered, LeverKeys, friction_formula, solve_shoes
from synth.elements.equations.load import LoadKeys, under_load
from synth.elements.equations.problem import Problem
from synth.elements.equations.relation import Formula, formula, relations
from synth.input.fields import Torque
from synth.input.spec import Spec


class ShoeBrakeSpec(LoadKeys, LeverKeys, Spec):
    """A single shoe brake. `torque` is in the self-energising direction. What is left out is solved for."""

    kind: Literal["shoe-brake"] = "shoe-brake"
    reverse_torque: Torque | None = Field(None, description="The torque when friction lifts the shoe.")


class ShoeBrake(Levered):
    """One brake that fits the givens.

    Reversed, the same force gives `reverse_torque_nm`, and the same torque takes `reverse_force_n`.
    """

    reverse_normal_force_n: float | None = None
    reverse_force_n: float | None = None
    hinge_force_n: float | None = None
    reverse_hinge_force_n: float | None = None


class ShoeBrakeResult(ShoeBrake, Result):
    """`alternatives` holds any second brake that also fits."""

    kind: Literal["shoe-brake"] = "shoe-brake"
    spec: ShoeBrakeSpec
    alternatives: tuple[ShoeBrake, ...] = ()


@formula("torque_nm", "T = μ′·Fn·D/2000")
def torque_nm(equivalent_friction: float, normal_force_n: float, drum_diameter_mm: float) -> float:
    """The braking torque of one shoe.

    >>> round(torque_nm(0.385075, 1867.26, 250), 1)  # course notes, brake problem 5, corrected
    89.9
    """
    return equivalent_friction * normal_force_n * drum_diameter_mm / 2000


@formula("reverse_force_n", "Fr = (Fn·a + Ft·b)/l")
def reverse_force_n(
    normal_force_n: float,
    shoe_arm_mm: float,
    friction_force_n: float,
    friction_arm_mm: float,
    lever_mm: float,
) -> float:
    """The force that gives the same torque when friction lifts the shoe.

    >>> round(reverse_force_n(3571.43, 200, 1250, 50, 500), 1)  # FOSSEE Scilab companion 764, example 12.4
    1553.6
    """
    return (normal_force_n * shoe_arm_mm + friction_force_n * friction_arm_mm) / lever_mm


@formula("hinge_force_n", "Rh = √(Ft² + (Fn − F)²)")
def hinge_force_n(friction_force_n: float, normal_force_n: float, force_n: float) -> float:
    """The load on the hinge of a straight lever, with the shoe and the force on the same side of it.

    >>> round(hinge_force_n(1250, 3571.43, 1303.57), 1)  # FOSSEE Scilab companion 764, example 12.4
    2589.5
    """
    return math.hypot(friction_force_n, normal_force_n - force_n)


def pose_shoe_brake(spec: ShoeBrakeSpec, friction: Formula | None = None, locked: bool = False) -> Problem:
    """The relations and givens of a single shoe brake. No force sets the torque of a `locked` one."""
    lever = (friction or friction_formula(spec), shoe_lever.locking_ratio, shoe_lever.moment_nm)
    leading = () if locked else (shoe_lever.leading_moment_nm, hinge_force_n)
    shoe = (torque_nm, shoe_lever.friction_force_n, *shoe_lever.SHOE_SIZE, shoe_lever.mean_heat_kw)
    reverse = {"normal_force_n": "reverse_normal_force_n", "torque_nm": "reverse_torque_nm"}
    every = (
        *under_load(spec, *lever, *leading, *shoe),
        *relations(shoe_lever.trailing_moment_nm, torque_nm, **reverse),
        *relations(reverse_force_n),
        *relations(hinge_force_n, hinge_force_n="reverse_hinge_force_n", force_n="reverse_force_n"),
    )
    if locked:
        return Problem.of(spec, every, ("locking_ratio",))
    return Problem.of(spec, every, *shoe_lever.shoe_goals("force_n", "lever_mm", "locking_ratio"))


def solve_shoe_brake(spec: ShoeBrakeSpec) -> ShoeBrakeResult:
    """Find whatever the spec leaves out of a single shoe brake."""
    return ShoeBrakeResult.of(spec, solve_shoes(spec, partial(pose_shoe_brake, spec)))
