"""The groups of keys that the kinds of train share."""

import math
import operator
import re
from fractions import Fraction
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from synth.core.errors import InputError
from synth.core.exact import exact
from synth.elements.gears.settings import SizingKeys
from synth.elements.gears.tooth_counts import ToothKeys
from synth.elements.shafts.strength import torque_nm
from synth.input.fields import Choice, Count, Length, Many, Number, Percent, Rpm, Torque
from synth.input.spec import Keys, SearchKeys, Spec
from synth.trains.chains import Chains, gears_of, pairs_of
from synth.trains.values import KnownTeeth, fraction, kept

Objective = Literal["error", "teeth"]

Bound = Literal["over", "at-least", "under", "at-most"]

RATIO_HELP = "Input speed / output speed: 47, 47:1 or 127/50; or a floor or a ceiling, as 'over 12'."
MOST_TEETH = 400

Distance = Annotated[Length, Field(ge=0.01, le=1e6)]
Speed = Annotated[Rpm, Field(ge=1e-6, le=1e6)]

# Each bound, its test, and the ways to write it before a ratio.
_BOUNDS = {
    "at-least": (operator.ge, ">=|≥|at[ -]least"),
    "at-most": (operator.le, "<=|≤|at[ -]most|up to"),
    "over": (operator.gt, ">|over|above|more than"),
    "under": (operator.lt, "<|under|below|less than"),
}


class GoalKeys(SearchKeys):
    """What makes one train better than another."""

    heading: ClassVar[str] = "Search"

    objective: Choice[Objective] = Field(
        "error",
        description="error: least error, then fewest teeth. teeth: fewest teeth within the tolerance, "
        "then least error.",
    )
    tolerance: Percent | None = Field(None, description="Largest error allowed. By default there is none.")
    exact: bool = Field(False, description="Allow no error at all.")
    max_total_teeth: Count | None = Field(None, le=10**6, description="Most teeth over all the gears.")
    known_teeth: KnownTeeth | None = Field(
        None, description="Keep these teeth and find each that is written ?. teeth may say the same."
    )

    def __init__(self, /, **values: Any) -> None:
        if "?" in str(values.get("teeth")):
            values["known_teeth"] = values.pop("teeth")
        if isinstance(ratio := values.get("ratio"), str) and isinstance(self, BoundKeys):
            for bound, (_, signs) in _BOUNDS.items():
                if found := re.fullmatch(rf"\s*(?:{signs})\s*(.*)", ratio, re.IGNORECASE):
                    values |= {"ratio": found[1], "ratio_bound": bound}
                    break
        super().__init__(**values)

    def changed(self, **keys: object) -> Self:
        """This spec with some keys changed, checked afresh."""
        return type(self)(**dict(self) | keys)

    @property
    def given(self) -> Chains | None:
        """The teeth, or those that are known: either fixes the shape of the train."""
        return getattr(self, "teeth", None) or self.known_teeth

    @property
    def error_limit(self) -> Fraction | None:
        """The tolerance as a share, not in percent."""
        if self.exact:
            return Fraction(0)
        return None if self.tolerance is None else exact(self.tolerance) / 100

    @model_validator(mode="after")
    def _check_goal(self) -> Self:
        if self.exact and self.tolerance:
            raise InputError(f"tolerance = {self.tolerance:g} contradicts exact. Keep one.", "tolerance")
        if self.objective == "teeth" and self.error_limit is None and not getattr(self, "ratio_bound", None):
            raise InputError(
                "objective = 'teeth' needs an error to keep within. Give tolerance or exact.", "objective"
            )
        if self.known_teeth and list(map(len, self.known_teeth)) != list(map(len, self.given or ())):
            raise InputError("teeth and known_teeth are trains of two shapes. Keep one.", "known_teeth")
        return self


class BoundKeys(Keys):
    """A ratio as a floor or a ceiling."""

    heading: ClassVar[str] = "Search"

    ratio_bound: Choice[Bound] | None = Field(None, description="Keep to this side of the ratio.")

    def keeps_bound(self, ratio: Fraction, wanted: Fraction) -> bool:
        """Whether this ratio is on the right side of the wanted one."""
        return self.ratio_bound is None or bool(_BOUNDS[self.ratio_bound][0](ratio, wanted))


class CutKeys(ToothKeys):
    """The rules for gears that are to be cut, rather than taken from a stock."""

    heading: ClassVar[str] = "Rules"

    max_teeth: Count = Field(150, le=MOST_TEETH, description="Most teeth on any gear. Up to 400.")

    def tooth_counts(self) -> list[int]:
        """Every count that a gear may have, rising."""
        return [teeth for teeth in range(self.min_teeth, self.max_teeth + 1) if self.allows(teeth)]

    def usual_limits(self) -> dict[str, float]:
        """The defaults that the problem itself changes: the limits take in any gears that are known."""
        known = [teeth for teeth in gears_of(getattr(self, "known_teeth", None) or ()) if teeth]
        return {
            "min_teeth": max(4, min([self.min_teeth, *known])),
            "max_teeth": min(MOST_TEETH, max([self.max_teeth, *known])),
        }

    @model_validator(mode="after")
    def _check_counts(self) -> Self:
        self.settle(**{key: v for key, v in self.usual_limits().items() if key not in self.model_fields_set})
        if self.min_teeth > self.max_teeth:
            message = f"min_teeth = {self.min_teeth} is above max_teeth = {self.max_teeth}."
            raise InputError(f"{message} Lower the one or raise the other.", "min_teeth")
        if not self.tooth_counts():
            key = "use_teeth" if self.use_teeth else "avoid_teeth"
            message = f"{key} leaves no tooth count from {self.min_teeth} to {self.max_teeth}."
            raise InputError(f"{message} Change it, or min_teeth and max_teeth.", key)
        return self


