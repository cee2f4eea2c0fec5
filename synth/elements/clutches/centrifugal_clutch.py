"""Centrifugal clutches, whose shoes fly out against springs."""

import math
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from synth.core.errors import InputError
from synth.core.result import Result
from synth.elements.brakes.drum import Drum, DrumKeys, Offset, bearing_force_n
from synth.elements.equations.counts import enough_of
from synth.elements.equations.load import LoadKeys, under_load
from synth.elements.equations.problem import Problem
from synth.elements.equations.relation import formula, product, relations
from synth.elements.equations.solution import Answer
from synth.elements.equations.solver import NoSolution
from synth.input.fields import Count, Force, Length, Mass, Number, Rpm, Unit
from synth.input.spec import Spec


class CentrifugalKeys(DrumKeys):
    """A centrifugal clutch, apart from its load."""

    shoes: Count | None = Field(None, description="The number of shoes.")
    shoe_centre_diameter: Length | None = Field(
        None, description="Of the circle through the shoes' centres of mass, at rest."
    )
    engage_rpm: Rpm | None = Field(None, description="The speed at which the shoes touch the drum.")
    shoe_mass: Mass | None = Field(None, description="Of one shoe.")
    engage_ratio: Annotated[Number, Field(lt=1)] | None = Field(None, description="engage_rpm over rpm.")
    spring_force: Force | None = Field(None, description="The pull of one spring as its shoe touches.")
    clearance: Offset | None = Field(None, description="Between shoe and drum at rest. Left out: none.")
    spring_preload: Annotated[float, Field(ge=0), Unit("N")] | None = Field(
        None, description="The pull of one spring at rest."
    )
    spring_rate: Annotated[float, Field(gt=0), Unit("N/mm")] | None = Field(
        None, description="The stiffness of one spring."
    )


class CentrifugalClutchSpec(LoadKeys, CentrifugalKeys, Spec):
    """A centrifugal clutch. Whatever is left out is solved for."""

    kind: Literal["centrifugal-clutch"] = "centrifugal-clutch"

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.engage_rpm and self.rpm and self.engage_rpm >= self.rpm:
            raise InputError(
                f"engage_rpm = {self.engage_rpm:g} must be less than rpm = {self.rpm:g}, "
                "or the shoes never grip.",
                "engage_rpm",
            )
        return self


class CentrifugalClutch(Drum):
    """One centrifugal clutch that fits the givens. Forces are those on one shoe."""

    shoes: int | None = None
    shoes_needed: float | None = None
    shoe_mass_kg: float | None = None
    shoe_centre_diameter_mm: float | None = None
    clearance_mm: float | None = None
    running_radius_mm: float | None = None
    engage_rpm: float | None = None
    engage_ratio: float | None = None
    centrifugal_force_n: float | None = None
    spring_force_n: float | None = None
    spring_preload_n: float | None = None
    spring_rate_n_mm: float | None = None


class CentrifugalClutchResult(CentrifugalClutch, Result):
    """`alternatives` holds any second clutch that also fits."""

    kind: Literal["centrifugal-clutch"] = "centrifugal-clutch"
    spec: CentrifugalClutchSpec
    alternatives: tuple[CentrifugalClutch, ...] = ()


# Khurmi and Gupta, Theory of Machines, example 10.35.
engage_rpm = product("engage_rpm", "engage_ratio", "rpm")


@formula("running_radius_mm", "r = dc/2 + c")
def running_radius_mm(shoe_centre_diameter_mm: float, clearance_mm: float) -> float:
    """The radius of a shoe's centre of mass once the shoe touches the drum.

    >>> running_radius_mm(320, 5)  # Khurmi and Gupta, example 10.36
    165.0
    """
    return shoe_centre_diameter_mm / 2 + clearance_mm


@formula("centrifugal_force_n", "Fc = m·(π·N/30)²·r/1000")
def centrifugal_force_n(shoe_mass_kg: float, rpm: float, running_radius_mm: float) -> float:
    """The outward pull of one shoe. At the engaging speed it equals the pull of the spring.

    >>> round(centrifugal_force_n(8, 500, 165))  # Khurmi and Gupta, example 10.36
    3619
    """
    return shoe_mass_kg * (math.pi * rpm / 30) ** 2 * running_radius_mm / 1000


