"""What the stock models would say on their own. The advice weighs them with other evidence."""

from collections.abc import Iterator

from jobs.locale.language import Language, capital
from jobs.outputs.blocks import Block, Grid, prose, remarks
from jobs.outputs.issue import AnnualPart, column_heading
from jobs.outputs.lookup import Lookup
from jobs.outputs.passages import model_charts
from jobs.outputs.passages.rounding import about

# The model that holds a sound fit's options by effort.
ADVICE = "advice"


def effort_options(part: AnnualPart, say: Language) -> Iterator[Grid]:
    found = Lookup(part.findings)
    options, unit = found.series(ADVICE, "collapse_risk"), say.label(part.inputs.units.effort)
    if not options:
        return
    columns = {
        "effort": column_heading("effort", part.inputs.units, say),
        "catch": say("Catch (t)"),
        "biomass": say("Biomass left (t)"),
        "collapse_risk": say("Collapse risk"),
        "long_term_collapse_risk": say("Collapse risk within 10 years"),
    }
    columns = {name: heading for name, heading in columns.items() if found.last(ADVICE, name, options[0])}

    def cell(name: str, option: str) -> str:
        value = found.value(ADVICE, name, option)
        return say.chance(value) if "risk" in name else about(value, say)

    footnote = say(
        "Collapse is a fall below {share} of the unfished stock. Catch is this fleet's landed weight; "
        "biomass is the whole stock's live weight.",
        share=say.percent(part.inputs.options.collapse_threshold),
    )
    if (limit := found.value(ADVICE, "collapse_effort")) is not None:
        footnote += say(
            " A lasting effort of {n} {unit} would take the stock there: it is a limit to stay far "
            "from, not an option.",
            n=about(limit, say),
            unit=unit,
        )
    first = found.all(ADVICE, "collapse_risk", options[0])[0]
    doubt = say(" (from a doubtful fit)") if first.status == "doubtful" else ""
    yield Grid(
        "options",
        say("Options of effort for {year}, by the model alone", year=part.name_of(first.year)) + doubt,
        [say("Option"), *columns.values()],
        [[capital(say.name(option)), *(cell(name, option) for name in columns)] for option in options],
        footnote,
        wide=True,
    )


def fit_charts(part: AnnualPart, say: Language) -> Iterator[Block]:
    for note in Lookup(part.findings).notes(ADVICE, "advice"):
        yield from model_charts.of_fit(part, note.series, say)


def advising_model(part: AnnualPart, say: Language) -> Iterator[Block]:
    found = Lookup(part.findings)
    yield from prose(*(say.sentence(note.text) for note in found.notes(ADVICE)))
    for model in (note.series for note in found.notes(ADVICE, "advice")):
        yield from prose(*(say.sentence(note.text) for note in found.notes(model, "data-repair")))
    if part.limit:
        yield from effort_options(part, say)
        yield from fit_charts(part, say)


def all_models(part: AnnualPart, say: Language) -> Iterator[Block]:
    found = Lookup(part.findings)
    yield from remarks(found.notes("comparison"), say)
    yield from model_charts.comparison(found, say)
    unidentified = dict.fromkeys(
        say.name(estimate.model)
        for estimate in part.findings.estimates
        if estimate.quantity == "msy" and not estimate.series and estimate.status == "not identifiable"
    )
    if unidentified:
        models = ", ".join(unidentified)
        yield from prose(
            say("Left out because the data do not determine their answer: {models}.", models=models),
            style="aside",
        )
