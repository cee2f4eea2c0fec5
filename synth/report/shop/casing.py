"""A layout's housing as parts: a trough with its walls and their bores, a lid, and any brackets."""

from collections.abc import Iterator, Mapping, Sequence

from synth.report.shop.parts import Layer, Part, Place, stretches
from synth.report.shop.profiles import Polygon, Round
from synth.transmission.housing.blocks import CLEAR_MM, WEB_MM
from synth.transmission.layout.mounting import Mounting
from synth.transmission.layout.parts import Housing, Layout, Shaft, Wall

_MATERIAL = "grey iron"
_NOTE = "An envelope: it has no flanges, bolts, feet or seals, nor covers to hold bearings and close holes."


def casing_parts(layout: Layout, housing: Housing, mounted: Mapping[int, Mounting]) -> Iterator[Part]:
    """All but the brackets stand on the housing's corner."""
    width, shell, top = housing.width_mm, housing.shell_mm, housing.height_mm - housing.shell_mm
    solid = Polygon.between(0j, complex(width, top))
    inside = (width - shell, top), (width - shell, shell), (shell, shell), (shell, top), (0, top)
    trough = Polygon((*solid.points[:3], *(complex(*point) for point in inside)))
    walls = [wall for wall in housing.walls if not wall.bracket_for]
    marks = [x for wall in walls for x in (wall.start_mm, wall.end_mm)]
    bearings = (bearing for shaft in layout.shafts for bearing in shaft.bearings)
    marks += [x for bearing in bearings if _wall_at(walls, bearing.centre_mm) for x in bearing.ends_mm]
    layers = [
        Layer(start, end, solid, _bores(layout, mounted, wall, (start + end) / 2))
        if (wall := _wall_at(walls, (start + end) / 2))
        else Layer(start, end, trough)
        for start, end in stretches(marks)
    ]
    size = f"{housing.length_mm:g} × {width:g} × {housing.height_mm:g} mm"
    yield Part("housing", "housing", layers, [Place()], f"Housing, {size}", _MATERIAL, notes=[_NOTE])
    lid = Layer(0, housing.length_mm, Polygon.between(top * 1j, complex(width, housing.height_mm)))
    yield Part("lid", "housing", [lid], [Place()], f"Lid, {shell:g} mm thick", _MATERIAL)
    for number, wall in enumerate((wall for wall in housing.walls if wall.bracket_for), 1):
        yield _bracket(layout, housing, wall, number)


def _wall_at(walls: Sequence[Wall], x: float) -> Wall | None:
    return next((wall for wall in walls if wall.start_mm < x < wall.end_mm), None)


def _thickest_mm(shaft: Shaft) -> float:
    return max([shaft.diameter_mm, *(splines.major_diameter_mm for splines in shaft.splines or ())])


def _bores(layout: Layout, mounted: Mapping[int, Mounting], wall: Wall, x: float) -> tuple[Round, ...]:
    """Seats and room for shafts. Where no other bore is in the way, a seat goes right through its wall, and
    a shaft has a hole in each wall on its way in."""
    sizes, seats, wanted = dict[complex, float](), dict[complex, float](), dict[complex, float]()
    for shaft in layout.shafts:
        rings, _, entry = mounted[shaft.number]
        passing = [
            r.outer_mm
            for r in rings
            if r.kind == "shoulder" or (r.start_mm < wall.end_mm and r.end_mm > wall.start_mm)
        ]
        room = max([_thickest_mm(shaft), *passing]) + 2 * CLEAR_MM
        if shaft.start_mm < x < shaft.end_mm:
            sizes[shaft.axis] = room
        elif entry == ("left" if x < shaft.start_mm else "right"):
            wanted[shaft.axis] = max(room, wanted.get(shaft.axis, 0))
        for bearing in (each for each in shaft.bearings if _wall_at([wall], each.centre_mm)):
            seats[shaft.axis] = bearing.outer_diameter_mm
            if abs(bearing.centre_mm - x) < bearing.width_mm / 2:
                sizes[shaft.axis] = bearing.outer_diameter_mm
    for axis, size in (*wanted.items(), *seats.items()):
        others = (abs(axis - other) - own / 2 for other, own in sizes.items() if other != axis)
        if all(size / 2 + CLEAR_MM <= apart for apart in others):
            sizes[axis] = max(size, sizes.get(axis, 0))
    return tuple(Round(size, axis) for axis, size in sizes.items())


def _bracket(layout: Layout, housing: Housing, wall: Wall, number: int) -> Part:
    """A boss round the bearing, on the shortest leg to the floor, a side or the lid that clears all else."""
    shaft = layout.shafts[(wall.bracket_for or 0) - 1]
    seat = next(b.outer_diameter_mm for b in shaft.bearings if _wall_at([wall], b.centre_mm))
    boss, half = seat / 2 + WEB_MM - CLEAR_MM, shaft.diameter_mm / 2
    # A cluster may be anywhere on its travel.
    travel = {cluster.name: cluster.travel_mm for cluster in layout.clusters}
    discs = [(other.axis, _thickest_mm(other) / 2) for other in layout.shafts if other.axis != shaft.axis]
    discs += [
        (layout.shafts[gear.shaft - 1].axis, gear.tip_diameter_mm / 2)
        for gear in layout.gears
        if gear.ends_mm[0] < wall.end_mm
        and gear.ends_mm[1] + travel.get(gear.cluster or "", 0) > wall.start_mm
    ]
    y, z = shaft.axis.real, shaft.axis.imag
    legs = {-1j: z, -1 + 0j: y, 1 + 0j: housing.width_mm - y, 1j: housing.height_mm - z}

    def is_blocked(way: complex) -> bool:
        seen = (((axis - shaft.axis) / way, radius) for axis, radius in discs)
        return any(at.real > 0 and abs(at.imag) < radius + half + CLEAR_MM for at, radius in seen)

    way = min(legs, key=lambda way: (is_blocked(way), way == 1j, legs[way]))
    layers = [Layer(wall.start_mm, wall.end_mm, Round(2 * boss), (Round(seat),))]
    if not is_blocked(way):
        ends = complex(seat / 2 + CLEAR_MM, -half), complex(legs[way] - housing.shell_mm, half)
        layers.append(Layer(wall.start_mm, wall.end_mm, Polygon.between(*ends, way)))
    text = f"Bracket for a bearing of {seat:g} mm"
    note = "Its support is not designed." if is_blocked(way) else "Its leg is not rated."
    return Part(f"bracket-{number}", "housing", layers, [Place(shaft.axis)], text, _MATERIAL, notes=[note])
