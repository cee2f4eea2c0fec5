"""The cells of a CSV file, before anything is known of what they mean."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path

from synth.core.errors import InputError
from synth.input.numbers import DecimalMark

MAX_ROWS = 100_000
MAX_TITLE_ROWS = 50

Cell = str | float
"""Text as typed, or a number that a spreadsheet holds as a number."""

_DELIMITERS = ",;\t|"
_TELLING_DECIMAL = re.compile(r"(?:0([.,])\d+|\d+([.,])(?:\d\d?|\d{4,}))(?![\d.,])")
_END = "\0"  # decoded text never holds one


@dataclass(frozen=True, slots=True)
class Line:
    """A row that is not empty, numbered as an editor or a spreadsheet shows it."""

    number: int
    cells: tuple[Cell, ...]
    faults: tuple[tuple[int, str], ...] = ()  # the column of each cell that cannot be trusted, and why
    is_hidden: bool = False
    is_sum: bool = False  # a formula in it adds up a column


@dataclass(frozen=True)
class Grid:
    """A table's rows, title and header included. A spreadsheet has no `delimiter`."""

    lines: list[Line]
    delimiter: str = ""
    warnings: tuple[str, ...] = ()


HeaderScore = Callable[[Line], int]
"""How many keys a row names."""


def too_many_rows(path: Path) -> InputError:
    """The refusal of a table past the limit."""
    return InputError(f"{path} has over {MAX_ROWS:,} rows, the limit for a table. Split it into several.")


def limited(lines: Iterable[Line], path: Path) -> list[Line]:
    """All the rows, unless there are too many to be worth reading on."""
    kept = list(islice(lines, MAX_ROWS + MAX_TITLE_ROWS + 1))
    if len(kept) > MAX_ROWS + MAX_TITLE_ROWS:
        raise too_many_rows(path)
    return kept


def csv_grid(text: str, path: Path, score: HeaderScore) -> Grid:
    """Split the text at whichever delimiter gives a header that names the most keys."""

    def best_header(delimiter: str) -> int:
        try:
            return max(map(score, islice(_lines(text, delimiter, path), MAX_TITLE_ROWS)), default=0)
        except InputError:  # the full reading reports it, if it is no mere effect of a wrong delimiter
            return sum(score(Line(0, tuple(line.split(delimiter)))) for line in text.split("\n", 5)[:5])

    stated = re.match(r'"?sep=(.)"?\n', text)
    delimiter = stated[1] if stated and stated[1] in _DELIMITERS else max(_DELIMITERS, key=best_header)
    return Grid(limited(_lines(text, delimiter, path), path), delimiter)


def decimal_mark_of(cells: Iterable[Cell], delimiter: str) -> DecimalMark:
    """The mark that these single numbers show. A semicolon between cells hints at a comma."""
    matches = (_TELLING_DECIMAL.match(cell) for cell in cells if isinstance(cell, str))
    marks = {match[1] or match[2] for match in matches if match}
    if len(marks) == 1:
        return "," if "," in marks else "."
    return "?" if marks or delimiter == ";" else "."


def _lines(text: str, delimiter: str, path: Path) -> Iterator[Line]:
    # The csv module lets an open quote swallow the rest of a file. It then swallows this last line too.
    rows = chain(io.StringIO(text.rstrip("\n") + "\n"), [_END])
    reader = csv.reader(rows, delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if cells == [_END]:
                return
            if cells and cells[-1].endswith(_END):
                break
            if any(stripped := tuple(map(str.strip, cells))):
                yield Line(number, stripped)
            number = reader.line_num + 1
    except csv.Error:  # a cell past the module's size limit
        pass
    raise InputError(f'{path}, row {number}: a cell does not end. Close its quote ("), or remove it.')
