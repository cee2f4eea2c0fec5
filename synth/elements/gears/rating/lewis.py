"""Lewis's beam formula, and its AGMA refinement with a contact check. Both take Barth's velocity factor."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike

from synth.core.arrays import Floats, Real
from synth.elements.gears.involute import Flags, PairGeometry
from synth.elements.gears.materials import AISI_4140, CARBURISED, THROUGH_HARDENED
from synth.elements.gears.mesh import Mesh, MeshRating
from synth.elements.gears.rating import form_factors as tables
from synth.elements.gears.rating.generated import generated_j, generated_y
from synth.elements.gears.rating.method import (
    REVERSED_STRENGTH,
    Among,
    RatingMethod,
    Running,
    Widths,
    running,
)
from synth.elements.gears.rating.per_pair import per_pair
from synth.elements.gears.rating.stress import (
    BARTH_LIMIT_M_S,
    barth_factor,
    bending_stress_mpa,
    contact_stress_mpa,
    pitch_line_speed_m_s,
    tangential_force_n,
)


def _plain(pairs: Running) -> Flags:
    """Where the teeth are spur and unshifted."""
    return np.asarray((np.abs(pairs.driver_shift) + np.abs(pairs.driven_shift) + pairs.helix_angle) == 0)


@per_pair
def _generated_y(pair: PairGeometry) -> tuple[Floats, Floats]:
    return generated_y(pair.driver), generated_y(pair.driven)


@per_pair
def _generated_j(pair: PairGeometry) -> tuple[Floats, Floats]:
    return generated_j(pair.driver, pair), generated_j(pair.driven, pair)


@per_pair
def _contact_change(pair: PairGeometry) -> Floats:
    """The Hertz stress at the working pitch point, over that of the same teeth if spur and unshifted."""
    rack = pair.rack
    plain = math.cos(rack.normal_angle) ** 2 * math.tan(rack.normal_angle)
    working = np.cos(rack.transverse_angle) ** 2 * np.tan(pair.working_angle)
    return np.asarray(np.sqrt(plain / working * np.cos(rack.base_helix) * np.cos(rack.helix)))


class Lewis(RatingMethod):
    """Static bending of a tooth loaded at its tip.

    >>> from synth.elements.gears.settings import SizingKeys
    >>> lewis = SizingKeys(method="lewis", strength=180, safety=4).rating()  # ME 308, example 5.4
    >>> lewis.needed_width(Running(18, 27, [2, 2.5, 3], 400, 1.2)).needed_mm.round(2).tolist()
    [60.3, 38.59, 26.8]
    """

    summary = "static bending with Y"
    strength_kind = "a static strength"
    checks_contact = False
    default_material = hardness_material = AISI_4140
    default_safety = 4.0
    unused_keys = ("face_load_factor", "crowning", "oil_viscosity", "flank_roughness")

    def needed_width(self, pairs: Running) -> Widths:
        """Bending stress falls as 1/F and contact stress as 1/√F, which gives F."""
        basis, (speed, force, velocity_factor) = self.basis, self._load(pairs)
        intensity = force * velocity_factor / np.asarray(pairs.module_mm)
        first, second = map(np.multiply, self._form_factors(pairs), self._bending_strengths_mpa(pairs))
        bending = intensity * (basis.safety / np.minimum(first, second))
        if not basis.contact_safety:
            return Widths(speed, force, velocity_factor, bending, None, bending)
        weaker = min(self._contact_strengths_mpa())
        contact = intensity * (self._unit_contact(pairs) * basis.contact_safety / weaker) ** 2
        return Widths(speed, force, velocity_factor, bending, contact, np.maximum(bending, contact))

    def _bending_strengths_mpa(self, pairs: Running) -> tuple[Floats, Floats]:
        own, mate = self.basis.strength_mpa, self.basis.mate_strength_mpa
        return (
            own * np.where(pairs.driver_reversed, REVERSED_STRENGTH, 1),
            (mate or own) * np.where(pairs.driven_reversed, REVERSED_STRENGTH, 1),
        )

    def _contact_strengths_mpa(self) -> tuple[float, float]:
        own = self.basis.contact_strength_mpa or math.inf
        return own, self.basis.mate_contact_strength_mpa or own

    def width_lower_bound(
        self, pairs: Running, face_mm: Floats, faster: float = 1.0, among: Among | None = None
    ) -> Floats:
        """The needed width itself, since each of Barth's forms rises with speed."""
        return np.asarray(self.needed_width(pairs).needed_mm.max(axis=-1, keepdims=True))

    def rate(self, mesh: Mesh, module_mm: float, face_width_mm: float) -> MeshRating:
        """At the duty with the greatest Kv Wt, which is the worst for bending and contact alike."""
        duties = running(mesh, module_mm)
        worst = mesh.duties[np.argmax(self.needed_width(duties).needed_mm)]
        pairs = Running(*(np.asarray(part)[0] for part in duties))
        pairs = pairs._replace(driver_rpm=worst.driver_rpm, power_kw=worst.power_kw)
        widths = self.needed_width(pairs)
        load, contact = float(widths.force_n * widths.velocity_factor), None
        if self.checks_contact:
            contact = float(self._unit_contact(pairs)) * math.sqrt(load / (face_width_mm * module_mm))

        def gear(form_factor: Real, bending_mpa: Real, contact_mpa: float) -> dict[str, float | None]:
            stress = float(bending_stress_mpa(load, face_width_mm, module_mm, form_factor))
            return {
                "form_factor": float(form_factor),
                "bending_stress_mpa": stress,
                "bending_safety": float(bending_mpa) / stress,
                "contact_safety": contact and contact_mpa / contact,
            }

        strengths = self._bending_strengths_mpa(pairs), self._contact_strengths_mpa()
        gears = list(map(gear, self._form_factors(pairs), *strengths))
        size_mm = module_mm, face_width_mm
        return self._rating(mesh, size_mm, worst, widths, gears, contact_stress_mpa=contact)

    def speed_limit_m_s(self, pairs: Running) -> Floats:
        """That of the finish, whatever the teeth."""
        finish = None if self.basis.velocity_factor else self.basis.finish
        return np.asarray(BARTH_LIMIT_M_S[finish] if finish else math.inf, dtype=float)

    def warnings(self, mesh: Mesh, module_mm: float, face_width_mm: float) -> list[str]:
        """Teeth below the tables, and a speed past that to which Kv holds."""
        basis, found, pairs = self.basis, list[str](), running(mesh, module_mm)
        tabulated = mesh.is_plain and basis.pressure_angle_degrees in tables.FEWEST_J_TEETH
        if tabulated and basis.form_factor is None:
            found += self._table_warnings(mesh.driver, mesh.driven)
        if tabulated and basis.mate_form_factor is None:
            found += self._table_warnings(mesh.driven, mesh.driver)
        if (fastest := np.max(self._load(pairs)[0])) > (limit := self.speed_limit_m_s(pairs)):
            found.append(
                f"Pair {mesh.driver}/{mesh.driven} runs at {fastest:.1f} m/s, past the "
                f"{limit:g} m/s to which Kv holds for {basis.finish} teeth."
            )
        return found

    def _form_factors(self, pairs: Running) -> tuple[Real, Real]:
        """Each gear's: as given, or from the table where it covers the teeth, or from the generated tooth."""
        if self.basis.pressure_angle_degrees not in tables.FEWEST_J_TEETH:
            both = self._generated(pairs)
        else:
            both = self._tabulated(pairs.driver, pairs.driven), self._tabulated(pairs.driven, pairs.driver)
            if not (plain := _plain(pairs)).all():
                first, second = self._generated(pairs)
                both = np.where(plain, both[0], first), np.where(plain, both[1], second)
        return self.basis.form_factor or both[0], self.basis.mate_form_factor or both[1]

    def _tabulated(self, teeth: ArrayLike, mate: ArrayLike) -> Floats:
        return tables.lewis_y(teeth, self.basis.pressure_angle_degrees)

    def _generated(self, pairs: Running) -> tuple[Floats, Floats]:
        return _generated_y(pairs, self.basis.pressure_angle_degrees)

    def _table_warnings(self, teeth: int, mate: int) -> Iterator[str]:
        if teeth < tables.FEWEST_Y_TEETH:
            yield (
                f"{teeth} teeth are below the Y table, which starts at {tables.FEWEST_Y_TEETH}: "
                "the form factor is extrapolated, on the low side."
            )

    def _load(self, pairs: Running) -> tuple[Real, Real, Real]:
        """V, Wt and Kv."""
        basis, across = self.basis, pairs.driver / np.cos(np.radians(pairs.helix_angle))
        speed = pitch_line_speed_m_s(np.multiply(across, pairs.module_mm), np.asarray(pairs.driver_rpm))
        force = tangential_force_n(np.multiply(pairs.power_kw, basis.service_factor), speed)
        barth = barth_factor(speed, basis.finish) if basis.finish else 1.0
        return speed, force, basis.velocity_factor or barth

    def _unit_contact(self, pairs: Running) -> Real:
        """The contact stress where Kv Wt / (F m) is 1 MPa."""
        angle, coefficient = self.basis.pressure_angle_degrees, self.basis.elastic_coefficient_sqrt_mpa
        assert coefficient
        diameters = np.asarray(pairs.driver, dtype=float), np.asarray(pairs.driven, dtype=float)
        stress = contact_stress_mpa(1, 1, diameters, angle, coefficient)
        return stress if _plain(pairs).all() else stress * _contact_change(pairs, angle)


