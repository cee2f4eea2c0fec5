"""When nothing fits: which rule is the cause, and the smallest changes that were tried and work."""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence

from synth.core.clock import Clock, Stopped
from synth.core.errors import InputError
from synth.core.result import Remedy
from synth.gearbox.box import Box
from synth.gearbox.candidates import nearest_structures
from synth.gearbox.housing import sized
from synth.gearbox.problem import Problem
from synth.gearbox.refusal import nearest_refusal
from synth.gearbox.rules.pitch_line_speed import MaxPitchLineSpeed
from synth.gearbox.rules.rule import Rule
from synth.gearbox.solvers.branch_and_bound.budget import OverBudget
from synth.gearbox.solvers.light_boxes import light_boxes
from synth.gearbox.solvers.ranking import Found
from synth.gearbox.solvers.search import Outcome, Search
from synth.gearbox.spec import GearboxSpec
from synth.gearbox.structures.groups import MAX_PAIRS
from synth.gearbox.structures.structure import Structure

Changes = dict[str, bool | int | float | str | None]

_TRIAL_WORK = (500_000, 8_000_000)  # the second only if the first finds nothing and leaves a doubt
_ANY_SPEED_M_S = 200


class Diagnosis:
    """Tries each setting alone, eased by as little as will do."""

    def __init__(self, problem: Problem, failed: Outcome, clock: Clock) -> None:
        self._problem, self._spec, self._clock = problem, problem.spec, clock
        self._refusal = None if failed.structures else structural_reason(problem)
        self._eased: list[tuple[float, Remedy]] = []  # each after the relative size of its change
        self._restructured: list[Remedy] = []
        self._unsized: Found | None = None
        self._in_doubt = self._out_of_time = False
        try:
            for work in _TRIAL_WORK:
                self._work, self._in_doubt = work, False
                self._unsized = self._try({}) if MaxPitchLineSpeed(self._spec).applies else None
                if self._unsized:
                    self._eased.extend(self._faster_teeth(failed.structures))
                else:
                    self._restructured.extend(self._other_drives())
                    self._restructured.extend(self._other_formula())
                    self._eased.extend(self._eased_settings())
                if self.only_sizing_fails or self._eased or self._restructured or not self._in_doubt:
                    break
        except Stopped:
            self._out_of_time = True
        self._eased.sort(key=lambda each: each[0])

    @property
    def only_sizing_fails(self) -> bool:
        """Whether some teeth keep every rule that needs no sizes."""
        return self._unsized is not None

    def reason(self, closest: Found | None) -> str:
        """The cause, as a clause."""
        if self._refusal:
            return self._refusal
        if found := self._unsized:
            sizer = sized(box := Box(self._spec, found.structure, found.teeth))
            faults = [*(fault.message for fault in sizer.faults), *MaxPitchLineSpeed(self._spec).check(box)]
            if faults and sizer.gears_are_sound:
                return f"no box passes every check once it is sized. In one, {faults[0]}"
            module = self._spec.module
            which = "no standard module" if module is None else f"module = {module:g} is too small: it never"
            return (
                f"{which} gives the gears both their strength, within the face width limit, and a sound rim"
            )
        return f"{miss(self._spec, closest)}; {self._cause()}"

    def _cause(self) -> str:
        if remedies := self.remedies(None):
            value = getattr(self._spec, key := remedies[0].rule, None)
            return f"the cause is {key}" + (f" = {value:g}" if type(value) in (int, float) else "")
        if self._out_of_time:
            return "the time ran out before the cause was found, so raise time_limit"
        if self._in_doubt:
            return "a brief search of each setting found none whose change alone is enough"
        return "no single setting, eased as far as is usual, is enough"

    def remedies(self, closest: Found | None) -> tuple[Remedy, ...]:
        """The changes that work, the most natural first."""
        eased = [remedy for _, remedy in self._eased]
        remedies = self._restructured + eased if self._refusal else eased + self._restructured
        if closest and not self.only_sizing_fails:
            tolerance = math.ceil(round(closest.error * 1e4, 8)) / 100
            message = f"Accept the closest design: tolerance = {tolerance:g}."
            remedies.append(Remedy(rule="tolerance", changes={"tolerance": tolerance}, message=message))
        return tuple(remedies)

    def _try(self, changes: Changes, without: Rule | None = None) -> Found | None:
        self._clock.report("Looking for the smallest change that works")
        self._clock.check()
        keys = {key: value for key, value in {**dict(self._spec), **changes}.items() if value is not None}
        keys |= {"practice": "textbook", "max_pitch_line_speed": None}
        try:
            spec = GearboxSpec(**keys | {"objective": "error"})
        except InputError:
            return None
        problem = Problem(spec, (rule for rule in self._problem.own_rules if rule is not without))
        try:
            return Search(problem, self._clock).any_design(self._work)
        except OverBudget:
            self._in_doubt = True
            return None

    def _least(self, key: str, values: Sequence[float | None]) -> int | None:
        """The place of the first of these ever easier values that works.

        The easiest may have too many tooth sets for a brief search, so some nearer ones are tried first.
        """
        start = 0
        for end in sorted({len(values) // 4, len(values)} if len(values) > 8 else {len(values)}):
            if end and self._try({key: values[end - 1]}):
                return bisect_left(
                    values, True, start, end - 1, key=lambda value: bool(self._try({key: value}))
                )
            start = end
        return None

    def _eased_settings(self) -> Iterator[tuple[float, Remedy]]:
        spec = self._spec
        for own in self._problem.own_rules:
            if self._try({}, without=own):
                yield 0, Remedy(rule=own.name, changes={}, message=f"Leave out the rule {own.name}.")
        settings = {rule.key: rule.relax() for rule in self._problem.spec_rules}
        if not spec.formula:
            settings["max_pairs"] = range(spec.max_pairs + 1, MAX_PAIRS + 1)
        if spec.primary == "belt":
            settings["min_pulley"] = [size for size in (90, 80, 71, 63) if size < spec.min_pulley]
            settings["max_pulley"] = [size for size in (450, 500, 630, 800) if size > spec.max_pulley]
        for key, values in settings.items():
            if (place := self._least(key, values)) is None:
                continue
            now, value = getattr(spec, key), values[place]
            if value is None:
                yield 0, Remedy(rule=key, changes={key: None}, message=f"Leave out {key}.")
            else:
                message = f"{'Raise' if value > now else 'Lower'} {key} from {now:g} to {value:g}."
                size = abs(math.log(value / now)) if now else math.inf
                yield size, Remedy(rule=key, changes={key: value}, message=message)

    def _faster_teeth(self, structures: list[Structure]) -> Iterator[tuple[float, Remedy]]:
        """The limit on the teeth's speed that admits some light box."""
        if not (now := self._spec.max_pitch_line_speed):
            return
        search = Search(self._problem.changed(max_pitch_line_speed=_ANY_SPEED_M_S), self._clock)
        boxes = (box for _, box in light_boxes(search.generator, structures, search.tolerance))
        rule = MaxPitchLineSpeed(self._spec)
        if speeds := [math.ceil(rule.admitting(box) or 0) for box in boxes if search.problem.allows(box)]:
            message = f"Raise {rule.name} from {now:g} to {min(speeds)}."
            yield 0, Remedy(rule=rule.name, changes={rule.name: min(speeds)}, message=message)

    def _other_drives(self) -> Iterator[Remedy]:
        spec = self._spec
        if spec.primary == "belt" and self._try({"primary": "gears"}):
            yield Remedy(rule="primary", changes={"primary": "gears"}, message="Use primary = 'gears'.")
        if not isinstance(start := spec.input_rpm, float) or spec.motor_max_rpm:
            return
        if self._try(changes := Changes(input_rpm=None, motor_rpm=start)):
            message = f"Give motor_rpm = {start:g} in place of input_rpm, to add a constant pair."
            yield Remedy(rule="input_rpm", changes=changes, message=message)
        if free := self._try({"input_rpm": None}):
            # Towards a speed that is known to work, in steps of about 1 %.
            distance = free.log_input - math.log(start)
            count = math.ceil(abs(distance) * 100) or 1
            speeds = [
                float(f"{start * math.exp(distance * step / count):.3g}") for step in range(1, count + 1)
            ]
            if (place := self._least("input_rpm", speeds)) is not None:
                message = f"Change input_rpm from {start:g} to {speeds[place]:g}."
                yield Remedy(rule="input_rpm", changes={"input_rpm": speeds[place]}, message=message)

    def _other_formula(self) -> Iterator[Remedy]:
        if self._spec.formula and (found := self._try({"formula": None})):
            formula = str(found.structure.box_formula)
            kind = "the overlapping " if found.structure.overlaps else ""
            speeds = len(self._spec.targets_rpm)
            message = f"Leave out formula, or use {kind}{formula}, which gives the same {speeds} speeds."
            yield Remedy(rule="formula", changes={"formula": formula}, message=message)
        elif not self._spec.back_gear and (found := self._try({"formula": None, "back_gear": True})):
            advice = "Search back gears and bypasses, with back_gear and no formula"
            message = f"{advice}: {found.structure.box_formula} works."
            yield Remedy(rule="back_gear", changes={"formula": None, "back_gear": True}, message=message)


def miss(spec: GearboxSpec, closest: Found | None) -> str:
    """By how much the tolerance is missed, as a clause."""
    tolerance = f"{spec.tolerance_percent:.4g} %"
    if closest is None:
        sound = " and pass every check once sized" if spec.objective == "volume" else ""
        return f"no teeth that keep the rules{sound} are within the tolerance of {tolerance}"
    return f"the closest design found is {100 * closest.error:.4g} % out, against a tolerance of {tolerance}"


def structural_reason(problem: Problem) -> str:
    """Why the simplest formulas fail on the ratio limits alone."""
    spec = problem.spec
    if nearest := nearest_refusal(spec, nearest_structures(problem, [])):
        given = spec.pattern and spec.pattern.formula
        return nearest.reason if given else f"{nearest.reason}; the other formulas fail too"
    return (
        f"no formula for {len(spec.targets_rpm)} speeds has the stages and shafts that the constraints name"
    )
