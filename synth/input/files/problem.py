"""From a problem file, flags or both to a spec, and from a saved file back to a result."""

import json
import warnings
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from synth.core.errors import InputError
from synth.core.result import Result
from synth.input.files.decoding import MEGABYTE, check_size, decode, encoding_warnings, read_bytes
from synth.input.files.names import key_name, kind_name
from synth.input.files.syntax import check_commas, given_twice, is_json, key_lines, parse
from synth.input.kinds import PROBLEMS, result_class, spec_class
from synth.input.numbers import Unquoted
from synth.input.spec import Spec

MAX_PROBLEM_BYTES = MEGABYTE
MAX_RESULT_BYTES = 64 * MEGABYTE
DEFAULT_KIND = "gearbox"
TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm")

PUBLISHED = "published"
"""The table that holds a textbook's answer. It is for `synth bench`, and no part of the problem."""

_SCHEMA = Result.model_fields["schema"].default


@dataclass(frozen=True)
class _File:
    path: Path
    text: str
    keys: dict[str, Any]

    @property
    def is_result(self) -> bool:
        return "schema" in self.keys and ("spec" in self.keys or "warnings" in self.keys)

    def problem(self) -> dict[str, Any]:
        """The keys that belong to the spec. A JSON null means that the key is not given."""
        keys = self.keys.get("spec") if self.is_result else self.keys
        if not isinstance(keys, dict):
            raise InputError(f"{self.path} is a saved result that holds no problem.")
        return {
            key: value
            for key, value in keys.items()
            if value is not None and key not in (PUBLISHED, "$schema")
        }

    def blame(self, error: InputError) -> InputError:
        """The same error, opened by the file's name and the line of its key."""
        lines = {key.names: key.line for key in key_lines(self.text, self.path)}
        names = ("spec",) * self.is_result + (error.key or "",)
        line = lines.get((*names, error.inner or "")) or lines.get(names)
        return InputError(f"{self.path}{f', line {line}' if line else ''}: {error}", error.key, error.inner)


def _open(path: Path) -> _File:
    if path.suffix.lower() in TABLE_SUFFIXES:
        raise InputError(f"{path} is a table of problems. Run `synth batch {path} --out results.csv`.")
    data = read_bytes(path, MAX_RESULT_BYTES)
    # A saved result may be far larger than any problem. Dropping NULs finds its key in UTF-16 too.
    if b'"schema"' in (data[:4096] + data[-4096:]).replace(b"\0", b""):
        check_size(path, len(data), MAX_RESULT_BYTES, "a saved result")
    else:
        check_size(path, len(data), MAX_PROBLEM_BYTES, "a problem file")
    text = decode(data, path)
    for guess in encoding_warnings(data, path):
        warnings.warn(guess, UnicodeWarning, stacklevel=1)
    if not is_json(text, path):
        check_size(path, len(data), MAX_PROBLEM_BYTES, "a problem file")
    if not text.strip():
        raise InputError(f"{path} is empty. `synth examples` gives files to start from.")
    keys, text = parse(text, path)
    file = _File(path, text, keys)
    if file.is_result:
        if keys["schema"] != _SCHEMA:
            found = json.dumps(keys["schema"], default=str)[:20]
            raise InputError(
                f"{path} is a result in schema {found}, and this version reads schema {_SCHEMA}. "
                "Upgrade gearbox-synth, or solve the problem again."
            )
        return file
    check_size(path, len(data), MAX_PROBLEM_BYTES, "a problem file")
    check_commas(text, path)
    return _File(path, text, _tidied(keys, file))


def _tidied(value: Any, file: _File, is_top: bool = True) -> Any:
    """A value with its keys in the spec's spelling, and no stray spaces round its text."""
    if isinstance(value, str):
        return value if isinstance(value, Unquoted) else value.strip()
    if isinstance(value, list):
        return [_tidied(item, file, False) for item in value]
    if not isinstance(value, dict):
        return value
    table: dict[str, Any] = {}
    for typed, item in value.items():
        if (key := key_name(typed)) in table:
            raise given_twice(file.text, file.path, key, table[key], item)
        if is_top and key == PUBLISHED:
            table[key] = item
        else:
            table[key] = kind_name(item) if is_top and key == "kind" else _tidied(item, file, False)
    return table


