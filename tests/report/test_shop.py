"""Part drawings and the parts list."""

import csv
import io
import math
import re
import sys
import zipfile
from itertools import pairwise

import pytest

from synth import InputError, bench
from synth.report.export import part_drawings, to_html
from synth.report.export.formats import FORMATS
from synth.report.export.gear_list import parts_csv
from synth.report.inches import shown_in
from synth.report.shop.assembly import parts_of
from synth.report.shop.data_block import data_block
from synth.report.shop.sheets import sheets

SMALL = {"speeds": [500, 1000], "input_rpm": 1000, "power": 1, "max_tooth_sum": 54}


def dimensions(data):
    """What each DIMENSION measures, and the text that it shows."""
    document = pytest.importorskip("ezdxf").read(io.StringIO(data.decode()))
    assert not document.audit().has_errors
    return {
        text.plain_text(): round(each.get_measurement(), 6)
        for each in document.modelspace().query("DIMENSION")
        for text in each.get_geometry_block().query("MTEXT")
    }


def test_the_data_block_of_a_shifted_pair(train):
    pinion, _ = parts_of(train("gear-pair", teeth=[12, 24], module=3, profile_shift=[0.6, 0.36]))
    data = dict(data_block(pinion.wheels))
    # KHK, table 4.3
    assert (data["Tip diameter"], data["Mate: centre distance"]) == ("44.84", "56.5")
    # 3 cos 20° (2.5 π + 12 inv 20°) + 3.6 sin 20° = 23.876, less 0.054 to 0.084 times cos 20°
    assert (data["Span: teeth, k"], data["Span, Wk"]) == ("3", "23.798 to 23.826")
    assert data["Root diameter, as cut"] == "31.91"  # 32.1 − 0.069 / tan 20°


def test_a_box_has_true_dimensions_on_every_gear_and_shaft(train):
    result = train("gearbox", **SMALL)
    files, layout = part_drawings(result), result.layout
    assert len(files) == 10
    for shaft in layout.shafts:
        found = dimensions(files[f"shaft-{shaft.number}.dxf"])
        assert found[f"{shaft.length_mm:g}"] == shaft.length_mm
        assert found[f"Ø{shaft.diameter_mm:g} k6"] == shaft.diameter_mm
    for number, gear in enumerate(layout.gears, 1):
        name = f"cluster-{gear.cluster}" if gear.cluster else f"gear-{number}-z{gear.teeth}"
        tip, found = gear.module_mm * (gear.teeth + 2), dimensions(files[f"{name}.dxf"])
        assert found[f"Ø{tip:g}"] == tip
        assert gear.joint.bore_mm in found.values()
        assert set(found) <= set(re.findall(r">([^<>]+)</text>", files[f"{name}.svg"].decode()))


def test_in_inches_the_figures_change_and_the_geometry_does_not(train):
    result = train("gear-pair", teeth=[14], diametral_pitch=8, face_width=25.4)
    with shown_in("inch"):
        files, (row,) = part_drawings(result), csv.DictReader(io.StringIO(parts_csv(result)))
    assert dimensions(files["gear-1-z14.dxf"]) == {"Ø2": 50.8, "1": 25.4}
    assert (row["outside_diameter_in"], row["length_in"]) == ("2", "1")
    assert float(row["mass_lb"]) == pytest.approx(0.2836 * math.pi / 4 * 1.75**2, rel=0.05)


def test_the_parts_list_holds_the_whole_box(box):
    result = box("12")
    rows = list(csv.DictReader(io.StringIO(parts_csv(result))))

    def count(kind):
        return sum(int(row["quantity"]) for row in rows if row["kind"] == kind)

    keys = sum({"key": 1, "two keys": 2}.get(gear.joint.kind, 0) for gear in result.layout.gears)
    bearings = sum(len(shaft.bearings) for shaft in result.layout.shafts)
    assert [*map(count, ("gear", "cluster", "shaft", "key", "bearing"))] == [7, 3, 4, keys, bearings]
    assert all(row["material"] and not row["failure"] for row in rows)
    total = sum(int(row["quantity"]) * float(row["mass_kg"]) for row in rows)
    assert total == pytest.approx(result.mass_kg, rel=0.02)
    assert "Parts list" in to_html(result)


def test_what_is_not_sized_has_no_mass(box):
    rows = list(csv.DictReader(io.StringIO(parts_csv(box("belt")))))
    assert [row["kind"] for row in rows[-3:]] == ["pulley", "pulley", "belt"]
    assert not any(row["mass_kg"] for row in rows)


def test_no_keyway_runs_under_a_bearing(box):
    result = box("12")
    shafts, squared = [part for part in parts_of(result) if part.kind == "shaft"], 0
    for part, shaft in zip(shafts, result.layout.shafts, strict=True):
        for slot, key, _ in part.keyways:
            reach = [point.real for edge in slot.edges() for point in edge.points]
            assert all(
                max(reach) <= a + 1e-6 or b <= min(reach) + 1e-6
                for a, b in (each.ends_mm for each in shaft.bearings)
            )
            squared += min(slot.radii_mm) < key.width_mm / 2
    assert squared >= 3


def test_a_shaft_that_ends_in_inner_walls_has_a_hole_to_enter_by(box):
    result = box("18")
    housing = next(part for part in parts_of(result) if part.name == "housing")
    inner = [s for s in result.layout.shafts if s.start_mm > 30 and s.end_mm < result.layout.length_mm - 30]
    assert inner
    for shaft in inner:
        size = max([shaft.diameter_mm, *(each.major_diameter_mm for each in shaft.splines or ())])
        holes = [h for end in (0, -1) for h in housing.layers[end].holes if h.centre.imag == shaft.z_mm]
        assert any(hole.size_mm > size for hole in holes)


