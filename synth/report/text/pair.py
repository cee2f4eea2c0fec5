"""The words for one gear pair."""

from dataclasses import replace

from synth.elements.gears.geometry import GearGeometry
from synth.elements.gears.inspection import Inspection, Limits
from synth.elements.gears.mesh import MeshRating
from synth.elements.gears.pair import GearPairResult
from synth.report.document import Block, Document, Facts, Section, Table, Text, figure, filled_facts, fixed
from synth.report.text.iso6336 import factor_blocks
from synth.report.text.sizing import basis_facts, geometry_table, stress_table, trial_blocks, violation_text

_CAUSES = {
    "bending": "bending governs",
    "contact": "contact governs",
    "rim": "the rim over the bore governs",
    "min_width": "the least width governs",
}


def describe(result: GearPairResult) -> Document:
    """The size or the rating, its working, and the geometry."""
    teeth = result.spec.teeth
    sections = [Section("Faults", violation_text(result.violations))]
    if result.rating and result.basis:
        stresses = stress_table([result.rating])
        stresses = replace(stresses, rows=stresses.rows[: len(teeth)])  # without a single gear's twin
        sections.append(Section("Strength", [stresses, _loads(result, result.rating)]))
        sections.append(Section("Assumptions", [basis_facts(result.basis)]))
        sections.append(Section("ISO 6336 factors", factor_blocks([result.rating]), detail=True))
    if result.trials:
        sections.append(Section("Module trials", trial_blocks(result.trials)))
    sections.append(Section("Geometry", [geometry_table(result.gears), _proportions(result)]))
    if result.inspection:
        sections.append(Section("Inspection", _inspection(result), detail=True))
    form = "helical" if result.spec.helix_angle else "spur"
    kind = f"Internal {form}" if result.spec.internal else form.capitalize()
    title = f"{kind} pair {teeth[0]}/{teeth[1]}" if len(teeth) == 2 else f"{kind} gear of {teeth[0]} teeth"
    return Document(result.spec.name or title, _verdict(result), sections)


def _verdict(result: GearPairResult) -> str:
    spec, module = result.spec, f"{figure(result.module_mm)} mm"
    if not (result.rating and result.face_width_mm and result.governs):
        if result.centre_distance_mm:
            opening = "Module" if result.ok else "Cannot run: module"
            return f"{opening} {module}, centre distance {figure(result.centre_distance_mm, 6)} mm."
        return f"Module {module}, pitch diameter {figure(result.gears[0].pitch_diameter_mm, 6)} mm."
    width = f"{figure(result.face_width_mm)} mm"
    needed, cause = f"{result.rating.needed_width_mm:.2f} mm needed", _CAUSES[result.governs]
    if not result.ok and result.trials:
        fault = "this module does not work" if spec.module_mm() else "no standard module works"
        return f"No size: {fault}. Shown is module {module}, face width {width}."
    if not result.ok:
        return f"Not strong enough: module {module}, face width {width} ({needed}); {cause}."
    if spec.power is None and spec.torque is None:
        power, rpm = figure(result.rating.power_kw), figure(result.rating.driver_rpm)
        return f"Carries {power} kW at {rpm} rpm: module {module}, face width {width}; {cause}."
    opening = "Module" if result.trials else "Strong enough: module"
    return f"{opening} {module}, face width {width} ({needed})" + (f"; {cause}." if result.trials else ".")


def _loads(result: GearPairResult, rating: MeshRating) -> Facts:
    axial = f", {figure(rating.axial_force_n)} N axial" if rating.axial_force_n else ""
    spread = f", KHβ {rating.factors['KHbeta']:.3f}" if rating.factors else ""
    forces = map(figure, (rating.tangential_force_n, rating.radial_force_n, rating.normal_force_n))
    driven_nm, speed = result.driven_torque_nm, figure(rating.pitch_line_speed_m_s, 3)
    facts = {
        "Power": f"{figure(rating.power_kw)} kW; the teeth can carry {figure(result.max_power_kw or 0)} kW",
        "Driver": f"{figure(result.driver_torque_nm)} N·m at {figure(rating.driver_rpm)} rpm",
        "Driven": driven_nm and f"{figure(driven_nm)} N·m at {figure(result.driven_rpm)} rpm",
        "Pitch line": f"{speed} m/s, Kv {rating.velocity_factor:.3f}{spread}",
        "Forces": "{} N tangential, {} N radial, {} N normal".format(*forces) + axial,
    }
    return filled_facts(facts)


