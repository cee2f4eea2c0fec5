"""Walls, interleaving and the fold, held to the separate check."""

import math
import random
from functools import partial
from itertools import product

import numpy as np
import pytest

from synth.transmission.housing.arrange import Envelope, arrange, fits_within
from synth.transmission.housing.finish import layout_of, mass_kg
from synth.transmission.housing.fitting import Fitting
from synth.transmission.housing.packing import Packer
from synth.transmission.layout.collisions import find_collisions
from synth.transmission.layout.parts import Layout
from tests.transmission.housing.machines import back_geared, built, bypassed, series, sized
from tests.transmission.layout.chains import chain


def sizes(box):
    return [(s.module_mm, s.face_width_mm) for s in box.stages], [s.diameter_mm for s in box.shafts]


def test_a_sound_box_passes_the_check_before_and_after_it_is_arranged(seeded_box):
    sound = shortened = brackets = 0
    for seed in range(45):
        (stages, diameters, shared, _), rng = seeded_box(seed), random.Random(seed)
        box = chain(stages[:3], diameters[:4], shared)
        if seed % 3 == 0:  # like sums and few pairs, so that shafts can pass the next stage
            drivers = (sorted(rng.sample(range(25, 50, 5), rng.choice([1, 2]))) for _ in range(3))
            box = series(*(" ".join(f"{z}/{90 - z}" for z in each) for each in drivers))
        box.set_sizes([(None, None)] * len(box.stages))
        keys = {"cutting_force": 1000} if rng.random() < 0.2 else {}
        gap = rng.choice([0.5, 2, 8])
        sizer = sized(box, power=rng.choice([0.3, 3]), shift_gap=gap, **keys)
        if not sizer.sound:
            continue
        before, plain = sizes(box), layout_of(sizer.fitting, sizer.fitting.fold)
        fold = arrange(sizer, Envelope())
        layout = layout_of(sizer.fitting, fold)
        assert find_collisions(plain, gap) == find_collisions(layout, gap) == [], seed
        assert sizes(box) == before and layout.length_mm <= plain.length_mm
        assert max(rating.deflection_modules for rating in sizer.fitting.ratings.values()) <= 0.03
        assert min(b.life_h or math.inf for shaft in layout.shafts for b in shaft.bearings) >= 20_000
        sound, shortened = sound + 1, shortened + (layout.length_mm < plain.length_mm)
        brackets += any(wall.bracket_for for wall in layout.housing.walls)
    assert sound >= 35 and shortened >= 3 and brackets >= 2


def test_a_constant_pair_is_set_between_the_fixed_gears_of_the_stage_before():
    layout = built(series("30/70 50/50", "30/70"), module=2, power=1).layout
    first, second, pinion = (gear.centre_mm for gear in layout.gears if gear.shaft == 2)
    assert min(first, second) < pinion < max(first, second)
    assert len(layout.housing.walls) == 2


FOUR_STAGES = "28/53 37/44", "31/66 36/61", "27/59 46/40", "21/77 51/47"


def test_later_stages_come_back_beside_earlier_ones():
    before = sized(series(*FOUR_STAGES), power=5.5)
    made = built(box := series(*FOUR_STAGES), power=5.5)
    places = [made.sizer.fitting.plan.meshing[stage.meshes[0]] for stage in box.stages]
    assert made.faults == [] and sizes(box) == sizes(before.machine.transmission)
    assert places != sorted(places) and made.layout.length_mm < 0.85 * before.fitting.plan.length_mm
    assert [(cluster.name, cluster.stage) for cluster in made.layout.clusters] == list(
        zip("ABCD", range(1, 5), strict=True)
    )
    assert fits_within(before, Envelope(made.layout.length_mm))
    assert not fits_within(before, Envelope(0.5 * before.fitting.plan.length_mm))


