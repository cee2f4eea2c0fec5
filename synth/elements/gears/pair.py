"""Size one pair, rate it, or give its geometry."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from synth.core.result import Result, Violation
from synth.elements.gears.faults import Fault, can_run, gear_faults, pair_faults
from synth.elements.gears.geometry import GearGeometry, gear_sizes, min_pinion_teeth
from synth.elements.gears.inspection import DEFAULT_ACCURACY_CLASS, Inspection, backlash_mm, inspect_gear
from synth.elements.gears.involute import ADDENDUM_MODULES, DEDENDUM_MODULES, Gear, PairGeometry, Rack
from synth.elements.gears.mesh import Duty, Mesh, MeshRating
from synth.elements.gears.pair_spec import GearPairSpec, diametral_pitch_per_inch
from synth.elements.gears.rating.basis import Basis
from synth.elements.gears.rating.stress import pitch_line_speed_m_s
from synth.elements.gears.sizing import Governs, Sizing, Trial, form_warnings, size_meshes
from synth.elements.shafts.strength import torque_nm

__all__ = ["GearPairResult", "GearPairSpec", "size_pair"]

_CANNOT_RUN = Violation(rule="profile_shift", message="these teeth interfere, are pointed or lose contact")


class GearPairResult(Result):
    """The geometry and, under load, the strength. Stresses and safety factors are the worse gear's."""

    kind: Literal["gear-pair"] = "gear-pair"
    spec: GearPairSpec
    module_mm: float
    face_width_mm: float | None = None
    needed_width_mm: float | None = None
    governs: Governs | None = None
    bending_stress_mpa: float | None = None
    bending_safety: float | None = None
    contact_stress_mpa: float | None = None
    contact_safety: float | None = None
    max_power_kw: float | None = None  # at this speed, with both safety factors kept
    driver_torque_nm: float | None = None
    driven_torque_nm: float | None = None
    driven_rpm: float | None = None
    pitch_line_speed_m_s: float | None = None
    circular_pitch_mm: float
    diametral_pitch_per_inch: float
    addendum_mm: float  # of the basic rack
    dedendum_mm: float
    centre_distance_mm: float | None = None
    contact_ratio: float | None = None
    min_pinion_teeth: int | None = None
    working_pressure_angle_degrees: float | None = None  # transverse
    overlap_ratio: float | None = None
    tip_shortening_mm: tuple[float, float] | None = None
    root_sliding: tuple[float, float] | None = None  # specific, of each gear
    backlash_mm: tuple[float, float] | None = None  # least and most, along the working circle
    gears: tuple[GearGeometry, ...]
    inspection: tuple[Inspection, ...] = ()  # of each external gear
    faults: tuple[Fault, ...] = ()
    basis: Basis | None = None
    rating: MeshRating | None = None
    trials: tuple[Trial, ...] = ()
    violations: tuple[Violation, ...] = ()

    @property
    def ok(self) -> bool:
        """Whether the pair is strong enough and within its limits."""
        return not self.violations


def size_pair(spec: GearPairSpec) -> GearPairResult:
    """Find the module, the width or both, whichever is not given. With both and no load, find the power.

    >>> pair = size_pair(GearPairSpec(teeth=[18, 27], power=1.2, rpm=400, method="lewis", strength=180))
    >>> pair.module_mm, pair.face_width_mm  # ME 308, example 5.4
    (2.5, 39.0)
    """
    module, pair = spec.module_mm(), spec.pair()
    keys = spec.model_copy(update={"module": module})
    bores = (*(spec.bore or ()), 0.0, 0.0)
    mesh = Mesh(
        *(spec.teeth[0], spec.teeth[-1], (), bores[0], bores[1]),
        driver_shift=float(pair.driver.shift),
        driven_shift=float(pair.driven.shift),
        helix_angle=spec.helix_angle,
        misalignment_urad_per_n=spec.misalignment_urad_per_n(),
    )
    duty = _duty(keys, mesh)
    if duty is None:
        assert module is not None  # the spec asks for a load or a module
        found = _geometry(spec, pair, module, spec.face_width)
        is_plain = mesh.is_plain and not spec.internal
        broken = (_CANNOT_RUN,) if len(spec.teeth) == 2 and not (is_plain or can_run(pair)) else ()
        warnings = list(_form_warnings(spec, found, spec.face_width))
        return GearPairResult(spec=spec, warnings=warnings, violations=broken, **found)
    mesh = replace(mesh, duties=(duty,))
    sizing = size_meshes([mesh], keys, min_rim=spec.min_rim, face_width_mm=spec.face_width)
    found = _geometry(spec, pair, sizing.module_mm, sizing.face_width_mm)
    warnings = list(_form_warnings(spec, found, sizing.face_width_mm))
    worded = form_warnings(mesh, spec.pressure_angle)
    warnings += [text for text in sizing.warnings if text not in worded]
    if len(spec.teeth) == 1 and spec.rating().checks_contact:
        warnings.append("With no mate given, the gear is rated against its twin. A smaller mate is worse.")
    if spec.bearing_span and (spec.pinion_offset or 0) / spec.bearing_span >= 0.3:
        offset = "The pinion is 0.3 of the span or more from its middle"
        warnings.append(f"{offset}, past the range of KHβ's formula.")
    most = spec.rating().max_power_kw(mesh, sizing.module_mm, sizing.face_width_mm)
    return GearPairResult(spec=spec, warnings=warnings, max_power_kw=most, **found, **_strength(spec, sizing))


