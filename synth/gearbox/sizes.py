"""What a power adds to a design: sizes, shafts, layout, clutch and brake."""

from collections.abc import Sequence
from typing import Any

from synth.core.errors import InputError
from synth.core.result import Violation
from synth.gearbox.box import Box
from synth.gearbox.driveline import size_brake, size_clutch
from synth.gearbox.housing import ENVELOPE_KEYS, house
from synth.gearbox.transmission import paths_of
from synth.transmission.graph import Transmission
from synth.transmission.housing.finish import layout_of, mass_kg
from synth.transmission.layout.collisions import find_collisions
from synth.transmission.sizing import volume_cm3, weaknesses

GivenSizes = Sequence[tuple[float, float | None]]
"""For each stage of a hand design, its module and perhaps its face width."""

_RATED = (
    "torque_nm",
    "safety_factor",
    "deflection_mm",
    "deflection_modules",
    "slope_rad",
    "nose_deflection_mm",
)
CENTRE_RULES = ("tooth_sum", "bypass_centres")
_CONSEQUENCES = ("collision", "centre_distance")  # of breaking those, or of gears that have no size


def add_sizes(
    keys: dict[str, Any], box: Box, transmission: Transmission, given: GivenSizes | None
) -> list[dict[str, str] | None]:
    """Add the sized keys to those of a design. Returns how each of the box's runs is engaged."""
    if given:
        transmission.set_sizes(given)
    spec, housed = box.spec, house(box, transmission)
    sizer, layout = housed.sizer, layout_of(housed.sizer.fitting, housed.fold)
    machine, sizings = sizer.machine, sizer.working()
    for stage, part, sizing in zip(keys["stages"], transmission.stages, sizings, strict=True):
        stage |= {"module_mm": sizing.module_mm, "face_width_mm": sizing.face_width_mm, "sizing": sizing}
        stage["centre_distance_mm"] = part.centre_distance_mm(spec.pressure_angle)
    for shaft, own, placed in zip(keys["shafts"], transmission.shafts, layout.shafts, strict=True):
        rating = sizer.fitting.ratings[own]
        shaft |= {key: getattr(rating, key) for key in _RATED}
        shaft |= {"diameter_mm": placed.diameter_mm, "length_mm": placed.length_mm}
        shaft |= {
            "bending_moment_nm": rating.moment_nm,
            "bearing_reactions_n": (placed.bearings[0].load_n, placed.bearings[-1].load_n),
        }
    keys |= {"gear_volume_cm3": volume_cm3(transmission), "mass_kg": mass_kg(layout)}
    keys |= {"basis": spec.basis(), "layout": layout}
    # The rules judged the housing of these teeth at sizes of their own choosing, and some may be given.
    broken = [each for each in keys["violations"] if each.rule not in ENVELOPE_KEYS]
    weak = list(weaknesses(transmission, sizings))
    is_explained = bool(weak) or any(each.rule in CENTRE_RULES for each in broken)
    faults = [fault for fault in sizer.faults if not (is_explained and fault.rule in _CONSEQUENCES)]
    if not is_explained and all(fault.rule == "bearings" for fault in faults):
        faults += find_collisions(layout, spec.shift_gap, spec.pressure_angle)
    broken += [*weak, *faults]
    keys["violations"] = [*broken, *housed.oversize(spec)]

    def worst_load(number: int | None, default: int) -> tuple[float, float]:
        """The greatest torque of the shaft that a spec calls by this number, and its speed then."""
        shaft = transmission.shafts[box.structure.index(number) if number else default]
        return max(zip(machine.torque_nm[shaft].tolist(), machine.rpm[shaft].tolist(), strict=True))

    for key, size, default in (("clutch", size_clutch, box.structure.index(1)), ("brake", size_brake, -1)):
        try:
            if table := getattr(spec, key):
                keys[key] = size(table, *worst_load(table.shaft, default))
        except InputError as error:
            keys["violations"].append(Violation(rule=key, message=f"{key}: {str(error).rstrip('.')}"))
    positions = map(layout.positions, paths_of(box, transmission))
    return [{cluster: position.name for cluster, position in each.items()} for each in positions]
