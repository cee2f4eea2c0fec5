"""Every search against plain loops, which share no code with it. Seeds vary the settings."""

import math
import random
from bisect import bisect
from collections import Counter
from fractions import Fraction
from functools import cache
from itertools import combinations, combinations_with_replacement, pairwise, permutations, product

import numpy as np
import pytest

from synth.core.clock import Clock
from synth.input.kinds import solve
from synth.trains import diagnosis, join
from synth.trains.audit import check_train
from synth.trains.change_gears.spec import ChangeGearsSpec
from synth.trains.checker import rule_violations
from synth.trains.compound import products
from synth.trains.compound.spec import TrainSpec
from synth.trains.layshaft.spec import LayshaftSpec
from synth.trains.planetary.spec import PlanetarySpec


@pytest.fixture(autouse=True)
def small_slabs(monkeypatch):
    """So that problems small enough for brute force are still cut into many pieces."""
    monkeypatch.setattr(products, "_SMALLEST_SLAB", 4)
    monkeypatch.setattr(products, "_LARGEST_SLAB", 40)
    monkeypatch.setattr(products, "_HEADS_AT_ONCE", 8)
    monkeypatch.setattr(join, "_CHUNK", 200)


@pytest.fixture(autouse=True)
def no_diagnosis(monkeypatch):
    """It would solve far larger problems in those small pieces, and has its own tests."""
    monkeypatch.setattr(diagnosis, "_SHARE_OF_TIME", 0)


def goal(rng, teeth):
    keys = rng.choice(
        [
            *[{}] * 3,
            {"exact": True},
            {"tolerance": rng.choice([0.1, 2, 10])},
            *[{"objective": "teeth", "tolerance": rng.choice([0.1, 2, 10])}] * 2,
        ]
    )
    return keys | {"top": rng.choice([1, 1, 4, 9]), "max_total_teeth": rng.choice([None, None, teeth])}


def cut_rules(rng, count):
    counts = sorted(rng.sample(range(8, 40), count))
    return counts, {"use_teeth": counts, "min_teeth": 8, "coprime": rng.random() < 0.3}


def near(rng, value):
    """The value itself, a hair from it, or well off."""
    return value * rng.choice(
        [1, 1, 1 + Fraction(1, 10**7), Fraction(rng.randint(800, 1200), 1000), Fraction(3, 2)]
    )


def ratio_of(chains):
    return Fraction(math.prod(chain[-1] for chain in chains), math.prod(chain[0] for chain in chains))


def error_of(chains, wanted):
    """|ratio / wanted − 1|, in whole numbers until the end, which is several times quicker."""
    top, bottom = wanted.as_integer_ratio()
    for chain in chains:
        top, bottom = top * chain[0], bottom * chain[-1]
    return Fraction(abs(bottom - top), top)


def same_gears(chains):
    return tuple(sorted(chain[0] for chain in chains)), tuple(sorted(chain[-1] for chain in chains))


def chain_is_valid(chain, spec):
    steep = Fraction(max(chain[0], chain[-1]), min(chain[0], chain[-1])) > spec.max_stage_ratio
    return not steep and not (spec.coprime and any(math.gcd(a, b) > 1 for a, b in pairwise(chain)))