def _duty(spec: GearPairSpec, mesh: Mesh) -> Duty | None:
    """The load given; or failing that, the most that a pair of known size can carry."""
    if spec.rpm is None:
        return None
    if spec.power is not None:
        return Duty(spec.rpm, spec.power)
    if spec.torque is not None:
        return Duty(spec.rpm, spec.torque / torque_nm(1.0, spec.rpm))
    if spec.module is None or spec.face_width is None:
        return None
    trial = replace(mesh, duties=(Duty(spec.rpm, 1.0),))
    return Duty(spec.rpm, spec.rating().max_power_kw(trial, spec.module, spec.face_width))


def _form_warnings(spec: GearPairSpec, found: dict[str, Any], face_width_mm: float | None) -> Iterator[str]:
    """The faults, what cannot be measured, and any error in the ratio."""
    yield from (fault.message for fault in found["faults"])
    for teeth, sizes in zip(spec.teeth, found["inspection"], strict=False):
        if (ball := spec.ball_diameter) and not sizes.ball_mm:
            yield f"A ball of {ball:g} mm misses the flanks of {teeth} teeth, or is below their tips."
    lean = math.sin(Rack(spec.pressure_angle, spec.helix_angle).base_helix)
    for gear in found["gears"]:
        if gear.span_mm and face_width_mm and (needed := gear.span_mm * lean) > face_width_mm:
            yield f"Measuring the span of {gear.teeth} teeth needs a face over {needed:.1f} mm wide."
    if spec.ratio and abs(error := (ratio := spec.teeth[1] / spec.teeth[0]) / spec.ratio - 1) > 1e-9:
        yield f"These teeth give a ratio of {ratio:.5g}, {100 * error:+.2g} % from {spec.ratio:g}."


def _geometry(
    spec: GearPairSpec, pair: PairGeometry, module_mm: float, face_width_mm: float | None
) -> dict[str, Any]:
    teeth, driver = spec.teeth, pair.driver
    gears = [pair.driver, pair.driven] if len(teeth) == 2 else [Gear(driver.teeth, driver.shift, driver.rack)]
    accuracy = spec.accuracy_class or DEFAULT_ACCURACY_CLASS
    inspection = tuple(
        inspect_gear(gear, module_mm, face_width_mm, accuracy, spec.thickness_allowance, spec.ball_diameter)
        for gear in gears
        if gear.teeth > 0
    )
    keys = {
        "module_mm": module_mm,
        "circular_pitch_mm": math.pi * module_mm,
        "diametral_pitch_per_inch": diametral_pitch_per_inch(module_mm),
        "addendum_mm": ADDENDUM_MODULES * module_mm,
        "dedendum_mm": DEDENDUM_MODULES * module_mm,
        "gears": tuple(gear_sizes(gear, module_mm) for gear in gears),
        "inspection": inspection,
        "pitch_line_speed_m_s": spec.rpm
        and pitch_line_speed_m_s(2 * float(driver.radius) * module_mm, spec.rpm),
    }
    if len(teeth) == 1:
        return keys | {"faults": gear_faults(gears[0])}
    plain = not (any(pair.shifts) or spec.helix_angle or spec.internal)
    cuts = tuple(float(np.asarray(gear.tip_shortening)) * module_mm for gear in gears)
    clear = all(roll * gear.teeth > 0 for roll, gear in zip(pair.lowest_rolls, gears, strict=True))
    allowances = [each.thickness_allowances_mm for each in inspection if each.thickness_allowances_mm]
    if len(allowances) == 2:
        keys["backlash_mm"] = tuple(backlash_mm(pair, sum(both)) for both in zip(*allowances, strict=True))
    return keys | {
        "centre_distance_mm": float(pair.centre_distance) * module_mm,
        "contact_ratio": float(pair.contact_ratio),
        "min_pinion_teeth": min_pinion_teeth(max(teeth) / min(teeth), spec.pressure_angle) if plain else None,
        "working_pressure_angle_degrees": round(math.degrees(pair.working_angle), 10),
        "overlap_ratio": (face_width_mm and float(pair.overlap_ratio(face_width_mm / module_mm))) or None,
        "tip_shortening_mm": cuts if any(cuts) else None,
        "root_sliding": tuple(map(float, pair.root_sliding)) if clear else None,
        "faults": pair_faults(pair),
        "driven_rpm": spec.rpm and spec.rpm * teeth[0] / teeth[1],
    }


def _strength(spec: GearPairSpec, sizing: Sizing) -> dict[str, Any]:
    (rating,) = sizing.ratings
    torque = torque_nm(rating.power_kw, rating.driver_rpm)
    driver, driven = rating.pair
    return {
        "face_width_mm": sizing.face_width_mm,
        "needed_width_mm": sizing.needed_width_mm,
        "governs": sizing.governs,
        "bending_stress_mpa": max(rating.driver.bending_stress_mpa, rating.driven.bending_stress_mpa),
        "bending_safety": rating.bending_safety,
        "contact_stress_mpa": rating.contact_stress_mpa,
        "contact_safety": rating.contact_safety,
        "driver_torque_nm": torque,
        "driven_torque_nm": torque * driven / driver * spec.efficiency if len(spec.teeth) == 2 else None,
        "basis": spec.basis(),
        "rating": rating,
        "trials": sizing.trials,
        "violations": sizing.violations,
    }
