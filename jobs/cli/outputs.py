"""Commands that take results out: export, bulletin, draft, approve, sql and optimal-effort."""

import sys
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from jobs import clock
from jobs.cli.arguments import (
    FisheryOption,
    FormOption,
    ModelOption,
    OriginOption,
    RunOption,
    TargetOption,
    reading,
    the_store,
)
from jobs.cli.terminal import print_aside, print_lines, print_prose, print_table
from jobs.cli.usage import group, option
from jobs.locale.language import spoken
from jobs.outputs.files import write_file, write_files
from jobs.outputs.tables import DataTable, to_json
from phrasing import Text, say
from storage.errors import BadInput

if TYPE_CHECKING:
    from jobs.outputs.issue import Issue

app = group()

Lang = Annotated[Literal["es", "en"], option(say("The language of the words and numbers."), "--lang")]
ExportForm = Literal["csv", "xlsx", "json", "hubverse", "png", "svg"]
_BY_SUFFIX: dict[str, ExportForm] = {".xlsx": "xlsx", ".json": "json"}
# A file under one of these endings would not open, since it would hold something else.
_NOT_WRITTEN = (".pdf", ".doc", ".docx", ".odt", ".xls", ".ods", ".png", ".svg", ".jpg", ".jpeg")

# Well above the rate of any stock, squid and shrimp included.
FASTEST_GROWTH = 10.0


def _numbered_issue(context: typer.Context, name: str | None, run: int | None, origin: str | None) -> "Issue":
    from jobs.outputs.publishing.numbering import find_issue

    with reading(context) as connection:
        return find_issue(connection, name, clock.now(), run, origin)


def _check_ending(out: Path | None, remedy: Text) -> None:
    if out and out.suffix.lower() in _NOT_WRITTEN:
        raise BadInput.say(
            "--out {out} would not be a {ending} file. {remedy}", out=out, ending=out.suffix, remedy=remedy
        )


@app.command(
    help=say("Export the forecast as a table or a workbook, or the bulletin's figures as images.").en
)
def export(
    context: typer.Context,
    fishery: FisheryOption = None,
    form: Annotated[
        ExportForm | None, option(say("If unset, by the ending of --out, or else csv."), "--format")
    ] = None,
    out: Annotated[
        Path | None,
        option(say("The file, or a folder for figures; if unset, text is printed."), metavar="PATH"),
    ] = None,
    lang: Lang = "es",
    model: ModelOption = None,
    target: TargetOption = None,
    run: RunOption = None,
    origin: OriginOption = None,
) -> None:
    from jobs.outputs.exports import formats

    _check_ending(
        out, say("End its name in .csv, .xlsx or .json. For figures, give --format png and a folder.")
    )
    form = form or _BY_SUFFIX.get(out.suffix.lower() if out else "", "csv")
    if form in ("xlsx", "png", "svg") and (out is None or model or target):
        raise BadInput.say("--format {form} needs --out, and takes neither --model nor --target.", form=form)
    issue = _numbered_issue(context, fishery, run, origin)
    language = issue.language(lang)
    if out and form in ("png", "svg"):
        from jobs.outputs.downloads import figure_files

        figures = figure_files(issue, language, form)
        write_files(out, figures)
        print_lines([say("Wrote {n} figures in {path}", n=len(figures), path=out)])
        return
    if form == "xlsx":
        from jobs.outputs.exports.workbook import workbook

        content = workbook(issue, language)
    elif form == "json":
        content = formats.as_json(issue, language, model, target)
    else:
        content = (formats.as_csv if form == "csv" else formats.as_hubverse)(issue, model, target)
    if out is None:
        sys.stdout.write(content.decode())
        return
    write_file(out, content)
    print_lines([say("Wrote {path}", path=out)])


@app.command(help=say("Write the bulletin, as one HTML file or as a Word document.").en)
def bulletin(
    context: typer.Context,
    out: Annotated[Path, option(say("The file to write, ending in .html or .docx."), metavar="FILE")],
    fishery: FisheryOption = None,
    lang: Lang = "es",
    annex: Annotated[bool, option(say("Add the technical annex."), "--annex")] = False,
    notice: Annotated[
        bool,
        option(say("Write a one-page notice of the season's limit and closing date instead."), "--notice"),
    ] = False,
    sections: Annotated[
        str,
        option(
            say("Only these sections, as in summary,landings,outlook."), metavar="LIST", show_default=False
        ),
    ] = "",
    template: Annotated[
        Path | None, option(say("A Word file whose design the document takes."), metavar="FILE")
    ] = None,
    run: RunOption = None,
    origin: OriginOption = None,
) -> None:
    word = out.suffix.lower() == ".docx"
    if not word:
        _check_ending(out, say("End its name in .html or .docx. For a PDF, print either of those."))
    if template and (not word or template.resolve() == out.resolve()):
        raise BadInput.say("With --template, --out must be another file, ending in .docx.")
    if notice and (annex or sections):
        raise BadInput.say("A notice has one section. Leave out --annex and --sections.")
    issue = _numbered_issue(context, fishery, run, origin)

    from jobs.outputs.downloads import bulletin_file, notice_file
    from jobs.settings.word_template import read_template

    chosen = partial(bulletin_file, sections=sections.replace(",", " ").split(), annex=annex)
    content = (notice_file if notice else chosen)(
        issue,
        issue.language(lang),
        "docx" if word else "html",
        template=read_template(template) if template else b"",
    )
    write_file(out, content)
    print_lines([say("Wrote {path}", path=out)])


