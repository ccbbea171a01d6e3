"""The home page, what needs attention, and the jobs' progress."""

from collections import Counter
from dataclasses import dataclass
from itertools import islice

from flask import Blueprint, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import Connection, select

from jobs import clock
from jobs.intake.demo import SETTINGS, load_demo
from jobs.on_demand.attention import failed_runs, late_data, standing_slips, with_drafts
from jobs.outputs.blocks import KeyFigure, Paragraph
from jobs.outputs.issue import load_issue
from jobs.outputs.passages.closing import closing_sentences
from jobs.outputs.subjects.summary import SUBJECT as SUMMARY
from jobs.outputs.subjects.summary import key_figures
from jobs.settings.fishery import change_settings, in_both
from jobs.web.background import Task
from jobs.web.desk import first_settings, go, the_desk, the_language, the_store
from phrasing import Text, as_text, plural, say
from storage import schema
from storage.database.opening import NoStore
from storage.errors import BadInput
from storage.fisheries import Fishery, all_fisheries, find_fishery, get_fishery, read_settings
from storage.layouts import unconfirmed
from storage.readers.cells.spelling import fold
from storage.reviews import near_their_limit
from storage.runs import Run

pages = Blueprint("home", __name__)

PER_PAGE = 10
# Of each kind, on the home page.
MATTERS_SHOWN = 3
DOING = {
    "": say("Starting, or waiting for another job to end"),
    "ingest": say("Reading the saved sources"),
    "monthly": say("Working out the forecast"),
    "annual": say("Assessing the stock"),
    "season": say("Reviewing the season"),
    "publish": say("Writing the bulletin"),
    "backup": say("Making a backup"),
}


@dataclass(frozen=True)
class Card:
    fishery: Fishery
    title: Text
    figures: list[KeyFigure]
    cautions: list[str]


@dataclass(frozen=True)
class Matter:
    kind: str
    title: Text
    words: Text
    link: str
    action: Text
    # The fields of the form that runs its job again.
    retry: dict[str, str] | None = None


def title_of(connection: Connection, fishery: Fishery) -> Text:
    typed = read_settings(connection, fishery)
    return in_both(typed.get("title", ""), typed.get("title_es", ""), as_text(fishery.name))


def fishery_choices() -> dict[str, str]:
    """For a list to choose from: each fishery's title, by its name."""
    with the_store().read() as connection:
        titles = {each.name: title_of(connection, each) for each in all_fisheries(connection)}
    words = {name: the_language().label(title) for name, title in titles.items()}
    shared = Counter(words.values())
    return {name: f"{title} ({name})" if shared[title] > 1 else title for name, title in words.items()}


def failure_in_words(run: Run) -> Text:
    doing = DOING.get(run.job, run.job)
    if run.status == "abandoned":
        return say("{doing}: it was interrupted, and nothing was lost. It will be run again.", doing=doing)
    return say("{doing}: it failed. {reason}", doing=doing, reason=run.text)


def _card(connection: Connection, fishery: Fishery) -> Card:
    """The bulletin's own figures and cautions, so that no page rounds or warns otherwise."""
    try:
        issue = load_issue(connection, fishery, clock.now())
    except BadInput as error:
        return Card(fishery, title_of(connection, fishery), [], [the_language().told(error.text)])
    language = issue.language(the_language().code)
    blocks = (block for section in SUMMARY.sections(issue, language) for block in section.blocks)
    cautions = [each.text for each in blocks if isinstance(each, Paragraph) and each.style == "notice"]
    return Card(fishery, issue.title, key_figures(issue, language), cautions)


def _failure(connection: Connection, run: Run) -> Matter:
    title, link, action, retry = say("The whole store"), "", say("Open"), {"job": run.job}
    for fishery in all_fisheries(connection, [run.fishery_id or 0]):
        title, link = title_of(connection, fishery), url_for("fishery.summary", fishery_id=fishery.id)
        retry["fishery"] = fishery.name
    if run.job == "ingest":
        link, action = url_for("sources.show", _anchor=f"of-{run.fishery_id}"), say("Sources")
    elif run.job == "backup":
        link, action = url_for("backups.show"), say("Backups")
    kind = "failed" if run.status == "failed" else "late"
    return Matter(kind, title, failure_in_words(run), link, action, retry)


def unconfirmed_matters(
    connection: Connection, most: int | None, fishery: Fishery | None = None
) -> list[Matter]:
    """The newest of each fishery, since confirming it confirms those that were read like it."""
    newest = {each.fishery: each for each in reversed(unconfirmed(connection, fishery))}
    return [
        Matter(
            "slip",
            title_of(connection, get_fishery(connection, each.fishery)),
            say("The reading of {file} has not been confirmed. {doubts}", file=each.file, doubts=each.words),
            url_for("data.account", import_id=each.import_id),
            say("Check the reading"),
        )
        for each in islice(newest.values(), most)
    ]


