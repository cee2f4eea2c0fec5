"""What sizing and the searches ask of a rating method."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from synth.core.arrays import Floats, Ints, Real
from synth.elements.gears.geometry import gear_sizes, min_pinion_teeth
from synth.elements.gears.materials import Material
from synth.elements.gears.mesh import Duty, GearRating, Mesh, MeshRating
from synth.elements.gears.rating.basis import Basis, Finish

REVERSED_STRENGTH = 0.7
"""The share of its bending strength that a tooth keeps when it is bent both ways."""


class Running(NamedTuple):
    """Pairs at a duty. The parts broadcast, so one call rates thousands.

    The power is that at the mesh, before the service factor. A reversed gear is bent both ways. The share
    of the life and the misalignment are as in `Duty` and `Mesh`, and nan where they are not known: a width is
    then for the whole life and an assumed shaft. The contacts are as in `Mesh`.
    """

    driver: ArrayLike
    driven: ArrayLike
    module_mm: ArrayLike
    driver_rpm: ArrayLike
    power_kw: ArrayLike
    driver_reversed: ArrayLike = False
    driven_reversed: ArrayLike = False
    driver_shift: ArrayLike = 0.0
    driven_shift: ArrayLike = 0.0
    helix_angle: ArrayLike = 0.0
    time_share: ArrayLike = math.nan
    misalignment_urad_per_n: ArrayLike = math.nan
    driver_bore_mm: ArrayLike = 0.0
    driven_bore_mm: ArrayLike = 0.0
    driver_contacts: ArrayLike = 1.0
    driven_contacts: ArrayLike = 1.0


Among = tuple[Running, Ints]
"""A table of pairs, and the rows of it that are meant. What the teeth alone decide is worked out once."""


def spectra(meshes: Sequence[Mesh], module_mm: ArrayLike) -> Running:
    """A row for each mesh and a column for each duty. A short row repeats its first duty, for no time."""
    if not meshes or not all(mesh.duties for mesh in meshes):
        raise ValueError("sizing needs at least one mesh, and a duty for each")
    longest, rows = max(len(mesh.duties) for mesh in meshes), []
    for mesh in meshes:
        even, slopes = 1 / len(mesh.duties), np.array(mesh.misalignment_urad_per_n, dtype=float)
        row = [
            (duty.driver_rpm, duty.power_kw, slope, even if duty.time_share is None else duty.time_share)
            for duty, slope in zip(mesh.duties, np.broadcast_to(slopes, len(mesh.duties)), strict=True)
        ]
        rows.append(row + [(*row[0][:3], 0.0)] * (longest - len(row)))
    parts = dict(zip(_OF_THE_DUTY, np.array(rows, dtype=float).transpose(2, 0, 1), strict=True))
    for name in _OF_THE_MESH:
        parts[name] = np.array([[getattr(mesh, name)] for mesh in meshes], dtype=float)
    return Running(module_mm=module_mm, **parts)


def running(mesh: Mesh, module_mm: float) -> Running:
    """One mesh, with its duties along the only axis."""
    return Running(*(np.asarray(part)[0] for part in spectra([mesh], [[module_mm]])))


_OF_THE_DUTY = ("driver_rpm", "power_kw", "misalignment_urad_per_n", "time_share")
_OF_THE_MESH = [name for name in Running._fields if name not in (*_OF_THE_DUTY, "module_mm")]


class Widths(NamedTuple):
    """The load on pairs, and the face that it calls for. The parts broadcast against each other."""

    speed_m_s: Real
    force_n: Real  # tangential, with the service factor
    velocity_factor: Real
    bending_mm: Floats
    contact_mm: Real | None
    needed_mm: Floats


class RatingMethod(ABC):
    """One way to rate teeth, on one basis."""

    summary: ClassVar[str]
    strength_kind: ClassVar[str]  # what its materials must state
    checks_contact: ClassVar[bool]
    default_material: ClassVar[Material]
    hardness_material: ClassVar[Material]  # what a hardness given alone selects
    default_safety: ClassVar[float]
    default_finish: ClassVar[Finish | None] = None
    own_defaults: ClassVar[tuple[tuple[str, float], ...]] = ()  # of the keys of a `Basis` that only it reads
    unused_keys: ClassVar[tuple[str, ...]]  # that are refused, since they would change nothing
    face_matters: ClassVar[bool] = False  # whether its load factors depend on the face width
    modules_at_once: ClassVar[int] = 100  # fewer, if it is quicker to stop at the first that works

    def __init__(self, basis: Basis) -> None:
        self.basis = basis

    @abstractmethod
    def rate(self, mesh: Mesh, module_mm: float, face_width_mm: float) -> MeshRating:
        """The stresses and safety factors of both gears."""

    @abstractmethod
    def needed_width(self, pairs: Running) -> Widths:
        """The least face width at which both gears keep their safety factors."""

    def spectrum_width(
        self, pairs: Running, cut_mm: Callable[[Floats], Real], roughly: bool = False
    ) -> Widths:
        """As `needed_width`, where the last axis is the duties of one mesh.

        `cut_mm` gives the faces that would be cut for such needs, or inf. A pair is strong enough at its
        face just when the width given for it is no greater. With `roughly`, the widths need only round to
        the same faces.
        """
        return self.needed_width(pairs)

    def max_power_kw(self, mesh: Mesh, module_mm: float, face_width_mm: float) -> float:
        """The most that the heaviest duty may carry, with the others raised in proportion."""
        pairs = running(mesh, module_mm)
        return float(np.max(pairs.power_kw) * (face_width_mm / self.needed_width(pairs).needed_mm.max()))

    @abstractmethod
    def speed_limit_m_s(self, pairs: Running) -> Floats:
        """The pitch-line speed to which the velocity factor holds, whatever the duty; or inf."""

    @abstractmethod
    def width_lower_bound(
        self, pairs: Running, face_mm: Floats, faster: float = 1.0, among: Among | None = None
    ) -> Floats:
        """No face from this one up is strong enough unless it is at least the width given, in mm.

        The pairs are spur, and the last axis is the duties of one. That holds for any greater torques, time
        shares and misalignment, for more duties, and for speeds up to `faster` times these. A search knows
        only so much of a load while other stages are open, and drops a design on this figure: one that is
        too high gives a false `optimal`.
        """

    @abstractmethod
    def warnings(self, mesh: Mesh, module_mm: float, face_width_mm: float) -> list[str]:
        """Where a mesh is outside the range of the method's tables and factors."""

    def _rating(
        self,
        mesh: Mesh,
        size_mm: tuple[float, float],
        duty: Duty,
        load: Widths,
        gears: Sequence[Mapping[str, Any]],
        **more: Any,
    ) -> MeshRating:
        """A method's own figures at one module, face and duty, with the geometry and the forces added."""
        (module, face), angle, force = size_mm, self.basis.pressure_angle_degrees, float(load.force_n)
        pair, teeth = mesh.geometry(angle), (mesh.driver, mesh.driven)
        transverse = force / math.cos(pair.rack.transverse_angle)
        driver, driven = (
            GearRating(
                **dict(gear_sizes(gear, module)), bore_mm=bore or None, reversed_bending=both_ways, **own
            )
            for gear, bore, both_ways, own in (
                (pair.driver, mesh.driver_bore_mm, mesh.driver_reversed, gears[0]),
                (pair.driven, mesh.driven_bore_mm, mesh.driven_reversed, gears[1]),
            )
        )
        return MeshRating(
            driver_rpm=duty.driver_rpm,
            power_kw=duty.power_kw,
            pitch_line_speed_m_s=float(load.speed_m_s),
            tangential_force_n=force,
            radial_force_n=transverse * math.sin(pair.working_angle),
            normal_force_n=transverse / math.cos(pair.rack.base_helix),
            axial_force_n=force * math.tan(pair.rack.helix) or None,
            velocity_factor=float(load.velocity_factor),
            bending_width_mm=float(load.bending_mm),
            contact_width_mm=None if load.contact_mm is None else float(load.contact_mm),
            contact_ratio=float(pair.contact_ratio),
            min_pinion_teeth=min_pinion_teeth(max(teeth) / min(teeth), angle) if mesh.is_plain else None,
            centre_distance_mm=float(pair.centre_distance) * module,
            working_pressure_angle_degrees=round(math.degrees(pair.working_angle), 10),
            helix_angle_degrees=mesh.helix_angle or None,
            overlap_ratio=float(pair.overlap_ratio(face / module)) or None,
            driver=driver,
            driven=driven,
            **more,
        )
