"""A result on a terminal, or in a pipe."""

import os
import sys
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import zip_longest

from rich.cells import cell_len
from rich.console import Console
from rich.segment import Segment, Segments
from rich.style import Style
from rich.text import Text as RichText

from synth.core.result import Result
from synth.report.document import Block, Facts, Text, describe
from synth.report.plain import printable

_PIPE_WIDTH = 80
_INDENT = _GAP = "  "
_WRAPPER = Console()  # rich asks for one, though it wraps by the given width alone
_TONES = {"plain": "", "warning": "yellow", "note": "dim"}

_Line = tuple[str, str]
"""Text that fits the width, and its style."""


def print_result(result: Result, details: bool = False) -> None:
    """The verdict first, then any warnings, then each section."""
    document = describe(result)
    console = Console(
        width=None if sys.stdout.isatty() else _PIPE_WIDTH,
        color_system=None if os.environ.get("NO_COLOR") else "auto",  # rich would keep bold and dim
        highlight=False,
    )
    width = console.width
    lines = _paragraph(document.verdict, width, "bold green" if result.ok else "bold red")
    lines += _paragraph(document.title, width, "dim")
    for warning in document.warnings:
        lines += _paragraph(f"Warning: {warning}", width, _TONES["warning"])
    for section in document.sections:
        if details or not section.detail:
            lines += _paragraph(f"\n{section.title}", width, "bold")
            for number, block in enumerate(section.blocks):
                if number > 0 and not isinstance(block, Text):
                    lines.append(("", ""))
                lines += [(_INDENT + text, style) for text, style in _block(block, width - len(_INDENT))]
    segments = (Segment(f"{text.rstrip()}\n", Style.parse(style) if style else None) for text, style in lines)
    with console.capture() as captured:
        console.print(Segments(segments))
    print(captured.get(), end="")


def _paragraph(text: str, width: int, style: str) -> list[_Line]:
    return [(line, style) for line in _wrapped(_spelt(text), width)]


def _spelt(text: str) -> str:
    """Signs are spelt out before the layout, so that columns still line up."""
    return printable(text, sys.stdout.encoding)


@lru_cache(maxsize=1024)
def _wrapped(text: str, width: int) -> list[str]:
    """A word that is too long is folded, since a figure must never be cut short."""
    if text.isprintable() and cell_len(text) <= width:
        return [text]
    return [line.plain.rstrip() for line in RichText(text).wrap(_WRAPPER, max(width, 1), overflow="fold")]


def _block(block: Block, width: int) -> list[_Line]:
    """Tables are laid out here, as rich takes a millisecond a row and a comparison has thousands."""
    if isinstance(block, Text):
        return _paragraph(block.text, width, _TONES[block.tone])
    if isinstance(block, Facts):
        rows = [list(map(_spelt, item)) for item in block.items]
        widths = _column_widths(rows, width)
        return [(line, "") for row in rows for line in _row(row, widths, "ll")]
    heads, *rows = [list(map(_spelt, row)) for row in (block.heads, *block.rows)]
    widths, align = _column_widths([heads, *rows], width), block.align.ljust(len(heads), "r")
    rule = "─" if (sys.stdout.encoding or "utf-8").lower().startswith("utf") else "-"
    return [
        *((line, "bold") for line in _row(heads, widths, align, is_head=True)),
        (rule * (sum(widths) + len(_GAP) * (len(widths) - 1)), ""),
        *((line, "") for row in rows for line in _row(row, widths, align)),
    ]


def _column_widths(rows: Sequence[Sequence[str]], width: int) -> list[int]:
    """The widest columns give way: first those that can break between words, and then any."""
    columns = ["\n".join(set(column)) for column in zip_longest(*rows, fillvalue="")]
    widths = [max(map(cell_len, column.split("\n"))) for column in columns]
    words = [max(map(cell_len, column.split()), default=0) for column in columns]
    for _ in range(sum(widths) + len(_GAP) * (len(widths) - 1) - width):
        widest = max(range(len(widths)), key=lambda at: (widths[at] > words[at], widths[at]))
        widths[widest] = max(1, widths[widest] - 1)
    return widths


def _row(cells: Sequence[str], widths: Sequence[int], align: str, is_head: bool = False) -> Iterator[str]:
    """The lines of a row. Heads stand on the rule, and other cells hang from the top."""
    wrapped = list(map(_wrapped, cells, widths))
    if is_head:
        wrapped = [[""] * (max(map(len, wrapped)) - len(cell)) + cell for cell in wrapped]
    for line in zip_longest(*wrapped, fillvalue=""):
        yield _GAP.join(map(_padded, line, widths, align))


def _padded(text: str, width: int, side: str) -> str:
    room = " " * (width - cell_len(text))
    return text + room if side == "l" else room + text
