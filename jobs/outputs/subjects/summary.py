"""The first page, which can stand alone."""

from collections.abc import Iterator

import phrasing
from jobs.locale.language import Language
from jobs.outputs.blocks import Block, KeyFigure, KeyFigures, Paragraph, Section, notices, prose
from jobs.outputs.issue import Issue
from jobs.outputs.notices import assessment_notices, forecast_notices, review_notices
from jobs.outputs.passages.cautions import TOLD_ELSEWHERE, forecast_cautions
from jobs.outputs.passages.changes import change_sentences
from jobs.outputs.passages.closing import closing_figures, closing_sentences, limit_figure
from jobs.outputs.passages.editor import editors_summary
from jobs.outputs.passages.events import event_paragraph
from jobs.outputs.passages.forecast import in_words, leading_month, outlook_sentences
from jobs.outputs.passages.rounding import SAME, advised, change, exact, recorded
from jobs.outputs.passages.season import quota_of, share_of_quota, so_far_sentences, total_sentences
from jobs.outputs.subject import SUMMARY, Subject
from jobs.outputs.subjects.landings import last_month_sentences, yield_sentence
from jobs.outputs.subjects.stock import advice_sentences, limit_warnings, standing_sentences
from phrasing.calendar.months import season_name


def _tonnes(words: str) -> str:
    return f"{words}\N{NO-BREAK SPACE}t"


def _on_last_year(now: float, before: float | None, nearly_empty: float, say: Language) -> str:
    share = change(now, before, nearly_empty)
    if before is None:
        return ""
    if share is None or abs(share) <= SAME:
        return say("A year earlier: {n} t", n=recorded(before, say))
    if share > 0:
        return say("{share} more than a year earlier", share=say.percent(share))
    return say("{share} less than a year earlier", share=say.percent(-share))


def _landed(issue: Issue, say: Language) -> Iterator[KeyFigure]:
    landings, month = issue.landings, issue.landings.last
    if month is None:
        for year, catch in [*issue.yearly_catches.items()][-1:]:
            detail = _on_last_year(catch, issue.yearly_catches.get(year - 1), 0, say)
            yield KeyFigure(
                say("Landed in {period}", period=issue.need_annual().name_of(year)),
                _tonnes(recorded(catch, say)),
                detail,
            )
        return
    label, catch = say("Landed in {period}", period=say.month(month)), landings.reported([month])
    if landings.closed(month):
        yield KeyFigure(label, say("Closed season"))
    elif landings.provisional(month):
        yield KeyFigure(label, _tonnes(recorded(catch, say)), say("Provisional"))
    else:
        detail = _on_last_year(catch, landings.total([month], 1), landings.nearly_empty, say)
        yield KeyFigure(label, _tonnes(recorded(catch, say)), detail)
    months = landings.season_to(month)
    landed, name = landings.reported(months), season_name(months[0])
    if quota := quota_of(landings, months):
        detail = say(
            "{share} of the quota of {quota} t",
            share=share_of_quota(landed, quota, say),
            quota=exact(quota, say),
        )
    elif landings.total(months) is None:
        detail = say("Incomplete figure")
    else:
        detail = _on_last_year(landed, landings.total(months, 1), landings.nearly_empty * len(months), say)
    label = (
        say("{season} season", season=name)
        if len(months) == 12
        else say("{season} season so far", season=name)
    )
    yield KeyFigure(label, _tonnes(recorded(landed, say)), detail)


def _next_month(issue: Issue, say: Language) -> Iterator[KeyFigure]:
    if (part := issue.monthly) and (month := leading_month(part)):
        expected, when = in_words(part, month.forecast, say), say.month(month.outlook.month)
        detail = say("80% range: {lo80} to {hi80}", **vars(expected))
        if part.lead == "catch":
            label = (
                say("Indicative forecast for {month}", month=when)
                if month.outlook.indicative
                else say("Forecast for {month}", month=when)
            )
            yield KeyFigure(label, _tonnes(expected.median), _tonnes(detail))
        else:
            label = say("{what}: forecast for {month}", what=issue.heading(part.lead, say), month=when)
            yield KeyFigure(label, expected.median, detail)


def key_figures(issue: Issue, say: Language) -> list[KeyFigure]:
    figures = [*_next_month(issue, say), *_landed(issue, say)]
    if issue.review and issue.review.advised is not None and issue.review.basis != "yearly":
        figures.append(limit_figure(issue.review, say))
    if issue.annual and (limit := issue.yearly_limit):
        figures.append(
            KeyFigure(
                say("Advised limit for {year}", year=issue.annual.year_name),
                say("No directed fishing") if issue.annual.is_closed else _tonnes(advised(limit.value, say)),
            )
        )
    return [*figures, *(closing_figures(issue.review, say) if issue.review else ())]


def written_summary(issue: Issue, say: Language) -> list[Paragraph]:
    """The part of the first page that an editor may replace."""
    part = issue.monthly
    yields = "" if issue.landings.last else yield_sentence(issue, say)
    return [
        *prose(outlook_sentences(part, say) if part else "", head=say("Outlook.")),
        *event_paragraph(part, say),
        *prose(*last_month_sentences(issue, say), head=say("Landings.")),
        *prose(yields, head=say("Yield.")),
        *prose(*so_far_sentences(issue, say), head=say("Season.")),
        *prose(*(total_sentences(part, say) if part else ()), head=say("Expected total.")),
        *prose(*standing_sentences(issue, say), head=say("Advice.")),
        *prose(*(closing_sentences(issue.review, say) if issue.review else ()), head=say("Closing date.")),
    ]


def _blocks(issue: Issue, say: Language) -> Iterator[Block | Section]:
    imprint, figures = issue.imprint, key_figures(issue, say)
    automatic = written_summary(issue, say)
    own = editors_summary(issue, say, automatic)
    cautions = [*forecast_notices(issue, say)]
    if issue.monthly:
        cautions += forecast_cautions(
            issue, ("", issue.monthly.lead), say, {"part-stopped"} if own else TOLD_ELSEWHERE
        )
    if issue.review and issue.need_season().outdated:
        cautions += review_notices(issue, say)
    if issue.annual and advice_sentences(issue.annual, say) and not issue.is_reviewed:
        cautions += [*assessment_notices(issue, say), *limit_warnings(issue, say)]
    blocks: list[Block] = [KeyFigures(figures)] if figures else []
    blocks += own or automatic
    if own:
        # What earlier events did stays on the page, unless the editor's own text has it.
        told = " ".join(each.text for each in own)
        blocks += [each for each in event_paragraph(issue.monthly, say) if each.text not in told]
    blocks += prose(*change_sentences(issue, say), head=say("Since the last issue."))
    for note in (imprint.note, issue.editor_note):
        blocks += prose(say.label(note), style="editor", head=say("Editor's note."))
    jobs = ("monthly", "season", "annual") if issue.yearly_limit else ("monthly", "season")
    yield Section("summary", say("Summary"), [*blocks, *notices(cautions, say)], jobs=jobs)


SUBJECT = Subject("summary", phrasing.say("Summary"), SUMMARY, 10, _blocks)
