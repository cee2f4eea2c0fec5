"""The optimiser against plain brute force, with each solver, and against known optima."""

import tomllib
from pathlib import Path

import pytest

from synth import GearboxSpec, check, compare, design, pareto
from synth.gearbox.solvers.branch_and_bound import deepening, tooth_sets
from tests.gearbox.brute_force import enumerated, every_box, ranked

BENCHMARKS = Path(__file__).parents[2] / "benchmarks"
CASES = tomllib.loads("".join((BENCHMARKS / name).read_text() for name in ("cases.toml", "machines.toml")))


def figures(designs):
    return [
        (pytest.approx(each.worst_error_percent, abs=1e-8), each.total_teeth)
        for each in designs
        if each.stages
    ]


_known = {}


def within_tolerance(keys, formula=None):
    """Enumerated once for every objective and solver."""
    if (problem := repr((keys, formula))) not in _known:
        _known[problem] = every_box(keys, formula, keys["tolerance"])
    return _known[problem]


@pytest.mark.parametrize(("seeds", "most_designs"), [(50, 30_000), (24, 3000)])
def test_most_drawn_problems_have_an_answer_and_some_have_none(seeds, most_designs):
    answered = sum(bool(enumerated(seed, most_designs)[2]) for seed in range(seeds))
    assert 0.8 * seeds <= answered < seeds


@pytest.mark.parametrize("objective", ["error", "teeth"])
@pytest.mark.parametrize("name", CASES)
def test_reference_case(name, objective):
    case = CASES[name]
    result = design(GearboxSpec(**case["keys"], objective=objective))
    error, teeth = case.get(objective, case["error"])
    assert result.status == ("optimal" if objective in case else "infeasible")
    assert result.within_tolerance == ("teeth" in case)
    assert result.worst_error_percent == pytest.approx(error, abs=1e-6)  # the cases have seven decimals
    assert result.total_teeth == teeth


@pytest.mark.parametrize("objective", ["error", "teeth"])
@pytest.mark.parametrize("seed", range(50))
def test_the_best_three_equal_brute_force(seed, objective):
    keys, boxes, inside = enumerated(seed)
    result = design(GearboxSpec(**keys, objective=objective, top=3))
    assert result.within_tolerance == bool(inside)
    assert figures(result.designs) == (ranked(inside, objective) if inside else ranked(boxes, "error"))[:3]
    if inside:
        assert result.status == "optimal"


@pytest.mark.parametrize("seed", range(30))
def test_the_pareto_front_equals_brute_force(seed):
    keys, _, inside = enumerated(seed)
    front = []
    for error, teeth in ranked(inside, "error"):
        if not front or teeth < front[-1][1]:
            front.append((error, teeth))
    result = pareto(GearboxSpec(**keys))
    assert figures(result.designs) == front
    assert result.status == ("optimal" if front else "infeasible")


@pytest.mark.parametrize("objective", ["error", "teeth"])
@pytest.mark.parametrize("seed", range(24))
def test_cp_sat_alone_equals_brute_force(seed, objective):
    keys, _, inside = enumerated(seed, 3000)
    top = 2 if seed % 5 == 0 else 1
    result = design(GearboxSpec(**keys, objective=objective, top=top, solver="cp-sat"))
    assert result.within_tolerance == bool(inside)
    if inside:
        assert figures(result.designs) == ranked(inside, objective)[:top]
        assert (result.status, result.solver) == ("optimal", "cp-sat")


def test_a_stage_with_too_many_tooth_sets_is_left_to_the_model(monkeypatch):
    monkeypatch.setattr(tooth_sets, "MAX_SETS", 1)
    keys = {"speeds": [300, 410, 560], "formula": "3(1)", "input_rpm": 700, "max_tooth_sum": 80}
    result = design(GearboxSpec(**keys))
    assert (result.status, result.solver) == ("optimal", "cp-sat")
    assert figures([result]) == ranked(every_box(keys), "error")[:1]


