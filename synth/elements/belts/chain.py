"""Roller chains."""

import math
from dataclasses import replace
from typing import Annotated, Literal

from pydantic import Field

from synth.core.result import Result
from synth.elements.belts.tension import max_tension_n
from synth.elements.belts.toothed import Toothed, ToothedKeys, on_both_wheels, pose_toothed, solve_toothed
from synth.elements.belts.wheels import centrifugal_tension_n
from synth.elements.equations.counts import UP_TO_EVEN
from synth.elements.equations.problem import Problem
from synth.elements.equations.relation import cos, formula, product, relations, sin
from synth.elements.equations.solution import Answer
from synth.elements.equations.solver import worked
from synth.input.fields import Count, Force, Number, Power, Unit
from synth.input.spec import Spec

_LEAST_WRAP_DEG = 120
_TIP_PITCHES = 0.6  # the tips of two sprockets together stand about this far above their pitch circles


class ChainSpec(ToothedKeys, Spec):
    """A roller chain drive. Whatever is left out is solved for."""

    kind: Literal["chain"] = "chain"
    links: Count | None = Field(None, description="The length in pitches, in place of the centre distance.")
    breaking_load: Force | None = Field(None, description="Of the chain, all strands together.")
    safety_factor: Number | None = Field(None, description="Breaking load over the greatest tension.")
    mass: Annotated[float, Field(gt=0), Unit("kg/m")] | None = Field(
        None, description="Of a metre of chain. Left out, so is centrifugal tension."
    )
    rated_power: Power | None = Field(None, description="The maker's rating at the driver's speed.")
    tooth_factor: Number | None = Field(None, description="What the maker multiplies that by for the teeth.")


class Chain(Toothed):
    """One chain drive that fits the givens."""

    links: int | None = None
    links_needed: float | None = None
    chordal_variation_percent: float | None = None
    mass_kg_m: float | None = None
    centrifugal_tension_n: float | None = None
    max_tension_n: float | None = None
    breaking_load_n: float | None = None
    safety_factor: float | None = None
    rated_power_kw: float | None = None
    tooth_factor: float | None = None


class ChainResult(Chain, Result):
    """`alternatives` holds any second drive that also fits."""

    kind: Literal["chain"] = "chain"
    spec: ChainSpec
    alternatives: tuple[Chain, ...] = ()

    @property
    def ok(self) -> bool:
        """False when the chain would break."""
        return self.safety_factor is None or self.safety_factor >= 1


@formula("driver_diameter_mm", "d1 = p/sin(180/z1)")
def pitch_diameter_mm(pitch_mm: float, driver_teeth: float) -> float:
    """The circle through the centres of the seated rollers, for two teeth or more.

    >>> round(pitch_diameter_mm(47.0755, 40))  # Khurmi and Gupta, Theory of Machines, example 11.23
    600
    """
    return pitch_mm / sin(180 / driver_teeth) if driver_teeth >= 2 else math.nan


@formula("links", "Ln = 2·x + (z1 + z2)/2 + ((z2 − z1)/(2·π))²/x")
def links(centre_pitches: float, driver_teeth: float, driven_teeth: float) -> float:
    """The usual approximation to a chain's length in pitches, while neither sprocket is inside the other.

    >>> round(links(50, 21, 42), 2)  # Jindal, Machine Design, example 30-3
    131.72
    """
    offset = abs(driven_teeth - driver_teeth) / (2 * math.pi)
    if centre_pitches <= offset:
        return math.nan
    return 2 * centre_pitches + (driver_teeth + driven_teeth) / 2 + offset**2 / centre_pitches


length_mm = product("length_mm", "links", "pitch_mm")


@formula("chordal_variation_percent", "Δv = 100·(1 − cos(180/min(z1, z2)))")
def chordal_variation_percent(driver_teeth: float, driven_teeth: float) -> float:
    """How far the chain's speed dips below its peak, as the smaller sprocket turns like a polygon.

    >>> round(chordal_variation_percent(6, 12), 1)
    13.4
    """
    return 100 * (1 - cos(180 / min(driver_teeth, driven_teeth)))


@formula("safety_factor", "S = Q/Tmax")
def safety_factor(breaking_load_n: float, max_tension_n: float) -> float:
    """Against breaking. Wear and fatigue, which set a maker's rating, call for far more than 1.

    >>> round(safety_factor(10700, 767.647), 2)  # Jindal, example 30-3
    13.94
    """
    return breaking_load_n / max_tension_n


# A maker's rating, corrected for the teeth of the smaller sprocket: Jindal, example 30-3.
allowed_power_kw = product("power_kw", "tooth_factor", "rated_power_kw")


def pose_chain(spec: ChainSpec) -> Problem:
    """The relations and givens of a chain drive."""
    own = on_both_wheels(relations(pitch_diameter_mm))
    # The tight side carries the whole pull. That of the chain's own sag is left out.
    own += relations(links, length_mm, max_tension_n, safety_factor, tight_tension_n="tension_n")
    own += relations(allowed_power_kw, power_kw=spec.sized_for("power_kw"))
    own += relations(centrifugal_tension_n) if spec.mass else ()
    lesser = ("links", "centre_pitches", "safety_factor", "breaking_load_n", "rated_power_kw", "tooth_factor")
    problem = pose_toothed(spec, own, ("links", "centre_distance_mm", "length_mm", "wrap_deg"), *lesser)
    if spec.mass is None:
        note = "No mass is given, so centrifugal tension is left out."
        problem = replace(problem, assumed={"centrifugal_tension_n": (0, note)})
    if spec.rated_power is not None:
        return problem.assuming("tooth_factor", 1, "No tooth_factor is given, so 1 is assumed.")
    return problem


def solve_chain(spec: ChainSpec) -> ChainResult:
    """Find whatever the spec leaves out of a chain drive."""
    answers = solve_toothed(spec, pose_chain(spec), ("links", UP_TO_EVEN))
    return ChainResult.of(spec, [_judged(_with_chordal_action(answer)) for answer in answers])


def _with_chordal_action(answer: Answer) -> Answer:
    if known := [name for name in ("driver_teeth", "driven_teeth") if name in answer.values]:
        (chordal,) = relations(chordal_variation_percent, driver_teeth=known[0], driven_teeth=known[-1])
        return answer.after(worked(chordal, answer.values))
    return answer


def _judged(answer: Answer) -> Answer:
    value = answer.values.get
    if value("links", 0) % 2 == 1:
        answer = answer.warning("An odd number of links needs a cranked link, which is weaker than the rest.")
    if value("wrap_deg", 180) < _LEAST_WRAP_DEG:
        fault = f"The wrap is under {_LEAST_WRAP_DEG}°, so the chain may jump."
        answer = answer.warning(f"{fault} Use a longer centre distance.")
    if value("gap_mm", math.inf) < _TIP_PITCHES * value("pitch_mm", 0):
        answer = answer.warning("The sprockets' teeth may touch. Use a longer centre distance.")
    if value("safety_factor", 1) < 1:
        answer = answer.warning("The chain breaks: its greatest tension is above its breaking load.")
    return answer
