"""The fisheries themselves: make a total of several, and rename or remove one."""

from flask import Blueprint, request
from flask.typing import ResponseReturnValue

from jobs import clock
from jobs.service.fisheries import remove_fishery, rename_fishery
from jobs.settings.fishery import change_settings
from jobs.web.background import Task
from jobs.web.desk import FISHERY, between_jobs, first_settings, go, reading, the_desk, the_store
from jobs.web.forms import Form, the_form
from jobs.web.pages.data import doubt_name
from jobs.web.pages.home import fishery_choices, title_of
from phrasing import say
from storage.errors import BadInput
from storage.fisheries import add_fishery, all_fisheries, check_free, clean_name, normal_name
from storage.record.parts import all_totals, pattern_for

pages = Blueprint("fisheries", __name__)


def _add_total(form: Form) -> ResponseReturnValue | None:
    with form.checking("name"), the_store().read() as connection:
        check_free(connection, name := clean_name(form.text("name")))
    with form.checking("parts"):
        if len(parts := [pattern_for(each) for each in request.form.getlist("parts") if each]) < 2:
            raise BadInput.say("Tick two fisheries or more.")
        if form.is_sound:
            with the_store().write() as connection:
                total = add_fishery(connection, name, clock.now())
                change_settings(connection, total, [f"parts={','.join(parts)}", *first_settings()])
            the_desk().background.add(Task("asked", name))
            return go("fishery.record", say("The total is made."), fishery_id=total.id)
    return None


@pages.route("/service/fisheries", methods=["GET", "POST"])
def show() -> ResponseReturnValue:
    form = the_form()
    if form.is_sent and (done := _add_total(form)):
        return done
    with the_store().read() as connection:
        fisheries, totals = all_fisheries(connection), all_totals(connection)
    return form.page("fisheries.html", fisheries=fisheries, totals=totals, titles=fishery_choices())


def _rename(form: Form, name: str) -> ResponseReturnValue | None:
    with form.checking("name"):
        doubt_name(form, "name", new := clean_name(form.text("name")), besides=name)
        if form.is_sound:
            with between_jobs() as store:
                news = rename_fishery(store, name, new)
            the_desk().background.add(Task("asked", new))
            return go("fisheries.show", news)
    return None


def _remove(form: Form, name: str) -> ResponseReturnValue | None:
    with form.checking("again"):
        if normal_name(form.text("again")) != name:
            raise BadInput.say("Type the name exactly: {name}", name=name)
        with between_jobs() as store:
            news = remove_fishery(store, name)
        the_desk().background.add(Task("change"))
        return go("home.home", news)
    return None


@pages.route(f"{FISHERY}/name", methods=["GET", "POST"])
def name(fishery_id: int) -> ResponseReturnValue:
    with reading(fishery_id) as (connection, fishery):
        form, title = the_form(), title_of(connection, fishery)
    act = _remove if form.text("action") == "remove" else _rename
    renamed = say("This fishery has been renamed since you opened the page.")
    if form.is_sent and form.expect(fishery.name, renamed) and (done := act(form, fishery.name)):
        return done
    return form.page("name.html", fishery=fishery, title=title)