@pytest.mark.parametrize("seed", range(12))
def test_the_coarse_step_keeps_the_promised_precision(seed, monkeypatch):
    monkeypatch.setattr(deepening, "_EXACT_WORK", 0)
    keys, boxes, _ = enumerated(seed)
    result = design(GearboxSpec(**keys))
    assert [pytest.approx(e, abs=1e-4) for e, _ in ranked(boxes, "error")[:1]] == [
        result.worst_error_percent
    ][: len(result.stages)]


SIX = {
    "speeds": [200, 262, 335, 450, 570, 760],
    "min_teeth": 10,
    "min_difference": 2,
    "max_tooth_sum": 32,
    "tolerance": 5,
}
SIX_FORMULAS = ["3(1)2(3)", "2(3)3(1)", "2(1)3(2)", "3(2)2(1)"]


@pytest.mark.parametrize("objective", ["error", "teeth"])
@pytest.mark.parametrize(
    "extra",
    [
        {},
        {"input_rpm": 480},
        {"shared_gear": [2]},
        {"stage_sum": {1: 27}},
        {"max_shaft_rpm": 760, "input_rpm": 700},
    ],
    ids=str,
)
def test_a_free_formula_and_each_row_of_compare_equal_brute_force(extra, objective):
    keys = SIX | extra
    boxes = {formula: within_tolerance(keys, formula) for formula in SIX_FORMULAS}
    spec = GearboxSpec(**keys, objective=objective)
    best = ranked([box for each in boxes.values() for box in each], objective)[:1]
    assert figures([design(spec)]) == best
    rows = compare(spec).formulas
    assert figures(rows[:1]) == best
    assert {row.formula: figures([row]) * row.works for row in rows} == {
        formula: ranked(each, objective)[:1] for formula, each in boxes.items()
    }


def test_ties_go_to_the_fastest_inner_shafts():
    keys = {"speeds": [100, 200, 400, 800], "input_rpm": 200, "max_tooth_sum": 30, "tolerance": 0}
    keys |= {"min_teeth": 6, "min_difference": 1}

    def inner_speed(box):
        return box.input_rpm * box.teeth[0][0][0] / box.teeth[0][0][1]

    boxes = [box for formula in ("2(1)2(2)", "2(2)2(1)") for box in every_box(keys, formula, 0)]
    best = ranked(boxes, "error")[0]
    tied = [box for box in boxes if box[:2] == best]
    assert len({inner_speed(box) for box in tied}) > 1
    assert design(GearboxSpec(**keys)).shafts[1].speeds_rpm[0] == pytest.approx(max(map(inner_speed, tied)))


def test_a_motor_pair_is_part_of_the_search():
    keys = {"speeds": [100, 141, 200], "formula": "3(1)", "motor_rpm": 500, "max_tooth_sum": 62}
    result = design(GearboxSpec(**keys))
    assert (result.formula, result.motor_stages, result.input_rpm) == ("1(0)3(1)", 1, 500)
    assert figures([result]) == ranked(every_box(keys, worst_percent=5), "error")[:1]


def test_a_belt_is_chosen_with_the_teeth():
    keys = {"speeds": [200, 270, 380], "formula": "3(1)", "max_tooth_sum": 64}
    sizes = (100, 112, 125, 140, 160)
    inputs = {900 * driver / driven * 0.98 for driver in sizes for driven in sizes}
    boxes = [box for rpm in inputs for box in every_box(keys | {"input_rpm": rpm}, worst_percent=9)]
    result = design(GearboxSpec(**keys, motor_rpm=900, primary="belt", max_pulley=160, tolerance=9))
    assert figures([result]) == ranked(boxes, "error")[:1]
    belt = result.belt
    assert result.input_rpm == pytest.approx(900 * 0.98 * belt.driver_diameter_mm / belt.driven_diameter_mm)
    driver, driven = result.stages[0].pairs[0]
    assert result.speeds[0].actual_rpm == pytest.approx(result.input_rpm * driver / driven)


BASE = {
    "speeds": [203, 281, 397],
    "formula": "3(1)",
    "input_rpm": 400,
    "min_teeth": 8,
    "max_tooth_sum": 50,
    "tolerance": 20,
}
PAIRED = BASE | {"speeds": [200, 262, 335, 450], "formula": "2(1)2(2)", "max_tooth_sum": 34}