def agree(spec, scored, identity=same_gears):
    """Whether there is an answer. `scored` has the error and teeth of every design that keeps the rules."""
    scored = {chains: s for chains, s in scored.items() if s[1] <= (spec.max_total_teeth or math.inf)}
    limit = 0 if spec.exact else math.inf if spec.tolerance is None else Fraction(str(spec.tolerance)) / 100
    strict = spec.exact or spec.objective == "teeth"
    order = -1 if spec.objective == "teeth" else 1
    best = {}
    for chains, score in scored.items():
        if not strict or score[0] <= limit:
            key, goals = identity(chains), score[::order]
            best[key] = min(goals, best.get(key, goals))
    result = solve(spec)
    assert type(result).model_validate_json(result.to_json()) == result
    if not best:
        assert (result.status, result.ok) == ("infeasible", False) and result.reason
        assert scored.get(result.chains) == min(scored.values(), default=None)
        return False
    assert [scored[d.chains][::order] for d in result.designs] == sorted(best.values())[: spec.top]
    assert len({identity(d.chains) for d in result.designs}) == len(result.designs)
    assert (result.chains, result.total_teeth) == (result.designs[0].chains, scored[result.chains][1])
    if limit == math.inf and not result.ok:
        assert result.status == "infeasible" and "Out of reach" in result.reason
    else:
        assert (result.status, result.ok) == ("optimal", scored[result.chains][0] <= limit)
    return result.ok


def agree_on_repair(spec, scored, rng):
    """Spoil a design and mend it. Whether it ends up sound."""
    if not scored:
        return False
    spoil = lambda teeth: teeth + rng.choice([0, 0, 0, 1, -2, 30])  # noqa: E731
    given = tuple(tuple(map(spoil, chain)) for chain in rng.choice(sorted(scored)))
    limit = 0 if spec.exact else math.inf if spec.tolerance is None else Fraction(str(spec.tolerance)) / 100
    order = -1 if spec.objective == "teeth" else 1
    repairs = {
        chains: (sum(a != b for a, b in zip(sum(chains, ()), sum(given, ()), strict=True)), *score[::order])
        for chains, score in scored.items()
        if list(map(len, chains)) == list(map(len, given))
        and score[0] <= limit
        and score[1] <= (spec.max_total_teeth or math.inf)
    }
    audit = check_train(type(spec)(**spec.model_dump() | {"teeth": given}), repair=True)
    assert type(audit).model_validate_json(audit.to_json()) == audit
    assert audit.ok == (given in repairs)
    if not audit.ok:
        assert audit.repair_status == ("optimal" if repairs else "infeasible")
        if repairs:
            assert repairs[audit.repaired.chains][:2] == min(repairs.values())[:2]
            assert audit.changed_gears == min(repairs.values())[0]
    return bool(repairs)


def compound(rng):
    stages = rng.choice([1, 2, 2, 3, 3, 4, 5])
    idler = stages < 4 and rng.random() < 0.25
    counts, rules = cut_rules(rng, {1: 12, 2: 7, 3: 4, 4: 3, 5: 2}[stages] - idler)
    rules |= {"max_stage_ratio": rng.choice([1.5, 2.25, 10]), "idler": idler}
    spec = TrainSpec(ratio=1, **rules)
    pairs, with_idler = ([c for c in product(counts, repeat=n) if chain_is_valid(c, spec)] for n in (2, 3))
    aim = rng.choices(pairs or [(1, 1)], k=stages)
    ratio = near(rng, ratio_of(aim))
    spec = TrainSpec(ratio=ratio, stages=stages, **rules, **goal(rng, sum(map(sum, aim)) + 20 * idler))
    shapes = [
        [with_idler if idler and i == place else pairs for i in range(stages)] for place in range(stages)
    ]
    trains = {chains for shape in shapes[: None if idler else 1] for chains in product(*shape)}
    scored = {c: (error_of(c, ratio), sum(map(sum, c))) for c in trains}
    return agree(spec, scored), agree_on_repair(spec, scored, rng)


