"""The words for sized gears, which pairs, gearboxes and trains share."""

from collections.abc import Iterable, Sequence

from synth.core.result import Violation, teeth_text
from synth.core.words import capitalised
from synth.elements.gears.geometry import GearGeometry
from synth.elements.gears.mesh import MeshRating
from synth.elements.gears.rating.basis import Basis
from synth.elements.gears.rating.methods import METHODS
from synth.elements.gears.sizing import Sizing, Trial
from synth.report.document import Block, Facts, Section, Table, Text, figure, filled_table, fixed
from synth.report.text.iso6336 import factor_blocks

Labelled = Sequence[tuple[str, Sizing]]
"""Sizings under their names, such as ("1", sizing) for a first stage."""

_OUTCOMES = {
    "bending": "too weak",
    "contact": "pits",
    "rim": "thin rim",
    "shafts": "shafts bend",
    "max_width": "too wide",
    None: "chosen",
}


def summary_section(basis: Basis, sizings: Labelled) -> Section:
    """Each size with what governs it and its least safety factors, then the assumptions."""
    rows = [
        {
            "Stage": label,
            "Governed by": "least width" if size.governs == "min_width" else size.governs,
            "Module\nmm": figure(size.module_mm),
            "Width\nmm": figure(size.face_width_mm),
            "Needed\nmm": fixed(size.needed_width_mm, 1),
            "Bending\nsafety": fixed(size.bending_safety),
            "Contact\nsafety": fixed(size.contact_safety),
        }
        for label, size in sizings
    ]
    return Section("Gear sizes", [filled_table(rows, "ll"), basis_facts(basis)])


def detail_sections(sizings: Labelled) -> list[Section]:
    """The trials, forces, stresses and geometry behind the sizes."""
    ratings = [rating for _, size in sizings for rating in size.ratings]
    labels = [label for label, size in sizings for _ in size.ratings]
    gears = [gear for rating in ratings for gear in (rating.driver, rating.driven)]
    forces = filled_table([_force_row(rating) for rating in ratings])
    twice = [text for label in labels for text in (label, "")]
    parts: list[tuple[str, Sequence[Block]]] = [
        *((f"Module trials: stage {label}", trial_blocks(s.trials)) for label, s in sizings if s.trials),
        ("Tooth forces, at each pair's worst duty", [_labelled(forces, labels)]),
        ("Tooth stresses", [_labelled(stress_table(ratings), twice)]),
        ("Gear diameters", [_labelled(geometry_table(gears), twice)]),
        ("Meshes", [_labelled(_mesh_table(ratings), labels)]),
        *((f"ISO 6336 factors: stage {label}", factor_blocks(s.ratings)) for label, s in sizings),
    ]
    return [Section(title, blocks, detail=True) for title, blocks in parts]


def basis_facts(basis: Basis) -> Facts:
    """Every assumption, defaults included."""
    material = _material(
        basis.material, basis.hardness_hb, basis.strength_mpa, basis.contact_strength_mpa, basis.treatment
    )
    items = [
        ("Method", f"{basis.method}: {METHODS[basis.method].summary}"),
        ("Driver" if basis.mate_material else "Material", material),
    ]
    if basis.mate_material and basis.mate_strength_mpa:
        mate = basis.mate_hardness_hb, basis.mate_strength_mpa, basis.mate_contact_strength_mpa
        items.append(("Driven", _material(basis.mate_material, *mate, basis.mate_treatment)))
    safety = f"{basis.safety:g} in bending"
    if basis.contact_safety:
        safety += f", {basis.contact_safety:g} on contact stress ({basis.contact_safety**2:.3g} on load)"
    velocity = f"Barth's Kv for {basis.finish} teeth" if basis.finish else "no velocity factor"
    if basis.accuracy_class:
        velocity = f"KV for accuracy class {basis.accuracy_class}"
    if basis.velocity_factor:
        velocity = f"Kv given as {basis.velocity_factor:g}"
    widths = f"{basis.min_face_modules:.3g} to {basis.max_face_modules:.3g} modules wide"
    given = ", form factor given" if basis.form_factor or basis.mate_form_factor else ""
    efficiency = f", {100 * basis.efficiency:g} % efficient a mesh" if basis.efficiency < 1 else ""
    items += [
        ("Safety", safety),
        ("Teeth", f"{basis.pressure_angle_degrees:g}° full depth, {widths}{given}"),
        ("Load", f"service factor {basis.service_factor:g}, {velocity}{efficiency}"),
    ]
    if basis.life_h:
        flanks = f"class {basis.accuracy_class}, {'crowned' if basis.crowning else 'not crowned'}"
        spread = f", KHβ given as {basis.face_load_factor:g}" if basis.face_load_factor else ""
        items += [
            ("Flanks", f"{flanks}, Rz {basis.flank_roughness_um:g} µm{spread}"),
            ("Service", f"{basis.life_h:g} h in oil of {basis.oil_viscosity_mm2_s:g} mm²/s"),
        ]
    return Facts(items)


def violation_text(violations: Iterable[Violation]) -> list[Text]:
    """Each broken rule as a sentence."""
    return [Text(f"{capitalised(each.message)}.", "warning") for each in violations]


