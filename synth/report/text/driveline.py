"""Words for clutches, brakes, belts and chains."""

from collections.abc import Sequence
from itertools import count

from synth.core.result import Result
from synth.core.words import capitalised
from synth.elements.equations.quantities import QUANTITIES, amount, key_of
from synth.elements.equations.solution import Solution, Step
from synth.input.spec import Spec
from synth.report.document import Block, Document, Facts, Section, Table, Text

_RING = ("outer_diameter_mm", "inner_diameter_mm")
_LOAD = ("torque_nm", "power_kw")
_CAPACITIES = ("torque_capacity_nm", "power_capacity_kw")
_SHOE = ("drum_diameter_mm", "contact_angle_deg", "friction", "lever_mm", "shoe_arm_mm", "friction_arm_mm")
_BRAKE = ("force_n", "torque_nm", "reverse_torque_nm", "shoe_width_mm", "pressure_mpa", *_SHOE)
_LAYOUT = ("centre_distance_mm", "length_mm", "driver_diameter_mm", "driven_diameter_mm", "driven_rpm")
_GREATEST = ("greatest_power_kw", "greatest_power_speed_m_s")
_BELT = ("power_kw", "tight_tension_n", "slack_tension_n", *_LAYOUT, *_GREATEST, "wrap_deg")
_TEETH = ("driver_teeth", "driven_teeth")
_TIMING = (*_TEETH, "belt_teeth", "centre_distance_mm", "teeth_in_mesh", "width_mm")

# For each kind: its title, and the quantities that a verdict would rather name, if they were found.
_KINDS = {
    "plate-clutch": ("Plate clutch", ("surfaces", *_RING, *_LOAD, "axial_force_n", "pressure_mpa")),
    "cone-clutch": ("Cone clutch", ("face_width_mm", "engaging_force_n", *_LOAD, *_RING)),
    "centrifugal-clutch": ("Centrifugal clutch", ("shoes", "shoe_mass_kg", "shoe_width_mm", *_LOAD)),
    "shoe-brake": ("Shoe brake", _BRAKE),
    "double-shoe-brake": ("Double shoe brake", tuple(name for name in _BRAKE if name != "reverse_torque_nm")),
    "flat-belt": ("Flat belt", ("width_mm", *_BELT)),
    "vee-belt": ("Vee belt", ("belts", *_BELT)),
    "timing-belt": ("Timing belt", _TIMING),
    "chain": ("Roller chain", (*_TEETH, "links", "centre_distance_mm", "safety_factor")),
}

# Where a kind means something more exact by a quantity than its usual label says.
_LABELS = {
    "plate-clutch": {"pressure_mpa": "Greatest pressure"},
    "cone-clutch": {"pressure_mpa": "Mean pressure"},
    "shoe-brake": {"torque_nm": "Torque (self-energising)"},
    "double-shoe-brake": {"force_n": "Spring force", "normal_force_n": "Normal force, leading shoe"},
    "vee-belt": {"greatest_power_kw": "Greatest power a belt"},
}
_VERDICT_ITEMS = 3
_COLUMNS = 4


def describe(result: Result) -> Document:
    """The verdict, the givens, what was found, and the working, for any element of the drive line."""
    assert isinstance(result, Solution)
    spec, solutions = vars(result)["spec"], [result, *vars(result)["alternatives"]]
    heads = _heads(solutions)
    title = _KINDS[result.kind][0] + (", crossed" if getattr(spec, "crossed", False) else "")
    labels = {name: each.label for name, each in QUANTITIES.items()} | _LABELS.get(result.kind, {})

    names = [name for name in type(result).model_fields if name in QUANTITIES]
    names = [name for name in names if any(getattr(each, name) is not None for each in solutions)]
    given = _givens(spec, names)
    worked = {step.quantity for each in solutions for step in each.working}
    found = [name for name in names if name in worked or (name.endswith("_discs") and name not in given)]
    facts = [(labels[n], f"{QUANTITIES[n].symbol} = {amount(n, value)}") for n, value in given.items()]
    sections = [
        Section("Given", [Facts(facts)]),
        Section("Found", [*_findings(found, labels, solutions, heads), *_notes(solutions, heads)]),
    ]
    for head, each in zip(heads, solutions, strict=True):
        working = f"Working: {head.lower()}" if head else "Working"
        sections.append(Section(working, [_working(each, labels)], detail=each is not result))
    title += f": {spec.name}" if spec.name else ""
    return Document(title, _verdict(spec, solutions, labels), sections)


