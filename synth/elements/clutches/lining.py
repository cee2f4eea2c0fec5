"""The ring of friction lining that plate and cone clutches share."""

import re
from collections.abc import Callable
from itertools import pairwise
from typing import Annotated, Literal, Self, get_args

from pydantic import BeforeValidator, Field, model_validator

from synth.core.errors import InputError
from synth.elements.equations.load import Loaded
from synth.elements.equations.relation import formula, product
from synth.elements.equations.solution import Answer
from synth.input.fields import Choice, Force, Length, Number, Unit
from synth.input.spec import Keys

Theory = Literal["wear", "pressure"]


def _theory_word(value: object) -> object:
    """Books call the theories uniform wear and uniform pressure."""
    return re.sub(r"(?i)(?:uniform|constant)[-_\s]*", "", value) if isinstance(value, str) else value


class RingKeys(Keys):
    """The keys that plate and cone clutches share."""

    outer_diameter: Length | None = Field(None, description="Of the lining.")
    inner_diameter: Length | None = Field(None, description="Of the lining.")
    friction: Number | None = Field(None, description="The coefficient of friction.")
    axial_force: Force | None = Field(None, description="The force that holds the clutch engaged.")
    diameter_ratio: Annotated[float, Field(gt=1), Unit("")] | None = Field(
        None, description="Outer over inner diameter."
    )
    mean_diameter: Length | None = Field(None, description="Halfway between the inner and the outer.")
    face_width: Length | None = Field(None, description="The width of the lining, along its face.")
    theory: Annotated[Choice[Theory], BeforeValidator(_theory_word)] | None = Field(
        None, description="Uniform wear (a worn-in lining) or pressure (a new one). Left out: both."
    )

    @model_validator(mode="after")
    def _check_diameters(self) -> Self:
        sizes = [(key, getattr(self, key)) for key in ("inner_diameter", "mean_diameter", "outer_diameter")]
        sizes = [(key, size) for key, size in sizes if size is not None]
        for (small, lesser), (large, greater) in pairwise(sizes):
            if lesser >= greater:
                raise InputError(f"{small} = {lesser:g} must be less than {large} = {greater:g}.", small)
        return self


class Ring(Loaded):
    """The values that plate and cone clutches share."""

    theory: Theory
    outer_diameter_mm: float | None = None
    inner_diameter_mm: float | None = None
    mean_diameter_mm: float | None = None
    diameter_ratio: float | None = None
    face_width_mm: float | None = None
    friction_radius_mm: float | None = None
    axial_force_n: float | None = None


outer_diameter_mm = product("outer_diameter_mm", "diameter_ratio", "inner_diameter_mm")


@formula("mean_diameter_mm", "Dm = (D + d)/2")
def mean_diameter_mm(outer_diameter_mm: float, inner_diameter_mm: float) -> float:
    """The middle of the lining.

    >>> mean_diameter_mm(280, 180)
    230.0
    """
    return (outer_diameter_mm + inner_diameter_mm) / 2


@formula("friction_radius_mm", "R = Dm/2")
def worn_radius_mm(mean_diameter_mm: float) -> float:
    """The radius at which friction acts under uniform wear, where pressure times radius is constant.

    >>> worn_radius_mm(370)  # course notes, clutch problem 2
    185.0
    """
    return mean_diameter_mm / 2


@formula("friction_radius_mm", "R = (D² + D·d + d²)/(3·(D + d))")
def new_radius_mm(outer_diameter_mm: float, inner_diameter_mm: float) -> float:
    """The same under uniform pressure: (D³ − d³)/3(D² − d²), with D − d divided out.

    >>> round(new_radius_mm(500, 240), 1)  # course notes, clutch problem 2
    192.6
    """
    outer, inner = outer_diameter_mm, inner_diameter_mm
    return (outer**2 + outer * inner + inner**2) / (3 * (outer + inner))


def by_each_theory(theory: Theory | None, solve: Callable[[Theory], list[Answer]]) -> list[Answer]:
    """The answers by the theory named, or by both with uniform wear, the safer, first."""
    answers, causes = [], {}
    for each in (theory,) if theory else get_args(Theory):
        try:
            found = solve(each)
        except InputError as cause:
            causes[each] = cause
            continue
        # Of two rings that carry the same torque, the one with the larger bore needs the less force.
        found.sort(key=lambda answer: -answer.values.get("inner_diameter_mm", 0))
        answers += [answer.labelled(theory=each) for answer in found]
    # Capacity to spare on a new lining is no comfort if it slips once it has worn in.
    if not answers or ("wear" in causes and "torque_capacity_nm" in answers[0].values):
        raise next(iter(causes.values()))
    return [answers[0].warning(*(f"No answer by uniform {t}: {c}" for t, c in causes.items())), *answers[1:]]