def test_the_belt_is_listed_with_the_pull_that_the_bearings_are_rated_for(train):
    result = train("gearbox", **SMALL | {"input_rpm": None, "motor_rpm": 1440, "primary": "belt"})
    *_, pulley, belt = csv.DictReader(io.StringIO(parts_csv(result)))
    driving_n = 1000 / (math.pi * result.belt.driven_diameter_mm / 1000 * result.input_rpm / 60)
    assert float(re.search(r"pull of ([\d.]+) N", belt["note"])[1]) == pytest.approx(
        1.5 * driving_n, rel=0.005
    )
    assert pulley["material"] and f"bore {result.shafts[0].diameter_mm:g} mm" in pulley["description"]


def test_a_shaft_beside_a_shared_gear_can_be_drawn(box):
    names = [sheet.name for sheet in sheets(box("shared"))]
    assert [name for name in names if "shaft" in name] == [f"shaft-{number}" for number in (1, 2, 3, 4)]


def test_a_failing_design_is_marked_in_every_file(synth, tmp_path, monkeypatch):
    pytest.importorskip("ezdxf")
    monkeypatch.chdir(tmp_path)
    line = "train --teeth 18/20 --ratio 3 --tolerance 1 --module 1"
    line += " --csv gears.csv --parts parts.csv --dxf all.dxf"
    assert synth(line, "--part-drawings", ".").exit_code == 1
    assert [b"FAILING DESIGN" in path.read_bytes() for path in tmp_path.iterdir()] == [True] * 7


def test_the_picked_design_is_the_one_that_is_drawn(synth_json, tmp_path):
    line = "train --ratio 1.37 --stages 1 --max-teeth 30 --tolerance 2 --module 1 --top 2"
    driver, driven = synth_json(line)["designs"][1]["pairs"][0]
    synth_json(line, "--pick", 2, "--part-drawings", tmp_path)
    assert {path.stem for path in tmp_path.iterdir()} == {f"gear-1-z{driver}", f"gear-2-z{driven}"}


def test_a_folder_is_downloaded_as_an_archive(train):
    data = FORMATS["--part-drawings"].contents(train("gear-pair", teeth=[18], module=1))
    assert b"Gear data" in zipfile.ZipFile(io.BytesIO(data)).read("gear-1-z18.svg")


def test_a_part_s_file_never_replaces_another_output(synth, tmp_path):
    path = tmp_path / "gear-1-z18.svg"
    outcome = synth("size --teeth 18 --module 1", "--parts", path, "--part-drawings", tmp_path)
    assert (outcome.exit_code, "also written by --parts" in outcome.stderr) == (2, True)
    assert "mass_kg" in path.read_text(encoding="utf-8")


def test_step_is_not_taken_for_steps(synth):
    assert "Did you mean --steps 12?" in synth("design --speeds 100,200 --step 12").stderr
    assert "Did you mean --steps 12?" in synth("design --min-rpm 100 --max-rpm 900 --step 12").stderr


def test_a_missing_extra_or_library_is_named_with_its_command(synth, tmp_path, monkeypatch):
    line = f"size --teeth 18 --module 1 --step {tmp_path / 'gear.step'}"
    monkeypatch.setitem(sys.modules, "build123d", None)
    assert 'pip install ".[step]"' in synth(line).stderr
    monkeypatch.delitem(sys.modules, "build123d")
    (tmp_path / "build123d.py").write_text("raise ImportError('libGL.so.1: cannot open shared object file')")
    monkeypatch.syspath_prepend(tmp_path)
    outcome = synth(line)
    assert (outcome.exit_code, outcome.stdout) == (2, "")
    assert re.search(r"libGL.so.1.*apt-get install libgl1", outcome.stderr, re.S)


def test_a_ring_that_jams_fails_and_its_drawing_says_why(train):
    drawing = part_drawings(train("gear-pair", teeth=[16, 20], module=2, internal=True))["gear-2-z20.svg"]
    assert b"FAILING DESIGN" in drawing
    assert b"tips of the ring and the pinion collide" in drawing


def test_a_back_gear_s_sleeve_reaches_the_face_of_its_cup(train):
    keys = {"formula": "B(1)", "speeds": [250, 1000], "input_rpm": 1000, "power": 3, "max_tooth_sum": 66}
    parts = {part.name: part for part in parts_of(train("gearbox", **keys))}
    sleeve, cup, loose = parts["sleeve-A"], parts["cup-A"], parts["bush-of-gear-4"]
    assert sleeve.diameter_mm >= cup.layers[-1].holes[0].diameter_mm + 10
    assert sleeve.start_mm + sleeve.length_mm == pytest.approx(loose.start_mm)  # in the slow speed
    gear = next(part for part in parts.values() if part.wheels and part.dogs)
    own = [dog for dog in sleeve.dogs if dog.start_mm == pytest.approx(gear.dogs[0].start_mm)]
    angles = sorted((dog.outer.start, dog.outer.end, dog in own) for dog in (*own, *gear.dogs))
    assert len(angles) == 12 and all(a[1] < b[0] and a[2] != b[2] for a, b in pairwise(angles))


def test_a_result_of_many_problems_has_no_parts_list():
    with pytest.raises(InputError, match="no gears to list"):
        parts_csv(bench(only=["gear-12.3"]))
