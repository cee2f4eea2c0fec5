"""The list of gears to cut from, and the parts list, as CSV."""

from typing import Any

from synth.core.result import Result
from synth.elements.gears.geometry import gear_sizes
from synth.report.export.writing import csv_text
from synth.report.inches import csv_in_inches, shown_units
from synth.report.shop.assembly import failure
from synth.report.shop.parts_list import items_of
from synth.report.shop.wheels import role_of
from synth.report.subject import box_of, layout_of, needed_transmission, spec_of

_INVOLUTE = ("pressure_angle", "tip_", "root_", "base_", "span_")  # columns that a cycloidal gear has not
_CIRCLES = ("pitch_diameter_mm", "tip_diameter_mm", "root_diameter_mm", "base_diameter_mm")


def gear_csv(result: Result) -> str:
    """A cell is empty where the design has no such size."""
    transmission, spec, warning = needed_transmission(result), spec_of(result), failure(result)
    placed = layout_of(result, transmission).gears if box_of(result) else ()
    rows = []
    for number, gear in enumerate(transmission.gears, 1):
        stages = dict.fromkeys(mesh.stage.name.removeprefix("stage ") for mesh in gear.meshes)
        sizes = dict(gear_sizes(gear.geometry(spec.pressure_angle), gear.module_mm)) if gear.module_mm else {}
        joint = placed[number - 1].joint if placed else None
        row = {
            "name": spec.name,
            "gear": number,
            "stage": " and ".join(stages) or "rack",
            "shaft": gear.shaft.name.removeprefix("shaft "),
            "role": role_of(gear),
            "cluster": placed[number - 1].cluster if placed else None,
            "quantity": gear.quantity,
            "teeth": gear.teeth,
            "mate_teeth": " and ".join(str(sum(mesh.pair) - gear.teeth) for mesh in gear.meshes),
            "module_mm": gear.module_mm,
            "pressure_angle_degrees": spec.pressure_angle,
            "face_width_mm": gear.stage.face_width_mm if gear.meshes else None,
            **{key: sizes.get(key) for key in _CIRCLES},
            "shaft_diameter_mm": gear.shaft.diameter_mm,
            "profile_shift": gear.profile_shift,
            "helix_angle_degrees": gear.helix_angle,
            "span_teeth": sizes.get("span_teeth"),
            "span_mm": sizes.get("span_mm"),
            "bore_mm": joint and joint.bore_mm,
            "held_by": joint and f"{joint.kind} {joint.size.replace('×', 'x')}",
            "failure": warning,
        }
        if getattr(spec, "is_cycloidal", False):
            row |= {head: None for head in row if head.startswith(_INVOLUTE)}
        rows.append(row)
    return _in_shown_units(rows)


def parts_csv(result: Result) -> str:
    """A row for each item of the parts list."""
    items, name, warning = enumerate(items_of(result), 1), spec_of(result).name, failure(result)
    return _in_shown_units([{"name": name, "item": n, **i._asdict(), "failure": warning} for n, i in items])


def _in_shown_units(rows: list[dict[str, Any]]) -> str:
    table = [list(rows[0]), *(list(map(_cell, row.values())) for row in rows)]
    return csv_text(csv_in_inches(table) if shown_units.get() == "inch" else table)


def _cell(value: object) -> str:
    if isinstance(value, float):
        return f"{round(value, 6):.12g}"
    return "" if value is None else str(value)
