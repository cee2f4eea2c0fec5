"""Pairs under load: all that is known before the face width is, the strengths included."""

import math
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from synth.core.arrays import Floats, Real
from synth.elements.gears.inspection import profile_form_um, single_pitch_um, tolerance_um
from synth.elements.gears.mesh import shaft_misalignment
from synth.elements.gears.rating.basis import Basis
from synth.elements.gears.rating.iso6336.life import Curve, Spectrum, life_curve
from synth.elements.gears.rating.iso6336.teeth import Teeth, tooth_factors
from synth.elements.gears.rating.iso6336.treatments import BEHAVIOURS
from synth.elements.gears.rating.method import REVERSED_STRENGTH, Among, Running
from synth.elements.gears.rating.per_pair import per_pair
from synth.elements.gears.rating.stress import pitch_line_speed_m_s, tangential_force_n

SOUND_RIM_DEPTHS = 1.2
# The shaft that is assumed where none is given, in pinion diameters and then in its own.
_SHAFT, _SPAN, _OFFSET = 0.6, 8.0, 1.6
_tooth_factors = per_pair(tooth_factors)


class Loaded:
    """Every part has the same number of axes, the last of them the bins of one mesh's load spectrum. A part
    that differs between the driver and the driven gear has one more axis in front."""

    # The keys know only plain teeth: no tip relief, and roots as hobbed.
    tip_relief_um: float | None = None
    unrelieved_share = 1.0  # of the profile's deviation, in KHα
    helical_flank_factor = 1.2  # fZCa
    root_roughness_um = 20.0

    def __init__(self, pairs: Running, basis: Basis, among: Among | None = None) -> None:
        assert basis.treatment and basis.contact_strength_mpa and basis.accuracy_class
        parts = [np.asarray(part, dtype=float) for part in pairs]
        self.axes = max(part.ndim for part in parts)
        self.pairs = pairs = Running(*(part[(None,) * (self.axes - part.ndim)] for part in parts))
        self.basis, self.accuracy_class = basis, basis.accuracy_class
        self.teeth: Teeth = _tooth_factors(among[0] if among else pairs, basis.pressure_angle_degrees)
        if among:
            self.teeth = self.teeth.take(among[1])
        self.kinds = BEHAVIOURS[basis.treatment], BEHAVIOURS[basis.mate_treatment or basis.treatment]
        self.contact_limits = (
            basis.contact_strength_mpa,
            basis.mate_contact_strength_mpa or basis.contact_strength_mpa,
        )
        self.module: Floats = np.asarray(pairs.module_mm)
        self.diameter = self.teeth.diameter * self.module
        self.pinion_diameter = np.minimum(*self.diameter)
        self.helical = bool(self.teeth.helix.any())
        self.speed: Floats = np.asarray(pitch_line_speed_m_s(self.diameter[0], np.asarray(pairs.driver_rpm)))
        self.force: Floats = np.asarray(
            tangential_force_n(np.multiply(pairs.power_kw, basis.service_factor), self.speed)
        )

    def each(self, driver: ArrayLike, driven: ArrayLike) -> Floats:
        """The two gears' values, on an axis in front."""
        both = np.array(
            [driver, driven] if np.shape(driver) == np.shape(driven) else np.broadcast_arrays(driver, driven)
        )
        return both.reshape(2, *[1] * (self.axes + 1 - both.ndim), *both.shape[1:])

    @cached_property
    def tooth_speed(self) -> Floats:
        """(v z₁ / 100) √(u² / (1 + u²)), which measures how near resonance is."""
        first, second = self.teeth.number
        return np.asarray(self.speed * (first * second / (100 * np.hypot(first, second))))

    @cached_property
    def stiffness(self) -> Floats:
        """c′ under full load, in N/(mm µm)."""
        first, second = (kind.elastic_modulus_mpa for kind in self.kinds)
        return self.teeth.stiffness * (2 * first * second / (206_000 * (first + second)))

    @cached_property
    def reduced_mass(self) -> Floats:
        """Of solid gears, in kg/mm."""
        first, second = self.teeth.mass
        return np.asarray(first * second / (first + second) * self.module**2)

    @cached_property
    def pitch_error_um(self) -> Floats:
        """fpb of the larger gear."""
        single = tolerance_um(single_pitch_um(np.maximum(*self.diameter), self.module), self.accuracy_class)
        return single * np.cos(self.teeth.transverse_angle)

    @cached_property
    def form_error_um(self) -> Floats:
        """ffα."""
        return tolerance_um(profile_form_um(self.module), self.accuracy_class)

    @cached_property
    def wear(self) -> list[tuple[float, Real]]:
        """Each gear's `Behaviour.wear`, or one for both."""
        gears = dict.fromkeys(zip(self.kinds, self.contact_limits, strict=True))
        return [kind.wear(limit, self.speed) for kind, limit in gears]

    def worn_in_um(self, deviation_um: Floats) -> Floats:
        """yα, the mean of the two gears'. yβ is twice this."""
        worn = [share * np.minimum(deviation_um, most) for share, most in self.wear]
        return np.asarray(worn[0] if len(worn) == 1 else (worn[0] + worn[1]) / 2)

    @cached_property
    def errors_left_um(self) -> tuple[Floats, Floats]:
        """fpb and ffα after running in."""
        pitch, form = self.pitch_error_um, self.form_error_um
        return pitch - self.worn_in_um(pitch), form - self.worn_in_um(form)

    @cached_property
    def misalignment(self) -> Floats:
        """In µrad/N: as given, or that of the assumed shaft, which fills the pinion's bore if it has one."""
        pairs = self.pairs
        bore = np.where(np.less_equal(pairs.driver, pairs.driven), pairs.driver_bore_mm, pairs.driven_bore_mm)
        shaft = np.where(bore > 0, bore, _SHAFT * self.pinion_diameter)
        given = np.asarray(pairs.misalignment_urad_per_n)
        return np.where(np.isnan(given), shaft_misalignment(_SPAN * shaft, _OFFSET * shaft, shaft), given)

    @cached_property
    def rim_depths(self) -> Floats:
        """Each gear's rim over its bore, in tooth depths; inf with no bore."""
        bores = self.each(self.pairs.driver_bore_mm, self.pairs.driven_bore_mm) / self.module
        return np.where(bores > 0, (self.teeth.root_diameter - bores) / (2 * self.teeth.depth), np.inf)

    @cached_property
    def rim_factor(self) -> Floats:
        """YB. The rule ends at a rim of half a depth."""
        thin = 1.6 * np.log(2.242 / np.clip(self.rim_depths, 0.5, SOUND_RIM_DEPTHS))
        return np.where(self.rim_depths < SOUND_RIM_DEPTHS - 1e-6, thin, 1.0)

    def cycles(self) -> Floats:
        """The logarithm of each gear's load cycles in each bin."""
        assert self.basis.life_h
        share = np.where(np.isnan(self.pairs.time_share), 1.0, np.asarray(self.pairs.time_share))
        driver = np.log(
            np.maximum(60 * self.basis.life_h * share * np.asarray(self.pairs.driver_rpm), 1e-200)
        )
        contacts = self.each(self.pairs.driver_contacts, self.pairs.driven_contacts)
        return np.asarray(driver + np.log(contacts * self.teeth.number[0] / self.teeth.number))

    @cached_property
    def film_constant(self) -> float:
        """CZL, by the softer gear."""
        return 0.83 + 0.08 * min(max((min(self.contact_limits) - 850) / 350, 0), 1)

    @cached_property
    def lubricant_factor(self) -> float:
        """ZL (42)."""
        assert self.basis.oil_viscosity_mm2_s
        return (
            self.film_constant
            + 4 * (1 - self.film_constant) / (1.2 + 134 / self.basis.oil_viscosity_mm2_s) ** 2
        )

    def speed_factor(self, speed_m_s: Real) -> Floats:
        """ZV (47)."""
        least = self.film_constant + 0.02
        return np.asarray(least + 2 * (1 - least) / np.sqrt(0.8 + 32 / speed_m_s))

    @cached_property
    def roughness_factor(self) -> Floats:
        """ZR (53)."""
        assert self.basis.flank_roughness_um
        relative = self.basis.flank_roughness_um * np.cbrt(10 / (self.teeth.curvature * self.module))
        return np.asarray((3 / relative) ** (0.15 - 0.07 * (self.film_constant - 0.83) / 0.08))

    @cached_property
    def flank_curve(self) -> Curve:
        """σHG of each gear, with ZW = ZX = 1."""
        first, second = self.kinds
        limit = self.each(*self.contact_limits)
        film = self.lubricant_factor * self.roughness_factor * self.speed_factor(self.speed)
        static = limit * self.each(first.flank_static, second.flank_static)
        return life_curve(
            static, 1e5, limit * film, self.each(first.flank_knee_cycles, second.flank_knee_cycles)
        )

    @cached_property
    def root_factors(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Yδ, YR and YX at the knee, and the share that reversed bending leaves, for each gear."""
        (first, second), notch = self.kinds, self.teeth.root.notch
        both_ways = self.each(self.pairs.driver_reversed, self.pairs.driven_reversed)
        return (
            self.each(first.notch_factor(notch[0]), second.notch_factor(notch[1])),
            self.each(
                first.surface_factor(self.root_roughness_um), second.surface_factor(self.root_roughness_um)
            ),
            self.each(first.size_factor(self.module), second.size_factor(self.module)),
            np.where(both_ways, REVERSED_STRENGTH, 1.0),
        )

    @cached_property
    def root_curve(self) -> Curve:
        """σFG of each gear. The 2 is YST, of the test gears."""
        basis, (first, second) = self.basis, self.kinds
        notch, surface, size, reversal = self.root_factors
        limit = 2 * reversal * self.each(basis.strength_mpa, basis.mate_strength_mpa or basis.strength_mpa)
        static = [
            kind.root_static * (kind.static_notch[0] * correction + kind.static_notch[1])
            for kind, correction in zip(self.kinds, self.teeth.root.correction, strict=True)
        ]
        cycles = self.each(first.root_static_cycles, second.root_static_cycles)
        return life_curve(limit * self.each(*static), cycles, limit * notch * surface * size, 3e6)

    @cached_property
    def spectra(self) -> tuple[Spectrum, Spectrum]:
        """Of the roots, and of the flanks."""
        cycles = self.cycles()
        return Spectrum(self.root_curve, cycles), Spectrum(self.flank_curve, cycles)

    @cached_property
    def safeties(self) -> tuple[float, float]:
        """The logarithms of the safety factors asked for, in bending and in contact."""
        assert self.basis.contact_safety
        return math.log(self.basis.safety), math.log(self.basis.contact_safety)

    @cached_property
    def narrowest_mm(self) -> Floats:
        """The width that is tried first: just under the least that would be cut."""
        return np.asarray((1 - 1e-9) * self.basis.min_face_modules * self.module)

    @cached_property
    def widest_mm(self) -> Floats:
        """No width is looked for past twice the limit."""
        return np.asarray(2 * self.basis.max_face_modules * self.module)
