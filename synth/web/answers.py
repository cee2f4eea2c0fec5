"""What the page is told of a result: its verdict, its remedies, its designs and its files."""

from typing import Any

from synth.core.errors import InputError
from synth.core.result import Result
from synth.core.words import capitalised
from synth.gearbox import result as gearbox
from synth.picking import ranked_designs
from synth.report.document import describe
from synth.report.export import drawings
from synth.report.export.formats import FORMATS
from synth.report.figures import figures
from synth.report.subject import box_of, has_parts, spec_of
from synth.report.text.gearbox import headline
from synth.report.text.trains.design import summary
from synth.trains import result as trains
from synth.web.form import texts_from

_SAVED, _MODEL = "result.json", "model.pb.txt"


def overview(result: Result) -> dict[str, Any]:
    """All that the page shows outside the report."""
    kind, designs = spec_of(result).kind, ranked_designs(result)
    remedies = [each for each in getattr(result, "remedies", None) or () if each.changes]
    return {
        "verdict": describe(result).verdict,
        "remedies": [{"label": each.message, "changes": texts_from(kind, each.changes)} for each in remedies],
        "designs": [
            {"number": number, "label": f"{number}. {_label(design)}"}
            for number, design in enumerate(designs, 1)
            if design.stages
        ],
    }


def so_far(result: Result) -> dict[str, Any]:
    """The same of a search that is still running."""
    words = capitalised(describe(result).verdict.removeprefix("Stopped early, "))
    return {"verdict": words, "so_far": words}


def _label(design: gearbox.Design | trains.Design) -> str:
    if isinstance(design, gearbox.Design):
        words = f"{design.formula}: {headline(design)}"
    elif isinstance(design, trains.ChartRow):
        words = f"{design.thread}: {summary(design)}"
    else:
        words = summary(design)
    return words if design.works else f"{words}, fails"


def downloads(result: Result) -> dict[str, str]:
    """The title of each file that this result can be written as, by file name."""
    has_gears, is_pair = has_parts(result), result.kind == "gear-pair"
    offered = (each for each in FORMATS.values() if has_gears or not each.of_gears)
    return {
        **{each.file_name: each.title for each in offered if each.of_pairs or not is_pair},
        _SAVED: "Saved result, to open again",
        **{f"{each.name}.svg": each.title for each in figures(result)},
        **({_MODEL: "CP-SAT model of the formula"} if box_of(result) else {}),
    }


def download(result: Result, file_name: str) -> bytes:
    """One of `downloads`. The name only chooses among them, and is never a path."""
    if file_name == _SAVED:
        return result.to_json().encode()
    if file_name == _MODEL:
        from synth.report.export.model import model_file

        return model_file(result, file_name)
    for each in FORMATS.values():
        if each.file_name == file_name:
            each.check_installed()
            return each.contents(result)
    if svg := file_name.endswith(".svg") and drawings(result).get(file_name.removesuffix(".svg")):
        return svg.encode()
    raise InputError("this result has no such file.")
