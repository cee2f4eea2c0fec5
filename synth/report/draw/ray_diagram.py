"""The ray diagram: the real speed of every shaft, on a logarithmic grid of the targets."""

import math
from collections.abc import Iterator, Sequence
from itertools import product
from typing import NamedTuple

from synth.core.result import teeth_text
from synth.gearbox.box import Box
from synth.gearbox.result import Design
from synth.gearbox.structures.groups import CLUTCH
from synth.gearbox.structures.rays import Node, rays_of
from synth.report.document import figure
from synth.report.draw.labels import LabelPlacer, spread
from synth.report.draw.runs import BELT_PART, edges_of, node_part, pair_part, ray_part, signed
from synth.report.draw.sketch import (
    BLUE,
    FAINT,
    GREY,
    GRID,
    INK,
    PAPER,
    RED,
    THIN,
    Circle,
    Label,
    Pen,
    Point,
    Sketch,
    rectangle,
)

# All dark, so that they print as black. Colour only helps the eye: the slope already tells the pair.
_PAIR_COLOURS = (BLUE, "#8a3b12", "#1d6333", "#5b2d86", "#0f5f66", INK)
_ROW = 14.0  # the least distance between two lines of figures
_TALLEST = 1300
_OVERHANG = 18
_LEFT = -46  # of the grid, leaving room for the speed of the first shaft


class _Ray(NamedTuple):
    part: str
    start: Point
    end: Point


class _Scale:
    """Heights for speeds. The highest is at 0."""

    def __init__(self, targets: Sequence[float], speeds: Sequence[float]) -> None:
        self._top = math.log(max(*targets, *speeds))
        span = self._top - math.log(min(*targets, *speeds)) or 1
        step = math.log(targets[-1] / targets[0]) / max(len(targets) - 1, 1) or span / 4
        step_height = min(max(440 * step / span, 26), 64)
        self._height = min(step_height / step, _TALLEST / span)
        self.step = step * self._height
        self.bottom = span * self._height

    def __call__(self, rpm: float) -> float:
        return (self._top - math.log(rpm)) * self._height


def ray_diagram(design: Design, box: Box) -> Sketch:
    """Shafts from left to right, and each spindle speed's figures beside it."""
    return _RayDiagram(design, box).sketch


