"""The words for the audit of a hand design."""

from synth.core.result import teeth_text
from synth.core.words import counted
from synth.gearbox.result import Design, GearboxAudit
from synth.report.document import Block, Document, Section, Table, Text, figure
from synth.report.text.gearbox import design_sections, headline, teeth_blocks, title, violation_section
from synth.report.text.sizing import violation_text


def describe(result: GearboxAudit) -> Document:
    """The verdict, the broken rules, the design, the optimum and the repair."""
    if result.optimum is None:
        return _survey(result)
    verdict = _breaks(result) or "Keeps every rule"
    if result.status == "optimal":
        verdict += ", and is optimal"
    sections = [violation_section(result), *design_sections(result, result.spec)]
    sections.append(Section("Against the optimum", _optimum_blocks(result, result.optimum)))
    if result.repair_status:
        sections.append(Section("Repair", _repair_blocks(result)))
    return Document(title(result.spec), f"{verdict}: {headline(result)}.", sections)


def _breaks(result: GearboxAudit) -> str:
    rules = dict.fromkeys(each.rule for each in result.violations)
    return f"Breaks {', '.join(rules)}" if rules else ""


def _survey(result: GearboxAudit) -> Document:
    """A machine as it stands, with no targets."""
    speeds = sorted(result.speeds, key=lambda speed: speed.actual_rpm)
    steps = ["", *(f"{step:.3f}" for step in result.step_ratios or ())]
    rows = []
    for speed, step, standard in zip(speeds, steps, result.standard_series_rpm or (), strict=True):
        for way in speed.ways:
            reduction = figure((way.input_rpm or 0) / way.actual_rpm)
            rows.append([figure(way.actual_rpm, 5), step, figure(standard), reduction, teeth_text(way.pairs)])
    within = f"The speeds are within {result.standard_error_percent:.3g} % of that standard series."
    note = Text(f"{within} Give speeds to judge the teeth against them.", "note")
    table = Table(["Speed rpm", "Step", "Standard", "Reduction", "Pairs engaged"], rows, "rrrrl")
    sections = [violation_section(result), *design_sections(result, result.spec, speeds=[table, note])]
    verdict = _breaks(result) or "As it stands"
    return Document(title(result.spec), f"{verdict}: {result.formula}, {result.total_teeth} teeth.", sections)


def _optimum_blocks(result: GearboxAudit, best: Design) -> list[Block]:
    if best.status == "unknown":
        return [Text(f"It is not known: {best.reason}.")]
    if not best.within_tolerance:
        return [Text(f"There is none: {best.reason}. `synth design` lists the changes that work.")]
    name = "The optimum" if best.status == "optimal" else "The best found before the search stopped"
    text = f"{name} for {best.objective} has {headline(best)}."
    error = round(result.excess_error_percent or 0, 3) + 0
    volume = f", {result.excess_volume_cm3:+.0f} cm³" if result.excess_volume_cm3 else ""
    excess = f"{error:+.3f} points of error, {result.excess_teeth:+} teeth{volume}"
    text += f" Against it, this design has {excess}."
    same = [stage.pairs for stage in best.stages] == [stage.pairs for stage in result.stages]
    return [Text(text), *([] if same else teeth_blocks(best, result.spec))]


def _repair_blocks(result: GearboxAudit) -> list[Block]:
    if (repair := result.repaired) is None:
        why = "the search was cut short"
        if result.repair_status == "infeasible":
            why = f"no teeth for {result.formula} keep the rules and the tolerance"
        return [Text(f"No repair: {why}.", "warning")]
    if not result.changed_gears:
        return [Text("The teeth need no change." + ("" if result.works else " The sizes do."))]
    rows = [
        [old.name, teeth_text(old.pairs), teeth_text(new.pairs) if new.pairs != old.pairs else "keep"]
        for old, new in zip(result.stages, repair.stages, strict=True)
    ]
    count = counted(result.changed_gears, "new gear")
    blocks: list[Block] = [Text(f"{count}, the fewest that will do: {headline(repair)}.")]
    blocks += violation_text(repair.violations)
    if not result.spec.motor_speeds_rpm and not repair.motor_stages:
        blocks.append(Text(f"Its input runs at {repair.input_rpm:.5g} rpm."))
    return [*blocks, Table(["Stage", "Now", "Repaired"], rows, "lll")]
