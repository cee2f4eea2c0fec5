"""What a result says, apart from how it is shown. All text is plain: each renderer escapes it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from importlib import import_module
from typing import Literal

from synth.core.result import Result
from synth.input.kinds import RESULTS
from synth.report.inches import line_in_inches, shown_units, table_in_inches, text_in_inches


@dataclass(frozen=True)
class Text:
    """A paragraph."""

    text: str
    tone: Literal["plain", "warning", "note"] = "plain"


@dataclass(frozen=True)
class Table:
    """Rows under column heads. `align` has an `l` or an `r` a column; columns past its end are `r`."""

    heads: Sequence[str]
    rows: Sequence[Sequence[str]]
    align: str = "l"


@dataclass(frozen=True)
class Facts:
    """Labelled values, one a line."""

    items: Sequence[tuple[str, str]]


Block = Text | Table | Facts


@dataclass(frozen=True)
class Section:
    """Blocks under a title. The terminal shows a `detail` section only with `--details`."""

    title: str
    blocks: Sequence[Block]
    detail: bool = False


@dataclass(frozen=True)
class Document:
    """The verdict, then the sections. `describe` adds the result's warnings, and drops empty sections."""

    title: str
    verdict: str
    sections: Sequence[Section]
    warnings: Sequence[str] = ()
    names: Sequence[str] = ()
    """What looks like a quantity, but is the same in any units: the thread called 1.5 mm."""


def describe(result: Result) -> Document:
    """The document for a result of any kind."""
    document: Document = import_module(f"synth.report.text.{RESULTS[result.kind][1]}").describe(result)
    sections = [each for each in document.sections if any(map(_content, each.blocks))]
    document = replace(document, sections=sections, warnings=result.warnings)
    return _in_inches(document) if shown_units.get() == "inch" else document


def _content(block: Block) -> object:
    return block.text if isinstance(block, Text) else block.rows if isinstance(block, Table) else block.items


def _in_inches(document: Document) -> Document:
    """Titles are left alone: they are the user's, or name a unit for figures that have none of their own."""

    def text(words: str) -> str:
        return text_in_inches(words, document.names)

    def block(old: Block) -> Block:
        if isinstance(old, Text):
            return replace(old, text=text(old.text))
        if isinstance(old, Table):
            return Table(*table_in_inches(old.heads, old.rows, old.align, document.names))
        lines = (line_in_inches(label, [value]) or (label, [value]) for label, value in old.items)
        return Facts([(text(label), text(value)) for label, (value,) in lines])

    return replace(
        document,
        verdict=text(document.verdict),
        sections=[replace(each, blocks=list(map(block, each.blocks))) for each in document.sections],
        warnings=list(map(text, document.warnings)),
    )


def fixed(value: float | None, places: int = 2) -> str:
    """A number to so many decimal places, or an empty cell."""
    return "" if value is None else f"{value:.{places}f}"


def figure(value: float | None, digits: int = 4) -> str:
    """A number to so many significant digits, keeping every digit before the point. None is an empty cell.

    >>> figure(13572.46), figure(2.5), figure(0.000123456)
    ('13572', '2.5', '0.0001235')
    """
    if value is None:
        return ""
    return f"{value:.0f}" if abs(value) >= 10 ** (digits - 1) else f"{value:.{digits}g}"


def filled_facts(values: Mapping[str, object]) -> Facts:
    """From each value by its label, without those that are empty, zero or None."""
    return Facts([(label, str(value)) for label, value in values.items() if value])


def filled_table(rows: Sequence[Mapping[str, str]], align: str = "l") -> Table:
    """A table from each row's cells by their heads, without the columns that are empty throughout."""
    heads = list(rows[0]) if rows else []
    sides = dict(zip(heads, align.ljust(len(heads), "r"), strict=False))
    kept = [head for head in heads if any(row[head] for row in rows)]
    return Table(kept, [[row[head] for head in kept] for row in rows], "".join(sides[head] for head in kept))
