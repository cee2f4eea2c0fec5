"""What the four kinds of train do alike: run the searches, and say what came of them."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import partial
from typing import Any

from synth.core.clock import Clock, Stopped
from synth.core.words import capitalised
from synth.trains.chains import Chains
from synth.trains.checker import rule_violations
from synth.trains.diagnosis import why_missed, why_no_design
from synth.trains.family import S, Search, Searches
from synth.trains.figures import design_keys
from synth.trains.layshaft.spec import LayshaftSpec
from synth.trains.measure import LARGE_ERROR, bound_of, worst_error
from synth.trains.ranking import TrainRanking
from synth.trains.spec import AnyTrainSpec

_STOPPED_SHORT = "The search stopped before it met the tolerance. Raise time_limit."


def answer(
    spec: S, searches: Searches[S], clock: Clock | None = None, starts: Sequence[Chains] = ()
) -> dict[str, Any]:
    """The keys of the result: a design, or an analysis of the given teeth.

    `starts` are designs that are known already. The best is the answer if time allows nothing better.
    """
    if spec.teeth is not None:
        return analysis(spec, spec.teeth)
    clock = clock or Clock(spec.time_limit)
    limit, strict = spec.error_limit, spec.exact or spec.objective == "teeth"
    tried: list[tuple[Search, TrainRanking]] = []
    proved = False
    with suppress(Stopped):
        for search in _worth_running(spec, searches(spec)):
            ranking = TrainRanking(spec, clock, spec.objective, limit if strict else None, spec.top or 1)
            tried.append((search, ranking))
            entries = search.run(_started(ranking, starts)).entries
            if entries and (limit is None or entries[0].error <= limit):
                break
        proved = True
    missed = partial(why_missed, spec, searches, clock, [search for search, _ in tried])
    if found := [each for each in tried if each[1].entries]:
        search, ranking = min(found, key=lambda each: each[1].entries[0].error)
        best = ranking.entries[0]
        keys = _designs(spec, ranking) | {"status": "optimal" if proved else "feasible"}
        if limit is None and _out_of_reach(spec, search, best.error):
            keys |= {"within_tolerance": False, "status": "infeasible" if proved else "feasible"}
        if keys["within_tolerance"]:
            keys["warnings"] = (*keys["warnings"], *large_error(spec, best.chains))
        elif proved or not search.reaches(spec):
            keys |= missed(best.chains, proved)
        else:
            keys["reason"] = _STOPPED_SHORT
        return keys if proved else keys | _bound(spec, *tried[-1])
    closest = _started(TrainRanking(spec, clock, "error", None), starts)
    if not proved and closest.entries:
        keys = design_keys(spec, closest.entries[0].chains)
        return keys | {"spec": spec, "status": "feasible", "reason": _STOPPED_SHORT}
    if not proved:
        reason = "The search stopped before it found a design. Raise time_limit."
        return {"spec": spec, "warnings": (), "status": "unknown", "reason": reason}
    keys = {"spec": spec, "warnings": (), "status": "infeasible"}
    if strict and tried:
        proved = False
        with suppress(Stopped), clock.share(1 / 2):  # the rest is for the diagnosis
            tried[0][0].run(closest)
            proved = True
        if closest.entries:
            chains = closest.entries[0].chains
            return keys | design_keys(spec, chains) | missed(chains, proved)
        if not proved:
            return keys | missed((), proved)
    return keys | why_no_design(spec, searches, clock)


def _started(ranking: TrainRanking, starts: Sequence[Chains]) -> TrainRanking:
    for chains in starts:
        ranking.enter(chains)
    return ranking


def analysis(spec: AnyTrainSpec, chains: Chains) -> dict[str, Any]:
    """The keys of a result for given teeth. The rules are for designs, so here they only warn."""
    keys = design_keys(spec, chains)
    broken = [f"{capitalised(each.message)}." for each in dict.fromkeys(rule_violations(spec, chains))]
    return keys | {"spec": spec, "warnings": (*broken, *keys["warnings"], *large_error(spec, chains))}


def _worth_running(spec: AnyTrainSpec, searches: Iterable[Search]) -> Iterable[Search]:
    """Those that reach far enough; or failing that, the one that comes nearest."""
    short, any_reach = [], False
    for search in searches:
        if search.reaches(spec):
            any_reach = True
            yield search
        else:
            short.append(search)
    if short and not any_reach:
        yield min(short, key=lambda search: search.gap(spec))


def _designs(spec: AnyTrainSpec, ranking: TrainRanking) -> dict[str, Any]:
    """The keys of the best design, with the list that `top` asks for. Sizing a hundred can take seconds."""
    trains, unsized = [entry.chains for entry in ranking.entries], spec.model_copy(update={"power": None})
    designs = [design_keys(spec, t) for t in (ranking.clock.finishing(trains) if spec.power else trains)]
    keys: dict[str, Any] = designs[0] | {"spec": spec}
    if late := trains[len(designs) :]:
        keys["warnings"] += (f"Time ran out, so only {len(designs)} of the designs could be sized.",)
        designs += [design_keys(unsized, each) for each in late]
    if spec.top:
        keys["designs"] = [{key: value for key, value in d.items() if key != "warnings"} for d in designs]
    return keys


def _out_of_reach(spec: AnyTrainSpec, search: Search, error: Fraction) -> bool:
    gap = 0 if bound_of(spec) else search.gap(spec)
    # One gear of a layshaft box may be just out of reach, and still have less error than another.
    return gap > 0 and (gap >= min(error, LARGE_ERROR) or not isinstance(spec, LayshaftSpec))


def _bound(spec: AnyTrainSpec, search: Search, ranking: TrainRanking) -> dict[str, Any]:
    """What is known of the optimum, from the search that was stopped."""
    if spec.objective == "error":
        return {"bound": float(100 * search.gap(spec)) if spec.error_limit is None else 0}
    return {"bound": min(ranking.least_teeth, ranking.entries[0].teeth)}


def large_error(spec: AnyTrainSpec, chains: Chains) -> list[str]:
    """A warning, where no tolerance was given to catch an error that few would accept."""
    error = worst_error(spec, chains)
    if spec.error_limit is not None or bound_of(spec) or error <= LARGE_ERROR:
        return []
    return [f"The error is {float(100 * error):.3g} %. Give a tolerance if that is too much."]