class PairKeys(CutKeys):
    """The rules for trains of external pairs."""

    heading: ClassVar[str] = "Rules"

    max_stage_ratio: Number = Field(10, ge=1, le=1000, description="Steepest ratio of any pair, up or down.")

    def usual_limits(self) -> dict[str, float]:
        known = [pair for pair in pairs_of(getattr(self, "known_teeth", None) or ()) if all(pair)]
        steepest = max([self.max_stage_ratio, *(math.ceil(max(pair) / min(pair)) for pair in known)])
        return super().usual_limits() | {"max_stage_ratio": float(min(steepest, 1000))}


class LoadKeys(SizingKeys):
    """The load on a train, and the sizes of one that exists."""

    heading: ClassVar[str] = "Sizing"

    input_rpm: Speed | None = Field(None, description="Speed of the input shaft, as 1440 or 1rev/h.")
    torque: Annotated[Torque, Field(ge=1e-6, le=1e9)] | None = Field(
        None, description="Torque on the input shaft, in place of power."
    )
    face_widths: Many[Distance] | None = Field(
        None, min_length=1, description="With teeth and power, rate these widths: one, or one a stage."
    )

    def _ratio_between(self, output_rpm: float) -> float | str:
        return kept(exact_rpm(self.input_rpm or 1) / exact_rpm(output_rpm))

    def _take_output_rpm(
        self, output_rpm: float | None, ratio: float | str | None, own: Fraction | None
    ) -> None:
        """It gives the ratio, or else the input speed. `own` is the ratio of any given teeth."""
        if output_rpm is None:
            return
        if self.input_rpm is not None:
            if ratio is not None and fraction(ratio) != fraction(self._ratio_between(output_rpm)):
                raise InputError("ratio, input_rpm and output_rpm disagree. Give two of them.", "output_rpm")
            self.restate("output_rpm", "ratio", self._ratio_between(output_rpm))
        elif reduction := own or (ratio and abs(fraction(ratio))):
            self.restate("output_rpm", "input_rpm", float(exact_rpm(output_rpm) * reduction))
            if not 1e-6 <= (self.input_rpm or 0) <= 1e6:
                raise InputError(
                    f"output_rpm = {output_rpm:g} needs {self.input_rpm:g} rpm in.", "output_rpm"
                )
        else:
            raise InputError("input_rpm is missing. With output_rpm it gives the ratio.", "input_rpm")

    def _check_load(self, teeth: Chains | None) -> None:
        if (self.power or self.torque) and self.input_rpm is None:
            raise InputError("input_rpm is missing. Sizing for a load needs the input speed.", "input_rpm")
        if self.torque and self.input_rpm:
            self.restate("torque", "power", self.torque / torque_nm(1.0, self.input_rpm))
            if not 1e-6 <= (self.power or 0) <= 1e6:
                message = f"torque and input_rpm come to {self.power:.3g} kW."
                raise InputError(f"{message} Gears are sized for 1 mW to 1000 MW.", "torque")
        if self.face_widths is None:
            return
        if teeth is None or self.power is None:
            message = "face_widths rates a train that exists. Give teeth and power too, or leave it out."
            raise InputError(message, "face_widths")
        if len(self.face_widths) not in (1, len(teeth)):
            message = f"face_widths has {len(self.face_widths)} widths for {len(teeth)} stages."
            raise InputError(f"{message} Give one, or one a stage.", "face_widths")


def exact_rpm(rpm: float) -> Fraction:
    """As `exact`, and for the slow speeds of a clock too.

    >>> exact_rpm(1 / 1440)
    Fraction(1, 1440)
    """
    slow = Fraction(rpm).limit_denominator(200_000)
    return slow if float(slow) == rpm else exact(rpm)


def tooth_sum_at(centre_distance: float, module: float) -> int:
    """The tooth sum of standard gears at these centres.

    >>> tooth_sum_at(200, 3.125)
    128
    """
    teeth = 2 * exact(centre_distance) / exact(module)
    if teeth.denominator > 1:
        near = " or ".join(f"{count * module / 2:.10g}" for count in (int(teeth), int(teeth) + 1) if count)
        shown = next(
            (text for digits in range(6, 18) if "." in (text := f"{float(teeth):.{digits}g}")), teeth
        )
        raise InputError(
            f"centre_distance = {centre_distance:g} at module {module:g} needs a tooth sum of "
            f"{shown}, which is not whole. Use {near}, or reach it with fit = shift or helix.",
            "centre_distance",
        )
    return int(teeth)


def need(spec: Spec, key: str, why: str) -> None:
    """Refuse a spec that lacks this key."""
    if getattr(spec, key) is None:
        raise InputError(f"{key} is missing. {why}", key)
