"""Cross-sections, in mm about a part's axis, seen from its right end. A spline or keyway points up."""

import cmath
import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

from synth.elements.gears.outline import Edge, arc, swept_area
from synth.elements.shafts.joints import Key


class Profile(ABC):
    """A closed outline."""

    @abstractmethod
    def edges(self) -> list[Edge]:
        """Once round, anticlockwise."""

    @property
    def area_mm2(self) -> float:
        return swept_area(self.edges())

    @property
    def diameter_mm(self) -> float:
        """The size that it is known by: over the tips of teeth or splines, and without any keyway."""
        return 2 * max(abs(point) for edge in self.edges() for point in edge.points)


@dataclass(frozen=True)
class Round(Profile):
    """A circle."""

    size_mm: float
    centre: complex = 0j

    def edges(self) -> list[Edge]:
        return [arc(self.size_mm / 2, start, start + math.pi).moved(self.centre) for start in (0, math.pi)]

    @property
    def area_mm2(self) -> float:
        return math.pi / 4 * self.size_mm**2

    @property
    def diameter_mm(self) -> float:
        return self.size_mm


@dataclass(frozen=True)
class Polygon(Profile):
    """Straight sides."""

    points: tuple[complex, ...]

    @classmethod
    def between(cls, low: complex, high: complex, turn: complex = 1) -> "Polygon":
        """The rectangle with these opposite corners, turned about the origin."""
        points = low, complex(high.real, low.imag), high, complex(low.real, high.imag)
        return cls(tuple(point * turn for point in points))

    def edges(self) -> list[Edge]:
        ends = zip(self.points, (*self.points[1:], self.points[0]), strict=True)
        return [Edge("line", pair) for pair in ends]


@dataclass(frozen=True)
class Splined(Profile):
    """Straight-sided splines, of a shaft or of its hub."""

    count: int
    minor_mm: float
    major_mm: float
    width_mm: float

    def edges(self) -> list[Edge]:
        half = math.asin(self.width_mm / self.major_mm)
        return _ribbed(self.minor_mm / 2, self.count, self.width_mm, arc(self.major_mm / 2, -half, half))

    @property
    def diameter_mm(self) -> float:
        return self.major_mm

    def __str__(self) -> str:
        return f"{self.count}×{self.minor_mm:g}×{self.major_mm:g}"


@dataclass(frozen=True)
class Keyed(Profile):
    """A bore with one keyway, or two opposite."""

    key: Key
    count: int

    def edges(self) -> list[Edge]:
        top = complex(self.key.shaft_mm / 2 + self.key.hub_depth_mm, self.key.width_mm / 2)
        return _ribbed(
            self.key.shaft_mm / 2, self.count, self.key.width_mm, Edge("line", (top.conjugate(), top))
        )

    @property
    def diameter_mm(self) -> float:
        return self.key.shaft_mm


@dataclass(frozen=True)
class Dog(Profile):
    """One tooth of a dog clutch, between two diameters and two angles."""

    inner_mm: float
    outer_mm: float
    start: float
    end: float

    def edges(self) -> list[Edge]:
        rim, root = arc(self.outer_mm / 2, self.start, self.end), arc(self.inner_mm / 2, self.end, self.start)
        return _joined(rim, root)


@dataclass(frozen=True)
class Slot(Profile):
    """A keyway seen from above, along the real axis. Its corners lie beyond its straight stretch."""

    start_mm: float
    end_mm: float
    width_mm: float
    radii_mm: tuple[float, float]  # of its left corners and its right

    def edges(self) -> list[Edge]:
        corners, (left, right) = [], self.radii_mm
        for quarter, (x, radius) in enumerate(
            [(self.end_mm, right), *[(self.start_mm, left)] * 2, (self.end_mm, right)]
        ):
            centre = complex(x, (self.width_mm / 2 - radius) * (1 if quarter < 2 else -1))
            corners.append(arc(radius, quarter * math.pi / 2, (quarter + 1) * math.pi / 2).moved(centre))
        return _joined(*corners)


def _joined(*arcs: Edge) -> list[Edge]:
    """With a line from each to the next. Whatever has no length is left out."""
    edges = []
    for edge, after in zip(arcs, (*arcs[1:], arcs[0]), strict=True):
        edges += [edge, Edge("line", (edge.points[-1], after.points[0]))]
    return [edge for edge in edges if abs(edge.points[-1] - edge.points[0]) > 1e-6]


def _ribbed(radius: float, count: int, width: float, crest: Edge) -> list[Edge]:
    """A circle with parallel-sided ribs. `crest` is that of a rib at angle 0."""
    half = math.asin(width / 2 / radius)
    foot = cmath.rect(radius, half)
    rib = [
        Edge("line", (foot.conjugate(), crest.points[0])),
        crest,
        Edge("line", (crest.points[-1], foot)),
        arc(radius, half, math.tau / count - half),
    ]
    return [edge.moved(times=cmath.rect(1, math.tau * n / count) * 1j) for n in range(count) for edge in rib]
