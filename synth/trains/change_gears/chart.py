"""Change gears for one thread, or a chart of many."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, cast

import numpy as np

from synth.core.clock import Clock
from synth.core.result import Remedy
from synth.trains.chains import Chains
from synth.trains.change_gears.changes import fewest_changes, gear_changes
from synth.trains.change_gears.purchase import best_purchase
from synth.trains.change_gears.search import (
    chains_of,
    might_mount,
    parts_of,
    searches,
    settings_of,
    useful_shapes,
)
from synth.trains.change_gears.spec import ChangeGearsSpec
from synth.trains.figures import design_keys
from synth.trains.join import crossed
from synth.trains.measure import wanted_values
from synth.trains.result import ChangeGearsResult, ChartRow
from synth.trains.solve import analysis, answer
from synth.trains.values import INCH_MM, pitch_text

Keys = dict[str, Any]

_WORST_FIRST = ("unknown", "feasible", "infeasible", "optimal", None)
_SAMPLE = 5000  # trains of each shape
_STARTS = 3  # for each thread and shape, since the checker may refuse one


def design_change_gears(spec: ChangeGearsSpec) -> ChangeGearsResult:
    """The best train that can be mounted for each pitch; or, given teeth, what they cut.

    >>> spec = ChangeGearsSpec(pitch="26 tpi", leadscrew="4 tpi", gears=[25, 30, 40, 65, 75])
    >>> result = design_change_gears(spec)
    >>> result.pairs, result.error_percent
    (((30, 65), (25, 75)), 0.0)
    """
    clock = Clock(spec.time_limit)
    threads = threads_of(spec)
    if spec.teeth or spec.setups:
        answers = [analysis(thread, thread.teeth or ()) for thread in threads]
    else:
        answers = _best_of_each(threads, clock) if spec.is_chart else [answer(spec, searches, clock)]
    more: Keys = {}
    misses = spec.is_chart and any(
        keys.get("status") and not keys.get("within_tolerance") for keys in answers
    )
    if spec.buy or (spec.buy is None and misses and clock.remaining):
        with clock.share(1 if spec.buy and not spec.fewest_changes else 1 / 4):
            more["gear_to_buy"] = best_purchase(threads, list(map(_chains, answers)), clock)
    if not spec.is_chart:
        return ChangeGearsResult(**answers[0] | more | {"spec": spec})
    if spec.fewest_changes and not (spec.teeth or spec.setups):
        answers = _with_fewest_changes(threads, answers, clock)
    return ChangeGearsResult(**chart_keys(spec, answers) | more)


def threads_of(spec: ChangeGearsSpec) -> list[ChangeGearsSpec]:
    """The problem of each row of a chart: a thread, or else a setting of the box."""
    if not spec.is_chart:
        return [spec]
    each: list[Keys] = [{"leadscrew": setting} for setting in spec.settings]
    if spec.pitch:
        trains = spec.setups or [spec.teeth] * len(spec.pitch)
        each = [{"pitch": (pitch,), "teeth": teeth} for pitch, teeth in zip(spec.pitch, trains, strict=True)]
    # A gear to buy is chosen for the chart as a whole.
    return [spec.model_copy(update=keys | {"setups": None, "buy": False}) for keys in each]


def chart_keys(spec: ChangeGearsSpec, answers: Sequence[Keys]) -> Keys:
    """The keys of a chart, from those of its rows: the design of the first, and the worst status."""
    rows: list[ChartRow] = []
    warnings: list[str] = []
    mounted: Chains = ()
    for thread, keys in zip(threads_of(spec), answers, strict=True):
        own = {key: value for key, value in keys.items() if key not in ("spec", "warnings")}
        if chains := _chains(keys):
            own["gear_changes"], mounted = gear_changes(mounted, chains) if mounted else None, chains
        if not spec.pitch:
            own["setting"] = pitch_text(thread.settings[0])
        name = pitch_text(thread.pitch[0]) if thread.pitch else _thread_name(wanted_values(thread)[0])
        rows.append(ChartRow(thread=name, **own))
        warnings += [f"{name}: {text}" if spec.pitch else text for text in keys["warnings"]]
    return answers[0] | {
        "spec": spec,
        "status": min((row.status for row in rows), key=_WORST_FIRST.index),
        "within_tolerance": all(row.within_tolerance for row in rows),
        "reason": " ".join(f"{row.thread}: {row.reason}" for row in rows if row.reason) or None,
        "remedies": _remedies(rows) or None,
        "warnings": tuple(dict.fromkeys(warnings)),
        "chart": rows,
        "gear_changes": sum(row.gear_changes or 0 for row in rows),
    }


def _remedies(rows: Sequence[ChartRow]) -> list[Remedy]:
    """Each row's, once. Of the tolerances, only the widest admits every thread."""
    offered = {each.message: each for row in rows for each in row.remedies or ()}.values()
    tolerances = [each for each in offered if each.rule == "tolerance"]
    tolerances.sort(key=lambda each: cast("float", each.changes["tolerance"]))
    return [each for each in offered if each.rule != "tolerance"] + tolerances[-1:]


