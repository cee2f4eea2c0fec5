"""Lists in one piece of text, where a comma or a space may also be part of a number."""

import re
from collections.abc import Callable
from itertools import pairwise
from typing import Literal

from synth.core.errors import as_typed
from synth.input.numbers import decimal_mark, split_fraction, tidy
from synth.input.units import spells

_MEND = "Put semicolons between the items, as in '1.5; 2.5' or '500; 1000'"
_SPACE_BETWEEN_NUMBERS = r"(?<!min)(?<![-^/:]) (?=[-+]?\.?\d)(?!1/min)|(?<=min) (?=\d)"
_LONE_COMMA = re.compile(r"([-+]?(\d+)),((\d+)[^,]*)")
_PLAIN = re.compile(r"[-+]?[\d.,' /]+(?:[eE][-+]?\d+)?")
_UNIT_AFTER = re.compile(
    r"""[-+]?[\d.,][\d.,' /-]*?(?:[eE][-+]?\d+)? ?(?![eE][-+]?\d)(1/min|[^\W\d].*|["%°].*|(?<=\d)'+)"""
)
_RANGE = re.compile(r"(?<![\d.])(\d+) ?(?:-|\.\.\.?|…|to) ?(\d+)")
_LONGEST_RANGE = 10_000
_STEEPEST_STEP = 8  # no stage of gears spans more

Pattern = Literal["standard", "falling", "several", "alike"] | None
"""What is known of a key's lists: modules come in standard sizes, the ratios of a box fall, a box has several
speeds, and the settings of one leadscrew are alike in their unit."""

_Doubt = Callable[[list[str], list[str]], None]
"""Hears of a second reading, and refuses the text if the key takes so many items."""


class Repeated(list[str]):
    """The texts of a flag that is given several times. Each may be a list."""


def _in_doubt(first: list[str], second: list[str]) -> ValueError:
    readings = " or ".join(as_typed("; ".join(items)) for items in (first, second))
    return ValueError(f"could be {readings}. Write the one that you mean, with semicolons in a list")


def _one_line(text: str) -> str:
    """A list without its brackets, and with semicolons for its line breaks."""
    text = tidy(";".join(filter(None, (line.strip(" ,;") for line in text.splitlines()))))
    if text[:1] + text[-1:] in ("[]", "()"):
        text = text[1:-1].strip(" ,;")
    if not text:
        raise ValueError("is empty. Give a list, or leave it out")
    return text


def _checked(items: list[str]) -> list[str]:
    if "" in items:
        raise ValueError("has an empty item")
    if any(re.match(r"0\d\d|00", item) for item in items):
        raise ValueError(f"could be split at the thousands. {_MEND}")
    return items


def split_counts(text: str) -> list[str]:
    """The items of a list of counts or words, with each range written out.

    >>> split_counts("18-20, 30 40")
    ['18', '19', '20', '30', '40']
    """
    text = _RANGE.sub(r"\1-\2", _one_line(text))
    counts: list[str] = []
    for item in _checked(re.split(f" ?[;,] ?|{_SPACE_BETWEEN_NUMBERS}", text)):
        if not (ends := _RANGE.fullmatch(item)):
            counts.append(item)
        elif len(item) < 20 and 0 < int(ends[2]) - int(ends[1]) < _LONGEST_RANGE - len(counts):
            counts += map(str, range(int(ends[1]), int(ends[2]) + 1))
        else:
            raise ValueError(f"a range must rise, as 18-60 does, and hold at most {_LONGEST_RANGE} counts")
    return counts


def split_meshes(text: str) -> list[list[str]]:
    """Tooth counts, in groups that mesh. A slash or a colon joins them; else the weaker of two separators.

    >>> split_meshes("20:60, 18/54") == split_meshes("20,60; 18,54") == [["20", "60"], ["18", "54"]]
    True
    >>> split_meshes("20 35 60")
    [['20', '35', '60']]
    """
    text = re.sub(" ?[/:] ?", "/", _one_line(text))
    text = re.sub(r" (?=(?:t|teeth)\b)", "", text, flags=re.IGNORECASE)
    if "/" in text:
        between = "[ ,;]+"
    elif ";" in text:
        between = " ?; ?"
    else:
        between = ",? " if re.search(r"\S,\S", text) or "," not in text else " ?, ?"
    groups = [re.split(" ?[/,] ?| ", group) for group in re.split(between, text)]
    return groups if max(map(len, groups)) > 1 else [[teeth for (teeth,) in groups]]


