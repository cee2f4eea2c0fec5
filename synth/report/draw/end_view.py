"""A housed box seen along its shafts, from the input end."""

from itertools import groupby

from synth.core.result import teeth_text
from synth.report.draw.housing_parts import CASTING, SHAFT
from synth.report.draw.labels import spread
from synth.report.draw.runs import pair_part
from synth.report.draw.sketch import CENTRE_LINE, GREY, INK, PAPER, THIN, Circle, Label, Pen, Point, Sketch
from synth.transmission.graph import Transmission
from synth.transmission.layout.parts import Housing, Layout

_SIZE = 460
# The stages differ in their dashes too, for printing in black and white.
_STAGES = [
    Pen(colour, 1.1, dash=dash, layer="PITCH")
    for colour, dash in (
        ("#17508f", None),
        ("#a3271c", "7 2"),
        ("#1d6b3a", "2 2"),
        ("#7a4b00", "9 2 2 2"),
        ("#5b2d8a", "14 3"),
        ("#0b6470", "4 4"),
    )
]
_BEARING = Pen(GREY, 0.6, "#eceef1", layer="BEARINGS")


def end_view(transmission: Transmission, layout: Layout, housing: Housing) -> Sketch:
    """The pitch circles of every gear, each stage in its own line, with the place of each axis."""
    sketch, k = Sketch(), _SIZE / max(housing.width_mm, housing.height_mm)
    width, height, shell = k * housing.width_mm, k * housing.height_mm, k * housing.shell_mm

    def at(number: int) -> Point:
        axis = layout.shafts[number - 1].axis
        return k * axis.real, height - k * axis.imag

    sketch.box(CASTING, 0, 0, width, height)
    sketch.box(CASTING._replace(fill=PAPER), shell, shell, width - shell, height - shell)
    for shaft in layout.shafts:
        outer = max(bearing.outer_diameter_mm for bearing in shaft.bearings)
        sketch.add(Circle(at(shaft.number), k * outer / 2, _BEARING))
    for gear in layout.gears:
        pen = _STAGES[(gear.roles[0].stage - 1) % len(_STAGES)]
        parts = [pair_part(role.stage - 1, role.pair - 1) for role in gear.roles]
        group = sketch.group("gear", *parts, tip=f"{gear.teeth} teeth")
        group.add(Circle(at(gear.shaft), k * gear.pitch_diameter_mm / 2, pen))
    for mesh in (stage.meshes[0] for stage in transmission.stages):
        sketch.line(CENTRE_LINE, at(mesh.driver_shaft.number), at(mesh.driven_shaft.number))

    rows = []
    by_place = sorted(layout.shafts, key=lambda shaft: at(shaft.number)[::-1])
    for centre, shafts in ((c, list(each)) for c, each in groupby(by_place, lambda shaft: at(shaft.number))):
        sketch.add(Circle(centre, k * max(shaft.diameter_mm for shaft in shafts) / 2, SHAFT))
        names = ", ".join(transmission.shafts[s.number - 1].name.removeprefix("shaft ") for s in shafts)
        sketch.add(Label(names, centre, 11, bold=True))
        rows.append(
            (centre[1], f"Shaft {names}: y {shafts[0].axis.real:.2f} mm, z {shafts[0].axis.imag:.2f} mm")
        )
    for (_, text), y in zip(rows, spread([y for y, _ in rows], 16), strict=True):
        sketch.add(Label(text, (width + 14, y), 11, "start"))

    for x in (0, width):
        sketch.line(THIN, (x, height + 4), (x, height + 29))
    sketch.arrow((0, height + 24), (width, height + 24), both=True)
    sketch.add(Label(f"{housing.width_mm:g}", (width / 2, height + 15), is_length=True))
    for y in (0, height):
        sketch.line(THIN, (-4, y), (-25, y))
    sketch.arrow((-20, 0), (-20, height), both=True)
    sketch.add(Label(f"{housing.height_mm:g}", (-30, height / 2), angle=-90, is_length=True))
    for row, stage in enumerate(transmission.stages):
        y, mesh = height + 50 + 16 * row, stage.meshes[0]
        start, end = (layout.shafts[each.number - 1].axis for each in (mesh.driver_shaft, mesh.driven_shaft))
        apart = abs(start - end)
        pairs = teeth_text([each.pair for each in stage.meshes])
        sketch.line(_STAGES[row % len(_STAGES)], (0, y), (20, y))
        sketch.add(Label(f"{stage.name}: {pairs}, centres {round(apart, 3):g} mm", (26, y), 11, "start", INK))
    return sketch
