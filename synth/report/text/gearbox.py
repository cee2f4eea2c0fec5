"""The words for a designed gearbox, and the sections that the other gearbox commands share."""

from collections.abc import Sequence

from synth.core.result import Remedy, teeth_text
from synth.core.words import capitalised, counted
from synth.gearbox.assemble import box_of_design
from synth.gearbox.problem import Problem
from synth.gearbox.result import Design, GearboxResult, PowerRange
from synth.gearbox.spec import GearboxSpec
from synth.report.document import Block, Document, Facts, Section, Table, Text, figure, filled_table
from synth.report.text.gearbox_sizes import size_sections
from synth.report.text.gearbox_working import working_sections

_AIMS = {"error": "least error", "teeth": "fewest teeth", "volume": "least gear volume"}
_UNITS = {"error": "%", "teeth": "teeth", "volume": "cm³"}


def describe(result: GearboxResult) -> Document:
    """The verdict, any remedies, the design, and the runners-up."""
    sections = [remedy_section(result.remedies), violation_section(result)]
    heading = "Teeth" if result.within_tolerance else "The closest design"
    sections += design_sections(result, result.spec, heading)
    if own := [name for name in result.rules or () if name not in Problem(result.spec).rule_names]:
        sections.append(Section("Rules of your own", [Text(", ".join(own))]))
    if result.designs and len(result.designs) > 1:
        blocks = [designs_table(result.designs, "Rank"), *unsound_notes(result.designs)]
        sections.append(Section(f"The {len(result.designs)} best designs", blocks))
    return Document(title(result.spec), _verdict(result), sections)


def title(spec: GearboxSpec) -> str:
    """The problem in a line."""
    targets = spec.targets_rpm
    low, high = figure(targets[0]), figure(targets[-1] * spec.overspeed)
    speeds = f"{len(targets)} speeds, {low} to {high} rpm, φ = {spec.step_ratio:.3f}"
    if spec.motor_max_rpm:
        speeds = f"{counted(len(targets), 'gear range')}, full power from {low} to {high} rpm"
    elif len(targets) == 1:
        speeds = f"1 speed, {low} rpm"
    return f"{spec.name}: {speeds}" if spec.name else speeds


def headline(design: Design) -> str:
    """A design's main figures."""
    volume = f", {figure(design.gear_volume_cm3)} cm³" if design.gear_volume_cm3 else ""
    return f"worst error {design.worst_error_percent:.3f} %, {design.total_teeth} teeth{volume}"


def _verdict(result: GearboxResult) -> str:
    aim, bound = _AIMS[result.objective], ""
    if result.bound:
        bound = f" No design is below {figure(result.bound)} {_UNITS[result.objective]}."
    if result.picked:
        fault = "" if result.within_tolerance else " It misses the tolerance."
        fault += " It cannot be built as sized: it breaks a rule below." if result.violations else ""
        return f"{result.picked}: {headline(result)}.{fault}"
    if result.status == "unknown":
        return f"No design yet: {result.reason}.{bound}"
    if not result.within_tolerance or result.reason:
        scope = "" if result.spec.formula else " of the simplest formulas"
        scope += " with so few motor pairs" if result.motor_stages else ""
        proved = f" That design is proved the closest{scope}." if result.status == "optimal" else ""
        return f"No design: {result.reason}.{proved}"
    if result.violations:
        return (
            f"Cannot be built as sized: the teeth of {aim} give {headline(result)}, but break a rule below."
        )
    if result.status == "optimal":
        proof = " Proved by CP-SAT." if result.solver == "cp-sat" else ""
        return f"Optimal for {aim}: {headline(result)}.{proof}"
    return f"Stopped early, best so far: {headline(result)}.{bound}"


def remedy_section(remedies: Sequence[Remedy]) -> Section:
    """The changes that give a design."""
    return Section("Any one of these works (each was tried)", [Text(f"- {r.message}") for r in remedies])


def violation_section(design: Design) -> Section:
    """Each broken rule, under its key."""
    rows = [[each.rule, f"{capitalised(each.message)}."] for each in design.violations]
    return Section("Broken rules", [Table(["Rule", "Where"], rows, "ll")])


def design_sections(
    design: Design, spec: GearboxSpec, heading: str = "Teeth", speeds: Sequence[Block] = ()
) -> list[Section]:
    """Teeth by stage, real against target speeds, sizes, and the working."""
    if not design.stages:
        return []
    return [
        Section(heading, teeth_blocks(design, spec)),
        Section("Speeds", speeds or _speed_blocks(design)),
        Section("Gear ranges", [_range_table(design.ranges or ())]),
        *working_sections(design, spec),
        *size_sections(design, spec),
    ]


