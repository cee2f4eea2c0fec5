"""Transmissions built by hand, and sized and arranged as a gearbox's are."""

from fractions import Fraction
from typing import NamedTuple

from synth import GearboxSpec
from synth.transmission.graph import Transmission
from synth.transmission.housing.arrange import Envelope, arrange
from synth.transmission.housing.finish import layout_of
from synth.transmission.housing.sizing import BoxSizer
from synth.transmission.layout.collisions import find_collisions
from synth.transmission.layout.parts import Layout
from synth.transmission.loads import load_of
from synth.transmission.parts import Belt, Clutch, Gear, Shaft


def add_stage(box, driving, driven, text, **form):
    stage = box.add_stage(f"stage {len(box.stages) + 1}")
    for pair in text.split():
        teeth = map(int, pair.split("/"))
        gears = (Gear(shaft, stage, z, **form) for shaft, z in zip((driving, driven), teeth, strict=True))
        box.link(box.mesh(stage, *gears))
    return stage


def add_shaft(box, coaxial_with=None):
    return box.add_shaft(f"shaft {len(box.shafts) + 1}", coaxial_with)


def series(*stages, box=None, **form):
    box = box or Transmission()
    for text in stages:
        add_stage(box, box.shafts[-1] if box.shafts else add_shaft(box), add_shaft(box), text, **form)
    return box


def back_geared(before=("30/42 36/36",), slow=("25/63", "25/63"), after=()):
    box = series(*before)
    first = box.shafts[-1] if before else add_shaft(box)
    layshaft, last = add_shaft(box), add_shaft(box, first)
    stages = [add_stage(box, first, layshaft, slow[0]), add_stage(box, layshaft, last, slow[1])]
    stages[1].meshes[0].driven.is_loose = True
    box.link(Clutch(first, last, Fraction(1)))
    box.one_module.append(stages)
    return series(*after, box=box)


def bypassed(slow=("24/76 50/50", "24/76 50/50", "26/58"), fast="63/50"):
    box = series("38/56 43/51")
    first = box.shafts[-1]
    series(*slow, box=box)
    for stage in (box.stages[-1], add_stage(box, first, box.shafts[-1], fast)):
        stage.meshes[0].driven.is_loose = not stage.shifts
    return box


def belted(box, pulley_mm):
    box.link(Belt(Shaft(0, "motor"), box.shafts[0], Fraction(1), pulley_mm, pulley_mm))
    return box


class Built(NamedTuple):
    sizer: BoxSizer
    layout: Layout

    @property
    def faults(self):
        found = self.sizer.faults or find_collisions(self.layout, 2)
        return [f"{fault.rule}: {fault.message}" for fault in found]


def sized(box, rpm=1000, power=4, **keys):
    spec = GearboxSpec(speeds=[100, 200], power=power, **keys)
    return BoxSizer(box, [load_of(path, rpm, power, 1) for path in box.paths], (spec, spec, spec))


def built(box, most=(), **keys):
    sizer = sized(box, **keys)
    fold = arrange(sizer, Envelope(*most))
    return Built(sizer, layout_of(sizer.fitting, fold))
