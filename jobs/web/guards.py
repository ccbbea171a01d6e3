"""Who gets in: whoever has the printed address, from this machine, and from the desk's own pages."""

import re
from hmac import compare_digest

from flask import abort, redirect, request, session
from werkzeug import Response

from jobs.web.desk import the_desk
from storage.readers import instructions as limits

# For what is typed. A file may be as large as an import, so that its own field can say what is too large.
MAX_FORM_BYTES = 4_000_000
# Any port, since a tunnel may end on another. A name that a stranger has pointed at 127.0.0.1 is refused.
_OWN_HOST = re.compile(r"(127\.0\.0\.1|localhost|\[::1\])(:\d{1,5})?")
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "frame-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
# A bulletin carries its styles within it. The sandbox gives it no scripts and none of the desk's rights.
BULLETIN_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'none'; base-uri 'none'; "
    "frame-ancestors 'self'; sandbox"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cache-Control": "no-store",
}


def largest_request() -> int:
    return limits.MAX_FILE_BYTES + MAX_FORM_BYTES


def _same(given: str, secret: str) -> bool:
    return compare_digest(given.encode(errors="replace"), secret.encode())


def admit() -> Response | None:
    if not _OWN_HOST.fullmatch(request.headers.get("Host", "")):
        abort(421)
    if request.endpoint == "static":
        return None
    if request.method == "GET" and _same(request.args.get("token", ""), the_desk().token):
        session["admitted"] = True
        return redirect("/", 303)
    if not session.get("admitted"):
        abort(401)
    if request.method not in ("GET", "HEAD"):
        _check_change()
    return None


def _check_change() -> None:
    """SameSite is not enough: to a browser, every port of this machine is the same site."""
    own = f"http://{request.headers['Host']}"
    if request.headers.get("Origin", own) != own:
        abort(403)
    if request.headers.get("Sec-Fetch-Site", "none") not in ("same-origin", "none"):
        abort(403)
    has_files = request.mimetype == "multipart/form-data"
    request.max_content_length = largest_request() if has_files else MAX_FORM_BYTES
    if not _same(request.form.get("form_token", ""), the_desk().form_token):
        abort(403)


def harden(response: Response) -> Response:
    for name, value in _HEADERS.items():
        response.headers.setdefault(name, value)
    return response
