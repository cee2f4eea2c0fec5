"""What flat and vee belts share."""

import math
from dataclasses import replace
from typing import Annotated, ClassVar

from pydantic import Field

from synth.elements.belts import tension, wheels
from synth.elements.belts.wheels import PullKeys, WheelKeys, Wheels, under_pull
from synth.elements.equations.problem import Problem
from synth.elements.equations.relation import Formula, Relation, formula, relations
from synth.elements.equations.solution import Answer
from synth.elements.equations.solver import NoSolution
from synth.input.fields import Angle, Area, Force, Number, Percent, Stress, Unit
from synth.input.spec import Keys

_MOST_SLIP_PERCENT = 5
_NO_SLIP = "No slip is given, so none is assumed."


class GripKeys(Keys):
    """What a belt can pull."""

    heading: ClassVar[str] = "Tensions"

    friction: Number | None = Field(None, description="The coefficient of friction on the pulleys.")
    max_tension: Force | None = Field(None, description="The tight tension plus the centrifugal.")
    initial_tension: Force | None = Field(None, description="The tension at rest.")
    tight_tension: Force | None = Field(None, description="On the tight side, less the centrifugal.")
    slack_tension: Force | None = Field(None, description="On the slack side, less the centrifugal.")
    tension_ratio: Annotated[float, Field(gt=1), Unit("")] | None = Field(
        None, description="Tight over slack tension, in place of friction and wrap."
    )
    wrap: Annotated[Angle, Field(lt=360)] | None = Field(None, description="On the smaller pulley.")
    stress: Stress | None = Field(None, description="The greatest stress in the belt, as allowed.")
    area: Area | None = Field(None, description="The cross-section of one belt.")
    mass: Annotated[float, Field(gt=0), Unit("kg/m")] | None = Field(
        None, description="Of a metre of one belt. With no mass or density, centrifugal tension is left out."
    )
    density: Annotated[float, Field(gt=0), Unit("kg/m³")] | None = Field(None, description="Of the belt.")
    centrifugal_tension: Force | None = Field(None, description="Mass times the square of the belt speed.")


class SlipKeys(Keys):
    """The speed that a belt loses."""

    heading: ClassVar[str] = "Slip and creep"

    slip: Percent | None = Field(None, description="On both pulleys together. Left out: none.")
    creep: Percent | None = Field(None, description="The speed lost to the belt's stretch. Left out: none.")
    elastic_modulus: Stress | None = Field(None, description="Of the belt, to find the creep.")
    tight_stress: Stress | None = Field(None, description="For creep, if the tensions are not known.")
    slack_stress: Stress | None = Field(None, description="For creep, if the tensions are not known.")


class BeltKeys(WheelKeys, PullKeys, GripKeys, SlipKeys):
    """The keys of any belt that drives by friction."""

    heading: ClassVar[str] = WheelKeys.heading

    crossed: bool = Field(False, description="The belt is crossed, so the pulleys turn opposite ways.")


class Belt(Wheels):
    """The values of a belt that drives by friction. Tensions are those of one belt, about to slip."""

    friction: float | None = None
    tension_ratio: float | None = None
    tight_tension_n: float | None = None
    slack_tension_n: float | None = None
    centrifugal_tension_n: float | None = None
    max_tension_n: float | None = None
    initial_tension_n: float | None = None
    stress_mpa: float | None = None
    area_mm2: float | None = None
    mass_kg_m: float | None = None
    density_kg_m3: float | None = None
    slip_percent: float | None = None
    creep_percent: float | None = None
    elastic_modulus_mpa: float | None = None
    tight_stress_mpa: float | None = None
    slack_stress_mpa: float | None = None
    greatest_power_kw: float | None = None
    greatest_power_speed_m_s: float | None = None
    greatest_power_rpm: float | None = None
    greatest_power_centrifugal_n: float | None = None


@formula("driven_diameter_mm", "d2 = i·d1·(1 − s/100)")
def slipping_diameter_mm(ratio: float, driver_diameter_mm: float, slip_percent: float) -> float:
    """The driven pulley for a speed ratio.

    >>> slipping_diameter_mm(2, 100, 2)
    196.0
    """
    return ratio * driver_diameter_mm * (1 - slip_percent / 100)


@formula("driven_diameter_mm", "d2 = i·d1·(1 − s/100)·(1 − c/100)")
def creeping_diameter_mm(
    ratio: float, driver_diameter_mm: float, slip_percent: float, creep_percent: float
) -> float:
    """The same with creep as well.

    >>> round(creeping_diameter_mm(2, 100, 2, 1), 2)
    194.04
    """
    return slipping_diameter_mm(ratio, driver_diameter_mm, slip_percent) * (1 - creep_percent / 100)


