"""The `show` commands: a fishery's results, explained or as data."""

import typer

from jobs.cli.arguments import (
    FisheryOption,
    FormOption,
    ModelOption,
    OriginOption,
    RunOption,
    TargetOption,
    the_issue,
)
from jobs.cli.terminal import print_table
from jobs.cli.usage import group
from phrasing import say

app = group()
commands = group(say("Show a fishery's forecast, diagnostics, skill or assessment."))
app.add_typer(commands, name="show")


@commands.command(help=say("The outlook for the coming months.").en)
def forecast(
    context: typer.Context,
    fishery: FisheryOption = None,
    form: FormOption = "table",
    model: ModelOption = None,
    target: TargetOption = None,
    run: RunOption = None,
    origin: OriginOption = None,
) -> None:
    from jobs.cli.explain import explain_forecast
    from jobs.outputs.exports.contents import BAND, forecast_table
    from jobs.outputs.tables import DataTable

    issue = the_issue(context, fishery, run, origin)
    table = forecast_table(issue, model, target)
    if form != "table":
        print_table(table, form)
    elif model:
        print_table(DataTable.of(("target", "model", "month", *BAND, "unit"), table.records()))
    else:
        explain_forecast(issue, target)


@commands.command(help=say("Correlations, coefficients and residual tests of the monthly models.").en)
def diagnostics(
    context: typer.Context,
    fishery: FisheryOption = None,
    form: FormOption = "table",
    run: RunOption = None,
    origin: OriginOption = None,
) -> None:
    from jobs.cli.explain import explain_diagnostics
    from jobs.outputs.exports.contents import findings_table

    findings = the_issue(context, fishery, run, origin).need_monthly().outlook.findings
    if form == "table":
        explain_diagnostics(findings)
    else:
        print_table(findings_table(findings), form)


@commands.command(help=say("How each model did in backtests on this fishery, by horizon.").en)
def skill(
    context: typer.Context,
    fishery: FisheryOption = None,
    form: FormOption = "table",
    run: RunOption = None,
    origin: OriginOption = None,
) -> None:
    from jobs.cli.explain import explain_skill
    from jobs.outputs.exports.contents import skill_table

    issue = the_issue(context, fishery, run, origin)
    if form == "table":
        explain_skill(issue)
    else:
        print_table(skill_table(issue), form)


@commands.command(help=say("The state of the stock, the advice, recruitment and the size limit.").en)
def assessment(
    context: typer.Context,
    fishery: FisheryOption = None,
    form: FormOption = "table",
    model: ModelOption = None,
    run: RunOption = None,
) -> None:
    from jobs.cli.explain_assessment import explain_assessment, explain_model, of_model
    from jobs.outputs.exports.contents import findings_table

    issue = the_issue(context, fishery, run, None)
    findings = issue.need_annual().findings
    if form != "table":
        print_table(findings_table(of_model(findings, model) if model else findings), form)
    elif model:
        explain_model(of_model(findings, model))
    else:
        explain_assessment(issue)
