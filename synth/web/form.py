"""The page's form, made from the keys of each spec, and the way between its text and a problem."""

import json
import re
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal, get_args, get_origin

from pydantic.fields import FieldInfo

from synth.core.errors import InputError
from synth.input.fields import layers, type_parts, unit_of
from synth.input.files.problem import make_spec
from synth.input.kinds import spec_class
from synth.input.numbers import Unquoted
from synth.input.spec import Keys, Spec, one_line
from synth.input.units import read_quantity

Texts = Mapping[str, str]
"""What is typed in each field. A key inside a table is named as in TOML: `clutch.friction`."""

_FIRST = {
    "gearbox": "min_rpm max_rpm steps power",
    "change-gears": "pitch leadscrew gears",
    "gear-pair": "teeth power rpm module face_width",
    "train": "ratio stages tolerance reverted",
    "layshaft": "ratios reverse tooth_sum",
    "planetary": "ratio planets fixed input",
    "plate-clutch": "power rpm friction pressure outer_diameter inner_diameter surfaces",
    "cone-clutch": "power rpm friction pressure semi_angle mean_diameter face_width",
    "centrifugal-clutch": "power rpm engage_rpm shoes shoe_centre_diameter drum_diameter friction",
    "shoe-brake": "torque force drum_diameter friction contact_angle lever shoe_arm friction_arm",
    "double-shoe-brake": "torque force drum_diameter friction contact_angle lever shoe_arm pivot_offset",
    "flat-belt": "driver_diameter driven_diameter centre_distance driver_rpm power friction",
    "vee-belt": "driver_diameter driven_diameter centre_distance driver_rpm power friction groove_angle",
    "timing-belt": "pitch driver_teeth driven_teeth centre_distance driver_rpm power",
    "chain": "pitch driver_teeth driven_teeth centre_distance driver_rpm power",
}
"""The fields that a kind opens with. One that is not here opens with its first few keys."""

_PLAINER: dict[tuple[str, str], dict[str, Any]] = {
    ("gearbox", "min_rpm"): {"label": "Lowest speed", "help": ""},
    ("gearbox", "max_rpm"): {"label": "Highest speed", "help": ""},
    ("gearbox", "steps"): {"label": "Number of speeds", "help": "Or list the speeds, under More settings."},
    ("change-gears", "pitch"): {"label": "Threads to cut"},
    ("change-gears", "gears"): {"label": "Gears owned"},
}

_FIRST_KEYS = 6
_STATED_DEFAULT = re.compile(r"\s*\[default: (.*)\]")
_PLAIN_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?")
_THREE_DECIMALS = re.compile(r"[1-9]\d{0,2}\.\d{3}")  # a decimal in a file, but as text perhaps thousands


@dataclass(frozen=True)
class Field:
    """One key, as the page shows it."""

    key: str
    label: str
    heading: str
    help: str
    unit: str
    default: str
    choices: tuple[str, ...]  # with `is_closed`, nothing else may be typed
    is_closed: bool
    is_text: bool
    is_table: bool  # text of several lines
    is_first: bool = False


@cache
def fields_of(kind: str) -> dict[str, Field]:
    """Every key of a kind of problem, those that it opens with first."""
    fields = described_keys(spec_class(kind))
    first = [key for key in _FIRST.get(kind, "").split() if key in fields] or list(fields)[:_FIRST_KEYS]
    opening = {key: replace(fields[key], is_first=True, **_PLAINER.get((kind, key), {})) for key in first}
    return opening | {key: field for key, field in fields.items() if key not in opening}


def described_keys(spec: type[Keys]) -> dict[str, Field]:
    """Every key in the spec's own order and words. The manual's reference is made from these too."""
    return {key: _field(key, info, heading) for key, info, heading in _keys(spec)}


def _keys(spec: type[Keys]) -> Iterator[tuple[str, FieldInfo, str]]:
    for key, heading in spec.headings().items():
        info = spec.model_fields[key]
        options = (info.annotation, *get_args(info.annotation)) if not layers(info.annotation, tuple) else ()
        tables = [each for each in options if isinstance(each, type) and issubclass(each, Keys)]
        if len(tables) == 1:
            yield from ((f"{key}.{inner}", each, _words(key)) for inner, each, _ in _keys(tables[0]))
        else:
            yield key, info, heading


def _words(key: str) -> str:
    return re.sub("[._]", " ", re.sub("rpm$", "speed", key)).capitalize()


def _field(key: str, info: FieldInfo, heading: str) -> Field:
    annotation = info.rebuild_annotation()
    parts = list(type_parts(annotation))
    choices = [str(word) for part in parts if get_origin(part) is Literal for word in get_args(part)]
    choices += ["true", "false"] * (bool in parts)
    has_numbers = int in parts or float in parts or layers(annotation, tuple) > 0
    stated = _STATED_DEFAULT.search(description := info.description or "")
    default = None if info.is_required() or info.default_factory else info.default
    return Field(
        key=key,
        label=_words(key),
        heading=heading,
        help=_STATED_DEFAULT.sub("", description),
        unit=unit_of(annotation) or "",
        default=stated[1] if stated else "" if default in (None, ()) else _text(default),
        choices=tuple(choices),
        is_closed=bool(choices) and not (has_numbers or str in parts),
        is_text=str in parts and not has_numbers,
        is_table=key.endswith("_table"),
    )


