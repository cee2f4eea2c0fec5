"""The parts that only a housed box has, for its developed section. `k` is in pixels to the mm."""

from synth.report.draw.sketch import GREY, INK, PAPER, Bounds, Label, Pen, Sketch
from synth.transmission.layout.mounting import Mounting
from synth.transmission.layout.parts import DogClutch, Gear, Housing, Hub, Layout, Shaft

CASTING = Pen(INK, 0.9, "#dcd8cf", layer="HOUSING")
SHAFT = Pen(INK, 1, PAPER, layer="SHAFTS")
_FINE = Pen(INK, 0.6, layer="SHAFTS")
SPACER = Pen(INK, 0.5, "#8d949c", layer="SHAFTS")
_RINGS = {"spacer": SPACER, "sleeve": SPACER, "circlip": SPACER._replace(fill=INK)}
_BOSS_MM = 8.0


def draw_walls(sketch: Sketch, k: float, layout: Layout, housing: Housing, inside: Bounds) -> None:
    """The shell above and below, and the walls between. A bracket is drawn round its own bearing alone."""
    for top in (inside.top - housing.shell_mm, inside.bottom):
        sketch.box(CASTING, 0, k * top, k * housing.length_mm, k * (top + housing.shell_mm))
    for wall in housing.walls:
        top, bottom = inside.top, inside.bottom
        if wall.bracket_for:
            shaft = layout.shafts[wall.bracket_for - 1]
            reach = max(bearing.outer_diameter_mm for bearing in shaft.bearings) / 2 + _BOSS_MM / 2
            top, bottom = shaft.offset_mm - reach, shaft.offset_mm + reach
        sketch.group("wall").box(CASTING, k * wall.start_mm, k * top, k * wall.end_mm, k * bottom)


def draw_shaft(sketch: Sketch, k: float, shaft: Shaft, mounting: Mounting | None) -> None:
    """With its splines, spacers and circlips, any larger journal, and its bore."""
    y = k * shaft.offset_mm

    def length(start_mm: float, end_mm: float, diameter_mm: float) -> None:
        sketch.box(SHAFT, k * start_mm, y - k * diameter_mm / 2, k * end_mm, y + k * diameter_mm / 2)

    length(shaft.start_mm, shaft.end_mm, shaft.diameter_mm)
    for bearing in shaft.bearings:
        if (bore := bearing.bore_mm or 0) > shaft.diameter_mm:
            length(*bearing.ends_mm, bore)
    for kind, start, end, inner, outer in mounting.rings if mounting else ():
        if kind == "shoulder":
            length(start, end, outer)
        for side in (-1, 1) if kind != "shoulder" else ():
            sketch.box(_RINGS[kind], k * start, y + side * k * inner / 2, k * end, y + side * k * outer / 2)
    for splines in shaft.splines or ():
        length(splines.start_mm, splines.end_mm, splines.major_diameter_mm)
        for across in (splines.minor_diameter_mm, splines.width_mm):
            for at in (y - k * across / 2, y + k * across / 2):
                sketch.line(_FINE, (k * splines.start_mm, at), (k * splines.end_mm, at))
    for side in (-1, 1) if shaft.bore_mm else ():
        at = y + side * k * (shaft.bore_mm or 0) / 2
        sketch.line(_FINE._replace(dash="5 3"), (k * shaft.start_mm, at), (k * shaft.end_mm, at))


def draw_hub(
    sketch: Sketch, pen: Pen, k: float, hub: Hub, y: float, slid_mm: float = 0, groove: bool = False
) -> None:
    """A plain collar, or one with a groove for a shift fork."""
    x, half, radius = k * (hub.centre_mm + slid_mm), k * hub.width_mm / 2, k * hub.diameter_mm / 2
    if not groove:
        sketch.box(pen, x - half, y - radius, x + half, y + radius)
        return
    neck, flange = radius - min(k * 4, radius / 5), max(min(k * 3, half / 2), half - k * 4)
    sketch.box(pen, x - half, y - neck, x + half, y + neck)
    for start in (x - half, x + half - flange):
        sketch.box(pen, start, y - radius, start + flange, y + radius)


def draw_dogs(sketch: Sketch, pen: Pen, k: float, clutch: DogClutch, y: float) -> None:
    """Those of its cup and its loose gear. The sleeve is drawn over them, and hides those that it engages."""
    for at in clutch.positions:
        if dogs := at.dogs:
            side = 1 if at.offset_mm > 0 else -1
            face = clutch.centre_mm + at.offset_mm + side * clutch.width_mm / 2
            for half in (-k / 2, k / 2):
                inner, outer = y + half * dogs.inner_diameter_mm, y + half * dogs.outer_diameter_mm
                sketch.box(pen, k * face, inner, k * (face - side * dogs.height_mm), outer)


def name_bearings(sketch: Sketch, k: float, layout: Layout) -> None:
    """Up the wall, under each bearing or else over it, wherever there is room."""
    seats = [(s.offset_mm, b) for s in layout.shafts for b in s.bearings if not b.pilot_in]
    taken = [(b.centre_mm, y - b.outer_diameter_mm / 2, y + b.outer_diameter_mm / 2) for y, b in seats]
    for y, bearing in (seat for seat in seats if seat[1].designation):
        label = Label(bearing.designation or "", (0, 0), 9, colour=GREY, angle=-90)
        half = (label.width / 2 + 2) / k
        for side in (1, -1):
            middle = y + side * (bearing.outer_diameter_mm / 2 + half + 1e-6)
            near = ((low, high) for x, low, high in taken if abs(x - bearing.centre_mm) < 12 / k)
            if all(high <= middle - half or middle + half <= low for low, high in near):
                taken.append((bearing.centre_mm, middle - half, middle + half))
                sketch.add(label._replace(at=(k * bearing.centre_mm, k * middle)))
                break


def link_unfolded(sketch: Sketch, k: float, layout: Layout, centres_mm: dict[int, float]) -> None:
    """A dashed line for each pair of a loop whose gears the unfolding has parted."""
    fixed: dict[tuple[int, int], Gear] = {}
    mates: dict[tuple[int, int], list[Gear]] = {}
    for gear in layout.gears:
        for role in gear.roles:
            mates.setdefault((role.stage, role.pair), []).append(gear)
            if not gear.cluster:
                fixed[role.stage, role.pair] = gear
    for pair, gears in mates.items():
        (top, upper), (bottom, lower) = sorted(
            (layout.shafts[gear.shaft - 1].offset_mm, gear.tip_diameter_mm / 2) for gear in gears
        )
        if pair[0] in centres_mm and bottom - top > centres_mm[pair[0]] + 1e-6:
            x = k * fixed[pair].centre_mm
            sketch.line(
                Pen(INK, 0.9, dash="3 3", layer="PITCH"), (x, k * (top + upper)), (x, k * (bottom - lower))
            )
