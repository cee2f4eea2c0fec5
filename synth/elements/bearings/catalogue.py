"""A table of rolling bearings: NSK's, or the user's own."""

import math
import re
from collections.abc import Iterator
from functools import lru_cache
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from synth.input.files.columns import Column
from synth.input.files.grid import Cell, Line, csv_grid, decimal_mark_of
from synth.input.numbers import numbers_written_with
from synth.input.spec import one_line
from synth.input.units import read_quantity

# In the order of `Bearing`: the unit of a column's plain numbers, and that which the bearing holds.
_FIGURES = {
    "d_mm": ("mm", "mm"),
    "D_mm": ("mm", "mm"),
    "B_mm": ("mm", "mm"),
    "C_kn": ("kN", "N"),
    "C0_kn": ("kN", "N"),
    "max_rpm": ("rpm", "rpm"),
}
_COLUMNS = ("designation", "type", *_FIGURES)
_MOST_RATING_MPA = 1000  # over outer diameter times width. NSK's are under 100, so more is a figure in N


class Bearing(NamedTuple):
    """A deep-groove ball bearing, or a cylindrical roller bearing."""

    designation: str
    is_roller: bool
    bore_mm: float
    outer_mm: float
    width_mm: float
    dynamic_n: float
    static_n: float
    max_rpm: float


Catalogue = dict[float, list[Bearing]]
"""By rising bore. Those of one bore are in the order to try: the smallest first, and ball before roller."""


@lru_cache(maxsize=16)
def catalogue(text: str | None = None) -> Catalogue:
    """Read CSV text. If it is one line, semicolons end its rows. Raises `ValueError` for a fault in it.

    >>> [bearing.designation for bearing in catalogue()[30]]
    ['6006', '6206', 'NU206', '6306', 'NU306']
    """
    table: Catalogue = {}
    bearings = _nsk_bearings() if text is None else _own_bearings(text)
    for bearing in sorted(bearings, key=lambda b: (b.bore_mm, b.outer_mm, b.is_roller, b.width_mm)):
        table.setdefault(bearing.bore_mm, []).append(bearing)
    return table


def _nsk_bearings() -> Iterator[Bearing]:
    """Every sized box needs these, and they are known to be plain, so they skip the slow checks."""
    for line in (files(__package__) / "nsk.csv").read_text(encoding="utf-8").splitlines()[1:]:
        name, kind, *cells = line.split(",")
        bore, outer, width, dynamic, static, rpm = map(float, cells)
        yield Bearing(name, kind == "roller", bore, outer, width, 1e3 * dynamic, 1e3 * static, rpm)


def _own_bearings(text: str) -> list[Bearing]:
    text = "\n".join(text.strip("\ufeff\r\n ").splitlines())
    grid = csv_grid(text if "\n" in text else text.replace(";", "\n"), Path("the table"), _known_heads)
    header = max(grid.lines, key=_known_heads, default=Line(0, ()))
    heads, rows = list(map(_column, header.cells)), [row for row in grid.lines if row.number > header.number]
    if twice := [name for name in _COLUMNS if heads.count(name) > 1]:
        raise ValueError(f"has the column {twice[0]} twice. The bore is d_mm, and the outer diameter D_mm")
    if (missing := [name for name in _COLUMNS if name not in heads]) or not rows:
        lack = f". It has no {', '.join(missing)}" if 0 < len(missing) < len(_COLUMNS) else ""
        raise ValueError(
            f"must be the text of a CSV table with the columns {','.join(_COLUMNS)}, and a row{lack}"
        )
    figures = (cell for row in rows for head, cell in zip(heads, row.cells, strict=False) if head in _FIGURES)
    with numbers_written_with(decimal_mark_of(figures, grid.delimiter)):
        return [_bearing(heads, row) for row in rows]


def _column(head: Cell) -> str:
    """The column that a head names. Case tells the bore from the outer diameter, and is otherwise free.

    >>> _column("D (mm)"), _column("d mm"), _column("C0 [kN]"), _column("Mass")
    ('D_mm', 'd_mm', 'C0_kn', '')
    """
    bare = re.sub(r"[\W_]", "", str(head))
    if bare.lower() == "dmm":
        return f"{bare[0]}_mm"
    return next((name for name in _COLUMNS if name.replace("_", "").lower() == bare.lower()), "")


def _known_heads(line: Line) -> int:
    return sum(bool(_column(cell)) for cell in line.cells)


def _bearing(heads: list[str], line: Line) -> Bearing:
    row = dict(zip(heads, map(one_line, line.cells), strict=False))
    if len(line.cells) != len(heads) or not (name := row["designation"]):
        raise ValueError(
            f"the row '{','.join(map(one_line, line.cells))}' needs a designation, and {len(heads)} cells"
        )
    if row["type"].lower() not in ("ball", "roller"):
        raise ValueError(f"the type of {name} must be ball or roller")
    figures = []
    for column, (plain, held) in _FIGURES.items():
        try:
            figures.append(read_quantity(Column(column, column, plain).in_unit(row[column], False), held))
            if not 1e-3 <= figures[-1] <= 1e9:
                raise ValueError("must be above zero, and of a size that a bearing has")
        except ValueError as error:
            raise ValueError(f"in the row of {name}, {column} = '{row[column]}': {error}") from None
    bearing = Bearing(name, row["type"].lower() == "roller", *figures)
    if bearing.outer_mm <= bearing.bore_mm:
        raise ValueError(f"D_mm of {name} must be more than its d_mm")
    if max(bearing.dynamic_n, bearing.static_n) > _MOST_RATING_MPA * bearing.outer_mm * bearing.width_mm:
        raise ValueError(f"the ratings of {name} are too great for its size. C_kn and C0_kn are in kN")
    return bearing


def unlisted(bore_mm: float) -> Bearing:
    """Room for a bearing too large for the table, in the proportions of a light one. It has no rating."""
    return Bearing("", False, bore_mm, round(5 * bore_mm / 3 + 12), round(bore_mm / 4 + 9), 0, 0, math.inf)
