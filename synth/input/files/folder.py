"""The problem files in a folder."""

from pathlib import Path
from typing import NamedTuple

from synth.core.errors import InputError, first_few

PROBLEM_SUFFIXES = (".toml", ".json")


class Folder(NamedTuple):
    """The problem files in order, and a warning if other files lie among them."""

    problems: list[Path]
    warnings: tuple[str, ...]


def read_folder(folder: Path, output: Path | None = None) -> Folder:
    """Look in the folders under it too. The `output` of an earlier run may lie there, and is no surprise."""
    visible = (path for path in folder.rglob("*") if "/." not in f"/{path.relative_to(folder).as_posix()}")
    files = sorted(filter(Path.is_file, visible))
    problems = [path for path in files if path.suffix.lower() in PROBLEM_SUFFIXES]
    if not problems:
        raise InputError(f"{folder} holds no problem files, which end in .toml or .json.")
    others = (path for path in files if path.suffix.lower() not in PROBLEM_SUFFIXES)
    skipped = [path.name for path in others if not (output and path.resolve() == output.resolve())]
    warning = f"only .toml and .json files are read, and so not {first_few(skipped)}."
    return Folder(problems, (warning,) if skipped else ())