def _matters(connection: Connection, most: int | None) -> list[list[Matter]]:
    limits = [
        Matter(
            "limit",
            title_of(connection, fishery),
            as_text(" ".join(closing_sentences(review, the_language()))),
            url_for("fishery.season", fishery_id=fishery.id),
            say("See the season"),
        )
        for fishery, review in near_their_limit(connection, clock.today())[:most]
    ]
    drafts = [
        Matter(
            "draft",
            title_of(connection, fishery),
            say("A draft is waiting for your approval."),
            url_for("issue.show", fishery_id=fishery.id),
            say("Review the draft"),
        )
        for fishery in with_drafts(connection, most)
    ]
    late = [
        Matter(
            "late",
            title_of(connection, fishery),
            plural(
                "The data are {n:,} month late: they end in {month}.",
                "The data are {n:,} months late: they end in {month}.",
                state.months_missing or 0,
                month=the_language().month(state.last_month or ""),
            ),
            url_for("data.start", fishery=fishery.name),
            say("Bring data"),
        )
        for fishery, state in islice(late_data(connection, clock.now()), most)
    ]
    slips = [
        Matter(
            "slip",
            title_of(connection, fishery),
            as_text(the_language().sentence(slip.text.finding)),
            url_for("fishery.summary", fishery_id=fishery.id),
            say("Confirm or correct"),
        )
        for fishery, slip in islice(standing_slips(connection), most)
    ]
    return [
        limits,
        [_failure(connection, run) for run in failed_runs(connection, most)],
        slips,
        unconfirmed_matters(connection, most),
        drafts,
        late,
    ]


def _matching(connection: Connection, wanted: str) -> list[int]:
    """By name or title, in the order of their names."""
    fishery, setting = schema.fishery.c, schema.setting.c
    names = connection.execute(select(fishery.id, fishery.name).order_by(fishery.name)).all()
    if not wanted:
        return [number for number, _ in names]
    titles = select(setting.fishery_id, setting.value).where(setting.name.in_(("title", "title_es")))
    found = {number for number, words in (*names, *connection.execute(titles)) if wanted in fold(words or "")}
    return [number for number, _ in names if number in found]


@pages.get("/")
def home() -> str:
    wanted = request.args.get("find", "").strip()
    try:
        store = the_store()
    except NoStore:
        return render_template("welcome.html")
    with store.read() as connection:
        found = _matching(connection, fold(wanted))
        if not (found or wanted):
            return render_template("welcome.html")
        last = max(1, -(-len(found) // PER_PAGE))
        page = min(max(request.args.get("page", 1, type=int), 1), last)
        shown = all_fisheries(connection, found[(page - 1) * PER_PAGE : page * PER_PAGE])
        cards = [_card(connection, fishery) for fishery in shown]
        kinds = _matters(connection, MATTERS_SHOWN + 1) if page == 1 and not wanted else []
    return render_template(
        "home.html",
        cards=cards,
        matters=[matter for kind in kinds for matter in kind[:MATTERS_SHOWN]],
        has_more=any(len(kind) > MATTERS_SHOWN for kind in kinds),
        wanted=wanted,
        page=page,
        last=last,
    )


@pages.get("/attention")
def attention() -> str:
    with the_store().read() as connection:
        matters = [matter for kind in _matters(connection, None) for matter in kind]
    return render_template("attention.html", matters=matters)


@pages.post("/retry")
def retry() -> ResponseReturnValue:
    """A backup, or else every other job, for one fishery or for all."""
    with the_store().read() as connection:
        fishery = find_fishery(connection, request.form.get("fishery", ""))
    is_backup, back = request.form.get("job") == "backup", request.form.get("back", "")
    the_desk().background.add(
        Task("backup") if is_backup else Task("asked", fishery.name if fishery else None)
    )
    return go(back if back in ("sources.show", "backups.show") else "home.home")


@pages.post("/demo")
def demo() -> ResponseReturnValue:
    store = the_store(create=True)
    with the_desk().opening:
        with store.read() as connection:
            if all_fisheries(connection):
                return go("home.home", say("The store already has fisheries, so the example was not loaded."))
        list(load_demo(store))
        with store.write() as connection:
            for name in SETTINGS:
                change_settings(connection, get_fishery(connection, name), first_settings())
    the_desk().background.add(Task("asked"))
    return go("home.home")


@pages.get("/progress")
def progress_in_words() -> dict[str, object]:
    now = the_desk().background.progress
    words = DOING.get(now.job, as_text(now.job))
    if now.total > 1:
        words = say("{doing}: {done} of {total}", doing=words, done=now.done, total=now.total)
    return vars(now) | {"words": the_language().label(words), "fault": the_language().told(now.fault or "")}


@pages.post("/close")
def close() -> str:
    the_desk().closing.set()
    return render_template("closed.html")
