"""Single and multi-plate clutches."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from synth.core.errors import InputError
from synth.core.result import Result
from synth.elements.clutches import lining
from synth.elements.clutches.lining import Ring, RingKeys, Theory, by_each_theory
from synth.elements.equations.counts import enough_of
from synth.elements.equations.load import LoadKeys, under_load
from synth.elements.equations.problem import Problem
from synth.elements.equations.relation import equal, formula
from synth.elements.equations.solution import Answer
from synth.input.fields import Count, Stress
from synth.input.spec import Spec


class PlateKeys(RingKeys):
    """A plate clutch, apart from its load."""

    pressure: Stress | None = Field(None, description="The greatest pressure on the lining.")
    surfaces: Count | None = Field(None, description="Pairs of rubbing faces: 2 for a single plate.")
    driving_discs: Count | None = Field(None, description="With driven_discs, in place of surfaces.")
    driven_discs: Count | None = Field(None, description="The discs on the driven shaft.")
    mean_pressure: Stress | None = Field(None, description="Axial force over the area of one face.")


class PlateClutchSpec(LoadKeys, PlateKeys, Spec):
    """A plate clutch. Whatever is left out is solved for."""

    kind: Literal["plate-clutch"] = "plate-clutch"

    @model_validator(mode="after")
    def _check(self) -> Self:
        driving, driven = self.driving_discs, self.driven_discs
        if (driving is None) != (driven is None):
            raise InputError("give driving_discs and driven_discs together, or surfaces alone.")
        if driving and driven and abs(driving - driven) > 1:
            raise InputError(
                f"driving_discs = {driving} and driven_discs = {driven} cannot alternate on the shaft. "
                "They may differ by one at most.",
                "driving_discs",
            )
        return self


class PlateClutch(Ring):
    """One plate clutch that fits the givens."""

    surfaces: int | None = None
    surfaces_needed: float | None = None
    driving_discs: int | None = None
    driven_discs: int | None = None
    mean_pressure_mpa: float | None = None
    min_pressure_mpa: float | None = None


class PlateClutchResult(PlateClutch, Result):
    """`alternatives` holds a second diameter that also fits, and the answers by the other theory."""

    kind: Literal["plate-clutch"] = "plate-clutch"
    spec: PlateClutchSpec
    alternatives: tuple[PlateClutch, ...] = ()


@formula("surfaces", "n = n1 + n2 − 1")
def surfaces(driving_discs: float, driven_discs: float) -> float:
    """The pairs of rubbing faces in a stack of alternating discs.

    >>> surfaces(3, 2)  # course notes, example 6.4
    4
    """
    return driving_discs + driven_discs - 1


@formula("face_width_mm", "b = (D − d)/2")
def face_width_mm(outer_diameter_mm: float, inner_diameter_mm: float) -> float:
    """The radial width of the lining.

    >>> face_width_mm(280, 180)
    50.0
    """
    return (outer_diameter_mm - inner_diameter_mm) / 2


@formula("axial_force_n", "W = π·p·d·(D − d)/2")
def worn_force_n(pressure_mpa: float, outer_diameter_mm: float, inner_diameter_mm: float) -> float:
    """The axial force under uniform wear, where the pressure is greatest at the inner edge.

    >>> round(worn_force_n(0.12, 280, 180), 1)  # course notes, example 6.3
    3392.9
    """
    return math.pi * pressure_mpa * inner_diameter_mm * (outer_diameter_mm - inner_diameter_mm) / 2


@formula("axial_force_n", "W = π·pm·(D² − d²)/4")
def spread_force_n(mean_pressure_mpa: float, outer_diameter_mm: float, inner_diameter_mm: float) -> float:
    """The axial force as mean pressure times area, by either theory.

    >>> round(spread_force_n(0.17, 300, 150.482))  # course notes, example 6.1
    8993
    """
    return math.pi * mean_pressure_mpa * (outer_diameter_mm**2 - inner_diameter_mm**2) / 4


uniform_pressure_mpa = equal("mean_pressure_mpa", "pressure_mpa")  # a new lining bears evenly


@formula("min_pressure_mpa", "pmin = p/k")
def min_pressure_mpa(pressure_mpa: float, diameter_ratio: float) -> float:
    """The pressure at the outer edge under uniform wear.

    >>> min_pressure_mpa(0.3, 2)
    0.15
    """
    return pressure_mpa / diameter_ratio


@formula("torque_nm", "T = n·μ·W·R/1000")
def torque_nm(surfaces: float, friction: float, axial_force_n: float, friction_radius_mm: float) -> float:
    """The torque at which the clutch slips, with no friction in the splines of the discs.

    >>> round(torque_nm(2, 0.2, 3392.92, 115), 2)  # course notes, example 6.3
    156.07
    """
    return surfaces * friction * axial_force_n * friction_radius_mm / 1000


_BY_THEORY = {
    "wear": (lining.worn_radius_mm, worn_force_n, spread_force_n, min_pressure_mpa),
    "pressure": (lining.new_radius_mm, uniform_pressure_mpa, spread_force_n),
}


def pose_plate_clutch(spec: PlateClutchSpec, theory: Theory | None = None) -> Problem:
    """The relations and givens of a plate clutch."""
    ring = (lining.outer_diameter_mm, lining.mean_diameter_mm, face_width_mm)
    formulas = (surfaces, *ring, *_BY_THEORY[theory or spec.theory or "wear"], torque_nm)
    grip = ("torque_nm", "axial_force_n", "friction_radius_mm", "friction", "surfaces")
    bearing = ("axial_force_n", "pressure_mpa", "mean_pressure_mpa", "outer_diameter_mm", "inner_diameter_mm")
    return Problem.of(spec, under_load(spec, *formulas), (*grip, *bearing), grip, bearing)


def solve_plate_clutch(spec: PlateClutchSpec) -> PlateClutchResult:
    """Find whatever the spec leaves out of a plate clutch."""
    answers = by_each_theory(spec.theory, lambda theory: pose_plate_clutch(spec, theory).solve())
    return PlateClutchResult.of(spec, [_with_whole_discs(spec, answer) for answer in answers])


def _with_whole_discs(spec: PlateClutchSpec, answer: Answer) -> Answer:
    if spec.driving_discs or "surfaces" not in answer.values:
        return answer
    answer = enough_of("surfaces", answer, spec.sized_for("torque_nm"))
    count = answer.values["surfaces"]
    return answer.labelled(driving_discs=count // 2 + 1, driven_discs=(count + 1) // 2)
