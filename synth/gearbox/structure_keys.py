"""The keys that say which structures are searched, and for what."""

from typing import ClassVar, Literal

from pydantic import Field, field_validator

from synth.core.errors import InputError
from synth.gearbox.structures.groups import MAX_PAIRS
from synth.gearbox.structures.notation import Pattern, parse_formula
from synth.gearbox.structures.rays import RayGraph, coverings
from synth.input.fields import Choice, Whole
from synth.input.spec import Keys

Objective = Literal["error", "teeth", "volume"]


class StructureKeys(Keys):
    """What is searched, and for what."""

    heading: ClassVar[str] = "Structure"

    formula: str | None = Field(
        None,
        description="As 3(1)2(3), or 3x2 for any characteristics. B(6) is a back gear, "
        "E2(3) a two-speed motor.  [default: the best of all]",
    )
    objective: Choice[Objective] = Field(
        "error",
        description="What to minimise. teeth and volume stay within the tolerance; volume needs power.",
    )
    max_pairs: Whole = Field(
        3, ge=2, le=MAX_PAIRS, description="Most pairs in a stage, with no formula given."
    )
    overlap: bool = Field(False, description="Search overlapping formulas even when a regular one works.")
    back_gear: bool = Field(False, description="With no formula, also search back gears and bypasses.")
    solver: Choice[Literal["auto", "cp-sat"]] = Field(
        "auto", description="cp-sat proves with CP-SAT alone: far slower, and a second opinion."
    )

    @field_validator("formula", mode="before")
    @classmethod
    def _read_formula(cls, value: object) -> object:
        text = str(value) if type(value) is int else value  # formula = 3 is one stage of three pairs
        if isinstance(text, str):
            parse_formula(text)
        return text

    @property
    def pattern(self) -> Pattern | None:
        """The formula, parsed."""
        return None if self.formula is None else parse_formula(self.formula)

    def _check_speed_count(self, speeds: int, motor_speeds: int) -> None:
        pattern, said = parse_formula(self.formula or ""), f"formula = '{self.formula}'"
        if pattern.stated_speeds not in (None, speeds):
            message = f"{said} is for {pattern.stated_speeds} speeds, and {speeds} are wanted."
            raise InputError(message, "formula")
        if fault := _coverage_fault(pattern, speeds, motor_speeds):
            raise InputError(f"{said} {fault}. Correct it, or leave it out to search them all.", "formula")


def _coverage_fault(pattern: Pattern, speeds: int, motor_speeds: int) -> str | None:
    if pattern.formula is None:
        ways = [len(group.levels) for group in pattern.shape.groups if group.branches]
        return None if coverings(speeds, (*ways, motor_speeds)) else f"cannot give {speeds} speeds"
    rays = RayGraph.of(pattern.formula)
    if rays.missed is not None:
        return f"misses speed {rays.missed + 1}: no combination of pairs gives it"
    return None if len(rays.speeds) == speeds else f"gives {len(rays.speeds)} speeds, and {speeds} are wanted"