def read_keys(path: Path) -> dict[str, Any]:
    """Everything in a TOML or JSON file, its keys tidied but not yet checked against any spec."""
    return _open(Path(path)).keys


def make_spec(keys: Mapping[str, Any], default_kind: str = DEFAULT_KIND) -> Spec:
    """The problem that these tidied keys state."""
    kind = keys.get("kind", default_kind)
    return spec_class(kind)(**{**keys, "kind": kind})


def load_spec(
    path: Path | None,
    kind: str | None = None,
    flags: Mapping[str, Any] | None = None,
    *,
    default_kind: str = DEFAULT_KIND,
) -> Spec:
    """The problem in a file, or the one that a saved result answers, with `flags` laid over it.

    With `kind`, a file of another kind is refused. Without, one that names none is of `default_kind`.
    """
    if path is None:
        return make_spec(flags or {}, kind or default_kind)
    file = _open(Path(path))
    keys = {"kind": kind or default_kind} | file.problem()
    if kind and (found := keys["kind"]) != kind and isinstance(found, str) and found in PROBLEMS:
        raise InputError(
            f"{path} holds a problem of kind '{found}', not '{kind}'. "
            f"Run `synth {PROBLEMS[found].command} {path}`.",
            "kind",
        )
    if flags and file.is_result:
        with suppress(InputError):
            implied = make_spec(keys).implied_keys()
            keys = {key: value for key, value in keys.items() if key not in implied}
    try:
        spec = make_spec({**keys, **(flags or {})})
    except InputError as error:
        if flags and not _fails_alike(keys, error):
            raise
        raise file.blame(error) from None
    _check_nothing_strays(file, spec)
    return spec


def _check_nothing_strays(file: _File, spec: Spec) -> None:
    """A key added at the end of a TOML file falls into its last table, which the problem does not read."""
    if PUBLISHED not in file.keys:
        return
    for names, line, value in key_lines(file.text, file.path):
        if names[0] != PUBLISHED or (key := names[-1]) not in type(spec).model_fields or value == "a table":
            continue
        is_stray = names[1:-1] == ("errata",) or (len(names) == 2 and key != "teeth")
        if names[1:-1] in (("answer",), ("known",)):
            is_stray = key != "ratios" and key not in result_class(spec.kind).model_fields
        if is_stray:
            raise InputError(
                f"{file.path}, line {line}: {key} is in the table [{'.'.join(names[:-1])}], which is no "
                f"part of the problem. Move it above [{PUBLISHED}].",
                key,
            )


def _fails_alike(keys: Mapping[str, Any], error: InputError) -> bool:
    """Whether the file has this same fault without the flags, and so is to blame for it."""
    try:
        make_spec(keys)
    except InputError as alone:
        return str(alone) == str(error)
    return False


def load_result(path: Path) -> Result:
    """The result that `--json` printed into a file."""
    file = _open(Path(path))
    if not file.is_result:
        raise InputError(
            f"{path} is not a saved result. Solve the problem with --json, and save what that prints."
        )
    try:
        return result_class(file.keys.get("kind")).model_validate_json(
            json.dumps(file.keys, allow_nan=False, default=str)
        )
    except InputError as error:
        raise InputError(f"{path}: {error}", error.key) from None
    except ValidationError as error:
        fault = error.errors()[0]
        reason = (
            f"{'.'.join(map(str, fault['loc']))}: {fault['msg'].removeprefix('Value error, ').rstrip('.')}"
        )
    except ValueError:
        reason = "it holds a number that is not finite"
    raise InputError(f"{path} is not a result as --json prints it ({reason}). Solve the problem again.")
