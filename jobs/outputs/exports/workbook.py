"""The Excel export: formatted sheets in the reader's language, and a sheet of notes."""

import io
import math
import textwrap
from collections.abc import Iterator, Sequence

from xlsxwriter import Workbook
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from forecasting.monthly.results import HEADLINE
from jobs.locale.estimate_labels import label_of
from jobs.locale.glossary import MEANINGS
from jobs.locale.language import Language, capital
from jobs.outputs.bulletin.contents import chosen_subjects
from jobs.outputs.exports import contents
from jobs.outputs.issue import LIMIT, Issue, MonthlyPart
from jobs.outputs.lookup import Lookup
from jobs.outputs.notices import (
    assessment_notices,
    draft_banner,
    forecast_notices,
    headline_warnings,
    provenance,
    sentences,
)
from jobs.outputs.passages.closing import own_limit_sentence
from jobs.outputs.passages.editor import editors_summary
from jobs.outputs.subjects.summary import written_summary
from jobs.outputs.tables import DataTable, plain, xml_safe
from phrasing import Text

_SHARES = {
    "p_below",
    "p_near",
    "p_above",
    "change",
    "cover80",
    "cover95",
    "p_closed",
    "quota_used",
    "p_quota",
    "p_over_advice",
}
_BY_DECIMALS = [f"#,##0.{'0' * decimals}".rstrip(".") for decimals in range(13)]
_WIDEST_COLUMN = 45
_NOTES_WIDTH = 110
_LINE_POINTS = 16
# Excel's rows are at most 409 points high, so a longer paragraph runs on in the next.
_LETTERS_IN_A_LINE, _LINES_IN_A_ROW = _NOTES_WIDTH - 10, 409 // _LINE_POINTS
_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": "#12436D", "valign": "top", "text_wrap": True}
_FORECAST = ("target", "month", "horizon", *contents.BAND, "unit")
# In the glossary, `last_year` is the last of a record.
_AGAINST_NORMAL = ["year_earlier" if name == "last_year" else name for name in contents.AGAINST_NORMAL]


class _Book:
    def __init__(self, banner: str) -> None:
        self.banner, self.content = banner, io.BytesIO()
        self.book = Workbook(self.content, {"in_memory": True})
        self._formats: dict[tuple[tuple[str, object], ...], Format] = {}

    def style(self, **properties: object) -> Format:
        if (key := tuple(properties.items())) not in self._formats:
            self._formats[key] = self.book.add_format(properties)
        return self._formats[key]

    def text(self, text: str, **style: object) -> tuple[str, Format]:
        """A cell that is never a formula. The prefix keeps it text when someone edits it."""
        prefixed = text.startswith(("=", "+", "-", "@"))
        if text.startswith("<r>"):  # which XlsxWriter would copy into the file as markup
            text = f" {text}"
        return xml_safe(text), self.style(**style, quote_prefix=prefixed)

    def sheet(self, title: str) -> Worksheet:
        sheet = self.book.add_worksheet(title)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        if self.banner:
            sheet.set_header(f"&C{self.banner}")
        return sheet


def _number_formats(name: str, values: Sequence[object]) -> list[str]:
    """Three figures for each value, unless the column is one of shares or of whole numbers."""
    if name in _SHARES:
        return ["0%"] * len(values)
    whole = all(value.is_integer() for value in values if isinstance(value, float))
    return [
        _BY_DECIMALS[0 if whole or not value else max(0, min(12, 2 - math.floor(math.log10(abs(value)))))]
        if isinstance(value, float)
        else "General"
        for value in values
    ]


def _cell(column: str, value: object, say: Language) -> object:
    if isinstance(value, bool):
        return say("yes") if value else say("no")
    if column in ("model", "series", "quantity"):
        return capital(say.label(label_of(str(value))))
    if isinstance(value, Text | str):
        return say.name(str(value)) if column in ("target", "status") else say.label(value)
    return plain(value)


def _add_table(book: _Book, title: str, table: DataTable, say: Language) -> None:
    if not table.rows:
        return
    sheet = book.sheet(title)
    for column, (name, cells) in enumerate(zip(table.columns, zip(*table.rows, strict=True), strict=True)):
        heading = say.heading(name)
        values = [_cell(name, value, say) for value in cells]
        texts = [value for value in values if isinstance(value, str)]
        side = {"align": "left" if texts else "right", "indent": 1}
        sheet.write_string(0, column, *book.text(heading, **side, **_HEADER))
        shapes = _number_formats(name, values)
        numeric = {shape: book.style(**side, num_format=shape) for shape in dict.fromkeys(shapes)}
        worded = {text: book.text(text, **side) for text in dict.fromkeys(texts)}
        for row, (value, shape) in enumerate(zip(values, shapes, strict=True), 1):
            if isinstance(value, str):
                if value:
                    sheet.write_string(row, column, *worded[value])
            elif value is not None:
                sheet.write_number(row, column, value, numeric[shape])
        longest = max(map(len, (*heading.split(), *texts)))
        sheet.set_column(column, column, min(_WIDEST_COLUMN, max(14, longest + 6)))
    sheet.set_row(0, 45)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
    sheet.repeat_rows(0)


