"""A gearbox problem."""

import math
import re
from statistics import fmean
from typing import Literal, Self

from pydantic import Field, ModelWrapValidatorHandler, model_validator

from synth.core.errors import InputError
from synth.core.words import counted
from synth.elements.gears.settings import SizingKeys
from synth.elements.gears.tooth_counts import tooth_violations
from synth.elements.shafts.keys import ShaftKeys
from synth.gearbox.drive import InputKeys, Powers
from synth.gearbox.hand_design import HandDesignKeys, by_ratio
from synth.gearbox.machine_keys import MachineKeys
from synth.gearbox.practice import PRACTICE_KEYS, PracticeKeys, practice_defaults
from synth.gearbox.rules.catalogue import OwnKeys
from synth.gearbox.rules.keys import ConstraintKeys
from synth.gearbox.structure_keys import StructureKeys
from synth.gearbox.structures.fitting import own_formula, speeds_by_level
from synth.gearbox.structures.groups import Bypass, Formula, back_gear
from synth.gearbox.structures.rays import RayGraph
from synth.gearbox.structures.structure import Structure
from synth.gearbox.targets import TargetKeys
from synth.input.one_or_more import as_tuple
from synth.input.spec import SearchKeys, Spec

_NOMINAL_INPUT_RPM = 1000.0
_RANGE_TOLERANCE_PERCENT = 2.0


