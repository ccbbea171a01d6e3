"""The desk as a WSGI application: its pages, their language, and what is shown when one cannot be made."""

import os
import secrets
from importlib import import_module
from pkgutil import iter_modules

from babel import Locale, UnknownLocaleError
from babel.numbers import get_decimal_symbol
from flask import Flask, Response, g, redirect, render_template, request, session
from flask.typing import ResponseReturnValue
from jinja2 import ChoiceLoader, PackageLoader, StrictUndefined
from werkzeug.exceptions import HTTPException, InternalServerError
from werkzeug.local import LocalProxy

from jobs.engine.workers import failure
from jobs.locale.language import LANGUAGES, capital, spoken
from jobs.outputs.bulletin.figures import Figures
from jobs.outputs.bulletin.pages import FILTERS, page
from jobs.outputs.subjects import all_tabs
from jobs.web import guards, pages
from jobs.web.desk import Desk, the_language
from jobs.web.forms import the_form
from jobs.web.pages import home
from jobs.web.wording import DeskLanguage
from phrasing import Explained, Invalid, Text, say
from storage.database.opening import NoStore
from storage.database.secrets import without_secrets
from storage.readers import instructions

_REFUSALS = {
    401: say("To come in, open the address that was printed when the desk started, or start the desk again."),
    403: say("This form is out of date, or is not the desk's own. Nothing was changed. Open its page again."),
    404: say("There is nothing at this address now. Go on from the home page."),
    413: say("The file is too large, and nothing was changed. Choose a smaller one."),
    421: say("The desk answers only at 127.0.0.1 or localhost. From another machine, use a tunnel."),
}


def _writes_a_point() -> bool:
    """Whether the browser's Spanish is that of a country, such as Mexico, which has a decimal point."""
    spanish = next((tag for tag in request.accept_languages.values() if tag.startswith("es-")), "es")
    try:
        return get_decimal_symbol(Locale.parse(spanish, sep="-")) == "."
    except (UnknownLocaleError, ValueError):
        return False


def _choose_language() -> None:
    """The reader's own choice, else CARDUMEN_LANG, else the browser's, else the system's."""
    if request.args.get("lang") in LANGUAGES:
        session["lang"] = request.args["lang"]
    browser = None if os.environ.get("CARDUMEN_LANG") else request.accept_languages.best_match(LANGUAGES)
    g.language = DeskLanguage(session.get("lang") or browser or spoken().code, _writes_a_point())


def _in_words(value: object) -> object:
    return the_language().label(value) if isinstance(value, Text) else value


def _problem(error: Exception) -> ResponseReturnValue:
    words: Text | str
    if isinstance(error, NoStore):
        return redirect("/", 303)
    if isinstance(error, InternalServerError) and isinstance(error.original_exception, Exception):
        status, words = 500, failure(error.original_exception).message
    elif isinstance(error, HTTPException):
        status = error.code or 400
        words = _REFUSALS.get(status, _REFUSALS[404])
    else:
        status, words = 422 if isinstance(error, Invalid) else 503, getattr(error, "text", "")
    shown = render_template(
        "problem.html", words=without_secrets(the_language().told(words)), outside=status in (401, 421)
    )
    return shown, status


def _close_store(_: BaseException | None) -> None:
    if store := g.pop("store", None):
        store.engine.dispose()


def create_app(desk: Desk) -> Flask:
    app = Flask(__name__)
    app.extensions["desk"] = desk
    app.config.update(SECRET_KEY=secrets.token_bytes(), SESSION_COOKIE_SAMESITE="Lax")
    app.jinja_options = {
        "loader": ChoiceLoader([PackageLoader("jobs.web"), PackageLoader("jobs.outputs.bulletin")]),
        "undefined": StrictUndefined,
        "finalize": _in_words,
        "trim_blocks": True,
        "lstrip_blocks": True,
    }
    app.jinja_env.globals.update(say=LocalProxy(the_language), desk=desk, progress=home.progress_in_words)
    app.jinja_env.globals.update(sent=LocalProxy(the_form), Figures=Figures, limits=instructions)
    app.jinja_env.globals.update(tabs=[(f"fishery.{tab.name}", tab.title) for tab in all_tabs()])
    app.jinja_env.globals.update(failure_in_words=home.failure_in_words)
    app.jinja_env.filters.update(FILTERS, capital=capital)
    app.add_url_rule(
        "/static/blocks.css", "blocks_style", lambda: Response(page("blocks.css"), mimetype="text/css")
    )
    app.before_request(_choose_language)
    app.before_request(guards.admit)
    app.after_request(guards.harden)
    app.teardown_appcontext(_close_store)
    for kind in (HTTPException, Explained):
        app.register_error_handler(kind, _problem)
    for module in iter_modules(pages.__path__):
        app.register_blueprint(import_module(f"{pages.__name__}.{module.name}").pages)
    return app
