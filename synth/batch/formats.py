"""One problem's record in a file of results, as CSV or as JSON Lines."""

import csv
import io
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any, BinaryIO

from synth.batch.answer import Answer
from synth.batch.columns import result_cells, result_columns
from synth.batch.tasks import Batch, Task
from synth.core.errors import InputError
from synth.report.export.writing import inert

Record = dict[str, Any]
"""Has at least `row`, `status`, `ok`, `message` and `fingerprint`."""

_OWN = ("row", "kind", "status", "ok", "message", "warnings", "fingerprint")


def format_for(path: Path, batch: Batch) -> "_Csv | _JsonLines":
    """The format that the file's name asks for."""
    if (suffix := path.suffix.lower()) not in (".csv", ".jsonl"):
        raise InputError(f"--out {path}: the name must end in .csv or .jsonl.")
    return _Csv(batch) if suffix == ".csv" else _JsonLines(batch)


def _distinct(heads: list[str], taken: set[str]) -> list[str]:
    """Input heads, marked where a column of the results has the same name."""
    names: list[str] = []
    for head in heads:
        while head in taken or head in names:
            head = f"given.{head}"
        names.append(head)
    return names


class _JsonLines:
    """How records are laid out in a file. `_Csv` has the same members."""

    header = b""
    opening = b'{"row": '  # what every file of ours starts with

    def __init__(self, batch: Batch) -> None:
        self._heads = _distinct(list(batch.heads), set())

    def record(self, task: Task, answer: Answer) -> Record:
        """The record of an answered problem."""
        return {
            "row": task.row,
            "kind": task.kind,
            "given": dict(zip(self._heads, task.given, strict=True)),
            "status": answer.status,
            "ok": answer.ok,
            "message": answer.message,
            **({"result": answer.result} if answer.result else {}),
            "fingerprint": task.fingerprint,
        }

    def encode(self, record: Record) -> bytes:
        """A record's bytes, to the end of its line."""
        return json.dumps(record).encode() + b"\n"

    def read(self, file: BinaryIO) -> Record | None:
        """The record at the file's position, which moves past it. None if it is torn or not a record."""
        line = file.readline()
        try:
            record = json.loads(line)
        except (ValueError, RecursionError):
            return None
        is_whole = (
            isinstance(record, dict) and {"row", "status", "ok", "message", "fingerprint"} <= record.keys()
        )
        return record if is_whole and line.endswith(b"\n") else None

    def is_torn(self, text: bytes) -> bool:
        """Whether this could be the start of a record, cut short."""
        return not text.endswith(b"\n")


class _Csv:
    def __init__(self, batch: Batch) -> None:
        kinds = sorted({task.kind for task in batch.tasks})
        self._results = result_columns([*kinds, "gearbox-check"] if batch.has_audits else kinds)
        self._given = _distinct(list(batch.heads), {*_OWN, *self._results})
        self._columns = ["row", "kind", *self._given, "status", "ok", "message", *self._results]
        self._columns += ["warnings", "fingerprint"]
        # Without the byte-order mark, Excel reads φ and N·m in the local code page.
        self.header = self.opening = "\ufeff".encode() + self.encode({name: name for name in self._columns})

    def record(self, task: Task, answer: Answer) -> Record:
        result = answer.result or {}
        return {
            **dict(zip(self._given, task.given, strict=True)),
            **(result_cells(result) if result else {}),
            "row": task.row,
            "kind": task.kind,
            "status": answer.status,
            "ok": answer.ok,
            "message": answer.message,
            "warnings": " ".join(result.get("warnings", ())),
            "fingerprint": task.fingerprint,
        }

    def encode(self, record: Record) -> bytes:
        text = io.StringIO()
        csv.writer(text).writerow(_cell(record.get(column)) for column in self._columns)
        return text.getvalue().encode(errors="replace")

    def read(self, file: BinaryIO) -> Record | None:
        last = b""

        def lines() -> Iterator[str]:
            nonlocal last
            while last := file.readline():
                yield last.decode(errors="replace")

        try:
            cells = next(csv.reader(lines()), [])
        except csv.Error:
            return None
        if len(cells) != len(self._columns) or not last.endswith(b"\n"):
            return None
        record: Record = dict(zip(self._columns, cells, strict=True))
        return record | {"ok": record["ok"].lower() == "true"}  # a spreadsheet saves it as TRUE

    def is_torn(self, text: bytes) -> bool:
        return not text.endswith(b"\n") or text.count(b'"') % 2 == 1  # a quoted cell may hold a line end


def _cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return inert(value) if isinstance(value, str) else value
