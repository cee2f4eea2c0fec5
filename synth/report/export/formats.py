"""The files that a result can be written as. Each is a flag of the commands and a download of the page."""

import io
from dataclasses import dataclass
from pkgutil import resolve_name

from synth.core.extras import require
from synth.core.result import Result


@dataclass(frozen=True)
class Format:
    """A kind of file. Its renderer raises `InputError` if the result has nothing to put in it."""

    title: str
    file_name: str  # of a download
    help: str
    renderer: str  # a function of the result, whose module is imported only when the file is asked for
    encoding: str = "utf-8"
    needs: tuple[str, str] | None = None  # a module, and the extra that installs it
    of_gears: bool = True  # only for results that can be drawn
    of_pairs: bool = True  # also for a single pair
    metavar: str = "FILE"

    @property
    def is_folder(self) -> bool:
        """Whether it is several files, whose download is a ZIP archive."""
        return self.metavar == "DIR"

    def check_installed(self) -> None:
        """Raise an `InputError` that names the extra, if one is missing."""
        if self.needs:
            require(*self.needs)

    def made(self, result: Result) -> bytes | dict[str, bytes]:
        """The whole file, or each of a folder's by name."""
        made: str | bytes | dict[str, bytes] = resolve_name(f"synth.report.{self.renderer}")(result)
        return made.encode(self.encoding, "replace") if isinstance(made, str) else made

    def contents(self, result: Result) -> bytes:
        """The download."""
        return made if isinstance(made := self.made(result), bytes) else _archive(made)


def _archive(files: dict[str, bytes]) -> bytes:
    import zipfile

    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return stream.getvalue()


FORMATS = {
    "--report": Format(
        "Report",
        "report.html",
        "Write one page with the tables, the working and any drawings.",
        "export:to_html",
        of_gears=False,
        metavar="FILE.html",
    ),
    # Without the byte-order mark, Excel reads a CSV file in the local code page.
    "--csv": Format(
        "List of gears", "gears.csv", "Write the list of gears.", "export:to_csv", "utf-8-sig", of_pairs=False
    ),
    "--parts": Format(
        "Parts list",
        "parts.csv",
        "Write the parts list as CSV, with materials and masses.",
        "export.gear_list:parts_csv",
        "utf-8-sig",
    ),
    "--dxf": Format(
        "Arrangement and tooth outlines",
        "gears.dxf",
        "Write the arrangement and the tooth outlines, in mm. Needs ezdxf.",
        "export:to_dxf",
        needs=("ezdxf", "dxf"),
    ),
    "--part-drawings": Format(
        "Drawings of gears and shafts",
        "part-drawings.zip",
        "Write a drawing of each gear, cluster and shaft: as SVG, and with ezdxf as DXF too.",
        "export:part_drawings",
        metavar="DIR",
    ),
    "--step": Format(
        "3D assembly",
        "assembly.step",
        "Write the assembly for a CAD program. Needs build123d.",
        "export.solids:step_file",
        needs=("build123d", "step"),
    ),
    "--stl": Format(
        "Gears for 3D printing",
        "stl.zip",
        "Write each gear and cluster for printing. Needs build123d.",
        "export.solids:stl_files",
        needs=("build123d", "step"),
        metavar="DIR",
    ),
}
