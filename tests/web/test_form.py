"""The form holds any problem, and gives it back unchanged."""

import pytest

from synth import GearboxSpec, load_spec, solve
from synth.input.kinds import PROBLEMS, spec_class
from synth.textbook.library import find_problems
from synth.web.answers import overview
from synth.web.form import fields_of, problem_file, spec_from, texts_of_spec
from synth.web.opening import opened


@pytest.mark.parametrize("kind", PROBLEMS)
def test_every_key_has_a_field(kind):
    fields = fields_of(kind)
    assert {key.partition(".")[0] for key in fields} == set(spec_class(kind).model_fields) - {"kind"}
    assert not {"kind", "task"} & set(fields)  # the address has these beside the keys
    assert 3 <= sum(field.is_first for field in fields.values()) <= 8


def test_a_field_has_its_unit_default_and_choices():
    fields = fields_of("gearbox")
    assert list(fields)[:4] == ["min_rpm", "max_rpm", "steps", "power"]
    assert (fields["power"].unit, fields["clutch.pressure"].unit) == ("kW", "MPa")
    assert (fields["slip"].default, fields["formula"].default) == ("2", "the best of all")
    assert fields["primary"].choices == ("gears", "belt") and fields["primary"].is_closed


@pytest.mark.parametrize("file", find_problems(), ids=lambda file: file.name)
def test_an_example_survives_the_form_and_the_problem_file(file, tmp_path):
    spec, (problem, _) = load_spec(file.path), opened(file.path.read_bytes(), file.path.name)
    assert spec_from(spec.kind, problem["keys"]) == spec
    assert spec_from(spec.kind, texts_of_spec(spec)).model_dump() == spec.model_dump()
    (saved := tmp_path / "problem.toml").write_text(problem_file(spec.kind, problem["keys"], ""), "utf-8")
    assert load_spec(saved) == spec


def test_nested_lists_tables_and_awkward_names_survive(tmp_path):
    spec = GearboxSpec(
        name='["a"] \\ ⚙ 𝜑 # 1.50',
        speeds=[100, 141.5, 1000.125, 1440],
        teeth="30/90 44/76; 20/100 60/60",
        stage_pairs={2: [(20, 80), (60, 40)]},
        modules=[2, 5],
        equal_sums=True,
    )
    texts = texts_of_spec(spec)
    (saved := tmp_path / "problem.toml").write_text(problem_file("gearbox", texts, ""), "utf-8")
    assert spec_from("gearbox", texts).model_dump() == load_spec(saved).model_dump() == spec.model_dump()


LATHE = {"pitch": "1mm", "leadscrew": "16tpi", "gears": "20, 30, 40, 50, 60"}


@pytest.mark.parametrize(
    ("kind", "texts", "keys"),
    [
        ("change-gears", LATHE | {"tolerance": "0.1"}, {"gears", "tolerance"}),
        ("change-gears", LATHE | {"module": "1", "centre_distance": "300"}, {"centre_distance"}),
        ("change-gears", LATHE | {"pitch": "1mm, 0.7mm", "tolerance": "0.1", "buy": "false"}, {"tolerance"}),
        ("train", {"ratio": "47", "stages": "1", "exact": "true"}, {"stages", "tolerance"}),
        ("gearbox", {"speeds": "100, 150", "input_rpm": "1000"}, {"motor_rpm", "input_rpm"}),
    ],
)
def test_every_remedy_gives_a_design(kind, texts, keys):
    failed = solve(spec_from(kind, texts))
    remedies = overview(failed)["remedies"]
    assert not failed.ok and keys <= {key for remedy in remedies for key in remedy["changes"]}
    for remedy in remedies:
        assert solve(spec_from(kind, texts | remedy["changes"])).ok, remedy