def _heads(solutions: Sequence[Solution]) -> list[str]:
    """What tells each solution from the others: its theory, and a number where that is not enough."""
    theories = [getattr(each, "theory", None) for each in solutions]
    heads = []
    for place, theory in enumerate(theories):
        tag = f" {theories[: place + 1].count(theory)}" if theories.count(theory) > 1 else ""
        heads.append(f"Uniform {theory}{tag}" if theory else f"Answer{tag}" if tag else "")
    return heads


def _givens(spec: Spec, names: Sequence[str]) -> dict[str, float]:
    """The numbers as they were asked for, which rounding to whole teeth may since have moved."""
    keys = spec.model_dump(exclude_none=True)
    keys |= dict(zip(_TEETH, keys.get("teeth", ()), strict=False))
    return {name: keys[key_of(name)] for name in names if key_of(name) in keys}


def _cell(name: str, solution: Solution) -> str:
    value = getattr(solution, name)
    return "-" if value is None else amount(name, value)


def _headline(spec: Spec, solution: Solution) -> list[str]:
    """What a verdict names. A torque that only restates the power given, or the reverse, is no news."""
    found = list(dict.fromkeys(step.quantity for step in solution.working))
    given = spec.model_dump(exclude_none=True).keys()
    restated = _LOAD if given & {"torque", "power"} and given & {"rpm", "driver_rpm"} else ()
    is_counted = any(name in found for name in ("surfaces_needed", "shoes_needed", "belts_needed"))
    usual = (*_CAPACITIES * (not is_counted), *_KINDS[spec.kind][1])
    return [name for name in usual if name in found and name not in restated] or found


def _verdict(spec: Spec, solutions: Sequence[Solution], labels: dict[str, str]) -> str:
    first = solutions[0]
    named = _headline(spec, first)
    parts = [
        f"{labels[name].lower()} {_cell(name, first)}"
        for name in named[: _VERDICT_ITEMS + 2 * (_TEETH[1] in named)]
    ]
    text = ", ".join(parts) or "the givens agree"
    theory = getattr(first, "theory", None)
    text = f"{capitalised(text)}{f' (uniform {theory})' if theory else ''}."
    rivals = sum(getattr(each, "theory", None) == theory for each in solutions)
    if rivals > 1:
        text += f" It is the first of {rivals} answers."
    return f"The shoe locks itself. {text}" if getattr(first, "self_locking", None) else text


def _findings(
    names: Sequence[str], labels: dict[str, str], solutions: Sequence[Solution], heads: Sequence[str]
) -> list[Block]:
    if len(solutions) == 1:
        return [Facts([(labels[name], _cell(name, solutions[0])) for name in names])] if names else []
    return [
        Table(
            ["", *heads[start : start + _COLUMNS]],
            [[labels[n], *(_cell(n, each) for each in solutions[start : start + _COLUMNS])] for n in names],
        )
        for start in range(0, len(solutions), _COLUMNS)
    ]


def _notes(solutions: Sequence[Solution], heads: Sequence[str]) -> list[Block]:
    notes = [
        note if all(note in each.notes for each in solutions) else f"{head}: {note}"
        for head, solution in zip(heads, solutions, strict=True)
        for note in solution.notes
    ]
    return [Text(note, "note") for note in dict.fromkeys(notes)]


def _working(solution: Solution, labels: dict[str, str]) -> Facts:
    """One numbered entry for each step, or for each set of simultaneous ones."""
    rows, steps, numbers = [], solution.working, count(1)
    while steps:
        size = 1 + len(steps[0].together_with)
        first, *rest = _lines(steps[:size], labels[steps[0].quantity])
        rows += [(f"{next(numbers)}.", first), *(("", line) for line in rest)]
        steps = steps[size:]
    return Facts(rows)


def _lines(group: Sequence[Step], label: str) -> list[str]:
    first = group[0]
    values = ", ".join(f"{_symbol(step)} = {amount(step.quantity, step.value)}" for step in group)
    if len(group) > 1:
        both = (dict.fromkeys([step.equation, step.numbers]) for step in group)
        return ["Solved together:", *(", so ".join(forms) for forms in both), f"which give {values}"]
    if " = " not in first.equation:
        return [f"{label}: {first.numbers}, so {values}"]
    if first.numbers.startswith(f"{_symbol(first)} = "):
        return [f"{label}: {first.equation}", f"{first.numbers} = {amount(first.quantity, first.value)}"]
    return [f"{label}: {first.equation}", f"{first.numbers}, so {values}"]


def _symbol(step: Step) -> str:
    return QUANTITIES[step.quantity.removesuffix("_needed")].symbol
