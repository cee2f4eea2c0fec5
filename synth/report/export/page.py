"""A result's document and drawings as HTML: a whole page, or a fragment for a notebook."""

import base64
import hashlib
import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from itertools import islice
from string import ascii_lowercase

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from synth import __version__
from synth.core.result import Result, teeth_text
from synth.gearbox.assemble import box_of_design
from synth.gearbox.transmission import paths_of
from synth.input.kinds import RESULTS
from synth.report.document import Facts, Table, describe, figure
from synth.report.draw.runs import parts_of, signed
from synth.report.draw.svg import to_svg
from synth.report.figures import Figure
from synth.report.shop.parts_list import parts_section
from synth.report.shown import shown_figures
from synth.report.subject import box_of, has_parts, layout_of, spec_of, transmission_of

# Choosing a speed lights these. Any others show another design, whose parts have the same names.
_LIVE = ("ray-diagram", "arrangement", "structure-diagram", "speed-errors")


@dataclass(frozen=True)
class _Choice:
    """A button of the speed picker."""

    label: str
    readout: str
    parts: str
    slides: str  # for each cluster, in pixels from where it is drawn


def page(result: Result) -> str:
    """The whole report. Its content security policy lets it load nothing, and run only its own script."""
    drawn = list(shown_figures(result))
    live = [each for each in drawn if each.name in _LIVE and box_of(result)]
    script, document = _asset("report.js"), describe(result)
    if has_parts(result):
        document = replace(document, sections=[*document.sections, parts_section(result)])
    template = _environment().get_template("report.html")
    return template.render(
        result=result,
        document=document,
        leading=drawn[: drawn.index(live[0])] if live else drawn,
        live=live,
        trailing=drawn[drawn.index(live[-1]) + 1 :] if live else [],
        choices=list(_choices(result, live)),
        settings=_settings(result),
        version=__version__,
        style=_asset("common.css") + _asset("report.css"),
        script=script,
        script_hash=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
    )


def fragment(result: Result) -> str | None:
    """The verdict, the chief drawing and the tables, with no script. None for a part of another result."""
    if result.kind not in RESULTS:
        return None
    template, drawn = _environment().get_template("notebook.html"), islice(shown_figures(result), 1)
    return template.render(result=result, document=describe(result), drawn=drawn, style=_asset("common.css"))


def _asset(name: str) -> Markup:
    return Markup((files(__package__) / "templates" / name).read_text(encoding="utf-8"))


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("synth.report.export"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters["svg"] = lambda sketch, title: Markup(to_svg(sketch, title))
    environment.tests["table"] = lambda block: isinstance(block, Table)
    environment.tests["facts"] = lambda block: isinstance(block, Facts)
    return environment


def _choices(result: Result, live: list[Figure]) -> Iterator[_Choice]:
    if not ((design := box_of(result)) and (transmission := transmission_of(result))):
        return
    scale, box = next(each.scale for each in live if each.scale), box_of_design(spec_of(result), design)
    layout = layout_of(result, transmission)
    drawn_at = layout.positions(transmission.slowest).values()
    for run, path in zip(box.runs, paths_of(box, transmission), strict=True):
        ways = [each.way for each in box.runs if each.way.level == run.way.level]
        way = ways.index(run.way)
        suffix = "" if len(ways) == 1 else ascii_lowercase[way] if way < 26 else f" ({way + 1})"
        pairs = teeth_text(box.engaged(run.way)) or "none"
        shafts = " → ".join(figure(float(rpm)) for rpm in run.shaft_rpm.values())
        readout = (
            f"{figure(float(run.spindle_rpm), 5)} rpm, error {signed(float(100 * run.error))} %. "
            f"In mesh: {pairs}. Shafts: {shafts} rpm."
        )
        moves = zip(layout.positions(path).values(), drawn_at, strict=True)
        slides = (f"{scale * (now.offset_mm - then.offset_mm):.2f}" for now, then in moves)
        label = figure(design.speeds[run.way.level].target_rpm) + suffix
        yield _Choice(label, readout, " ".join(dict.fromkeys(parts_of(run.way))), " ".join(slides))


def _settings(result: Result) -> list[tuple[str, str]]:
    """Every key of the problem as a file would give it, defaults included."""
    spec = spec_of(result)
    keys = spec.model_dump(mode="json", exclude_none=True) if spec else {}
    return [(key, _setting(value)) for key, value in sorted(keys.items()) if value not in ([], {})]


def _setting(value: object) -> str:
    if isinstance(value, float):
        return f"{value:.10g}"
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