def _thread_name(pitch_mm: Fraction) -> str:
    """In whichever of mm and tpi is the rounder number.

    >>> _thread_name(Fraction(127, 112)), _thread_name(Fraction(7, 20))
    ('22.4 tpi', '0.35 mm')
    """
    count = INCH_MM / pitch_mm
    in_inches = math.prod(count.as_integer_ratio()) < math.prod(pitch_mm.as_integer_ratio())
    return f"{float(count):.6g} tpi" if in_inches else f"{float(pitch_mm):.6g} mm"


def _chains(keys: Keys) -> Chains:
    return tuple(stage.teeth for stage in keys.get("stages", ()))


def _best_of_each(threads: Sequence[ChangeGearsSpec], clock: Clock) -> list[Keys]:
    """Each has a share of the time. Those that it cuts short then share what the others left."""
    starts, waiting = _starts(threads), list(range(len(threads)))
    answers: list[Keys] = [{} for _ in threads]
    for _ in range(2):
        found = list(dict.fromkeys(filter(None, map(_chains, answers))))
        for done, place in enumerate(waiting):
            if clock.remaining or not _chains(answers[place]):
                share = Clock(clock.remaining / (len(waiting) - done))
                answers[place] = answer(threads[place], searches, share, [*starts[place], *found])
        waiting = [place for place in waiting if answers[place]["status"] in ("feasible", "unknown")]
    return answers


def _starts(threads: Sequence[ChangeGearsSpec]) -> list[list[Chains]]:
    """For each thread, its nearest in a sample of the trains, so that it has one however short the time."""
    starts: list[list[Chains]] = [[] for _ in threads]
    spec, leads = threads[0], settings_of(threads[0]).values
    for shape in useful_shapes(spec):
        parts = parts_of(spec, shape)
        count = math.prod(map(len, parts))
        index = (
            np.arange(count) if count <= _SAMPLE else np.random.default_rng(0).integers(count, size=_SAMPLE)
        )
        sample = crossed(parts, index)
        sample = sample[might_mount(spec, shape, sample.gears)].sorted()
        for thread, own in zip(threads if len(sample) else (), starts, strict=False):
            needed = float(wanted_values(thread)[0]) / leads
            near = (np.searchsorted(sample.values, needed) - [[1], [0]]).clip(0, len(sample) - 1)
            best = near.ravel()[np.argsort(abs(sample.values[near] / needed - 1), axis=None)[:_STARTS]]
            own += [chains_of(shape, gears) for gears in sample.gears[best].tolist()]
    return starts


def _with_fewest_changes(threads: Sequence[ChangeGearsSpec], answers: list[Keys], clock: Clock) -> list[Keys]:
    """A thread that misses the tolerance keeps its closest train."""
    places = [place for place, keys in enumerate(answers) if _chains(keys)]
    trains, proved = fewest_changes(
        [threads[i] for i in places], [_chains(answers[i]) for i in places], clock
    )
    changed = list(answers)
    for place, chains in zip(places, trains, strict=True):
        if answers[place]["within_tolerance"]:
            status = "optimal" if proved else "feasible"
            changed[place] = design_keys(threads[place], chains) | {"status": status}
    return changed