def reverted(rng):
    stages = rng.choice([2, 2, 2, 3, 4, 5])
    modules = rng.choice([[2] * stages, rng.choices([2, 2.5, 3], k=stages)])
    counts = range(10, {2: 30, 3: 20, 4: 16, 5: 14}[stages])
    ratio = near(rng, ratio_of([rng.choices(counts, k=2) for _ in range(stages)]))
    spec = TrainSpec(
        **{"ratio": ratio, "reverted": True, "modules": modules, "min_teeth": 10, "max_teeth": counts[-1]},
        **{"centre_distance": rng.choice([None, None, 30]), "max_stage_ratio": rng.choice([1.5, 10])},
        **{"coprime": rng.random() < 0.3, **goal(rng, 32 * stages)},
    )
    pairs, scored = [pair for pair in product(counts, repeat=2) if chain_is_valid(pair, spec)], {}
    for centres in {spec.centre_distance or sum(pair) * modules[0] / 2 for pair in pairs}:
        for chains in product(*([pair for pair in pairs if sum(pair) * m / 2 == centres] for m in modules)):
            scored[chains] = error_of(chains, ratio), sum(map(sum, chains))
    return agree(spec, scored), agree_on_repair(spec, scored, rng)


def layshaft(rng, aimed=True):
    reverse = rng.choice([None, None, Fraction(rng.randint(8, 20), 10)])
    ratios = [
        Fraction(n, 20)
        for n in rng.sample([15, 18, 24, 25, 30, 36, 45, 80], rng.randint(1, 3 - bool(reverse)))
    ]
    counts = range(6, 13 if reverse else 16)
    if aimed and rng.random() < 0.8:  # at a box of 19 teeth a pair, which are coprime
        constant = Fraction(11, 8)
        ratios = [constant * Fraction(19 - driver, driver) for driver in rng.sample([8, 9, 10], len(ratios))]
        reverse = reverse and constant * rng.choice([1, Fraction(7, 6), Fraction(6, 7)])
    spec = LayshaftSpec(
        **{"ratios": [*ratios, 1], "reverse": reverse, "min_teeth": 6, "max_teeth": counts[-1]},
        **{"tooth_sum": rng.choice([None, 19, 20]), "max_stage_ratio": rng.choice([1.5, 10])},
        **{"coprime": rng.random() < 0.3, **goal(rng, 20 * (1 + len(ratios) + bool(reverse)))},
    )
    wanted, scored = [*ratios, *[reverse] * bool(reverse)], {}
    for total in [spec.tooth_sum] if spec.tooth_sum else range(12, 31):
        pairs = [p for p in product(counts, repeat=2) if sum(p) == total and chain_is_valid(p, spec)]
        backs = [
            (a, idler, b)
            for a, idler, b in product(counts, repeat=3)
            if (a + 2) + (b + 2) < total <= (a + idler) + (idler + b) and chain_is_valid((a, idler, b), spec)
        ]
        for constant in pairs:
            options = zip([*[pairs] * len(ratios), backs], wanted, strict=False)
            errors = [{c: error_of([constant, c], w) for c in chains} for chains, w in options]
            for chains in product(*errors):
                worst = max(error[chain] for error, chain in zip(errors, chains, strict=True))
                scored[constant, *chains] = worst, total + sum(map(sum, chains))
    return agree(
        spec, scored, identity=lambda chains: tuple((chain[0], chain[-1]) for chain in chains)
    ), agree_on_repair(spec, scored, rng)


def planetary(rng):
    fixed, driving, driven = rng.sample(["sun", "ring", "carrier"], 3)
    planets, coprime = rng.randint(1, 7), rng.random() < 0.3
    ratios = {}
    for sun, planet in product(range(10, 70), repeat=2):
        ring = sun + 2 * planet
        clear = planets == 1 or planet + 2 < round((sun + planet) * math.sin(math.pi / planets), 9)
        if (
            ring <= 70
            and (sun + ring) % planets == 0
            and clear
            and not (coprime and math.gcd(sun, planet) > 1)
        ):
            k = Fraction(ring, sun)
            reductions = {("sun", "carrier"): 1 + k, ("ring", "carrier"): 1 + 1 / k, ("sun", "ring"): k}
            ratios[sun, planet, ring] = reductions.get((driving, driven)) or 1 / reductions[driven, driving]
    ratio = near(rng, rng.choice(sorted(ratios.values())))
    spec = PlanetarySpec(
        **{"ratio": ratio, "planets": planets, "fixed": fixed, "input": driving, "coprime": coprime},
        **{"min_teeth": 10, "max_teeth": 70, **goal(rng, 140)},
    )
    scored = {(c,): (abs(r / ratio - 1), c[0] + planets * c[1] + c[2]) for c, r in ratios.items()}
    return agree(spec, scored), agree_on_repair(spec, scored, rng)