def _monthly_tables(issue: Issue, part: MonthlyPart, say: Language) -> dict[str, DataTable]:
    forecasts = [
        record | {"unit": part.inputs.units.of(str(record["target"])), "year_earlier": record["last_year"]}
        for record in contents.forecast_table(issue).records()
    ]
    headline = (record for record in forecasts if record["model"] == HEADLINE)
    return {
        say("Forecast"): DataTable.of((*_FORECAST, *_AGAINST_NORMAL), headline),
        say("Season"): contents.season_table(issue),
        say("All models"): DataTable.of(("model", *_FORECAST), forecasts),
        say("Skill"): contents.skill_table(issue),
        say("Data"): contents.data_table(issue),
        say("Provisional"): contents.provisional_table(issue),
        say("Ports"): contents.parts_table(issue),
    }


def _notes(issue: Issue, tables: Sequence[DataTable], say: Language) -> list[tuple[str, str]]:
    settings, number = issue.settings, issue.imprint.number
    lines = [(say("Warning"), draft_banner(issue, say)), (say("Fishery"), say.label(issue.title))]
    lines.append((say("Issue"), str(number or "")))
    lines.append((say("Institute"), settings.institute))
    if "summary" in chosen_subjects(issue):
        automatic = written_summary(issue, say)
        summary = editors_summary(issue, say, automatic) or automatic
        lines += [(each.head.rstrip(".") or say("Summary"), each.text) for each in summary]
        lines.append((say("Editor's note"), say.label(issue.imprint.note)))
    lines.append((say("Editor's note"), say.label(issue.editor_note)))
    warnings = [
        *forecast_notices(issue, say),
        *headline_warnings(issue, say),
        *assessment_notices(issue, say),
    ]
    lines += [(say("Warning"), text) for text in warnings]
    if issue.review and issue.review.own_limit is not None:
        lines.append((say("Advice"), own_limit_sentence(issue.review, say)))
    if issue.annual and not issue.is_reviewed:
        told = ("limit", "basis", "status") if issue.annual.limit else ("advice", "no-advice")
        notes = (
            Lookup(issue.annual.findings).notes(LIMIT) if issue.annual.limit else issue.annual.findings.notes
        )
        advice = (
            note
            for note in notes
            if note.code in told or (note.model == LIMIT and note.severity == "warning")
        )
        lines += [(say("Advice"), text) for text in sentences(advice, say)]
    if issue.monthly:
        units = issue.monthly.inputs.units
        stated = [f"{say.name(name)}: {say.label(units.of(name))}" for name in ("catch", "effort", "cpue")]
        stated += [f"{say.name('sst')}: °C", f"{say.name('upwelling')}: {settings.upwelling_unit}"]
        lines.append((say("Units"), "; ".join(stated)))
    lines += [(say("Source"), provenance(run, say)) for run in issue.runs]
    used = dict.fromkeys(name for table in tables if table.rows for name in table.columns)
    lines += [(say.heading(name), say.label(MEANINGS[name])) for name in used if name in MEANINGS]
    return [line for line in lines if line[1]]


def _note_rows(notes: Sequence[tuple[str, str]]) -> Iterator[tuple[str, str, int]]:
    """Each row's label, text and lines. Not every spreadsheet fits a row to its wrapped text."""
    for label, text in notes:
        for paragraph in filter(str.strip, text.splitlines()):
            lines = textwrap.wrap(paragraph, _LETTERS_IN_A_LINE, drop_whitespace=False)
            for first in range(0, len(lines), _LINES_IN_A_ROW):
                part = lines[first : first + _LINES_IN_A_ROW]
                yield label, "".join(part), len(part)
                label = ""


def workbook(issue: Issue, say: Language) -> bytes:
    issue.need_results()
    tables = _monthly_tables(issue, issue.monthly, say) if issue.monthly else {}
    if issue.annual:
        tables[say("Assessment")] = contents.estimate_table(issue.annual.findings)
    book = _Book(draft_banner(issue, say))
    for title, table in tables.items():
        _add_table(book, title, table, say)
    notes = book.sheet(say("Notes"))
    notes.set_column(0, 0, 34)
    notes.set_column(1, 1, _NOTES_WIDTH)
    for row, (label, words, height) in enumerate(_note_rows(_notes(issue, list(tables.values()), say))):
        for column, text in enumerate((label, words)):
            notes.write_string(row, column, *book.text(text, text_wrap=True, valign="top", bold=not column))
        notes.set_row(row, _LINE_POINTS * height)
    if book.banner:
        notes.activate()
    book.book.set_properties({"author": "cardumen", "created": issue.date.replace(tzinfo=None)})
    book.book.close()
    return book.content.getvalue()
