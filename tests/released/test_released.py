"""What a release offered keeps working, and what it saved still opens.

Each folder here is one release, named by its commit. It holds results that the release printed with `--json`,
as `NAME.result.json`, and a `surface.json` with

- `flags`: the flags of each command;
- `python`: the fields of each public class, and the arguments of each public function;
- `runs`: the command line that made each result. A result with none is the answer to its own `spec`.

Its `ties.json` has problems whose best designs tie on every count, with the teeth that it chose.
The files are never edited.
"""

import csv
import inspect
import io
import json
from pathlib import Path
from xml.etree import ElementTree

import click
import pytest

import synth as api
from synth.cli.main import cli

HERE = Path(__file__).parent
SURFACES = {path.parent.name: json.loads(path.read_text("utf-8")) for path in HERE.glob("*/surface.json")}
RESULTS = sorted(HERE.glob("*/*.result.json"))


def name_of(path):
    return path.name.removesuffix(".result.json")


def read(path):
    return json.loads(path.read_text("utf-8"))


def teeth_in(result):
    """The teeth of a single gearbox or train. Empty for any other result."""
    pairs = [pair for part in (result, *result.get("stages", ())) for pair in part.get("pairs", ())]
    epicyclic = [result[gear] for gear in ("sun", "planet", "ring") if gear in result]
    return [teeth for pair in pairs for teeth in pair] + epicyclic


def each_result(wanted=lambda saved: True):
    paths = [path for path in RESULTS if wanted(read(path))]
    assert paths
    return pytest.mark.parametrize("path", paths, ids=lambda path: f"{path.parent.name}/{name_of(path)}")


each_release = pytest.mark.parametrize("release", sorted(SURFACES))


def leaves(value, path=()):
    """Every value in a JSON tree by its path, and the length of every list."""
    if isinstance(value, dict):
        return {at: leaf for key, item in value.items() for at, leaf in leaves(item, (*path, key)).items()}
    if isinstance(value, list):
        return {path: f"a list of {len(value)}"} | leaves(dict(enumerate(value)), path)
    return {path: value}


def key_paths(value):
    return {".".join(key for key in path if isinstance(key, str)) for path in leaves(value)}


@each_result()
def test_a_saved_result_opens_whole(path):
    saved, opened = leaves(read(path)), leaves(json.loads(api.load_result(path).to_json()))
    assert {at: opened.get(at) for at in saved} == saved


@each_result()
def test_a_saved_result_is_reported(path, synth, tmp_path):
    page = tmp_path / "report.html"
    outcome = synth("report --details", path, "--report", page)
    assert outcome.exit_code in (0, 1), outcome.output
    assert len(outcome.stdout.splitlines()) > 3
    assert "</html>" in page.read_text("utf-8")


@each_result(teeth_in)
def test_a_saved_design_is_drawn_and_listed(path):
    result = api.load_result(path)
    drawings = api.drawings(result)
    assert drawings
    assert all(ElementTree.fromstring(svg).tag.endswith("svg") for svg in drawings.values())
    listed = {int(row["teeth"]) for row in csv.DictReader(io.StringIO(api.to_csv(result)))}
    assert set(teeth_in(read(path))) <= listed


@each_result(lambda saved: teeth_in(saved) and "chart" not in saved)
def test_a_saved_design_is_audited(path, synth):
    saved, outcome = read(path), synth("check --json --time-limit 0.05", path)
    assert outcome.exit_code in (0, 1), outcome.output
    assert teeth_in(json.loads(outcome.stdout)) == teeth_in(saved)


@each_result()
def test_solving_again_gives_every_released_key(path, synth):
    if line := SURFACES[path.parent.name]["runs"].get(name_of(path)):
        printed = synth(line, "--json").stdout
    else:
        printed = api.solve(api.load_spec(path)).to_json()
    assert key_paths(read(path)) - key_paths(json.loads(printed)) == set()


@each_release
def test_every_released_flag_is_still_there(release):
    for line, flags in SURFACES[release]["flags"].items():
        command = cli
        for word in line.split()[1:]:
            command = command.get_command(click.Context(command), word)
        assert command, line
        present = {flag for option in command.params for flag in (*option.opts, *option.secondary_opts)}
        assert set(flags) - present == set(), line


@each_release
def test_every_released_python_name_is_still_there(release):
    for name, members in SURFACES[release]["python"].items():
        assert name in api.__all__
        public = getattr(api, name)
        if inspect.isclass(public):
            assert set(members) - set(getattr(public, "model_fields", ())) == set(), name
        else:
            # A released call must still bind, whether it gave its arguments by place or by name.
            signature = inspect.signature(public)
            assert list(signature.parameters)[: len(members)] == members, name
            signature.bind(**dict.fromkeys(members))


@pytest.mark.parametrize(
    "tie", [tie for path in sorted(HERE.glob("*/ties.json")) for tie in json.loads(path.read_text("utf-8"))]
)
def test_a_tie_falls_as_it_did(tie):
    result = api.design(api.GearboxSpec(**tie["keys"]))
    assert [[list(pair) for pair in stage.pairs] for stage in result.stages] == tie["teeth"]
