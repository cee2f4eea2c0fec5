"""A planetary stage seen along its axis, with true teeth in mesh."""

import cmath
import math
from collections.abc import Mapping

from synth.core.errors import InputError
from synth.core.words import counted
from synth.elements.gears.outline import corners
from synth.report.draw.sketch import (
    CENTRE_LINE,
    GREY,
    INK,
    PAPER,
    SOLID,
    THIN,
    Circle,
    Label,
    Line,
    Pen,
    Point,
    Sketch,
)
from synth.report.shop.wheels import Wheel
from synth.transmission.parts import Epicyclic, Gear

_RADIUS = 220
_RIM_MODULES = 4.5  # outside the ring's pitch circle; the rim is not sized
_RING, _SUN, _PLANET = (Pen(INK, 0.9, fill, layer="GEARS") for fill in ("#d4d8dd", "#f1f2f4", "#a9c7e8"))


class PlanetaryView:
    """The sun, the planets on their carrier, and the ring."""

    def __init__(self, link: Epicyclic, wheels: Mapping[Gear, Wheel], pressure_angle: float) -> None:
        self._link, self._stage = link, link.stage
        outer, inner = link.stage.meshes
        self._count, self._teeth = outer.driven.quantity, (*outer.pair, inner.driven.teeth)
        self._wheels = wheels[outer.driver], wheels[outer.driven], wheels[inner.driven]
        self._centres = float(outer.geometry(pressure_angle).centre_distance)  # in modules
        _, planet, ring = self._teeth
        self._rim = max(ring / 2, self._centres + planet / 2) + max(_RIM_MODULES, ring / 24)
        self._module = _RADIUS / self._rim  # in pixels
        self.scale = self._module / (self._stage.module_mm or 1)

    def _gear(self, wheel: Wheel, centre: Point, turned: float, pen: Pen) -> Line | Circle:
        try:
            edges = [edge.moved(complex(*centre), cmath.rect(self.scale, turned)) for edge in wheel.edges(3)]
        except InputError:  # no cutter could make these teeth
            return Circle(centre, self._module * wheel.teeth / 2, pen)
        return Line([(point.real, point.imag) for point in corners(edges)], pen, closed=True)

    def sketch(self) -> Sketch:
        """The first planet is at the top."""
        sketch, module, count = Sketch(), self._module, self._count
        sun, planet, ring = self._teeth
        orbit, up = module * self._centres, -math.pi / 2
        # A tooth of the sun points up, into a space of the first planet. Whether that planet has a tooth or
        # a space at its far side decides the ring's.
        sketch.add(Circle((0, 0), _RADIUS, _RING._replace(width=1.2)))
        ring_turn = up + math.pi / ring * (planet % 2 == 0)
        sketch.add(self._gear(self._wheels[2], (0, 0), ring_turn, _RING._replace(fill=PAPER)))
        sketch.add(self._gear(self._wheels[0], (0, 0), up, _SUN))
        pins = []
        for number in range(count):
            round_by = math.tau * number / count
            pins.append((orbit * math.cos(up + round_by), orbit * math.sin(up + round_by)))
            rolled = round_by * (1 + sun / planet)
            sketch.add(
                self._gear(self._wheels[1], pins[-1], up + math.pi + math.pi / planet + rolled, _PLANET)
            )
        pitch = CENTRE_LINE._replace(width=0.5, layer="PITCH")
        for centre, teeth in (((0.0, 0.0), sun), ((0.0, 0.0), ring), *((pin, planet) for pin in pins)):
            sketch.add(Circle(centre, module * teeth / 2, pitch))
        hub = min(module * min(sun, planet) / 7, 9)
        for pin in pins:
            sketch.line(Pen(GREY, round(hub * 0.7, 1), layer="SHAFTS"), (0, 0), pin)
        sketch.add(*(Circle(at, hub, Pen(INK, 1.2, PAPER, layer="SHAFTS")) for at in [(0, 0), *pins]))
        self._call_outs(sketch, orbit)
        return sketch

    def _call_outs(self, sketch: Sketch, orbit: float) -> None:
        link, stage, module, count = self._link, self._stage, self._module, self._count
        sun, planet, ring = self._teeth
        ends = {link.driver_shaft: "input", link.driven_shaft: "output"}
        roles = {member: ends.get(shaft, "fixed") for member, shaft in link.members.items()}
        between = math.pi / count - math.pi / 2 if count > 1 else 0
        on_rim = _RADIUS - module * (self._rim - ring / 2 - 1.25) / 2
        on_sun = module * sun / 3.4
        members = [
            (f"Ring, {ring} teeth", roles["ring"], (on_rim * 0.38, -on_rim * 0.925)),
            (f"{counted(count, 'planet')}, {planet} teeth", "", (module * planet / 3.6, -orbit)),
            ("Carrier", roles["carrier"], (0, -0.66 * orbit)),
            (f"Sun, {sun} teeth", roles["sun"], (on_sun * math.cos(between), on_sun * math.sin(between))),
        ]
        x, row = _RADIUS + 24, -math.inf
        for name, role, point in members:
            row = max(point[1], row + 36)
            sketch.line(THIN._replace(stroke=INK), point, (x - 24, row), (x - 5, row))
            sketch.add(
                Circle(point, 2, SOLID._replace(stroke=PAPER)), Label(name, (x, row), 12, "start", bold=True)
            )
            if role:
                sketch.add(Label(role, (x, row + 14), 11, "start", GREY))

        x = -_RADIUS - 18
        for y in (0, -orbit):
            sketch.line(CENTRE_LINE, (x - 6, y), (0, y))
        sketch.arrow((x, 0), (x, -orbit), both=True)
        lines = [f"{self._centres:g} modules"]
        if stage.module_mm:
            lines = [f"{self._centres * stage.module_mm:g}", f"m {stage.module_mm:g}"]
        lines += [f"b {stage.face_width_mm:g}"] if stage.face_width_mm else []
        sketch.size_note(lines, x - 8, -orbit / 2, "end")
