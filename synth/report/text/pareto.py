"""The words for a Pareto front."""

from synth.gearbox.result import ParetoFront
from synth.report.document import Document, Section
from synth.report.text.gearbox import (
    design_sections,
    designs_table,
    headline,
    remedy_section,
    title,
    unsound_notes,
)


def describe(result: ParetoFront) -> Document:
    """The two ends of the front, then every point."""
    designs = result.designs
    if not designs:
        closest = design_sections(result.closest, result.spec, "The closest design") if result.closest else []
        verdict = f"No design{' yet' if result.status == 'unknown' else ''}: {result.reason}."
        return Document(title(result.spec), verdict, [remedy_section(result.remedies), *closest])
    cost = "gear volume" if result.cost == "volume" else "teeth"
    ends = f"from {headline(designs[0])} to {headline(designs[-1])}"
    verdict = f"{len(designs)} designs trade error against {cost}, {ends}."
    if len(designs) == 1:
        verdict = f"One design is best on both error and {cost}: {headline(designs[0])}."
    if result.status != "optimal":
        verdict = f"Stopped early, so the front is not whole: {len(designs)} found. Raise time_limit."
    if unsound := sum(not design.works for design in designs):
        verdict += f" {unsound} of {len(designs)} cannot be built as sized."
    blocks = [designs_table(designs, "Point"), *unsound_notes(designs)]
    return Document(title(result.spec), verdict, [Section("By rising error", blocks)])
