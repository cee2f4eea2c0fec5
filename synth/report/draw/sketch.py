"""Shapes on a sheet, apart from any file format. Units are pixels, and y runs down the page."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple
from unicodedata import east_asian_width

Point = tuple[float, float]
Anchor = Literal["start", "middle", "end"]

INK, GREY, FAINT, PAPER = "#16191d", "#555c64", "#c9ced4", "#ffffff"
BLUE, RED = "#17508f", "#a3271c"

_NARROW, _WIDE = " .,:;/()'|!Iijlftr", "mwMW%@—"


class Pen(NamedTuple):
    """How a shape is drawn, and the layer that it goes on in a DXF file."""

    stroke: str = INK
    width: float = 1.0
    fill: str = "none"
    dash: str | None = None
    layer: str = "NOTES"


THIN = Pen(GREY, 0.7)
GRID = Pen(FAINT, 0.8)
SOLID = Pen(INK, 0.5, INK)
CENTRE_LINE = Pen(GREY, 0.6, dash="12 3 2 3", layer="CENTRES")


class Line(NamedTuple):
    """Straight segments through some points."""

    points: Sequence[Point]
    pen: Pen
    closed: bool = False

    @property
    def corners(self) -> Sequence[Point]:
        return self.points


class Circle(NamedTuple):
    """A circle, or a dot."""

    centre: Point
    radius: float
    pen: Pen

    @property
    def corners(self) -> Sequence[Point]:
        x, y = self.centre
        return rectangle(x - self.radius, y - self.radius, x + self.radius, y + self.radius)


class Label(NamedTuple):
    """One line of text. `at` is half way up its figures, and a `backed` label hides what is under it."""

    text: str
    at: Point
    size: float = 12
    anchor: Anchor = "middle"
    colour: str = INK
    bold: bool = False
    angle: float = 0  # degrees, clockwise
    backed: bool = False
    is_length: bool = False  # a bare number here is in mm, and not a count

    @property
    def width(self) -> float:
        """Close for Helvetica and its like. The font itself is the viewer's, so it cannot be measured."""
        ems = sum(map(_ems, self.text))
        return ems * self.size * (1.06 if self.bold else 1)

    @property
    def corners(self) -> Sequence[Point]:
        left = -self.width * {"start": 0, "middle": 0.5, "end": 1}[self.anchor]
        cos, sin = math.cos(math.radians(self.angle)), math.sin(math.radians(self.angle))
        box = rectangle(left - 1, -self.size * 0.48, left + self.width + 1, self.size * 0.48)
        return [(self.at[0] + x * cos - y * sin, self.at[1] + x * sin + y * cos) for x, y in box]


def _ems(sign: str) -> float:
    if sign in _WIDE or east_asian_width(sign) in "WF":
        return 1.0
    return 0.29 if sign in _NARROW else 0.72 if sign.isupper() else 0.56


Shape = Line | Circle | Label


class Bounds(NamedTuple):
    """The box round some points."""

    left: float
    top: float
    right: float
    bottom: float

    @classmethod
    def round(cls, points: Iterable[Point]) -> "Bounds":
        xs, ys = zip(*points, strict=True)
        return cls(min(xs), min(ys), max(xs), max(ys))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.bottom - self.top


@dataclass
class Sketch:
    """Shapes and inner sketches, the later over the earlier.

    A report finds an inner sketch by its `role`, and lights it when any of its `parts` is in use.
    """

    items: list["Shape | Sketch"] = field(default_factory=list)
    role: str | None = None
    parts: Sequence[str] = ()
    tip: str | None = None  # shown under the pointer
    offset: Point = (0, 0)

    def add(self, *items: "Shape | Sketch") -> None:
        """Draw these over what is there."""
        self.items += items

    def group(self, role: str, *parts: str, tip: str | None = None) -> "Sketch":
        """A new inner sketch."""
        self.add(inner := Sketch(role=role, parts=parts, tip=tip))
        return inner

    def line(self, pen: Pen, *points: Point) -> None:
        """An open line."""
        self.add(Line(points, pen))

    def box(self, pen: Pen, left: float, top: float, right: float, bottom: float) -> None:
        """An upright rectangle."""
        self.add(Line(rectangle(left, top, right, bottom), pen, closed=True))

    def arrow(self, start: Point, end: Point, *, both: bool = False, head: float = 7) -> None:
        """A thin line with a head at its end, or at both."""
        self.line(Pen(INK, 0.7), start, end)
        for (x0, y0), (x, y) in [(start, end), *[(end, start)] * both]:
            angle = math.atan2(y - y0, x - x0)
            barbs = [(x - head * math.cos(angle + a), y - head * math.sin(angle + a)) for a in (-0.3, 0.3)]
            self.add(Line([(x, y), *barbs], SOLID, closed=True))

    def size_note(self, lines: Sequence[str], x: float, y: float, anchor: Anchor) -> None:
        """A length, with smaller lines under it, all centred on this height."""
        for number, text in enumerate(lines):
            at = x, y + 14 * (number - (len(lines) - 1) / 2)
            self.add(Label(text, at, 11 if number else 12, anchor, GREY if number else INK, is_length=True))

    def place(self, other: "Sketch", left: float, top: float) -> Bounds:
        """Draw another sketch with its corner here, and return where it lies."""
        bounds = other.bounds
        self.add(Sketch([other], offset=(left - bounds.left, top - bounds.top)))
        return Bounds(left, top, left + bounds.width, top + bounds.height)

    def shapes(self, origin: Point = (0, 0)) -> Iterator[Shape]:
        """Every shape, inner ones included, moved to where it appears."""
        dx, dy = origin[0] + self.offset[0], origin[1] + self.offset[1]
        for item in self.items:
            if isinstance(item, Sketch):
                yield from item.shapes((dx, dy))
            elif isinstance(item, Line):
                yield item._replace(points=[(x + dx, y + dy) for x, y in item.points])
            elif isinstance(item, Circle):
                yield item._replace(centre=(item.centre[0] + dx, item.centre[1] + dy))
            else:
                yield item._replace(at=(item.at[0] + dx, item.at[1] + dy))

    @property
    def bounds(self) -> Bounds:
        """The box round everything. The sheet is cut to this, so nothing can fall off it."""
        return Bounds.round(corner for shape in self.shapes() for corner in shape.corners)


def rectangle(left: float, top: float, right: float, bottom: float) -> list[Point]:
    """The four corners, in order."""
    return [(left, top), (right, top), (right, bottom), (left, bottom)]
