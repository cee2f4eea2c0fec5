"""A result as the text of a file. Each format's libraries are imported only when it is asked for."""

from importlib.util import find_spec

from synth.core.result import Result


def to_html(result: Result) -> str:
    """The report: one page that needs no network, with the drawings and all the working."""
    from synth.report.export.page import page

    return page(result)


def notebook_html(result: Result) -> str | None:
    """What a notebook shows: the verdict, the chief drawing and the tables."""
    from synth.report.export.page import fragment

    return fragment(result)


def drawings(result: Result) -> dict[str, str]:
    """The SVG text of each drawing, by name. Empty if the result has nothing to draw."""
    from synth.report.document import describe
    from synth.report.draw.svg import to_svg
    from synth.report.shown import shown_figures

    document = describe(result)
    # A drawing travels without its report, and must not pass for that of a sound design.
    subtitle = document.title if result.ok else f"{document.title}. {document.verdict}"
    return {
        each.name: to_svg(each.sheet(subtitle), f"{each.title}: {subtitle}") for each in shown_figures(result)
    }


def to_csv(result: Result) -> str:
    """A row for each gear, or for each problem of a benchmark. Raises `InputError` if there are no gears."""
    from synth.report.export.bench_tables import bench_csv
    from synth.report.export.gear_list import gear_csv
    from synth.textbook.result import BenchResult

    return bench_csv(result) if isinstance(result, BenchResult) else gear_csv(result)


def to_dxf(result: Result) -> str:
    """The arrangement and each gear's outline, in mm. Raises `InputError` with no gears, or without ezdxf."""
    from synth.core.extras import require

    require("ezdxf", "dxf")
    from synth.report.export.dxf import dxf_text

    return dxf_text(result)


def part_drawings(result: Result) -> dict[str, bytes]:
    """That of each gear, cluster and shaft, by file name: as SVG, and with ezdxf as DXF too."""
    from synth.report.draw.svg import to_svg
    from synth.report.shop.sheets import sheets

    files = {}
    for name, sketch, scale in sheets(result):
        files[f"{name}.svg"] = to_svg(sketch, name).encode()
        if find_spec("ezdxf"):
            from synth.report.export.dxf import sketch_dxf

            files[f"{name}.dxf"] = sketch_dxf(sketch, scale).encode(errors="replace")
    return files
