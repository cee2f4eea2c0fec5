"""A change-gear problem."""

from fractions import Fraction
from typing import Literal, Self

from pydantic import Field, model_validator

from synth.core.errors import InputError
from synth.core.exact import exact
from synth.input.fields import Count, Many, Modules, Whole
from synth.input.spec import Spec
from synth.trains.chains import meshes_of
from synth.trains.keys import MOST_TEETH, BoundKeys, Distance, GoalKeys, LoadKeys, need
from synth.trains.values import GivenTeeth, Leadscrew, Pitch, Ratio, Trains

MOST_STUDS = 2
MOST_PLANES = MOST_STUDS + 1


class ChangeGearsSpec(Spec, GoalKeys, BoundKeys, LoadKeys):
    """The gears between a lathe's spindle and its leadscrew, taken from those that are owned."""

    kind: Literal["change-gears"] = "change-gears"
    pitch: Modules[Pitch] | None = Field(
        None,
        min_length=1,
        max_length=200,
        description="Thread to cut, as 1mm, 26tpi, M8 or 1/4-20; or a worm, as 1module or 16dp. "
        "Several give a chart.",
    )
    leadscrew: Leadscrew | None = Field(
        None,
        description="Pitch of the leadscrew, as 3mm or 16tpi. For a quick-change box, the pitch that each "
        "setting cuts with 1:1 gears. A unit on the last alone is that of all.",
    )
    ratio: Ratio | None = Field(
        None, description="Input speed / output speed, which is driven / drivers, in place of a thread."
    )
    gears: Many[Count] | None = Field(
        None,
        min_length=1,
        max_length=100,
        description="Teeth of each gear owned; repeat one that is owned twice.",
    )
    spindle_gear: Count | None = Field(
        None, le=MOST_TEETH, description="Teeth of a fixed first driver, which is not one of the gears."
    )
    studs: Whole = Field(
        1,
        ge=0,
        le=MOST_STUDS,
        description="Studs on the banjo, 0 to 2. Each takes two gears keyed together, or an idler.",
    )
    planes: Whole = Field(
        2,
        ge=1,
        le=MOST_PLANES,
        description="Planes that gears can run in, 1 to 3. With 2, the first and third pairs share one.",
    )
    clearance: Whole = Field(
        15,
        ge=0,
        le=MOST_TEETH,
        description="Teeth by which a gear must stay short of any shaft that it passes.",
    )
    centre_distance: Distance | None = Field(
        None, description="From the first driver's shaft to the leadscrew. With module, the train must reach."
    )
    banjo_length: Distance | None = Field(
        None, description="From the leadscrew to the far end of the slot for the studs. Needs module."
    )
    teeth: GivenTeeth | None = Field(
        None, description="Analyse these teeth, from the spindle: driver/driven, with any idler between."
    )
    setups: Trains | None = Field(
        None, description="Analyse a chart: the teeth for each pitch, with semicolons between."
    )
    fewest_changes: bool = Field(
        False,
        description="Within the tolerance, change the fewest gears from each thread to the next. A change "
        "is a gear put on, taken off or swapped.",
    )
    buy: bool | None = Field(
        None,
        description="Name the one more gear that would help most: by default, if a thread misses. It "
        "tries 20 to 127 teeth, for the fewest misses and then the least error.",
    )

    @property
    def settings(self) -> tuple[float | str, ...]:
        """The pitch of the leadscrew, or that of each setting of the box. None for a plain ratio."""
        if self.leadscrew is None:
            return ()
        return self.leadscrew if isinstance(self.leadscrew, tuple) else (self.leadscrew,)

    @property
    def is_chart(self) -> bool:
        """Whether the answer has a row for each thread, or for each setting."""
        return bool(self.setups) or len(self.pitch or self.settings) > 1

    def half_modules(self, length: float | None) -> Fraction | None:
        """A length as the tooth sum that spans it."""
        return None if length is None or self.module is None else 2 * exact(length) / exact(self.module)

    @model_validator(mode="after")
    def _check_change_gears(self) -> Self:
        self._check_target()
        if self.teeth is None and self.setups is None:
            need(self, "gears", "List the gears that the lathe has, as 20,20,30,35.")
        elif self.setups is not None and (self.teeth or len(self.setups) != len(self.pitch or ())):
            raise InputError("setups needs one train for each pitch, and no teeth.", "setups")
        elif self.teeth and len(self.pitch or ()) > 1 and len(self.settings) == 1:
            raise InputError("pitch lists several threads, and teeth is one train. Give one pitch.", "pitch")
        if self.buy and (self.teeth or self.setups):
            raise InputError("buy is for threads whose gears are to be chosen. Leave out the teeth.", "buy")
        if self.known_teeth and "studs" not in self.model_fields_set:
            self.settle(studs=min(MOST_STUDS, max(self.studs, len(meshes_of(self.known_teeth)) - 1)))
        if self.fewest_changes and (self.error_limit is None or self.top):
            message = "fewest_changes needs tolerance or exact, and gives one train a thread, so no top."
            raise InputError(message, "fewest_changes")
        if max(self.gears or [0]) > MOST_TEETH:
            message = f"gears has one of {max(self.gears or [0])} teeth. Give at most {MOST_TEETH}."
            raise InputError(message, "gears")
        if self.centre_distance or self.banjo_length:
            need(self, "module", "Lengths can be set against teeth only with the gears' module.")
        self._check_load(self.teeth)
        return self

    def _check_target(self) -> None:
        if self.ratio_bound:
            need(self, "ratio", "ratio_bound makes it a floor or a ceiling.")
        if self.ratio is None:
            need(self, "leadscrew", "Give its pitch, as 3mm or 16tpi; or give a plain ratio.")
            if self.teeth is None:
                need(self, "pitch", "Give the thread to cut, or teeth to analyse.")
        elif self.pitch or self.leadscrew:
            raise InputError("ratio takes the place of pitch and leadscrew. Leave it out, or them.", "ratio")