def mounts(chains, spec):
    """Try every way to put the stages in planes."""
    touching = stages_that_touch(chains, spec.centre_distance, spec.banjo_length, spec.clearance)
    ways = product(range(spec.planes), repeat=len(chains))
    return touching is not None and any(all(planes[a] != planes[b] for a, b in touching) for planes in ways)


@cache
def stages_that_touch(chains, span, banjo_length, clearance):
    """Place the shafts on a plane, in mm at module 2, and measure between them. None if they do not fit."""
    first, *others = [a + b for chain in chains for a, b in pairwise(chain)]
    slot = sum(others)
    if slot > (banjo_length or math.inf) or (span and not abs(first - slot) <= span <= first + slot):
        return None
    shafts = [None, *(complex(sum(others[i:])) for i in range(len(others) + 1))]  # the slot is the real axis
    if span and slot:
        x = (span**2 - first**2 + slot**2) / (2 * slot)
        shafts[0] = complex(x, math.sqrt(max(0, span**2 - x**2)))

    def apart(i, j):
        if None in (shafts[i], shafts[j]):
            return first if i + j == 1 else math.inf
        return round(abs(shafts[i] - shafts[j]), 9)

    circles, shaft = [], 0  # the stage, shaft and pitch radius of each gear
    for stage, chain in enumerate(chains):
        circles += [(stage, shaft + place, teeth) for place, teeth in enumerate(chain)]
        shaft += len(chain) - 1
    for stage, shaft, radius in circles:
        passed = set(range(len(shafts))) - {other for each, other, _ in circles if each == stage}
        if any(apart(shaft, other) < radius + clearance for other in passed):
            return None
    # Two gears on one stud are 0 apart, so they touch like any others.
    return [
        (stage, other_stage)
        for (stage, i, radius), (other_stage, j, other_radius) in combinations(circles, 2)
        if (stage, i + 1) != (other_stage, j) and apart(i, j) <= radius + 2 + other_radius + 2
    ]


def mountable(spec):
    """The pitch and teeth of every train that mounts."""
    trains, spindle = {}, spec.spindle_gear
    for count in range(2, 3 + 2 * spec.studs):
        for row in {(spindle, *r) if spindle else r for r in permutations(spec.gears, count - bool(spindle))}:
            for cuts in (c for n in range(3) for c in combinations(range(2, count - 1), n)):
                chains = tuple(row[a:b] for a, b in pairwise([0, *cuts, count]))
                if (
                    min(map(len, chains)) > 1
                    and count - len(chains) - 1 <= spec.studs
                    and mounts(chains, spec)
                ):
                    trains[chains] = Fraction(127, 80) / ratio_of(chains), sum(row)
    return trains


def scores(trains, wanted):
    return {chains: (abs(pitch / wanted - 1), teeth) for chains, (pitch, teeth) in trains.items()}


def change_gears(rng):
    studs, spindle = rng.choice([0, 1, 1, 1, 2, 2, 2]), rng.choice([None, None, 40])
    sizes = [20, 25, 30, 35, 40, 45, 50, 57, 60, 80, 127]
    keys = {
        "gears": rng.choices(sizes, k=7 if studs < 2 else 6 - bool(spindle)),
        **{"leadscrew": "16 tpi", "studs": studs, "spindle_gear": spindle, "module": 2},
        **{"centre_distance": rng.choice([None, 80, 150]), "clearance": rng.choice([15, 15, 30])},
        **{"banjo_length": rng.choice([None, None, 140]), "planes": rng.choice([1, 2, 2, 2, 3])},
    }
    trains = mountable(ChangeGearsSpec(pitch=1, **keys))
    aim, teeth = rng.choice(sorted(trains.values()) or [(Fraction(1), 170)])
    pitch = near(rng, aim)
    spec, scored = ChangeGearsSpec(pitch=[pitch], **keys, **goal(rng, teeth)), scores(trains, pitch)
    return agree(spec, scored), agree_on_repair(spec, scored, rng)


