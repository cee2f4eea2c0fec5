"""The four commands: statuses, exit codes, words and bad input."""

import os
import subprocess
import sys

import pytest

from synth.core.clock import Supervisor, supervised
from synth.input.kinds import solve
from synth.trains.compound.spec import TrainSpec
from synth.trains.ranking import TrainRanking

LATHE = "change-gears --leadscrew 3 --gears 20,30,40,50,60"


@pytest.mark.parametrize(
    ("ratio", "exact"), [("47:1", [47, 1]), ("127/50", [127, 50]), ("2.54", [127, 50]), ("1:3600", [1, 3600])]
)
def test_ratios_are_read_exactly(synth_json, ratio, exact):
    assert synth_json(f"train --exact --ratio {ratio}")["exact_ratio"] == exact


@pytest.mark.parametrize(
    ("flags", "stages"),
    [
        ("--ratio 8", 1),
        ("--ratio 8.4", 2),  # 150/18 is 8.33
        ("--ratio 8.4 --tolerance 1", 1),
        ("--ratio 2 --reverted", 2),
        ("--ratio 169/121 --exact", 2),
        ("--ratio 3.14159 --tolerance 0.00001", 2),  # 355/113 is the first fraction so near
        ("--ratio 1/100", 3),
        ("--ratio 'under 12'", 2),
        ("--ratio 'over 150/18'", 2),
        ("--ratio 'at least 150/18'", 1),
    ],
)
def test_the_fewest_stages_that_work(synth_json, flags, stages):
    assert len(synth_json(f"train {flags}")["pairs"]) == stages


@pytest.mark.parametrize(
    ("line", "status", "reason"),
    [
        ("train --ratio 3.14159 --stages 1 --tolerance 0.01", "optimal", "a tolerance of 0.0404 %"),  # 22/7
        (
            "train --ratio 3.14159 --stages 1 --tolerance 0.01 --objective teeth",
            "infeasible",
            "within 0.01 %",
        ),
        ("train --ratio 151 --exact", "infeasible", "Nothing with 3 stages or more is exact"),
        ("train --ratio 47 --stages 1", "infeasible", "from 0.12 to 8.3333"),
        ("planetary --ratio 15", "infeasible", "from 2.3158 to 9.3333"),  # 1 + 150/114 and 1 + 150/18
        ("layshaft --ratios 40,2 --tooth-sum 60", "infeasible", "to 5.4444"),
        # 54/18 in the constant mesh, and 49/18 is the steepest pair whose tips clear.
        (
            "layshaft --ratios 3,2 --reverse 30 --tooth-sum 72",
            "infeasible",
            "reverse ratio runs from 0.12245 to 8.1667",
        ),
        ("layshaft --ratios 20,0.2 --tooth-sum 72", "infeasible", "to 9"),  # 0.2 has the greater error
        (f"{LATHE} --pitch 20", "infeasible", "over 15 mm"),
    ],
)
def test_a_miss_gives_the_closest_design_and_the_cause(synth, synth_json, line, status, reason):
    result = synth_json(line, exit_code=1)
    assert (result["status"], result["within_tolerance"]) == (status, False)
    assert reason in result["reason"] and result["total_teeth"]
    assert "Closest: " in synth(line).stdout


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("train --ratio 47 --max-total-teeth 50", "max_total_teeth = 50"),
        ("train --ratio 2 --use-teeth 20,40 --coprime", "coprime = true"),
        ("layshaft --ratios 4,2 --tooth-sum 20", "tooth_sum = 20"),
        ("planetary --ratio 5 --planets 24", "planets = 24"),
        (f"{LATHE} --pitch 1 --module 1 --centre-distance 500", "centre_distance = 500"),
    ],
)
def test_with_no_design_the_rule_to_blame_is_named(synth, synth_json, line, cause):
    result = synth_json(line, exit_code=1)
    assert result["status"] == "infeasible" and cause in result["reason"] and "stages" not in result
    assert synth(line).stdout.startswith("No design.")


@pytest.mark.parametrize("keys", [{}, {"objective": "teeth", "tolerance": 1e-3}])
def test_an_interrupted_search_gives_its_best_and_a_true_bound(keys, monkeypatch):
    spec = TrainSpec(ratio=94.24777, stages=4, max_teeth=110, **keys)
    best, supervisor, enter = solve(spec), Supervisor(), TrainRanking.enter

    def stop_at_the_first_design(ranking, chains):
        enter(ranking, chains)
        supervisor.interrupted = bool(ranking.entries)

    monkeypatch.setattr(TrainRanking, "enter", stop_at_the_first_design)
    with supervised(supervisor):
        stopped = solve(spec)
    assert (best.status, best.bound, stopped.status, stopped.ok) == ("optimal", None, "feasible", True)
    assert stopped.bound <= (best.total_teeth if keys else abs(best.error_percent))
    assert not keys or stopped.bound > 8 * 18


