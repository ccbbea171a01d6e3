"""Every file of one issue, by its path in the issue's folder."""

import json
from collections.abc import Iterator
from dataclasses import replace

from jobs.locale.language import LANGUAGES, Language
from jobs.outputs.blocks import Chart, charts_in
from jobs.outputs.bulletin.contents import ANNEX, Written, chosen_subjects, describe, kicker, write_sections
from jobs.outputs.bulletin.figures import Figures, Form
from jobs.outputs.bulletin.pages import as_html, page
from jobs.outputs.exports import formats
from jobs.outputs.exports.workbook import workbook
from jobs.outputs.issue import Issue
from jobs.outputs.subjects.recruitment import latest_recruitment
from jobs.outputs.subjects.summary import key_figures
from jobs.outputs.word.document import as_docx

_FORMS: tuple[Form, ...] = ("svg", "png")


class Edition:
    """A draft and its unmarked twin share their sections and figures."""

    def __init__(self, issue: Issue) -> None:
        self.issue, self.chosen = issue, chosen_subjects(issue)
        self.languages = [issue.language(code) for code in LANGUAGES]
        self.written = {say: write_sections(issue, say) for say in self.languages}
        self.figures = {say: Figures(say) for say in self.languages}

    def _charts(self, written: Written) -> list[Chart]:
        """Also those of sections left out, for an editor to paste. The diagnostics have to be asked for."""
        return charts_in(
            each for name, found in written.items() if name != ANNEX or name in self.chosen for each in found
        )

    def _in_one_language(self, issue: Issue, say: Language) -> Iterator[tuple[str, bytes]]:
        figures, bulletin = self.figures[say], describe(issue, say, self.written[say], self.chosen)
        yield f"bulletin-{say.code}.html", as_html(bulletin, figures)
        yield f"bulletin-{say.code}.docx", as_docx(bulletin, figures, issue.word_template, issue.date)
        yield f"workbook-{say.code}.xlsx", workbook(issue, say)
        for chart in self._charts(self.written[say]):
            for form in _FORMS:
                yield f"figures/{figures.file_name(chart, form)}", figures.image(chart, form)

    def files(self, *, draft: bool) -> dict[str, bytes]:
        issue, first = (
            replace(self.issue, imprint=replace(self.issue.imprint, draft=draft)),
            self.languages[0],
        )
        files = dict(file for say in self.languages for file in self._in_one_language(issue, say))
        if issue.monthly:
            files["forecast.csv"] = formats.as_csv(issue)
            files["forecast.json"] = formats.as_json(issue, first)
            files["hubverse.csv"] = formats.as_hubverse(issue)
        charts = {say.code: self._charts(self.written[say]) for say in self.languages}
        masthead = describe(issue, first, self.written[first], ())
        index = page(
            "index.html", say=first, bulletin=masthead, languages=self.languages, files=files, figures=charts
        )
        return files | {"index.html": index}


def index_card(issue: Issue) -> str:
    """What the institute's index shows of it, kept so that the index need load no results."""
    cards = {
        say.code: {
            "title": say.label(issue.title),
            "institute": issue.settings.institute,
            "kicker": kicker(issue, say),
            "figures": [vars(figure) for figure in key_figures(issue, say) or latest_recruitment(issue, say)],
        }
        for say in map(issue.language, LANGUAGES)
    }
    return json.dumps(cards, ensure_ascii=False)