@pytest.mark.parametrize(
    ("case", "seeds"),
    [
        (compound, range(40)),
        (reverted, range(25)),
        (layshaft, range(15)),
        (planetary, range(20)),
        (change_gears, range(25)),
    ],
)
def test_designs_and_repairs_are_those_of_brute_force(case, seeds):
    outcomes = []
    for seed in seeds:
        print(f"seed {seed}")  # shown on failure
        outcomes.append(case(random.Random(seed)))
    answered, repaired = (sum(column) / len(seeds) for column in zip(*outcomes, strict=True))
    # Agreeing that there is no answer proves little, but must be tested too.
    assert 2 / 3 <= answered < 1 and repaired >= 2 / 3, (answered, repaired)


@pytest.mark.parametrize("seed", [102, 113, 118])
def test_a_layshaft_repair_that_needs_a_smaller_idler(seed):
    assert layshaft(random.Random(seed), aimed=False)[1]


@pytest.mark.parametrize("centres", [None, 130, 190])
def test_six_gears_mount_only_where_the_circles_clear(centres):
    gears, counts = [20, 35, 45, 60, 65, 80], []
    trains = [(row[:2], row[2:4], row[4:]) for row in permutations(gears)]
    for planes in (1, 2, 3):
        keys = {"gears": gears, "studs": 2, "planes": planes, "module": 2, "centre_distance": centres}
        spec = ChangeGearsSpec(pitch=[Fraction(2, 9)], leadscrew="16 tpi", top=30, **keys)
        scored = scores(mountable(spec), Fraction(2, 9))
        sound = {chains for chains in trains if not any(rule_violations(spec, chains))}
        assert sound == scored.keys() & set(trains)
        agree(spec, scored)
        counts.append(len(sound))
    assert 0 == counts[0] < counts[1] < counts[2]


@pytest.mark.parametrize("size", range(1, 6))
def test_slabs_list_every_set_of_gears_once_and_in_order(size):
    counts = [7, 8, 12, 14, 21, 150]
    sets = products.GearSets(np.array(counts), size, Clock(60))
    slabs = list(sets.slabs(sets.whole, lambda span: span, near=0, size=lambda: 5))
    slabs = [(sets.gears(slab, np.arange(slab.products.size)), slab.products) for slab in slabs]
    listed = Counter(tuple(row) for gears, _ in slabs for row in gears.tolist())
    assert listed == Counter(combinations_with_replacement(counts, size))
    assert all(gears.prod(axis=1).tolist() == values.tolist() for gears, values in slabs)
    assert all(low.max() < high.min() for (_, low), (_, high) in pairwise(slabs))


def test_three_stages_over_a_wide_range_of_teeth(monkeypatch):
    monkeypatch.undo()
    ratio, counts = Fraction("2.718281828"), range(20, 101)  # no pair of these is beyond 10:1
    sizes = sorted({a * b * c for a, b, c in combinations_with_replacement(counts, 3)})
    nearest = ((low, bisect(sizes, low * 2.718281828)) for low in sizes)
    tried = [(high, low) for low, at in nearest for high in sizes[max(0, at - 1) : at + 1]]
    best = min(tried, key=lambda both: abs(both[0] / both[1] - 2.718281828))
    result = solve(TrainSpec(ratio=ratio, stages=3, min_teeth=20, max_teeth=100))
    assert Fraction(*result.exact_ratio) == Fraction(*best)
