import math
import random

import pytest
from pytest import approx

from synth.elements.gears.geometry import largest_bore_mm
from synth.elements.gears.mesh import Duty, Mesh
from synth.elements.gears.rating.form_factors import agma_j
from synth.elements.gears.settings import SizingKeys
from synth.elements.gears.sizing import Sizing, choose_sizes, size_meshes
from synth.elements.gears.widths import chosen_width_mm, modules
from synth.report.document import Table
from synth.report.text.sizing import detail_sections, summary_section

IRON = {"method": "lewis", "strength": 180, "safety": 4}  # with SLOW, ME 308 example 5.4
SLOW = (Duty(400, 1.2),)


def by_hand(meshes, keys, min_rim):
    """The default carburised, hobbed sizing, written out with AGMA's I factor in place of Hertz's radii."""
    angle = math.radians(keys.pressure_angle)
    most = keys.max_face_modules or 5 * math.pi
    for module in modules(keys):
        needs, rims = [], []
        for mesh in meshes:
            pinion, gear = sorted((mesh.driver, mesh.driven))
            pitting = math.sin(angle) * math.cos(angle) / 2 * gear / (gear + pinion)
            for duty in mesh.duties:
                speed = math.pi * module * mesh.driver * duty.driver_rpm / 60_000
                load = 1000 * duty.power_kw * keys.service_factor / speed * (3.56 + math.sqrt(speed)) / 3.56
                needs.append(load / (module * pinion * pitting) * (189.8117 * 1.2 / 1241) ** 2)
                for teeth, mate, bore, both_ways in (
                    (mesh.driver, mesh.driven, mesh.driver_bore_mm, mesh.driver_reversed),
                    (mesh.driven, mesh.driver, mesh.driven_bore_mm, mesh.driven_reversed),
                ):
                    allowed = 379 * (0.7 if both_ways else 1) / 1.5
                    needs.append(load / (module * agma_j(teeth, mate, keys.pressure_angle) * allowed))
                    rims.append((module * (teeth - 2.5) - bore) / 2 / (2.25 * module))
        if max(needs) <= most * module and min(rims) >= min_rim:
            return module, math.ceil(max(*needs, min(3 * math.pi, 0.6 * most) * module))
    return None


@pytest.mark.parametrize("seed", range(60))
def test_sizes_match_a_plain_calculation(seed):
    rng = random.Random(seed)
    keys = SizingKeys(
        module_series=rng.choice([1, 2]),
        pressure_angle=rng.choice([20, 25]),
        service_factor=rng.uniform(1, 2),
        max_face_modules=rng.choice([None, 10]),
        module=rng.choice([None, None, None, 3]),
    )
    meshes = [
        Mesh(
            *(rng.randint(18, 90) for _ in range(2)),
            tuple(Duty(rng.uniform(100, 2000), rng.uniform(0.2, 10)) for _ in range(rng.randint(1, 3))),
            *(rng.uniform(0, 70) for _ in range(2)),
            *(rng.random() < 0.3 for _ in range(2)),
        )
        for _ in range(rng.randint(1, 3))
    ]
    expected, sizing = by_hand(meshes, keys, 1.3), size_meshes(meshes, keys, min_rim=1.3)
    assert choose_sizes([meshes], keys, min_rim=1.3)[0] == expected
    assert bool(sizing.violations) == (expected is None)
    assert Sizing.model_validate_json(sizing.model_dump_json(exclude_none=True)) == sizing
    if expected:
        assert (sizing.module_mm, sizing.face_width_mm) == expected
        assert sizing.bending_safety >= 1.5 and sizing.contact_safety >= 1.2
        assert [trial.rejected is None for trial in sizing.trials] == [False] * (len(sizing.trials) - 1) + [
            True
        ]


