"""The manual's ready queries, and a box for one's own."""

import io
import re
from contextlib import suppress
from pathlib import Path

from flask import Blueprint, request, send_file
from flask.typing import ResponseReturnValue
from sqlalchemy import text
from xlsxwriter import Workbook

from jobs.intake.demo import ANCHOVY
from jobs.outputs.tables import DataTable, plain, to_csv, xml_safe
from jobs.web.desk import the_language, the_store
from jobs.web.forms import the_form
from jobs.web.pages.home import fishery_choices
from jobs.web.pages.issue import MEDIA
from phrasing import say
from storage.errors import BadInput
from storage.query import run_query

pages = Blueprint("queries", __name__)

ROWS_SHOWN = 200
MOST_ROWS = 200_000
SECONDS = 20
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


def _as_workbook(table: DataTable) -> bytes:
    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate((table.columns, *table.rows)):
            for column, value in enumerate(map(plain, cells)):
                if isinstance(value, str):  # XlsxWriter would copy <r> into the file as markup
                    sheet.write_string(row, column, re.sub("^<r>", " <r>", xml_safe(value)))
                elif value is not None:
                    sheet.write_number(row, column, value)
        sheet.freeze_panes(1, 0)
        sheet.autofit()
    return content.getvalue()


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
            if query not in dict(ready).values():
                _check_role()
            most = MOST_ROWS if form else ROWS_SHOWN
            answer = run_query(the_store(), query, most_rows=most + 1, seconds=SECONDS)
            if form in ("csv", "xlsx"):
                return _download(DataTable(answer.columns, answer.rows), form)
            table = DataTable(answer.columns, answer.rows, title).as_grid(the_language(), ours=False)
    return the_form().page(
        "queries.html",
        fisheries=fisheries,
        chosen=chosen,
        titles={str(number): each for number, (each, _) in enumerate(ready)},
        query=query,
        is_outdated=table is not None and _is_outdated(chosen),
        table=table,
        most=ROWS_SHOWN,
    )