def spec_from(kind: str, texts: Texts) -> Spec:
    """The problem that the fields state. Each text is read as a flag's would be."""
    keys: dict[str, Any] = {"kind": kind}
    for key, value in _values(kind, texts):
        *tables, name = key.split(".")
        table = keys
        for outer in tables:
            table = table.setdefault(outer, {})
        table[name] = value
    return make_spec(keys)


def _values(kind: str, texts: Texts) -> Iterator[tuple[str, Any]]:
    fields = fields_of(kind)
    for key, typed in texts.items():
        if key not in fields:
            raise InputError(f"a {kind} problem has no key {one_line(key)[:60]!r}.")
        value: Any = typed.strip()
        if re.match(r"\[\s*[\[{\"]|\{", value) and not fields[key].is_text:
            with suppress(ValueError, RecursionError):  # nested lists and tables, as a file gives them
                value = tomllib.loads(f"value = {value}")["value"]
        if value != "":
            yield key, value


def texts_from(kind: str, keys: Mapping[str, Any]) -> dict[str, str]:
    """The fields that state these keys of a file or a remedy. A value of None empties its field.

    >>> texts_from("gearbox", {"speeds": [90, 127.5], "clutch": {"surfaces": 4}, "overlap": True})
    {'speeds': '90, 127.5', 'clutch.surfaces': '4', 'overlap': 'true'}
    """
    texts: dict[str, str] = {}
    for key, value in keys.items():
        field = fields_of(kind).get(key)
        if isinstance(value, dict) and not field:
            texts |= texts_from(kind, {f"{key}.{inner}": item for inner, item in value.items()})
        elif key != "kind":
            texts[key] = "" if value is None else _text(value, field.unit if field else "")
    return texts


def texts_of_spec(spec: Spec) -> dict[str, str]:
    """The fields of a saved result's problem, without those that only repeat a default."""
    whole = spec.model_dump(mode="json", exclude_none=True)
    brief = texts_from(spec.kind, spec.model_dump(mode="json", exclude_none=True, exclude_defaults=True))
    with suppress(InputError):  # one key may change the default of another
        if spec_from(spec.kind, brief).model_dump(mode="json", exclude_none=True) == whole:
            return brief
    return texts_from(spec.kind, {key: value for key, value in whole.items() if value != []})


def _text(value: Any, unit: str = "") -> str:
    if isinstance(value, list | tuple) and not any(isinstance(item, list | tuple | dict) for item in value):
        items = [_text(item, unit) for item in value]
        # In one text, a comma might part an item, a unit pass to plain numbers, or a point mark thousands.
        is_mixed = len({bool(_PLAIN_NUMBER.fullmatch(item)) for item in items}) > 1
        in_doubt = is_mixed or "," in "".join(items) or (items and _THREE_DECIMALS.fullmatch(items[0]))
        return _toml(items) if in_doubt else ", ".join(items)
    if isinstance(value, float) or (isinstance(value, Unquoted) and unit not in ("", "rpm")):
        return _decimal(float(value), unit)
    return value if isinstance(value, str) else _toml(value)


def _decimal(number: float, unit: str) -> str:
    """With a fourth decimal, if three could be taken for thousands.

    >>> _decimal(1.125, "mm"), _decimal(1.125, "MPa"), _decimal(2.0, "MPa")
    ('1.125', '1.1250', '2')
    """
    if _THREE_DECIMALS.fullmatch(text := repr(number).removesuffix(".0")):
        try:
            read_quantity(text, unit)
        except ValueError:
            return f"{text}0"
    return text


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        items = (f"{_toml(str(key))} = {_toml(item)}" for key, item in value.items() if item is not None)
        return f"{{{', '.join(items)}}}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_toml, value))}]"
    if isinstance(value, str):
        # JSON's escapes are TOML's, but it leaves DEL as it is, and half of a surrogate pair.
        value = re.sub("[\x7f\ud800-\udfff]", " ", value)
        if len(lines := value.split("\n")) > 1:
            return "\n".join(['"""', *(_toml(line)[1:-1] for line in lines)]) + '"""'
    return json.dumps(value, ensure_ascii=False, default=str)


def problem_file(kind: str, texts: Texts, command: str) -> str:
    """The fields as TOML, in the user's own units, for `command` to solve."""
    fields, lines = fields_of(kind), [f"# Solve it with: {command}", f"kind = {_toml(kind)}"]
    for key, value in _values(kind, texts):
        is_bare = isinstance(value, str) and (_PLAIN_NUMBER.fullmatch(value) or value in ("true", "false"))
        is_bare = is_bare and not (fields[key].is_text or _THREE_DECIMALS.fullmatch(value))
        lines.append(f"{key} = {value if is_bare else _toml(value)}")
    return "\n".join(lines) + "\n"
