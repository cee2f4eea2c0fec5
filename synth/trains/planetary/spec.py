"""A planetary stage problem."""

from fractions import Fraction
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from synth.core.errors import InputError
from synth.elements.gears.form_keys import Shifts
from synth.elements.shafts.keys import ShaftKeys
from synth.input.fields import Choice, Count
from synth.input.spec import Spec
from synth.trains.chains import chains_text
from synth.trains.keys import RATIO_HELP, BoundKeys, CutKeys, Distance, GoalKeys, LoadKeys, Speed, need
from synth.trains.values import GivenTeeth, SignedRatio, fraction
from synth.transmission.parts import Member

_MEMBERS: tuple[Member, ...] = ("sun", "ring", "carrier")  # fastest first, whichever is fixed


class PlanetarySpec(Spec, CutKeys, GoalKeys, BoundKeys, LoadKeys, ShaftKeys):
    """One stage of a sun, evenly spaced planets and a ring."""

    kind: Literal["planetary"] = "planetary"
    ratio: SignedRatio | None = Field(None, description=RATIO_HELP)
    output_rpm: Speed | None = Field(
        None, description="With input_rpm it gives the ratio; or else input_rpm."
    )
    planets: Count = Field(3, le=24, description="Number of planets.")
    fixed: Choice[Member] = Field("ring", description="The member that is held still.")
    input: Choice[Member] | None = Field(
        None, description="The member that drives. By default, the one that reduces if the ratio is above 1."
    )
    teeth: GivenTeeth | None = Field(None, description="Analyse these teeth: sun/planet/ring.")
    centre_distance: Distance | None = Field(
        None, description="From sun to planet, for given teeth and module. Profile shift reaches it."
    )
    profile_shift: Shifts | None = Field(
        None, description="Of given teeth: auto; sun,planet,ring; or with centre_distance, the sun's alone."
    )

    @property
    def is_shifted(self) -> bool:
        """Whether the teeth may have profile shift."""
        return bool(self.centre_distance or self.profile_shift)

    @property
    def driving(self) -> Member:
        """The input member."""
        increases = self.ratio is not None and abs(fraction(self.ratio)) < 1
        return self.input or [member for member in _MEMBERS if member != self.fixed][increases]

    @property
    def driven(self) -> Member:
        """The output member."""
        return next(member for member in _MEMBERS if member not in (self.fixed, self.driving))

    def ratio_terms(self, sun: Any, ring: Any) -> tuple[Any, Any]:
        """The size of the ratio, as its top and bottom, for teeth or arrays of them.

        By Willis, with the third member still the speeds of the other two are inverse to these weights.
        """
        weights = {"sun": sun, "ring": ring, "carrier": sun + ring}
        return weights[self.driven], weights[self.driving]

    @model_validator(mode="after")
    def _check_planetary(self) -> Self:
        if self.given and list(map(len, self.given)) != [3]:
            raise InputError(
                f"teeth = {chains_text(self.given)}: give sun/planet/ring, as 18/27/72.", "teeth"
            )
        if self.input == self.fixed:
            raise InputError(f"input = '{self.input}' is the fixed member. Choose another.", "input")
        own = Fraction(*self.ratio_terms(*self.teeth[0][::2])) if self.teeth else None
        self._take_output_rpm(self.output_rpm, self.ratio, own)
        if self.teeth is None or self.ratio_bound:
            need(self, "ratio", "Give the ratio to design for, or all the teeth to analyse.")
        is_backward = self.ratio is not None and fraction(self.ratio) < 0
        if is_backward and self.ratio_bound:
            message = "ratio: a floor or a ceiling is on the size of the ratio."
            raise InputError(f"{message} Drop the sign.", "ratio")
        if is_backward and self.fixed != "carrier":
            message = f"ratio = {self.ratio}: the output turns backwards only when the carrier is fixed."
            raise InputError(f"{message} Fix the carrier, or drop the sign.", "ratio")
        self._check_load(self.teeth)
        if self.is_shifted:
            need(self, "teeth", "A shifted stage is checked, not designed.")
        if self.centre_distance:
            need(self, "module", "The shifts for a centre_distance depend on it.")
        shifts = self.profile_shift
        if isinstance(shifts, tuple) and len(shifts) != 3 and not (len(shifts) == 1 and self.centre_distance):
            message = "give those of sun, planet and ring; or the sun's and a centre_distance."
            raise InputError(f"profile_shift = {list(shifts)}: {message}", "profile_shift")
        if self.is_shifted and self.teeth and self.teeth[0][2] <= self.teeth[0][1]:
            raise InputError(f"teeth = {chains_text(self.teeth)}: the ring must outnumber a planet.", "teeth")
        return self
