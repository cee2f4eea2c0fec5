"""STEP and STL files are read back, and measured with no help from the code that wrote them."""

import cmath
import math
import re
from collections import Counter
from itertools import combinations, pairwise

import numpy as np
import pytest

from synth import GearboxSpec, check
from synth.report.export.formats import FORMATS
from synth.report.shop.assembly import parts_of

cad = pytest.importorskip("build123d")
_solids = pytest.importorskip("synth.report.export.solids")._solids

# The smallest box with a cluster, splines, keys and a housing.
SMALL = {"speeds": [500, 1000], "input_rpm": 1000, "power": 1, "max_tooth_sum": 54}


def read(result, folder):
    (folder / "all.step").write_bytes(FORMATS["--step"].made(result))
    assembly = cad.import_step(folder / "all.step")
    solids, seen = {}, Counter()
    for child in assembly.children:  # like parts are instances of one
        solids[child.label + "'" * seen[child.label]] = child
        seen[child.label] += 1
    assert len(solids) == len(assembly.solids())
    assert all(solid.is_valid and solid.color for solid in solids.values())
    return solids


def overlaps(solids):
    """The mm³ that each two parts share."""
    boxes, found = {name: solid.bounding_box(optimal=False) for name, solid in solids.items()}, {}
    for (a, one), (b, other) in combinations(boxes.items(), 2):
        depths = np.minimum([*one.max], [*other.max]) - np.maximum([*one.min], [*other.min])
        if depths.min() > 1e-4 and (shared := solids[a].intersect(solids[b])):
            found[a, b] = sum(solid.volume for solid in shared.solids())
    return {names: volume for names, volume in found.items() if volume > 1e-4}


def tips(solid, axis=0j):
    """The count, diameter and angles of the teeth in each plane that has any, from the left."""
    planes = {}
    for vertex in solid.vertices():
        planes.setdefault(round(vertex.X, 4), []).append(complex(vertex.Y, vertex.Z) - axis)
    for _, points in sorted(planes.items()):
        radius = max(map(abs, points))
        if len(crests := [point for point in points if abs(point) > radius - 1e-5]) > 16:
            yield len(crests) // 2, round(2 * radius, 4), np.angle(crests)


def test_a_box_reads_back_as_valid_solids_that_do_not_overlap(train, tmp_path):
    result = train("gearbox", **SMALL)
    solids, layout, module = read(result, tmp_path), result.layout, result.stages[0].module_mm
    kinds = Counter(re.sub(r"shaft-\d-|-.*", "", name) for name in solids)
    assert kinds.pop("key") >= 2 and kinds.pop("spacer") >= 4
    assert kinds == {"gear": 2, "cluster": 1, "shaft": 2, "bearing": 4, "housing": 1, "lid": 1}
    # The end view looks along X, so its y runs against Y.
    axes, found = [complex(layout.housing.width_mm - shaft.y_mm, shaft.z_mm) for shaft in layout.shafts], []
    for name, solid in solids.items():
        if name.startswith(("gear", "cluster")):
            centre = complex(*tuple(solid.center())[1:])
            axis = min(axes, key=lambda axis: abs(axis - centre))
            found += [(teeth, diameter) for teeth, diameter, _ in tips(solid, axis)][::2]
    assert sorted(found) == sorted((z, module * (z + 2)) for pair in result.stages[0].pairs for z in pair)
    for part in parts_of(result):  # whose volumes give the masses in the parts list
        assert solids[part.name].volume == pytest.approx(part.volume_mm3, rel=0.003), part.name
    assert overlaps(solids) == {}

    # The lowest speed is in mesh: half a pitch out of phase, its teeth would strike.
    teeth = result.speeds[0].pairs[0][1]
    name = next(name for name in solids if name.endswith(f"z{teeth}"))
    shaft = cad.Axis((0, axes[1].real, axes[1].imag), (1, 0, 0))
    assert overlaps({name: solids[name].rotate(shaft, 180 / teeth), "cluster": solids["cluster-A"]})


