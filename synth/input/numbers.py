"""Numbers as people type them. Text that could be two numbers is refused with both."""

import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from typing import Literal

from synth.core.exact import exact

DecimalMark = Literal[".", ",", "?"]
"""What the text round a number uses: a point (as flags and files do), a comma, or possibly either."""

decimal_mark: ContextVar[DecimalMark] = ContextVar("decimal_mark", default=".")

# Nothing mechanical lies outside these, and within them no formula overflows.
_SMALLEST, _LARGEST = 1e-15, 1e15

_LOOKALIKES = str.maketrans(
    dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("‘’′´", "'")
    | dict.fromkeys("“”„″«»", '"')
    | dict.fromkeys("⁄∕", "/")
    | dict.fromkeys("\u200b\u200e\u200f\u2060\ufeff\u00ad", "")
    | dict(zip("∶：，、．；／（）［］％", "::,,.;/()[]%", strict=True))
    | {sign: " " + unicodedata.normalize("NFKC", sign).replace("⁄", "/") for sign in "¼½¾⅓⅔⅛⅜⅝⅞"}
)
SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")

_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?(?P<digits>[.,]?\d+(?:[.,']\d+| \d{3}(?![\d/]))*\.?)"
    r"(?:[eE](?P<e>[-+]?\d+)| ?[x×*·] ?10(?:\^(?P<power>[-+]?\d+)|(?P<raised>⁻?[⁰¹²³⁴-⁹]+)))?"
)
_MIXED_FRACTION = re.compile(r"([-+]?)(\d{1,6})[ -](\d{1,3}) ?/ ?(\d{1,3})(?![\d.,]?\d)")
_GROUPED = re.compile(
    r"(?P<whole>[1-9]\d{0,2}(?P<gap>[ ',.])\d{3}(?:(?P=gap)\d{3})*)(?:(?!(?P=gap))[.,](?P<part>\d*))?"
)


class Unquoted(str):
    """A number of TOML or JSON. Its point is a decimal one, unless that makes a speed or a count absurd."""


@contextmanager
def numbers_written_with(mark: DecimalMark) -> Iterator[None]:
    """Read the numbers inside the block as coming from a table with this decimal mark."""
    token = decimal_mark.set(mark)
    try:
        yield
    finally:
        decimal_mark.reset(token)


def tidy(text: str) -> str:
    """Text without the typography of a PDF or a word processor, and without quotes round it.

    >>> tidy(" “1\u00a0440” "), tidy("1½ in")
    ('1 440', '1 1/2 in')
    """
    text = " ".join(text.translate(_LOOKALIKES).split())
    if len(text) > 2 and text[0] == text[-1] and text[0] in "'\"":
        return text[1:-1].strip()
    return text.removeprefix("'")  # how a spreadsheet marks a cell as text


def split_number(text: str, thousands: int = 0) -> tuple[float, str]:
    """The number that opens tidy text, and the text after it.

    `thousands` is how many digits the usual values have before a thousands mark: 2 for speeds, which reach
    99 000 rpm. With any, `1,440` and `1.440` are in doubt whatever the decimal mark.

    >>> split_number("7,5 kW"), split_number("1 440 1/min"), split_number("2.1×10⁵")
    ((7.5, 'kW'), (1440.0, '1/min'), (210000.0, ''))
    """
    match = _NUMBER.match(text)
    if match is None:
        raise ValueError("must be a number" if text else "is empty. Give a value, or leave it out")
    exponent = match["e"] or match["power"] or (match["raised"] or "0").translate(SUPERSCRIPTS)
    digits = _plain_digits(match["digits"], thousands, scaled=match.end() > match.end("digits"))
    return float(f"{match['sign']}{digits}e{exponent}"), text[match.end() :].strip()


def split_fraction(text: str) -> tuple[Fraction, str]:
    """As `split_number`, but exact, and for a fraction or a quotient too.

    >>> split_fraction("4 1/2 tpi"), split_fraction("1 : 2,5")
    ((Fraction(9, 2), 'tpi'), (Fraction(2, 5), ''))
    """
    if (mixed := _MIXED_FRACTION.match(text)) and int(mixed[3]) < int(mixed[4]):
        size = int(mixed[2]) + Fraction(int(mixed[3]), int(mixed[4]))
        number, rest, dividers = -size if mixed[1] == "-" else size, text[mixed.end() :].strip(), ":"
    else:
        decimal, rest = split_number(text)
        number, dividers = exact(in_range(decimal)), ":/"
    if re.match(rf"[{dividers}] ?[-+]?[.,]?\d", rest):
        below, rest = split_number(rest[1:].strip())
        if not below:
            raise ValueError("divides by zero")
        number /= exact(in_range(below))
    return number, rest


def _plain_digits(digits: str, thousands: int, scaled: bool) -> str:
    mark = decimal_mark.get()
    if (doubt := re.fullmatch(r"([1-9]\d{0,2})([.,])(\d{3})", digits)) and not scaled:
        whole, sign, part = doubt.groups()
        # Decimals seldom end in a zero, and thousands mostly do: 12.500 is in doubt, and 22.387 is not.
        is_usual = len(whole) <= thousands and (len(whole) == 1 or part[-1] == "0")
        if sign != mark or is_usual or (thousands and sign == ","):
            decimal = f"{whole}.{part}".rstrip("0").rstrip(".")
            mend = f"{decimal}0" if len(decimal) == len(digits) else decimal
            is_tables_doing = sign == "." != mark and part.strip("0")
            where = " in a table that may use decimal commas" if is_tables_doing else ""
            raise ValueError(
                f"{digits} could be {whole}{part} or {decimal}{where}. Write {whole}{part} or {mend}"
            )
    if mark != "," and re.fullmatch(r"[1-9]\d{2,},[1-9]\d{2,}", digits):
        decimal = digits.replace(",", ".")
        raise ValueError(f"could be two numbers or {decimal}. Give one number, with a point for decimals")
    if re.fullmatch(r"\d*[.,]?\d*", digits):
        return digits.replace(",", ".")
    if grouped := _GROUPED.fullmatch(digits):
        return f"{grouped['whole'].replace(grouped['gap'], '')}.{grouped['part'] or 0}"
    raise ValueError("must be one number")


def in_range(number: float) -> float:
    """The number as a float, unless it is beyond all use."""
    if number != number:
        raise ValueError("must be a finite number")
    if abs(number) > _LARGEST:
        raise ValueError("is too large. Check the number and its unit")
    if 0 < abs(number) < _SMALLEST:
        raise ValueError("is too small. Check the number and its unit")
    return float(number)