class GearboxSpec(
    TargetKeys,
    StructureKeys,
    InputKeys,
    HandDesignKeys,
    ConstraintKeys,
    OwnKeys,
    SearchKeys,
    PracticeKeys,
    SizingKeys,
    MachineKeys,
    ShaftKeys,
    Spec,
):
    """A stepped gearbox: the speeds wanted, the rules to keep and, with `power`, the load to size it for."""

    kind: Literal["gearbox"] = "gearbox"
    power: Powers | None = Field(  # type: ignore[assignment]
        None,
        description="Power put in, or that at each of the motor's speeds. Gears are sized when it is given.",
    )

    @model_validator(mode="wrap")
    @classmethod
    def _doubt_one_power(cls, keys: object, read: ModelWrapValidatorHandler[Self]) -> Self:
        """`3,4` is 3.4 kW for a motor of one speed, but may be two powers for a motor of two."""
        if isinstance(keys, dict) and re.fullmatch(r"\s*\d+,\d+\D*", power := str(keys.get("power"))):
            motor = InputKeys(**{key: keys[key] for key in ("input_rpm", "motor_rpm") if key in keys})
            if len(motor.motor_factors) == 2:
                readings = f"'{power.replace(',', '; ')}' or '{power.replace(',', '.')}'"
                raise InputError(
                    f"power = '{power}': could be {readings}. Write the one that you mean.", "power"
                )
        return read(keys)

    @model_validator(mode="wrap")
    @classmethod
    def _follow_practice(cls, keys: object, read: ModelWrapValidatorHandler[Self]) -> Self:
        """Its defaults do not count as given, so `changed` works them out afresh."""
        if not isinstance(keys, dict):
            return read(keys)
        spec = read(keys | (defaults := practice_defaults(keys)))
        spec.model_fields_set.difference_update(defaults)
        return spec

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.practice == "machine-tool":
            if self.power is None:
                raise InputError(
                    "practice = 'machine-tool' needs power, since it sets the sizing.", "practice"
                )
            if self.full_power_rpm is None:
                self.settle(full_power_rpm=self._usual_full_power_rpm())
                self.model_fields_set.discard("full_power_rpm")
        for key in ("clutch", "brake", "full_power_rpm"):
            if getattr(self, key) is not None and self.power is None:
                raise InputError(f"{key} needs power, from which the torques follow.", key)
        if self.objective == "volume" and self.power is None:
            raise InputError("objective = 'volume' needs power, since the gears must be sized.", "objective")
        if self.objective == "volume" and self.solver == "cp-sat":
            raise InputError(
                "solver = 'cp-sat' takes objective error or teeth: its model has no sizes.", "solver"
            )
        if len(as_tuple(self.power)) not in (0, 1, speeds := len(self.motor_factors)):
            message = (
                f"power lists {len(as_tuple(self.power))}, and the motor has {counted(speeds, 'speed')}."
            )
            raise InputError(f"{message} Give one, or one for each.", "power")
        self._check_motor_term()
        self.check_machine(len(self.targets_rpm), self.power is not None)
        self._check_speed_limits()
        self._check_given_stages()
        if self.pattern and self.has_targets:
            self._check_speed_count(len(self.targets_rpm), len(self.motor_factors))
            if mismatch := self.stage_mismatch(self.pattern.shape):
                raise InputError(f"formula = '{self.formula}' {mismatch[1]}.", mismatch[0])
        return self

    def _check_motor_term(self) -> None:
        if pattern := self.pattern:
            motor, speeds = pattern.shape.motor, len(self.motor_factors)
            if (motor.speeds if motor else speeds if pattern.is_open else 1) != speeds:
                mend = "List them in input_rpm or motor_rpm"
                if speeds > 1:
                    mend = f"Begin it with E{speeds} and its characteristic"
                stated = counted(motor.speeds if motor else 1, "speed")
                given = speeds if self.motor_speeds_rpm else "none"
                message = f"formula = '{self.formula}' is for a motor of {stated}, and {given} given."
                raise InputError(f"{message} {mend}.", "formula")

    def _check_speed_limits(self) -> None:
        top = max(self.targets_rpm) * self.overspeed
        if self.full_power_rpm and self.full_power_rpm > top:
            message = f"full_power_rpm = {self.full_power_rpm:g} is above the highest speed, {top:g} rpm."
            raise InputError(f"{message} The box would never carry full power.", "full_power_rpm")
        for what, rpm in (
            ("the highest target", top),
            ("input_rpm", max(as_tuple(self.input_rpm), default=0) * self.overspeed),
        ):
            if self.max_shaft_rpm and rpm > self.max_shaft_rpm:
                message = f"max_shaft_rpm = {self.max_shaft_rpm:g} is below {what}, {rpm:g} rpm. Raise it."
                raise InputError(message, "max_shaft_rpm")

    def _check_given_stages(self) -> None:
        for stage, tooth_sum in self.given_sums.items():
            if tooth_sum > self.max_tooth_sum:
                raise InputError(
                    f"stage {stage} is given a tooth sum of {tooth_sum}, above max_tooth_sum = "
                    f"{self.max_tooth_sum}. Raise max_tooth_sum.",
                    "max_tooth_sum",
                )
        for stage, pairs in (self.stage_pairs or {}).items():
            for broken in tooth_violations(pairs, self, f"stage {stage}"):
                message = f"stage_pairs breaks {broken.rule}: {broken.message}."
                raise InputError(f"{message} Change {broken.rule} to keep it.", "stage_pairs")

    def stage_mismatch(self, formula: Formula) -> tuple[str, str] | None:
        """The key that a box of this formula cannot honour, and why."""
        pair_counts = [stage.pairs for stage in formula.stages]
        stages, first_bypassed = len(pair_counts), next(formula.bypasses, [math.inf])[0]
        if (number := max(self.shared_gear or [0])) > first_bypassed:
            why = f"has a bypass at or before shaft {number}, and a gear is shared only ahead of one"
            return "shared_gear", why
        for key in ("shared_gear", "stage_sum", "stage_pairs"):
            if (number := max(getattr(self, key) or [0])) > stages:
                what = "driving shaft" if key == "shared_gear" else "stage"
                return key, f"has no {what} {number}, which {key} names"
        for key, table in (("clutch", self.clutch), ("brake", self.brake)):
            if table and (table.shaft or 0) > formula.spindle + 1:
                return key, f"has no shaft {table.shaft} for the {key}"
        for stage, pairs in (self.stage_pairs or {}).items():
            if len(pairs) > pair_counts[stage - 1]:
                why = f"has too few pairs in stage {stage} for the {len(pairs)} in stage_pairs"
                return "stage_pairs", why
        return None

    @property
    def powers_kw(self) -> list[float]:
        """The power at each of the motor's speeds, rising. They are given in the order of those speeds."""
        powers, speeds = as_tuple(self.power), as_tuple(self.motor_rpm or self.input_rpm)
        if len(powers) > 1:
            return [power for _, power in sorted(zip(speeds, powers, strict=True))]
        return list(powers) * len(self.motor_factors)

    @property
    def constant_torque_below_rpm(self) -> float | None:
        """The spindle speed below which the gears carry less power. A variable motor has its own."""
        return None if self.motor_max_rpm else self.full_power_rpm

    @property
    def ends_in_back_gear(self) -> bool:
        """Whether the last two stages of `teeth` are one."""
        if pattern := self.pattern:
            return isinstance(last := pattern.shape.groups[-1], Bypass) and last == back_gear(last.offset)
        return self.back_gear and [len(pairs) for pairs in (self.teeth or ())[-2:]] == [1, 1]

    @property
    def own_formula(self) -> Formula:
        """That of `teeth`, where there are no targets to fit one to."""
        teeth = by_ratio(self.given_stages(self.ends_in_back_gear))
        if self.pattern and (given := self.pattern.formula):
            formula = Structure.of(given, len(teeth) - len(given.stages) if self.motor_gears else 0).formula
            fits = [stage.pairs for stage in formula.stages] == list(map(len, teeth))
            if fits and RayGraph.of(given).missed is None:
                return formula
            raise InputError(
                f"teeth does not fit formula = '{self.formula}', or that misses a speed.", "teeth"
            )
        return own_formula(teeth, tuple(self.motor_speeds_rpm or [1]), self.ends_in_back_gear)

    @property
    def input_choices_rpm(self) -> list[float] | None:
        """A machine with no targets has nothing to choose its input by."""
        if self.has_targets:
            return super().input_choices_rpm
        if len(self.belts) > 1:
            raise InputError(
                "with no speeds, the belt cannot be chosen. Give input_rpm, the speed after it.", "primary"
            )
        return super().input_choices_rpm or [_NOMINAL_INPUT_RPM]

    @property
    def tolerance_percent(self) -> float:
        """A variable-speed motor's ranges are far apart, but their ends should be as asked."""
        if self.motor_max_rpm and self.tolerance is None:
            return _RANGE_TOLERANCE_PERCENT
        return super().tolerance_percent

    def _implied_targets(self) -> tuple[float, ...] | None:
        if not self.has_targets and self.teeth:
            teeth = by_ratio(self.given_stages(self.ends_in_back_gear))
            motor = [min(self.input_choices_rpm or []) * factor for factor in self.motor_factors]
            return tuple(map(fmean, speeds_by_level(self.own_formula, teeth, motor)))
        if self.motor_max_rpm and self.speeds is None:
            return self._range_targets(self.overspeed, self.full_power_rpm)
        return None

    def search_warnings(self) -> list[str]:
        """What a search of this spec does that its author may not expect."""
        unused = "teeth is not used by a search. `synth check` audits those teeth; stage_pairs keeps some."
        return [*self.target_warnings(), unused] if self.teeth else self.target_warnings()

    def _usual_full_power_rpm(self) -> float | None:
        if self.practice == "textbook" or self.motor_max_rpm:
            return None
        return self.targets_rpm[(len(self.targets_rpm) - 1) // 3]

    def implied_keys(self) -> set[str]:
        """Those of `practice` that hold its defaults."""
        usual = {key: type(self).model_fields[key].default for key in PRACTICE_KEYS}
        usual |= practice_defaults({key: value for key, value in self if key not in PRACTICE_KEYS})
        usual["full_power_rpm"] = self._usual_full_power_rpm()
        return {key for key, value in usual.items() if getattr(self, key) == value}

    def changed(self, **keys: object) -> Self:
        """This spec with some keys changed, checked afresh. None leaves a key out, as in a remedy."""
        implied = PRACTICE_KEYS - self.model_fields_set
        keys = {key: value for key, value in self if key not in implied} | keys
        known = type(self).model_fields
        return type(self)(**{key: each for key, each in keys.items() if each is not None or key not in known})
