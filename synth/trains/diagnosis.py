"""Why a train problem has no answer. Every change that is offered has been tried, and gave a design."""

import json
from collections.abc import Iterator, Sequence
from decimal import ROUND_CEILING, Context
from fractions import Fraction
from typing import Any

from synth.core.clock import Clock
from synth.core.result import Remedy
from synth.core.words import counted, listed
from synth.trains.chains import Chains, chains_text
from synth.trains.change_gears.spec import ChangeGearsSpec
from synth.trains.family import Search, Searches
from synth.trains.measure import bound_of, wanted_values, worst_error
from synth.trains.remedies import Mended, Trials
from synth.trains.settings import lathe_settings, rule_settings, tolerance_settings
from synth.trains.spec import AnyTrainSpec

_SHARE_OF_TIME = 1 / 4


def why_no_design(spec: AnyTrainSpec, searches: Searches[Any], clock: Clock) -> dict[str, Any]:
    """The `reason` and `remedies` of a problem whose rules no gears keep, whatever their error."""
    trials = _trials(spec, searches, clock)
    rules, lathe = rule_settings(spec), list(lathe_settings(spec))
    tolerance = list(tolerance_settings(spec))
    remedies, misses = trials.alone(rules) or trials.together(rules + tolerance), []
    if remedies:
        misses = trials.alone([setting for setting in lathe if setting.key == "centre_distance"])
    elif lathe:
        remedies = trials.alone(lathe) or trials.together(rules + lathe + tolerance)
    if remedies:
        opening = f"The cause is {', or '.join(_cause(spec, remedy) for remedy in remedies)}."
    else:
        opening = "No train of these gears can be mounted." if lathe else "No gears keep all the rules."
        if bound := bound_of(spec):
            side, wanted = bound.replace("-", " "), float(wanted_values(spec)[0])
            opening = f"No gears keep the rules with a ratio {side} {wanted:g}."
    sentences = [opening, *_advice(trials, remedies)]
    for miss in misses:
        if reached := miss.change["centre_distance"]:
            centres = f"centres {reached:.10g} mm apart, not {getattr(spec, 'centre_distance', 0):.10g}"
            sentences.append(f"The nearest miss is {chains_text(miss.chains)}, which joins {centres}.")
    return {"reason": " ".join(sentences), "remedies": list(map(_remedy, remedies))}


def why_missed(
    spec: AnyTrainSpec,
    searches: Searches[Any],
    clock: Clock,
    tried: Sequence[Search],
    nearest: Chains,
    proved: bool,
) -> dict[str, Any]:
    """The same of one that is out of reach or of tolerance. If `proved`, nothing is nearer than `nearest`."""
    trials, rules = _trials(spec, searches, clock), rule_settings(spec)
    remedies = trials.alone(rules) or trials.together(rules) or trials.alone(list(lathe_settings(spec)))
    sentences, offered = [_shortfall(spec, tried), *_advice(trials, remedies)], list(map(_remedy, remedies))
    if nearest and float(percent := _rounded_up(100 * worst_error(spec, nearest))) < 100:
        stages = f" of {counted(len(nearest), 'stage')}" if len(tried) > 1 else ""
        sentences.append(f"The nearest miss{stages} needs a tolerance of {percent} %.")
        changes = {"tolerance": float(percent)} | ({"exact": False} if spec.exact else {})
        message = f"Accept the nearest miss: tolerance = {percent}."
        offered.append(Remedy(rule="tolerance", changes=changes, message=message))
    if not proved:
        sentences.append(f"Time ran out in the search for {'a nearer' if nearest else 'the nearest'} miss.")
    return {"reason": " ".join(sentences), "remedies": offered}


def _remedy(remedy: Mended) -> Remedy:
    first, *_ = remedy.change
    return Remedy(rule=first, changes=remedy.change, message=f"Solve with {_change(remedy)}.")


def _change(remedy: Mended) -> str:
    return listed(_setting(key, value) for key, value in remedy.change.items())


def _trials(spec: AnyTrainSpec, searches: Searches[Any], clock: Clock) -> Trials:
    return Trials(spec, searches, Clock(clock.remaining * _SHARE_OF_TIME))


def _shortfall(spec: AnyTrainSpec, tried: Sequence[Search]) -> str:
    search = tried[0]
    if not search.reaches(spec):
        reach = search.farthest(spec)[1]
        low, high = (f"{float(end):.5g}" for end in reach)
        span = f"the {'ratio' if reach == search.reach else 'reverse ratio'} runs from {low} to {high}"
        if isinstance(spec, ChangeGearsSpec) and spec.pitch:
            span = f"no pitch is under {low} mm or over {high} mm"
        return f"Out of reach: with {search.name}, {span}."
    family = f"{search.name} or more" if len(tried) > 1 else search.name
    if spec.max_total_teeth:
        family += f" and at most {spec.max_total_teeth} teeth in all"
    return f"Nothing with {family} is {'exact' if spec.error_limit == 0 else f'within {spec.tolerance:g} %'}."


def _advice(trials: Trials, remedies: Sequence[Mended]) -> Iterator[str]:
    for remedy in remedies:
        error = worst_error(remedy.spec, remedy.chains)
        quality = f"error {float(100 * error):.3g} %" if error else "exact"
        yield f"With {_change(remedy)}: {chains_text(remedy.chains)}, {quality}."
    if trials.failed and not remedies:
        keys = [key for key in trials.failed if key != "gears"]
        ways = [f"change {listed(keys, 'or')}"] if keys else []
        if "gears" in trials.failed:
            ways.append("add one gear of 20 to 127 teeth")
        yield f"It does not help to {', or to '.join(ways)}."
    if trials.undecided:
        yield f"Time ran out while trying to change {listed(list(dict.fromkeys(trials.undecided)), 'and')}."
        if not remedies:
            yield "Raise time_limit."


def _cause(spec: AnyTrainSpec, remedy: Mended) -> str:
    given = {key: getattr(spec, key) for key in remedy.change}
    if "gears" in given:
        return "the gears owned"
    return " with ".join(_setting(key, value) for key, value in given.items() if value is not None)


def _setting(key: str, value: Any) -> str:
    if key == "gears":
        return f"one more gear, of {value[-1]} teeth"
    if value is None:
        return f"{key} left out"
    return f"{key} = {f'{value:.10g}' if isinstance(value, float) else json.dumps(value)}"


def _rounded_up(value: Fraction) -> str:
    """To three digits, so that the figure works when it is typed back.

    >>> _rounded_up(Fraction(31579, 10000))
    '3.16'
    """
    return f"{float(Context(3, ROUND_CEILING).divide(value.numerator, value.denominator)):g}"