@formula("spring_force_n", "Fs = F0 + ks·c")
def spring_force_n(spring_preload_n: float, spring_rate_n_mm: float, clearance_mm: float) -> float:
    """The pull of a linear spring stretched across the clearance.

    >>> spring_force_n(500, 50, 5)  # Khurmi and Gupta, example 10.36
    750
    """
    return spring_preload_n + spring_rate_n_mm * clearance_mm


@formula("normal_force_n", "Fn = Fc − Fs")
def normal_force_n(centrifugal_force_n: float, spring_force_n: float) -> float:
    """What is left to press a shoe on the drum. For shoes that slide radially, not hinged ones.

    >>> normal_force_n(3619, 750)  # Khurmi and Gupta, example 10.36
    2869
    """
    return centrifugal_force_n - spring_force_n


@formula("torque_nm", "T = z·μ·Fn·D/2000")
def torque_nm(shoes: float, friction: float, normal_force_n: float, drum_diameter_mm: float) -> float:
    """The torque at which the shoes slip.

    >>> round(torque_nm(4, 0.3, 2869, 400))  # Khurmi and Gupta, example 10.36
    689
    """
    return shoes * friction * normal_force_n * drum_diameter_mm / 2000


@formula("shoe_length_mm", "ls = π·D·θ/360")
def arc_length_mm(drum_diameter_mm: float, contact_angle_deg: float) -> float:
    """The length of a shoe along the drum.

    >>> round(arc_length_mm(300, 60), 1)  # Khurmi and Gupta, example 10.35
    157.1
    """
    return math.pi * drum_diameter_mm * contact_angle_deg / 360


def pose_centrifugal_clutch(spec: CentrifugalClutchSpec) -> Problem:
    """The relations and givens of a centrifugal clutch."""
    pulls = (engage_rpm, running_radius_mm, spring_force_n, centrifugal_force_n)
    engaging = relations(centrifugal_force_n, centrifugal_force_n="spring_force_n", rpm="engage_rpm")
    running = under_load(spec, *pulls, normal_force_n, torque_nm, arc_length_mm, bearing_force_n)
    grip = ("torque_nm", "shoes", "friction", "drum_diameter_mm", "rpm", "shoe_mass_kg", "engage_rpm")
    spring = ("engage_rpm", "spring_force_n", "shoe_mass_kg", "running_radius_mm")
    problem = Problem.of(spec, running + engaging, grip, spring)
    if spec.spring_preload is None and spec.spring_rate is None:
        return problem.assuming("clearance_mm", 0, "No clearance is given, so none is assumed.")
    return problem


def solve_centrifugal_clutch(spec: CentrifugalClutchSpec) -> CentrifugalClutchResult:
    """Find whatever the spec leaves out of a centrifugal clutch."""
    try:
        answers = pose_centrifugal_clutch(spec).solve()
    except NoSolution as cause:
        if cause.quantity in ("normal_force_n", "engage_ratio"):
            raise InputError(f"the springs keep the shoes off the drum at this speed: {cause}") from None
        raise
    whole = (enough_of("shoes", answer, spec.sized_for("torque_nm")) for answer in answers)
    return CentrifugalClutchResult.of(spec, list(map(_fitting, whole)))


def _fitting(answer: Answer) -> Answer:
    value = answer.values.get
    if 2 * value("running_radius_mm", 0) >= value("drum_diameter_mm", math.inf):
        raise InputError(
            f"the shoes' centres would run on a diameter of {2 * value('running_radius_mm', 0):.5g} mm, "
            f"outside the drum of {value('drum_diameter_mm'):.5g} mm. Use a smaller shoe_centre_diameter "
            "with heavier shoes, or a larger drum_diameter."
        )
    if value("shoes", 0) * value("contact_angle_deg", 0) > 360:
        raise InputError(
            f"{value('shoes'):g} shoes of {value('contact_angle_deg'):.4g}° do not fit in the drum. "
            "Use fewer shoes or a smaller contact_angle."
        )
    return answer