@formula("speed_m_s", "v = π·d1·N1/60000")
def speed_m_s(driver_diameter_mm: float, driver_rpm: float) -> float:
    """The belt's speed, taken as that of the driver's rim.

    >>> round(speed_m_s(450, 200), 3)  # Khurmi and Gupta, Theory of Machines, example 11.6
    4.712
    """
    return math.pi * driver_diameter_mm * driver_rpm / 60_000


_WHOLE = ("power_kw", "tight_tension_n", "slack_tension_n", "max_tension_n")
_LESSER = (
    *("length_mm", "centre_distance_mm", "driver_diameter_mm", "driven_diameter_mm", "wrap_deg"),
    *("driver_rpm", "driven_rpm", "ratio", "speed_m_s", "slip_percent", "creep_percent"),
    *("tension_n", "tension_ratio", "friction", "initial_tension_n", "centrifugal_tension_n"),
    *("max_tension_n", "stress_mpa", "greatest_power_kw", "greatest_power_speed_m_s", "greatest_power_rpm"),
    *("width_mm", "thickness_mm", "belts"),
)


def pose_belt(spec: BeltKeys, *own: Formula) -> Problem:
    """The relations and givens of a belt, whose `own` formulas give its grip and power."""
    open_belt = (wheels.open_length_mm, wheels.open_wrap_deg)
    layout = (wheels.crossed_length_mm, wheels.crossed_wrap_deg) if spec.crossed else open_belt
    creeps = spec.creep is not None or spec.elastic_modulus or spec.tight_stress or spec.slack_stress
    speeds = (wheels.driven_rpm, creeping_diameter_mm if creeps else slipping_diameter_mm, speed_m_s)
    pulls = (tension.tight_tension_n, tension.effective_tension_n, tension.max_tension_n)
    section = (tension.initial_tension_n, tension.stressed_tension_n)
    every = under_pull(spec, wheels.gap_mm, *layout, *speeds, *own, *pulls, *section)
    weighs = bool(spec.mass or spec.density or spec.centrifugal_tension or _implies_mass(spec))
    every += (_mass_relations(spec) if weighs else ()) + (_creep_relations() if creeps else ())
    problem = Problem.of(spec, every, _WHOLE, *((name,) for name in _LESSER))
    problem = problem.asking_first(*WheelKeys.model_fields, *PullKeys.model_fields)
    if not weighs:
        note = "No mass or density is given, so centrifugal tension is left out."
        problem = replace(problem, assumed={"centrifugal_tension_n": (0, note)})
    return problem


def _implies_mass(spec: BeltKeys) -> bool:
    """Whether the tensions given leave a remainder that can only be centrifugal."""
    tight, slack = spec.tight_tension or math.inf, spec.slack_tension or math.inf
    return (spec.max_tension or 0) > tight or (spec.initial_tension or 0) > (tight + slack) / 2


def _mass_relations(spec: BeltKeys) -> tuple[Relation, ...]:
    preset = spec.initial_tension is not None and spec.max_tension is None and spec.stress is None
    held = "initial_tension_n" if preset else "max_tension_n"
    power = tension.greatest_preset_power_kw if preset else tension.greatest_power_kw
    return (
        *relations(tension.mass_kg_m, wheels.centrifugal_tension_n),
        *relations(tension.best_centrifugal_n, tension.best_speed_m_s, power, max_tension_n=held),
        *relations(speed_m_s, speed_m_s="greatest_power_speed_m_s", driver_rpm="greatest_power_rpm"),
    )


def _creep_relations() -> tuple[Relation, ...]:
    stress = tension.stressed_tension_n
    return (
        *relations(stress, max_tension_n="tight_tension_n", stress_mpa="tight_stress_mpa"),
        *relations(stress, max_tension_n="slack_tension_n", stress_mpa="slack_stress_mpa"),
        *relations(tension.creep_percent),
    )


def solve_belt(problem: Problem) -> list[Answer]:
    """Solve with no slip, unless the givens say how much there is."""
    try:
        answers = problem.assuming("slip_percent", 0, _NO_SLIP).solve()
    except NoSolution as cause:
        if cause.quantity != "slip_percent" or "slip_percent" in problem.given:
            raise
        # Slip cannot be negative. Without any, the speeds either agree to within rounding or are refused.
        answers = replace(problem, assumed={**problem.assumed, "slip_percent": (0, _NO_SLIP)}).solve()
    return [_judged(answer) for answer in answers]


def _judged(answer: Answer) -> Answer:
    value = answer.values.get
    if value("slip_percent", 0) > _MOST_SLIP_PERCENT:
        slip = value("slip_percent")
        answer = answer.warning(f"A slip of {slip:.3g} % is more than a sound belt has. Check the speeds.")
    if value("speed_m_s", 0) > 1.001 * value("greatest_power_speed_m_s", math.inf):
        answer = answer.noting(
            "The belt runs above its speed of greatest power: slower, it would carry more."
        )
    return answer
