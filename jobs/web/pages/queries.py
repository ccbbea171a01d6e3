"""The manual's ready queries, and a box for one's own."""

import io
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from flask import Blueprint, request, send_file
from flask.typing import ResponseReturnValue
from sqlalchemy import text
from xlsxwriter import Workbook

from jobs import clock
from jobs.intake.demo import ANCHOVY
from jobs.locale.view_labels import heading_of, value_of
from jobs.outputs.issue import load_issue
from jobs.outputs.tables import DataTable, plain, to_csv, xml_safe
from jobs.settings.fishery import units_of
from jobs.web.desk import the_desk, the_language, the_store
from jobs.web.forms import the_form
from jobs.web.pages.home import fishery_choices
from jobs.web.pages.issue import MEDIA
from jobs.web.wording import DeskLanguage
from phrasing import Text, say
from storage.errors import BadInput
from storage.fisheries import find_fishery, get_fishery, read_settings
from storage.query import run_query

pages = Blueprint("queries", __name__)

ROWS_SHOWN = 200
MOST_ROWS = 200_000
SECONDS = 20
WIDEST_COLUMN = 80
_PACKAGED = Path(__file__).parents[2] / "_manual"
_MANUAL = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[3] / "docs" / "editor"
_OUTDATED = text("""
    SELECT 1 FROM latest_forecasts WHERE fishery = :name AND outdated = 1
    UNION SELECT 1 FROM latest_advice WHERE fishery = :name AND outdated = 1""")
_READS_FILES = text("SELECT pg_has_role('pg_read_server_files', 'MEMBER')")


def ready_queries(code: str) -> list[tuple[str, str]]:
    """Each one's title and SQL, from the manual's own page."""
    page = (_MANUAL / ("queries.es.md" if code == "es" else "queries.md")).read_text(encoding="utf-8")
    return re.findall(r"^([^\n]+):\n\n```sql\n(.*?)\n```", page, re.DOTALL | re.MULTILINE)


def _check_role() -> None:
    """On PostgreSQL, a SELECT of such a role can read any file on the server."""
    if the_store().address.path is None:
        with the_store().read() as connection:
            if connection.scalar(_READS_FILES):
                raise BadInput.say(
                    "The desk is connected as a database role that may read the server's files, so it "
                    "runs only the ready queries. Connect it as an ordinary role to write your own."
                )


def _is_outdated(fishery: str) -> bool:
    with the_store().read() as connection:
        return connection.scalar(_OUTDATED, {"name": fishery}) is not None


def views(code: str) -> list[list[str]]:
    """Each one's name, what it holds and its columns, from the manual's own table."""
    folder = _PACKAGED if _PACKAGED.is_dir() else _MANUAL.with_name("service")
    page = (folder / ("views.es.md" if code == "es" else "views.md")).read_text(encoding="utf-8")
    return [line.strip("| ").split(" | ") for line in page.splitlines() if line.startswith("| `")]


def _in_words(
    table: DataTable, chosen: str, fisheries: Mapping[str, str], language: DeskLanguage
) -> DataTable:
    """A ready query's answer, which is for reading. A query of one's own keeps the names that it used."""
    with the_store().read() as connection:
        issue = load_issue(connection, get_fishery(connection, chosen), clock.now())
    named = units_of(issue.settings, supplied_cpue=False)
    units = {unit.en: unit for unit in (named.effort, named.cpue)}
    # The views hold a note's finished sentence, and the note itself knows which settings it names.
    found = (issue.monthly and issue.monthly.outlook, issue.annual)
    notes = {language.label(note.text): note.text for part in found if part for note in part.findings.notes}

    def worded(column: str, value: object) -> object:
        if not isinstance(value, str):
            return value_of(column, value)
        if column.endswith("_at"):
            return language.date(datetime.fromisoformat(value))
        if column.startswith("text_"):
            return language.told(notes.get(value, value))
        own = {"fishery": fisheries, "unit": units}.get(column, {})
        return own.get(value) or value_of(column, language.period(value))

    rows = (map(worded, table.columns, row) for row in table.rows)
    return DataTable(
        [language.label(heading_of(column)) for column in table.columns],
        [[language.label(cell) if isinstance(cell, Text) else cell for cell in row] for row in rows],
        table.title,
    )


def _as_workbook(table: DataTable) -> bytes:
    content = io.BytesIO()
    with Workbook(content, {"constant_memory": True, "tmpdir": the_desk().scratch}) as book:
        sheet = book.add_worksheet()
        for column, cells in enumerate(zip(table.columns, *table.rows[:ROWS_SHOWN], strict=True)):
            sheet.set_column(column, column, min(WIDEST_COLUMN, 2 + max(len(str(cell)) for cell in cells)))
        for row, cells in enumerate(map(tuple, (table.columns, *table.rows))):
            for column, value in enumerate(map(plain, cells)):
                if isinstance(value, str):  # XlsxWriter would copy <r> into the file as markup
                    sheet.write_string(row, column, re.sub("^<r>", " <r>", xml_safe(value)))
                elif value is not None:
                    sheet.write_number(row, column, value)
        sheet.freeze_panes(1, 0)
    return content.getvalue()


def _language_of(fishery: str) -> DeskLanguage:
    with the_store().read() as connection:
        found = find_fishery(connection, fishery)
        mark = read_settings(connection, found).get("decimal_mark") if found else None
    return replace(the_language(), decimal_point=mark == "point")


def _download(table: DataTable, form: str) -> ResponseReturnValue:
    if len(table.rows) > MOST_ROWS:
        raise BadInput.say("The answer has over {n:,} rows. Narrow it with WHERE or LIMIT.", n=MOST_ROWS)
    # Excel takes a CSV for UTF-8 only if it starts with the mark.
    content = _as_workbook(table) if form == "xlsx" else to_csv(table).encode("utf-8-sig")
    name = f"{the_language().label(say('query'))}.{form}"
    return send_file(io.BytesIO(content), MEDIA[f".{form}"], as_attachment=True, download_name=name)


@pages.route("/queries", methods=["GET", "POST"])
def show() -> ResponseReturnValue:
    fisheries = fishery_choices()
    asked = request.values.get("fishery", "")
    chosen = asked if asked in fisheries else next(iter(fisheries), "")
    literal = chosen.replace("'", "''")
    ready = [(title, sql.replace(ANCHOVY, literal)) for title, sql in ready_queries(the_language().code)]
    title, query = "", "\n".join(request.form.get("query", "").splitlines())
    with suppress(KeyError, ValueError, IndexError):
        title, query = ready[int(request.args["ready"])]
    table, form = None, request.form.get("form")
    if query or request.method == "POST":
        with the_form().checking("query"):
            if not (is_ready := query in dict(ready).values()):
                _check_role()
            most, language = MOST_ROWS if form else ROWS_SHOWN, _language_of(chosen)
            result = run_query(the_store(), query, most_rows=most + 1, seconds=SECONDS)
            answer = DataTable(result.columns, result.rows, title)
            if is_ready and chosen and form != "csv":
                answer = _in_words(answer, chosen, fisheries, language)
            if form in ("csv", "xlsx"):
                return _download(answer, form)
            table = answer.as_grid(language, ours=False)
    return the_form().page(
        "queries.html",
        fisheries=fisheries,
        chosen=chosen,
        titles={str(number): each for number, (each, _) in enumerate(ready)},
        query=query,
        is_outdated=table is not None and _is_outdated(chosen),
        table=table,
        most=ROWS_SHOWN,
        views=views(the_language().code),
    )
