"""The form holds any problem, and gives it back unchanged."""

from functools import reduce
from operator import getitem

import pytest
from pydantic import TypeAdapter, ValidationError

from synth import GearboxSpec, load_spec, solve
from synth.core.errors import InputError
from synth.input.files.problem import read_keys
from synth.input.kinds import PROBLEMS, spec_class
from synth.textbook.library import find_problems
from synth.web.answers import overview
from synth.web.form import _keys, _values, fields_of, problem_file, spec_from, texts_from, texts_of_spec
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


AWKWARD = [
    *("2", "1.125", "1.250", "12.345", "125.5", "0.125", "1e-5", "1440", "-0.25", "true", "false"),
    *('"1,5"', '"2 in"', '"1.250"', '"auto"', '"20/40 30/30"', '"2: 90"', '"3:1"', r'"a \"b\"\t\\"'),
    *("[20, 40]", "[1.125, 2.250]", '["1,5", "2,5"]', '[3, "2 in"]', '["1mm", "26tpi"]', '["2", "3 hp"]'),
    *("[[20, 40], [30, 30]]", "[[[20, 40]], [[30, 30]]]", "{2 = 90}", "{2 = [[20, 40]]}"),
    *(r'"100\n200"', r'"20/40\n30/30"', '"""\ndesignation\ttype\td_mm\tD_mm\tB_mm\tC_kn\tC0_kn\tmax_rpm\n'
      '6205 "Z"\tball\t25\t52\t15\t14\t7,85\t15000\n"""'),
]  # fmt: skip


def in_file(key, text, path):
    """The value of a key in this text of a problem file."""
    path.write_text(text, "utf-8")
    return reduce(getitem, key.split("."), read_keys(path))


def test_whatever_a_key_takes_survives_the_form_and_the_problem_file(tmp_path):
    path, seen = tmp_path / "problem.toml", set()
    given = [in_file("key", f"key = {text}", path) for text in AWKWARD]
    for kind in PROBLEMS:
        for key, info, _ in _keys(spec_class(kind)):
            if (annotation := repr(info.rebuild_annotation())) in seen:
                continue
            seen.add(annotation)
            read, taken = TypeAdapter(info.rebuild_annotation()).validate_python, 0
            for value in [*given, *fields_of(kind)[key].choices, info.default]:
                try:
                    meant = read(value)
                except ValidationError:
                    continue
                taken += 1
                for _, typed in _values(kind, texts := texts_from(kind, {key: value})):
                    saved = in_file(key, problem_file(kind, texts, ""), path)
                    assert read(typed) == read(saved) == meant, (key, value)
            assert taken, key


def test_a_number_that_the_form_refuses_is_refused_in_its_file_too(tmp_path):
    (saved := tmp_path / "problem.toml").write_text(problem_file("gearbox", {"cutting_force": "1.500"}, ""))
    with pytest.raises(InputError, match="could be 1500 or"):
        load_spec(saved)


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
