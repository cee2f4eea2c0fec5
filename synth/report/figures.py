"""The drawings that each kind of result has, with their captions."""

import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from synth.core.result import Result
from synth.gearbox.assemble import box_of_design
from synth.gearbox.result import Comparison, Design, GearboxAudit, ParetoFront
from synth.gearbox.spec import GearboxSpec
from synth.gearbox.structures.groups import Formula
from synth.gearbox.structures.notation import parse_formula
from synth.report.document import figure
from synth.report.draw.charts import error_chart, pareto_chart, power_charts
from synth.report.draw.end_view import end_view
from synth.report.draw.planetary_view import PlanetaryView
from synth.report.draw.ray_diagram import ray_diagram
from synth.report.draw.side_view import SHARED_MARK, SideView
from synth.report.draw.sketch import GREY, Label, Sketch
from synth.report.draw.structure_diagram import structure_diagram
from synth.report.draw.thread_chart import CAPTION, thread_chart
from synth.report.names import DrawingName
from synth.report.shop.wheels import wheels_of
from synth.report.subject import box_of, layout_of, spec_of, transmission_of
from synth.transmission.parts import Clutch, Epicyclic

_MOST_PANELS = 120
_MOST_PANELS_IF_STOPPED = 24  # they take 10 ms each, and the time is up
_PANELS_ACROSS = 4


@dataclass(frozen=True)
class Figure:
    """A drawing, or several to stand side by side."""

    name: DrawingName
    title: str
    caption: str
    panels: Sequence[Sketch]
    scale: float | None = None  # pixels to the mm, for an arrangement

    def sheet(self, subtitle: str) -> Sketch:
        """The drawing with its title and caption, to stand alone."""
        body, bounds = Sketch(), [panel.bounds for panel in self.panels]
        across, down = max(each.width for each in bounds) + 28, max(each.height for each in bounds) + 24
        for number, panel in enumerate(self.panels):
            row, column = divmod(number, _PANELS_ACROSS)
            body.place(panel, column * across, row * down)
        sheet, letters = Sketch(), max(int(body.bounds.width / 5.7), 50)
        sheet.add(Label(self.title, (0, 0), 16, "start", bold=True))
        top = _paragraph(sheet, subtitle, 20, letters)
        _paragraph(sheet, self.caption, sheet.place(body, 0, top + 6).bottom + 24, letters)
        return sheet


def _paragraph(sheet: Sketch, text: str, y: float, letters: int) -> float:
    for line in textwrap.wrap(text, letters, max_lines=8):
        sheet.add(Label(line, (0, y), 11.5, "start", GREY))
        y += 15
    return y


def figures(result: Result) -> Iterator[Figure]:
    """All that can be drawn of a result, the most telling first."""
    spec = spec_of(result)
    if isinstance(result, Comparison):
        yield from _comparison(result)
    if chart := getattr(result, "chart", None):
        yield Figure("thread-chart", "Set-ups", CAPTION, [thread_chart(spec, chart)])
    if isinstance(result, ParetoFront) and result.designs:
        caption = "The designs are numbered by rising error."
        if result.status == "optimal":
            caption += " No design that keeps the rules lies below or to the left of the line."
        yield Figure("pareto-front", "Pareto front", caption, [pareto_chart(result)])
    if design := box_of(result):
        yield _rays("ray-diagram", f"Ray diagram of {_which(result, design)}", design, spec)
    if drawn := arrangement(result):
        yield drawn
    if design and design.layout and design.layout.housing and (transmission := transmission_of(result)):
        caption = "Pitch circles and each axis's largest bearing, shaded, to scale. "
        caption += "y is across and z up from the lower left corner. Circles that cross are in other planes."
        sketch = end_view(transmission, design.layout, design.layout.housing)
        yield Figure("end-view", "End view", caption, [sketch])
    if design and design.ranges:
        caption = "Each numbered range has full power from its dot on, and constant torque below it, dashed."
        if any(each.gap_from_rpm for each in design.ranges):
            caption += " The shaded speeds have less than full power."
        yield Figure("power-torque", "Power and torque", caption, [power_charts(design.ranges)])
    if design:
        formula = box_of_design(spec, design).structure.formula
        yield _structure(formula, [shaft.name for shaft in design.shafts])
        caption = "Actual against target speed, for each way of engaging the gears."
        if not design.within_tolerance:
            caption += " Hollow points are outside the tolerance."
        if spec.has_targets:
            yield Figure("speed-errors", "Speed errors", caption, [error_chart(design)])
    elif result.kind in ("gearbox", "gearbox-pareto") and spec.pattern and spec.pattern.formula:
        yield _structure(spec.pattern.formula)
    if isinstance(result, GearboxAudit):
        if result.repaired and result.changed_gears:
            yield _rays("ray-diagram-repair", "Ray diagram of the repaired design", result.repaired, spec)
        if result.optimum and result.optimum.stages and result.status != "optimal":
            yield _rays("ray-diagram-optimum", "Ray diagram of the best design found", result.optimum, spec)


