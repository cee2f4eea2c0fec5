"""TOML and JSON as people write them, and the line that each key is on."""

import json
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from synth.core.errors import InputError, as_typed
from synth.input.files.names import key_name
from synth.input.numbers import Unquoted

MAX_DEPTH = 20

_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("“”„", '"')
    | dict.fromkeys("‘’", "'")
    | dict.fromkeys("−–", "-")
    | dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\ufeff", "")
)
# The closing quote is optional, so that one left open costs a single pass.
_STRING = r'"(?:[^"\\\n]|\\.)*+"?'
_PROSE = re.compile(rf"""(?s:\"\"\".*?(?:\"\"\"|\Z)|'''.*?(?:'''|\Z))|{_STRING}|'[^'\n]*+'?|#.*""")
_JSON_TOKEN = re.compile(rf"({_STRING})(\s*+:)?|[{{}}\[\]]")
_TABLE_HEAD = re.compile(r"\s*+(\[\[?)([^\[\],=]++)(\]\]?)\s*+(?:#.*)?")
_ASSIGNMENT = re.compile(r"([^=#\[\]{},]++)=(.*)")
_THOUSANDS_AFTER_HUNDREDS = re.compile(r"(?<=\d{3},)[1-9],\d{3}(?![\d.])")


class KeyLine(NamedTuple):
    """Where a key is given: its tidied name under those of its tables, the line, and the text after it."""

    names: tuple[str, ...]
    line: int
    value: str


def is_json(text: str, path: Path) -> bool:
    """Go by the content where it tells, since files are often misnamed or piped in."""
    return text.lstrip().startswith("{") or path.suffix.lower() == ".json"


def parse(text: str, path: Path) -> tuple[dict[str, Any], str]:
    """A document's keys as typed, and its text after any mending. Valid documents are never mended."""
    try:
        keys, text = _parse_json(text, path) if is_json(text, path) else _parse_toml(text, path)
    except RecursionError:
        raise _too_deep(path) from None
    except InputError:
        raise
    except ValueError:  # Python refuses to convert thousands of digits
        raise InputError(f"{path} holds a number too long to read.") from None
    if not isinstance(keys, dict):
        raise InputError(f"{path} must hold one JSON object of keys. For many problems, use `synth batch`.")
    level: list[Any] = [keys]
    for _ in range(MAX_DEPTH):
        inner = (item for outer in level for item in (outer.values() if isinstance(outer, dict) else outer))
        level = [item for item in inner if isinstance(item, dict | list)]
    if level:
        raise _too_deep(path)
    return keys, text


def _too_deep(path: Path) -> InputError:
    return InputError(f"{path} is nested more than {MAX_DEPTH} levels deep, which no problem needs.")


def _decimal(typed: str) -> float | str:
    """`1.440` stays text, so that its key can tell whether the point may mark thousands."""
    return Unquoted(typed) if re.fullmatch(r"[1-9]\.\d\d0", typed) else float(typed)


def _parse_json(text: str, path: Path) -> tuple[Any, str]:
    def table(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        keys: dict[str, Any] = {}
        for key, value in pairs:
            if key in keys:
                raise given_twice(text, path, key, keys[key], value)
            keys[key] = value
        return keys

    try:
        return json.loads(text, object_pairs_hook=table, parse_float=_decimal), text
    except json.JSONDecodeError:
        text = text.translate(_TYPOGRAPHY)
    try:
        return json.loads(text, object_pairs_hook=table, parse_float=_decimal), text
    except json.JSONDecodeError as error:
        mend = "JSON needs double quotes round keys and text, a comma only between items, and no comments."
        raise _unreadable(text, path, error.lineno, error.msg.removesuffix(" at"), mend) from None


def _parse_toml(text: str, path: Path) -> tuple[Any, str]:
    # tomllib's time grows with the square of a dotted key's depth.
    if re.search(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{MAX_DEPTH}}}", _without_prose(text)):
        raise _too_deep(path)
    try:
        return tomllib.loads(text, parse_float=_decimal), text
    except tomllib.TOMLDecodeError:
        text = "\n".join(line if inside else _mended(line) for line, inside in _toml_lines(text))
    try:
        return tomllib.loads(text, parse_float=_decimal), text
    except tomllib.TOMLDecodeError as error:
        reason, _, place = str(error).rpartition(" (at ")
        number = int(found[1]) if (found := re.match(r"line (\d+)", place)) else text.rstrip().count("\n") + 1
    seen: dict[tuple[str, ...], KeyLine] = {}
    for key in key_lines(text, path):
        if key.line == number and (first := seen.get(key.names)):
            raise InputError(_twice(path, [first.line, key.line], key.names[-1], first.value, key.value))
        seen[key.names] = key
    raise _unreadable(text, path, number, reason, 'Write each key on its own line, as in power = "5.5 kW".')


def _unreadable(text: str, path: Path, number: int, reason: str, mend: str) -> InputError:
    line = as_typed(text.split("\n")[number - 1].strip())
    return InputError(f"{path}, line {number}: cannot read {line} ({reason[:1].lower()}{reason[1:]}). {mend}")


