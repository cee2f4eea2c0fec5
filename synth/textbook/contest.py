"""A published design against ours, like for like."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from synth.core.errors import InputError, as_typed, suggestion
from synth.input import kinds
from synth.textbook.published import Published
from synth.textbook.result import Contest, Failure, Measured
from synth.textbook.teeth import (
    Teeth,
    Toothed,
    easings,
    measure,
    open_problem,
    teeth_in,
    tolerance_for,
)
from synth.trains.measure import has_target
from synth.trains.spec import AnyTrainSpec

_LIMITS = {"tolerance", "exact", "max_total_teeth"}  # on the two counts themselves, so no excuse for either
_SHAPE = ("stages", "formula", "max_pairs", "overlap")  # what `open_problem` may widen to fit the book


class Match:
    """The searches for one problem. Making it runs them all."""

    def __init__(self, spec: Toothed, published: Published) -> None:
        self.failures: list[Failure] = []
        self._book_spec = _book_spec(spec, published)
        self._book = book = measure(self._book_spec)
        self._open = open_problem(self._book_spec)
        self._broken = book.measured().broken_rules
        self.failures += self._unexplained(published.stated_rules)

        problem = spec.changed(teeth=None, face_widths=None)
        self._optimum = self._search("the optimum", problem)
        least, fewest = self._least_error(self._open), self._fewest_teeth(self._open)
        rivals = [design for design in (least, fewest) if design and design.as_good_as(book)]
        costly: tuple[str, ...] = ()
        eased = None
        if self._is_proved:
            same_shape = all(getattr(spec, key, None) == getattr(self._open, key, None) for key in _SHAPE)
            if same_shape and not (self._broken or published.conditions or published.without):
                self._hold_to_book(problem.objective)
            if not rivals:
                costly, eased = self._blame_rules()
            elif len(rivals) == 1 and tolerance_for(book.error) is not None:
                # A design that is as good on both counts is open to both searches.
                self._beaten("only one of our two like-for-like designs is as good as the published one")
        self.contest = Contest(
            published=book.measured(),
            optimum=self._optimum and self._optimum.measured(),
            least_error=least and self._under_book_limits(least),
            fewest_teeth=fewest and self._under_book_limits(fewest),
            beats_published=any(not book.as_good_as(design) for design in rivals),
            costly_rules=costly,
            eased=eased and self._under_book_limits(eased),
        )

    @property
    def figures(self) -> dict[str, Any]:
        """What a file's `answer` and `known` are set against."""
        keys = {"worst_error_percent", "total_teeth"}
        optimum = self.contest.optimum and self.contest.optimum.model_dump(include=keys)
        return self._book.gives | self.contest.published.model_dump(include=keys) | {"optimum": optimum}

    @property
    def _is_proved(self) -> bool:
        return all(failure.cause != "unproved" for failure in self.failures)

    def _under_book_limits(self, design: Teeth) -> Measured:
        """The like-for-like searches set the problem's tolerance aside, so say where that shows."""
        return measure(self._book_spec.changed(teeth=design.text), design.status).measured()

    def _beaten(self, message: str) -> None:
        self.failures.append(Failure(cause="beaten", message=message))

    def _unexplained(self, stated: set[str]) -> Iterator[Failure]:
        for each in self._book.violations:
            if each.rule not in stated:
                message = f"the published teeth break {each.rule} ({each.message}), and no erratum says so"
                yield Failure(cause="mismatch", message=message)
        for rule in sorted(stated.difference(self._broken)):
            message = f"an erratum says that the published teeth break {as_typed(rule)}, and they do not"
            yield Failure(cause="mismatch", message=message)

    def _search(self, aim: str, spec: Toothed) -> Teeth | None:
        """Our design, if one keeps every rule. The checker measures it, just as it does the book's."""
        result = kinds.solve(spec)
        status = getattr(result, "status", None)
        if status not in ("optimal", "infeasible"):
            message = f"the search for {aim} stopped before it was proved; raise time_limit"
            self.failures.append(Failure(cause="unproved", message=message))
        if not (teeth := teeth_in(result)):
            return None
        design = measure(spec.changed(teeth=teeth), status)
        if design.violations and result.ok:
            self._beaten(f"our design for {aim} breaks a rule: {design.violations[0].message}")
        return None if design.violations else design

    def _least_error(self, spec: Toothed) -> Teeth | None:
        return self._search("the least error", spec.changed(max_total_teeth=self._book.total))

    def _fewest_teeth(self, spec: Toothed) -> Teeth | None:
        if (tolerance := tolerance_for(self._book.error)) is None:
            return None
        return self._search("the fewest teeth", spec.changed(objective="teeth", tolerance=tolerance))

    def _hold_to_book(self, objective: str) -> None:
        """A valid design for the very same problem bounds our optimum."""
        ours, book = self._optimum, self._book
        if ours is None:
            self._beaten("we found no design, and the published one keeps every rule")
        elif objective != "volume":
            count = {"total": book.total} if objective == "error" else {"error": book.error}
            if not replace(ours, **count).as_good_as(book):
                self._beaten(f"our optimum for {objective} is worse than the published design")

    def _blame_rules(self) -> tuple[tuple[str, ...], Teeth | None]:
        """No design of ours is as good as the book's. Only the rules that it breaks can excuse that."""
        rules = [rule for rule in self._broken if rule not in _LIMITS]
        if not rules:
            self._beaten("none of our designs is as good as the published one on both error and teeth")
            return (), None
        values = easings(self._book_spec)
        eased, admits_book = None, False
        if settings := {rule: values[rule] for rule in rules if rule in values}:
            with suppress(InputError):  # the book's value is beyond what the setting takes
                spec = self._open.changed(**settings)
                still = measure(spec.changed(teeth=self._book_spec.teeth)).violations
                admits_book = all(each.rule in _LIMITS for each in still)
                eased = self._fewest_teeth(spec) or self._least_error(spec)
        if eased and eased.as_good_as(self._book):
            return tuple(settings), eased
        if not self._is_proved:
            return (), None
        if admits_book:
            self._beaten(
                f"even with {' and '.join(settings)} eased, ours is not as good as the published design"
            )
            return (), eased
        # The book's own teeth show what breaking these rules would save.
        return tuple(rules), None


def _book_spec(spec: Toothed, published: Published) -> Toothed:
    """The problem under the book's conditions, with the book's teeth."""
    keys = type(spec).model_fields
    for key in published.without:
        if key not in keys or key == "kind":
            raise InputError(f"without names the unknown key {as_typed(key)}.{suggestion(key, keys)}")
    kept = {key: value for key, value in spec if key not in published.without}
    book = type(spec)(**{**kept, **published.conditions, "teeth": published.teeth, "face_widths": None})
    if isinstance(book, AnyTrainSpec) and not has_target(book):
        raise InputError("teeth cannot be judged without the ratio or the pitch that is wanted.")
    return book
