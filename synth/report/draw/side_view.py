"""The gear arrangement of any transmission with parallel shafts, seen from the side, to one scale."""

from itertools import groupby, pairwise
from typing import Literal

from synth.core.words import capitalised
from synth.report.draw.housing_parts import (
    CASTING,
    SHAFT,
    SPACER,
    draw_dogs,
    draw_hub,
    draw_shaft,
    draw_walls,
    link_unfolded,
    name_bearings,
)
from synth.report.draw.labels import spread
from synth.report.draw.runs import pair_part
from synth.report.draw.sketch import CENTRE_LINE, GREY, INK, PAPER, THIN, Bounds, Circle, Label, Pen, Sketch
from synth.transmission.graph import Transmission
from synth.transmission.layout.mounting import mountings
from synth.transmission.layout.parts import Bearing, Cluster, DogClutch, Gear, Layout, Shaft

Mounting = Literal["fixed", "sliding", "loose", "behind"]

SHARED_MARK = "S"

# The fills differ in lightness, and each mounting has its own mark, for printing in black and white.
_GEARS: dict[Mounting, Pen] = {
    "fixed": Pen(INK, 1.2, "#f1f2f4", layer="GEARS"),
    "sliding": Pen(INK, 1.2, "#a9c7e8", layer="GEARS"),
    "loose": Pen(INK, 1.2, "#a9c7e8", layer="GEARS"),
    "behind": Pen(INK, 1.1, dash="5 3", layer="GEARS"),
}
_KEY: dict[Mounting, str] = {"fixed": "fixed gear", "sliding": "sliding cluster", "loose": "loose gear"}
_BEARING = Pen(INK, 0.9, PAPER, layer="BEARINGS")
_CLUTCH = Pen(INK, 1.2, "#b4bac1", layer="GEARS")
_WIDTH, _HEIGHT, _LARGEST = 560, 660, 1100
_ROOM_MM = 8  # between the parts and the shell
_STUB = 34  # of the arrows that show power in and out


