"""Every tooth set, tried in turn. It reads a problem's raw keys, and shares no code with the search.

Whether a shifted pair is sound is the geometry's to say, which the published examples test.
"""

import math
import random
import re
from fractions import Fraction
from functools import cache, reduce
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np

from synth.elements.gears.shifts import fit_tooth_sum


class Box(NamedTuple):
    error_percent: float
    total_teeth: int
    teeth: tuple
    input_rpm: float


@cache
def unsound_pairs(total, difference, pressure_angle):
    pairs = [
        (driver, own - driver) for own in range(total - difference, total) for driver in range(4, own - 3)
    ]
    sound = fit_tooth_sum(*np.transpose(pairs), total, pressure_angle).sound if pairs else []
    return {pair for pair, is_sound in zip(pairs, sound, strict=True) if not is_sound}


@cache
def is_between(least, driver, driven, most):
    return Fraction(str(least)) <= Fraction(driver, driven) <= Fraction(str(most))


def stage_sets(keys, pairs, number):
    """Every set of so many pairs that this stage may have."""
    rules = {key: value for key, value in keys.items() if key not in ("max_tooth_sum", "tolerance")}
    known = _SETS.setdefault((repr(rules), pairs, number), {})
    for total in range(2 * keys.get("min_teeth", 18), keys["max_tooth_sum"] + 1):
        if total not in known:
            known[total] = list(_sets_of_sum(rules, pairs, number, total))
        yield from known[total]


_SETS = {}  # drawing a problem asks for them again at each greater limit on the sum


def _sets_of_sum(keys, pairs, number, total):
    least, most = keys.get("min_ratio", "1/4"), keys.get("max_ratio", 2)
    difference = keys.get("min_difference", 4) if pairs >= keys.get("min_difference_pairs", 2) else 1
    difference, short = max(difference, 1), keys.get("max_sum_difference", 0)

    def allowed(teeth):
        listed = teeth in keys.get("use_teeth", [teeth]) and teeth not in keys.get("avoid_teeth", [])
        return teeth >= keys.get("min_teeth", 18) and listed

    usable = [
        (driver, driven)
        for driver in range(1, total)
        for driven in range(total - driver - short, total - driver + 1)
        if allowed(driver) and allowed(driven) and is_between(least, driver, driven, most)
        if not keys.get("coprime") or math.gcd(driver, driven) == 1
        if keys.get("stage_sum", {}).get(number, total) == total
        if (driver, driven) not in unsound_pairs(total, short, keys.get("pressure_angle", 20))
    ]
    after = {a: [b for b in usable if min(b[0] - a[0], a[1] - b[1]) >= difference] for a in usable}
    sets = [(pair,) for pair in usable]
    for _ in range(pairs - 1):
        sets = [(*chosen, pair) for chosen in sets for pair in after[chosen[-1]]]
    given = set(keys.get("stage_pairs", {}).get(number, []))
    return (chosen for chosen in sets if total in map(sum, chosen) and given.issubset(chosen))


def read_formula(text):
    """The pairs of each stage; each way's target, motor speed and (stage, pair)s; and stages of one sum."""
    stages, ways, tied = [], [(0, 0, ())], []

    def through(terms):
        own = [(0, ())]
        for pairs, step in re.findall(r"(\d+)\((\d+)\)", terms):
            own = [
                (at + j * int(step), (*path, (len(stages), j))) for at, path in own for j in range(int(pairs))
            ]
            stages.append(int(pairs))
        return own

    text = re.sub(r"B(\(\d+\))", r"[1(0)1(0) + 1]\1", text)
    for term in re.findall(r"\[.*?\]\(\d+\)|E?\d+\(\d+\)", text):
        if motor := re.fullmatch(r"E(\d)\((\d+)\)", term):
            ways = [(speed * int(motor[2]), speed, ()) for speed in range(int(motor[1]))]
            continue
        if bypass := re.fullmatch(r"\[(.*)\+(.*)\]\((\d+)\)", term):
            before = len(stages)
            own = through(bypass[1]) + [(at + int(bypass[3]), path) for at, path in through(bypass[2])]
            tied += [(before, before + 1)] * (len(stages) == before + 2)
        else:
            own = through(term)
        ways = [(level + at, speed, path + more) for level, speed, path in ways for at, more in own]
    return stages, ways, tied


