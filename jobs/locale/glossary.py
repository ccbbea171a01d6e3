"""What a reader calls the things that the store names for programs: models, codes, columns and settings."""

from phrasing import Text, as_text, joined, say, sense

MODEL_NAMES = {
    "state-space": say("state-space"),
    "schaefer": say("Schaefer"),
    "fox": say("Fox"),
    "pella-tomlinson": say("Pella-Tomlinson"),
    "gompertz-fox": say("Gompertz-Fox"),
    "gompertz-fox-r": say("Gompertz-Fox with cyclic r"),
    "gompertz-fox-k": say("Gompertz-Fox with cyclic K"),
    "gompertz-fox-rk": say("Gompertz-Fox with cyclic r and K"),
    "schaefer-equilibrium": say("Schaefer at equilibrium"),
    "fox-equilibrium": say("Fox at equilibrium"),
    "ricker": say("Ricker"),
    "beverton-holt": say("Beverton-Holt"),
    "ricker-concentration": say("Ricker with concentration"),
}

SURVEY_NAMES = {
    "acoustic": say("acoustic"),
    "egg_production": say("egg production"),
    "larval_census": say("larval census"),
}

_NAMES = MODEL_NAMES | {
    "ensemble": say("main forecast"),
    "arima110": say("ARIMA(1,1,0)"),
    "regression": say("regression"),
    "cpue": say("CPUE"),
    "catch": say("catch"),
    "effort": say("effort"),
    "sst": sense("name", "sea temperature"),
    "upwelling": sense("name", "upwelling"),
    "index": say("index"),
    **SURVEY_NAMES,
    "monthly": say("Forecast"),
    "annual": say("Assessment"),
    "season": say("Review of the season"),
    "closure": say("closure"),
    "current-effort": say("current effort"),
    "msy": say("maximum sustainable yield"),
    "economic-optimum": say("economic optimum"),
    "harvest-rule": say("harvest rule"),
    "limit": sense("option", "advised limit"),
    "zero": sense("option", "no catch"),
    "last-limit": sense("option", "last limit"),
    "as-in-warm-years": sense("option", "as in warm years"),
    "last-catch": sense("option", "last catch"),
    "minus-20": sense("option", "20% less than last"),
    "plus-20": sense("option", "20% more than last"),
    "quota": sense("option", "quota"),
    "same-catch": sense("option", "same catch every year"),
    "rfb": sense("option", "ICES rfb"),
    "rb": sense("option", "ICES rb"),
    "chr": sense("option", "ICES chr"),
    "one-over-two": sense("option", "ICES one-over-two"),
    "hockey-stick": sense("option", "ICES hockey stick"),
    "accepted": say("accepted"),
    "doubtful": say("doubtful"),
    "not identifiable": say("not identifiable"),
}

# States, checks and quantities, which English shows as the views have them.
_CODES = {each.en: each for each in (
    sense("code", "ok"), sense("code", "owed"), sense("code", "running"), sense("code", "off"),
    sense("code", "outdated"), sense("code", "failed"), sense("code", "abandoned"), sense("code", "overdue"),
    sense("code", "stuck"),
    sense("code", "accepted"), sense("code", "doubtful"), sense("code", "not identifiable"),
    sense("code", "passed"), sense("code", "skipped"),
    sense("code", "records"), sense("code", "convergence"), sense("code", "starts"), sense("code", "bounds"),
    sense("code", "fishing-signal"), sense("code", "extrapolation"), sense("code", "precision"),
    sense("code", "priors"), sense("code", "residuals"), sense("code", "retrospective"),
    sense("code", "hindcast"), sense("code", "form"), sense("code", "other-fleets"), sense("code", "cycle"),
    sense("code", "positive-growth"), sense("code", "cpue-falls"), sense("code", "peak-observed"),
    sense("code", "optimal_age"), sense("code", "optimal_length"), sense("code", "equivalent_length"),
    sense("code", "yield_to_peak"), sense("code", "reach_spawning"), sense("code", "spawning_potential"),
    sense("code", "mean_length"), sense("code", "young_share"), sense("code", "undersize_share"),
    sense("code", "spawning_biomass"), sense("code", "loo_error"), sense("code", "outlook"),
    sense("code", "weight"), sense("code", "length"), sense("code", "consistent"), sense("code", "recent"),
    sense("code", "closure"), sense("code", "current-effort"), sense("code", "msy"),
    sense("code", "economic-optimum"), sense("code", "harvest-rule"), sense("code", "catch"),
    sense("code", "effort"),
)}  # fmt: skip

