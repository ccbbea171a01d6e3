"""Saved sources. One that is tried goes to the review of its file, and is saved by confirming that."""

import secrets

from flask import Blueprint
from flask.typing import ResponseReturnValue

from jobs.ingest import INGEST, check_location
from jobs.intake.arrivals import fetch_sample
from jobs.web.background import Task
from jobs.web.desk import go, the_desk, the_store
from jobs.web.forms import Form, the_form
from jobs.web.pages.data import receive
from jobs.web.pages.home import fishery_choices
from jobs.web.uploads import ChosenFile
from phrasing import say
from storage.database.secrets import without_secrets
from storage.errors import BadInput
from storage.fisheries import Fishery, all_fisheries, clean_name, find_fishery, get_fishery
from storage.readers.instructions import ReadOptions
from storage.runs import since_last_success
from storage.sources import Source, list_sources, remove_source, save_source, taken_by

pages = Blueprint("sources", __name__)


def _saved(fishery: Fishery, name: str) -> Source | None:
    with the_store().read() as connection:
        return next((each for each in list_sources(connection, fishery) if each.name == name), None)


def _try(fishery: Fishery, source: Source) -> ResponseReturnValue:
    with the_store().read() as connection:
        taken = taken_by(connection, source)
    path = the_desk().scratch / secrets.token_hex(16)
    file = ChosenFile(path, fetch_sample(source, taken, path))
    return go("review.show", key=receive(file, fishery.name, source))


def _add(form: Form) -> ResponseReturnValue | None:
    with the_store().read() as connection:
        if not (fishery := find_fishery(connection, form.text("fishery"))):
            form.mistakes["fishery"] = say("Choose a fishery.")
    with form.checking("name"):
        name = clean_name(form.text("name"), "source")
        if fishery and (old := _saved(fishery, name)):
            form.doubts["name"] = say(
                "This replaces the source of that name, which reads {place}.",
                place=without_secrets(old.location),
            )
    with form.checking("location"):
        # Windows copies a path with quotation marks around it.
        if not (typed := form.text("location").strip('"')):
            raise BadInput.say("Give a folder's full path, or a web address.")
        place = check_location(typed, the_store().address)
        if fishery and form.is_sound:
            source = Source(fishery.id, name, place, ReadOptions(), "")
            if form.text("action") == "try":
                return _try(fishery, source)
            with the_store().write() as connection:
                save_source(connection, source)
            the_desk().background.add(Task("asked", fishery.name))
            return go("sources.show", say("The source is saved."))
    return None


def _act(form: Form) -> ResponseReturnValue:
    with the_store().read() as connection:
        fishery = get_fishery(connection, form.text("of"))
    if not (source := _saved(fishery, form.text("source"))):
        raise BadInput.say("That source has been removed.")
    if form.text("action") == "try":
        return _try(fishery, source)
    with the_store().write() as connection:
        remove_source(connection, fishery, source.name)
    the_desk().background.add(Task("asked", fishery.name))
    return go("sources.show", say("The source is removed. The data that it brought stay."))


@pages.route("/data/sources", methods=["GET", "POST"])
def show() -> ResponseReturnValue:
    form = the_form()
    with form.checking():
        if form.is_sent and (done := _act(form) if form.text("source") else _add(form)):
            return done
    with the_store().read() as connection:
        owners = all_fisheries(connection, [source.fishery_id for source in list_sources(connection)])
        saved = [
            (owner, list_sources(connection, owner), since_last_success(connection, INGEST.name, owner)[:1])
            for owner in owners
        ]
    return form.page("sources.html", fisheries=fishery_choices(), saved=saved, public=without_secrets)