def test_a_division_is_left_out_only_if_a_gear_strikes_a_shaft():
    sizer = sized(series(*FOUR_STAGES), power=5.5)
    packer, every = Packer(sizer.fitting.plan), set()
    for rooms in product(range(4), repeat=4):
        every.add(tuple(tuple(n for n in range(4) if rooms[n] == room) for room in sorted(set(rooms))))
    kept = set(packer.divisions())
    assert len(every) == 75 and 10 < len(kept) < 70
    for division in every - kept:
        faults = Fitting(sizer.machine, partial(packer.divide, division, True)).faults()
        assert "collision" in [fault.rule for fault in faults], division


def test_stages_slide_together_as_far_as_a_search_of_every_millimetre_finds():
    sizer = sized(series("30/70 50/50", "30/70", "45/55 60/40"), module=2, power=1)
    packer, offsets = Packer(sizer.fitting.plan), np.mgrid[-150:151, -150:151]
    least = math.inf
    for signs in product((1, -1), repeat=2):
        parts = [
            (number, piece.shaft.number, piece.radius, piece.left + at, piece.right + at)
            for number, (block, sign, at) in enumerate(
                zip(packer.blocks, (1, *signs), (0 * offsets[0], *offsets), strict=True)
            )
            for piece in (each.moved(0, sign) for each in block.pieces)
        ]
        clear = np.ones(offsets[0].shape, bool)
        for (i, a, r, left, right), (j, b, s, start, end) in product(parts, repeat=2):
            if i < j and (a == b or (abs(a - b) == 1 and r + s + 1 > 100)):
                clear &= (start >= right + 2) | (left >= end + 2)
        lengths = np.max([part[4] for part in parts], axis=0) - np.min([part[3] for part in parts], axis=0)
        least = min(least, lengths[clear].min())
    found, in_a_row = (packer.length_mm(((0, 1, 2),), way, 10) - 24 for way in (True, False))
    assert least - 1 <= found <= least < 0.9 * in_a_row


def test_the_fold_of_three_shafts_is_as_small_as_a_fine_search_finds():
    layout = built(series("30/70", "25/75"), module=2, power=1).layout
    housing, (first, _, last) = layout.housing, layout.shafts
    # With no wall between, the last gear must pass the first shaft, by 1 mm.
    least = 77 + 1 + first.diameter_mm / 2 if len(housing.walls) == 2 else 60
    turns = np.exp(1j * np.radians(range(360)))
    axes = np.stack(np.broadcast_arrays(100 * turns[:, None], 0, 100 * turns))
    reach = np.array([32, 72, 77])[:, None, None] + 18
    width, height = (
        (part + reach).max(axis=0) - (part - reach).min(axis=0) for part in (axes.real, axes.imag)
    )
    best = (width * (height + 25))[np.abs(axes[0] - axes[2]) >= least].min()
    assert best <= housing.width_mm * housing.height_mm <= 1.03 * best
    assert abs(first.axis - last.axis) >= least


def test_a_limit_on_the_height_lays_the_box_flat():
    def housing(*most):
        made = built(series("30/44 38/36", "29/77 45/61"), most, power=2)
        assert made.faults == []
        return made.layout.housing

    free = housing()
    flat = housing(math.inf, math.inf, free.height_mm - 20)
    assert flat.height_mm <= free.height_mm - 20 and flat.width_mm > free.width_mm


def engaged(layout, path):
    return {name: position.name for name, position in layout.positions(path).items()}


@pytest.mark.parametrize("after", [(), ("30/50 45/35",)])
def test_a_back_gear(after):
    made = built(box := back_geared(after=after), spindle_bore=20)
    _, first, layshaft, last, *_ = made.layout.shafts
    assert made.faults == []
    assert first.axis == last.axis and last.bearings[0].pilot_in == first.number
    assert abs(layshaft.axis - first.axis) == pytest.approx(44 * box.stages[1].module_mm)
    (clutch,) = made.layout.clutches
    for path in box.paths:
        is_geared = box.stages[1].meshes[0] in path.meshes
        assert engaged(made.layout, path)[clutch.name] == ("engaged" if is_geared else "direct")