class _RayDiagram:
    def __init__(self, design: Design, box: Box) -> None:
        self._formula = box.structure.formula
        self._design, self._placer, self.sketch = design, LabelPlacer(), Sketch()
        # Overlapping combinations meet in one node at slightly different speeds. The first is drawn.
        self._rpm: dict[Node, list[float]] = {}
        for run in box.runs:
            for node in {node for start, end, _ in rays_of(run.way) for node in (start, end)}:
                self._rpm.setdefault(node, []).append(float(run.shaft_rpm[node.shaft]))
        self._motor_rpm = box.spec.motor_speeds_rpm if design.belt else []
        self._targets = [speed.target_rpm for speed in design.speeds]
        self._y = _Scale(self._targets, [*self._motor_rpm, *(rpm[0] for rpm in self._rpm.values())])
        wide = min(max(self._y.bottom / 4.6, 460 / (self._formula.spindle + bool(design.belt)), 130), 210)
        self._xs = [110.0 if design.belt else 0.0]
        joins = zip(self._formula.joins, design.stages, strict=True)
        fanned = {driven for (_, driven), stage in joins if len(stage.pairs) > 1}
        for shaft in range(1, len(design.shafts)):
            self._xs.append(self._xs[-1] + (wide if shaft in fanned else 110))
        self._rows = spread([self._y(target) for target in reversed(self._targets)], _ROW)[::-1]
        self._top = min(self._rows[-1], 0) - _OVERHANG
        self._bottom = max(self._rows[0], self._y.bottom) + _OVERHANG

        self._grid()
        self._shafts()
        fans = self._rays()
        self._nodes()
        self._spindle_table()
        self._label_rays(fans)
        self._label_nodes()

    def _at(self, node: Node) -> Point:
        return self._xs[node.shaft], self._y(self._rpm[node][0])

    def _write(self, label: Label) -> None:
        self.sketch.add(label)
        self._placer.avoid(label.corners)

    def _grid(self) -> None:
        right, step = self._xs[-1], self._y.step
        for target, row in zip(self._targets, self._rows, strict=True):
            y = self._y(target)
            self.sketch.line(GRID, (_LEFT, row), (_LEFT + 8, y), (right, y))
            self._write(Label(figure(target), (_LEFT - 4, row), 11, "end", GREY))
        if step >= 8:  # go on in equal steps as far as any shaft runs
            high, low = self._y(self._targets[-1]), self._y(self._targets[0])
            above = [high - step * i for i in range(1, int((high - self._top) / step) + 1)]
            below = [low + step * i for i in range(1, int((self._bottom - low) / step) + 1)]
            for y in above + below:
                self.sketch.line(Pen(FAINT, 0.8, dash="3 3"), (_LEFT, y), (right, y))
        self.sketch.add(Label("rpm", (_LEFT - 4, self._bottom + 14), 11, "end", GREY))

    def _shafts(self) -> None:
        design, below = self._design, self._bottom + 14
        names = [f"Shaft {shaft.name}" for shaft in design.shafts]
        roles = ["" if design.belt else "motor" if design.motor_stages or self._formula.motor else "input"]
        roles += [""] * (len(names) - 2) + ["spindle"]
        columns = list(zip(self._xs, names, roles, strict=True))
        if design.belt:
            columns.insert(0, (0.0, "Motor", ""))
        for x, name, role in columns:
            ends = (x, self._top), (x, self._bottom)
            self.sketch.line(Pen(INK, 1.2), *ends)
            self._placer.avoid(ends, 0.4)
            self._write(Label(name, (x, self._top - 11), bold=True))
            if role:
                self._write(Label(role, (x, self._top - 25), 11, colour=GREY))
        captions = [(self._xs[0] / 2, below, "Belt")] if design.belt else []
        terms = zip(design.stages, self._formula.stages, strict=True)
        names = [f"Stage {stage.name}: {term}" for stage, term in terms]
        names += ["Clutch" for _ in self._formula.clutches]
        slowest = [hop[:2] for hop in self._formula.ways[0].hops]
        for shafts, text in zip(self._formula.joins + self._formula.clutches, names, strict=True):
            left, right = (self._xs[shaft] for shaft in shafts)
            is_bypass = shafts not in slowest
            slowest = [each for each in slowest if each != shafts]  # a bypass may join the same two shafts
            if is_bypass:
                self.sketch.arrow((left, below + 14), (right, below + 14), both=True)
            captions.append(((left + right) / 2, below + 26 * is_bypass, text))
        for x, y, text in captions:
            self._write(Label(text, (x, y)))

    def _rays(self) -> dict[tuple[int, int], list[_Ray]]:
        """Draw them, and return those of each stage and pair from the bottom up."""
        fans: dict[tuple[int, int], list[_Ray]] = {}
        for start, end, (stage, pair) in edges_of(self._formula):
            ray = _Ray(ray_part(start, stage, pair), self._at(start), self._at(end))
            if stage == CLUTCH:
                self._draw(ray, Pen(INK, 1.4, dash="2 3"), f"clutch: {figure(self._rpm[start][0])} rpm")
                continue
            teeth = teeth_text([self._design.stages[stage].pairs[pair]])
            tip = f"{teeth}: {figure(self._rpm[start][0])} to {figure(self._rpm[end][0])} rpm"
            self._draw(ray, Pen(self._colour(stage, pair), 1.6), tip)
            fans.setdefault((stage, pair), []).append(ray)
        if belt := self._design.belt:
            ends = zip(self._motor_rpm, sorted(node for node in self._rpm if node.shaft == 0), strict=True)
            for rpm, node in ends:
                ray = _Ray(BELT_PART, (0, self._y(rpm)), self._at(node))
                self._draw(ray, Pen(INK, 1.6, dash="7 3"), f"belt, {belt.slip_percent:g} % slip")
            text = f"Ø{belt.driver_diameter_mm:g}/Ø{belt.driven_diameter_mm:g}"
            self._label_ray(BELT_PART, _along([ray], text, INK, -1))
        return fans

    def _colour(self, stage: int, pair: int) -> str:
        """The fast way of a bypass crosses the slow one, and starts from another colour."""
        return _PAIR_COLOURS[(pair + 2 * bool(self._formula.places[stage][1].offset)) % len(_PAIR_COLOURS)]

    def _draw(self, ray: _Ray, pen: Pen, tip: str) -> None:
        self.sketch.group("ray", ray.part, tip=tip).line(pen, ray.start, ray.end)
        self._placer.avoid((ray.start, ray.end), 1)

    def _points(self) -> Iterator[tuple[str, Point, list[float]]]:
        for rpm in self._motor_rpm:
            yield BELT_PART, (0, self._y(rpm)), [rpm]
        for node, speeds in sorted(self._rpm.items()):
            yield node_part(node), self._at(node), speeds

    def _nodes(self) -> None:
        for part, point, _ in self._points():
            self.sketch.group("node", part).add(dot := Circle(point, 3.2, Pen(INK, 1.3, PAPER)))
            self._placer.avoid(dot.corners, 20)

    def _spindle_table(self) -> None:
        design, x = self._design, self._xs[-1]
        columns = [
            ["Target", "rpm", *(figure(speed.target_rpm) for speed in design.speeds)],
            ["Actual", "rpm", *(_aligned(speed.actual_rpm) for speed in design.speeds)],
            ["Error", "%", *(signed(speed.error_percent) for speed in design.speeds)],
        ]
        if any(speed.alternatives for speed in design.speeds):
            columns.append(["Ways", "", *(str(len(speed.ways)) for speed in design.speeds)])
        edges = [x + 24]
        for column in columns:
            edges.append(edges[-1] + 12 + max(Label(text, (0, 0), bold=True).width for text in column))
        for edge, (head, unit, *_) in zip(edges[1:], columns, strict=True):
            self.sketch.add(Label(head, (edge, self._rows[-1] - 31), anchor="end", bold=True))
            if unit:
                self.sketch.add(Label(unit, (edge, self._rows[-1] - 18), 11, "end", GREY))
        for index, (speed, y) in enumerate(zip(design.speeds, self._rows, strict=True)):
            node = Node(self._formula.spindle, index)
            self.sketch.line(THIN, (x + 4, self._at(node)[1]), (x + 22, y), (x + 27, y))
            row = self.sketch.group("speed", node_part(node))
            row.box(Pen("none", 0, PAPER), x + 29, y - _ROW / 2, edges[-1] + 4, y + _ROW / 2)
            over = design.is_over(speed)
            for edge, column in zip(edges[1:], columns, strict=True):
                row.add(Label(column[index + 2], (edge, y), 12, "end", RED if over else INK, bold=over))
            if over:
                row.add(Label("over", (edges[-1] + 8, y), 11, "start", RED))
        self._placer.avoid(rectangle(x + 1, self._top, edges[-1], self._bottom))

    def _label_rays(self, fans: dict[tuple[int, int], list[_Ray]]) -> None:
        """Parallel rays are one pair, so one of them is labelled: an outermost, where there is most room."""
        for (stage, pair), rays in sorted(fans.items()):
            pairs = self._design.stages[stage].pairs
            is_low = pair < (len(pairs) - 1) / 2
            outward = rays if is_low else rays[::-1]
            candidates, text = outward[:5] + outward[5:][-2:], teeth_text([pairs[pair]])
            choices = _along(candidates, text, self._colour(stage, pair), side=1 if is_low else -1)
            self._label_ray(pair_part(stage, pair), choices)

    def _label_ray(self, part: str, choices: dict[Label, _Ray]) -> None:
        """A report moves the label to whichever ray is lit, so it must know which one this is beside."""
        if label := self._placer.place(choices):
            self.sketch.group("teeth", part, f"beside-{choices[label].part}").add(label)

    def _label_nodes(self) -> None:
        """All of a shaft's speeds on one side, if none then covers a ray. Otherwise its two extremes."""
        shafts: dict[float, list[tuple[str, Label]]] = {}
        for part, point, speeds in self._points():
            text = "–".join(dict.fromkeys(figure(rpm) for rpm in (min(speeds), max(speeds))))
            shafts.setdefault(point[0], []).append((part, Label(text, point, 10.5, backed=True)))
        del shafts[self._xs[-1]]
        for nodes in shafts.values():
            nodes.sort(key=lambda node: node[1].at[1])
            for side, down in ((-1, 0), (-1, 9), (1, -8), (-1, -8), (1, 8), (-1, 7)):
                if not any(self._placer.cost(_beside(label, side, down)) for _, label in nodes):
                    for part, label in nodes:
                        self._label_node(part, [_beside(label, side, down)])
                    break
            else:
                for (part, label), way in zip(dict.fromkeys((nodes[0], nodes[-1])), (-1, 1), strict=False):
                    places = [(side, way * far) for far in (9, 13, 17, 23, 30, -9) for side in (-way, way, 0)]
                    self._label_node(part, [_beside(label, *place) for place in places])

    def _label_node(self, part: str, choices: Sequence[Label]) -> None:
        if label := self._placer.place(choices):
            self.sketch.group("rpm", part).add(label)


def _aligned(rpm: float) -> str:
    """Five figures, trailing zeros kept, so that a column of them reads evenly."""
    return f"{rpm:#.5g}" if rpm < 9999 else figure(rpm, 5)


def _beside(label: Label, side: int, down: float) -> Label:
    x, y = label.at
    return label._replace(at=(x + side * (label.width / 2 + (5 if down else 7)), y + down))


def _along(rays: Sequence[_Ray], text: str, colour: str, side: int) -> dict[Label, _Ray]:
    """Places for a label, the best first: beside a ray (below it if `side` is 1), then on it."""
    places = {}
    for distance, ray in product((10 * side, -10 * side, 0), rays):
        (x0, y0), (x1, y1) = ray.start, ray.end
        angle = math.atan2(y1 - y0, x1 - x0)
        for share in (0.5, 0.6, 0.4, 0.7, 0.3, 0.78, 0.22, 0.84, 0.16):
            x = x0 + share * (x1 - x0) - distance * math.sin(angle)
            y = y0 + share * (y1 - y0) + distance * math.cos(angle)
            places[Label(text, (x, y), 12, "middle", colour, True, math.degrees(angle), backed=True)] = ray
    return places
