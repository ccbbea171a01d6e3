"""What has changed since the last issue: revised figures, the season's forecast and the limit."""

from collections.abc import Iterator, Mapping

from jobs.locale.language import Language
from jobs.outputs.exports.contents import band
from jobs.outputs.issue import Issue
from jobs.outputs.passages.rounding import Expected, advised, recorded
from jobs.outputs.passages.season import expected_total

REVISIONS_TOLD = 4


def _revised(before: Mapping[str, float], now: Mapping[str, float], say: Language) -> list[str]:
    """Newest first. A change too small to show is none."""
    moved = (key for key, value in before.items() if value != now.get(key))
    return sorted(
        (key for key in moved if recorded(before[key], say) != recorded(now.get(key), say)), reverse=True
    )


def _figures(issue: Issue, name: str) -> dict[str, float]:
    return {month.month: value for month in issue.months if (value := getattr(month, name)) is not None}


def _landings(issue: Issue) -> dict[str, float]:
    return _figures(issue, "catch") | {str(year): catch for year, catch in issue.reported_catches.items()}


def _revisions(issue: Issue, previous: Issue, say: Language) -> Iterator[str]:
    before, now = _landings(previous), _landings(issue)
    revised = _revised(before, now, say)
    for period in revised[:REVISIONS_TOLD]:
        values = {
            "period": say.period(period),
            "old": recorded(before[period], say),
            "new": recorded(now.get(period), say),
        }
        if period not in now:
            yield say("The landings given for {period} ({old} t) are withdrawn.", **values)
        elif previous.landings.provisional(period):
            yield say("The provisional landings of {period} go from {old} to {new} t.", **values)
        else:
            yield say("The landings of {period} are revised from {old} to {new} t.", **values)
    if others := revised[REVISIONS_TOLD:]:
        yield say.plural(
            "{n} earlier figure is also revised, of {first}.",
            "{n} earlier figures are also revised, the oldest of {first}.",
            len(others),
            first=say.period(others[-1]),
        )
    supplied = any(month.cpue_supplied for month in issue.months[-1:])
    for name in ("effort", "cpue") if supplied else ("effort",):
        if months := _revised(_figures(previous, name), _figures(issue, name), say):
            yield say.plural(
                "The figure for {what} in {last} is revised.",
                "The figures for {what} in {n} months are revised, the latest being {last}.",
                len(months),
                what=say.name(name),
                last=say.month(months[0]),
            )


def _forecasts(issue: Issue, previous: Issue, say: Language) -> Iterator[str]:
    if issue.monthly is None or previous.monthly is None:
        return
    for forecast in previous.monthly.forecasts("catch"):
        if (
            forecast.month == issue.landings.last
            and issue.landings.final(forecast.month) is not None
            and not issue.landings.closed(forecast.month)
        ):
            yield say(
                "For {month} we had forecast about {median} t (80% range: {lo80} to {hi80} t).",
                month=say.month(forecast.month),
                **vars(Expected.of(forecast.quantiles, say)),
            )
    now, before = issue.monthly.outlook.season, previous.monthly.outlook.season
    if now and before and now.first_month == before.first_month:
        new, old = (expected_total(season, say).median for season in (now, before))
        if new == old:
            yield say("The forecast for the season stays at about {new} t.", new=new)
        elif band(now.quantiles)["median"] > band(before.quantiles)["median"]:
            yield say("The forecast for the season rises from {old} to {new} t.", old=old, new=new)
        else:
            yield say("The forecast for the season falls from {old} to {new} t.", old=old, new=new)


def _advised(issue: Issue) -> tuple[str, float | None]:
    """The year or season of the issue's limit, and its tonnes."""
    if issue.review and issue.is_reviewed:
        return issue.review.season, issue.review.own_limit
    return (
        (issue.annual.year_name, issue.annual.limit.value)
        if issue.annual and issue.annual.limit
        else ("", None)
    )


def _limit(issue: Issue, previous: Issue, say: Language) -> Iterator[str]:
    (year, now), (earlier_year, before) = _advised(issue), _advised(previous)
    if now is None:
        yield from [say("The advised limit is withdrawn.")] if before is not None else []
        return
    values = {"year": year, "new": advised(now, say), "old": advised(before, say)}
    if before is None:
        yield say("The advised limit for {year} is new in this issue.", **values)
    elif earlier_year != year:
        yield say("The advised limit is now for {year}: {new} t, after {old} t.", **values)
    elif values["new"] != values["old"]:
        yield say("The advised limit for {year} changes from {old} to {new} t.", **values)


def change_sentences(issue: Issue, say: Language) -> list[str]:
    previous = issue.imprint.previous
    if previous is None:
        return []
    found = [sentence for tell in (_revisions, _forecasts, _limit) for sentence in tell(issue, previous, say)]
    return found or [say("No figure of landings has been revised.")]