@pytest.mark.parametrize("fast", ["63/50", "56/57 63/50"])
def test_a_bypass_closes_its_loop_and_frees_the_way_not_taken(fast):
    made = built(box := bypassed(fast=fast), power=2)
    layout = made.layout
    assert made.faults == []
    lasts = {part.positions[0].stage or part.positions[-1].stage: part.name for part in layout.clutches}
    lasts |= {cluster.stage: cluster.name for cluster in layout.clusters if cluster.stage == 5}
    for path in box.paths:
        row, taken = engaged(layout, path), path.meshes[-1].stage.number
        assert {stage: row[name] != "neutral" for stage, name in lasts.items()} == {
            4: taken == 4,
            5: taken == 5,
        }


def test_a_loop_that_cannot_close_is_named():
    made = built(bypassed(("30/30", "30/30", "30/30"), "100/100"), module=2, power=0.5)
    assert not made.sizer.sound and made.layout.housing is None
    assert "loop: the shafts cannot close their loop" in made.faults[-1]


def test_a_stage_takes_a_larger_module_to_let_the_spindle_pass():
    plain, through = (series("25/100", "25/25") for _ in range(2))
    built(plain, power=1)
    assert built(through, power=1, spindle_bore=10).faults == []
    assert 25 * plain.stages[1].module_mm < 51 * plain.stages[0].module_mm + 20
    assert 25 * through.stages[1].module_mm > 51 * through.stages[0].module_mm + 20


def test_the_mass_of_one_pair_by_hand():
    layout = built(series("30/60"), module=2).layout
    housing, face = layout.housing, layout.gears[0].face_width_mm
    walls = sum(wall.end_mm - wall.start_mm for wall in housing.walls)
    hollow = (housing.width_mm - 20) * (housing.height_mm - 20) * (housing.length_mm - walls)
    iron = 7.2e-6 * (housing.length_mm * housing.width_mm * housing.height_mm - hollow)
    outside = 25**2 * 60 + 30**2 * 40
    steel = 7.85e-6 * math.pi / 4 * ((60**2 + 120**2) * face + outside)
    assert mass_kg(layout) == pytest.approx(
        iron + steel, rel=0.03
    )  # bearings weigh about as their holes would


@pytest.fixture(scope="module")
def sound_layout():
    made = built(back_geared(), max_deflection=0.005)
    assert made.faults == []
    return made.layout.model_dump_json()


@pytest.mark.parametrize(
    ("path", "change", "expected"),
    [
        ("housing width_mm", -9, "strikes the side of the housing"),
        ("housing walls 0 end_mm", 3, "of cluster A on shaft 1 strikes the wall at 0 mm"),
        ("housing walls 0 start_mm", 1, "is in no wall"),
        ("shafts 0 y_mm", 0.5, "centre_distance: stage 1"),
        ("shafts 0 splines 0 end_mm", -1, "assembly: the fork groove of cluster A runs off its splines"),
        ("shafts 0 splines 0 major_diameter_mm", 30, "strikes the splines of shaft 1"),
        ("clusters 0 groove diameter_mm", 30, "strikes the fork groove of cluster A"),
        ("clutches 0 centre_mm", 1, "strikes dog clutch B"),
        ("clutches 0 cup diameter_mm", 200, "the cup on shaft 2 strikes shaft 3"),
        ("gears 7 joint bore_mm", -10, "assembly: the 63-tooth gear on shaft 4 cannot pass the splines"),
    ],
)
def test_each_fault_of_a_housed_layout_is_found(sound_layout, path, change, expected):
    part = whole = Layout.model_validate_json(sound_layout).model_dump(mode="json")
    *steps, key = (int(step) if step.isdigit() else step for step in path.split())
    for step in steps:
        part = part[step]
    part[key] += change
    assert expected in "\n".join(f"{f.rule}: {f.message}" for f in find_collisions(Layout(**whole), 2))