def split_numbers(text: str, unit: str, fits: Callable[[str], bool], pattern: Pattern = None) -> list[str]:
    """The items of a list of numbers in `unit` that may have decimals.

    `fits` tells whether the key takes an item.

    >>> split_numbers("160,200,250", "rpm", bool), split_numbers("1,5; 2,5", "mm", bool)
    (['160', '200', '250'], ['1,5', '2,5'])
    """

    def doubt(first: list[str], second: list[str]) -> None:
        if len(second) > 1 or pattern != "several":
            raise _in_doubt(first, second)

    text = _one_line(text)
    if ";" in text:
        items = re.split(" ?; ?", text)
    elif re.search(", | ,", text):
        if re.search(r"\d,\d", text):
            message = "separates its numbers in two ways, so some could be one number or two."
            raise ValueError(f"{message} {_MEND}")
        items = re.split(" ?, ?", text)
    elif len(items := _split_at_spaces(text)) > 1:
        _check_thousands(items, doubt)
    elif (lone := _LONE_COMMA.fullmatch(text)) and not re.search(r"\.\d", text):
        items = _split_lone_comma(lone, unit, fits, pattern, doubt)
    else:
        items = text.split(",")
        _check_thousands(items, doubt)
        _check_decimal_commas(items, fits, pattern == "standard", doubt)
    _check_each_is_one(_checked(items), unit)
    return _with_units(items, unit, pattern == "alike")


def split_names(text: str, names: re.Pattern[str], split: Callable[[str], list[str]]) -> list[str]:
    r"""The items of a list that may hold names, such as those of threads. `split` parts what lies between.

    >>> split_names("M8 M10,0.5,2", re.compile(r"M\d+"), lambda text: text.split(","))
    ['M8', 'M10', '0.5', '2']
    """
    if not names.search(text := _one_line(text)):
        return split(text)
    if ";" in text:
        items = _checked(re.split(" ?; ?", text))
        if len(others := [item for item in items if not names.match(item)]) > 1:
            split(";".join(others))  # which refuses them if their units are in doubt
        return items
    items, start = [], 0
    for name in names.finditer(text):
        before, start = text[start : name.start()].strip(" ,"), name.end()
        if name[0][-1].isdecimal() and (part := re.match(r",(\d\d?)(?= *(?:$|,)| \D\d)", text[start:])):
            raise _in_doubt([name[0], part[1]], [f"{name[0]}.{part[1]}"])
        items += [*(split(before) if before else ()), name[0]]
    return items + (split(rest) if (rest := text[start:].strip(" ,")) else [])


def _split_at_spaces(text: str) -> list[str]:
    """`1 1/2 in` is one item. Without its unit it could be two."""
    items = re.split(_SPACE_BETWEEN_NUMBERS, text)
    joined = items[:1]
    for before, item in pairwise(items):
        part = re.match(r"(\d+)/(\d+)(?![\d.])", item)
        is_mixed = part and before.lstrip("+-").isdecimal() and float(part[1]) < float(part[2])
        joined[-1:] = [f"{before} {item}"] if is_mixed else [joined[-1], item]
    if any(re.match(r"[-+]?\d+ \d+/\d+(?:$|[,:+-])", item) for item in joined):
        raise _in_doubt(items, list(map(_as_one, joined)))
    return joined


def _split_lone_comma(
    lone: re.Match[str], unit: str, fits: Callable[[str], bool], pattern: Pattern, doubt: _Doubt
) -> list[str]:
    """`25,30` and `20,50` are two numbers, and `0,32` one. `25,4` could be either."""
    first, before, second, after = lone.groups()
    if pattern == "alike" and after.endswith("5") and len(before) == 1:  # no box has 1 and 25 alone
        return [lone[0]]
    if decimal_mark.get() != ",":
        _check_thousands([first, second], doubt)
    if decimal_mark.get() == "," or re.match(r"0\d", after) or not (fits(first) and fits(second)):
        return [lone[0]]
    smaller, larger = sorted((float(before), float(after)))
    if len(after) == 1:
        is_usual_list = pattern == "standard" or (pattern == "falling" and float(after) < float(before))
        is_two = is_usual_list and after != "5" and f"{before}.{after}" not in ("12.7", "25.4")
    else:
        is_round = len(before) > 1 and smaller % 5 == larger % 5 == 0 and after not in ("25", "75")
        is_long = min(len(before), len(after)) > (1 if unit == "rpm" else 2)
        is_two = larger <= 2 * smaller or is_long or (is_round and unit == "mm")
    if not is_two or decimal_mark.get() == "?":
        doubt([first, second], [f"{first}.{second}"])
    return [first, second]


