"""The words for every kind of train, and for the audit of one."""

from dataclasses import replace

from synth.report.document import Document, Section
from synth.report.text.sizing import violation_text
from synth.report.text.trains.chart import chart_section, chart_verdict, purchase_section
from synth.report.text.trains.check import audit_document
from synth.report.text.trains.design import design_sections, summary, title
from synth.report.text.trains.tables import ranking
from synth.trains.change_gears.spec import ChangeGearsSpec
from synth.trains.result import AnyTrainResult, ChangeGearsResult, TrainAudit
from synth.trains.values import pitch_text

_OPENINGS = {"optimal": "Optimal", "feasible": "Stopped early", None: "Given teeth"}


def describe(result: AnyTrainResult | TrainAudit) -> Document:
    """The verdict, any cause of failure, and then the design."""
    document, spec = _document(result), result.spec
    if not isinstance(spec, ChangeGearsSpec):
        return document
    rows = getattr(result, "chart", None) or ()
    threads = map(pitch_text, (*(spec.pitch or ()), *spec.settings))
    return replace(document, names=[*threads, *(row.thread for row in rows)])


def _document(result: AnyTrainResult | TrainAudit) -> Document:
    if isinstance(result, TrainAudit):
        return audit_document(result)
    advice = []
    if isinstance(result, ChangeGearsResult):
        advice = [purchase_section(result.gear_to_buy)] if result.gear_to_buy else []
        if result.chart:
            verdict = chart_verdict(result, result.chart)
            return Document(title(result.spec), verdict, [chart_section(result, result.chart), *advice])
    sections = [Section("Too weak", violation_text(result.violations)), *design_sections(result.spec, result)]
    sections.append(Section("Best designs", [ranking(result.designs or ())]))
    return Document(title(result.spec), _verdict(result), sections + advice)


def _verdict(result: AnyTrainResult) -> str:
    if result.stages is None:
        return f"No design. {result.reason}"
    if result.picked:
        fault = "" if result.within_tolerance else " It misses the tolerance."
        weakness = " It is too weak." if result.violations else ""
        return f"{result.picked}: {summary(result)}.{fault}{weakness}"
    if not result.within_tolerance:
        if result.status is None:
            return f"Outside the tolerance: {summary(result)}."
        closest = "Closest so far" if result.status == "feasible" else "Closest"
        return f"{result.reason}\n{closest}: {summary(result)}."
    weakness = ", but too weak" if result.violations else ""
    verdict = f"{_OPENINGS[result.status]}{weakness}: {summary(result)}."
    if result.bound is None or (result.spec.objective == "teeth" and result.bound == 0):
        return verdict
    if result.spec.objective == "teeth":
        return f"{verdict} No design has fewer than {result.bound:g} teeth."
    return f"{verdict} The least error may be as low as {result.bound:.3g} %."
