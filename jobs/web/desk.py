"""What one running desk holds, and how a page reaches it."""

import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from flask import abort, current_app, flash, g, redirect, url_for
from sqlalchemy import Connection
from werkzeug import Response

from jobs import clock
from jobs.web.background import Background
from jobs.web.uploads import ChosenFile, Upload
from jobs.web.wording import DeskLanguage
from phrasing import Text
from storage.database.connections import Store
from storage.database.locks import job_lock
from storage.database.opening import open_store
from storage.fisheries import Fishery, all_fisheries

# The store's numbers are 32 bits wide on PostgreSQL.
ID = "int(min=1, max=2147483647)"
FISHERY = f"/fishery/<{ID}:fishery_id>"
PATIENCE_SECONDS = 20


@dataclass
class Desk:
    where: str
    # For files on their way in. It goes when the desk does.
    scratch: Path
    background: Background
    token: str = field(default_factory=secrets.token_urlsafe)
    form_token: str = field(default_factory=secrets.token_urlsafe)
    uploads: dict[str, Upload] = field(default_factory=dict)
    # Those of forms that were refused, which a browser would not send again.
    files: dict[str, ChosenFile] = field(default_factory=dict)
    closing: threading.Event = field(default_factory=threading.Event)
    # Alembic keeps the migration under way in a global.
    opening: threading.Lock = field(default_factory=threading.Lock)


def the_desk() -> Desk:
    desk: Desk = current_app.extensions["desk"]
    return desk


def the_store(*, create: bool = False) -> Store:
    """Opened anew for each request: it may have been started or restored since the last."""
    if "store" not in g:
        with the_desk().opening:
            g.store = open_store(the_desk().where, clock.now(), create=create)
    store: Store = g.store
    return store


def the_language() -> DeskLanguage:
    language: DeskLanguage = g.language
    return language


def first_settings() -> list[str]:
    """A fishery that starts at the desk waits for its editor's approval, and writes numbers as they do."""
    return ["approval=true", *["decimal_mark=point"] * the_language().decimal_point]


def the_fishery(connection: Connection, fishery_id: int) -> Fishery:
    return next(iter(all_fisheries(connection, [fishery_id])), None) or abort(404)


@contextmanager
def reading(fishery_id: int) -> Iterator[tuple[Connection, Fishery]]:
    with the_store().read() as connection:
        yield connection, the_fishery(connection, fishery_id)


@contextmanager
def between_jobs() -> Iterator[Store]:
    """Raises `Busy` after a while. The command line would wait for as long as a job took."""
    with job_lock(the_store(), PATIENCE_SECONDS):
        yield the_store()


def go(endpoint: str, news: Text | None = None, **values: str | int) -> Response:
    """To the page that follows a change, so that reloading it changes nothing again."""
    if news:
        flash(the_language().told(news))
    return redirect(url_for(endpoint, **values), 303)  # type: ignore[arg-type]
