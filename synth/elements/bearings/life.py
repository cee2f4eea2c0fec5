"""Basic rating life, static safety and the other limits of a bearing, after NSK's catalogue E1102e."""

import math
from typing import NamedTuple

import numpy as np

from synth.core.arrays import Floats, Real
from synth.elements.bearings.catalogue import Bearing

# Each for a ball bearing, and then a roller bearing.
EXPONENTS = (3.0, 10 / 3)
_STATIC_SAFETIES = (1.0, 1.5)
_SLOPES_RAD = (0.003, 0.0012)  # the upper figures of Shigley's table 7-2

_LONGEST_H = 1e9  # for one that carries next to nothing


def basic_life_h(dynamic_n: float, exponent: float, load_n: Real, rpm: Real, share: Real) -> float:
    """L10h = (C / P)^p × 10⁶ / 60 n. Over several duties, the shares of time divided by their lives add.

    >>> round(basic_life_h(55_300, 3, 10_000, 3000, 1))  # SKF General Catalogue, example 1a
    940
    """
    used = float(np.add.reduce((load_n / dynamic_n) ** exponent * rpm * share, axis=None)) * 60e-6
    return 1 / max(used, 1 / _LONGEST_H)


class Service(NamedTuple):
    """What a bearing must stand in each speed. Spur gears make no thrust."""

    radial_n: Floats
    rpm: Floats
    time_share: Floats
    slope_rad: float = 0.0
    overspeed: float = 1.0  # times these speeds, at the same power
    steady_n: float | Floats = 0.0  # the part of the radial load that does not fall at those

    @property
    def top_rpm(self) -> float:
        return float(self.rpm.max()) * self.overspeed

    def life_h(self, bearing: Bearing) -> float:
        """Basic rating life over all the speeds, at whichever end of a variable motor's range is worse."""
        loads = {n: (self.radial_n - self.steady_n) / n + self.steady_n for n in (1.0, self.overspeed)}
        return min(
            basic_life_h(
                bearing.dynamic_n, EXPONENTS[bearing.is_roller], load, self.rpm * faster, self.time_share
            )
            for faster, load in loads.items()
        )

    def needed_n(self, life_h: float) -> float:
        """The dynamic rating that gives a ball bearing this life."""
        trial = Bearing("", False, 0, 0, 0, float(self.radial_n.max()) + 1, math.inf, math.inf)
        return float(trial.dynamic_n * (life_h / self.life_h(trial)) ** (1 / EXPONENTS[0]))

    def static_safety(self, bearing: Bearing) -> float:
        """C0 over the greatest load."""
        return bearing.static_n / max(float(self.radial_n.max()), 1e-3)

    def fault(self, bearing: Bearing, life_h: float) -> str | None:
        """Why this bearing will not do."""
        if (life := self.life_h(bearing)) < life_h:
            return f"lasts {life:.0f} h, not {life_h:g}"
        if self.top_rpm > bearing.max_rpm:
            return f"is limited to {bearing.max_rpm:g} rpm, and the shaft runs at {self.top_rpm:.0f}"
        if (safety := self.static_safety(bearing)) < _STATIC_SAFETIES[bearing.is_roller]:
            return f"has a static safety factor of only {safety:.2f}"
        if self.slope_rad > _SLOPES_RAD[bearing.is_roller]:
            return f"cannot take a slope of {self.slope_rad:.2g} rad"
        return None
