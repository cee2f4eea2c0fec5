"""Problems to start from: the shipped examples, and a file that the user sends."""

import tempfile
from pathlib import Path, PurePath
from typing import Any

from synth.core.errors import InputError
from synth.core.result import Result
from synth.input.files.problem import (
    DEFAULT_KIND,
    PUBLISHED,
    TABLE_SUFFIXES,
    load_result,
    load_spec,
    read_keys,
)
from synth.input.kinds import spec_class
from synth.report.subject import spec_of
from synth.textbook.library import find_problems
from synth.web.form import fields_of, texts_from, texts_of_spec
from synth.web.tasks import TASK_OF_RESULT


def examples() -> list[dict[str, Any]]:
    """Each shipped problem, with its title."""
    return [{"title": file.title, "problem": _problem(file.path)} for file in find_problems()]


def opened(data: bytes, file_name: str) -> tuple[dict[str, Any], Result | None]:
    """The form that a problem file or a saved result fills, and the result if it is one."""
    # The readers go by the suffix, which is taken from this list and not from the request.
    suffixes = (".json", *TABLE_SUFFIXES)
    suffix = next((each for each in suffixes if each == PurePath(file_name).suffix.lower()), ".toml")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"sent{suffix}")
        path.write_bytes(data)
        try:
            if "schema" not in read_keys(path):
                return _problem(path), None
            if not (spec := spec_of(result := load_result(path))):
                raise InputError(f"{path} is a saved result that holds no problem.")
        except InputError as error:
            raise InputError(str(error).replace(str(path), file_name)) from None
    task = "repair" if getattr(result, "repair_status", None) else TASK_OF_RESULT.get(result.kind, "solve")
    return {"kind": spec.kind, "task": task, "keys": texts_of_spec(spec)}, result


def _problem(path: Path) -> dict[str, Any]:
    """A wrong value is left for its field to show. A key that has no field is refused here, with its line."""
    keys = {key: value for key, value in read_keys(path).items() if key not in (PUBLISHED, "$schema")}
    spec_class(kind := keys.get("kind", DEFAULT_KIND))
    texts = texts_from(kind, keys)
    if not texts.keys() <= fields_of(kind).keys():
        texts = texts_of_spec(load_spec(path))
    # A search would set a gearbox's teeth aside, and pass any homework.
    return {
        "kind": kind,
        "task": "check" if kind == "gearbox" and "teeth" in texts else "solve",
        "keys": texts,
    }
