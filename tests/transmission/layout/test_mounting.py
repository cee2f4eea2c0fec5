"""Spacers, circlips and the way in for each shaft, held to plain geometry."""

from functools import cache

import pytest

from synth.transmission.layout.collisions import bodies_of
from synth.transmission.layout.mounting import mountings
from tests.transmission.housing.machines import back_geared, built, bypassed, series

BOXES = {
    "keyed": (lambda: series("30/60", "25/70"), {}),
    "splines on both sides": (lambda: series("50/40 60/30", "30/60 45/45"), {"method": "iso6336"}),
    "folded back": (
        lambda: series("28/53 37/44", "31/66 36/61", "27/59 46/40", "21/77 51/47"),
        {"power": 5.5},
    ),
    "back gear": (lambda: back_geared(after=("30/50 45/35",)), {"spindle_bore": 20}),
    "bypass": (bypassed, {"power": 2}),
}


@cache
def layout_of(name):
    box, keys = BOXES[name]
    made = built(box(), **keys)
    assert made.faults == []
    return made.layout


@pytest.mark.parametrize("name", BOXES)
def test_every_face_of_a_bearing_or_a_fixed_gear_bears_on_something(name):
    layout = layout_of(name)
    for number, (rings, unheld, _) in mountings(layout).items():
        shaft = layout.shafts[number - 1]
        fixed = [g for g in layout.gears if g.shaft == number and not g.cluster and g.joint.kind != "bush"]
        faces = [
            x
            for part in (*fixed, *shaft.bearings)
            for x in part.ends_mm
            if x not in (shaft.bearings[0].ends_mm[0], shaft.bearings[-1].ends_mm[1])
        ]
        stops = [x for ring in rings if ring.kind != "sleeve" for x in (ring.start_mm, ring.end_mm)]
        if shaft.bearings[0].pilot_in:
            stops.append(shaft.splines[0].start_mm)
        assert not unheld and all(min(abs(x - stop) for stop in stops) < 1e-6 for x in faces)
        assert shaft.splines or "shoulder" in [ring.kind for ring in rings]


@pytest.mark.parametrize("name", BOXES)
def test_no_ring_strikes_anything_on_any_travel(name):
    layout = layout_of(name)
    for number, mounting in mountings(layout).items():
        for ring in (ring for ring in mounting.rings if ring.kind != "sleeve"):
            for body in (body for body in bodies_of(layout) if (body.shaft, body.kind) != (number, "shaft")):
                apart = abs(layout.shafts[body.shaft - 1].axis - layout.shafts[number - 1].axis)
                along = min(body.right + body.travel - ring.start_mm, ring.end_mm - body.left)
                assert along < 1e-6 or apart > body.radius + ring.outer_mm / 2, (ring, body)


@pytest.mark.parametrize("name", BOXES)
def test_each_shaft_is_pushed_in_with_its_splines_or_shoulder_after_its_keyed_gears(name):
    layout = layout_of(name)
    for number, (rings, _, entry) in mountings(layout).items():
        raised = [*(layout.shafts[number - 1].splines or ()), *(r for r in rings if r.kind == "shoulder")]
        keyed = [g.centre_mm for g in layout.gears if g.shaft == number and "key" in g.joint.kind]
        assert entry and all((x < each.start_mm) == (entry == "right") for x in keyed for each in raised)


def test_a_shaft_goes_in_before_the_gears_that_would_bar_its_way():
    # Shaft 2 must come from the right, and its way lies through the 90-tooth gear of shaft 3.
    layout = built(series("30/40", "30/50 40/40", "90/60"), module=3, power=1).layout
    order = list(mountings(layout))
    assert mountings(layout)[2].entry == "right" and order.index(2) < order.index(3)


def test_a_bearing_between_two_clusters_has_a_circlip_on_each_side():
    layout = layout_of("splines on both sides")
    (splines,), middle = layout.shafts[1].splines, layout.shafts[1].bearings[1]
    left, right = (ring for ring in mountings(layout)[2].rings if ring.kind == "circlip")
    assert (left.end_mm, right.start_mm) == middle.ends_mm and left.bore_mm == splines.major_diameter_mm


def test_a_gap_too_small_for_a_circlip_is_named():
    box, keys = BOXES["splines on both sides"]
    assert "the middle bearing of shaft 2" in mountings(built(box(), **keys, shift_gap=0.5).layout)[2].unheld
