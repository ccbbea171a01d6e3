"""Confirm figures that look like slips."""

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from jobs.settings.fishery import change_settings
from jobs.web.background import Task
from jobs.web.desk import FISHERY, go, the_desk, the_fishery, the_store
from phrasing import say
from storage.record.history import read_record

pages = Blueprint("slips", __name__, url_prefix=FISHERY)


@pages.post("/confirm")
def confirm(fishery_id: int) -> ResponseReturnValue:
    with the_store().write() as connection:
        fishery, span = the_fishery(connection, fishery_id), request.form.get("span", "")
        record = read_record(connection, fishery)
        if span not in (slip.span for slip in record.slips):
            stale = say("Those figures are no longer in doubt, so nothing was changed.")
            return go("fishery.summary", stale, fishery_id=fishery_id)
        listed = ",".join(filter(None, (record.settings.get("confirmed"), span)))
        change_settings(connection, fishery, [f"confirmed={listed}"])
    the_desk().background.add(Task("change", fishery.name))
    done = say(
        "The figures are confirmed, and the results will use them. You can take that back in Settings."
    )
    return go("fishery.summary", done, fishery_id=fishery_id)
