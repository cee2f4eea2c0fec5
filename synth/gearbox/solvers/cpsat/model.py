"""The CP-SAT model of a gearbox: integer teeth, speeds in scaled logarithms, and what each rule adds.

Rules on teeth are exact. Bounds on speeds are rounded outward, so the model loses no design, and the checker
turns back the rare one that it lets through.
"""

import math
from collections.abc import Sequence
from itertools import permutations
from typing import Literal

from ortools.sat.python.cp_model import CpModel, CpSolver, Domain, IntVar, LinearExpr

from synth.core.result import Pair
from synth.gearbox.problem import Problem
from synth.gearbox.rules.views import SCALE, BoxVariables, StageVariables, scaled_log
from synth.gearbox.solvers.ranking import Limits, Survivors
from synth.gearbox.structures.groups import CLUTCH
from synth.gearbox.structures.structure import Structure, Teeth

_ANY_LOG = 80 * SCALE

Goal = Literal["error", "teeth", "shaft speeds"]


class GearboxModel:
    """One structure with every rule. With `survivors`, each stage has one of its tooth sets."""

    def __init__(self, problem: Problem, structure: Structure, survivors: Survivors | None = None) -> None:
        self.model, spec, formula = CpModel(), problem.spec, structure.formula
        model = self.model
        self._most_teeth = spec.max_tooth_sum
        self._sums_differ = spec.max_sum_difference > 0
        stages = [
            self._new_stage(
                f"stage {structure.name(stage)}", cluster.pairs, survivors[stage] if survivors else None
            )
            for stage, cluster in enumerate(structure.stages)
        ]
        shared = {
            s: model.new_int_var(0, self._most_teeth, f"shared {structure.name(s)}")
            for s in structure.sharing
        }
        total = LinearExpr.sum([self._teeth_of(stage) for stage in stages]) - sum(shared.values())
        inputs = spec.input_choices_rpm
        domain = (
            Domain.from_values([scaled_log(rpm) for rpm in inputs]) if inputs else Domain(-_ANY_LOG, _ANY_LOG)
        )
        log_input = model.new_int_var_from_domain(domain, "log input")
        self._above, self._below = (
            model.new_int_var(-_ANY_LOG, _ANY_LOG, name) for name in ("above", "below")
        )
        log_speeds, targets = [], spec.targets_rpm
        self._log_errors: list[LinearExpr] = []
        self._log_input = None if inputs else log_input
        for way in formula.ways:
            speeds: dict[int, LinearExpr] = {0: log_input + scaled_log(spec.motor_factors[way.motor])}
            for driving, driven, stage, pair, _ in way.hops:
                speeds[driven] = speeds[driving] + (0 if stage == CLUTCH else stages[stage].log_ratios[pair])
            log_speeds.append(speeds)
            self._log_errors.append(speeds[formula.spindle] - scaled_log(targets[way.level]))
        # Half a unit for each logarithm in a speed, and to spare.
        self.box = BoxVariables(structure, stages, shared, total, log_speeds, len(stages) + 2)
        for rule in problem.rules:
            rule.constrain(model, self.box)
        # Last, since the order of the constraints decides between designs that tie on every count.
        for log_error in self._log_errors:
            model.add(log_error <= self._above)
            model.add(log_error >= self._below)

    def _teeth_of(self, stage: StageVariables) -> LinearExpr:
        if self._sums_differ:
            return LinearExpr.sum(stage.drivers + stage.driven)
        return len(stage.drivers) * stage.tooth_sum

    def _new_stage(self, name: str, pairs: int, sets: Sequence[tuple[Pair, ...]] | None) -> StageVariables:
        model, most = self.model, self._most_teeth
        tooth_sum = model.new_int_var(0, most, f"{name} tooth sum")
        logs = [0, *map(scaled_log, range(1, most))]

        def new_gear(pair: int, side: int) -> tuple[IntVar, IntVar]:
            counts = sorted({each[pair][side] for each in sets}) if sets else range(1, most)
            label = f"{name} {('driver', 'driven')[side]} {pair + 1}"
            teeth = model.new_int_var_from_domain(Domain.from_values(counts), label)
            log = model.new_int_var(logs[counts[0]], logs[counts[-1]], f"log {label}")
            if len(counts) > 1:
                model.add_element(teeth, logs[: counts[-1] + 1], log)
            return teeth, log

        drivers, driven = ([new_gear(pair, side) for pair in range(pairs)] for side in (0, 1))
        ratios = [first[1] - second[1] for first, second in zip(drivers, driven, strict=True)]
        stage = StageVariables(tooth_sum, [g[0] for g in drivers], [g[0] for g in driven], ratios)
        if sets:
            rows = [[max(map(sum, each)), *(driver for driver, _ in each)] for each in sets]
            model.add_allowed_assignments([tooth_sum, *stage.drivers], rows)
        return stage

    def limit(self, limits: Limits) -> None:
        """Every speed lies within this relative error of its target, and there are no more teeth."""
        self.model.add(self._above <= scaled_log(1 + limits.error) + self.box.rounding)
        self.model.add(self._below >= scaled_log(1 - limits.error) - self.box.rounding)
        if limits.teeth < math.inf:
            self.model.add(self.box.total_teeth <= int(limits.teeth))

    def forbid(self, teeth: Teeth) -> None:
        """Rule out one design."""
        gears = [gear for stage in self.box.stages for pair in stage.pairs for gear in pair]
        self.model.add_forbidden_assignments(
            gears, [[gear for pairs in teeth for pair in pairs for gear in pair]]
        )

    def aim(self, goal: Goal) -> None:
        """Set the objective. The log error only approximates the relative error, so callers iterate."""
        if goal == "error" and self._log_input is not None:
            # A free input centres the errors, so only their spread counts. Left to find the centre itself,
            # the solver would creep towards it a unit at a time.
            spread = self.model.new_int_var(0, _ANY_LOG, "spread")
            for first, second in permutations(self._log_errors, 2):
                self.model.add(first - second <= spread)
            self.model.minimize(spread)
        elif goal == "error":
            worst = self.model.new_int_var(0, _ANY_LOG, "worst")
            self.model.add(worst >= self._above)
            self.model.add(worst >= -self._below)
            self.model.minimize(worst)
        elif goal == "teeth":
            self.model.minimize(self.box.total_teeth)
        else:
            self.model.maximize(sum(list(self.box.log_speeds[0].values())[1:-1]))

    def teeth(self, solver: CpSolver) -> Teeth:
        """The design that the solver found."""
        return tuple(tuple((solver.value(a), solver.value(b)) for a, b in s.pairs) for s in self.box.stages)
