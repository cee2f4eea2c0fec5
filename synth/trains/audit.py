"""Judge given teeth: the rules that they break, how far they are from the optimum, and their repair."""

from contextlib import suppress
from typing import Any

from synth.core.clock import Clock, Stopped
from synth.core.errors import InputError
from synth.core.result import Violation
from synth.input.kinds import result_class
from synth.trains.chains import Chains, changes_between, gears_of
from synth.trains.change_gears import chart
from synth.trains.change_gears import search as change_gears
from synth.trains.change_gears.spec import ChangeGearsSpec
from synth.trains.checker import violations
from synth.trains.compound import search as compound
from synth.trains.compound.spec import MOST_STAGES, TrainSpec
from synth.trains.family import Searches
from synth.trains.figures import design_keys
from synth.trains.form_keys import FormKeys
from synth.trains.forms import common_centres
from synth.trains.keys import need
from synth.trains.layshaft import search as layshaft
from synth.trains.layshaft.spec import LayshaftSpec
from synth.trains.measure import has_target, total_teeth, wanted_values, worst_error
from synth.trains.planetary import search as planetary
from synth.trains.planetary.spec import PlanetarySpec
from synth.trains.ranking import TrainRanking
from synth.trains.result import AnyTrainResult, ChangeGearsResult, Outcome, TrainAudit
from synth.trains.solve import analysis, answer, large_error
from synth.trains.spec import AnyTrainSpec
from synth.trains.values import kept

_SEARCHES: dict[str, Searches[Any]] = {
    "train": compound.searches,
    "layshaft": layshaft.searches,
    "planetary": planetary.searches,
    "change-gears": change_gears.searches,
}
_UNSIZED: dict[str, Any] = {"teeth": None, "top": None, "power": None, "face_widths": None}


def check_train(spec: AnyTrainSpec, repair: bool = False) -> TrainAudit:
    """Audit the `teeth` of any kind of train. With `repair`, add the valid design that changes fewest gears.

    >>> audit = check_train(TrainSpec(ratio=47, teeth="21/144 21/144"))
    >>> audit.ok, round(audit.error_percent, 3), audit.excess_teeth
    (True, 0.043, 45)
    """
    if isinstance(spec, ChangeGearsSpec) and spec.is_chart and (spec.teeth or spec.setups):
        return _check_chart(spec, repair)
    if spec.teeth is None:
        raise InputError("teeth is missing. Give all the teeth of the train to check.", "teeth")
    keys, clock = _judged(spec, spec.teeth), Clock(spec.time_limit)
    if (problem := _problem(spec, spec.teeth)) is not None:
        optimum = answer(problem, _SEARCHES[spec.kind], Clock(spec.time_limit / (1 + repair)))
        keys["optimum"] = result_class(spec.kind)(**optimum)
        if best := keys["optimum"].chains:
            keys |= _excess([(spec, spec.teeth, best)])
    if repair and keys["violations"]:
        keys |= _repair(spec, spec.teeth, keys.get("optimum"), clock)
    return TrainAudit(spec=spec, **keys)


def _judged(spec: AnyTrainSpec, chains: Chains) -> dict[str, Any]:
    """The keys of a design, with every rule that it breaks."""
    keys = design_keys(spec, chains)
    keys["violations"] = (*violations(spec, chains), *keys.get("violations", ()))
    return keys | {"warnings": (*keys["warnings"], *large_error(spec, chains))}


