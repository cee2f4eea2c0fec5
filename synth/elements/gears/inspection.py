"""What a drawing gives the inspector: tooth thickness by span, balls or chord; backlash; and tolerances."""

import math
from bisect import bisect_left
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from synth.core.arrays import Floats
from synth.core.result import Value
from synth.elements.gears.involute import Gear, PairGeometry, inverse_involute, involute

DEFAULT_ACCURACY_CLASS = 7
DEFAULT_ALLOWANCE = "cd25"

# DIN 3967, second-hand, in µm, for reference diameters up to each of these.
_DIAMETERS_MM = (10, 50, 125, 280, 560, 1000)
_UPPER_UM = {
    "c": (48, 65, 85, 115, 155, 210),
    "cd": (40, 54, 70, 95, 130, 175),
    "d": (33, 44, 60, 80, 110, 145),
    "e": (22, 30, 40, 56, 75, 100),
    "f": (10, 14, 19, 26, 35, 48),
}
_TOLERANCE_UM = {
    "24": (12, 20, 25, 30, 40, 50),
    "25": (20, 30, 40, 50, 60, 80),
    "26": (30, 50, 60, 80, 100, 130),
    "27": (50, 80, 100, 130, 160, 200),
}
ALLOWANCES = tuple(series + grade for series in _UPPER_UM for grade in _TOLERANCE_UM)

Limits = tuple[float, float]
"""The greatest and the least that a size may be."""


class FlankTolerances(Value):
    """Those of ISO 1328-1:2013. The helix tolerances need a face width."""

    accuracy_class: int
    single_pitch_um: float
    total_pitch_um: float
    runout_um: float
    profile_slope_um: float
    profile_form_um: float
    helix_slope_um: float | None = None
    helix_form_um: float | None = None


class Inspection(Value):
    """One gear's sizes. Those with no limits are before any allowance for backlash."""

    thickness_mm: float
    chord_mm: float
    chord_height_mm: float
    tip_thickness_mm: float
    ball_mm: float | None = None
    over_balls_mm: float | None = None
    thickness_allowances_mm: Limits | None = None
    span_limits_mm: Limits | None = None
    over_balls_limits_mm: Limits | None = None
    tolerances: FlankTolerances


def span(gear: Gear, count: int) -> float:
    """Wk, across this many teeth, in modules."""
    angle = gear.rack.normal_angle
    arc = math.pi * (count - 0.5) + gear.teeth * involute(gear.rack.transverse_angle)
    return float(math.cos(angle) * arc + 2 * gear.shift * math.sin(angle))


def span_teeth(gear: Gear) -> int | None:
    """The count whose anvils touch nearest mid-height; None for a ring, or if they miss the involute."""
    if gear.teeth < 0:
        return None
    slant = float(np.cos(gear.rack.base_helix))
    ideal = 2 * math.sqrt(max(float((gear.radius + gear.shift) ** 2 - gear.base_radius**2), 0)) / slant
    count = max(2, round((ideal - span(gear, 0)) / (math.pi * math.cos(gear.rack.normal_angle))))
    return count if gear.form_roll <= span(gear, count) * slant / 2 <= gear.tip_roll else None


def over_balls(gear: Gear, ball: float) -> float | None:
    """Across two balls in opposite gaps, in modules; None unless they rest on the involute and stand proud.

    On a spur gear, pins measure the same. In a ring the size is that between the balls.
    """
    rack, teeth = gear.rack, float(gear.teeth)
    half_gap = (math.pi - gear.thickness) / teeth - involute(rack.transverse_angle)
    angle = float(inverse_involute(ball / (teeth * math.cos(rack.normal_angle)) - half_gap))
    centre = float(gear.base_radius) / math.cos(angle)
    touch = gear.base_radius * math.tan(angle) - ball / 2 * np.cos(rack.base_helix)
    is_seated = centre - ball / 2 > gear.root_radius if teeth < 0 else touch >= max(float(gear.form_roll), 0)
    if not is_seated or touch > gear.tip_roll or centre + ball / 2 <= gear.tip_radius:
        return None
    return abs(2 * centre * (math.cos(math.pi / (2 * teeth)) if teeth % 2 else 1) + ball)


def thinned(gear: Gear, allowance: float) -> Gear:
    """The gear as cut, with this (negative) allowance in modules on its normal thickness. Its tips stay."""
    change = allowance / (2 * math.tan(gear.rack.normal_angle))
    return replace(gear, shift=gear.shift + change, tip_shortening=np.add(gear.tip_shortening, change))


def thickness_allowances_mm(diameter_mm: float, allowance: str) -> Limits | None:
    """The upper and lower allowance of DIN 3967; None past the 1000 mm to which the table here goes.

    >>> thickness_allowances_mm(378, "cd25")  # KISSsoft, NREL 5 MW gearbox, stage 2
    (-0.13, -0.19)
    """
    if (row := bisect_left(_DIAMETERS_MM, round(diameter_mm, 9))) == len(_DIAMETERS_MM):
        return None
    upper = _UPPER_UM[allowance[:-2]][row]
    return -upper / 1000, -(upper + _TOLERANCE_UM[allowance[-2:]][row]) / 1000


