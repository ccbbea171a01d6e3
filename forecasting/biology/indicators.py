"""Yearly signs that the catch is turning small and young, and the rule that closes a ground."""

from collections.abc import Iterator

import pandas as pd
from scipy import stats
from statsmodels.stats.proportion import proportion_confint

from forecasting.biology.settings import BiologyOptions
from forecasting.results import CannotFit, Estimate, Findings, Note
from phrasing import Text, joined, say, template, term

MODEL = "size-indicators"
CLOSURE = "closure-rule"
FEWEST_YEARS_FOR_TREND = 5


def mean_lengths(lengths: pd.DataFrame | None, length_sample: pd.DataFrame | None) -> "pd.Series[float]":
    """By year: the reported mean, or else that of the year's length sample."""
    means: dict[int, float] = {}
    if length_sample is not None:
        for year, counts in _samples(length_sample).items():
            means[year] = float(counts @ counts.index.to_numpy() / counts.sum())
    if lengths is not None:
        reported = lengths[lengths["mean_length"] > 0]
        means |= dict(zip(reported["year"].astype(int), reported["mean_length"], strict=True))
    return pd.Series(means, dtype=float).sort_index()


def assess_lengths(means: "pd.Series[float]", optimal: float | None, options: BiologyOptions) -> Findings:
    """Mean length by year, as it is and over the legal and optimal lengths."""
    if means.empty:
        return Findings()
    last = float(means.iloc[-1])
    items: list[Estimate | Note] = [*_yearly("mean_length", means, "mm")]
    missed: list[tuple[str, Text]] = []
    for code, reference, name in (
        ("legal", options.legal_length, say("legal length")),
        ("optimal", optimal, say("optimal length")),
    ):
        if reference is None:
            continue
        items.extend(_yearly(f"mean_length_to_{code}", means / reference, term("ratio")))
        if last < reference:
            missed.append((code, say("the {name} of {n} mm", name=name, n=reference)))
    for place, (code, limit) in enumerate(missed):
        text = say(
            "In {year} the fish caught averaged {mean} mm, under {limit}.",
            year=int(means.index[-1]) or say("the sample"),
            mean=last,
            limit=limit,
        )
        again = say("Their mean is also under {limit}.", limit=limit)
        items.append(Note(MODEL, f"below-{code}", again if place else text, "warning"))
    if trend := _trend("mean_length_trend", means, term("mm a year")):
        items.append(trend)
        if trend.upper is not None and trend.upper < 0:
            text = say(
                "The mean length of the catch fell by {fall} mm a year from {first} to {last}.",
                fall=-trend.value,
                first=int(means.index[means.index > 0][0]),
                last=int(means.index[-1]),
            )
            items.append(Note(MODEL, "falling-length", text, "warning"))
    return Findings.of(items)


def assess_young_share(shares: pd.DataFrame, options: BiologyOptions) -> Findings:
    """The share of young fish in each year's catch, with a warning when the latest is past the threshold."""
    young = shares.T[shares.T.index < options.oldest_young_age + 1].sum()
    items: list[Estimate | Note] = [*_yearly("young_share", young, term("fraction"))]
    if trend := _trend("young_share_trend", young, term("fraction a year")):
        items.append(trend)
    threshold = options.young_share_threshold
    if threshold is None:
        text = say("Set young_share_threshold to be warned when young fish make up too much of the catch.")
        items.append(Note(MODEL, "needs-setting", text))
    elif young.iloc[-1] > threshold:
        text = say(
            "In {year}, {percent}% of the fish caught were aged {age} or less, above the warning level of "
            "{threshold}%. Years above it: {over} of {years}.",
            year=int(young.index[-1]) or say("the sample"),
            percent=100 * float(young.iloc[-1]),
            age=options.oldest_young_age,
            threshold=100 * threshold,
            over=int((young > threshold).sum()),
            years=len(young),
        )
        items.append(Note(MODEL, "young-share", text, "warning"))
    return Findings.of(items)


def assess_closure(length_sample: pd.DataFrame, options: BiologyOptions) -> Findings:
    """Each sample's share under the legal length, with Wilson's interval, and the latest one's verdict."""
    (legal,) = options.required("legal_length")
    estimates = []
    for year, counts in _samples(length_sample).items():
        under, total = float(counts[counts.index < legal].sum()), float(counts.sum())
        # At a share of 0 or 1, rounding can leave the share just outside its own interval.
        lower, share, upper = sorted(
            [under / total, *map(float, proportion_confint(under, total, method="wilson"))]
        )
        estimates.append(
            Estimate(CLOSURE, "undersize_share", share, lower, upper, term("fraction"), year=year or None)
        )
    if not estimates:
        raise CannotFit.say("The length sample has no fish.")
    return Findings.of([*estimates, _verdict(estimates[-1], options)])


def _verdict(share: Estimate, options: BiologyOptions) -> Note:
    threshold = options.undersize_threshold
    percent = 100 * share.value
    if threshold is None:
        text = say(
            "In the latest sample, {percent}% of the fish are under the legal length.", percent=percent
        ).with_remedy(say("Set {undersize_threshold} to apply a closure rule."))
        return Note(CLOSURE, "needs-setting", text)
    if closes := share.value > threshold:
        verdict = template(
            "In the latest sample, {percent}% of the fish are under the legal length, more than the "
            "{limit}% allowed: the rule closes the ground."
        )
    else:
        verdict = template(
            "In the latest sample, {percent}% of the fish are under the legal length, within the "
            "{limit}% allowed: the ground stays open."
        )
    text = verdict.fill(percent=percent, limit=100 * threshold)
    if share.lower is not None and share.upper is not None and share.lower < threshold < share.upper:
        text = joined([text, say("Another sample of this size could fall on the other side.")])
    return Note(CLOSURE, "close", text, "warning") if closes else Note(CLOSURE, "open", text)


def _samples(length_sample: pd.DataFrame) -> "dict[int, pd.Series[float]]":
    """Counts by length, for each year in order."""
    rows = length_sample[(length_sample["count"] > 0) & (length_sample["length"] > 0)]
    years = sorted(set(rows["year"].astype(int)))
    return {year: rows[rows["year"] == year].set_index("length")["count"] for year in years}


def _yearly(quantity: str, values: "pd.Series[float]", unit: str) -> Iterator[Estimate]:
    for year, value in zip(values.index, values, strict=True):
        yield Estimate(MODEL, quantity, float(value), unit=unit, year=int(year) or None)


def _trend(quantity: str, values: "pd.Series[float]", unit: str) -> Estimate | None:
    dated = values[values.index > 0]
    if len(dated) < FEWEST_YEARS_FOR_TREND or dated.nunique() == 1:
        return None
    line = stats.linregress(dated.index.to_numpy(float), dated.to_numpy(float))
    slope, margin = float(line.slope), float(stats.t.ppf(0.975, len(dated) - 2) * line.stderr)
    return Estimate(MODEL, quantity, slope, slope - margin, slope + margin, unit)