def arrangement(result: Result) -> Figure | None:
    """The gears on their shafts, if the result has any."""
    if not (transmission := transmission_of(result)):
        return None
    stage, spec, links = transmission.stages[0], spec_of(result), transmission.links
    title, caption = "Gear arrangement, schematic", "Schematic: no module is given."
    if stage.module_mm:
        title, caption = "Gear arrangement", "Gears and centre distances are to scale, in mm: m is the module"
        caption += " and b the face width." if stage.face_width_mm else "."
    if isinstance(links[0], Epicyclic):
        planets = PlanetaryView(links[0], wheels_of(result, transmission), spec.pressure_angle)
        caption += " The ring's rim and the carrier are nominal."
        return Figure("arrangement", title, caption, [planets.sketch()], planets.scale)
    layout, is_nominal = layout_of(result, transmission), not getattr(box_of(result), "layout", None)
    unfolded = (
        s.coaxial_with and layout.shafts[s.coaxial_with.number - 1].axis != layout.shafts[s.number - 1].axis
        for s in transmission.shafts
    )
    has_loop = any(map(transmission.is_one_of_several, transmission.stages))
    is_coaxial = any(shaft.coaxial_with for shaft in transmission.shafts)
    is_shared = any(stage.shares_a_gear for stage in transmission.stages)
    has_clutch = any(isinstance(link, Clutch) for link in links)
    notes = {
        "Bearings, axial spacing and whatever is not sized are nominal.": is_nominal,
        "The section is developed: it runs from axis to axis of the end view.": layout.housing,
        "A dashed line joins gears that mesh where the shafts close their loop.": has_loop and not is_coaxial,
        "Each gear shows its teeth.": True,
        "A sliding gear shows its cluster's letter.": layout.clusters,
        f"A gear marked {SHARED_MARK} is shared by two stages.": is_shared,
        "A clutch at the start of a shaft, moved left, gives direct drive.": has_clutch,
        "The idler, dashed, stands behind the two shafts.": any(shaft.behind_mm for shaft in layout.shafts),
        "The train is unfolded: the output belongs on the axis of the input.": any(unfolded),
        "The centres are set out in a line, not as they stand on the banjo.": spec.kind == "change-gears",
    }
    if spec.kind == "change-gears" and len(spec.pitch or ()) > 1:
        title += ", for the first thread"
    view = SideView(transmission, layout, is_nominal, spec.pressure_angle)
    caption = " ".join([caption, *(note for note, applies in notes.items() if applies)])
    return Figure("arrangement", title, caption, [view.sketch()], view.scale)


def _which(result: Result, design: Design) -> str:
    if isinstance(result, Comparison):
        return f"the best, {design.formula}"
    if isinstance(result, ParetoFront):
        return f"{'design 1' if result.designs else 'the closest design'}, {design.formula}"
    return f"the given design, {design.formula}" if isinstance(result, GearboxAudit) else str(design.formula)


def _rays(name: DrawingName, title: str, design: Design, spec: GearboxSpec) -> Figure:
    caption = (
        "Teeth are driver/driven, and the parallel rays of a stage are one pair. Shaft speeds are in rpm."
    )
    box = box_of_design(spec, design)
    if box.structure.formula.clutches:
        caption += " Dotted rays are the clutch, which drives straight through."
    if spec.motor_max_rpm:
        caption += " The motor is at its base speed."
    if any(speed.alternatives for speed in design.speeds):
        caption += " Where several ways give one speed, the figures are for the worst."
    return Figure(name, title, caption, [ray_diagram(design, box)])


def _structure(formula: Formula, shaft_names: Sequence[str] = ()) -> Figure:
    caption = "In p(x), a stage has p pairs whose rays end x speed steps apart."
    if any(formula.bypasses):
        caption += " Broken rays are the fast way of the back gear or bypass."
    sketch = structure_diagram(formula, shaft_names)
    return Figure("structure-diagram", f"Structure diagram of {formula}", caption, [sketch])


def _comparison(result: Comparison) -> Iterator[Figure]:
    panels = []
    most = _MOST_PANELS if result.status in ("optimal", "infeasible") else _MOST_PANELS_IF_STOPPED
    for rank, design in enumerate(result.formulas[:most], 1):
        built = box_of_design(result.spec, design).structure if design.stages else None
        formula = (built or parse_formula(design.formula or "1")).formula
        assert formula
        panel = structure_diagram(formula, [shaft.name for shaft in design.shafts], small=True)
        outcome = "no design" if design.status == "infeasible" else "none found in time"
        if design.stages:
            outcome = f"{figure(design.worst_error_percent or 0, 3)} %, {design.total_teeth} teeth"
            outcome += "" if design.works else ", fails"
        panel.add(Label(f"{rank}.  {formula}", (-4, -54), 12, "start", bold=True))
        panel.add(Label(outcome, (-4, -39), 11, "start", GREY))
        panels.append(panel)
    caption = (
        "Best first, with the worst error and the total teeth. Under each stage are its term and its range."
    )
    if len(result.formulas) > most:
        caption += f" These are the first {most} of {len(result.formulas)}."
    if panels:
        yield Figure("structure-diagrams", "Structure diagrams", caption, panels)
