"""A table of problems, in CSV or xlsx: one row a problem, one column a key."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from synth.core.errors import InputError, first_few, suggestion
from synth.input.fields import layers
from synth.input.files.columns import Column, is_units_row, units_in
from synth.input.files.decoding import MEGABYTE, check_size, decode, encoding_warnings, read_bytes
from synth.input.files.grid import (
    MAX_ROWS,
    MAX_TITLE_ROWS,
    Cell,
    Grid,
    HeaderScore,
    Line,
    csv_grid,
    decimal_mark_of,
    too_many_rows,
)
from synth.input.files.names import kind_name
from synth.input.files.problem import DEFAULT_KIND, make_spec
from synth.input.files.workbook import workbook_grid
from synth.input.kinds import PROBLEMS, spec_class
from synth.input.numbers import DecimalMark, numbers_written_with
from synth.input.spec import Spec

MAX_TABLE_BYTES = 64 * MEGABYTE

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"

_TOTAL = re.compile(
    r"(?:(?:grand |sub-? ?)?totals?|sum|summe|gesamt|totale|average|avg|mean|σ|合計)\W*(?:\(.*\)\W*)?",
    re.IGNORECASE,
)


class ProblemTable:
    """The rows of a table. A fault of the whole is raised on opening; a row's, when its spec is asked for."""

    def __init__(self, path: Path, default_kind: str = DEFAULT_KIND, sheet: str | None = None) -> None:
        self.path = path
        self._default_kind = default_kind
        default_keys = spec_class(default_kind).model_fields

        def score(line: Line) -> int:
            keys = {Column.under(str(cell)).top_key for cell in line.cells if cell}
            # With a kind column the other heads may be any kind's keys, so each of them counts.
            return len(keys) + 1 if "kind" in keys else len(keys & default_keys.keys())

        grid = _grid(path, score, sheet)
        header = max(grid.lines[:MAX_TITLE_ROWS], key=score, default=None)
        if header is None or not score(header):
            raise InputError(
                f"{path} has no header row that names the keys of a {default_kind} problem. "
                "For other problems, add a column `kind` or give --kind."
            )
        self._header, self._delimiter = header, grid.delimiter
        self.rows = [line for line in grid.lines if line.number > header.number and not self._is_filler(line)]
        units = units_in(self.rows.pop(0)) if self.rows and is_units_row(self.rows[0]) else []
        self._hidden = [row for row in self.rows if row.is_hidden]
        self._totals = [row for row in self.rows if _is_total(row) and not row.is_hidden]
        aside = {row.number for row in self._hidden + self._totals}
        self.rows = [row for row in self.rows if row.number not in aside]
        if len(self.rows) > 2 and _adds_up(self.rows[-1], self.rows[:-1]):
            self._totals.append(self.rows.pop())
        if len(self.rows) > MAX_ROWS:
            raise too_many_rows(path)
        if not self.rows:
            why = next((f": {why}" for why in self._aside()), ".")
            raise InputError(f"{path} has a header and no problems under it{why}")
        self._widths = {len(row.cells) for row in self.rows}
        self.columns = self._columns(units)
        self.kinds = [kind for kind in dict.fromkeys(map(self.kind, self.rows)) if kind in PROBLEMS]
        self._types = {
            key: field.rebuild_annotation()
            for kind in self.kinds or [default_kind]
            for key, field in spec_class(kind).model_fields.items()
        }
        self._keyed = [
            (at, column) for at, column in enumerate(self.columns) if column.top_key in self._types
        ]
        self._check_keys_differ()
        self._check_one_header()
        self.decimal_mark = self._decimal_mark()
        self.warnings = [*grid.warnings, *self._warnings(grid)]

    def _is_filler(self, line: Line) -> bool:
        """A comment, a code fence, or the header again, as pasting two tables together leaves it."""
        first, *others = map(str, line.cells)
        has_figures = any(re.match(r"[-+.]?\d", cell) for cell in others)  # a problem named "# 3"
        is_comment = first.startswith("# ") and not has_figures and len(line.cells) < len(self._header.cells)
        return is_comment or first == "```" or line.cells == self._header.cells

    def _check_one_header(self) -> None:
        """Under a second header with other columns or units, each row would be read by the first."""
        for row in self.rows:
            words = [cell for cell in row.cells if isinstance(cell, str) and cell[:1].isalpha()]
            if len(words) > 1 and not any(re.match(r"\d", str(cell)) for cell in row.cells):
                keys = {Column.under(word).top_key for word in words}
                if len(keys & self._types.keys()) > 1:
                    raise InputError(
                        f"{self.path}, row {row.number}: this is a second header, unlike that in row "
                        f"{self._header.number}. Make the two the same, or give each table its own file."
                    )

    def _columns(self, units: list[str]) -> list[Column]:
        heads = [str(cell) for cell in self._header.cells]
        if not self._delimiter:  # in a spreadsheet a cell past the header cannot come from a stray comma
            heads += [""] * (max(self._widths) - len(heads))
        used = {at for row in self.rows for at, cell in enumerate(row.cells) if cell != ""}
        for at, unit in enumerate(units[: len(heads)]):
            own = Column.under(heads[at]).unit
            if unit and own and unit != own:
                message = f"column '{heads[at]}' has the unit {unit} in the row of units. Keep one unit."
                raise InputError(f"{self.path}, row {self._header.number}: {message}")
            if unit and not own:  # one that is not known makes the head no key, which is warned of
                heads[at] += f" ({unit})"
        return [Column.under(head or f"column {at + 1}" * (at in used)) for at, head in enumerate(heads)]

    def _check_keys_differ(self) -> None:
        first: dict[str, int] = {}
        for at, column in self._keyed:
            if (other := first.setdefault(column.key, at)) != at:
                raise InputError(
                    f"{self.path}, row {self._header.number}: {column.key} is given twice, "
                    f"by column {other + 1} ('{self.columns[other].head}') "
                    f"and column {at + 1} ('{column.head}'). Keep one."
                )

    def _decimal_mark(self) -> DecimalMark:
        single = [
            at
            for at, column in self._keyed
            if column.key not in ("name", "formula") and not layers(self._types[column.top_key], tuple)
        ]
        return decimal_mark_of((self.cell(row, at) for row in self.rows for at in single), self._delimiter)

    def _aside(self) -> Iterator[str]:
        if self._hidden:
            yield f"{_rows(self._hidden)} hidden, and so not solved. Unhide any that you want solved."
        if self._totals:
            yield f"{_rows(self._totals)} taken for totals, and so not solved. Rename or move any problem."

    def _warnings(self, grid: Grid) -> Iterator[str]:
        yield from self._aside()
        extras = [column for column in self.columns if column.head and column.top_key not in self._types]
        if extras:
            spare = [key for key in self._types if key not in {column.key for column in self.columns}]
            names = ", ".join(f"'{column.head}'" for column in extras)
            hints = ((column.head, suggestion(column.key, spare)) for column in extras)
            asked = "".join(f"{hint[:-1]} for '{head}'?" for head, hint in hints if hint)
            yield f"these columns are not keys, and are only copied to the results: {names}.{asked}"
        above = [line for line in grid.lines if line.number < self._header.number]
        if wide := [line for line in above if sum(cell != "" for cell in line.cells) > 1]:
            yield f"{_rows(wide)} above the header, and so not read."
        filled = max(at for at, cell in enumerate(self._header.cells) if cell != "")
        if short := [row for row in self.rows if self._delimiter and len(row.cells) <= filled]:
            yield f"{_rows(short)} shorter than the header, and the last columns are taken as empty."

    def cell(self, row: Line, at: int) -> Cell:
        """A row's cell in a column, which is empty if the row ends before it."""
        return row.cells[at] if at < len(row.cells) else ""

    def kind(self, row: Line) -> str:
        """The kind of a row's problem, as typed but tidied."""
        typed = next(
            (self.cell(row, at) for at, column in enumerate(self.columns) if column.key == "kind"), ""
        )
        return str(kind_name(typed) or self._default_kind)

    def spec(self, row: Line) -> Spec:
        """A row's problem. An empty cell leaves its key out."""
        try:
            with numbers_written_with(self.decimal_mark):
                return make_spec(self._keys(row))
        except InputError as error:
            raise InputError(f"{self.path}, row {row.number}: {error}", error.key, error.inner) from None

    def depends_on_mark(self, row: Line) -> bool:
        """Whether a row could read differently with another decimal mark."""
        return any(re.search(r"\d,\d|\d\.\d{3}", cell) for cell in row.cells if isinstance(cell, str))

    def shape_fault(self, row: Line) -> str | None:
        """Why a row's cells cannot be trusted to be what was typed under each head, if they cannot."""
        surplus = row.cells[len(self.columns) :]
        # Empty cells past the header are harmless if every row has them; else a comma has shifted this one.
        if any(surplus) or (surplus and self._delimiter == "," and len(self._widths) > 1):
            return (
                f"has {len(row.cells)} cells under {len(self.columns)} heads. "
                f"Put double quotes round any cell that holds '{self._delimiter}'."
            )
        faults = dict(row.faults)
        return next((f"{column.key} {faults[at]}." for at, column in self._keyed if at in faults), None)

    def _keys(self, row: Line) -> dict[str, Any]:
        if fault := self.shape_fault(row):
            raise InputError(fault)
        kind = self.kind(row)
        keys: dict[str, Any] = {}
        for at, column in self._keyed:
            if (cell := self.cell(row, at)) == "":
                continue
            if column.top_key not in spec_class(kind).model_fields:
                raise InputError(
                    f"{column.key} is not a key of a {kind} problem. Empty the cell, or set kind."
                )
            is_list = layers(self._types[column.top_key], tuple) > 0
            _put(keys, column.key, column.in_unit(cell, is_list))
        return keys | {"kind": kind}


