"""Straight-sided splines and parallel keys: their sizes, and the pressure on their flanks."""

import csv
import math
from functools import cache
from importlib.resources import files
from typing import NamedTuple

# From the ranges for medium conditions in the check of GB/T 1144 splines: the middle of that for hardened
# flanks that slide unloaded, and the top of that for fixed soft ones, which keys are held to as well.
SLIDING_MPA = 45.0
FIXED_MPA = 100.0
TWO_KEYS = 1.5  # times the torque of one, since they share it unevenly
_SPLINE_SHARING = 0.75


class Spline(NamedTuple):
    """N × d × D."""

    splines: int
    minor_mm: float
    major_mm: float
    width_mm: float
    chamfer_mm: float

    def pressure_mpa(self, torque_nm: float, length_mm: float) -> float:
        """2 T / (ψ N h dm L), where h is the depth less two chamfers.

        >>> round(spline_over(25).pressure_mpa(100, 50), 1)  # 200 000 / (0.75 × 6 × 1.4 × 28 × 50)
        22.7
        """
        depth = (self.major_mm - self.minor_mm) / 2 - 2 * self.chamfer_mm
        mean = (self.major_mm + self.minor_mm) / 2
        return 2000 * torque_nm / (_SPLINE_SHARING * self.splines * depth * mean * length_mm)

    def __str__(self) -> str:
        return f"{self.splines}×{self.minor_mm:g}×{self.major_mm:g}"


class Key(NamedTuple):
    """A parallel key in a shaft, and the depths of its two keyways."""

    shaft_mm: float
    width_mm: float
    height_mm: float
    shaft_depth_mm: float
    hub_depth_mm: float

    def pressure_mpa(self, torque_nm: float, length_mm: float) -> float:
        """2 T / (d (h − t₁) L), on the part that stands in the hub.

        >>> round(key_for(30).pressure_mpa(100, 25), 1)  # 200 000 / (30 × 3 × 25)
        88.9
        """
        return 2000 * torque_nm / (self.shaft_mm * (self.height_mm - self.shaft_depth_mm) * length_mm)

    def __str__(self) -> str:
        return f"{self.width_mm:g}×{self.height_mm:g}"


class Circlip(NamedTuple):
    """A retaining ring on a shaft."""

    thickness_mm: float
    groove_mm: float
    outer_mm: float  # without its lugs


def dog_pressure_mpa(
    torque_nm: float, count: int, inner_mm: float, outer_mm: float, height_mm: float
) -> float:
    """On the flanks of a dog clutch, which share the load as splines do.

    >>> round(dog_pressure_mpa(100, 6, 40, 50, 5), 1)  # 200 000 / (0.75 × 6 × 5 × 45 × 5)
    39.5
    """
    return Spline(count, inner_mm, outer_mm, 0, 0).pressure_mpa(torque_nm, height_mm)


@cache
def _rows(name: str) -> list[list[float]]:
    lines = (files(__package__) / "tables" / name).read_text(encoding="utf-8").splitlines()
    return [list(map(float, row)) for row in csv.reader(lines[1:])]


@cache
def spline_over(journal_mm: float) -> Spline:
    """The smallest of ISO 14 whose hub passes over this journal. Past the table it is in proportion.

    >>> str(spline_over(25)), str(spline_over(30))
    ('6×26×30', '8×32×36')
    """
    fitting = [
        Spline(int(n), d, major, b, c) for n, d, major, b, c in _rows("splines-iso14.csv") if d >= journal_mm
    ]
    larger = Spline(10, journal_mm, math.ceil(1.1 * journal_mm), round(journal_mm / 6), 0.5)
    return min(fitting, key=lambda spline: (spline.major_mm, spline.minor_mm), default=larger)


@cache
def key_for(shaft_mm: float) -> Key:
    """That of DIN 6885. Past the table it is in proportion to the last."""
    rows = _rows("keys-din6885.csv")
    largest, *sizes = next((row for row in rows if shaft_mm <= row[0]), rows[-1])
    return Key(shaft_mm, *(round(size * max(shaft_mm / largest, 1), 1) for size in sizes))


def circlip_for(shaft_mm: float) -> Circlip:
    """That of DIN 471. A size that is not listed takes the section of the next, or of the last.

    >>> circlip_for(30)
    Circlip(thickness_mm=1.5, groove_mm=28.6, outer_mm=35.6)
    """
    rows = _rows("circlips-din471.csv")
    size, thickness, groove, width = next((row for row in rows if shaft_mm <= row[0]), rows[-1])
    groove += shaft_mm - size
    return Circlip(thickness, round(groove, 2), round(groove + 2 * width, 2))
