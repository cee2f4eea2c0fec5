"""What timing belts and chains share: whole teeth on the wheels, and whole pitches in the band."""

from dataclasses import replace
from typing import Annotated, Self

from pydantic import Field, model_validator

from synth.core.errors import InputError
from synth.elements.belts import wheels
from synth.elements.belts.wheels import PullKeys, WheelKeys, Wheels, under_pull
from synth.elements.equations.counts import NEAREST, Rounding, solve_whole
from synth.elements.equations.problem import Goal, Problem
from synth.elements.equations.quantities import number
from synth.elements.equations.relation import Relation, formula, product, relations
from synth.elements.equations.solution import Answer, Step
from synth.input.fields import Count, Length, Number, ToothPair

_FEWEST_TEETH = 3
_CHOICES = 9  # how many tooth counts are tried on the smaller wheel

Teeth = Annotated[Count, Field(ge=_FEWEST_TEETH)]

# What gives way to a whole count, first to last.
_WISHES = (
    *("centre_distance_mm", "centre_pitches", "length_mm", "ratio", "driven_rpm"),
    *("driven_diameter_mm", "driver_diameter_mm", "speed_m_s", "tension_n"),
)


class ToothedKeys(WheelKeys, PullKeys):
    """The keys of any drive with teeth."""

    teeth: ToothPair | None = Field(None, description="Driver and driven teeth, as 21,42.")
    pitch: Length | None = Field(None, description="From one tooth or roller to the next.")
    driver_teeth: Teeth | None = Field(None, description="The driver's teeth alone.")
    driven_teeth: Teeth | None = Field(None, description="The driven wheel's teeth alone.")
    min_teeth: Teeth = Field(17, description="The fewest teeth to choose, when only a ratio is given.")
    centre_pitches: Number | None = Field(None, description="The centre distance, counted in pitches.")

    @model_validator(mode="after")
    def _check_teeth(self) -> Self:
        for key, paired in zip(("driver_teeth", "driven_teeth"), self.teeth or (), strict=False):
            if paired < _FEWEST_TEETH:
                raise InputError(f"teeth = {paired}: a wheel needs at least {_FEWEST_TEETH}.", "teeth")
            if getattr(self, key) not in (None, paired):
                raise InputError(f"{key} = {getattr(self, key)} and teeth = {self.teeth} disagree. Keep one.")
        return self


class Toothed(Wheels):
    """The values of any drive with teeth. A `_needed` count is the fraction that was rounded."""

    pitch_mm: float | None = None
    driver_teeth: int | None = None
    driven_teeth: int | None = None
    driver_teeth_needed: float | None = None
    driven_teeth_needed: float | None = None
    centre_pitches: float | None = None


@formula("ratio", "i = z2/z1")
def ratio(driver_teeth: float, driven_teeth: float) -> float:
    """Teeth do not slip.

    >>> ratio(21, 42)
    2.0
    """
    return driven_teeth / driver_teeth


@formula("speed_m_s", "v = z1·p·N1/60000")
def speed_m_s(driver_teeth: float, pitch_mm: float, driver_rpm: float) -> float:
    """The mean speed of the band.

    >>> round(speed_m_s(21, 9.52, 1000), 3)  # Jindal, Machine Design, example 30-3
    3.332
    """
    return driver_teeth * pitch_mm * driver_rpm / 60_000


centre_distance_mm = product("centre_distance_mm", "centre_pitches", "pitch_mm")  # Jindal, example 30-3


def on_both_wheels(driver: tuple[Relation, ...]) -> tuple[Relation, ...]:
    """The driver's relations, and the same for the driven wheel."""
    other = {"driver_teeth": "driven_teeth", "driver_diameter_mm": "driven_diameter_mm"}
    return driver + relations(*(relation.formula for relation in driver), **other)


def pose_toothed(spec: ToothedKeys, own: tuple[Relation, ...], whole: Goal, *lesser: str) -> Problem:
    """The relations and givens of a drive with teeth."""
    shared = (wheels.driven_rpm, ratio, centre_distance_mm, wheels.gap_mm, speed_m_s, wheels.pulled_power_kw)
    every = under_pull(spec, *shared) + own + relations(wheels.open_wrap_deg)
    names = (
        *("driver_teeth", "driven_teeth", "driver_diameter_mm", "driven_diameter_mm", "pitch_mm"),
        *("ratio", "driver_rpm", "driven_rpm", "speed_m_s", "tension_n", "power_kw", *whole, *lesser),
    )
    pair = dict(zip(("driver_teeth", "driven_teeth"), spec.teeth or (), strict=False))
    problem = Problem.of(spec, every, whole, *((name,) for name in names), **pair)
    return problem.asking_first("driver_teeth", "driven_teeth", "pitch", *WheelKeys.model_fields)


def solve_toothed(spec: ToothedKeys, problem: Problem, band: tuple[str, Rounding]) -> list[Answer]:
    """Solve with whole teeth, and a whole count of the `band`."""
    chosen = []
    if problem.finds("ratio") and not problem.finds("driver_teeth"):
        chosen = [_smaller_wheel(problem.explore()[0].values["ratio"], spec.min_teeth)]
        problem = replace(problem, given={**problem.given, chosen[0].quantity: chosen[0].value})
    answers = solve_whole(problem, (("driver_teeth", NEAREST), ("driven_teeth", NEAREST), band), _WISHES)
    return [replace(answer, working=(*chosen, *answer.working)) for answer in answers]


def _smaller_wheel(wanted: float, fewest: int) -> Step:
    """The fewest teeth that come as near the ratio as any in a short run of counts."""
    step, counts = max(wanted, 1 / wanted), range(fewest, fewest + _CHOICES)
    return Step(
        quantity="driver_teeth" if wanted >= 1 else "driven_teeth",
        equation="the smaller wheel is chosen to suit the ratio",
        numbers=f"of {counts[0]} to {counts[-1]} teeth, the best for a ratio of {number(wanted)}",
        value=min(counts, key=lambda count: round(abs(NEAREST.apply(count * step) / count - step), 9)),
    )
