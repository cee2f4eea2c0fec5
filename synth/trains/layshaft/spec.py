"""A layshaft box problem."""

from fractions import Fraction
from typing import Literal, Self

from pydantic import Field, model_validator

from synth.core.errors import InputError
from synth.elements.shafts.keys import ShaftKeys
from synth.input.fields import Count, Falling, Many
from synth.input.spec import Spec
from synth.trains.chains import chains_text
from synth.trains.form_keys import FormKeys
from synth.trains.keys import MOST_TEETH, GoalKeys, PairKeys, Speed, need, tooth_sum_at
from synth.trains.values import GivenTeeth, Ratio, fraction


class LayshaftSpec(Spec, PairKeys, GoalKeys, FormKeys, ShaftKeys):
    """A vehicle box: a constant-mesh pair and a pair for each gear, all on one centre distance."""

    kind: Literal["layshaft"] = "layshaft"
    ratios: Falling[Ratio] | None = Field(
        None, min_length=1, max_length=12, description="Input speed / output speed of each gear. 1 is direct."
    )
    output_rpm: Many[Speed] | None = Field(
        None, min_length=1, max_length=12, description="Of each gear: with input_rpm, in place of ratios."
    )
    reverse: Ratio | None = Field(None, description="Ratio of a reverse gear, which runs through an idler.")
    tooth_sum: Count | None = Field(
        None, le=2 * MOST_TEETH, description="Teeth in each pair. By default, whatever is best."
    )
    teeth: GivenTeeth | None = Field(
        None,
        description="Analyse these teeth, as driver/driven: the constant mesh, each gear that is not direct, "
        "then any reverse as driver/idler/driven.",
    )

    @property
    def indirect_ratios(self) -> tuple[Fraction, ...]:
        """The forward ratios that go through the layshaft."""
        return tuple(ratio for ratio in map(fraction, self.ratios or ()) if ratio != 1)

    @property
    def has_reverse(self) -> bool:
        """Whether the last chain is a reverse."""
        return len(self.given[-1]) == 3 if self.given else self.reverse is not None

    @property
    def fixed_sum(self) -> int | None:
        """The tooth sum, if any key fixes it. Where the modules differ, it is that of the constant mesh."""
        modules = self.stage_modules(1)
        if self.centre_distance is None or modules is None or self.fitting:
            return self.tooth_sum
        return tooth_sum_at(self.centre_distance, float(modules[0]))

    @property
    def pair_count(self) -> int:
        """The constant mesh, and a pair for each indirect forward gear."""
        return len(self.given) - self.has_reverse if self.given else 1 + len(self.indirect_ratios)

    def stage_helix(self, stage: int) -> float:
        """A reverse slides into mesh, so it is spur."""
        return super().stage_helix(stage) if stage < self.pair_count else 0.0

    def chain_names(self, chains: int) -> list[str]:
        """What to call each chain of a box that has so many."""
        numbers = [number for number, ratio in enumerate(self.ratios or (), 1) if fraction(ratio) != 1]
        gears = [f"gear {number}" for number in numbers or range(1, chains - self.has_reverse)]
        return ["constant mesh", *gears, *["reverse"] * self.has_reverse]

    @model_validator(mode="after")
    def _check_layshaft(self) -> Self:
        if self.output_rpm:
            need(self, "input_rpm", "With output_rpm it gives the ratios.")
            self.restate("output_rpm", "ratios", tuple(map(self._ratio_between, self.output_rpm)))
        if self.teeth is None:
            need(self, "ratios", "Give the ratio of each gear, or all the teeth to analyse.")
            if self.has_reverse:
                need(self, "reverse", "Give its ratio, or leave it out of teeth.")
        if self.ratios and (not self.indirect_ratios or len(set(self.ratios)) < len(self.ratios)):
            message = f"ratios = {list(self.ratios)}: give each ratio once, and at least one that is not 1."
            raise InputError(message, "ratios")
        self._check_form(self.teeth)
        if self.tooth_sum and self.fitting:
            raise InputError("tooth_sum is for pairs that need no fitting. Leave it out.", "tooth_sum")
        if self.fixed_sum != (self.tooth_sum or self.fixed_sum):
            message = f"tooth_sum = {self.tooth_sum}, but centre_distance and module give {self.fixed_sum}."
            raise InputError(f"{message} Keep one.", "tooth_sum")
        self._check_load(self.teeth)
        if self.given is not None:
            reverse = self.has_reverse or self.reverse is not None
            gears = len(self.indirect_ratios) or max(1, len(self.given) - 1 - reverse)
            if list(map(len, self.given)) != [2] * (1 + gears) + [3] * reverse:
                wanted = f"{1 + gears} pairs, the constant mesh first"
                wanted += ", then driver/idler/driven" if reverse else ""
                raise InputError(f"teeth = {chains_text(self.given)}: give {wanted}.", "teeth")
        self._check_lists()
        return self

    def _check_lists(self) -> None:
        pairs = self.pair_count
        if self.modules and len(self.modules) != pairs + self.has_reverse:
            names = ", ".join(self.chain_names(pairs + self.has_reverse))
            raise InputError(f"modules = {list(self.modules)}: give one each for {names}.", "modules")
        if self.helix_angle and len(self.helix_angle) not in (1, pairs):
            message = f"give one, or one for each of the {pairs} forward pairs, the constant mesh first."
            raise InputError(f"helix_angle = {list(self.helix_angle)}: {message}", "helix_angle")
        if self.centre_distance and not self.fitting:
            for module in (self.modules or ())[:pairs]:
                tooth_sum_at(self.centre_distance, module)
