"""The routes. A fault in the user's input is an answer like any other: `{"error": ..., "key": ...}`."""

import json
import logging
import time
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

from flask import Flask, Response, abort, request
from pydantic import BaseModel, Field, ValidationError
from werkzeug.exceptions import HTTPException

from synth.core.errors import InputError
from synth.core.memory import OUT_OF_MEMORY, is_out_of_memory
from synth.core.result import Result
from synth.input.files.decoding import MEGABYTE, encoding_warnings
from synth.input.files.problem import MAX_PROBLEM_BYTES
from synth.input.kinds import PROBLEMS, spec_class
from synth.input.spec import one_line
from synth.picking import pick
from synth.report.export import to_html
from synth.web import answers, form, guard, opening
from synth.web.jobs import Job, Jobs, Results
from synth.web.tasks import task_of, tasks_of

MAX_FILE_BYTES = 16 * MEGABYTE

_STATIC = Path(__file__).with_name("static")
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript"}
_NEWS_SECONDS = 0.5
_DRAWING_SECONDS = 1.5  # between drawings of the best design so far, each of which slows the search


class _Asked(BaseModel):
    """The form. `page` tells one browser tab from another, and `turn` counts its changes."""

    page: str = Field("", max_length=64)
    turn: int = 0
    kind: str = "gearbox"
    task: str = "solve"
    keys: dict[str, str] = {}


def _asked() -> _Asked:
    request.max_content_length = MAX_PROBLEM_BYTES
    try:
        return _Asked.model_validate(request.get_json())
    except (ValidationError, RecursionError):
        abort(400, "the request must hold kind, task, and keys with text for values.")


def _fault(error: Exception) -> dict[str, Any]:
    if isinstance(error, InputError):
        return {"error": str(error), "key": ".".join(filter(None, (error.key, error.inner)))}
    if is_out_of_memory(error):
        return {"error": f"the search {OUT_OF_MEMORY}"}
    logging.getLogger(__name__).error("A request failed", exc_info=error)
    return {"error": f"the program failed ({type(error).__name__}: {error}). The terminal has the details."}


def _news(job: Job, results: Results) -> Iterator[dict[str, Any]]:
    """Progress twice a second, with the best design whenever it or its bound changes; then the answer."""
    shown, next_drawing = None, 0.0
    while not job.over.wait(_NEWS_SECONDS):
        news: dict[str, Any] = {"progress": job.progress}
        if time.monotonic() > next_drawing and (best := job.supervisor.best_so_far()) and best != shown:
            news |= answers.so_far(best) | {"result": results.keep(best)}
            shown, next_drawing = best, time.monotonic() + _DRAWING_SECONDS
        yield news
    if not job.is_cancelled:
        result = job.answer.result()
        yield answers.overview(result) | {"result": results.keep(result), "done": True}


def _lines(job: Job, results: Results) -> Iterator[str]:
    try:
        yield from (json.dumps(news) + "\n" for news in _news(job, results))
    except Exception as error:
        yield json.dumps(_fault(error)) + "\n"
    finally:
        job.cancel()  # a write has failed, if the search still runs: its page is closed


def make_app(jobs: Jobs) -> Flask:
    """The application, which keeps nothing on disk."""
    app, results = Flask(__name__, static_folder=None), Results()
    app.config["MAX_CONTENT_LENGTH"] = MAX_FILE_BYTES
    app.json.sort_keys = False  # type: ignore[attr-defined]  # a problem's keys keep their order
    app.before_request(guard.refuse_strangers)
    app.after_request(guard.add_policy)
    # Read once, so that no name from a request is ever opened.
    assets = {
        path.name: (path.read_bytes(), _TYPES[path.suffix])
        for path in _STATIC.iterdir()
        if path.suffix in _TYPES
    }

    def subject(name: str) -> Result:
        number = request.args.get("pick", type=int)
        return pick(results.get(name), number) if number else results.get(name)

    @app.errorhandler(Exception)
    def refuse(error: Exception) -> tuple[dict[str, Any], int]:
        if isinstance(error, HTTPException):
            return {"error": error.description}, error.code or 500
        return _fault(error), 200 if isinstance(error, InputError) else 500

    @app.get("/")
    @app.get("/static/<name>")
    def asset(name: str = "index.html") -> Response:
        data, mimetype = assets.get(name) or abort(404)
        return Response(data, mimetype=mimetype)

    @app.get("/start")
    def start() -> dict[str, Any]:
        kinds = sorted(PROBLEMS, key=lambda kind: kind not in ("gearbox", "change-gears"))
        return {"kinds": kinds, "examples": opening.examples(), "max_file_bytes": MAX_FILE_BYTES}

    @app.get("/form/<kind>")
    def fields(kind: str) -> dict[str, Any]:
        tasks = [{"name": name, "label": t.label, "needs": t.needs} for name, t in tasks_of(kind).items()]
        about = (spec_class(kind).__doc__ or "").partition("\n")[0].replace("`", "")
        return {"about": about, "tasks": tasks, "fields": [*map(asdict, form.fields_of(kind).values())]}

    @app.post("/solve")
    def solve() -> Response:
        asked = _asked()
        job = jobs.start(
            asked.page,
            asked.turn,
            lambda: task_of(asked.kind, asked.task).run(form.spec_from(asked.kind, asked.keys)),
        )
        return Response(_lines(job, results), mimetype="application/x-ndjson")

    @app.post("/stop")
    def stop() -> dict[str, Any]:
        jobs.stop(_asked().page)
        return {}

    @app.post("/problem")
    def problem() -> Response:
        asked = _asked()
        text = form.problem_file(asked.kind, asked.keys, f"synth {task_of(asked.kind, asked.task).command}")
        return _attachment(text.encode())

    @app.post("/open")
    def open_file() -> dict[str, Any]:
        data, name = request.get_data(), one_line(request.args.get("name", ""))[:100] or "the file"
        problem, result = opening.opened(data, name)
        answer = result and answers.overview(result) | {"result": results.keep(result)}
        return {"problem": problem, "answer": answer, "warnings": encoding_warnings(data, name)}

    @app.get("/results/<name>/view")
    def view(name: str) -> Response:
        return Response(to_html(subject(name)), headers={"Content-Security-Policy": guard.REPORT_POLICY})

    @app.get("/results/<name>/files")
    def files(name: str) -> dict[str, Any]:
        return {"files": list(answers.downloads(subject(name)).items())}

    @app.get("/results/<name>/files/<file_name>")
    def file(name: str, file_name: str) -> Response:
        return _attachment(answers.download(subject(name), file_name))

    return app


def _attachment(data: bytes) -> Response:
    return Response(data, mimetype="application/octet-stream", headers={"Content-Disposition": "attachment"})