class Agma(Lewis):
    """Fatigue at the root with J, which counts on load sharing, and Hertz stress at the pitch point."""

    summary = "bending fatigue with J, and contact stress"
    strength_kind = "fatigue allowables"
    checks_contact = True
    default_material = CARBURISED
    hardness_material = THROUGH_HARDENED
    default_safety = 1.5
    default_finish = "hobbed"

    def _tabulated(self, teeth: ArrayLike, mate: ArrayLike) -> Floats:
        return tables.agma_j(teeth, mate, self.basis.pressure_angle_degrees)

    def _generated(self, pairs: Running) -> tuple[Floats, Floats]:
        return _generated_j(pairs, self.basis.pressure_angle_degrees)

    def _table_warnings(self, teeth: int, mate: int) -> Iterator[str]:
        yield from super()._table_warnings(teeth, mate)
        if teeth < (first := tables.FEWEST_J_TEETH[self.basis.pressure_angle_degrees]):
            yield (
                f"{teeth} teeth are below the J table, which starts at {first}: "
                "J is a low estimate, that row's value for a load at the tip scaled by Y."
            )
        elif mate < tables.FEWEST_J_MATE:
            yield (
                f"A mate of {mate} teeth is below the J table, which starts at {tables.FEWEST_J_MATE}: "
                f"the gear of {teeth} teeth is rated for a load at the tip."
            )
