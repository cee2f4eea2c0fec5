"""The first estimate of a box's shafts, from their torques alone. It broadcasts, and the search shares it.

Sizing starts from these shafts and never goes below the gears that they call for. That is what lets a search
bound a stage's size before the rest of the box is known.
"""

import numpy as np
from numpy.typing import ArrayLike

from synth.core.arrays import Floats
from synth.elements.bearings.catalogue import catalogue
from synth.elements.gears.mesh import Span
from synth.elements.gears.rating.methods import METHODS
from synth.elements.gears.settings import SizingKeys
from synth.elements.shafts.beam import stiffness_n_mm2
from synth.elements.shafts.joints import key_for, spline_over
from synth.elements.shafts.keys import ShaftKeys
from synth.elements.shafts.strength import standard_diameter_mm, torsion_diameter_mm
from synth.transmission.keys import HousingKeys

BoxKeys = tuple[SizingKeys, ShaftKeys, HousingKeys]

BUSH_MM = 3.0  # the wall of the bush that a loose gear turns on
FORK_MM = 14.0  # a groove for a shift fork, and its two flanges
NOSE_SPANS = 0.0002  # the most that a spindle's nose may deflect, as a share of its span
DEFAULT_OVERHANG_MM = 100.0

_LARGEST_HOLE = 0.7  # of a hollow shaft's diameter, which leaves room for its keyways
_STIFF_MM = 11.5  # times the fourth root of the torque in N·m, where a shaft's slope counts in the rating
_BELTED = 1.15  # times that, to carry an overhung pulley as well
_BEARING_MM = 20.0
_NOSE = 1.0  # F a² L / E I: a third of it from the cut alone, and the rest allowed for the gears


def minds_slope(keys: SizingKeys) -> bool:
    """Whether the gears' rating depends on the slopes of their shafts."""
    return "face_load_factor" not in METHODS[keys.method].unused_keys and not keys.face_load_factor


def next_bore_mm(keys: HousingKeys, least_mm: ArrayLike) -> Floats:
    """The least bore in the table of bearings that is no less; past the table, the next standard one."""
    bores = np.array(list(catalogue(keys.bearing_table)))
    listed = bores.take(np.searchsorted(bores, least_mm), mode="clip")
    return np.where(listed >= least_mm, listed, standard_diameter_mm(least_mm))


def first_diameter_mm(
    keys: BoxKeys,
    torque_nm: ArrayLike,
    *,
    is_belted: bool,
    is_hollow: bool,
    is_spindle: bool,
) -> Floats:
    """For a torque that holds the service factor. A shaft on the spindle's axis is hollow if that is."""
    gear_keys, shaft_keys, housing = keys
    solid = torsion_diameter_mm(torque_nm, shaft_keys)
    if minds_slope(gear_keys):
        solid = np.maximum(solid, _STIFF_MM * (_BELTED if is_belted else 1) * np.power(torque_nm, 0.25))
    if is_spindle and housing.cutting_force:
        bent = _NOSE * housing.cutting_force * (housing.overhang or DEFAULT_OVERHANG_MM) ** 2
        solid = np.maximum(solid, (bent / (NOSE_SPANS * stiffness_n_mm2(1))) ** 0.25)
    hole = is_hollow * (housing.spindle_bore or 0)
    return next_bore_mm(housing, np.maximum((solid**4 + hole**4) ** 0.25, hole / _LARGEST_HOLE))


def rim_bore_mm(diameter_mm: float, is_loose: bool) -> float:
    """What a rim is measured to: a bush, or the deeper of a keyway and splines."""
    splines = spline_over(diameter_mm).major_mm
    if is_loose:
        return splines + 2 * BUSH_MM
    return max(splines, diameter_mm + 2 * key_for(diameter_mm).hub_depth_mm)


def first_span(
    keys: HousingKeys, pairs: int | Floats, driving_nm: ArrayLike, driven_nm: ArrayLike, last_module_mm: float
) -> Span:
    """The shafts of a stage between its own two walls, each just stiff enough for its greatest torque."""
    driving, driven = (_STIFF_MM * np.sqrt(np.sqrt(torque)) for torque in (driving_nm, driven_nm))
    spare = 2 * pairs * keys.shift_gap + FORK_MM * (pairs // 2) + _BEARING_MM
    return Span(driving, driven, 3 * pairs - 2, spare, last_module_mm)
