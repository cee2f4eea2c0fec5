"""The furniture of a working drawing. A DXF file gets true dimensions and arcs in place of their strokes."""

import math
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass

from synth.elements.gears.outline import Edge, corners
from synth.input.units import UNITS
from synth.report.draw.sketch import CENTRE_LINE, GREY, INK, RED, THIN, Label, Line, Pen, Point, Sketch
from synth.report.inches import shown_units

OUTLINE = Pen(INK, 1.3, layer="OUTLINES")
EDGE = Pen(INK, 1.3, layer="EDGES")
FINE = Pen(INK, 0.6, layer="EDGES")
HIDDEN = Pen(GREY, 0.7, dash="5 3", layer="HIDDEN")
PITCH = CENTRE_LINE._replace(layer="PITCH")
TEXT_SIZE, ROW = 11, 22  # ROW is between stacked dimensions

_HATCH, _HATCH_GAP = Pen(GREY, 0.5, layer="HATCH"), 7
_LINE = 17


def units() -> tuple[str, float, int]:
    """The unit of length that is shown, how many of it make a mm, and its decimals."""
    return ("in", 1 / UNITS["mm"]["in"], 4) if shown_units.get() == "inch" else ("mm", 1, 3)


def length(mm: float) -> str:
    """As it is shown, with no unit.

    >>> length(46.12345), length(30)
    ('46.123', '30')
    """
    _, factor, decimals = units()
    return f"{mm * factor:.{decimals}f}".rstrip("0").rstrip(".")


@dataclass
class Dimension(Sketch):
    """Between two points, across the page or up it. `<>` in its text stands for the size."""

    ends: tuple[Point, Point] = ((0, 0), (0, 0))
    line_at: float = 0
    is_upright: bool = False
    text: str = "<>"


@dataclass
class Contour(Sketch):
    """A closed outline in pixels, with y up the page."""

    edges: Sequence[Edge] = ()
    pen: Pen = OUTLINE


class View(Sketch):
    """A sketch that is drawn on in mm, with y up, at so many pixels to the mm."""

    def __init__(self, scale: float) -> None:
        super().__init__()
        self.scale = scale

    def at(self, x: float, y: float) -> Point:
        return x * self.scale, -y * self.scale

    def stroke(self, pen: Pen, *points: Point) -> None:
        self.line(pen, *(self.at(*point) for point in points))

    def outline(self, edges: Sequence[Edge], pen: Pen = OUTLINE) -> None:
        edges = [edge.moved(times=self.scale) for edge in edges]
        line = Line([(point.real, -point.imag) for point in corners(edges)], pen, closed=True)
        self.add(Contour([line], edges=edges, pen=pen))

    def axis(self, start: float, end: float, is_upright: bool = False) -> None:
        ends = (start - 10 / self.scale, 0.0), (end + 10 / self.scale, 0.0)
        self.stroke(CENTRE_LINE, *((y, x) if is_upright else (x, y) for x, y in ends))

    def hatch(self, left: float, right: float, low: float, high: float) -> None:
        """At 45°, in step with that of its neighbours."""
        low, high = sorted((low, high))
        gap = _HATCH_GAP / self.scale
        for number in range(math.ceil((left - high) / gap), math.floor((right - low) / gap) + 1):
            first, last = max(left, low + number * gap), min(right, high + number * gap)
            self.stroke(_HATCH, (first, first - number * gap), (last, last - number * gap))

    def dimension(self, a: Point, b: Point, line_at: float, text: str = "<>", upright: bool = False) -> None:
        """`line_at` is the dimension line's x if it is upright, or else its y, in pixels."""
        ends, along = (self.at(*a), self.at(*b)), int(upright)
        made = Dimension(ends=ends, line_at=line_at, is_upright=upright, text=text)

        def point(on: float, off: float = 0) -> Point:
            return (line_at + off, on) if upright else (on, line_at + off)

        for end in ends:
            if reach := line_at - end[1 - along]:
                made.line(THIN, end, point(end[along], math.copysign(4, reach)))
        low, high = sorted(end[along] for end in ends)
        if high - low > 16:
            made.arrow(point(low), point(high), both=True, head=6)
        else:
            made.arrow(point(low - 11), point(low), head=6)
            made.arrow(point(high + 11), point(high), head=6)
        words = text.replace("<>", length((high - low) / self.scale))
        label = Label(words, point((low + high) / 2, -8), TEXT_SIZE, angle=-90 * upright, backed=True)
        if label.width > high - low - 2 and len(words) > 1:
            label = label._replace(
                at=point(low - 4 - label.width / 2 if upright else high + 4 + label.width / 2, -8)
            )
        made.add(label)
        self.add(made)

    def diameter(self, x: float, size_mm: float, line_at: float, text: str = "Ø<>") -> None:
        self.dimension((x, -size_mm / 2), (x, size_mm / 2), line_at, text, upright=True)


def table(rows: Sequence[Sequence[str]]) -> Sketch:
    """Ruled, with its first row in bold."""
    widths = [
        max(Label(cell, (0, 0), TEXT_SIZE, bold=True).width for cell in cells) + 14
        for cells in zip(*rows, strict=True)
    ]
    sketch, left = Sketch(), 0.0
    for column, width in enumerate(widths):
        sketch.line(THIN, (left, 0), (left, _LINE * len(rows)))
        for row, cells in enumerate(rows):
            if cells[column]:
                sketch.add(
                    Label(cells[column], (left + 6, _LINE * (row + 0.5)), TEXT_SIZE, "start", bold=not row)
                )
        left += width
    for row in range(1, len(rows)):
        sketch.line(THIN, (0, _LINE * row), (left, _LINE * row))
    sketch.box(Pen(INK, 1.1), 0, 0, left, _LINE * len(rows))
    return sketch


def framed(body: Sketch, title: Sequence[Sequence[str]], notes: Sequence[str], warning: str | None) -> Sketch:
    """A sheet: any warning on top, and at the foot the notes beside the title block."""
    sheet, block = Sketch(), table(title)
    width, top = max(body.bounds.width, block.bounds.width + 460), 0.0
    for line in textwrap.wrap(warning or "", int(width / 8.5), max_lines=4):
        sheet.add(Label(line, (0, top + 8), 14, "start", RED, bold=True))
        top += 22
    y = foot = sheet.place(body, 0, top).bottom + 24
    for number, note in enumerate(notes, 1):
        for line in textwrap.wrap(f"{number}. {note}", int((width - block.bounds.width - 30) / 5.6)):
            sheet.add(Label(line, (0, y + 8), TEXT_SIZE, "start"))
            y += _LINE
    corner = sheet.place(block, width + 16 - block.bounds.width, max(foot, y + 12 - block.bounds.height))
    sheet.box(Pen(INK, 1.6), -16, -16, corner.right, corner.bottom)
    return sheet
