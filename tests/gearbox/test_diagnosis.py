"""What is said of a failure is true."""

import re
from itertools import count, islice

from synth import GearboxSpec, compare, design
from synth.core.clock import Clock, Supervisor, supervised


def test_more_pairs_in_a_stage_are_offered():
    spec = GearboxSpec(speeds=[100, 200, 300, 400], tolerance=1)
    failed = design(spec)
    assert failed.reason.endswith("the cause is max_pairs = 3")
    assert design(spec.changed(**failed.remedies[0].changes)).stages[0].pairs == (
        (20, 40),
        (30, 30),
        (36, 24),
        (40, 20),
    )


def test_a_diagnosis_that_is_cut_short_says_so():
    supervisor = Supervisor()
    supervisor.show = lambda message: setattr(supervisor, "interrupted", "smallest change" in message)
    with supervised(supervisor):
        result = design(GearboxSpec(speeds=[100, 200, 300, 400], tolerance=1, objective="teeth"))
    assert "the time ran out" in result.reason


def test_the_nearest_formula_is_named():
    # φ = (900 / 16)^(1/11), and every regular formula has a stage that spans φ⁶ = 9.01 or more.
    nearest, offer = design(GearboxSpec(steps=12, min_rpm=16, max_rpm=900)).warnings
    assert "must span 9.01" in nearest and "a back gear works too" in offer


def test_direct_drive_is_pointed_out():
    result = design(GearboxSpec(speeds=[720, 1440], motor_rpm=1440))
    assert any("direct drive works too, with 108 teeth for 144" in warning for warning in result.warnings)
    assert not design(GearboxSpec(speeds=[100, 141], motor_rpm=1440)).warnings


def test_rows_and_designs_are_not_worked_out_long_after_the_time_is_up(monkeypatch):
    monkeypatch.setattr(
        Clock, "finishing", lambda _, items: (item for item, n in zip(items, count()) if n < 2)
    )
    spec = GearboxSpec(steps=6, min_rpm=160, max_rpm=500)
    assert [row.status for row in compare(spec).formulas] == ["optimal"] * 2 + ["unknown"] * 2
    listed = design(spec.changed(top=5))
    assert len(listed.designs) == 2 and "2 of 5 designs" in listed.warnings[0]


def test_a_comparison_that_is_cut_short_has_tried_each_set_of_stages_first(monkeypatch, synth):
    # 12 speeds have 18 regular formulas, which are 3 sets of stages in 6 orders each.
    monkeypatch.setattr(Clock, "finishing", lambda _, items: islice(items, 4))
    rows = compare(GearboxSpec(steps=12, min_rpm=160, max_rpm=2000)).formulas
    stages = [frozenset(re.findall(r"\d\(\d\)", row.formula)) for row in rows if row.works]
    assert (len(stages), len(set(stages))) == (4, 3) and stages[0] == stages[1]
    text = synth("compare --steps 12 --min-rpm 160 --max-rpm 2000").stdout
    assert "For 14 formulas, the search stopped" in text and "Formulas that fail" not in text


def test_finishing_stops_half_a_second_after_the_time_is_up(monkeypatch):
    now = [0.0]
    monkeypatch.setattr("synth.core.clock.time.monotonic", lambda: now[0])
    for now[0] in Clock(1).finishing(0.2 * step for step in range(100)):
        pass
    assert 1.5 <= now[0] <= 1.7


def test_a_remedy_that_leaves_out_a_switch_can_be_applied():
    keys = {"speeds": [250, 500], "input_rpm": 500, "tolerance": 0.1}  # only equal gears give 500
    spec = GearboxSpec(**keys, coprime=True)
    (remedy,) = (each for each in design(spec).remedies if each.rule == "coprime")
    assert spec.changed(**remedy.changes) == GearboxSpec(**keys)
