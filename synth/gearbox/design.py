"""Design a gearbox: search, check, size, and explain a failure."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from copy import copy

from synth.core.clock import Clock, Stopped
from synth.core.errors import InputError
from synth.gearbox.assemble import design_warnings, found_design, no_design
from synth.gearbox.candidates import structures, tiers
from synth.gearbox.diagnosis import Diagnosis
from synth.gearbox.group_sets import regular_sets
from synth.gearbox.housing import ENVELOPE_KEYS, check_spindle, house
from synth.gearbox.problem import Problem
from synth.gearbox.refusal import nearest_refusal
from synth.gearbox.result import Design, GearboxResult
from synth.gearbox.rules.rule import Rule
from synth.gearbox.solvers.ranking import BoxRanking, Found
from synth.gearbox.solvers.search import Outcome, Search
from synth.gearbox.spec import GearboxSpec

_SIMPLER_WORK = 400_000
_TOO_LARGE = "there are too many tooth sets to prove the least volume; lower tolerance or max_tooth_sum"


def design(spec: GearboxSpec, rules: Iterable[Rule] = ()) -> GearboxResult:
    """The best gearbox for a spec and any rules of your own, proved if the time limit allows.

    >>> result = design(GearboxSpec(speeds=[250, 500, 1000], input_rpm=1000))
    >>> result.status, result.stages[0].pairs
    ('optimal', ((18, 72), (30, 60), (45, 45)))
    """
    if spec.objective == "volume":
        check_spindle(spec)
    search = Search(Problem(spec, rules), Clock(spec.time_limit))
    outcome = search.within_tolerance(lambda ranking: search.clock.offer(lambda: _so_far(search, ranking)))
    return conclude(search, outcome)


def _so_far(search: Search, ranking: BoxRanking) -> GearboxResult | None:
    """The best design and the bound of a search that is still running in another thread."""
    ranking = copy(ranking)  # the bound and the designs of one moment
    if not ranking.entries:
        return None
    bound = Outcome("feasible", ranking).bound
    best = found_design(search.problem, ranking.entries[0], "feasible", solver=ranking.solver, bound=bound)
    return GearboxResult(**dict(best), warnings=tuple(design_warnings(best)), spec=search.spec)


def conclude(search: Search, outcome: Outcome) -> GearboxResult:
    """The result of a search. If it proved that nothing fits, find the cause and the closest design."""
    problem, spec, diagnosis = search.problem, search.spec, None
    if outcome.status == "infeasible":
        with search.clock.share(0.5):
            diagnosis = Diagnosis(problem, outcome, search.clock)
        outcome = search.closest(outcome, briefly=diagnosis.only_sizing_fails)
    found, solver = search.chosen(outcome.ranking), outcome.ranking.solver
    best = found[0] if found else None
    designs = [
        found_design(problem, each, outcome.status, solver=solver) for each in search.clock.finishing(found)
    ]
    first = designs[0] if designs else no_design(spec, outcome.status, solver=solver)
    reason = diagnosis.reason(best) if diagnosis else None if best else why_empty(search)
    warnings = spec.search_warnings()
    if outcome.status == "feasible" and _gave_up(search):
        warnings.append(f"{_TOO_LARGE}.")
    if len(designs) < len(found):
        warnings.append(f"the time ran out with {len(designs)} of {len(found)} designs worked out.")
    if best:
        warnings += [*_overlap_warning(problem, best), *_simpler_boxes(search, best)]
    return GearboxResult(
        **dict(first) | {"bound": bound_of(outcome, first), "reason": reason},
        remedies=diagnosis.remedies(best) if diagnosis else (),
        designs=tuple(designs) if spec.top else None,
        warnings=(*warnings, *design_warnings(first)),
        rules=problem.rule_names,
        spec=spec,
    )


def why_empty(search: Search) -> str:
    """Why a search has just ended with neither a design nor a proof, and the way out."""
    if _gave_up(search):
        return _TOO_LARGE
    if limits := " and ".join(key for key in ENVELOPE_KEYS if getattr(search.spec, key)):
        text = f"the search stopped before it found a design within {limits}; ease that, or raise time_limit"
        misses = (list(house(box).oversize(search.spec)) for box in search.oversize[:1])
        return text + "".join(f". For the lightest gears tried, {miss[0].message}" for miss in misses if miss)
    return "the search stopped before it found a design; raise time_limit"


def _gave_up(search: Search) -> bool:
    """Whether an unproved search was ended by the size of its tables, so that more time would not help."""
    return search.spec.objective == "volume" and search.clock.remaining > 0


def objective_value(design: Design) -> float | None:
    """The design's figure on its objective."""
    figures = {
        "error": design.worst_error_percent,
        "teeth": design.total_teeth,
        "volume": design.gear_volume_cm3,
    }
    return figures[design.objective]


def bound_of(outcome: Outcome, best: Design) -> float | None:
    """The bound to report: that of a proved design is its own exact figure."""
    return objective_value(best) if outcome.status == "optimal" else outcome.bound


def _overlap_warning(problem: Problem, best: Found) -> Iterator[str]:
    """Why the user has more gears than the count of speeds suggests."""
    spec, motor_stages = problem.spec, best.structure.motor_stages
    if best.structure.overlaps and not (spec.formula or spec.overlap):
        regular = [s for each in regular_sets(spec) for s in structures(problem, each, motor_stages, False)]
        if regular:
            nearest = nearest_refusal(spec, regular)
            reason = nearest.reason if nearest else "no teeth are within the tolerance"
            yield f"no regular formula works ({reason}), so this one overlaps."


def _simpler_boxes(search: Search, best: Found) -> Iterator[str]:
    """`motor_rpm` always adds a constant pair, and a back gear is searched only when asked for."""
    spec = search.spec
    trials: dict[str, dict[str, object]] = {}
    if best.structure.motor_stages:
        text = "direct drive works too, with {}. Give input_rpm in place of motor_rpm."
        trials[text] = {"motor_rpm": None, "input_rpm": spec.motor_rpm}
    if best.structure.overlaps and not (spec.formula or spec.overlap or spec.back_gear):
        trials["a back gear works too, with {}. Add back_gear."] = {"back_gear": True}
    for text, changes in trials.items():
        ranking = BoxRanking("error" if spec.objective == "error" else "teeth")
        with suppress(Stopped, InputError):
            other = Search(search.problem.changed(**changes, objective=ranking.objective), search.clock)
            with other.generator.budget.allowance(_SIMPLER_WORK):
                tier = next(tiers(other.problem, search.clock), [])
                if "back_gear" in changes:
                    tier = [each for each in tier if any(each.formula.bypasses)]
                if tier:
                    fewer_teeth = other.tolerance._replace(teeth=best.total_teeth - 1)
                    other.fill(ranking, tier, fewer_teeth, may_use_model=False)
        if found := ranking.last:
            yield text.format(
                f"{found.total_teeth} teeth for {best.total_teeth} and an error of "
                f"{100 * abs(found.error):.3f} %"
            )
