"""The words for a comparison of structure formulas."""

from collections import Counter

from synth.core.words import counted
from synth.gearbox.result import Comparison, Design
from synth.report.document import Block, Document, Section, Table, Text, figure
from synth.report.text.gearbox import designs_table, headline, title


def describe(result: Comparison) -> Document:
    """A row for each formula, then why each failed one fails."""
    rows = result.formulas
    working = [row for row in rows if row.works]
    verdict = f"No design: none of the {len(rows)} formulas works."
    if working:
        best = f"{rows[0].formula}, {headline(rows[0])}"
        verdict = f"{len(working)} of {len(rows)} formulas work. Best: {best}."
    if result.status in ("feasible", "unknown"):
        rest = verdict if working else "" if rows else "Raise time_limit."
        verdict = f"Stopped early, so the ranking is not proved. {rest}"
    sections = [Section(f"Formulas, best first by {result.spec.objective}", _table(rows))] if rows else []
    failed = [row for row in rows if not row.works and row.status != "unknown"]
    if failures := [[row.formula or "", row.reason or row.violations[0].message] for row in failed]:
        sections.append(Section("Formulas that fail", [Table(["Formula", "Reason"], failures, "ll")]))
    if solved := [row for row in rows if row.stages]:
        sections.append(Section("Teeth", [designs_table(solved, "Rank")], detail=True))
    return Document(title(result.spec), verdict.strip(), sections)


def _table(rows: tuple[Design, ...]) -> list[Block]:
    sized = any(row.gear_volume_cm3 for row in rows)
    heads = ["Formula", "Error\n%", "Teeth", "Gears", "Shafts", "Stage\nrange", "Lowest rpm\nby shaft"]
    if sized:
        heads.insert(3, "Volume\ncm³")
    cells = []
    for row in rows:
        mark = "?" if row.status in ("feasible", "unknown") else "" if row.works else "!"
        line = [f"{row.formula}{mark}"]
        if row.stages:
            line += [f"{row.worst_error_percent:.3f}", str(row.total_teeth)]
            line += [figure(row.gear_volume_cm3 or 0)] if sized else []
            line += [str(row.gears), str(len(row.shafts)), f"{row.largest_stage_range:.2f}"]
            line.append(" ".join(figure(shaft.speeds_rpm[0], 3) for shaft in row.shafts))
        cells.append(line + [""] * (len(heads) - len(line)))
    legend = {"!": "! fails: see below.", "?": "? is not proved: the time ran out."}
    notes = [
        Text(text, "note") for mark, text in legend.items() if any(line[0].endswith(mark) for line in cells)
    ]
    unsolved = Counter(row.reason for row in rows if row.status == "unknown")
    notes += [Text(f"For {counted(count, 'formula')}, {why}.", "note") for why, count in unsolved.items()]
    return [Table(heads, cells, "l" + "r" * (len(heads) - 2) + "l"), *notes]