def with_motor_pair(keys, formula):
    """A motor adds one constant pair, after its own term."""
    return re.sub(r"^(E\d\(\d+\))?", r"\g<1>1(0)" if "motor_rpm" in keys else r"\g<1>", formula)


def every_box(keys, formula=None, worst_percent=50):
    """The designs that keep the rules and are within this error."""
    motor = int("motor_rpm" in keys)
    stages, ways, tied = read_formula(with_motor_pair(keys, formula or keys["formula"]))
    options = [list(stage_sets(keys, pairs, number)) for number, pairs in enumerate(stages, 1 - motor)]
    if not all(options):
        return []
    picks = np.indices([len(each) for each in options]).reshape(len(stages), -1)
    arrays = [np.array(each) for each in options]
    sums = [each.sum(axis=2).max(axis=1) for each in arrays]
    for first, second in [*tied, *(pairwise(range(len(stages))) if keys.get("equal_sums") else ())]:
        picks = picks[:, sums[first][picks[first]] == sums[second][picks[second]]]
    teeth = [each[pick] for each, pick in zip(arrays, picks, strict=True)]  # design, pair, side
    ratios = [each[..., 0] / each[..., 1] for each in teeth]
    fixed = sorted(np.atleast_1d(keys.get("input_rpm") or keys.get("motor_rpm") or 1))
    overspeed = keys.get("motor_max_rpm", fixed[0]) / fixed[0]
    spindle, shares, top_gain = [], [], np.zeros(picks.shape[1])
    for level, speed, path in ways:
        start = np.full(picks.shape[1], fixed[speed] / fixed[0])
        gains = list(accumulate((ratios[stage][:, pair] for stage, pair in path), np.multiply, initial=start))
        spindle.append(gains[-1])
        shares.append(gains[-1] / keys["speeds"][level])
        top_gain = np.maximum(top_gain, overspeed * reduce(np.maximum, gains[motor:]))
    least, most = np.min(shares, axis=0), np.max(shares, axis=0)
    ceiling = keys.get("max_shaft_rpm", np.inf) / top_gain
    is_free = not (keys.get("input_rpm") or motor)
    input_rpm = np.minimum(2 / (least + most), ceiling) if is_free else np.full_like(least, fixed[0])
    error = 100 * np.maximum(input_rpm * most - 1, 1 - input_rpm * least)
    keep = (input_rpm <= ceiling * (1 + 1e-13)) & (error <= worst_percent + 1e-10)
    if "motor_max_rpm" in keys and all(b <= a * overspeed for a, b in pairwise(keys["speeds"])):
        rising = np.sort(spindle, axis=0)
        keep &= (rising[1:] <= rising[:-1] * overspeed * (1 + 1e-12)).all(axis=0)
    total = sum(each.sum(axis=(1, 2)) for each in teeth)
    for shaft in keys.get("shared_gear", []):
        driven, drivers = teeth[shaft + motor - 2][:, :, None, 1], teeth[shaft + motor - 1][:, None, :, 0]
        shared = ((driven == drivers) * drivers).max(axis=(1, 2))
        keep, total = keep & (shared > 0), total - shared
    keep &= total <= keys.get("max_total_teeth", np.inf)
    chosen = ([each[i] for i in pick] for each, pick in zip(options, picks[:, keep].tolist(), strict=True))
    errors = error[keep].round(9).tolist()
    return list(map(Box, errors, total[keep].tolist(), zip(*chosen, strict=True), input_rpm[keep].tolist()))


def ranked(boxes, objective):
    """The figures of the distinct designs, best first. Another order of the same stages is not distinct."""
    best = {}
    for box in sorted(boxes, key=lambda box: box[:2] if objective == "error" else box[1::-1]):
        best.setdefault(tuple(sorted(box.teeth)), box[:2])
    return list(best.values())


