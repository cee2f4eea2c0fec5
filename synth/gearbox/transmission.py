"""The transmission that a gearbox's teeth make, and its load at every speed."""

from collections import Counter
from dataclasses import replace
from fractions import Fraction

from synth.core.exact import exact
from synth.gearbox.box import Box
from synth.gearbox.spec import GearboxSpec
from synth.gearbox.structures.groups import Formula
from synth.transmission.graph import Path, Transmission
from synth.transmission.loads import Load, load_of
from synth.transmission.parts import Belt, Clutch, Gear, Shaft


def transmission_of(box: Box) -> Transmission:
    """With no sizes but the modules that are given."""
    spec, formula, built = box.spec, box.structure.formula, Transmission()
    shafts = [built.add_shaft(f"shaft {box.structure.name(shaft)}") for shaft in range(formula.spindle + 1)]
    for driving, driven in formula.clutches:
        shafts[driven].coaxial_with = shafts[driving]
        built.link(Clutch(shafts[driving], shafts[driven], Fraction(1)))
    for index, ((name, pairs), (driving, driven)) in enumerate(zip(box.stages, formula.joins, strict=True)):
        stage = built.add_stage(f"stage {name}")
        stage.module_mm = max(box.modules[index]) if box.modules else spec.module
        is_loose = formula.is_loose(index)
        for pair, (teeth, shifts) in enumerate(zip(pairs, box.shifts(index), strict=True)):
            gears = [Gear(shafts[driving], stage, teeth[0]), Gear(shafts[driven], stage, teeth[1], is_loose)]
            for gear, shift in zip(gears, shifts, strict=False):
                gear.profile_shift = shift
                if box.modules and len(set(box.modules[index])) > 1:
                    gear.own_module_mm = box.modules[index][pair]
            if index in box.shared and pair == box.shared[index][1]:
                gears[0] = built.stages[index - 1].meshes[box.shared[index][0]].driven
            built.link(built.mesh(stage, *gears))
    built.one_module += [[built.stages[s] for s in stages] for stages in formula.bypasses if len(stages) == 2]
    if spec.belts and spec.motor_rpm:
        pulleys = next((driver, driven) for driver, driven, rpm in spec.belts if rpm == float(box.input_rpm))
        built.link(
            Belt(Shaft(0, "motor"), shafts[0], box.input_rpm / exact(spec.motor_speeds_rpm[0]), *pulleys)
        )
    return built


def paths_of(box: Box, transmission: Transmission) -> list[Path]:
    """The path of each of the box's runs."""
    paths = {
        tuple((m.stage.number - 1, m.number - 1) for m in path.meshes): path for path in transmission.paths
    }
    return [paths[tuple(run.way.meshes)] for run in box.runs]


def time_shares(spec: GearboxSpec, formula: Formula) -> list[float]:
    """By speed, the share of the life of each way to it. The ways to one speed share its time equally."""
    shares, ways = spec.time_shares or [1.0] * formula.speeds, Counter(w.level for w in formula.ways)
    return [share / sum(shares) / ways[level] for level, share in enumerate(shares)]


def loads_of(box: Box, transmission: Transmission) -> list[Load]:
    """A load for each run. Below `full_power_rpm`, power falls with the spindle's speed."""
    spec, loads = box.spec, []
    powers = spec.powers_kw
    knee = spec.constant_torque_below_rpm
    times = time_shares(spec, box.structure.formula)
    for run, path in zip(box.runs, paths_of(box, transmission), strict=True):
        power = powers[run.way.motor] * (min(1, float(run.spindle_rpm) / knee) if knee else 1)
        load = load_of(path, float(run.spindle_rpm / abs(path.speed_ratio)), power, spec.efficiency)
        loads.append(replace(load, time_share=times[run.way.level], overspeed=spec.overspeed))
    return loads
