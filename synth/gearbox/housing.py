"""A box's teeth as a machine in a housing: sized for the search, and arranged for the designs shown."""

import math
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple
from weakref import WeakKeyDictionary

from synth.core.errors import InputError
from synth.core.result import Violation
from synth.elements.bearings.catalogue import catalogue
from synth.elements.shafts.strength import torque_nm
from synth.gearbox.box import Box
from synth.gearbox.structures.groups import MAX_STAGES
from synth.gearbox.transmission import loads_of, transmission_of
from synth.transmission.graph import Transmission
from synth.transmission.housing.arrange import Envelope, arrange, fits_within
from synth.transmission.housing.estimate import first_diameter_mm
from synth.transmission.housing.fold import Fold
from synth.transmission.housing.sizing import BoxSizer

if TYPE_CHECKING:
    from synth.gearbox.spec import GearboxSpec

ENVELOPE_KEYS = {"max_length": "long", "max_width": "wide", "max_height": "high"}


class Housed(NamedTuple):
    """A box that is sized and arranged. It has no fold if its shafts cannot be placed."""

    sizer: BoxSizer
    fold: Fold | None

    @property
    def envelope(self) -> dict[str, float]:
        """The outside of the housing, by the key that limits each size."""
        sizes = (self.sizer.fitting.plan.length_mm, *(self.fold[1:] if self.fold else ()))
        return dict(zip(ENVELOPE_KEYS, sizes, strict=False))

    def oversize(self, spec: "GearboxSpec") -> Iterator[Violation]:
        """The limits on the housing that it breaks."""
        for key, size in self.envelope.items():
            if size > (getattr(spec, key) or math.inf) + 1e-9:
                message = f"the housing is {size:g} mm {ENVELOPE_KEYS[key]}, over {getattr(spec, key):g}"
                yield Violation(rule=key, message=message)


_SIZED: WeakKeyDictionary[Box, BoxSizer] = WeakKeyDictionary()
_FITS: WeakKeyDictionary[Box, bool] = WeakKeyDictionary()  # up to three rules ask about one box


def least_spindle_mm(spec: "GearboxSpec", power_kw: float, is_last: bool = True) -> float:
    """For so much power in the lowest speed. Unless it `is_last`, a shaft on that axis carries no cut."""
    rpm = max(spec.constant_torque_below_rpm or 0, spec.targets_rpm[0] * (1 + spec.tolerance_percent / 100))
    torque = torque_nm(spec.service_factor * power_kw, rpm)
    return float(
        first_diameter_mm((spec, spec, spec), torque, is_belted=False, is_hollow=True, is_spindle=is_last)
    )


def check_spindle(spec: "GearboxSpec") -> None:
    """Refuse one that is past the table of bearings in any box, even after the most losses."""
    least = least_spindle_mm(spec, min(spec.powers_kw) * spec.efficiency**MAX_STAGES)
    if least > (largest := max(catalogue(spec.bearing_table))):
        raise InputError(
            f"the spindle must be {least:g} mm or more, and the table of bearings ends at {largest:g} mm. "
            "Give a bearing_table with larger ones: with objective = 'error', the result says which.",
            "bearing_table",
        )


def size_box(box: Box, transmission: Transmission | None = None) -> BoxSizer:
    """The sizing pass alone, which is all that a search needs. A given transmission keeps its sizes."""
    spec, transmission = box.spec, transmission or transmission_of(box)
    return BoxSizer(transmission, loads_of(box, transmission), (spec, spec, spec))


def sized(box: Box) -> BoxSizer:
    """As `size_box`, for those who only read it."""
    if box not in _SIZED:
        _SIZED[box] = size_box(box)
    return _SIZED[box]


def modules_of(box: Box) -> Sequence[Sequence[float]]:
    """Of each pair of each stage: as given, or as sized; or none, if no size will do."""
    if box.modules or not (sizer := sized(box)).gears_are_sound:
        return box.modules or ()
    return [[stage.module_mm or 0] * len(stage.meshes) for stage in sizer.machine.transmission.stages]


def _limits(spec: "GearboxSpec") -> Envelope:
    return Envelope(*(getattr(spec, key) or math.inf for key in ENVELOPE_KEYS))


def house(box: Box, transmission: Transmission | None = None) -> Housed:
    """Sized, and then shortened and folded to suit any limits on the housing."""
    sizer = size_box(box, transmission)
    return Housed(sizer, arrange(sizer, _limits(box.spec)))


def fits(box: Box) -> bool:
    """Whether `house` keeps within all the limits."""
    if box not in _FITS:
        _FITS[box] = fits_within(sized(box), _limits(box.spec))
    return _FITS[box]