@app.command(help=say("Show the draft that is waiting, or change its summary or its note.").en)
def draft(
    context: typer.Context,
    fishery: FisheryOption = None,
    summary: Annotated[
        str | None,
        option(say("Your own summary. An empty one brings back the automatic one."), metavar="TEXT"),
    ] = None,
    note: Annotated[str | None, option(say("A note for this issue alone."), metavar="TEXT")] = None,
    lang: Annotated[
        Literal["es", "en"] | None,
        option(say("The language of your text; if unset, it serves for both."), "--lang"),
    ] = None,
) -> None:
    from jobs.outputs.publishing.approval import OVERTAKEN, edit_draft, find_draft

    with the_store(context) as store:
        if summary is None and note is None:
            found = find_draft(store, fishery)
        else:
            found = edit_draft(store, fishery, summary=summary, note=note, lang=lang)
    code, entry = lang or spoken().code, found.entry
    opening = say(
        "Draft {id}: {fishery}, issue no. {n}. To review it, open {path}",
        id=entry.id,
        fishery=found.fishery.name,
        n=entry.number,
        path=found.shelf.draft / "index.html",
    )
    print_lines([opening])
    for paragraph in (*found.summary(code).splitlines(), *entry.note.into(code).splitlines()):
        print()
        print_prose(paragraph)
    for warning in filter(None, (OVERTAKEN if found.overtaken else None, found.unprinted)):
        print_aside(say("Warning: {warning}", warning=warning))
    if found.outdated:
        print_aside(
            say(
                "Warning: newer data, settings or results have outdated it. "
                "`cardumen run due` makes a new one."
            )
        )


@app.command(help=say("Publish the draft that is waiting, just as it was reviewed.").en)
def approve(
    context: typer.Context,
    fishery: FisheryOption = None,
    by: Annotated[
        str | None, option(say("Who approves it; if unset, the system's user."), metavar="WHO")
    ] = None,
    reviewed: Annotated[
        int | None, option(say("Refuse unless the draft is still this one."), "--draft", metavar="ID")
    ] = None,
    force: Annotated[bool, option(say("Publish it even if newer data have outdated it."), "--force")] = False,
) -> None:
    from jobs.outputs.publishing import approval

    with the_store(context) as store:
        folder = approval.approve(store, fishery, by=by, force=force, reviewed=reviewed)
    print_lines([say("Published in {folder}", folder=folder)])


@app.command(help=say("Ask the store a question in SQL. It cannot write.").en)
def sql(
    context: typer.Context, query: Annotated[str, typer.Argument(metavar="QUERY")], form: FormOption = "table"
) -> None:
    from storage.query import run_query

    with the_store(context) as store:
        answer = run_query(store, query)
    print_table(DataTable(answer.columns, answer.rows), form, ours=False)


@app.command(
    "optimal-effort", help=say("The Gompertz-Fox economic optimum from given parameters, with no store.").en
)
def optimal_effort(
    r: Annotated[float, option(say("Gompertz growth rate, per year."), "--r")],
    capacity: Annotated[float, option(say("Carrying capacity, in tonnes."), "--K")],
    q: Annotated[float, option(say("Catchability, per unit of effort."), "--q")],
    price: Annotated[float, option(say("Price of a landed tonne."))],
    cost: Annotated[float, option(say("Cost of a unit of effort."))],
    discount: Annotated[float, option(say("Yearly discount rate: 0.05 is 5%."))],
    collapse_threshold: Annotated[float, option(say("The fraction of K that counts as collapse."))] = 0.1,
    form: FormOption = "table",
) -> None:
    from forecasting.management.control.golden_rule import steady_optimum

    best = steady_optimum(r, capacity, q, price, cost, discount, collapse_threshold)
    values = {
        "biomass": best.biomass,
        "effort": best.effort,
        "yield": best.catch,
        "max_effort": best.max_effort,
    }
    result = values | {"profitable": best.profitable}
    if form == "table":
        meanings = (
            say("The stock that maximises the present value of profit, in t"),
            say("The yearly effort that holds it there"),
            say("The yearly catch, in t"),
            say("The collapse limit: this effort holds the stock at its threshold. Stay far below it"),
        )
        rows = [(*item, meaning) for item, meaning in zip(values.items(), meanings, strict=True)]
        print_table(DataTable(("quantity", "value", "meaning"), rows))
    elif form == "json":
        print(to_json(result), end="")
    else:
        print_table(DataTable.of(list(result), [result]), form)
    warning = None
    if r > FASTEST_GROWTH:
        warning = say(
            "Warning: no fish stock grows at --r {r} a year. Give a rate such as 0.4, not a percentage.",
            r=f"{r:g}",
        )
    elif not best.profitable:
        warning = say(
            "The fishery cannot pay its costs even on an unfished stock, so the best effort is none."
        )
    elif best.effort > best.max_effort:
        warning = say("Warning: the most profitable effort is past the collapse limit. Do not follow it.")
    if warning and form == "table":
        print_prose(warning)
    elif warning:
        print_aside(warning)
