"""What makes the server safe to leave running: it answers its own page, and no other site's."""

from flask import Response, abort, request

LOOPBACK = "127.0.0.1"

_PAGE_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; frame-src 'self'; "
    "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)
REPORT_POLICY = "frame-ancestors 'self'"
"""A report carries the rest of its policy in itself, so that a downloaded one keeps it."""


def refuse_strangers() -> None:
    """A foreign Host is a site that has pointed its own name here, and a foreign Origin one that calls us."""
    port = request.environ["SERVER_PORT"]
    hosts = [f"{name}:{port}".removesuffix(":80") for name in (LOOPBACK, "localhost")]
    if (host := request.headers.get("Host", "").lower()) not in hosts:
        abort(403, f"this server answers only at http://{hosts[0]}/.")
    # Browsers send no Origin with an image or a frame. Another site may still link to the page itself.
    is_foreign = request.headers.get("Sec-Fetch-Site", "none") not in ("same-origin", "none")
    own = f"http://{host}"
    if request.headers.get("Origin", own) != own or (is_foreign and request.path != "/"):
        abort(403, "this server answers only its own page.")


def add_policy(response: Response) -> Response:
    """Let the page load nothing from elsewhere, and run no script but its own files."""
    response.headers.setdefault("Content-Security-Policy", _PAGE_POLICY)
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers["Cache-Control"] = "no-store"
    return response
