"""The best design of every structure formula, side by side."""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import count

from synth.core.clock import Clock, Stopped
from synth.core.errors import InputError
from synth.gearbox.assemble import found_design, no_design
from synth.gearbox.candidates import orders, usable_sets
from synth.gearbox.design import bound_of, objective_value, why_empty
from synth.gearbox.diagnosis import miss, structural_reason
from synth.gearbox.group_sets import Groups, larger_sets, regular_sets
from synth.gearbox.problem import Problem
from synth.gearbox.result import Comparison, Design
from synth.gearbox.rules.rule import Rule
from synth.gearbox.solvers.ranking import SPARE_TIES
from synth.gearbox.solvers.search import Outcome, Search
from synth.gearbox.spec import GearboxSpec
from synth.gearbox.structures.groups import Formula

MAX_ROWS = 2000
_TIME_SHARES = 5  # one hard formula may take this many times its share of the time left


def compare(spec: GearboxSpec, formulas: Sequence[str] = (), rules: Iterable[Rule] = ()) -> Comparison:
    """A row for each formula, best first: those in `formulas`, or else all that `design` would search."""
    if spec.top:
        raise InputError("top does not apply to compare, which lists every formula. Leave it out.", "top")
    problem = Problem(spec, rules)
    table, whole = _Table(Search(problem, Clock(spec.time_limit))), False
    with suppress(Stopped):
        for batch in _batches(problem, formulas, table.search.clock):
            table.add(batch)
            if any(row.works for row in table.rows):
                break
        whole = all(row.status in ("optimal", "infeasible") for row in table.rows)
    rows = sorted(table.rows, key=_rank)
    works = any(row.works for row in rows)
    return Comparison(
        status=("optimal" if works else "infeasible") if whole else "feasible" if works else "unknown",
        formulas=tuple(rows),
        warnings=tuple(spec.search_warnings()),
        rules=problem.rule_names,
        spec=spec,
    )


def _batches(problem: Problem, named: Sequence[str], clock: Clock) -> Iterator[list[Formula]]:
    """The formulas to list; and further lists, of overlapping ones, for as long as none works."""
    spec = problem.spec
    if named:
        specs = [problem.changed(formula=text) for text in named]
        yield [formula for each in specs for formula in next(_batches(each, (), clock), [])]
        return

    def in_every_order(stage_sets: list[Groups]) -> list[Formula]:
        listed: list[Formula] = []
        for stages in stage_sets:
            if len(listed := [*listed, *orders(spec, stages)]) > MAX_ROWS:
                raise InputError(
                    f"there are more than {MAX_ROWS} formulas to compare. Name some with --formula, as 3x2x2 "
                    "or 3(1)2(3)2(6), or let `synth design` find the best."
                )
        return listed

    regular = regular_sets(spec)
    usable = usable_sets(problem, clock)
    if first := next(usable, []):
        yield in_every_order(regular + [stages for stages in first if stages not in regular])
        yield from map(in_every_order, usable)
    else:
        yield in_every_order(regular or next(filter(None, larger_sets(spec)), []))


class _Table:
    """Solves each tooth problem once, where the order of the stages cannot change its answer."""

    def __init__(self, search: Search) -> None:
        self.search = search
        self._rows: dict[Formula, Design] = {}
        self._solved: dict[Hashable, Outcome] = {}
        self._order_is_free = search.problem.placed_stages == set()

    @property
    def rows(self) -> list[Design]:
        return list(self._rows.values())

    def add(self, formulas: list[Formula]) -> None:
        """Rows that there is no time for are listed too, as unknown.

        Each tooth problem comes before any second order of its stages, and then the orders of the best.
        """
        formulas = [formula for formula in dict.fromkeys(formulas) if formula not in self._rows]
        unsolved = no_design(self.search.spec, "unknown")
        self._rows |= dict.fromkeys(formulas, unsolved)
        first: dict[Hashable, Formula] = {}
        others = [each for each in formulas if first.setdefault(self._tooth_problem(each), each) != each]

        def in_turn() -> Iterator[tuple[Formula, int]]:
            yield from zip(first.values(), count(len(first), -1))
            others.sort(key=lambda each: _rank(self._rows[first[self._tooth_problem(each)]]))
            yield from zip(others, count(len(others), -1))

        clock = self.search.clock
        for formula, left in clock.finishing(in_turn()):
            if clock.remaining or self._tooth_problem(formula) in self._solved:
                with clock.share(_TIME_SHARES / left):
                    self._rows[formula] = self._row(formula)
        reason = why_empty(self.search)
        for formula in formulas:
            if self._rows[formula] is unsolved:
                self._rows[formula] = unsolved.model_copy(update={"formula": str(formula), "reason": reason})

    def _tooth_problem(self, formula: Formula) -> Hashable:
        return formula.unordered if self._order_is_free else formula

    def _row(self, formula: Formula) -> Design:
        problem, spec = self.search.problem, self.search.spec
        if mismatch := spec.stage_mismatch(formula):
            return no_design(spec, "infeasible", formula=str(formula), reason=f"it {mismatch[1]}")
        outcome = self._solved.get(key := self._tooth_problem(formula)) or self._solve(formula)
        if self._order_is_free and len(outcome.ranking.entries) < SPARE_TIES:
            self._solved[key] = outcome
        if not outcome.ranking.entries:
            reason = miss(spec, None)
            if outcome.status == "unknown":
                reason = why_empty(self.search)
            elif not outcome.structures:
                reason = structural_reason(problem.changed(formula=str(formula)))
            return no_design(spec, outcome.status, formula=str(formula), reason=reason)
        if self._order_is_free:
            found = max(
                (each.in_order_of(formula) for each in outcome.ranking.entries),
                key=lambda each: each.inner_speed,
            )
        else:
            found = self.search.chosen(outcome.ranking)[0]
        design = found_design(problem, found, outcome.status, solver=outcome.ranking.solver)
        missed = None if design.within_tolerance else miss(spec, found)
        return design.model_copy(update={"bound": bound_of(outcome, design), "reason": missed})

    def _solve(self, formula: Formula) -> Outcome:
        search = self.search.asking(formula=str(formula) or None)
        outcome = search.within_tolerance()
        return search.closest(outcome) if outcome.status == "infeasible" and outcome.structures else outcome


def _rank(row: Design) -> tuple[float, ...]:
    """Working designs by the objective and its tie-breaks, then near misses by error, then the rest."""
    if row.worst_error_percent is None:
        return (3,)
    error, inner_speed = round(row.worst_error_percent, 9), 1.0
    for shaft in row.shafts[1:-1]:
        inner_speed *= shaft.speeds_rpm[0]
    if not row.within_tolerance:
        return 2, error, row.total_teeth or 0, -inner_speed
    return not row.works, round(objective_value(row) or 0, 9), error, row.total_teeth or 0, -inner_speed
