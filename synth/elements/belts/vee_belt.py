"""Vee belts, and ropes in grooves, running side by side."""

from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from synth.core.result import Result
from synth.elements.belts import flat_belt
from synth.elements.belts.friction_belt import Belt, BeltKeys, pose_belt, solve_belt
from synth.elements.belts.wheels import pulled_power_kw
from synth.elements.equations.counts import enough_of
from synth.elements.equations.problem import Problem
from synth.elements.equations.relation import formula, product, relations, sin
from synth.input.fields import Angle, Count, Power
from synth.input.spec import Spec


class VeeBeltSpec(BeltKeys, Spec):
    """A vee belt drive. Whatever is left out is solved for."""

    kind: Literal["vee-belt"] = "vee-belt"
    groove_angle: Annotated[Angle, Field(lt=180)] | None = Field(
        None, description="The whole angle between the sides of a groove."
    )
    belts: Count | None = Field(None, description="Left out: as many as the power needs, or else one.")
    power_per_belt: Power | None = Field(None, description="A maker's corrected rating for one belt.")


class VeeBelt(Belt):
    """One vee belt drive that fits the givens. Tensions and the greatest power are those of one belt."""

    groove_angle_deg: float | None = None
    belts: int | None = None
    belts_needed: float | None = None
    power_per_belt_kw: float | None = None


class VeeBeltResult(VeeBelt, Result):
    """`alternatives` holds any second drive that also fits."""

    kind: Literal["vee-belt"] = "vee-belt"
    spec: VeeBeltSpec
    alternatives: tuple[VeeBelt, ...] = ()


@formula("tension_ratio", "k = exp(μ·θ·π/180/sin(β/2))")
def tension_ratio(friction: float, wrap_deg: float, groove_angle_deg: float) -> float:
    """Euler's ratio, raised by the wedging in the groove. Both pulleys are taken as grooved.

    >>> round(tension_ratio(0.12, 180, 30), 2)  # Khurmi and Gupta, Theory of Machines, example 11.17
    4.29
    """
    return flat_belt.tension_ratio(friction / sin(groove_angle_deg / 2), wrap_deg)


# Matched belts share the power equally: Khurmi and Gupta, example 11.17.
shared_power_kw = product("power_kw", "belts", "power_per_belt_kw")


def pose_vee_belt(spec: VeeBeltSpec) -> Problem:
    """The relations and givens of a vee belt drive."""
    problem = pose_belt(spec, tension_ratio, shared_power_kw)
    each = relations(pulled_power_kw, power_kw="power_per_belt_kw")
    return replace(problem, relations=problem.relations + each, goals=(*problem.goals, ("power_kw",)))


def solve_vee_belt(spec: VeeBeltSpec) -> VeeBeltResult:
    """Find whatever the spec leaves out of a vee belt drive."""
    problem = pose_vee_belt(spec)
    limits = (spec.power_per_belt, spec.max_tension, spec.tight_tension, spec.initial_tension)
    is_limited = any(limits) or (spec.stress and spec.area)
    # A load beside a limit for each belt asks how many belts, so then none is assumed.
    if not (is_limited and (spec.power or spec.torque)):
        note = "The givens leave the number of belts open, so one is assumed."
        problem = problem.assuming("belts", 1, note)
    answers = solve_belt(problem)
    return VeeBeltResult.of(spec, [enough_of("belts", each, spec.sized_for("power_kw")) for each in answers])