def test_runners_up_go_unsized_when_time_has_run_out(monkeypatch):
    spec = TrainSpec(ratio=47.1, stages=2, top=5, power=2, input_rpm=1440)
    assert all(design.basis for design in solve(spec).designs)
    supervisor, enter = Supervisor(), TrainRanking.enter

    def stop_when_full(ranking, chains):
        enter(ranking, chains)
        supervisor.interrupted = len(ranking.entries) == 5

    monkeypatch.setattr(TrainRanking, "enter", stop_when_full)
    monkeypatch.setattr("synth.core.clock._GRACE_SECONDS", -1)
    with supervised(supervisor):
        result = solve(spec)
    assert [design.basis is not None for design in result.designs] == [True, False, False, False, False]
    assert "Time ran out, so only 1 of the designs could be sized." in result.warnings


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the cap")
def test_the_largest_search_runs_in_700_mb():
    code = """
import resource
resource.setrlimit(resource.RLIMIT_AS, (700 << 20, 700 << 20))
from synth import TrainSpec, design_train
spec = TrainSpec(ratio=3.14159265, stages=5, max_teeth=400, objective="teeth", tolerance=1)
print(design_train(spec).status)
"""
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # each reserves addresses that it never uses
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=one_thread)
    assert run.stdout == "optimal\n", run.stderr


def test_no_time_gives_no_claim(synth_json):
    assert synth_json("train --ratio 47 --time-limit 1e-9", exit_code=1)["status"] == "unknown"


def test_gears_that_share_a_plane_clear_each_other(synth, synth_json):
    line = (
        "change-gears --pitch 8tpi --leadscrew 1.5 --spindle-gear 40 --module 1 --centre-distance 167 "
        "--studs 2 --gears 20,25,30,35,40,50,55,60,65,70,75,80,80,80"
    )
    two, three = synth_json(line), synth_json(f"{line} --planes 3")
    assert (two["pairs"], two["stage_planes"]) == ([[40, 70], [80, 65], [60, 20]], [1, 2, 1])
    assert (three["pairs"], three["stage_planes"]) == ([[40, 65], [80, 20], [60, 70]], [1, 2, 3])
    assert two["error_percent"] == three["error_percent"]
    [warning] = synth_json(f"{line} --teeth 40/65,80/20,60/70")["warnings"]
    assert "50 mm apart, and need over 64.5" in warning  # (80 + 20) / 2, and (65 + 60 + 4) / 2
    assert synth_json(f"{line} --planes 3 --teeth 40/70,80/65,60/20")["stage_planes"] == [1, 2, 1]
    assert "Plane" in synth(line).stdout


