"""The parts list, as rows for a file and as a section of the report."""

from collections.abc import Iterator
from typing import NamedTuple, get_args

from synth.core.result import Result
from synth.gearbox.result import Belt, Design
from synth.report.document import Section, Table, Text, figure, filled_table
from synth.report.inches import shown_units, table_in_inches, text_in_inches
from synth.report.shop.assembly import parts_of
from synth.report.shop.parts import Kind
from synth.report.subject import box_of
from synth.transmission.housing.machine import belt_pull_n


class Item(NamedTuple):
    """Like parts. The sizes and the mass are those of one, and None where they are not designed."""

    parts: str
    kind: str
    quantity: int
    description: str
    material: str = ""
    outside_diameter_mm: float | None = None
    length_mm: float | None = None
    mass_kg: float | None = None
    note: str = ""


def items_of(result: Result) -> list[Item]:
    """By kind. Small parts of one size share a row. Raises `InputError` for a result with no gears."""
    items: dict[str, Item] = {}
    for part in sorted(parts_of(result), key=lambda part: get_args(Kind).index(part.kind)):
        key = part.description if part.kind in ("bearing", "key", "spacer", "circlip") else part.name
        if like := items.get(key):
            quantity = like.quantity + len(part.places)
            items[key] = like._replace(parts=f"{like.parts}, {part.name}", quantity=quantity)
            continue
        is_round = part.kind not in ("key", "housing")
        has_size = not part.is_nominal or any(wheel.given_module_mm for wheel in part.wheels)
        items[key] = Item(
            *(part.name, part.kind, len(part.places), part.description, part.material),
            outside_diameter_mm=part.diameter_mm if is_round and has_size else None,
            length_mm=None if part.is_nominal else part.length_mm,
            mass_kg=part.mass_kg and float(f"{part.mass_kg:.4g}"),
            note=" ".join(part.notes),
        )
    rows = list(items.values())
    if (design := box_of(result)) and design.belt:
        rows += _belt_drive(design, design.belt)
    return rows


def _belt_drive(design: Design, belt: Belt) -> Iterator[Item]:
    """What a maker needs to choose the section and the number of belts, which set the masses."""
    note, shaft = "Bought: its mass depends on the maker's choice of belts.", design.shafts[0]
    text = f"V-pulley, pitch diameter {belt.driver_diameter_mm:g} mm"
    yield Item("motor-pulley", "pulley", 1, text, "grey iron", note=note)
    text = f"V-pulley, pitch diameter {belt.driven_diameter_mm:g} mm"
    if shaft.diameter_mm:
        text += f", bore {shaft.diameter_mm:g} mm"
    yield Item("input-pulley", "pulley", 1, text, "grey iron", note=note)
    if shaft.torque_nm:
        pull = belt_pull_n(shaft.torque_nm, belt.driven_diameter_mm)
        note += f" They must carry {figure(shaft.torque_nm)} N·m at the input."
        note += f" Its bearings are rated for a pull of {figure(pull, 3)} N."
    yield Item(
        "belt", "belt", 1, f"V-belts, from a motor at {belt.motor_rpm:g} rpm", "rubber and cord", note=note
    )


def parts_section(result: Result) -> Section:
    """In the units that are shown."""
    items = items_of(result)
    rows = [
        {
            "Item": str(number),
            "Part": each.parts,
            "Off": str(each.quantity),
            "Description": each.description,
            "Material": each.material,
            "Outside, mm": figure(each.outside_diameter_mm, 5),
            "Length, mm": figure(each.length_mm, 5),
            "Mass of one, kg": figure(each.mass_kg, 3),
        }
        for number, each in enumerate(items, 1)
    ]
    table, total = filled_table(rows, "rlrll"), sum(each.quantity * (each.mass_kg or 0) for each in items)
    text = f"As drawn, the parts with a mass come to {figure(total, 3)} kg. " if total else ""
    text += "" if all(each.mass_kg for each in items) else "A part with no mass is not fully sized."
    if shown_units.get() == "inch":
        table, text = Table(*table_in_inches(table.heads, table.rows, table.align, ())), text_in_inches(text)
    return Section("Parts list", [table, Text(text.strip(), "note")])
