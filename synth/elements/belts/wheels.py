"""Two wheels and a band round them: what belts and chains share."""

import math
from typing import ClassVar

from pydantic import Field

from synth.elements.equations.load import ServiceKeys, shaft_power_kw
from synth.elements.equations.relation import Formula, Relation, asin, formula, product, relations
from synth.elements.equations.solution import Solution
from synth.input.fields import Force, Length, Number, Power, Rpm, Torque, Velocity
from synth.input.spec import Keys


class WheelKeys(Keys):
    """The layout and speeds of a belt or chain drive."""

    heading: ClassVar[str] = "Layout and speeds"

    driver_diameter: Length | None = Field(None, description="Pitch diameter: to the middle of the band.")
    driven_diameter: Length | None = Field(None, description="Pitch diameter of the driven wheel.")
    centre_distance: Length | None = Field(None, description="Between the two shafts.")
    length: Length | None = Field(None, description="Pitch length, in place of the centre distance.")
    driver_rpm: Rpm | None = Field(None, description="The speed of the driver.")
    driven_rpm: Rpm | None = Field(None, description="The speed of the driven wheel.")
    ratio: Number | None = Field(None, description="Driver speed over driven speed: 2 halves the speed.")
    speed: Velocity | None = Field(None, description="The speed of the band along its length.")


class PullKeys(ServiceKeys):
    """The load on a belt or chain."""

    heading: ClassVar[str] = "Load"

    power: Power | None = Field(None, description="The power at the driver.")
    torque: Torque | None = Field(None, description="The torque on the driver.")
    tension: Force | None = Field(None, description="The effective tension: the pull that carries the power.")


class Wheels(Solution):
    """The values of any belt or chain drive. With a service factor, tensions are for the design power."""

    driver_diameter_mm: float | None = None
    driven_diameter_mm: float | None = None
    centre_distance_mm: float | None = None
    length_mm: float | None = None
    wrap_deg: float | None = None
    gap_mm: float | None = None
    driver_rpm: float | None = None
    driven_rpm: float | None = None
    ratio: float | None = None
    speed_m_s: float | None = None
    power_kw: float | None = None
    torque_nm: float | None = None
    service_factor: float | None = None
    design_power_kw: float | None = None
    power_capacity_kw: float | None = None
    tension_n: float | None = None


@formula("gap_mm", "g = C − (d1 + d2)/2")
def gap_mm(centre_distance_mm: float, driver_diameter_mm: float, driven_diameter_mm: float) -> float:
    """The room between the wheels, which must be above zero.

    >>> gap_mm(6000, 600, 400)
    5500.0
    """
    return centre_distance_mm - (driver_diameter_mm + driven_diameter_mm) / 2


@formula("length_mm", "L = √(4·C² − (d1 − d2)²) + π·(d1 + d2)/2 + (d1 − d2)·asin((d1 − d2)/(2·C))·π/180")
def open_length_mm(centre_distance_mm: float, driver_diameter_mm: float, driven_diameter_mm: float) -> float:
    """Two tangents and two arcs. Exact, where textbooks use 2C + π(d1 + d2)/2 + (d1 − d2)²/4C.

    >>> round(open_length_mm(6000, 600, 400), 1)  # course notes, example 11.4, corrected
    13572.5
    """
    span = _tangents_mm(centre_distance_mm, driver_diameter_mm - driven_diameter_mm)
    return span + math.pi * (driver_diameter_mm + driven_diameter_mm) / 2


@formula("length_mm", "L = √(4·C² − (d1 + d2)²) + (d1 + d2)·(90 + asin((d1 + d2)/(2·C)))·π/180")
def crossed_length_mm(
    centre_distance_mm: float, driver_diameter_mm: float, driven_diameter_mm: float
) -> float:
    """The same for a crossed belt.

    >>> round(crossed_length_mm(6000, 600, 400), 1)  # course notes, example 11.4, corrected
    13612.5
    """
    total = driver_diameter_mm + driven_diameter_mm
    return _tangents_mm(centre_distance_mm, total) + math.pi * total / 2


def _tangents_mm(centre_mm: float, step_mm: float) -> float:
    """The straight runs, and what their slope adds to the arcs."""
    return math.sqrt(4 * centre_mm**2 - step_mm**2) + step_mm * math.asin(step_mm / (2 * centre_mm))


@formula("wrap_deg", "θ = 180 − 2·asin(|d1 − d2|/(2·C))")
def open_wrap_deg(centre_distance_mm: float, driver_diameter_mm: float, driven_diameter_mm: float) -> float:
    """The wrap on the smaller wheel, which is where a belt slips first.

    >>> round(open_wrap_deg(4800, 1000, 1500), 1)  # Khurmi and Gupta, Theory of Machines, example 11.13
    174.0
    """
    return 180 - 2 * asin(abs(driver_diameter_mm - driven_diameter_mm) / (2 * centre_distance_mm))


@formula("wrap_deg", "θ = 180 + 2·asin((d1 + d2)/(2·C))")
def crossed_wrap_deg(
    centre_distance_mm: float, driver_diameter_mm: float, driven_diameter_mm: float
) -> float:
    """The wrap of a crossed belt, which is the same on both pulleys.

    >>> round(crossed_wrap_deg(1950, 450, 200), 1)  # Khurmi and Gupta, example 11.6
    199.2
    """
    return 180 + 2 * asin((driver_diameter_mm + driven_diameter_mm) / (2 * centre_distance_mm))


@formula("driven_rpm", "N2 = N1/i")
def driven_rpm(driver_rpm: float, ratio: float) -> float:
    """The definition of the speed ratio.

    >>> driven_rpm(240, 2)
    120.0
    """
    return driver_rpm / ratio


design_power_kw = product("design_power_kw", "service_factor", "power_kw")  # what a drive is sized for


@formula("power_kw", "P = Fe·v/1000")
def pulled_power_kw(tension_n: float, speed_m_s: float) -> float:
    """Force times speed.

    >>> round(pulled_power_kw(767.6, 3.332), 2)  # Jindal, Machine Design, example 30-3
    2.56
    """
    return tension_n * speed_m_s / 1000


@formula("centrifugal_tension_n", "Tc = m·v²")
def centrifugal_tension_n(mass_kg_m: float, speed_m_s: float) -> float:
    """The tension that only holds the band to its curved path.

    >>> round(centrifugal_tension_n(0.95, 24.1523), 1)  # course notes, example 11.21
    554.2
    """
    return mass_kg_m * speed_m_s**2


def under_pull(load: ServiceKeys, *formulas: Formula) -> tuple[Relation, ...]:
    """A band's formulas, joined to the driver's torque and the service factor."""
    service = () if load.service_factor is None else relations(design_power_kw)
    own = relations(*formulas, power_kw=load.sized_for("power_kw"))
    return (*relations(shaft_power_kw, rpm="driver_rpm"), *service, *own)