def _is_total(row: Line) -> bool:
    words = (cell for cell in row.cells if isinstance(cell, str) and cell[:1].isalpha())
    return row.is_sum or bool(_TOTAL.fullmatch(next(words, "")))


def _adds_up(last: Line, above: list[Line]) -> bool:
    """Whether each figure of a row is the sum of its column, and chance is unlikely to be the cause."""
    figures = {at: cell for at, cell in enumerate(last.cells) if re.search(r"\d", str(cell))}
    for at, cell in figures.items():
        column = [_figure(row.cells[at]) for row in above if row.cells[at : at + 1] not in ((), ("",))]
        if len(column) < 2 or not math.isclose(sum(column), _figure(cell), rel_tol=1e-3):
            return False
    # Three rows of 1, 2 and 3 kW add up too, but the third lacks no figure that the others have.
    filled = sum(bool(re.search(r"\d", str(cell))) for cell in above[0].cells)
    return 0 < len(figures) < filled or (len(figures) - 1) * (len(above) - 1) > 1


def _figure(cell: Cell) -> float:
    try:
        return float(str(cell).replace(",", "."))
    except ValueError:
        return math.nan


def _put(keys: dict[str, Any], key: str, cell: Cell) -> None:
    outer, _, inner = key.partition(".")
    if outer in keys and not (inner and isinstance(keys[outer], dict)):
        raise InputError(f"{outer} is given twice, whole and by its parts. Keep one.", outer)
    if inner:
        keys.setdefault(outer, {})[inner] = cell
    else:
        keys[outer] = cell


def _rows(lines: list[Line]) -> str:
    numbers = first_few([line.number for line in lines])
    return f"rows {numbers} are" if len(lines) > 1 else f"row {numbers} is"


def _grid(path: Path, score: HeaderScore, sheet: str | None) -> Grid:
    data = read_bytes(path, MAX_TABLE_BYTES)
    check_size(path, len(data), MAX_TABLE_BYTES, "a table")
    if data.startswith(b"PK\x03\x04"):
        return workbook_grid(data, path, score, sheet)
    if data.startswith(_OLD_EXCEL):
        raise InputError(f"{path} is an old or password-protected workbook. Save it as plain xlsx or as CSV.")
    if sheet is not None:
        raise InputError(f"{path} is not a workbook, so it has no sheet '{sheet}'. Leave out --sheet.")
    return replace(csv_grid(decode(data, path), path, score), warnings=encoding_warnings(data, path))
