"""One view of gearboxes and trains: what the checker finds in a set of teeth, and the rules it would need."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from synth.core.result import Result, Status, Violation, teeth_text
from synth.gearbox.audit import given_box
from synth.gearbox.box import TARGET_ROUNDING
from synth.gearbox.problem import Problem
from synth.gearbox.result import GearboxResult
from synth.gearbox.spec import GearboxSpec
from synth.textbook.result import LOOSEST_TOLERANCE, Measured
from synth.trains.chains import chains_text, gears_of, pairs_of
from synth.trains.change_gears.spec import ChangeGearsSpec
from synth.trains.checker import violations
from synth.trains.compound.spec import TrainSpec
from synth.trains.layshaft.spec import LayshaftSpec
from synth.trains.measure import actual_values, total_teeth, worst_error
from synth.trains.result import AnyTrainResult
from synth.trains.spec import AnyTrainSpec

Toothed = GearboxSpec | AnyTrainSpec


@dataclass(frozen=True)
class Teeth:
    """A design, measured exactly."""

    text: str
    error: Fraction
    total: int
    violations: tuple[Violation, ...]  # the tolerance among them
    gives: dict[str, Any]  # its speeds, its ratios or the pitch that it cuts
    status: Status | None = None

    def as_good_as(self, other: "Teeth") -> bool:
        """On both counts."""
        return self.total <= other.total and self.error <= other.error + TARGET_ROUNDING

    def measured(self) -> Measured:
        """As the result holds it."""
        return Measured(
            teeth=self.text,
            worst_error_percent=float(100 * self.error),
            total_teeth=self.total,
            violations=self.violations,
            status=self.status,
        )


def measure(spec: Toothed, status: Status | None = None) -> Teeth:
    """What `spec.teeth` really do. Nothing that a book or a solver says of them is taken on trust."""
    if isinstance(spec, GearboxSpec):
        box = given_box(spec)
        text = "; ".join(map(teeth_text, box.teeth))
        outside = f"the error is {float(100 * box.worst_error):.4g} %, above {spec.tolerance_percent:.4g} %"
        broken = tuple(Problem(spec).violations(box))
        if not box.within_tolerance:
            broken += (Violation(rule="tolerance", message=outside),)
        speeds = sorted(float(run.spindle_rpm) for run in box.runs)
        return Teeth(text, box.worst_error, box.total_teeth, broken, {"speeds_rpm": speeds}, status)
    chains = spec.teeth or ()
    values = [float(value) for value in actual_values(spec, chains)]
    key = "pitch_mm" if isinstance(spec, ChangeGearsSpec) else "ratio"
    gives: dict[str, Any] = {"ratios": values} if isinstance(spec, LayshaftSpec) else {key: values[0]}
    error, total = worst_error(spec, chains), total_teeth(spec, chains)
    return Teeth(chains_text(chains), error, total, violations(spec, chains), gives, status)


def teeth_in(result: Result) -> object:
    """The design of a result as the key `teeth` takes it. Empty if there is none."""
    assert isinstance(result, GearboxResult | AnyTrainResult)
    return [stage.pairs for stage in result.stages] if isinstance(result, GearboxResult) else result.chains


def open_problem(book: Toothed) -> Toothed:
    """The problem that `book.teeth` answer, with no limit on error or teeth, and room for their shape."""
    keys: dict[str, object] = {"teeth": None, "top": None, "objective": "error", "max_total_teeth": None}
    keys["face_widths"] = None
    if isinstance(book, GearboxSpec):
        counts = [len(pairs) for pairs in book.teeth or ()]
        keys["max_pairs"] = max(book.max_pairs, *counts)
        keys["overlap"] = book.overlap or math.prod(counts) > len(book.targets_rpm)
        if 1 in counts and not (book.formula or book.motor_gears):  # no search adds a constant pair unasked
            keys["formula"] = "x".join(map(str, counts))
        return book.changed(**keys, tolerance=LOOSEST_TOLERANCE, modules=None)
    if isinstance(book, TrainSpec):
        keys["stages"] = book.stage_count
    return book.changed(**keys, tolerance=None, exact=False)


def tolerance_for(error: Fraction) -> float | None:
    """A tolerance that just admits this error, whatever floats do to it. None if no tolerance is so loose."""
    percent = float(100 * error) * (1 + 1e-14)
    return percent if percent <= LOOSEST_TOLERANCE else None


def easings(book: Toothed) -> dict[str, object]:
    """For each rule that is a setting, the value that just admits `book.teeth`."""
    if isinstance(book, GearboxSpec):
        box, rules = given_box(book), Problem(book).spec_rules
        return {rule.name: rule.admitting(box) for rule in rules if rule.name in GearboxSpec.model_fields}
    gears = gears_of(book.teeth or ())
    eased: dict[str, object] = {
        "coprime": False,
        "use_teeth": None,
        "avoid_teeth": None,
        "min_teeth": min(gears),
        "max_teeth": max(gears),
    }
    eased["max_stage_ratio"] = max(max(pair) / min(pair) for pair in pairs_of(book.teeth or ()))
    return {rule: value for rule, value in eased.items() if rule in type(book).model_fields}