HEADINGS = {
    "target": say("Variable"),
    "model": say("Model"),
    "month": say("Month"),
    "horizon": say("Months ahead"),
    "median": say("Forecast (median)"),
    "lo80": say("80% low"),
    "hi80": say("80% high"),
    "lo95": say("95% low"),
    "hi95": say("95% high"),
    "unit": say("Unit"),
    "normal": say("Median of earlier years"),
    "p_below": say("Chance below normal"),
    "p_near": say("Chance within normal"),
    "p_above": say("Chance above normal"),
    "year_earlier": say("A year earlier"),
    "last_year": sense("of a record", "Last year"),
    "change": say("Change on last year"),
    "closed": say("Closed season"),
    "indicative": say("Indicative"),
    "p_closed": say("Chance of no fishing"),
    "provisional": say("Provisional"),
    "part": say("Port"),
    "reported": say("Reported so far (t)"),
    "months_provisional": say("Provisional months"),
    "quota": say("Quota (t)"),
    "quota_used": say("Quota used"),
    "p_quota": say("Chance of reaching the quota"),
    "quota_month": say("Quota likely reached by"),
    "advised_limit": say("Advised limit (t)"),
    "p_over_advice": say("Chance of exceeding the limit"),
    "first_month": say("First month"),
    "last_month": say("Last month"),
    "observed": say("Catch so far (t)"),
    "months_observed": say("Months observed"),
    "months_forecast": say("Months forecast"),
    "previous": say("Previous season (t)"),
    "n": say("Tests"),
    "wis": say("WIS"),
    "relative_wis": say("Relative WIS"),
    "mase": say("MASE"),
    "cover80": say("Inside 80% range"),
    "cover95": say("Inside 95% range"),
    "catch": say("Catch (t)"),
    "effort": say("Effort"),
    "cpue": say("CPUE"),
    "sst": say("SST (°C)"),
    "upwelling": say("Upwelling"),
    "series": say("Series"),
    "quantity": say("Quantity"),
    "year": say("Year"),
    "value": say("Value"),
    "lower": say("95% low"),
    "upper": say("95% high"),
    "status": say("Status"),
    "basis": say("Basis"),
    "fishery": say("Fishery"),
    "title": say("Title"),
    "months_missing": say("Months missing"),
    "stale": say("Old data"),
    "data": say("Data"),
    "job": say("Job"),
    "state": say("State"),
    "last_run": say("Last run"),
    "next_run": say("Next run"),
    "timezone": say("Time zone"),
    "next_time": say("Next run"),
    "only_on_changes": say("Only on changes"),
    "setting": say("Setting"),
    "source": say("Source"),
    "meaning": say("Meaning"),
    "kind": sense("of an import", "Kind"),
    "file": say("File"),
    "imported_at": sense("of an import", "Imported"),
    "new": sense("of an import", "New"),
    "changed": sense("of an import", "Changed"),
    "unchanged": sense("of an import", "Same"),
    "undone": sense("of an import", "Undone"),
    "name": say("Name"),
    "location": say("Location"),
    "options": say("Reading options"),
    "lag": say("Lag (months)"),
    "check": say("Check"),
    "finding": say("Finding"),
    "rule": say("Rule"),
    "yield": sense("over MSY", "Yield"),
    "risk": say("Risk"),
    "swing": say("Swing"),
    "final B/Bmsy": say("Final B/Bmsy"),
    "catch (t)": say("Catch (t)"),
    "80% range": say("80% range"),
}

# Of the columns that need it.
MEANINGS = {
    "median": say(
        "The outcome is as likely to be above this as below it. It should fall between the 80% "
        "limits 8 times in 10, and between the 95% limits 19 times in 20."
    ),
    "normal": say("The median of that month in earlier years. Normal is their middle third."),
    "indicative": say("This far ahead, the forecast has not beaten simple rules in tests on this fishery."),
    "model": say("Publish the main forecast. The other models are for comparison."),
    "relative_wis": say(
        "Weighted interval score in past tests, over that of the better simple rule. Below 1 is better."
    ),
    "mase": say("Mean error over that of repeating last year's value."),
    "status": say("Use a doubtful figure with care, and a not identifiable one not at all."),
}

# What a column of a user's file may be, besides a key or a variable.
ROLES = {
    "part": say("species, port or other label"),
    "ignore": say("leave out"),
    "outside": say("not part of the table"),
    "total": say("total, as a check"),
    "split": say("a fishery for each"),
    "same": say("the same in every row"),
    "version": say("version of the figures"),
    "variable": say("names the variable"),
    "value": say("figures"),
    "closed": say("closure"),
    "provisional": say("mark of a provisional figure"),
    "catch_with_effort": say("catch of the trips with effort"),
}


def code_of(code: str) -> Text:
    return _CODES.get(code) or as_text(code)


def series_name(stored: str) -> Text:
    """A series is named by codes and values, as in `consistent length=100`."""
    return joined(joined(map(code_of, part.split("=")), "=") for part in stored.split(" "))


def name_of(name: str) -> Text:
    """A name that the user chose, such as a survey's, is its own translation."""
    return _NAMES.get(name, as_text(name))
