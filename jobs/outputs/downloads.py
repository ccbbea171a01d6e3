"""One file of an issue, as a command or a page asks for it."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from jobs.locale.language import Language
from jobs.outputs.blocks import Grid, Section, charts_in
from jobs.outputs.bulletin.contents import chosen_subjects, describe, write_sections
from jobs.outputs.bulletin.figures import Figures, Form
from jobs.outputs.bulletin.pages import as_html
from jobs.outputs.issue import Imprint, Issue
from jobs.outputs.subjects import all_subjects
from jobs.outputs.subjects.season import review_blocks
from jobs.outputs.word.document import as_docx
from storage.errors import BadInput


def bulletin_file(
    issue: Issue,
    language: Language,
    form: Literal["html", "docx"] = "html",
    *,
    sections: Sequence[str] = (),
    annex: bool = False,
    template: bytes = b"",
) -> bytes:
    issue.need_results()
    for name in sections:
        if name not in all_subjects():
            raise BadInput.say(
                "There is no section '{name}'. Choose from: {choices}.",
                name=name,
                choices=", ".join(all_subjects()),
            )
    written, figures = write_sections(issue, language), Figures(language)
    bulletin = describe(issue, language, written, chosen_subjects(issue, sections, annex=annex))
    if sections and not bulletin.sections:
        held = ", ".join(name for name, found in written.items() if any(not each.technical for each in found))
        raise BadInput.say(
            "{fishery} has no data for those sections. It has: {held}.", fishery=issue.fishery.name, held=held
        )
    if form == "html":
        return as_html(bulletin, figures)
    return as_docx(bulletin, figures, template or issue.word_template, issue.date)


def notice_file(
    issue: Issue, say: Language, form: Literal["html", "docx"], *, template: bytes = b""
) -> bytes:
    """One page on the season in course. It is no issue, so it has no number and waits for no approval."""
    season = issue.need_season().review.season
    blocks = [block for block in review_blocks(issue, say) if not isinstance(block, Grid)]
    section = Section("season", say("{season} season", season=season), blocks, jobs=("season",))
    page = describe(replace(issue, imprint=Imprint()), say, {"season": [section]}, ["season"])
    page = replace(page, kicker=say("Notice of the season in course"))
    if form == "html":
        return as_html(page, Figures(say))
    return as_docx(page, Figures(say), template or issue.word_template, issue.date)


def figure_files(issue: Issue, language: Language, form: Form) -> dict[str, bytes]:
    issue.need_results()
    figures = Figures(language)
    charts = charts_in(each for found in write_sections(issue, language).values() for each in found)
    return {figures.file_name(chart, form): figures.image(chart, form) for chart in charts}