SMALL_FORMULAS = (
    "2(1)",
    "3(1)",
    "4(1)",
    "2(1)2(2)",
    "2(2)2(1)",
    "2(1)2(1)",
    "3(1)2(3)",
    "2(1)3(2)",
    "1(0)3(1)",
)


def small_problem(seed, formulas=(*SMALL_FORMULAS, "2(1)2(2)2(4)", "2(1)1(0)2(2)"), most_designs=150_000):
    """A problem whose rules and constraints are drawn at random, small enough to enumerate."""
    rng = random.Random(seed)
    formula = rng.choice(formulas)
    groups = [tuple(map(int, term)) for term in re.findall(r"(\d+)\((\d+)\)", formula)]
    count = 1 + sum((pairs - 1) * x for pairs, x in groups)
    phi, unevenness = rng.uniform(1.15, min(1.7, 6 ** (1 / (count - 1))) + 0.1), rng.choice([0, 0.01, 0.03])
    speeds = [round(200 * phi**step * (1 + rng.uniform(-unevenness, unevenness)), 3) for step in range(count)]
    keys = {
        "speeds": speeds,
        "formula": formula,
        "tolerance": rng.choice([2, 4, 7, 12]),
        "min_teeth": rng.randint(8, 16),
        "min_difference": rng.randint(0, 3),
        "min_ratio": rng.choice(["1/4", "1/3", "1/2"]),
        "max_ratio": rng.choice([1.5, 2, 3]),
    }
    drive = rng.choice(["input_rpm", "input_rpm", None])
    if drive:
        keys[drive] = round(math.sqrt(speeds[0] * speeds[-1]) * rng.uniform(0.9, 1.5))
    extras = {
        "min_difference_pairs": 3,
        "coprime": True,
        "avoid_teeth": rng.sample(range(10, 30), 3),
        "use_teeth": rng.sample(range(8, 60), 38),
        "equal_sums": True,
        "max_shaft_rpm": max(speeds[-1], keys.get("input_rpm", 0)) * rng.choice([1, 1.02, 1.2]),
        "max_total_teeth": round(sum(p for p, _ in groups) * keys["min_teeth"] * rng.uniform(2.5, 3.2)),
    }
    if len(groups) > 1:
        extras["shared_gear"] = [rng.randint(2, len(groups))]
    keys |= {key: value for key, value in extras.items() if rng.random() < 0.2}
    keys["max_tooth_sum"] = 2 * keys["min_teeth"] + 6
    while keys["max_tooth_sum"] < 60:
        keys["max_tooth_sum"] += 2
        if math.prod(len(list(stage_sets(keys, pairs, 0))) for pairs, _ in groups) > most_designs / 3:
            break
    stage = rng.randrange(len(groups))
    if (sets := list(stage_sets(keys, groups[stage][0], 0))) and rng.random() < 0.25:
        pair = rng.choice(rng.choice(sets))
        keys |= rng.choice([{"stage_sum": {stage + 1: sum(pair)}}, {"stage_pairs": {stage + 1: [pair]}}])
    return keys


@cache
def _enumerated(seed, most_designs, drawing):
    for draw in range(seed, 10**6, 1000):
        keys = small_problem(draw, most_designs=most_designs, **dict(drawing))
        counts = re.findall(r"(\d+)\(", keys["formula"])
        if math.prod(len(list(stage_sets(keys, int(pairs), 0))) for pairs in counts) > 2 * most_designs:
            continue
        boxes = every_box(keys)
        if seed % 8 == 7:  # left as drawn, which often has no answer
            break
        if len(errors := sorted(box.error_percent for box in boxes)) >= 4 and errors[3] < 15:
            keys["tolerance"] = max(keys["tolerance"], math.ceil(errors[3]))
            break
    return keys, boxes, [box for box in boxes if box.error_percent <= keys["tolerance"]]


def enumerated(seed, most_designs=30_000, **drawing):
    """A small problem, its designs, and those of them within its tolerance. Most have four or more."""
    return _enumerated(seed, most_designs, tuple(drawing.items()))