@pytest.mark.parametrize(
    ("mesh", "keys", "size", "governs"),
    [
        (Mesh(18, 27, SLOW), IRON, (2.5, 39), "bending"),
        (Mesh(27, 18, (Duty(400 / 1.5, 1.2),)), IRON, (2.5, 39), "bending"),  # the driven gear is the weaker
        (Mesh(18, 27, (Duty(400, 1.25),)), IRON, (3, 29), "min_width"),  # 40.2 mm at 2.5, and 27.9 mm at 3
        (Mesh(18, 27, (Duty(400, 1.25),)), IRON | {"module_series": 2}, (2.75, 34), "bending"),
        (Mesh(18, 27, SLOW), IRON | {"max_face_modules": 10}, (3, 27), "bending"),
        (Mesh(18, 27, SLOW, driver_reversed=True), IRON, (3, 39), "bending"),  # 26.8 / 0.7
        (Mesh(18, 27, SLOW, driver_bore_mm=25.25), IRON, (2.5, 39), "bending"),  # (45 - 6.25) - 2 × 6.75
        (Mesh(18, 27, SLOW, driver_bore_mm=25.3), IRON, (3, 29), "rim"),
        (Mesh(18, 27, SLOW, driven_bore_mm=50), IRON, (3, 29), "rim"),
        (Mesh(20, 50, (Duty(720, 5.5),)), {"hardness": 300}, (3, 35), "contact"),  # 34.69 mm by hand
    ],
)
def test_each_rule_can_govern(mesh, keys, size, governs):
    sizing = size_meshes([mesh], SizingKeys(**keys))
    assert (sizing.module_mm, sizing.face_width_mm, sizing.governs) == (*size, governs)


def test_the_worst_duty_at_constant_torque_is_the_fastest():
    duties = (Duty(100, 1), Duty(400, 4), Duty(800, 4))
    (rating,) = size_meshes([Mesh(20, 40, duties)], SizingKeys()).ratings
    assert rating.driver_rpm == 400


def test_limits_are_inclusive_and_widths_never_round_down():
    keys = SizingKeys(max_face_modules=8)
    assert chosen_width_mm([1, 12.0001, 20, 20.0001], 2.5, keys).tolist() == [12, 13, 20, math.inf]


def test_a_tiny_gear_has_no_room_for_a_bore():
    assert largest_bore_mm([7, 18], 2, 1.2) == approx([0, 20.2])


def test_a_module_that_needs_too_wide_a_face_is_rated_at_its_limit():
    sizing = size_meshes([Mesh(18, 27, SLOW, driver_bore_mm=25)], SizingKeys(**IRON, module=2))
    assert [violation.rule for violation in sizing.violations] == ["max_face_modules", "min_rim"]
    assert (sizing.face_width_mm, sizing.bending_safety) == approx((32, 4 * 32 / 60.299), rel=1e-5)


def test_a_given_width_finds_the_least_module_that_suits_it():
    def module(width):
        return size_meshes([Mesh(18, 27, SLOW)], SizingKeys(**IRON), face_width_mm=width).module_mm

    assert [module(30), module(39), module(61)] == [3, 2.5, 4]  # 61 mm is too wide for modules up to 3


@pytest.mark.parametrize(
    ("mesh", "keys", "warning"),
    [
        (Mesh(17, 40, SLOW), {}, "17 teeth are below the J table"),
        (Mesh(16, 40, SLOW), {"pressure_angle": 25}, "mate of 16 teeth is below the J table"),
        (Mesh(40, 11, SLOW), IRON, "11 teeth are below the Y table"),
        (Mesh(17, 40, SLOW), IRON, "17 teeth are undercut"),
        (Mesh(15, 60, SLOW), IRON, "15/60 interferes"),
        (Mesh(10, 10, SLOW), IRON, "contact ratio of 1.16"),  # 10 sin 20° / (π cos 20°)
        (Mesh(40, 40, (*SLOW, Duty(5000, 1.2))), {"module": 2}, "runs at 20.9 m/s"),
        (Mesh(20, 40, SLOW), {"strength": 200}, "contact_strength is left at the 1241 MPa"),
    ],
)
def test_nothing_is_assumed_or_extrapolated_in_silence(mesh, keys, warning):
    assert any(warning in text for text in size_meshes([mesh], SizingKeys(**keys)).warnings)


def test_a_sound_pair_has_no_warnings():
    assert size_meshes([Mesh(18, 72, SLOW)], SizingKeys()).warnings == ()


def test_the_summary_has_a_row_a_stage_and_the_rest_is_detail():
    keys = SizingKeys(**IRON)
    sizing = size_meshes([Mesh(18, 27, SLOW), Mesh(22, 23, SLOW)], keys)
    sizings = [("1", sizing), ("2", sizing)]
    summary = summary_section(keys.basis(), sizings)
    details = [section for section in detail_sections(sizings) if section.blocks]
    assert summary.blocks[0].rows == [[label, "bending", "2.5", "39", "38.6", "4.04"] for label in "12"]
    assert not summary.detail and all(section.detail for section in details)
    tables = [block for section in details for block in section.blocks if isinstance(block, Table)]
    assert [len(table.rows) for table in tables] == [5, 5, 4, 8, 8, 4]
    assert all(len(row) == len(table.heads) for table in tables for row in table.rows)