def _digits(items: list[str]) -> list[str]:
    return [re.sub(r"[^\d.].*", "", item.lstrip("+-")) for item in items]


def _turns(items: list[str]) -> int:
    """How often a list stops rising or falling. Lists of speeds and ratios seldom do."""
    numbers = [float(number) for number in _digits(items) if re.fullmatch(r"\d+\.?\d*", number)]
    steps = [(after > before) - (after < before) for before, after in pairwise(numbers)]
    return sum(first != second for first, second in pairwise(steps))


def _check_thousands(items: list[str], doubt: _Doubt) -> None:
    """710,1,440, 9500 12 500 and 12,500 could hold thousands. 90,125,180 is plainly three numbers."""
    for width in (1, 2):
        merged = re.sub(rf"(?<![-\d./])([1-9]\d{{0,{width - 1}}});(\d{{3}})(?!\d)", r"\1\2", ";".join(items))
        other = merged.split(";")
        leaps = re.findall(r"(?<![-\d./])([1-9]\d);(\d{3})(?!\d)", ";".join(items))
        is_leap = any(int(after) > _STEEPEST_STEP * int(before) for before, after in leaps)
        if other != items and width == 1:  # whoever types 1,440 does not mean 1 and 440
            raise _in_doubt(items, other)
        if other != items and (is_leap or _turns(other) < _turns(items)):
            doubt(items, other)


def _check_decimal_commas(
    items: list[str], fits: Callable[[str], bool], standard: bool, doubt: _Doubt
) -> None:
    """1,5,2,5 and 22,4,28 could hold decimals. 3,4,5 rises steadily, and 0.5,1,5 shows its point."""
    if re.fullmatch(r"\d{1,3}\.\d{3},\d+\D*", text := ",".join(items)) and fits(text):
        doubt(items, [text.replace(".", "").replace(",", ".")])
    if re.search(r"\.\d", text):
        return
    other, is_free, turns = items[:1], True, _turns(items)
    for (before, after), item in zip(pairwise(_digits(items)), items[1:], strict=True):
        is_tenths = len(after) == 1 and (after == "5" or not standard)
        is_decimal = before == "0" or (turns and (is_tenths or (len(before), len(after)) == (1, 2)))
        is_free = not (is_free and is_decimal and after and other[-1][-1:].isdecimal())
        other[-1:] = [other[-1], item] if is_free else [f"{other[-1]}.{item}"]
    if other != items:
        doubt(items, other)


def _check_each_is_one(items: list[str], unit: str) -> None:
    """Between semicolons, `90 125`, `0.3/0.4` and, as speeds, `45,63` could each be two items."""
    marks = [
        r"(?<=\d\d) (?=[1-9]\d\d(?![\d/]))",
        r"(?:(?<=[.,]\d)|(?<=[.,]\d\d)|(?<=[.,]\d{3}))/(?=-?\d*[.,]\d)",
    ]
    if unit == "rpm":
        marks.append(r"(?<=\d\d),(?=[1-9]\d(?!\d))")
    parts = [part for item in items for part in re.split("|".join(marks), item)]
    if parts != items:
        raise _in_doubt(parts, list(map(_as_one, items)))


def _as_one(item: str) -> str:
    """An item as the single number that it could be, for a message."""
    try:
        number, rest = split_fraction(item)
    except ValueError:
        return item.replace(",", ".")
    return f"{float(number):.10g} {rest}".strip()


def _with_units(items: list[str], unit: str, alike: bool) -> list[str]:
    """A plain item could share the next unit in the list, or else the last. In `0.5, 20tpi` it could not."""
    typed = [(found := _UNIT_AFTER.fullmatch(item)) and found[1] for item in items]
    # No thread has under 2 tpi. Beside a pitch such as 0.5 or 1.5, 2 and 3 are metric too.
    is_metric = any(re.fullmatch(r"[01]?[.,]\d*[1-9]", item) for item in items)
    too_few = rf"[0-{3 if is_metric else 1}]?(?:[.,]\d+)?"
    shared, other = next(filter(None, reversed(typed)), None), []
    for item, own in zip(reversed(items), reversed(typed), strict=True):
        shared = own or shared
        is_open = unit and shared and not own and _PLAIN.fullmatch(item) and not spells(shared, unit)
        if is_open and shared and not (spells(shared, "tpi") and re.fullmatch(too_few, item)):
            other.append((f"{item} {unit}", f"{item} {shared}"))
        else:
            other.append((item, item))
    first, second = map(list, zip(*reversed(other), strict=True))
    if first != second and not (alike and not any(typed[:-1])):
        raise _in_doubt(first, second)
    return second
