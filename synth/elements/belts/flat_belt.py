"""Flat belts, open or crossed."""

import math
from typing import Literal

from pydantic import Field

from synth.core.result import Result
from synth.elements.belts.friction_belt import Belt, BeltKeys, pose_belt, solve_belt
from synth.elements.belts.wheels import pulled_power_kw
from synth.elements.equations.problem import Problem
from synth.elements.equations.relation import formula, product
from synth.input.fields import Length
from synth.input.spec import Spec


class FlatBeltSpec(BeltKeys, Spec):
    """A flat belt drive. Whatever is left out is solved for."""

    kind: Literal["flat-belt"] = "flat-belt"
    width: Length | None = Field(None, description="Of the belt. Left out, it is found from the stress.")
    thickness: Length | None = Field(None, description="Of the belt.")


class FlatBelt(Belt):
    """One flat belt drive that fits the givens."""

    width_mm: float | None = None
    thickness_mm: float | None = None


class FlatBeltResult(FlatBelt, Result):
    """`alternatives` holds any second drive that also fits, such as a second speed for the same power."""

    kind: Literal["flat-belt"] = "flat-belt"
    spec: FlatBeltSpec
    alternatives: tuple[FlatBelt, ...] = ()


@formula("tension_ratio", "k = exp(μ·θ·π/180)")
def tension_ratio(friction: float, wrap_deg: float) -> float:
    """Euler's ratio of tight to slack tension, for a belt about to slip.

    >>> round(tension_ratio(0.25, 199.19), 3)  # Khurmi and Gupta, Theory of Machines, example 11.6
    2.385
    """
    return math.exp(friction * math.radians(wrap_deg))


area_mm2 = product("area_mm2", "width_mm", "thickness_mm")  # course notes, example 11.21


def pose_flat_belt(spec: FlatBeltSpec) -> Problem:
    """The relations and givens of a flat belt drive."""
    return pose_belt(spec, tension_ratio, area_mm2, pulled_power_kw)


def solve_flat_belt(spec: FlatBeltSpec) -> FlatBeltResult:
    """Find whatever the spec leaves out of a flat belt drive."""
    return FlatBeltResult.of(spec, solve_belt(pose_flat_belt(spec)))