def test_a_chart_has_a_row_for_each_thread(synth, synth_json):
    line = f"{LATHE} --pitch 1,1.1mm,1/8in,20tpi --tolerance 0.5 --no-buy"
    chart = synth_json(line, exit_code=1)["chart"]
    assert [row["thread"] for row in chart] == ["1 mm", "1.1 mm", "0.125 in", "20 tpi"]
    assert chart[0]["pairs"] == [[20, 60]]
    for row, wanted in zip(chart, [1, 1.1, 3.175, 1.27], strict=True):
        assert row["error_percent"] == pytest.approx(100 * (row["pitch_mm"] / wanted - 1), abs=1e-9)
    assert synth(line).stdout.startswith("Trains for 1 of 4 threads.")


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("train --ratio 47 --top 2", "Optimal: 18/108 18/141, exact, 285 teeth."),
        ("train --teeth 20,30,40 --module 2 --rack", "Given teeth: 20/30/40, ratio 2, 90 teeth."),
        (
            "layshaft --ratios 4,1 --tooth-sum 60 --reverse 4",
            "Optimal: 20/40 20/40 18/18/36, exact, 192 teeth.",
        ),
        ("planetary --ratio -4 --fixed carrier", "Optimal: 18/27/72, exact, 171 teeth."),
        (f"{LATHE} --pitch 1 --module 2 --centre-distance 120", "Optimal: 20/30/60, exact, 110 teeth."),
    ],
)
def test_the_verdict_comes_first_and_all_fits_the_page(synth, line, words):
    outcome = synth(f"{line} --power 0.2 --input-rpm 900 --details")
    lines = outcome.stdout.splitlines()
    assert (outcome.exit_code, lines[0]) == (0, words)
    assert max(map(len, lines)) <= 80 and "Gear sizes" in lines


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("train --stages 2", "ratio is missing"),
        *(
            (f"train --ratio {text}", "ratio = ")
            for text in ("0", "-3", "3:0", "1:2:3", "1e400", "1e12", "x")
        ),
        ("train --ratio 3 --stages 6", "stages = 6"),
        ("train --ratio 3 --objective teeth", "Give tolerance or exact"),
        ("train --ratio 3 --exact --tolerance 1", "contradicts exact"),
        ("train --ratio 3 --min-teeth 200", "above max_teeth"),
        ("train --ratio 3 --use-teeth 5", "use_teeth leaves no"),
        ("train --ratio 3 --stages 3 --modules 2,3", "stages differs"),
        ("train --ratio 3 --reverted --stages 1", "two stages"),
        ("train --ratio 3 --reverted --idler", "idler cannot"),
        ("train --ratio 3 --reverted --module 3 --centre-distance 100", "Use 99 or 100.5"),
        ("train --ratio 3 --module 2 --centre-distance 100.3", "fit = shift or helix"),
        ("train --ratio 3 --fit shift", "centre_distance is missing"),
        ("train --teeth 20/40 --profile-shift 0.3", "a shift for each gear"),
        ("train --teeth 20/?/40 --ratio 2", "for an idler"),
        ("train --teeth 20/?", "ratio is missing"),
        ("train --ratio 3 --rpm 900 --output-rpm 200", "disagree"),
        ("train --ratio 3 --rpm 900 --power 2 --torque 5", "say the same thing"),
        ("train --beats 3600", "escape_wheel is missing"),
        ("train --ratio 3 --tooth-form cycloidal --helix-angle 10", "for involute teeth"),
        ("layshaft --ratios 3,2 --modules 2,3", "one each for constant mesh, gear 1, gear 2"),
        ("planetary --ratio 5 --module 2 --centre-distance 50", "checked, not designed"),
        (f"{LATHE} --pitch M13", "no coarse pitch"),
        (f"{LATHE} --pitch M8x1,25", "'M8x1; 25' or 'M8x1.25'"),
        (f"{LATHE} --ratio 2", "takes the place of pitch and leadscrew"),
        (f"{LATHE} --pitch '1; 2' --fewest-changes", "needs tolerance or exact"),
        (f"{LATHE} --pitch '1; 2' --setups 20/60", "one train for each pitch"),
        ("train --ratio 3 --power 2", "input_rpm is missing"),
        ("train --ratio 3 --face-widths 20", "Give teeth and power"),
        ("train --teeth 20/40 --rack", "module is missing"),
        ("train --teeth 20", "a driver and a driven"),
        ("layshaft --ratios 1", "not 1"),
        ("layshaft --ratios 4,2 --teeth 20/40,20/40", "give 3 pairs"),
        ("layshaft --ratios 4 --tooth-sum 50 --module 2 --centre-distance 60", "give 60"),
        ("planetary --ratio -4", "carrier is fixed"),
        ("planetary --ratio 4 --input ring", "fixed member"),
        (f"{LATHE} --pitch 1furlong", "such as 1.5mm"),
        (f"{LATHE} --pitch 1 --banjo-length 90", "module is missing"),
    ],
)
def test_bad_input(synth, line, words):
    outcome = synth(line)
    assert outcome.exit_code == 2 and words in outcome.stderr


def test_trains_never_import_ortools():
    code = "import sys, synth.cli.train, synth.trains.audit; sys.exit('ortools' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


@pytest.mark.parametrize(
    "line", ["train --ratio 5", "layshaft --ratios 3,2", "planetary --ratio 5", f"{LATHE} --pitch 1"]
)
def test_rpm_is_the_input_speed(synth_json, line):
    assert synth_json(f"{line} --rpm 900")["shafts"][0]["rpm"] == 900


def test_a_check_with_no_tolerance_warns_of_a_large_error(synth_json, tmp_path):
    file = tmp_path / "train.toml"
    file.write_text('kind = "train"\nratio = 4\nteeth = [[20, 60]]')
    assert synth_json("check", file)["warnings"] == [
        "The error is 25 %. Give a tolerance if that is too much."
    ]