def trial_blocks(trials: Sequence[Trial]) -> list[Block]:
    """The textbook's table of trials, and what its widths are."""
    rows = [
        {
            "Module\nmm": figure(trial.module_mm),
            "d\nmm": figure(trial.pitch_diameter_mm),
            "V\nm/s": figure(trial.pitch_line_speed_m_s, 3),
            "Wt\nN": figure(trial.tangential_force_n),
            "Kv": fixed(trial.velocity_factor),
            "Bending\nmm": fixed(trial.bending_width_mm),
            "Contact\nmm": fixed(trial.contact_width_mm),
            "Limits\nmm": f"{trial.min_width_mm:.1f}–{trial.max_width_mm:.1f}",
            "Outcome": _OUTCOMES[trial.rejected],
        }
        for trial in trials
    ]
    pairs = teeth_text(list(dict.fromkeys(trial.pair for trial in trials)))
    checks_contact = trials[0].contact_width_mm is not None
    widths = "Bending and Contact are the widths" if checks_contact else "Bending is the face width"
    return [filled_table(rows, "rrrrrrrrl"), Text(f"{widths} needed by {pairs}; d is the driver's.", "note")]


def stress_table(ratings: Sequence[MeshRating]) -> Table:
    """A row for each gear: the driver, then the driven."""
    rows = [
        {
            "Gear": f"{role}, both ways" if gear.reversed_bending else role,
            "Teeth": str(gear.teeth),
            "Form\nfactor": fixed(gear.form_factor, 4),
            "Bending\nMPa": fixed(gear.bending_stress_mpa, 1),
            "Bending\nsafety": fixed(gear.bending_safety),
            "Contact\nMPa": fixed((gear.factors or {}).get("sigma_H_mpa", rating.contact_stress_mpa), 0),
            "Contact\nsafety": fixed(gear.contact_safety),
        }
        for rating in ratings
        for role, gear in (("driver", rating.driver), ("driven", rating.driven))
    ]
    return filled_table(rows)


def geometry_table(gears: Sequence[GearGeometry]) -> Table:
    """The four diameters of each gear, its shift if any has one, and its span."""
    shifted = any(gear.profile_shift for gear in gears)
    rows = [
        {
            "Teeth": str(gear.teeth),
            "Shift": fixed(gear.profile_shift, 4) if shifted else "",
            "Pitch\nmm": fixed(gear.pitch_diameter_mm, 3),
            "Tip\nmm": fixed(gear.tip_diameter_mm, 3),
            "Root\nmm": fixed(gear.root_diameter_mm, 3),
            "Base\nmm": fixed(gear.base_diameter_mm, 3),
            "Span / teeth\nmm": f"{gear.span_mm:.3f} / {gear.span_teeth}" if gear.span_mm else "",
        }
        for gear in gears
    ]
    return filled_table(rows, "r")


def _force_row(rating: MeshRating) -> dict[str, str]:
    return {
        "Pair": teeth_text([rating.pair]),
        "Driver\nrpm": figure(rating.driver_rpm),
        "Power\nkW": figure(rating.power_kw, 3),
        "V\nm/s": figure(rating.pitch_line_speed_m_s, 3),
        "Kv": fixed(rating.velocity_factor),
        "Tangential\nN": figure(rating.tangential_force_n),
        "Radial\nN": figure(rating.radial_force_n),
        "Normal\nN": figure(rating.normal_force_n),
        "Axial\nN": figure(rating.axial_force_n or None),
    }


def _mesh_table(ratings: Sequence[MeshRating]) -> Table:
    plain = all(rating.min_pinion_teeth for rating in ratings)
    rows = [
        {
            "Pair": teeth_text([rating.pair]),
            "Centres\nmm": fixed(rating.centre_distance_mm, 3),
            "Working\nangle": "" if plain else fixed(rating.working_pressure_angle_degrees),
            "Helix\nangle": fixed(rating.helix_angle_degrees),
            "Contact\nratio": fixed(rating.contact_ratio),
            "Overlap\nratio": fixed(rating.overlap_ratio),
            "Fewest pinion teeth\nfree of interference": str(rating.min_pinion_teeth or ""),
        }
        for rating in ratings
    ]
    return filled_table(rows)


def _material(
    name: str, hardness: float | None, bending_mpa: float, contact_mpa: float | None, treatment: str | None
) -> str:
    vickers = treatment in ("surface-hardened", "through-hardened", "nitrocarburised")
    name += f", {hardness:g} {'HV' if vickers else 'HB'}" if hardness else ""
    if contact_mpa is None:
        return f"{name}: {figure(bending_mpa)} MPa static"
    if treatment:
        return f"{name}: σFlim {figure(bending_mpa)} MPa, σHlim {figure(contact_mpa)} MPa"
    return f"{name}: {figure(bending_mpa)} MPa in bending, {figure(contact_mpa)} MPa in contact"


def _labelled(table: Table, labels: Sequence[str]) -> Table:
    rows = [[label, *row] for label, row in zip(labels, table.rows, strict=True)]
    return Table(["Stage", *table.heads], rows, "l" + table.align)
