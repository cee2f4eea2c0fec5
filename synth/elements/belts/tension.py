"""The tensions in a belt that drives by friction.

The tight and slack tensions are those that press on the pulley: centrifugal tension comes on top.
"""

import math

from synth.elements.equations.relation import formula, product

tight_tension_n = product("tight_tension_n", "tension_ratio", "slack_tension_n")


@formula("tension_n", "Fe = T1·(1 − 1/k)")
def effective_tension_n(tight_tension_n: float, tension_ratio: float) -> float:
    """The pull that turns the driven pulley: tight less slack tension.

    >>> effective_tension_n(1108, 2)  # course notes, example 11.21
    554.0
    """
    return tight_tension_n * (1 - 1 / tension_ratio)


@formula("max_tension_n", "Tmax = T1 + Tc")
def max_tension_n(tight_tension_n: float, centrifugal_tension_n: float) -> float:
    """The whole tension on the tight side.

    >>> max_tension_n(1108, 554)  # course notes, example 11.21
    1662
    """
    return tight_tension_n + centrifugal_tension_n


@formula("initial_tension_n", "T0 = (T1 + T2)/2 + Tc")
def initial_tension_n(tight_tension_n: float, slack_tension_n: float, centrifugal_tension_n: float) -> float:
    """The tension at rest, for an elastic belt on fixed centres.

    >>> round(initial_tension_n(3341, 1343, 658))  # Khurmi and Gupta, Theory of Machines, example 11.13
    3000
    """
    return (tight_tension_n + slack_tension_n) / 2 + centrifugal_tension_n


# Bending round the pulleys is left out, as in the course notes, example 11.21.
stressed_tension_n = product("max_tension_n", "stress_mpa", "area_mm2")


@formula("mass_kg_m", "m = ρ·A/1000000")
def mass_kg_m(density_kg_m3: float, area_mm2: float) -> float:
    """The mass of a metre of belt.

    >>> mass_kg_m(1200, 750)  # Khurmi and Gupta, example 11.17
    0.9
    """
    return density_kg_m3 * area_mm2 / 1e6


@formula("creep_percent", "c = 100·(σ1 − σ2)/(E + σ1)")
def creep_percent(tight_stress_mpa: float, slack_stress_mpa: float, elastic_modulus_mpa: float) -> float:
    """The speed lost as the belt shortens from tight to slack: each side moves in proportion to 1 + σ/E.

    >>> creep_percent(2, 1, 98)
    1.0
    """
    return 100 * (tight_stress_mpa - slack_stress_mpa) / (elastic_modulus_mpa + tight_stress_mpa)


@formula("greatest_power_centrifugal_n", "Tcg = Tmax/3")
def best_centrifugal_n(max_tension_n: float) -> float:
    """Power is greatest when a third of the tension that is held constant is centrifugal.

    >>> round(best_centrifugal_n(1662.5), 1)  # course notes, example 11.21
    554.2
    """
    return max_tension_n / 3


@formula("greatest_power_speed_m_s", "vg = √(Tcg/m)")
def best_speed_m_s(greatest_power_centrifugal_n: float, mass_kg_m: float) -> float:
    """The belt speed of greatest power.

    >>> round(best_speed_m_s(554.17, 0.95), 2)  # course notes, example 11.21
    24.15
    """
    return math.sqrt(greatest_power_centrifugal_n / mass_kg_m)


@formula("greatest_power_kw", "Pg = 2·Tcg·(1 − 1/k)·vg/1000")
def greatest_power_kw(
    greatest_power_centrifugal_n: float, tension_ratio: float, greatest_power_speed_m_s: float
) -> float:
    """The most that one belt carries at any speed, for a given greatest tension.

    >>> round(greatest_power_kw(554.17, 2, 24.1523), 2)  # course notes, example 11.21
    13.38
    """
    return 2 * greatest_power_centrifugal_n * (1 - 1 / tension_ratio) * greatest_power_speed_m_s / 1000


@formula("greatest_power_kw", "Pg = 4·Tcg·(k − 1)/(k + 1)·vg/1000")
def greatest_preset_power_kw(
    greatest_power_centrifugal_n: float, tension_ratio: float, greatest_power_speed_m_s: float
) -> float:
    """The same for a given initial tension.

    >>> greatest_preset_power_kw(500, 3, 20)
    20.0
    """
    share = (tension_ratio - 1) / (tension_ratio + 1)
    return 4 * greatest_power_centrifugal_n * share * greatest_power_speed_m_s / 1000