@pytest.mark.parametrize("solver", ["auto", "cp-sat"])
@pytest.mark.parametrize(
    ("keys", "rule", "objective"),
    [
        (BASE, {"min_teeth": 14}, "teeth"),
        (BASE, {"min_difference": 5}, "error"),
        (PAIRED | {"min_difference_pairs": 3}, {"min_difference_pairs": 2}, "error"),
        (BASE, {"min_ratio": "0.55"}, "error"),
        (BASE, {"max_ratio": "0.95"}, "error"),
        (BASE, {"max_tooth_sum": 40}, "error"),
        (BASE, {"coprime": True}, "error"),
        (BASE, {"avoid_teeth": [24, 25]}, "error"),
        (BASE, {"use_teeth": list(range(9, 50, 2))}, "error"),
        (BASE, {"stage_sum": {1: 45}}, "error"),
        (BASE, {"stage_pairs": {1: [(18, 27)]}}, "error"),
        (BASE, {"max_total_teeth": 130}, "error"),
        (BASE, {"tolerance": 3}, "teeth"),
        (PAIRED, {"equal_sums": True}, "error"),
        (PAIRED, {"shared_gear": [2]}, "teeth"),
        (PAIRED, {"max_shaft_rpm": 450}, "error"),
    ],
    ids=lambda value: next(iter(value)) if isinstance(value, dict) and len(value) == 1 else "",
)
def test_each_rule_binds(keys, rule, objective, solver):
    def optimum(each):
        return ranked(within_tolerance(each), objective)[0]

    assert optimum(keys | rule) != optimum(keys)
    result = design(GearboxSpec(**keys | rule, objective=objective, solver=solver))
    assert figures([result]) == [optimum(keys | rule)]


def test_the_ratio_limits_are_inclusive():
    result = design(GearboxSpec(speeds=[100, 800], input_rpm=400, tolerance=0))
    assert result.stages[0].pairs == ((18, 72), (60, 30))


@pytest.mark.parametrize("solver", ["auto", "cp-sat"])
def test_least_relative_error_is_not_least_log_error(solver):
    # Against 91.2 rpm, 20/20 is 9.65 % over and 18/22 is 10.29 % under. Against 90.7 they are 10.25 % over
    # and 9.79 % under, though in logarithms 20/20 is still the nearer: 0.0976 against 0.1031.
    for target, first_pair in ((91.2, (20, 20)), (90.7, (18, 22))):
        keys = {"speeds": [target, 300], "input_rpm": 100, "use_teeth": [10, 18, 20, 22, 30], "min_teeth": 10}
        spec = GearboxSpec(**keys, formula="2(1)", stage_sum={1: 40}, max_ratio=3, tolerance=20)
        assert design(spec.changed(solver=solver)).stages[0].pairs == (first_pair, (30, 10))


@pytest.mark.parametrize("seed", range(16))
def test_repair_changes_as_few_gears_as_brute_force(seed):
    keys, boxes, inside = next(each for each in map(enumerated, range(seed, 1000, 16)) if each[1])
    old = boxes[len(boxes) // 3].teeth

    def new_gears(teeth):
        def is_new(stage, side, gear):
            return gear not in [pair[side] for pair in old[stage]]

        count = sum(
            is_new(s, side, pair[side]) for s, pairs in enumerate(teeth) for pair in pairs for side in (0, 1)
        )
        for shaft in keys.get("shared_gear", []):
            gear = max({b for _, b in teeth[shaft - 2]} & {a for a, _ in teeth[shaft - 1]})
            count -= is_new(shaft - 2, 1, gear) or is_new(shaft - 1, 0, gear)
        return count

    audit = check(GearboxSpec(**keys, teeth=old), repair=True)
    fewest = min(
        ((new_gears(box.teeth), pytest.approx(box.error_percent, abs=1e-8)) for box in sorted(inside)),
        key=lambda each: each[0],
        default=(None, None),
    )
    assert (audit.changed_gears, audit.repaired and audit.repaired.worst_error_percent) == fewest