def _check_chart(spec: ChangeGearsSpec, repair: bool) -> TrainAudit:
    """Each row is judged and repaired alone. The excess is that of the worst row."""
    threads, clock = chart.threads_of(spec), Clock(spec.time_limit)
    given = [thread.teeth or () for thread in threads]
    rows = list(map(_judged, threads, given))
    keys = {k: v for k, v in chart.chart_keys(spec, rows).items() if k not in Outcome.model_fields}
    named = (
        Violation(rule=each.rule, message=f"{row.thread}: {each.message}" if spec.pitch else each.message)
        for row in keys["chart"]
        for each in row.violations
    )
    keys["violations"] = tuple(dict.fromkeys(named))
    if spec.pitch and spec.gears:
        problem = _UNSIZED | {"setups": None, "buy": False, "time_limit": spec.time_limit / (1 + repair)}
        keys["optimum"] = best = chart.design_change_gears(spec.model_copy(update=problem))
        rivals = zip(threads, given, (row.chains for row in best.chart or [best]), strict=True)
        keys |= _excess([(thread, own, rival) for thread, own, rival in rivals if rival])
    if repair and keys["violations"]:
        need(spec, "pitch", "A repair needs the threads that are wanted.")
        mends: list[dict[str, Any]] = [
            _repair(thread, chains, None, clock) if row["violations"] else {"repair_status": "optimal"}
            for thread, chains, row in zip(threads, given, rows, strict=True)
        ]
        statuses = {mend["repair_status"] for mend in mends}
        keys["repair_status"] = min(statuses, key=("infeasible", "unknown", "feasible", "optimal").index)
        if keys["repair_status"] in ("optimal", "feasible"):
            setups = [
                m["repaired"].chains if "repaired" in m else c for m, c in zip(mends, given, strict=True)
            ]
            mended = spec.model_copy(update={"teeth": None, "setups": tuple(setups)})
            keys["repaired"] = chart.design_change_gears(mended)
            keys["changed_gears"] = sum(mend.get("changed_gears", 0) for mend in mends)
    return TrainAudit(**keys)


def _excess(rows: list[tuple[AnyTrainSpec, Chains, Chains]]) -> dict[str, Any]:
    """The most by which given teeth exceed the best teeth for their problem."""
    errors = [float(100 * (worst_error(spec, own) - worst_error(spec, best))) for spec, own, best in rows]
    teeth = [total_teeth(spec, own) - total_teeth(spec, best) for spec, own, best in rows]
    return {"excess_error_percent": max(errors, default=None), "excess_teeth": max(teeth, default=None)}


def teeth_of(result: AnyTrainResult | TrainAudit) -> dict[str, Any]:
    """The keys that, laid over a result's spec, state its teeth and sizes for `check_train`."""
    keys: dict[str, Any] = {"buy": None} if isinstance(result.spec, ChangeGearsSpec) else {}
    rows = result.chart if isinstance(result, ChangeGearsResult | TrainAudit) else None
    if rows and (pitches := getattr(result.spec, "pitch", None)) and any(row.chains for row in rows):
        if len(rows) != len(pitches):
            raise InputError(f"the chart has {len(rows)} rows for {len(pitches)} pitches. Solve it again.")
        cut = {place: row.chains for place, row in enumerate(rows) if row.chains}
        return keys | {"pitch": [pitches[i] for i in cut], "setups": list(cut.values()), "teeth": None}
    if result.stages is None:
        raise InputError("the result holds no design, so there is nothing to check.")
    keys["teeth"] = [list(stage.teeth) for stage in result.stages]
    if result.basis is not None:
        keys["face_widths"] = [stage.face_width_mm for stage in result.stages]
        modules = [stage.module_mm for stage in result.stages]
        if result.spec.module is None and not getattr(result.spec, "modules", None):
            keys |= {"modules": modules} if isinstance(result.spec, TrainSpec) else {"module": modules[0]}
    return keys


def _problem(spec: AnyTrainSpec, given: Chains) -> AnyTrainSpec | None:
    """What the given teeth set out to solve, unsized, if the spec says enough."""
    if (form := _free_form(spec, given)) is None:
        return None
    keys = _UNSIZED | form
    if isinstance(spec, ChangeGearsSpec):
        stated = has_target(spec) and spec.gears is not None
    elif isinstance(spec, LayshaftSpec):
        stated = spec.ratios is not None
        if spec.has_reverse and spec.reverse is None:
            keys["reverse"] = kept(wanted_values(spec)[-1])
    else:
        stated = spec.ratio is not None and len(given) <= MOST_STAGES
        keys |= {"stages": len(given)} if isinstance(spec, TrainSpec) else {}
    return spec.model_copy(update=keys) if stated else None


