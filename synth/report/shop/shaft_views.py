"""A shaft from the side, dimensioned from its left end, and its cross-sections."""

import math
from collections.abc import Iterator
from itertools import pairwise

from synth.elements.gears.outline import Edge, arc
from synth.report.draw.drafting import EDGE, FINE, HIDDEN, ROW, TEXT_SIZE, View
from synth.report.draw.sketch import THIN, Label, Sketch
from synth.report.shop.parts import Feature, Part, Span
from synth.report.shop.profiles import Round, Splined

_LENGTH_PIXELS, _LEAST_DIAMETER_PIXELS, _MOST_DIAMETER_PIXELS = 900, 76, 160


def shaft_views(part: Part) -> tuple[Sketch, float]:
    """And their pixels to the mm."""
    thinnest = min(layer.outer.diameter_mm for layer in part.layers)
    scale = max(_LENGTH_PIXELS / part.length_mm, _LEAST_DIAMETER_PIXELS / thinnest)
    scale = min(scale, _MOST_DIAMETER_PIXELS / thinnest, 3 * _LENGTH_PIXELS / part.length_mm)
    body = Sketch([_side_view(part, scale)])
    left, _, _, top = body.bounds
    for section in _cross_sections(part, scale):
        left = body.place(section, left, top + 24).right + 50
    return body, scale


def dimension_splines(view: View, splines: Splined, clear: float, fits: tuple[str, str, str]) -> None:
    """The two diameters and the width, each with its fit, this many pixels from the axis."""
    view.diameter(0, splines.minor_mm, clear, f"Ø<> {fits[0]}")
    view.diameter(0, splines.major_mm, clear + ROW, f"Ø<> {fits[1]}")
    half = splines.width_mm / 2
    top = math.sqrt(splines.major_mm**2 / 4 - half**2)
    view.dimension((-half, top), (half, top), 8 - clear, f"{splines.count}× <> {fits[2]}")


def _side_view(part: Part, scale: float) -> View:
    """It looks down on the keyways."""
    view, start, end = View(scale), part.start_mm, part.start_mm + part.length_mm
    features = list(part.features)
    for left, right, outer, holes in part.layers:
        radius = outer.diameter_mm / 2
        view.stroke(EDGE, (left, -radius), (left, radius), (right, radius), (right, -radius), (left, -radius))
        if isinstance(outer, Splined):
            for y in (-outer.minor_mm / 2, outer.minor_mm / 2):
                view.stroke(FINE, (left, y), (right, y))
        for y in (hole.diameter_mm / 2 for hole in holes):
            view.stroke(HIDDEN, (left, -y), (left, y), (right, y), (right, -y), (left, -y))
    for slot, key, slots in part.keyways:
        view.outline(slot.edges(), EDGE)
        name, (left, right) = "keyway" if slots == 1 else "2 keyways, opposite", slot.radii_mm
        name += "".join(f", corners R{r:g} mm" for r in sorted({left, right} - {0, key.width_mm / 2}))
        features.append(Feature(name, Span(slot.start_mm - left, slot.end_mm + right, Round(0))))
    view.axis(start, end)

    for _, (left, right, profile), fit in (feature for feature in features if feature.fit):
        for x in (left, right):
            view.stroke(FINE, (x, -profile.diameter_mm / 2), (x, profile.diameter_mm / 2))
        x = (left + 3 * right) / 4
        view.diameter(x, profile.diameter_mm, x * scale, f"Ø<> {fit}")
    _plain_diameter(view, part, [feature.span for feature in features])

    reach, datum = part.diameter_mm / 2, (start, -part.layers[0].outer.diameter_mm / 2)
    features.sort(key=lambda feature: feature[1].start_mm)
    for row, (name, (left, right, profile), _) in enumerate(features, 1):
        y = -profile.diameter_mm / 2
        line_at = reach * scale + 6 + ROW * row
        middle = (left + right) / 2 * scale
        if left - start > 1e-6:
            view.dimension(datum, (left, y), line_at)
        view.dimension((left, y), (right, y), line_at)
        top = -reach * scale - 14 - 16 * (row % 3)
        view.line(THIN, (middle, y * scale), (middle, top + 7))
        view.add(Label(name, (middle, top), TEXT_SIZE, backed=True))
    corner = end, -part.layers[-1].outer.diameter_mm / 2
    view.dimension(datum, corner, reach * scale + 6 + ROW * (len(features) + 1))
    return view


def _plain_diameter(view: View, part: Part, features: list[Span]) -> None:
    """Beyond the left end if the shaft is plain there, or else across its longest plain stretch."""
    marks = sorted(
        [part.start_mm, part.start_mm + part.length_mm, *(x for span in features for x in span[:2])]
    )
    plain = [
        (right - left, (left + right) / 2)
        for left, right in pairwise(marks)
        if not any(span.start_mm < (left + right) / 2 < span.end_mm for span in features)
    ]
    room, x = max(plain, default=(0, 0))
    if room * view.scale > ROW:
        layer = next(layer for layer in part.layers if layer.start_mm <= x <= layer.end_mm)
        view.diameter(x, layer.outer.diameter_mm, x * view.scale, "Ø<> k6")
    ends = (part.layers[0], part.start_mm, -1), (part.layers[-1], part.start_mm + part.length_mm, 1)
    for hole, (x, side) in {hole: (x, side) for layer, x, side in ends[::-1] for hole in layer.holes}.items():
        view.diameter(x, hole.diameter_mm, x * view.scale + side * (ROW + 10))


def _cross_sections(part: Part, scale: float) -> Iterator[View]:
    def section(title: str, size_mm: float) -> tuple[View, float]:
        view = View(scale)
        view.axis(-size_mm / 2, size_mm / 2)
        view.axis(-size_mm / 2, size_mm / 2, is_upright=True)
        for hole in part.layers[0].holes:
            view.outline(hole.edges(), EDGE)
        view.add(Label(title, (0, size_mm / 2 * scale + 26), TEXT_SIZE, bold=True))
        return view, size_mm / 2 * scale + ROW + 6

    for splines in [each.span.profile for each in part.features if isinstance(each.span.profile, Splined)][
        :1
    ]:
        view, clear = section(f"Splines {splines}", splines.major_mm)
        view.outline(splines.edges())
        dimension_splines(view, splines, clear, ("f7", "a11", "d10"))
        yield view
    for key, count in {(slot.key, slot.slots): 0 for slot in part.keyways}:
        view, clear = section(f"Keyway for {key}", key.shaft_mm)
        radius, half = key.shaft_mm / 2, key.width_mm / 2
        floor, lip = radius - key.shaft_depth_mm, math.asin(half / radius)
        rest = arc(radius, math.pi / 2 + lip, math.pi / 2 + math.tau / count - lip)
        points = [-rest.points[0].conjugate(), complex(half, floor), complex(-half, floor), rest.points[0]]
        edges = [*(Edge("line", pair) for pair in pairwise(points)), rest]
        view.outline([edge.moved(times=(-1) ** side) for side in range(count) for edge in edges])
        view.dimension((-half, points[0].imag), (half, points[0].imag), 8 - clear, "<> N9")
        view.dimension((0, -floor if count > 1 else -radius), (half, floor), clear, upright=True)
        view.diameter(0, key.shaft_mm, clear + ROW, "Ø<> k6")
        yield view
