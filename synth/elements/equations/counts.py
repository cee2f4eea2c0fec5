"""Whole numbers of surfaces, shoes, belts, teeth and links, from the fractions that the relations give."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from synth.elements.equations.capacity import CAPACITIES
from synth.elements.equations.problem import Problem
from synth.elements.equations.quantities import QUANTITIES, amount, key_of, number
from synth.elements.equations.solution import Answer, Step
from synth.elements.equations.solver import NoSolution

_FOUR_FIGURES = 5e-4  # so that a torque typed as 156.1 for 156.07 costs no extra surface
_SAME = 1e-4


@dataclass(frozen=True)
class Rounding:
    """A way to a whole number, and the words for it."""

    words: str
    apply: Callable[[float], int]


NEAREST = Rounding("rounded", lambda count: math.floor(count + 0.5))
UP = Rounding("rounded up", lambda count: math.ceil(count - 0.005))
UP_TO_EVEN = Rounding("rounded up to an even number", lambda count: 2 * math.ceil((count - 0.005) / 2))
_ENOUGH = Rounding("rounded up", lambda count: math.ceil(count * (1 - _FOUR_FIGURES)))


def enough_of(name: str, answer: Answer, load: str) -> Answer:
    """Round up a count of parts that share a load, and add what that many can carry.

    Each part keeps the forces that were found for it, so the surplus goes to the capacity.
    """
    if not any(step.quantity == name for step in answer.working):
        return answer
    needed, carried, capacity = answer.values[name], answer.values[load], CAPACITIES[load]
    answer = _rounded(name, answer, _ENOUGH)
    count = answer.values[name]
    total, share, whole, part = (QUANTITIES[n].symbol for n in (capacity, load, name, f"{name}_needed"))
    step = Step(
        quantity=capacity,
        equation=f"{total} = {share}·{whole}/{part}",
        numbers=f"{total} = {number(carried)} × {count:g}/{number(needed)}",
        value=carried * count / needed,
    )
    note = f"{number(needed)} {name} are needed, rounded up to {count:g}"
    return answer.after(step).noting(f"{note}, which can carry {amount(capacity, step.value)}.")


def solve_whole(
    problem: Problem, counts: Sequence[tuple[str, Rounding]], wishes: Sequence[str]
) -> list[Answer]:
    """Round each count that is found, in turn, and solve again with it.

    A rounded count cannot keep every given that it came from. The first such of `wishes` gives way.
    """
    pending = [(name, way) for name, way in counts if name not in problem.given and problem.finds(name)]
    if not pending:
        return problem.solve()
    (name, rounding), answers, causes = pending[0], [], []
    for draft in problem.explore():
        early = _rounded(name, _leading_to(name, draft, problem), rounding)
        eased = _without_cause(name, problem, wishes)
        whole = replace(eased, given={**eased.given, name: early.values[name]})
        try:
            finals = solve_whole(whole, counts, wishes)
        except NoSolution as cause:
            causes.append(cause)
            continue
        gone = {wish: value for wish, value in problem.given.items() if wish not in eased.given}
        answers += [_joined(name, rounding, early, final, gone) for final in finals]
    if not answers:
        raise causes[0]
    return answers


def _rounded(name: str, answer: Answer, rounding: Rounding) -> Answer:
    exact, needed = answer.values[name], f"{name}_needed"
    working = [s.model_copy(update={"quantity": needed}) if s.quantity == name else s for s in answer.working]
    symbol = QUANTITIES[name].symbol
    step = Step(
        quantity=name,
        equation=f"{symbol} is {rounding.words}",
        numbers=f"{number(exact)} {rounding.words}",
        value=rounding.apply(exact),
    )
    return replace(answer, values={**answer.values, needed: exact}, working=tuple(working)).after(step)


def _leading_to(name: str, draft: Answer, problem: Problem) -> Answer:
    """The draft with only the working that `name` needs."""
    wanted = {name}
    for stage in reversed(problem.plan().stages):
        if wanted.intersection(stage.unknowns):
            wanted.update(*(relation.names for relation in stage.relations))
    return replace(draft, working=tuple(step for step in draft.working if step.quantity in wanted))


def _without_cause(name: str, problem: Problem, wishes: Sequence[str]) -> Problem:
    while problem.finds(name):
        sources = problem.plan().sources[name]
        wish = next(each for each in (*wishes, *problem.given) if each in sources and each in problem.given)
        problem = replace(problem, given={n: value for n, value in problem.given.items() if n != wish})
    return problem


def _joined(name: str, rounding: Rounding, early: Answer, final: Answer, gone: dict[str, float]) -> Answer:
    needed, count = early.values[f"{name}_needed"], early.values[name]
    notes = [
        f"{key_of(wish)} becomes {amount(wish, final.values[wish])}, not the {amount(wish, asked)} asked for."
        for wish, asked in gone.items()
        if wish in final.values and not math.isclose(final.values[wish], asked, rel_tol=_SAME)
    ]
    if not math.isclose(needed, count, rel_tol=1e-9):
        notes.insert(0, f"{name} = {number(needed)} is {rounding.words}: {count:g}.")
    return replace(
        final,
        values={**gone, **final.values, f"{name}_needed": needed},
        working=(*early.working, *(step for step in final.working if step not in early.working)),
        notes=tuple(dict.fromkeys([*early.notes, *notes, *final.notes])),
        warnings=tuple(dict.fromkeys([*early.warnings, *final.warnings])),
    )