def teeth_blocks(design: Design, spec: GearboxSpec) -> list[Block]:
    """The formula, the input, and the pairs of each stage."""
    formula = box_of_design(spec, design).structure.formula
    source = f"{' or '.join(figure(rpm, 5) for rpm in design.shafts[0].speeds_rpm)} rpm"
    if belt := design.belt:
        motor = " or ".join(map(figure, spec.motor_speeds_rpm))
        pulleys = f"pulleys {belt.driver_diameter_mm:g} to {belt.driven_diameter_mm:g} mm"
        source += f", by belt from {motor} rpm: {pulleys}, {belt.slip_percent:g} % slip"
    elif design.motor_stages:
        source += ", from the motor"
    elif spec.input_rpm is None and spec.has_targets:
        source += ", chosen to suit these teeth"
    facts = [("Formula", f"{design.formula}, {design.gears} gears"), ("Input", source)]
    facts += [
        ("Shared", f"one gear of {shaft.shared_teeth} teeth on shaft {shaft.name}")
        for shaft in design.shafts
        if shaft.shared_teeth
    ]
    names = [shaft.name for shaft in design.shafts]
    facts += [
        ("Clutch", f"joins shafts {names[first]} and {names[second]}, which are in line")
        for first, second in formula.clutches
    ]
    rows = []
    for stage, (driving, driven) in zip(design.stages, formula.joins, strict=True):
        speeds = design.shafts[driving].speeds_rpm
        shifts = (f"{a:+.4f}/{b:+.4f}" if a or b else "none" for a, b in stage.profile_shifts or ())
        row = {
            "Stage": stage.name,
            "Shafts": f"{names[driving]} to {names[driven]}" if any(formula.bypasses) else "",
            "Pairs, driver/driven": teeth_text(stage.pairs),
            "Tooth sum": ", ".join(dict.fromkeys(str(sum(pair)) for pair in stage.pairs)),
            "Profile shifts": "\n".join(shifts),
            "Driving shaft, rpm": " to ".join(dict.fromkeys((figure(speeds[0]), figure(speeds[-1])))),
        }
        rows.append(row)
    return [Facts(facts), filled_table(rows, "lll")]


def _speed_blocks(design: Design) -> list[Block]:
    rows, has_motor = [], len(design.shafts[0].speeds_rpm) > 1
    for speed in design.combinations:
        row = {
            "Target rpm": figure(speed.target_rpm, 5),
            "Actual rpm": figure(speed.actual_rpm, 5),
            "Error %": f"{speed.error_percent:+.3f}".replace("-0.000", "+0.000"),
            "": "over" if design.is_over(speed) else "",
            **({"Input rpm": figure(speed.input_rpm)} if has_motor else {}),
            "Pairs engaged": teeth_text(speed.pairs) or "clutch",
        }
        rows.append(list(row.values()))
    table = Table(list(row), rows, "rrrlrl" if has_motor else "rrrll")
    return [table, Text(f"The tolerance is ±{design.tolerance_percent:.3g} %.", "note")]


def _range_table(ranges: Sequence[PowerRange]) -> Table:
    rows = [
        {
            "Range": str(number),
            "Pairs engaged": teeth_text(each.pairs) or "clutch",
            "Full power, rpm": f"{figure(each.from_rpm)} to {figure(each.to_rpm)}",
            "Power\nkW": figure(each.power_kw),
            "Torque below\nN·m": figure(each.torque_nm),
        }
        for number, each in enumerate(ranges, 1)
    ]
    return filled_table(rows, "ll")


def designs_table(designs: Sequence[Design], head: str) -> Table:
    """A numbered row for each design."""
    rows = [
        {
            head: str(number),
            "Error %": f"{design.worst_error_percent:.4f}",
            "Teeth": str(design.total_teeth),
            "Volume cm³": figure(design.gear_volume_cm3),
            "Input rpm": figure(design.input_rpm, 5),
            "Stages": _stages_text(design),
        }
        for number, design in enumerate(designs, 1)
    ]
    return filled_table(rows, "rrrrrl")


def _stages_text(design: Design) -> str:
    """A line for each stage, under the formula if their terms do not tell it."""
    terms = [f"{len(stage.pairs)}({stage.characteristic})" for stage in design.stages]
    lines = [f"{term}  {teeth_text(stage.pairs)}" for term, stage in zip(terms, design.stages, strict=True)]
    return "\n".join(lines if design.formula == "".join(terms) else [design.formula or "", *lines])


def unsound_notes(designs: Sequence[Design]) -> list[Block]:
    """Which rows of a `designs_table` break a rule once they are sized."""
    rows: dict[str, list[str]] = {}
    for number, design in enumerate(designs, 1):
        for rule in dict.fromkeys(broken.rule for broken in design.violations):
            rows.setdefault(rule, []).append(str(number))
    return [
        Text(f"Cannot be built as sized, for {rule}: no. {', '.join(numbers)}.", "warning")
        for rule, numbers in rows.items()
    ]
