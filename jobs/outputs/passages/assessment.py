"""`show assessment`: the one answer on a screen, or one model in full."""

from collections.abc import Iterator, Sequence

import phrasing
from forecasting.results import Findings
from jobs.locale.language import Language
from jobs.outputs.blocks import Block, Paragraph, Section, notices, prose
from jobs.outputs.exports.contents import choose, findings_table
from jobs.outputs.issue import LIMIT, Issue
from jobs.outputs.lookup import Lookup
from jobs.outputs.notices import assessment_notices
from jobs.outputs.passages.findings import findings_in_full, in_full
from jobs.outputs.passages.model_alone import ADVICE, effort_options
from jobs.outputs.passages.stock_charts import RATIO
from jobs.outputs.subject import Shown
from jobs.outputs.tables import DataTable


def _of_model(issue: Issue, model: str | None) -> Findings:
    findings = issue.need_annual().findings
    items = [item for found in vars(findings).values() for item in found]
    choose(model, [item.model for item in items], "--model")
    return Findings.of(item for item in items if model in (None, item.model))


def _table(issue: Issue, model: str | None = None) -> DataTable:
    return findings_table(_of_model(issue, model))


def _one_model(issue: Issue, model: str, say: Language) -> Iterator[Block]:
    part, alone = issue.need_annual(), ""
    if model != LIMIT and part.limit:
        alone = say(
            "This is what the analysis '{model}' alone would say. The advice to follow is the catch limit, "
            "which `cardumen show assessment` gives.",
            model=model,
        )
    yield from prose(alone)
    yield from notices(assessment_notices(issue, say), say)
    yield from findings_in_full(_of_model(issue, model), say)
    if model == ADVICE:
        yield from effort_options(part, say)


def _blocks(
    issue: Issue, say: Language, tab: Sequence[Section], model: str | None = None
) -> Iterator[Block | Section]:
    if model:
        yield from _one_model(issue, model, say)
        return
    part = issue.need_annual()
    found, failures = Lookup(part.findings), [n for n in part.findings.notes if n.severity == "failure"]
    if part.limit:
        yield from tab[0].blocks
        # The bulletin gives a warning without its remedy.
        remedies = (each for note in found.notes(LIMIT) if note.severity != "info" for each in note.remedies)
        yield from prose(*dict.fromkeys(map(say.sentence, remedies)), head=say("What to do."))
        lacking = (*found.notes(RATIO), *found.notes(ADVICE, "no-advice"))
        yield from prose(*(say.sentence(note.text) for note in lacking))
        if failed := ", ".join(dict.fromkeys(note.model for note in failures)):
            yield Paragraph(say("These gave no result: {models}.", models=failed))
    else:
        yield from tab or notices(assessment_notices(issue, say), say)
        yield from in_full([*found.notes(LIMIT), *found.notes(ADVICE, "no-advice"), *failures], say)
    names = [*(each.model for each in part.findings.estimates), *(each.model for each in part.findings.notes)]
    # A variant, such as gompertz-fox-k, is not listed beside its family.
    families = (
        name for name in dict.fromkeys(names) if name.rpartition("-")[0] not in names and name != LIMIT
    )
    yield Paragraph(say("--model NAME shows one analysis in full: {models}.", models=", ".join(families)))


ASSESSMENT = Shown(
    "assessment",
    phrasing.say("The state of the stock, the advice, recruitment and the size limit."),
    _table,
    _blocks,
    options=("model",),
)
