"""A working drawing of each gear, cluster and shaft."""

import math
import textwrap
from collections.abc import Iterator
from typing import NamedTuple

from synth.core.clock import Clock
from synth.core.result import Result
from synth.report.document import describe, figure
from synth.report.draw.drafting import EDGE, FINE, HIDDEN, PITCH, ROW, View, framed, table, units
from synth.report.draw.sketch import Circle, Sketch
from synth.report.inches import text_in_inches
from synth.report.shop.assembly import all_wheels, failure, parts_of
from synth.report.shop.data_block import cutting_notes, data_block
from synth.report.shop.parts import Layer, Part
from synth.report.shop.profiles import Keyed, Polygon, Profile, Splined
from synth.report.shop.shaft_views import dimension_splines, shaft_views
from synth.report.shop.wheels import MOST_DRAWN_TEETH, Wheel, check_drawable

_GEAR_PIXELS = 400
_FITS = "Fits are usual ones, and are not calculated. Keys, splines and fits are named in mm."


class Sheet(NamedTuple):
    """A drawing, at `scale` pixels to the mm."""

    name: str
    sketch: Sketch
    scale: float


def sheets(result: Result) -> Iterator[Sheet]:
    """A shaft that is not sized has none."""
    parts, design, warning = parts_of(result), describe(result).title, failure(result)
    check_drawable(all_wheels(parts), MOST_DRAWN_TEETH, "a set of drawings")
    in_inches = units()[0] == "in"
    shown = text_in_inches if in_inches else str
    for part in parts:
        Clock(math.inf).report(f"Drawing {part.name}")
        notes = [*part.notes, *cutting_notes(part.wheels), _FITS]
        if part.wheels:
            body, scale = _gear_views(part)
            notes.insert(
                0, "Teeth are drawn in the middle of their tolerance, and need no timing to the bore."
            )
        elif part.kind == "shaft" and not part.is_nominal:
            body, scale = shaft_views(part)
        else:
            continue
        mass = f"{figure(part.mass_kg, 3)} kg" if part.mass_kg else "not known"
        title = [
            ["Part", f"{part.name}, {len(part.places)} off"],
            ["Description", shown(part.description)],
            ["Design", textwrap.shorten(design, 60)],
            ["Material", part.material or "not chosen"],
            ["Mass", shown(mass)],
            ["Sizes", f"in {'inches' if in_inches else 'mm'}; do not scale"],
        ]
        yield Sheet(part.name, framed(body, title, list(map(shown, notes)), warning), scale)


def _gear_views(part: Part) -> tuple[Sketch, float]:
    """The section, the view from the right, and the data block."""
    scale, body = _GEAR_PIXELS / max(part.diameter_mm, part.length_mm), Sketch()
    section, end = _section(part, scale), _end_view(part, scale)
    end.offset = section.bounds.right - end.bounds.left + 30, 0
    body.add(section, end)
    body.place(table(data_block(part.wheels)), body.bounds.right + 30, body.bounds.top)
    return body, scale


def _radii(profile: Profile | None, side: int) -> tuple[float, float]:
    """Where a section's hatching stops, and where the metal does. Teeth and splines are not hatched."""
    if isinstance(profile, Wheel):
        return profile.root_diameter_mm / 2, profile.diameter_mm / 2
    if isinstance(profile, Splined):
        return profile.major_mm / 2, profile.minor_mm / 2
    radius = profile.diameter_mm / 2 if profile else 0
    if isinstance(profile, Keyed) and (side > 0 or profile.count > 1):
        return radius + profile.key.hub_depth_mm, radius
    return radius, radius


def _bore(layer: Layer) -> Profile | None:
    return layer.holes[0] if layer.holes else None


def _section(part: Part, scale: float) -> View:
    view, start, end = View(scale), part.layers[0].start_mm, part.layers[-1].end_mm
    for side in (1, -1):
        rim = [(start, 0.0)]
        for layer in part.layers:
            left, right = layer.start_mm, layer.end_mm
            (root, tip), (inner, bore) = _radii(layer.outer, side), _radii(_bore(layer), side)
            view.hatch(left, right, side * inner, side * root)
            rim += [(left, side * root), (right, side * root)]
            if tip != root:
                view.stroke(
                    EDGE, (left, side * root), (left, side * tip), (right, side * tip), (right, side * root)
                )
            for radius in filter(None, {inner, bore}):
                view.stroke(EDGE, (left, side * radius), (right, side * radius))
            for wheel in (each for each in (layer.outer, *layer.holes) if isinstance(each, Wheel)):
                pitch, past = side * wheel.pitch_diameter_mm / 2, 3 / scale
                view.stroke(PITCH, (left - past, pitch), (right + past, pitch))
        view.stroke(EDGE, *rim, (end, 0))
        for left, right, dog, _ in part.dogs[:1]:
            radii = [side * abs(point) for edge in dog.edges() for point in edge.points]
            view.outline(Polygon.between(complex(left, min(radii)), complex(right, max(radii))).edges(), EDGE)
    view.axis(start, end)

    sizes = {layer.outer.diameter_mm: layer for layer in part.layers[::-1]}
    rows = {-1: 0, 1: 0}
    for size, layer in sorted(sizes.items(), key=lambda each: each[0]):
        side = -1 if layer.start_mm - start <= end - layer.end_mm else 1
        rows[side] += 1
        x, edge = (layer.start_mm, start) if side < 0 else (layer.end_mm, end)
        view.diameter(x, size, edge * scale + side * (ROW * rows[side] + 4 + 6 * side))
    foot, first = part.diameter_mm / 2 * scale + 6, (start, -part.layers[0].outer.diameter_mm / 2)
    for row, (layer, after) in enumerate(
        zip(part.layers, [*part.layers[1:], part.layers[-1]], strict=True), 1
    ):
        corner = layer.end_mm, -max(layer.outer.diameter_mm, after.outer.diameter_mm) / 2
        view.dimension(first, corner, foot + ROW * row)
    return view


def _end_view(part: Part, scale: float) -> View:
    """Every ring of teeth is drawn whole, so that each can be cut from."""
    view, reach = View(scale), part.diameter_mm / 2
    for wheel in part.wheels:
        view.outline(wheel.edges(), EDGE._replace(width=0.9, layer="OUTLINES"))
        view.add(Circle((0, 0), wheel.pitch_diameter_mm / 2 * scale, PITCH))
    if not isinstance(last := part.layers[-1].outer, Wheel):
        view.outline(last.edges(), FINE)
    for dog in part.dogs:
        view.outline(dog.outer.edges(), HIDDEN if dog.start_mm < part.layers[0].start_mm else EDGE)
    view.axis(-reach, reach)
    view.axis(-reach, reach, is_upright=True)
    if not (
        bore := min(filter(None, map(_bore, part.layers)), key=lambda hole: hole.diameter_mm, default=None)
    ):
        return view
    clear = reach * scale + ROW + 6
    if isinstance(bore, Wheel):
        view.diameter(0, bore.diameter_mm, clear)
        return view
    view.outline(bore.edges(), EDGE._replace(layer="BORES"))
    if isinstance(bore, Splined):
        dimension_splines(view, bore, clear, ("H7", "H10", "H9"))
        return view
    view.diameter(0, bore.diameter_mm, clear, "Ø<> H7")
    if isinstance(bore, Keyed):
        half, radius = bore.key.width_mm / 2, bore.diameter_mm / 2
        top = radius + bore.key.hub_depth_mm
        view.dimension((-half, top), (half, top), 8 - clear, "<> JS9")
        view.dimension((0, -top if bore.count > 1 else -radius), (half, top), clear + ROW, upright=True)
    return view
