"""A mesh under load, and its rating."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from synth.core.arrays import Floats, Real
from synth.core.result import Pair, Value
from synth.elements.gears.geometry import GearGeometry
from synth.elements.gears.involute import PairGeometry, Rack, pair_geometry
from synth.elements.shafts.beam import stiffness_n_mm2

_SLOPE = 0.034  # times F L² / E I, for a tangential force F, in the line of action


@dataclass(frozen=True)
class Duty:
    """One way in which a mesh runs. The power is that at the mesh, before the service factor.

    `time_share` is its share of the life. With none, it is one over the number of the mesh's duties.
    """

    driver_rpm: float
    power_kw: float
    time_share: float | None = None


class Span(NamedTuple):
    """Two shafts whose bearings are so many faces apart, and some millimetres more. The parts broadcast."""

    driving_mm: ArrayLike
    driven_mm: ArrayLike
    faces: ArrayLike
    spare_mm: ArrayLike
    last_module_mm: ArrayLike  # the largest that the stage could be given

    def misalignment(self, face_mm: Floats, least_diameter_mm: Floats) -> Floats:
        """In µrad/N, under a gear a fifth along the span, where it is greatest."""
        span = np.add(np.multiply(self.faces, face_mm), self.spare_mm)
        first, second = (np.maximum(each, least_diameter_mm) ** 2 for each in self[:2])
        return np.asarray(1e6 * _SLOPE / stiffness_n_mm2(1) * span**2 * (first**-2 + second**-2))


@dataclass(frozen=True)
class Mesh:
    """An external pair and all its duties. A reversed gear, an idler or a shared gear, is bent both ways.

    The misalignment is the angle that bending puts between the two shafts at the mesh, in the plane of
    action, for each newton of tangential force. With none, a method that needs it assumes a shaft.
    Sizing gives no narrower a face than would also do on the shafts of `least_span`.

    A gear's contacts are the loads on one flank in a turn: a sun has one for each planet. An idler has one,
    since its other mate bears on the other flank.
    """

    driver: int
    driven: int
    duties: tuple[Duty, ...]
    driver_bore_mm: float = 0.0
    driven_bore_mm: float = 0.0
    driver_reversed: bool = False
    driven_reversed: bool = False
    driver_shift: float = 0.0
    driven_shift: float = 0.0
    helix_angle: float = 0.0
    misalignment_urad_per_n: float | tuple[float, ...] | None = None  # or one for each duty
    least_span: Span | None = None
    driver_contacts: int = 1
    driven_contacts: int = 1

    @property
    def is_plain(self) -> bool:
        """Whether the teeth are spur and unshifted."""
        return not (self.driver_shift or self.driven_shift or self.helix_angle)

    def geometry(self, pressure_angle: float) -> PairGeometry:
        """In modules."""
        shifts = self.driver_shift, self.driven_shift
        return pair_geometry(self.driver, self.driven, shifts, Rack(pressure_angle, self.helix_angle))


def shaft_misalignment(span_mm: Real, offset_mm: Real, diameter_mm: Real) -> Real:
    """In µrad/N, of a pinion this far from the middle of its span: the shaft's part of ISO 6336-1 (59).

    The bending is taken to add to the pinion's twist: K′ is 0.8 between the bearings, and 1.33 overhung.

    >>> round(shaft_misalignment(250, 50, 32), 4)  # 23 × 0.8 × 250 × 50 / 32⁴
    0.2193
    """
    arrangement = 0.8 + 0.53 * (2 * offset_mm > span_mm)
    return 23 * arrangement * span_mm * offset_mm / diameter_mm**4


class Bin(Value):
    """One duty of a load spectrum. The damages add, and may come to 1 with the safety factors kept."""

    driver_rpm: float
    power_kw: float
    time_share: float
    velocity_factor: float
    face_load_factor: float
    bending_stress_mpa: float
    contact_stress_mpa: float
    bending_damage: float
    contact_damage: float


class GearRating(GearGeometry):
    """One gear of a mesh. Each safety factor is a strength over a stress."""

    bore_mm: float | None = None
    reversed_bending: bool
    form_factor: float
    bending_stress_mpa: float
    bending_safety: float
    contact_safety: float | None = None
    factors: dict[str, float] | None = None


class MeshRating(Value):
    """A mesh at its worst duty. The forces hold the service factor, but not the velocity factor."""

    driver_rpm: float
    power_kw: float
    pitch_line_speed_m_s: float
    tangential_force_n: float
    radial_force_n: float
    normal_force_n: float
    axial_force_n: float | None = None
    velocity_factor: float
    contact_stress_mpa: float | None = None
    bending_width_mm: float
    contact_width_mm: float | None = None
    contact_ratio: float
    min_pinion_teeth: int | None = None  # of unshifted spur teeth
    centre_distance_mm: float
    working_pressure_angle_degrees: float | None = None  # transverse
    helix_angle_degrees: float | None = None
    overlap_ratio: float | None = None
    factors: dict[str, float] | None = None
    spectrum: tuple[Bin, ...] | None = None
    driver: GearRating
    driven: GearRating

    @property
    def pair(self) -> Pair:
        """The teeth of the driver and the driven gear."""
        return self.driver.teeth, self.driven.teeth

    @property
    def needed_width_mm(self) -> float:
        """The least width that meets both safety factors."""
        return max(self.bending_width_mm, self.contact_width_mm or 0)

    @property
    def bending_safety(self) -> float:
        """That of the weaker gear."""
        return min(self.driver.bending_safety, self.driven.bending_safety)

    @property
    def contact_safety(self) -> float | None:
        """That of the weaker gear, where the method checks contact."""
        return min(filter(None, (self.driver.contact_safety, self.driven.contact_safety)), default=None)
