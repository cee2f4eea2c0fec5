"""What a failed train problem says: every offer works when it is typed back, and none is missed."""

import json
import random
import re

import pytest

from synth.input.kinds import solve
from synth.trains import diagnosis
from synth.trains.change_gears.spec import ChangeGearsSpec
from synth.trains.checker import violations
from synth.trains.compound.spec import TrainSpec
from synth.trains.layshaft.spec import LayshaftSpec
from synth.trains.planetary.spec import PlanetarySpec

LATHE = {"pitch": 1, "leadscrew": 3, "gears": [20, 30, 40, 50, 60], "module": 1}
# 1/12 takes all six gears. In 20/40 20/60 20/40 the 60 touches the leadscrew, and the rest crowd a plane.
CROWDED = {"pitch": ["1/12"], "leadscrew": 1, "gears": [20, 20, 20, 40, 40, 60], "exact": True}


def changed(spec, change):
    return type(spec)(**spec.model_dump() | change)


def offers(spec, reason):
    """Each change that the reason offers, with the teeth that it promises."""
    for words, teeth in re.findall(r"With (.+?): ([\d/ ]+),", reason):
        change = {key: json.loads(value) for key, value in re.findall(r'(\w+) = ([\w."]+)', words)}
        change |= dict.fromkeys(re.findall(r"(\w+) left out", words))
        if gear := re.search(r"one more gear, of (\d+)", words):
            change["gears"] = [*spec.gears, int(gear[1])]
        yield change, teeth


def checked_offers(spec):
    result = solve(spec)
    assert not result.ok
    found = list(offers(spec, result.reason))
    for change, teeth in found:
        given = changed(spec, change | {"teeth": teeth})
        assert not violations(given, given.teeth) and solve(changed(spec, change)).ok
    changes = [json.loads(each.model_dump_json())["changes"] for each in result.remedies]
    assert changes[: len(found)] == [change for change, _ in found]
    if tolerance := re.search(r"a tolerance of (\S+) %", result.reason):
        assert changes[-1]["tolerance"] == float(tolerance[1]) and solve(spec.changed(**changes[-1])).ok
    return [change for change, _ in found]


@pytest.mark.parametrize(
    ("spec", "expected"),
    [
        # One stud reaches at most (50 + 2 · 60 + 40) / 2 = 105 mm.
        (ChangeGearsSpec(**LATHE, centre_distance=110), [{"studs": 2}]),
        # Only 20/50/60 and shorter trains give a third: (20 + 2 · 50 + 60) / 2.
        (ChangeGearsSpec(**LATHE, centre_distance=500), [{"centre_distance": 90}]),
        (ChangeGearsSpec(**CROWDED, studs=2), [{"planes": 3}, {"clearance": 0}]),
        (ChangeGearsSpec(**CROWDED), [{"studs": 2, "planes": 3}]),
        (
            ChangeGearsSpec(pitch="8tpi", leadscrew=1.5, gears=[20, 40, 60], exact=True),
            [{"gears": [20, 40, 60, 127]}],  # 3.175 / 1.5 = 127/60
        ),
        (TrainSpec(ratio=47, stages=1), [{"stages": 2}]),  # 400/4 is beyond 10:1, so no other key will do
        (TrainSpec(ratio=151, exact=True, stages=3), [{"max_teeth": 151}]),  # a prime
        (
            TrainSpec(ratio=2, stages=1, exact=True, max_total_teeth=50),
            [{"max_total_teeth": 54}, {"min_teeth": 16}],  # 18/36 and 16/32
        ),
        (
            LayshaftSpec(ratios=[4], tooth_sum=30, exact=True),
            [{"tooth_sum": 54}, {"min_teeth": 10}],  # 18/36 and 10/20, twice
        ),
        (PlanetarySpec(ratio=5, planets=24), [{"planets": 4}]),  # 1.5 < 2.5 sin(180°/N) up to N = 4
        (PlanetarySpec(ratio=1.3), [{"fixed": "sun"}]),  # a fixed ring gives over 2
    ],
)
def test_the_nearest_change_that_works_is_offered(spec, expected):
    assert checked_offers(spec) == expected


def test_a_train_that_cannot_reach_names_the_nearest_miss():
    reason = solve(ChangeGearsSpec(**LATHE, centre_distance=110)).reason
    assert reason.startswith("The cause is studs = 1.") and "centre_distance" not in reason
    assert reason.endswith("The nearest miss is 20/50/60, which joins centres 90 mm apart, not 110.")


def test_nothing_is_offered_when_nothing_works():
    reason = solve(TrainSpec(ratio=401, exact=True, stages=3)).reason  # a prime, and no gear is so large
    assert "It does not help to change stages, max_teeth, min_teeth or max_stage_ratio." in reason
    assert "With " not in reason and "Time" not in reason


@pytest.mark.parametrize(
    "spec", [ChangeGearsSpec(**LATHE, centre_distance=110), TrainSpec(ratio=47, stages=1)]
)
def test_a_diagnosis_with_no_time_says_so_and_claims_nothing(spec, monkeypatch):
    monkeypatch.setattr(diagnosis, "_SHARE_OF_TIME", 0)
    reason = solve(spec).reason
    assert "Time ran out" in reason and not re.search("With |does not help|The cause", reason)


def test_a_stud_or_a_plane_is_offered_exactly_when_it_helps(monkeypatch):
    def works(spec):
        with monkeypatch.context() as patch:
            patch.setattr(diagnosis, "_SHARE_OF_TIME", 0)  # only the verdict is wanted
            return solve(spec).ok

    helped = 0
    for seed in range(10):
        rng = random.Random(seed)
        gears = rng.sample(range(20, 85, 5), 6)
        keys = {
            "centre_distance": rng.randint(50, 130),
            "studs": rng.randint(0, 1),
            "planes": rng.randint(1, 2),
        }
        spec = ChangeGearsSpec(**LATHE | keys | {"gears": gears, "tolerance": 5, "time_limit": 600})
        if not works(spec):
            found = checked_offers(spec)
            for key, values in (("studs", (0, 1, 2)), ("planes", (1, 2, 3))):
                working = [{key: value} for value in values if works(changed(spec, {key: value}))]
                assert [change for change in found if change.keys() == {key}] == working[:1]
                helped += bool(working)
    assert helped >= 5