def _proportions(result: GearPairResult) -> Facts:
    pitches = f"{figure(result.circular_pitch_mm, 5)} mm circular, {figure(result.diametral_pitch_per_inch)}"
    depths = f"addendum {figure(result.addendum_mm)} mm, dedendum {figure(result.dedendum_mm)} mm"
    helix, shifted = result.spec.helix_angle, any(gear.profile_shift for gear in result.gears)
    angles = f"{result.spec.pressure_angle:g}°"
    if (working := result.working_pressure_angle_degrees) and (shifted or helix):
        angles += f"; working, {working:.3f}°" + (" transverse" if helix else "")
    centres, cuts, sliding = result.centre_distance_mm, result.tip_shortening_mm, result.root_sliding
    overlap = f" transverse, {result.overlap_ratio:.2f} overlap" if result.overlap_ratio else ""
    facts = {
        "Pitch": f"{pitches} diametral (teeth an inch)",
        "Basic rack" if shifted else "Tooth": depths,
        "Pressure angle": angles,
        "Helix angle": helix and f"{helix:g}°; the module and the pitch are the normal ones",
        "Centre distance": centres and f"{figure(centres, 6)} mm",
        "Contact ratio": centres and f"{result.contact_ratio:.2f}{overlap}",
        "Tips shortened": cuts and "by {:.3f} and {:.3f} mm, on the radius".format(*cuts),
        "Specific sliding": sliding and "{:.2f} and {:.2f} at the roots".format(*sliding),
    }
    if fewest := result.min_pinion_teeth:
        interferes = "yes" if min(result.spec.teeth) < fewest else "none"
        facts["Interference"] = f"{interferes}; this ratio needs a pinion of {fewest} teeth or more"
    if result.pitch_line_speed_m_s and not result.rating:
        driven = f"; the driven gear turns at {figure(result.driven_rpm)} rpm" if result.driven_rpm else ""
        facts["Pitch line"] = f"{figure(result.pitch_line_speed_m_s, 3)} m/s{driven}"
    return filled_facts(facts)


def _inspection(result: GearPairResult) -> list[Block]:

    def limits(values: Limits | None) -> str:
        return "{:.3f} to {:.3f}".format(*values) if values else ""

    def column(gear: GearGeometry, sizes: Inspection) -> dict[str, str]:
        flank = sizes.tolerances.model_dump(exclude={"accuracy_class"}, exclude_none=True)
        return {
            "Tooth thickness, arc": fixed(sizes.thickness_mm, 3),
            "Allowances on it": limits(sizes.thickness_allowances_mm),
            "Chord": fixed(sizes.chord_mm, 3),
            "Height to the chord": fixed(sizes.chord_height_mm, 3),
            "Tip thickness": fixed(sizes.tip_thickness_mm, 3),
            "Teeth spanned": str(gear.span_teeth or ""),
            "Span": fixed(gear.span_mm, 3),
            "Span, as cut": limits(sizes.span_limits_mm),
            "Ball" if result.spec.helix_angle else "Ball or pin": fixed(sizes.ball_mm, 3),
            "Over two": fixed(sizes.over_balls_mm, 3),
            "Over two, as cut": limits(sizes.over_balls_limits_mm),
        } | {f"{key[:-3].replace('_', ' ').capitalize()}, µm": f"{value:g}" for key, value in flank.items()}

    columns = [column(*each) for each in zip(result.gears, result.inspection, strict=False)]
    rows = [
        [name if name.endswith(("µm", "spanned")) else f"{name}, mm", *cells]
        for name in columns[0]
        if any(cells := [each[name] for each in columns])
    ]
    heads = ["Size", *(f"{gear.teeth} teeth" for gear in result.gears[: len(columns)])]
    notes = (
        f"Allowances are DIN 3967 {result.spec.thickness_allowance}, and tolerances ISO 1328-1 class "
        f"{result.inspection[0].tolerances.accuracy_class}."
    )
    if result.backlash_mm:
        notes += f" Backlash on the working circle is {limits(result.backlash_mm)} mm, at exact centres."
    return [Table(heads, rows), Text(notes, "note")]