def _free_form(spec: AnyTrainSpec, given: Chains) -> dict[str, Any] | None:
    """Keys that leave other teeth their own shifts, on the same centres. None if no search takes that."""
    if isinstance(spec, PlanetarySpec):
        return None if spec.is_shifted else {}
    if not isinstance(spec, FormKeys):
        return {}
    keys: dict[str, Any] = {"profile_shift": spec.profile_shift and "auto"}
    if not spec.fitting:
        return keys
    if not (spec.module or spec.modules):
        return None
    return keys | {"centre_distance": common_centres(spec, given), "fit": spec.fit or "shift"}


def _repair(
    spec: AnyTrainSpec, given: Chains, optimum: AnyTrainResult | None, clock: Clock
) -> dict[str, Any]:
    """Allow one more change at a time. Each gear keeps its place, and none is added or taken away."""
    if isinstance(spec, ChangeGearsSpec) and spec.gears is None:
        raise InputError("gears is missing. A repair needs the gears that the lathe has.", "gears")
    if isinstance(spec, TrainSpec) and len(given) > MOST_STAGES:
        raise InputError(f"teeth has {len(given)} stages, and a repair takes at most {MOST_STAGES}.", "teeth")
    if (form := _free_form(spec, given)) is None:
        raise InputError("a shifted planetary stage, or fitted pairs with no module, cannot be repaired.")
    spec = spec.model_copy(update=form)
    searches, gears = list(_SEARCHES[spec.kind](spec)), len(gears_of(given))
    best = optimum.chains if optimum else ()
    same_shape = list(map(len, best)) == list(map(len, given))
    if _beyond_repair(spec, given, optimum):
        searches = []
    ranking, proved = TrainRanking(spec, clock, spec.objective, spec.error_limit), False
    with suppress(Stopped):
        for changes in range(gears + 1) if searches else ():
            ranking.changes = changes
            clock.report(f"Repairing with {changes} gears changed")
            if same_shape:
                ranking.enter(best)
            if changes == gears and ranking.entries:
                break  # with nothing to keep, the optimum is the repair
            if searches[0].run(ranking).entries:
                break
        proved = True
    if not proved and same_shape and not ranking.entries:
        ranking.changes = None
        ranking.enter(best)
    if not ranking.entries:
        return {"repair_status": "infeasible" if proved else "unknown"}
    chains = ranking.entries[0].chains
    # The widths were for the old teeth, so the new ones are sized afresh.
    repaired = spec.model_copy(update={"teeth": chains, "face_widths": None} | _targets(spec))
    return {
        "repair_status": "optimal" if proved else "feasible",
        "repaired": result_class(spec.kind)(**analysis(repaired, chains)),
        "changed_gears": changes_between(given, chains),
    }


def _beyond_repair(spec: AnyTrainSpec, given: Chains, optimum: AnyTrainResult | None) -> bool:
    if isinstance(spec, TrainSpec):
        if any(each.rule == "idler" for each in violations(spec, given)):
            return True  # no change of teeth turns the output round
        if spec.coprime and any(len(chain) > 2 for chain in given):
            return False  # these idlers may allow pairs that the optimum could not have
    if optimum is None or optimum.status not in ("optimal", "infeasible"):
        return False
    return optimum.stages is None or (spec.error_limit is not None and not optimum.within_tolerance)


def _targets(spec: AnyTrainSpec) -> dict[str, Any]:
    """Keys for what was wanted, where only the old teeth said it."""
    wanted = [kept(value) for value in wanted_values(spec)]
    if isinstance(spec, ChangeGearsSpec) and spec.settings:
        return {"pitch": spec.pitch or tuple(wanted)}
    if isinstance(spec, LayshaftSpec):
        reverse = wanted.pop() if spec.has_reverse else None
        # A pair that happens to give 1:1 cannot be stated, since a ratio of 1 means no pair.
        can_be_stated = 1 not in wanted and len(set(wanted)) == len(wanted)
        return {"ratios": spec.ratios or (tuple(wanted) if can_be_stated else None), "reverse": reverse}
    return {"ratio": spec.ratio or wanted[0]} | ({"input": spec.driving} if spec.kind == "planetary" else {})