def _toml_lines(text: str) -> Iterator[tuple[str, bool]]:
    """Each line, and whether it starts inside a string of several lines."""
    quote = None
    for line in text.split("\n"):
        yield line, quote is not None
        for mark in re.findall("\"\"\"|'''", "" if quote is None and line.lstrip()[:1] == "#" else line):
            quote = mark if quote is None else None if mark == quote else quote


def _is_toml(line: str) -> bool:
    try:
        tomllib.loads(line)
    except tomllib.TOMLDecodeError:
        return False
    return True


def _mended(line: str) -> str:
    """A line made valid where its meaning is plain: typography, spaces in a key, text without quotes."""
    if _is_toml(line):
        return line
    plain = line.translate(_TYPOGRAPHY)
    if head := _TABLE_HEAD.fullmatch(plain):
        return f"{head[1]}{_quoted(head[2])}{head[3]}" if head[2].strip()[:1].isalpha() else plain
    if not (assignment := _ASSIGNMENT.fullmatch(plain)):
        return plain
    key, value = _quoted(assignment[1]), assignment[2].strip()
    for candidate in (line.partition("=")[2], value):
        if _is_toml(f"{key} = {candidate}"):
            return f"{key} = {candidate}"
    bare = re.split(r"\s#(?!\d)", value)[0].strip()  # `Lathe #3` has no comment
    flat_list = re.fullmatch(r"\[[^\[\]\"']*\]", bare)
    if flat_list or (bare and bare[0] not in "\"'[{#"):
        value = json.dumps(bare, ensure_ascii=False)
    return f"{key} = {value}"


def _quoted(key: str) -> str:
    if re.search("[\"']", key):
        return key
    return ".".join(json.dumps(part.strip(), ensure_ascii=False) for part in key.split("."))


def _without_prose(text: str) -> str:
    """The text with its strings and comments blanked, and its lines where they were."""
    return _PROSE.sub(lambda match: "s" * (match[0][0] != "#") + "\n" * match[0].count("\n"), text)


def key_lines(text: str, path: Path) -> Iterator[KeyLine]:
    """Every key in the order of the file. This serves messages only; the parsers give the values."""
    if is_json(text, path):
        yield from _json_key_lines(text)
        return
    table: tuple[str, ...] = ()
    for number, (line, inside) in enumerate(_toml_lines(text), 1):
        if not inside and (head := _TABLE_HEAD.fullmatch(line)):
            table = tuple(map(key_name, head[2].split(".")))
            yield KeyLine(table, number, "a table")
        elif not inside and (assignment := _ASSIGNMENT.fullmatch(line)):
            names = table + tuple(map(key_name, assignment[1].split(".")))
            yield KeyLine(names, number, re.split(r"\s#", assignment[2])[0].strip()[:60])


def _json_key_lines(text: str) -> Iterator[KeyLine]:
    outer: list[str] = []
    name, number, counted = "", 1, 0
    for token in _JSON_TOKEN.finditer(text):
        if token[2]:
            number += text.count("\n", counted, token.start())
            name, counted = key_name(token[1]), token.start()
            yield KeyLine((*outer[1:], name), number, "")
        elif token[0] in "{[":
            outer.append(name)
        elif token[0] in "}]" and outer:
            name = outer.pop()


def given_twice(text: str, path: Path, key: str, first: object, second: object) -> InputError:
    """The refusal of a key that a table has twice, with both values."""
    lines: dict[tuple[str, ...], list[int]] = {}
    for found in key_lines(text, path):
        if found.names[-1] == key_name(key):
            lines.setdefault(found.names, []).append(found.line)
    numbers = next((numbers for numbers in lines.values() if len(numbers) > 1), [])
    return InputError(_twice(path, numbers, key, as_typed(first), as_typed(second)), key)


def _twice(path: Path, lines: list[int], key: str, first: str, second: str) -> str:
    numbers = list(dict.fromkeys(map(str, lines[:2])))
    where = f", line{'s' * (len(numbers) - 1)} {' and '.join(numbers)}" if numbers else ""
    return f"{path}{where}: {key} is given twice, as {first} and as {second}. Keep one."


def check_commas(text: str, path: Path) -> None:
    """Refuse `[710, 1,440]`, `[710,1,440]` and `[1,5, 2,5]`, which parse, but not as they were meant."""
    code = _without_prose(text)
    for array in re.finditer(r"\[[\d\s.,]*+\]", code):
        doubt = re.search(r"(?<![\d.])(\d{1,2},\d{3}|\d+,\d{1,2})(?![\d.])", array[0])
        tight = re.findall(r"\d,\d", array[0])
        lone = doubt and re.fullmatch(r"\d,\d{3}|\d+,5", doubt[0])
        # One missing space among many is a slip of the hand, unless it leaves a telling number.
        is_mixed = doubt and re.search(r", +\d", array[0]) and (lone or len(tight) > 1 or len(doubt[0]) == 3)
        doubt = doubt if is_mixed else _THOUSANDS_AFTER_HUNDREDS.search(array[0])
        if doubt:
            raise InputError(
                f"{path}, line {code.count(chr(10), 0, array.start() + doubt.start()) + 1}: in this list "
                f"{doubt[0]} could be one number or two. Put a space after each comma that separates, "
                "use a point for decimals, and mark no thousands."
            )