class SideView:
    """The transmission in its lowest speed. `scale` is in pixels to the mm."""

    def __init__(
        self, transmission: Transmission, layout: Layout, is_nominal: bool, pressure_angle: float
    ) -> None:
        self._transmission, self._layout, self._is_nominal = transmission, layout, is_nominal
        self._shafts = [shaft for shaft in layout.shafts if not shaft.behind_mm]
        self._centres = {  # of each stage that is between two shafts
            stage.number: stage.centre_distance_mm(pressure_angle)
            for stage in transmission.stages
            if stage.shifts or len(stage.meshes) == 1
        }
        self._lowest = layout.positions(transmission.slowest)
        self._mountings: dict[Gear, Mounting] = {}
        for part, gear in zip(transmission.gears, layout.gears, strict=False):
            behind = layout.shafts[gear.shaft - 1].behind_mm
            self._mountings[gear] = (
                "behind" if behind else "sliding" if gear.cluster else "loose" if part.is_loose else "fixed"
            )
        reaches = [(x, s.offset_mm, s.diameter_mm) for s in self._shafts for x in (s.start_mm, s.end_mm)]
        reaches += [(g.centre_mm, self._y(g.shaft), g.tip_diameter_mm / 2) for g in layout.gears]
        if layout.housing:
            reaches += [(0, s.offset_mm, b.outer_diameter_mm / 2) for s in self._shafts for b in s.bearings]
        room = _ROOM_MM if layout.housing else 0
        corners = ((x, y + side * radius + side * room) for x, y, radius in reaches for side in (-1, 1))
        self._extent = extent = Bounds.round(corners)
        # Enough to fill a page, or more if the smallest gear needs room for its count.
        widths = [gear.face_width_mm for gear in layout.gears]
        fills = min(_WIDTH / extent.width, _HEIGHT / extent.height, 44 / max(widths))
        legible = max(11 / min(widths), 44 / min(gear.tip_diameter_mm for gear in layout.gears))
        self.scale = min(max(fills, legible), _LARGEST / max(extent.width, extent.height))

    def _y(self, shaft: int) -> float:
        return self._layout.shafts[shaft - 1].offset_mm

    def sketch(self) -> Sketch:
        """The drawing, with its dimensions and its key."""
        sketch, k, extent, layout = Sketch(), self.scale, self._extent, self._layout
        left, right, bottom = k * extent.left - _STUB - 10, k * extent.right + _STUB + 14, k * extent.bottom
        if layout.housing:
            draw_walls(sketch, k, layout, layout.housing, extent)
            name_bearings(sketch, k, layout)
            bottom += k * layout.housing.shell_mm
        mounted = mountings(layout)
        for clutch in layout.clutches or ():
            draw_dogs(sketch, _CLUTCH, k, clutch, k * self._y(clutch.shaft))
            if clutch.cup:
                draw_hub(sketch, _CLUTCH, k, clutch.cup, k * self._y(clutch.shaft))
        for shaft in self._shafts:
            draw_shaft(sketch, k, shaft, mounted.get(shaft.number))
            for bearing in (each for each in shaft.bearings if each.bore_mm or not each.pilot_in):
                _bearing(sketch, k, shaft, bearing)
        link_unfolded(sketch, k, layout, self._centres)
        self._axes(sketch, left, right)
        for gear in sorted(layout.gears, key=lambda gear: self._mountings[gear] != "behind"):
            if not gear.cluster:
                self._gear(sketch, gear)
        for cluster in layout.clusters:
            self._cluster(sketch, cluster)
        for clutch in layout.clutches or ():
            self._clutch(sketch, clutch)
        self._centre_distances(sketch, right)
        if not self._is_nominal:
            bottom += 30
            for x in (0, layout.length_mm):
                shaft = min(self._shafts, key=lambda each: min(abs(each.start_mm - x), abs(each.end_mm - x)))
                under = k * (shaft.offset_mm + shaft.bearings[1].outer_diameter_mm / 2) + 4
                sketch.line(THIN, (k * x, bottom - 26 if layout.housing else under), (k * x, bottom + 5))
            sketch.arrow((0, bottom), (k * layout.length_mm, bottom), both=True)
            at = k * layout.length_mm / 2, bottom - 9
            sketch.add(Label(f"{round(layout.length_mm, 2):g}", at, is_length=True))
        sketch.place(self._key(), left, bottom + 20)
        return sketch

    def _axes(self, sketch: Sketch, left: float, right: float) -> None:
        k, parts = self.scale, self._transmission.shafts
        by_depth = groupby(sorted(self._shafts, key=lambda s: s.offset_mm), lambda s: k * s.offset_mm)
        axes = [(y, [parts[shaft.number - 1] for shaft in shafts]) for y, shafts in by_depth]
        for (y, shafts), row in zip(axes, spread([y for y, _ in axes], 30), strict=True):
            sketch.line(CENTRE_LINE, (left, y), (right + 6, y))
            note = ", ".join(f"Ø{shaft.diameter_mm:g}" for shaft in shafts if shaft.diameter_mm)
            name = ", ".join(shaft.name for shaft in shafts)
            sketch.add(Label(capitalised(name), (left - 6, row - 7 * bool(note)), 12, "end", bold=True))
            if note:
                sketch.add(Label(note, (left - 6, row + 7), 11, "end", GREY))
        first, last = self._shafts[0], self._shafts[-1]
        for text, x, shaft in (("in", k * first.start_mm - _STUB, first), ("out", k * last.end_mm + 4, last)):
            sketch.arrow((x, k * shaft.offset_mm), (x + _STUB - 4, k * shaft.offset_mm), head=10)
            sketch.add(Label(text, (x + 11, k * shaft.offset_mm - 10), 11))

    def _centre_distances(self, sketch: Sketch, x: float) -> None:
        """Beside each are the stages that span it, and their sizes."""
        spans: dict[tuple[float, float, float], list[str]] = {}
        for stage in self._transmission.stages:
            modules = dict.fromkeys(f"{mm:g}" for mesh in stage.meshes if (mm := mesh.driver.module_mm))
            sizes = [f"m {' and '.join(modules)}"] if modules else []
            sizes += [f"b {stage.face_width_mm:g}"] if stage.face_width_mm else []
            shafts = {
                shaft.number for mesh in stage.meshes for shaft in (mesh.driver_shaft, mesh.driven_shaft)
            }
            depths = sorted(shaft.offset_mm for shaft in self._shafts if shaft.number in shafts)
            for top, bottom in pairwise(depths):
                apart = round(self._centres.get(stage.number, bottom - top), 3)
                lines = spans.setdefault((top, bottom, apart), [f"{apart:g}{'' if modules else ' modules'}"])
                lines.append(f"{stage.name}: {', '.join(sizes)}" if sizes else stage.name)
        k, tallest, columns = self.scale, 14 * max(map(len, spans.values())) + 4, list[float]()
        for top, bottom, _ in sorted(spans):  # those that overlap stand side by side
            column = next((n for n, end in enumerate(columns) if end <= top + 1e-6), len(columns))
            columns[column : column + 1] = [bottom]
            sketch.arrow((x + 8 * column, k * top), (x + 8 * column, k * bottom), both=True)
        ordered = sorted(spans, key=lambda span: span[0] + span[1])
        middles = spread([k * (top + bottom) / 2 for top, bottom, _ in ordered], tallest)
        for span, middle in zip(ordered, middles, strict=True):
            sketch.size_note(spans[span], x + 8 * len(columns), middle, "start")

    def _clutch(self, sketch: Sketch, clutch: DogClutch) -> None:
        """The sleeve in its place for the lowest speed. With a housing it has a groove."""
        k, y, slid = self.scale, self.scale * self._y(clutch.shaft), self._lowest[clutch.name].offset_mm
        group, x = sketch.group("cluster"), k * (clutch.centre_mm + slid)
        draw_hub(group, _CLUTCH, k, clutch, y, slid, groove=clutch.joint is not None)
        _mark(group, "sliding", x, y, k * clutch.width_mm)
        if self._layout.clusters or self._layout.housing:
            group.add(Label(clutch.name, (x, y + k * clutch.diameter_mm / 2 + 9), 11, bold=True))

    def _key(self) -> Sketch:
        key, x = Sketch(), 0.0
        entries = [
            (text, _GEARS[each], each) for each, text in _KEY.items() if each in self._mountings.values()
        ]
        if self._layout.clutches:
            entries.append(("dog clutch", _CLUTCH, "sliding"))
        for text, pen, mounting in entries:
            key.box(pen._replace(layer="NOTES"), x, -8, x + 20, 8)
            _mark(key, mounting, x + 10, 0, 20)
            key.add(label := Label(text, (x + 26, 0), 11, "start"))
            x += label.width + 46
        _crossed_box(key, _BEARING._replace(layer="NOTES"), x, -7, x + 14, 7)
        key.add(label := Label("bearing", (x + 20, 0), 11, "start"))
        for text, pen in (("spacer", SPACER), ("housing", CASTING)) if self._layout.housing else ():
            x = label.at[0] + label.width + 20
            key.box(pen._replace(layer="NOTES"), x, -8, x + 20, 8)
            key.add(label := Label(text, (x + 26, 0), 11, "start"))
        return key

    def _cluster(self, sketch: Sketch, cluster: Cluster) -> None:
        """Its gears on one hub, and the splines over all its travel."""
        k = self.scale
        shaft = self._layout.shafts[cluster.shaft - 1]
        slid = self._lowest[cluster.name].offset_mm
        gears = [gear for gear in self._layout.gears if gear.cluster == cluster.name]
        y, ends = k * shaft.offset_mm, [x for gear in gears for x in gear.ends_mm]
        start, end = min(ends), max(ends)
        for spline in () if shaft.splines else (y - k * shaft.diameter_mm / 4, y + k * shaft.diameter_mm / 4):
            pen = SHAFT._replace(width=0.7, fill="none")
            sketch.line(pen, (k * start, spline), (k * (end + cluster.travel_mm), spline))
        root = min(gear.tip_diameter_mm - 4.5 * gear.module_mm for gear in gears)
        hub = k * max(min(2 * shaft.diameter_mm, (shaft.diameter_mm + root) / 2), shaft.diameter_mm) / 2
        group = sketch.group("cluster")
        group.box(_GEARS["sliding"], k * (start + slid), y - hub, k * (end + slid), y + hub)
        if cluster.groove:
            draw_hub(group, _GEARS["sliding"], k, cluster.groove, y, slid, groove=True)
        for gear in gears:
            self._gear(group, gear, slid)

    def _gear(self, sketch: Sketch, gear: Gear, slid_mm: float = 0) -> None:
        k, mounting = self.scale, self._mountings[gear]
        x, y, half = k * (gear.centre_mm + slid_mm), k * self._y(gear.shaft), k * gear.face_width_mm / 2
        half *= 1.4 if mounting == "behind" else 1
        parts = [pair_part(role.stage - 1, role.pair - 1) for role in gear.roles]
        group = sketch.group("gear", *parts, tip=f"{gear.teeth} teeth")
        pen, pitch, radius = _GEARS[mounting], k * gear.pitch_diameter_mm / 2, k * gear.tip_diameter_mm / 2
        # The fill stops where the mate's teeth end, so that a mesh shows the tips of both gears.
        inner, outer = 4, max(2 * pitch - radius - 0.6, 0)
        group.box(Pen("none", 0, pen.fill), x - half, y - outer, x + half, y + outer)
        group.box(pen._replace(fill="none"), x - half, y - radius, x + half, y + radius)
        if mounting == "behind":
            group.add(Label(f"idler {gear.teeth}", (x + half + 4, y), 11, "start"))
            return
        _mark(group, mounting, x, y, 2 * half)
        for side in (-1, 1):
            group.line(
                Pen(INK, 0.45, layer="PITCH"), (x - half, y + side * pitch), (x + half, y + side * pitch)
            )
        is_shared = len({role.stage for role in gear.roles}) > 1
        for text, side in ((str(gear.teeth), -1), (SHARED_MARK if is_shared else gear.cluster, 1)):
            if text:
                ems = Label(text, (0, 0), 1).width
                level = min(12, (2 * half - 3) / ems, outer - inner)
                turned = min(12, 2 * half - 1.5, (outer - inner) / ems)
                size, angle = (level, 0) if level >= min(turned, 9.5) or len(text) == 1 else (turned, -90)
                at = x, y + side * min((inner + outer) / 2, 22)
                group.add(Label(text, at, max(size, 3), bold=side == 1, angle=angle))


