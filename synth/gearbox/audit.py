"""Audit a design made by hand: its real speeds, the rules it breaks, and how far it is from the best."""

from itertools import takewhile

from synth.core.clock import Clock
from synth.core.errors import InputError
from synth.core.result import Violation
from synth.gearbox.assemble import assemble, design_warnings
from synth.gearbox.box import Box
from synth.gearbox.design import conclude, objective_value
from synth.gearbox.hand_design import as_product, by_ratio
from synth.gearbox.problem import Problem
from synth.gearbox.repair import repair as find_repair
from synth.gearbox.result import GearboxAudit
from synth.gearbox.sizes import GivenSizes
from synth.gearbox.solvers.search import Search
from synth.gearbox.spec import GearboxSpec
from synth.gearbox.structures.fitting import fitting_formulas
from synth.gearbox.structures.groups import Formula
from synth.gearbox.structures.structure import Structure, Teeth
from synth.gearbox.survey import survey, unequal_sum_notes

_SAME, _PROVED_TO = 1e-9, 1e-4


def check_gearbox(spec: GearboxSpec, repair: bool = False) -> GearboxAudit:
    """Audit `spec.teeth`. With `repair`, also find the working design that changes the fewest gears."""
    problem, box = Problem(spec), given_box(spec)
    if not spec.has_targets:
        if repair:
            raise InputError("a repair needs the speeds that are wanted. Give speeds.", "speeds")
        return survey(problem, box, _given_sizes(spec, box))
    design = assemble(problem, box, "feasible", _given_sizes(spec, box))
    violations = design.violations
    if not design.within_tolerance:
        worst = max(design.speeds, key=lambda speed: abs(speed.error_percent))
        message = (
            f"the {worst.target_rpm:.5g} rpm speed is {worst.actual_rpm:.5g} rpm, "
            f"{worst.error_percent:+.3f} %, and the tolerance is {design.tolerance_percent:.4g} %"
        )
        violations += (Violation(rule="tolerance", message=message),)
    search = Search(problem, Clock(spec.time_limit)).asking(top=None)
    with search.clock.share(0.5 if repair else 1):
        best = conclude(search, search.including(search.within_tolerance(), box.structure))
    gap = _excess(objective_value(design), objective_value(best))
    # Given sizes may undercut the sizing pass, and then nothing is proved of them.
    unbeaten = best.status == "optimal" and gap is not None and -_PROVED_TO <= gap <= _SAME
    status = "infeasible" if violations else "optimal" if unbeaten else "feasible"
    repair_status, repaired, changed_gears = find_repair(search, box) if repair else (None, None, None)
    return GearboxAudit(
        **dict(design) | {"violations": violations, "status": status},
        optimum=best.as_design(),
        excess_error_percent=_excess(design.worst_error_percent, best.worst_error_percent),
        excess_teeth=_excess(design.total_teeth, best.total_teeth),
        excess_volume_cm3=_excess(design.gear_volume_cm3, best.gear_volume_cm3),
        repair_status=repair_status,
        repaired=repaired,
        changed_gears=changed_gears,
        warnings=(*spec.target_warnings(), *unequal_sum_notes(box), *design_warnings(design)),
        rules=problem.rule_names,
        spec=spec,
    )


def _excess(given: float | None, best: float | None) -> float | None:
    return None if given is None or best is None else given - best


def given_box(spec: GearboxSpec) -> Box:
    """The box of `spec.teeth`. Characteristics that are not given are those that fit best."""
    typed = spec.given_stages(spec.ends_in_back_gear)
    teeth, modules = by_ratio(typed), spec.given_modules(typed)
    motor = _motor_stages(spec, teeth)
    shared = spec.shared_gear or ()
    structures = [Structure(formula, motor, shared) for formula in _formulas(spec, teeth, motor)]
    if mismatch := spec.stage_mismatch(structures[0].box_formula):
        raise InputError(f"teeth {mismatch[1]}.", mismatch[0])
    boxes = (Box(spec, structure, teeth, modules) for structure in structures)
    return min(boxes, key=lambda box: box.worst_error)


def _motor_stages(spec: GearboxSpec, teeth: Teeth) -> int:
    if not spec.motor_gears:
        return 0
    before_back_gear = teeth[:-2] if spec.ends_in_back_gear else teeth
    constants = len(list(takewhile(lambda pairs: len(pairs) == 1, before_back_gear)))
    motor = len(teeth) - len(spec.pattern.pairs) if spec.pattern else constants
    if constants and not motor:
        raise InputError(f"formula = '{spec.formula}' must leave out the motor's constant pairs.", "formula")
    if not 0 < motor <= constants:
        raise InputError(
            "with motor_rpm, teeth must start with the constant pair. Add it, or give input_rpm.", "teeth"
        )
    return motor


def _formulas(spec: GearboxSpec, teeth: Teeth, motor: int) -> list[Formula]:
    counts, pattern = tuple(map(len, teeth[motor:])), spec.pattern
    if pattern and pattern.pairs != counts:
        raise InputError(
            f"teeth has stages of {as_product(counts)} pairs, and formula = '{spec.formula}' has "
            f"{as_product(pattern.pairs)}. List the stages from the input, or leave out formula.",
            "teeth",
        )
    if pattern and pattern.formula:
        return [Structure.of(pattern.formula, motor).formula]
    if not spec.has_targets:
        return [spec.own_formula]
    speeds = len(spec.targets_rpm)
    if not (formulas := list(fitting_formulas(teeth, spec.motor_factors, speeds, spec.ends_in_back_gear))):
        raise InputError(
            f"teeth has stages of {as_product(counts)} pairs, which cannot give {speeds} speeds.", "teeth"
        )
    return formulas


def _given_sizes(spec: GearboxSpec, box: Box) -> GivenSizes | None:
    if not (spec.face_widths or (spec.modules and spec.power)):
        return None
    count, widths = len(box.teeth), spec.face_widths or (None,)
    if not (spec.power and (spec.modules or spec.module)):
        raise InputError("rating given sizes needs power and modules.", "modules")
    if len(widths) not in (1, count):
        raise InputError(
            f"face_widths lists {len(widths)} for {count} stages. Give one, or one a stage.", "face_widths"
        )
    modules = [max(own) for own in box.modules] if box.modules else [spec.module or 0] * count
    sizes = [(module, widths[stage % len(widths)]) for stage, module in enumerate(modules)]
    for stage in box.shared:
        if sizes[stage - 1] != sizes[stage] or not spec.face_widths:
            message = f"shaft {box.stages[stage].name} shares a gear"
            raise InputError(f"{message}: give both its stages one module and one face width.", "modules")
    return sizes
