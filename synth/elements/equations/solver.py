"""Carry out a plan: put in the numbers, follow every root, and record the working."""

import math
from collections.abc import Collection, Mapping, Sequence
from functools import partial

from synth.core.errors import InputError
from synth.core.words import listed
from synth.elements.equations.plan import Loop, Plan, Stage
from synth.elements.equations.quantities import QUANTITIES, amount, key_of, number
from synth.elements.equations.relation import Relation
from synth.elements.equations.roots import Indeterminate, scan, solve_for
from synth.elements.equations.solution import Answer, Step

_WORTH_A_WARNING = 0.001


class NoSolution(InputError):
    """No real part has these givens. `quantity` is the one at which that showed."""

    def __init__(self, message: str, quantity: str = "") -> None:
        super().__init__(message)
        self.quantity = quantity


def carry_out(plan: Plan, start: Answer, keys: Sequence[str]) -> list[Answer]:
    """Every answer that grows from the givens in `start`. With none, the first cause is raised.

    A refusal names the earliest of `keys` that it concerns.
    """
    answers = [start]
    for stage in plan.stages:
        grown, causes = [], []
        for answer in answers:
            try:
                grown += _advance(stage, answer, keys) if stage.unknowns else [_checked(stage, answer)]
            except NoSolution as cause:
                causes.append(cause)
        if not grown:
            raise causes[0]
        answers = grown
    return answers


def worked(relation: Relation, values: Mapping[str, float]) -> Step:
    """The step that gives a relation's left-hand side, for a by-product that is never solved backwards."""
    name = relation.names[0]
    return _step(relation, name, {**values, name: relation.value(values)}, [name])


def _step(relation: Relation, name: str, values: Mapping[str, float], unknowns: Collection[str]) -> Step:
    """The working for `name`, found from this relation along with any other `unknowns`."""
    return Step(
        quantity=name,
        equation=relation.written(),
        numbers=relation.written(values, unknowns),
        value=values[name],
        together_with=tuple(other for other in unknowns if other != name),
    )


def _advance(stage: Stage, answer: Answer, keys: Sequence[str]) -> list[Answer]:
    wanted = key_of(next((name for name in keys if name in stage.unknowns), stage.unknowns[0]))
    try:
        roots = _roots(stage, answer.values)
    except Indeterminate:
        message = f"{_givens(stage, answer)} hold for any {wanted}. Give {wanted} too."
        raise NoSolution(message, stage.unknowns[0]) from None
    if not roots:
        advice = "Change one of those, or leave it out and give another key."
        raise NoSolution(f"no {wanted} can fit {_givens(stage, answer)}. {advice}", stage.unknowns[0])
    real = [root for root in roots if not _out_of_range(stage, root)]
    if not real:
        raise _impossible(stage, answer, roots[0])
    # A loop's closing relation comes last, and so stands for the quantity that was guessed.
    found = list(zip(stage.relations, (*stage.unknowns[1:], stage.unknowns[0]), strict=True))
    return [answer.after(*(_step(each, name, root, stage.unknowns) for each, name in found)) for root in real]


def _roots(stage: Stage, values: Mapping[str, float]) -> list[dict[str, float]]:
    if not stage.loops:
        name = stage.unknowns[0]
        return [{**values, name: root} for root in solve_for(stage.relations[0], name, values)]
    roots: list[dict[str, float]] = []
    # One guess may have a meaning in so narrow a range that the scan steps over it; another will not.
    for loop in stage.loops:
        roots = _loop_roots(loop, values) or roots
        if any(not _out_of_range(stage, root) for root in roots):
            break
    return roots


def _loop_roots(loop: Loop, values: Mapping[str, float]) -> list[dict[str, float]]:
    forked = False

    def follow(branch: int, guess: float) -> dict[str, float]:
        nonlocal forked
        trial = {**values, loop.guessed: guess}
        for relation, name in loop.moves:
            try:
                roots = solve_for(relation, name, trial)
            except Indeterminate:
                roots = []
            if not roots:
                return {}
            forked |= len(roots) > 1
            trial[name] = roots[branch]
        return trial

    def residual(branch: int, guess: float) -> float:
        return loop.closing.mismatch(trial) if (trial := follow(branch, guess)) else math.nan

    found: list[dict[str, float]] = []
    for branch in (0, -1):
        if branch == 0 or forked:
            roots = [follow(branch, x) for x in scan(partial(residual, branch), QUANTITIES[loop.guessed])]
            found += [root for root in roots if root not in found]
    return found


def _out_of_range(stage: Stage, values: Mapping[str, float]) -> str | None:
    return next((name for name in stage.unknowns if not QUANTITIES[name].allows(values[name])), None)


def _impossible(stage: Stage, answer: Answer, root: Mapping[str, float]) -> NoSolution:
    name = _out_of_range(stage, root) or ""
    quantity = QUANTITIES[name]
    least = f"{'at least' if quantity.zero else 'above'} {quantity.low:g}"
    limit = f"below {quantity.high:g}" if root[name] >= quantity.high else least
    return NoSolution(
        f"with {_givens(stage, answer)}, the {quantity.label.lower()} would be {amount(name, root[name])}; "
        f"it must be {limit}. Change one of those.",
        name,
    )


def _checked(stage: Stage, answer: Answer) -> Answer:
    relation, values = stage.relations[0], answer.values
    mismatch, name = abs(relation.mismatch(values)), relation.names[0]
    if mismatch <= _WORTH_A_WARNING:
        return answer
    clash = f"{relation.written()} cannot hold"
    if not math.isnan(mismatch):
        other = amount(name, relation.value(values))
        clash = f"{relation.written()} makes {key_of(name)} {other}, not {amount(name, values[name])}"
    if mismatch <= QUANTITIES[name].rounding:
        return answer.warning(f"The givens differ by {mismatch * 100:.2g} %, taken as rounding: {clash}.")
    raise NoSolution(f"{_givens(stage, answer)} disagree: {clash}. Correct one, or leave it out.", name)


def _givens(stage: Stage, answer: Answer) -> str:
    values = answer.values
    return listed(f"{key_of(name)} = {number(values[name])}" for name in values if name in stage.sources)