def _crossed_box(sketch: Sketch, pen: Pen, left: float, top: float, right: float, bottom: float) -> None:
    sketch.box(pen, left, top, right, bottom)
    sketch.line(pen._replace(width=0.6), (left, top), (right, bottom))
    sketch.line(pen._replace(width=0.6), (left, bottom), (right, top))


def _bearing(sketch: Sketch, k: float, shaft: Shaft, bearing: Bearing) -> None:
    left, right = (k * x for x in bearing.ends_mm)
    for side in (-1, 1):
        inner, outer = (
            k * (shaft.offset_mm + side * across / 2)
            for across in (bearing.bore_mm or shaft.diameter_mm, bearing.outer_diameter_mm)
        )
        _crossed_box(sketch, _BEARING, left, inner, right, outer)


def _mark(sketch: Sketch, mounting: Mounting, x: float, y: float, room: float) -> None:
    """A cross for a keyed gear, arrows for what slides, and a ring for a gear that turns on its shaft."""
    reach = min(room * 0.28, 3.6)
    if mounting == "fixed":
        for side in (-1, 1):
            sketch.line(Pen(INK, 1.1), (x - reach, y - side * reach), (x + reach, y + side * reach))
    elif mounting == "sliding":
        reach = min(room * 0.4, 9)
        sketch.arrow((x - reach, y), (x + reach, y), both=True, head=min(reach * 0.7, 5))
    elif mounting == "loose":
        sketch.add(Circle((x, y), reach, Pen(INK, 1.1, PAPER)))
