"""What holds each gear and sleeve to its shaft, at the present sizes."""

import math
from typing import Literal, NamedTuple

from synth.elements.shafts.joints import FIXED_MPA, SLIDING_MPA, TWO_KEYS, key_for, spline_over
from synth.transmission.housing.estimate import BUSH_MM
from synth.transmission.housing.machine import Machine, diameter_of
from synth.transmission.layout import parts as layout
from synth.transmission.parts import Gear, Shaft

_KEYWAY_FLOOR_MM = 2.0  # the least metal between a keyway and the bore of a hollow shaft


class Joint(NamedTuple):
    """A hub on its shaft."""

    kind: Literal["key", "two keys", "splines", "bush"]
    shaft: Shaft
    pressure_mpa: float = 0.0
    limit_mpa: float = FIXED_MPA

    def described(self) -> layout.Joint:
        """As a result gives it."""
        bore, spline = diameter_of(self.shaft), spline_over(diameter_of(self.shaft))
        size = str(key_for(bore))
        if self.kind == "splines":
            size, bore = str(spline), spline.major_mm
        elif self.kind == "bush":
            bore = spline.major_mm + 2 * BUSH_MM
            size = f"{spline.major_mm:g}×{bore:g}"
        return layout.Joint(kind=self.kind, size=size, bore_mm=bore, pressure_mpa=self.pressure_mpa or None)


def sliding_joint(shaft: Shaft, torque_nm: float, length_mm: float) -> Joint:
    """That of a cluster or a sleeve."""
    pressure = spline_over(diameter_of(shaft)).pressure_mpa(torque_nm, length_mm)
    return Joint("splines", shaft, pressure, SLIDING_MPA)


def keyed_joint(machine: Machine, shaft: Shaft, torque_nm: float, length_mm: float) -> Joint:
    """One key if that will do, or else two. None will do whose keyway comes too near the shaft's bore."""
    key, hole = key_for(diameter_of(shaft)), machine.hole_mm(shaft)
    is_thin = hole and (key.shaft_mm - hole) / 2 - key.shaft_depth_mm < _KEYWAY_FLOOR_MM
    pressure = math.inf if is_thin else key.pressure_mpa(torque_nm, length_mm)
    return (
        Joint("key", shaft, pressure)
        if pressure <= FIXED_MPA
        else Joint("two keys", shaft, pressure / TWO_KEYS)
    )


def fixed_joints(machine: Machine, shaft: Shaft) -> dict[Gear, Joint]:
    """A key as long as the face, or two; or else splines for all the shaft's fixed gears.

    They also take splines where the shaft has them in two stages, or in one of three: it is pushed in
    from one end, and its splines cannot pass a keyed gear.
    """
    gears, diameter = machine.gears_on[shaft], diameter_of(shaft)
    joints = {gear: Joint("bush", shaft) for gear in gears if gear.is_loose}
    splined = {gear.stage for gear in gears if gear.is_loose or gear in machine.sliding}
    if shaft in machine.host:
        splined.add(machine.meshes_on[shaft][0].stage)
    loads = {
        gear: (machine.gear_torque_nm(gear), gear.stage.face_width_mm or 0)
        for gear in gears
        if not (gear.is_loose or gear in machine.sliding)
    }
    fixed = {gear: keyed_joint(machine, shaft, *load) for gear, load in loads.items()}
    stages = {gear.stage for gear in gears}
    is_trapped = len(splined) > 1 or (splined and len(stages) > 2)
    if is_trapped or any(joint.pressure_mpa > FIXED_MPA for joint in fixed.values()):
        spline = spline_over(diameter)
        fixed = {gear: Joint("splines", shaft, spline.pressure_mpa(*load)) for gear, load in loads.items()}
    return joints | fixed
