"""From a box to its `Design`, and back: speeds, sizes, shafts, layout, clutch and brake."""

from itertools import groupby
from typing import Any

from synth.core.result import Status
from synth.gearbox.box import Box, Run
from synth.gearbox.power_ranges import gap_warnings, power_ranges
from synth.gearbox.problem import Problem
from synth.gearbox.result import Belt, Design, Speed
from synth.gearbox.sizes import GivenSizes, add_sizes
from synth.gearbox.solvers.ranking import Found
from synth.gearbox.spec import GearboxSpec
from synth.gearbox.structures.groups import Cluster, Formula
from synth.gearbox.structures.notation import parse_formula
from synth.gearbox.structures.structure import Structure
from synth.gearbox.transmission import transmission_of
from synth.transmission import parts


def no_design(spec: GearboxSpec, status: Status, **more: Any) -> Design:
    """A design that has no teeth."""
    return Design(status=status, objective=spec.objective, tolerance_percent=spec.tolerance_percent, **more)


def found_design(problem: Problem, found: Found, status: Status, **more: Any) -> Design:
    """A design from a search."""
    return assemble(problem, Box(problem.spec, found.structure, found.teeth), status).model_copy(update=more)


def box_of_design(spec: GearboxSpec, design: Design) -> Box:
    """The box that a design, perhaps a saved one, describes."""
    formula = Formula(tuple(Cluster(len(stage.pairs), stage.characteristic) for stage in design.stages))
    if str(formula) != design.formula:  # it has a motor or a bypass
        formula = parse_formula(design.formula or "").shape
    modules = tuple(stage.modules_mm for stage in design.stages if stage.modules_mm) or None
    structure = Structure(formula, design.motor_stages, spec.shared_gear or ())
    box = Box(spec, structure, tuple(stage.pairs for stage in design.stages), modules)
    if {pair for speed in design.combinations for pair in speed.pairs} != set(box.pairs):
        raise ValueError("its stages and its speeds have different teeth")
    return box


def assemble(problem: Problem, box: Box, status: Status, given: GivenSizes | None = None) -> Design:
    """Everything that follows from these teeth, sized if the spec has a power."""
    spec, structure, transmission = box.spec, box.structure, transmission_of(box)
    shared = {stage: box.teeth[stage][after][0] for stage, (_, after) in box.shared.items()}
    keys: dict[str, Any] = {
        "stages": [_stage(box, stage) for stage in range(len(box.stages))],
        "shafts": [
            {
                "name": structure.name(s),
                "speeds_rpm": [*map(float, box.speeds_rpm(s))],
                "shared_teeth": shared.get(s),
            }
            for s in range(len(transmission.shafts))
        ],
        "violations": list(problem.violations(box)),
    }
    shifts: list[dict[str, str] | None] = [None] * len(box.runs)
    if spec.power:
        shifts = add_sizes(keys, box, transmission, given)
    return no_design(
        spec,
        status,
        formula=str(structure.formula),
        input_rpm=float(box.input_rpm),
        motor_stages=structure.motor_stages,
        belt=next((_belt(spec, link) for link in transmission.links if isinstance(link, parts.Belt)), None),
        speeds=_speeds(box, shifts),
        ranges=power_ranges(box),
        worst_error_percent=float(100 * box.worst_error),
        within_tolerance=box.within_tolerance,
        total_teeth=box.total_teeth,
        gears=len(transmission.gears),
        largest_stage_range=max(p[-1][0] * p[0][1] / (p[-1][1] * p[0][0]) for p in box.teeth),
        **keys,
    )


def design_warnings(design: Design) -> list[str]:
    """Gaps in power, and where a size rests on data outside its range."""
    sized = [(f"stage {stage.name}", stage.sizing) for stage in design.stages]
    parts = [*sized, ("clutch", design.clutch), ("brake", design.brake)]
    first_place = {text: name for name, part in reversed(parts) if part for text in reversed(part.warnings)}
    return [
        *gap_warnings(design.ranges),
        *(f"{name}: {text}" for text, name in reversed(first_place.items())),
    ]


def _stage(box: Box, stage: int) -> dict[str, Any]:
    shifts = [(driver, driven) for driver, driven, _ in box.shifts(stage)]
    return {
        **box.stages[stage]._asdict(),
        "tooth_sum": box.stages[stage].tooth_sum,
        "characteristic": box.structure.stages[stage].characteristic,
        "profile_shifts": shifts if any(map(any, shifts)) else None,
        "modules_mm": box.modules and box.modules[stage],
    }


def _belt(spec: GearboxSpec, belt: parts.Belt) -> Belt:
    return Belt(
        motor_rpm=spec.motor_speeds_rpm[0],
        driver_diameter_mm=belt.driver_diameter_mm,
        driven_diameter_mm=belt.driven_diameter_mm,
        slip_percent=spec.slip,
    )


def _speeds(box: Box, shifts: list[dict[str, str] | None]) -> list[Speed]:
    targets, formula = box.spec.targets_rpm, box.structure.formula

    def speed(run: Run, shift: dict[str, str] | None, alternatives: tuple[Speed, ...] = ()) -> Speed:
        return Speed(
            target_rpm=targets[run.way.level],
            actual_rpm=float(run.spindle_rpm),
            error_percent=float(100 * run.error),
            input_rpm=float(run.shaft_rpm[0]),
            pairs=box.engaged(run.way),
            shaft_rpm=tuple(
                float(run.shaft_rpm.get(shaft, 0)) or None for shaft in range(formula.spindle + 1)
            ),
            shift=shift,
            alternatives=alternatives or None,
        )

    by_target = groupby(zip(box.runs, shifts, strict=True), key=lambda each: each[0].way.level)
    return [speed(*worst, tuple(speed(*other) for other in others)) for _, (worst, *others) in by_target]
