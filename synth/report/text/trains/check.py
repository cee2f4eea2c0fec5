"""The words for an audited train."""

from collections.abc import Iterator, Sequence

from synth.core.words import counted
from synth.report.document import Block, Document, Section, Text
from synth.report.text.sizing import violation_text
from synth.report.text.trains.chart import chart_table
from synth.report.text.trains.design import design_sections, summary, title
from synth.report.text.trains.tables import mounting_note
from synth.trains.chains import gears_of
from synth.trains.change_gears.spec import ChangeGearsSpec
from synth.trains.result import AnyTrainResult, ChangeGearsResult, ChartRow, TrainAudit


def audit_document(audit: TrainAudit) -> Document:
    """The broken rules, the design, how it stands to the optimum, and any repair."""
    count = len(audit.violations)
    verdict = counted(count, "fault") if count else "Every rule is kept"
    sections = [Section("Broken rules", violation_text(audit.violations))]
    if audit.chart and isinstance(audit.spec, ChangeGearsSpec):
        sections += _chart_sections(audit, audit.spec, audit.chart)
        return Document(title(audit.spec), f"{verdict}, in a chart of {len(audit.chart)} threads.", sections)
    sections += design_sections(audit.spec, audit)
    if audit.optimum is not None:
        sections.append(Section("Against the optimum", _against(audit, audit.optimum)))
    if audit.repair_status is not None:
        sections.append(Section("Repair", _repair(audit)))
    return Document(title(audit.spec), f"{verdict}: {summary(audit)}.", sections)


def _chart_sections(audit: TrainAudit, spec: ChangeGearsSpec, chart: Sequence[ChartRow]) -> Iterator[Section]:
    yield Section("Threads", [chart_table(spec, chart), mounting_note(spec)])
    if isinstance(best := audit.optimum, ChangeGearsResult) and best.chart:
        better = [
            found
            for row, found in zip(chart, best.chart, strict=True)
            if found.chains and abs(found.error_percent or 0) < abs(row.error_percent or 0)
        ]
        text = "These have less error." if better else "No thread was found a train with less error."
        blocks: list[Block] = [Text(text), chart_table(spec, better)] if better else [Text(text)]
        if spec.fewest_changes:
            blocks = [Text(f"It changes {audit.gear_changes} gears, and the best found {best.gear_changes}.")]
        yield Section("Against the optimum", blocks)
    if isinstance(repaired := audit.repaired, ChangeGearsResult):
        rows = [new for old, new in zip(chart, repaired.chart or (), strict=True) if old.chains != new.chains]
        yield Section("Repair", [chart_table(spec, rows)] if rows else [Text("Keep the teeth.")])
    elif audit.repair_status is not None:
        yield Section("Repair", _repair(audit))


def _against(audit: TrainAudit, optimum: AnyTrainResult) -> list[Block]:
    reasons: list[Block] = [Text(optimum.reason, "warning")] if optimum.reason else []
    error, teeth = audit.excess_error_percent, audit.excess_teeth
    if error is None or teeth is None:
        return reasons
    names = {"optimal": "The optimum", "feasible": "The best found in time"}
    best = names.get(optimum.status or "", "The closest")
    errors = f"{abs(error):.3g} points {'more' if error > 0 else 'less'} error" if error else "the same error"
    noun = "tooth" if abs(teeth) == 1 else "teeth"
    counts = f"{abs(teeth)} {noun} {'more' if teeth > 0 else 'fewer'}" if teeth else "as many teeth"
    difference = f"The given train has {errors} and {counts}."
    return [Text(f"{best} is {summary(optimum)}."), Text(difference), *reasons]


def _repair(audit: TrainAudit) -> list[Block]:
    repaired = audit.repaired
    if repaired is None:
        if audit.repair_status == "unknown":
            return [Text("No repair was found in time. Raise time_limit.", "warning")]
        return [Text("No change of teeth alone makes this train keep every rule.", "warning")]
    both = zip(gears_of(audit.chains), gears_of(repaired.chains), strict=True)
    changes = ", ".join(f"{old} to {new}" for old, new in both if old != new)
    blocks: list[Block] = [Text(f"Change {changes}: {summary(repaired)}." if changes else "Keep the teeth.")]
    if repaired.basis is not None:
        sizes = ", ".join(f"module {s.module_mm:g} by {s.face_width_mm:g} mm" for s in repaired.stages or ())
        blocks.append(Text(f"Sized afresh, the stages need {sizes}."))
    if audit.repair_status == "feasible":
        blocks.append(Text("Time ran out, so there may be a better repair.", "warning"))
    return [*blocks, *violation_text(repaired.violations), *(Text(w, "warning") for w in repaired.warnings)]
