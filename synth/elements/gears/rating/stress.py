"""Tooth loads and stresses of spur gears. Each formula takes plain numbers or NumPy arrays."""

import math

from synth.core.arrays import Real
from synth.elements.gears.rating.basis import Finish

# Barth's forms are empirical and their source gives no range: past these customary speeds we warn.
BARTH_LIMIT_M_S: dict[Finish, float] = {"cast": 10, "cut": 20, "hobbed": 20, "ground": 50}


def pitch_line_speed_m_s(pitch_diameter_mm: Real, rpm: Real) -> Real:
    """V = π d n / 60.

    >>> round(pitch_line_speed_m_s(45, 400), 3)  # ME 308, example 5.4
    0.942
    """
    return math.pi / 60_000 * pitch_diameter_mm * rpm


def tangential_force_n(power_kw: Real, speed_m_s: Real) -> Real:
    """Wt = P / V, at the pitch circle.

    >>> round(tangential_force_n(1.2, 0.942478), 1)  # ME 308, example 5.4
    1273.2
    """
    return 1000 * power_kw / speed_m_s


def normal_force_n(tangential_n: Real, pressure_angle: float) -> Real:
    """W = Wt / cos φ, along the line of action.

    >>> round(normal_force_n(1000, 20))
    1064
    """
    return tangential_n / math.cos(math.radians(pressure_angle))


def barth_factor(speed_m_s: Real, finish: Finish) -> Real:
    """Barth's velocity factor Kv ≥ 1, which multiplies the load, as in Shigley. See `BARTH_LIMIT_M_S`.

    Cast (3.05 + V)/3.05; cut or milled (6.1 + V)/6.1; hobbed or shaped (3.56 + √V)/3.56; shaved or
    ground √((5.56 + √V)/5.56).

    >>> round(barth_factor(3.19, "cut"), 2)  # Shigley, example 14-3
    1.52
    """
    match finish:
        case "cast":
            return 1 + speed_m_s / 3.05
        case "cut":
            return 1 + speed_m_s / 6.1
        case "hobbed":
            return 1 + speed_m_s**0.5 / 3.56
        case "ground":
            return (1 + speed_m_s**0.5 / 5.56) ** 0.5


def bending_stress_mpa(load_n: Real, face_width_mm: Real, module_mm: Real, form_factor: Real) -> Real:
    """Root stress W / (F m Y). With Wt and Y it is Lewis's static stress; with Kv Wt and J, AGMA's.

    >>> round(bending_stress_mpa(2249, 38, 4, 0.31997), 1)  # ME 308, example 5.3
    46.2
    """
    return load_n / (face_width_mm * module_mm * form_factor)


def curvature_radius_mm(pitch_diameter_mm: Real, pressure_angle: float) -> Real:
    """r = d sin φ / 2, the radius of a tooth's flank at the pitch point.

    >>> round(curvature_radius_mm(50.8, 20) / 25.4, 3)  # Shigley, example 14-3, in inches
    0.342
    """
    return pitch_diameter_mm * (math.sin(math.radians(pressure_angle)) / 2)


def contact_stress_mpa(
    load_n: Real,
    face_width_mm: Real,
    diameters_mm: tuple[Real, Real],
    pressure_angle: float,
    elastic_coefficient: float,
) -> Real:
    """Hertz stress at the pitch point of an external pair, Cp √(Kv Wt / (F cos φ) · (1/r₁ + 1/r₂)).

    The load is Kv Wt, and one pair of teeth carries it all.

    >>> round(contact_stress_mpa(1.52 * 1690.3, 38.1, (50.8, 158.75), 20, 150.9))  # Shigley, example 14-3
    498
    """
    first, second = (curvature_radius_mm(diameter, pressure_angle) for diameter in diameters_mm)
    line_load = normal_force_n(load_n, pressure_angle) / face_width_mm
    return elastic_coefficient * (line_load * (1 / first + 1 / second)) ** 0.5
