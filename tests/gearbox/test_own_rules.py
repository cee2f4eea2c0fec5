"""A user's rules against brute force, the choice of solver, and the exported model."""

import pytest
from ortools.sat.python import cp_model

from synth import GearboxSpec, InputError, Rule, compare, design, load_result, pareto, to_html
from tests.gearbox.brute_force import enumerated, every_box, ranked
from tests.gearbox.test_optimum import SIX, SIX_FORMULAS, figures
from tests.gearbox.test_volume import loaded_problem, volumes


class Without(Rule):
    """No gear has this many teeth."""

    def __init__(self, teeth):
        self.teeth = teeth

    def keeps(self, stages):
        return all(self.teeth not in pair for pairs in stages for pair in pairs)

    def check(self, box):
        if not self.keeps(stage.pairs for stage in box.stages):
            yield f"a gear has {self.teeth} teeth"


class StatedWithout(Without):
    def constrain(self, model, box):
        for stage in box.stages:
            for gear in stage.drivers + stage.driven:
                model.add(gear != self.teeth)


class TwoPairsLast(Rule):
    """It minds the order of the stages, which the built-in rules let the search ignore."""

    def check(self, box):
        if len(box.stages[-1].pairs) != 2 or box.stages[0].tooth_sum <= box.stages[1].tooth_sum + 1:
            yield "the order is wrong"


@pytest.mark.parametrize(
    ("kind", "solver", "prover"),
    [(Without, "auto", "branch-and-bound"), (StatedWithout, "auto", "cp-sat"), (Without, "cp-sat", "cp-sat")],
)
@pytest.mark.parametrize("seed", range(1, 7))
def test_a_rule_that_rules_out_the_optimum_gets_the_true_next_best(seed, kind, solver, prover):
    objective = ("error", "teeth")[seed % 2]
    keys, boxes, _ = enumerated(seed, 600)
    keys, inside = keys | {"tolerance": 25}, [box for box in boxes if box.error_percent <= 25]
    optimum = ranked(inside, objective)[0]
    best = next(box for box in inside if box[:2] == optimum)
    rules = (kind(teeth) for pairs in best.teeth for pair in pairs for teeth in pair)
    rule = max(rules, key=lambda rule: sum(rule.keeps(box.teeth) for box in inside))
    result = design(GearboxSpec(**keys, objective=objective, top=2, solver=solver), rules=[rule])
    assert figures(result.designs) == ranked([box for box in inside if rule.keeps(box.teeth)], objective)[:2]
    assert (result.status, result.solver, result.rules[-1]) == ("optimal", prover, kind.__name__)


def test_a_rule_on_the_order_of_the_stages_in_design_compare_and_pareto():
    keys = SIX | {"max_tooth_sum": 29, "tolerance": 6, "input_rpm": 400}
    kept = {
        formula: [
            box
            for box in every_box(keys, formula, 6)
            if len(box.teeth[1]) == 2 and sum(box.teeth[0][0]) > sum(box.teeth[1][0]) + 1
        ]
        for formula in SIX_FORMULAS
    }
    every, spec, rules = (
        ranked([b for boxes in kept.values() for b in boxes], "error"),
        GearboxSpec(**keys),
        [TwoPairsLast()],
    )
    assert figures([design(spec, rules)]) == every[:1]
    assert [len(design(spec, each).stages[-1].pairs) for each in (rules, [])] == [2, 3]
    rows = {row.formula: figures([row]) * row.works for row in compare(spec, rules=rules).formulas}
    assert rows == {formula: ranked(boxes, "error")[:1] for formula, boxes in kept.items()}
    front = [each for place, each in enumerate(every) if all(each[1] < other[1] for other in every[:place])]
    assert figures(pareto(spec, rules=rules).designs) == front


@pytest.mark.parametrize("kind", [Without, StatedWithout])
def test_a_rule_holds_under_the_volume_objective(kind):
    keys, every = loaded_problem(0)
    teeth = design(GearboxSpec(**keys)).stages[0].pairs[0][1]
    expected = volumes(keys | {"avoid_teeth": [*keys.get("avoid_teeth", []), teeth]}, keys["formula"])
    assert expected[0] != every[0]
    assert design(GearboxSpec(**keys), [kind(teeth)]).gear_volume_cm3 == pytest.approx(expected[0][0])


def test_a_rule_that_nothing_keeps_is_named_as_the_cause(tmp_path):
    class Never(Rule):
        def check(self, box):
            return ["no"]

    result = design(GearboxSpec(speeds=[100, 141], input_rpm=141, max_tooth_sum=50), [Never()])
    assert result.status == "infeasible" and result.reason.endswith("the cause is Never")
    (tmp_path / "saved.json").write_text(result.to_json())
    assert "Never" in to_html(load_result(tmp_path / "saved.json"))


def test_what_is_not_a_rule_is_refused():
    class Truthful(Rule):
        def check(self, box):
            return True

    for rules, message in (
        ([Truthful], "Give instances"),
        (["x"], "Give instances"),
        ([Truthful()], "must yield"),
    ):
        with pytest.raises(InputError, match=message):
            design(GearboxSpec(speeds=[100, 141]), rules)


def test_cp_sat_refuses_volume(synth):
    outcome = synth("design --speeds 100,141 --power 1 --objective volume --solver cp-sat")
    assert outcome.exit_code == 2 and "its model has no sizes" in outcome.output


def test_the_exported_model_has_the_optimum_of_brute_force(synth, tmp_path):
    keys = {
        "speeds": [300, 410, 560],
        "formula": "3(1)",
        "input_rpm": 700,
        "max_tooth_sum": 80,
        "tolerance": 2,
    }
    line = "design --speeds 300,410,560 --input-rpm 700 --max-tooth-sum 80 --tolerance 2 --objective teeth"
    assert synth(line, "--export-model", tmp_path / "model.txt").exit_code == 0
    model, solver = cp_model.CpModel(), cp_model.CpSolver()
    assert model.proto.parse_text_format((tmp_path / "model.txt").read_text())
    solver.parameters.num_workers, solver.parameters.presolve_inclusion_work_limit = 1, 0
    assert solver.solve(model) == cp_model.OPTIMAL
    assert solver.objective_value == ranked(every_box(keys, worst_percent=2), "teeth")[0][1]