def test_dogs_circlips_and_grooves_are_solids_that_fit():
    keys = {
        "speeds": [100, 160, 250, 400, 630, 1000, 1600, 2500],
        "input_rpm": 1000,
        "power": 3,
        "time_limit": 0.01,
    }
    teeth = "50/40 60/30; 30/60 45/45; 25/63; 25/63"
    result = check(GearboxSpec(**keys, formula="2(1)2(2)B(4)", teeth=teeth, method="iso6336"))
    parts = [part for part in parts_of(result) if part.kind == "clutch" or part.name.startswith("shaft-2")]
    assert Counter(part.kind for part in parts)["circlip"] == 2
    solids = dict(zip((part.name for part in parts), (solid for _, solid in _solids(parts)), strict=True))
    assert [solids[part.name].volume for part in parts] == pytest.approx(
        [p.volume_mm3 for p in parts], rel=0.003
    )
    assert overlaps(solids) == {}


def test_a_helical_pair_has_its_lead_and_its_hands(train, tmp_path):
    result = train(
        "gear-pair", teeth=[12, 15], module=3, face_width=8, helix_angle=30, profile_shift=[0.1, -0.1]
    )
    solids = read(result, tmp_path)
    for (name, solid), axis, hand, shift in zip(
        solids.items(), (0, 46.765372), (1, -1), (0.1, -0.1), strict=True
    ):
        (teeth, diameter, left), (_, _, right) = tips(solid, axis)
        pitch = 3 * teeth / math.cos(math.pi / 6)
        assert (teeth, diameter) == pytest.approx((int(name[-2:]), pitch + 6 * (1 + shift)), abs=1e-3)
        twist = cmath.phase(np.exp(1j * teeth * right).sum() / np.exp(1j * teeth * left).sum()) / teeth
        assert twist == pytest.approx(hand * 8 * math.tan(math.pi / 6) / (pitch / 2), abs=1e-5)
    assert overlaps(solids) == {}


def test_planets_mesh_with_the_sun_and_the_ring(train, tmp_path):
    solids = read(train("planetary", teeth="19/17/53", planets=3, module=1), tmp_path)
    assert sum("z17" in name for name in solids) == sum("pin" in name for name in solids) == 3
    del solids["gear-2-z17"], solids["gear-2-z17'"]  # the last was turned the furthest
    assert overlaps(solids) == {}


def test_a_gear_to_print_is_closed_and_stands_on_the_bed(train):
    files = FORMATS["--stl"].made(train("gear-pair", teeth=[10], module=2, face_width=8, bore=[5]))
    (name, data), *others = files.items()
    assert (name, others) == ("gear-1-z10.stl", [])
    facets = np.frombuffer(data, [("normal", "<3f4"), ("corners", "<(3,3)f4"), ("", "<u2")], offset=84)[
        "corners"
    ]
    sides = Counter(
        (tuple(a), tuple(b)) for facet in facets.tolist() for a, b in pairwise([*facet, facet[0]])
    )
    assert all(sides[b, a] == count == 1 for (a, b), count in sides.items())
    radii, heights = np.hypot(facets[..., 0], facets[..., 1]), facets[..., 2]
    assert (radii.min(), radii.max(), heights.min(), heights.max()) == pytest.approx(
        (2.5, 12, 0, 8), abs=1e-4
    )


def test_a_failing_design_says_so(synth, tmp_path):
    line = "size --teeth 12,12 --module 1 --face-width 5 --power 50 --rpm 100 --json"
    outcome = synth(line, "--step", tmp_path / "pair.step", "--stl", tmp_path)
    assert outcome.exit_code == 1
    assert len(outcome.stdout.splitlines()) == 1
    assert [b"FAILING DESIGN" in path.read_bytes() for path in tmp_path.iterdir()] == [True] * 3
