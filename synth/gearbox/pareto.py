"""The whole trade-off between speed error and teeth, or gear volume."""

from collections.abc import Iterable
from typing import Literal

from synth.core.clock import Clock
from synth.core.errors import InputError
from synth.core.result import Status
from synth.gearbox.assemble import found_design
from synth.gearbox.design import conclude
from synth.gearbox.problem import Problem
from synth.gearbox.result import Design, ParetoFront
from synth.gearbox.rules.rule import Rule
from synth.gearbox.solvers.ranking import TIE, BoxRanking, Found, Limits
from synth.gearbox.solvers.search import Outcome, Search
from synth.gearbox.spec import GearboxSpec


def pareto(spec: GearboxSpec, rules: Iterable[Rule] = ()) -> ParetoFront:
    """Every design within the tolerance that no other beats on both error and cost.

    The cost is gear volume if that is the spec's objective, and total teeth otherwise.
    """
    if spec.top:
        raise InputError("top does not apply to pareto, which lists the whole front. Leave it out.", "top")
    cost: Literal["teeth", "volume"] = "volume" if spec.objective == "volume" else "teeth"
    search = Search(Problem(spec, rules), Clock(spec.time_limit)).asking(objective=cost)
    cheapest = search.within_tolerance()
    if not cheapest.within_tolerance:
        failed = conclude(search, cheapest)
        return ParetoFront(
            status=failed.status,
            cost=cost,
            designs=(),
            reason=failed.reason,
            remedies=failed.remedies,
            closest=failed.as_design() if failed.stages else None,
            warnings=failed.warnings,
            rules=search.problem.rule_names,
            spec=spec,
        )
    designs, whole = _front(search, cheapest)
    return ParetoFront(
        status="optimal" if whole else "feasible",
        cost=cost,
        designs=tuple(reversed(designs)),
        warnings=tuple(spec.search_warnings()),
        rules=search.problem.rule_names,
        spec=spec,
    )


def _front(search: Search, cheapest: Outcome) -> tuple[list[Design], bool]:
    """From the cheapest design, each next point is the cheapest whose error is less."""
    spec, structures = search.spec, cheapest.structures
    ranking, proved = cheapest.ranking, cheapest.status == "optimal"
    designs: list[Design] = []

    def add_best(ranking: BoxRanking, status: Status) -> Found:
        """A point is sized as soon as it is found, so that the time limit covers that too."""
        best = search.chosen(ranking)[0]
        designs.append(found_design(search.problem, best, status, solver=cheapest.ranking.solver))
        return best

    last = add_best(ranking, cheapest.status)
    # Knowing where the front ends saves proving, at its last and hardest point, that nothing lies beyond.
    finest = BoxRanking("error")
    end_proved = proved and search.fill(finest, structures, search.tolerance)
    least_error = finest.entries[0].error if end_proved else 0
    while proved and ranking.entries and last.error > least_error + 2 * TIE:
        ranking = BoxRanking(spec.objective)
        ranking.bound = ranking.value(last)
        proved = search.fill(ranking, structures, Limits(last.error - 2 * TIE))
        if proved and ranking.entries:
            last = add_best(ranking, "optimal")
    if not proved and end_proved and spec.objective == "teeth":
        add_best(finest, "optimal")
    return designs, proved