def backlash_mm(pair: PairGeometry, allowances_mm: float, centre_error_mm: float = 0.0) -> float:
    """Along the working circle, from the sum of both gears' allowances and an error in centre distance."""
    stretch = np.cos(pair.rack.transverse_angle) / np.cos(pair.working_angle) / np.cos(pair.rack.helix)
    return float(-allowances_mm * stretch + 2 * centre_error_mm * np.tan(pair.working_angle))


def tolerance_um(class_5_um: ArrayLike, accuracy_class: int) -> Floats:
    """A tolerance of class 5 in another class, rounded as ISO 1328-1 says."""
    value = np.multiply(class_5_um, class_scale(accuracy_class))
    steps = np.where(value > 10, 1, np.where(value >= 5, 2, 10))
    return np.asarray(np.floor(value * steps + 0.5) / steps)


def class_scale(accuracy_class: int) -> float:
    """Each class is √2 times as coarse as the one before."""
    return math.sqrt(2) ** (accuracy_class - 5)


def single_pitch_um(diameter_mm: ArrayLike, module_mm: ArrayLike) -> Floats:
    """fpT of class 5, unrounded."""
    return np.asarray(np.multiply(0.001, diameter_mm) + np.multiply(0.4, module_mm) + 5)


def profile_form_um(module_mm: ArrayLike) -> Floats:
    """ffαT of class 5, unrounded."""
    return np.asarray(np.multiply(0.55, module_mm) + 5)


def helix_slope_um(diameter_mm: ArrayLike, face_width_mm: ArrayLike) -> Floats:
    """fHβT of class 5, unrounded."""
    return np.asarray(0.05 * np.sqrt(diameter_mm) + 4 + 0.35 * np.sqrt(face_width_mm))


def flank_tolerances(
    diameter_mm: float, module_mm: float, face_width_mm: float | None, accuracy_class: int
) -> FlankTolerances:
    """The formulas hold for 5 to 1000 teeth, modules of 0.5 to 70 and faces of 4 to 1200 mm."""
    root = math.sqrt(diameter_mm)
    total_pitch = 0.002 * diameter_mm + 0.55 * root + 0.7 * module_mm + 12
    class_5: dict[str, ArrayLike] = {
        "single_pitch_um": single_pitch_um(diameter_mm, module_mm),
        "total_pitch_um": total_pitch,
        "runout_um": 0.9 * total_pitch,
        "profile_slope_um": 0.4 * module_mm + 0.001 * diameter_mm + 4,
        "profile_form_um": profile_form_um(module_mm),
    }
    if face_width_mm:
        class_5["helix_slope_um"] = helix_slope_um(diameter_mm, face_width_mm)
        class_5["helix_form_um"] = 0.07 * root + 0.45 * math.sqrt(face_width_mm) + 4
    rounded = {key: float(tolerance_um(value, accuracy_class)) for key, value in class_5.items()}
    return FlankTolerances(accuracy_class=accuracy_class, **rounded)


def inspect_gear(
    gear: Gear,
    module_mm: float,
    face_width_mm: float | None,
    accuracy_class: int,
    allowance: str = DEFAULT_ALLOWANCE,
    ball_mm: float | None = None,
) -> Inspection:
    """With no ball given, it is the least from 1.75 modules up that can be used. A ring's chord is rough."""
    diameter = 2 * abs(float(gear.radius)) * module_mm
    allowances = thickness_allowances_mm(diameter, allowance)
    cut = [thinned(gear, each / module_mm) for each in allowances or ()]
    balls = [ball_mm] if ball_mm else [float(f"{module_mm * k / 8:.3g}") for k in range(14, 25)]
    sizes: dict[str, Any] = {}
    for ball in balls:
        over = [module_mm * size for each in (gear, *cut) if (size := over_balls(each, ball / module_mm))]
        if len(over) == 1 + len(cut):
            limits = (over[1], over[2]) if cut else None
            sizes = {"ball_mm": ball, "over_balls_mm": over[0], "over_balls_limits_mm": limits}
            break
    if cut and (count := span_teeth(gear)):
        sizes["span_limits_mm"] = module_mm * span(cut[0], count), module_mm * span(cut[1], count)
    virtual = float(gear.teeth / np.cos(gear.rack.helix) ** 3)
    half_angle = float(gear.thickness) / virtual
    height = float(gear.tip_radius - gear.radius) + virtual * (1 - math.cos(half_angle)) / 2
    return Inspection(
        thickness_mm=module_mm * float(gear.thickness),
        chord_mm=module_mm * virtual * math.sin(half_angle),
        chord_height_mm=module_mm * height,
        tip_thickness_mm=module_mm * float(gear.tip_thickness),
        thickness_allowances_mm=allowances,
        tolerances=flank_tolerances(diameter, module_mm, face_width_mm, accuracy_class),
        **sizes,
    )
