"""The one-page notice of the season, written from the newest review when it is asked for."""

import io
from typing import Literal

from flask import Blueprint, abort, send_file
from werkzeug import Response

from jobs.outputs.downloads import notice_file
from jobs.outputs.files import slug
from jobs.web.desk import FISHERY
from jobs.web.guards import BULLETIN_POLICY
from jobs.web.pages.fishery import opened
from jobs.web.pages.issue import MEDIA

pages = Blueprint("notice", __name__, url_prefix=FISHERY)


@pages.get("/season/notice.<any(html, docx):form>")
def file(fishery_id: int, form: Literal["html", "docx"]) -> Response:
    issue, say, _ = opened(fishery_id)
    if issue.season is None:
        abort(404)
    response = send_file(
        io.BytesIO(notice_file(issue, issue.language(say.code), form)),
        MEDIA[f".{form}"],
        as_attachment=form == "docx",
        download_name=f"{slug(issue.fishery.name.lower())}-{issue.season.review.as_of}-{say.code}.{form}",
    )
    response.headers.update({"Content-Security-Policy": BULLETIN_POLICY, "Cache-Control": "no-store"})
    return response
