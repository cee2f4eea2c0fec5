"""Timing (toothed) belts."""

import math
from typing import Annotated, Literal

from pydantic import Field

from synth.core.result import Result
from synth.elements.belts.toothed import Toothed, ToothedKeys, on_both_wheels, pose_toothed, solve_toothed
from synth.elements.belts.wheels import open_length_mm
from synth.elements.equations.counts import UP
from synth.elements.equations.problem import Problem
from synth.elements.equations.relation import formula, product, relations
from synth.elements.equations.solution import Answer
from synth.elements.equations.solver import worked
from synth.input.fields import Count, Length, Unit
from synth.input.spec import Spec

_FULL_RATING_TEETH = 6


class TimingBeltSpec(ToothedKeys, Spec):
    """A timing belt drive. Whatever is left out is solved for."""

    kind: Literal["timing-belt"] = "timing-belt"
    belt_teeth: Count | None = Field(None, description="Of a stock belt, in place of the centre distance.")
    width: Length | None = Field(None, description="Of the belt.")
    tension_per_width: Annotated[float, Field(gt=0), Unit("N/mm")] | None = Field(
        None, description="The effective tension that the maker allows on each mm of width."
    )


class TimingBelt(Toothed):
    """One timing belt drive that fits the givens."""

    belt_teeth: int | None = None
    belt_teeth_needed: float | None = None
    teeth_in_mesh: int | None = None
    width_mm: float | None = None
    tension_per_width_n_mm: float | None = None


class TimingBeltResult(TimingBelt, Result):
    """`alternatives` holds any second drive that also fits."""

    kind: Literal["timing-belt"] = "timing-belt"
    spec: TimingBeltSpec
    alternatives: tuple[TimingBelt, ...] = ()


@formula("driver_diameter_mm", "d1 = z1·p/π")
def pitch_diameter_mm(driver_teeth: float, pitch_mm: float) -> float:
    """The circle on which the belt's cords lie, a little outside the pulley's tips.

    >>> round(pitch_diameter_mm(20, 5), 2)
    31.83
    """
    return driver_teeth * pitch_mm / math.pi


length_mm = product("length_mm", "belt_teeth", "pitch_mm")  # along the pitch line
# The pull that a belt of some width may carry, with six teeth or more in mesh.
rated_tension_n = product("tension_n", "tension_per_width_n_mm", "width_mm")


@formula("teeth_in_mesh", "zm = floor(min(z1, z2)·θ/360)")
def teeth_in_mesh(driver_teeth: float, driven_teeth: float, wrap_deg: float) -> float:
    """The whole teeth of the smaller pulley that the belt covers.

    >>> teeth_in_mesh(20, 40, 170)
    9
    """
    return math.floor(min(driver_teeth, driven_teeth) * wrap_deg / 360 + 1e-9)


def pose_timing_belt(spec: TimingBeltSpec) -> Problem:
    """The relations and givens of a timing belt drive."""
    own = on_both_wheels(relations(pitch_diameter_mm)) + relations(length_mm, open_length_mm, rated_tension_n)
    whole = ("belt_teeth", "centre_distance_mm", "length_mm", "wrap_deg")
    return pose_toothed(spec, own, whole, "width_mm", "tension_per_width_n_mm")


def solve_timing_belt(spec: TimingBeltSpec) -> TimingBeltResult:
    """Find whatever the spec leaves out of a timing belt drive."""
    answers = solve_toothed(spec, pose_timing_belt(spec), ("belt_teeth", UP))
    return TimingBeltResult.of(spec, [_with_mesh(answer) for answer in answers])


def _with_mesh(answer: Answer) -> Answer:
    (mesh,) = relations(teeth_in_mesh)
    if not all(name in answer.values for name in mesh.names[1:]):
        return answer
    answer = answer.after(worked(mesh, answer.values))
    count = answer.values["teeth_in_mesh"]
    if count >= _FULL_RATING_TEETH:
        return answer
    return answer.warning(
        f"Only {count:g} teeth are in mesh, and ratings are for {_FULL_RATING_TEETH} or more. "
        "Use larger pulleys or a longer centre distance."
    )
