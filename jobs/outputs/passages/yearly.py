"""Estimates by year, as the marks of a chart."""

from collections.abc import Sequence

from forecasting.results import Estimate
from jobs.locale.language import Language
from jobs.outputs.charts.plot import BLUE, PALE_BLUE, Band, Line, Mark


def by_year(estimates: Sequence[Estimate], field: str = "value") -> tuple[list[int], list[float | None]]:
    known = {estimate.year: getattr(estimate, field) for estimate in estimates if estimate.year}
    years = list(range(min(known), max(known) + 1)) if known else []
    return years, [known.get(year) for year in years]


def with_range(estimates: Sequence[Estimate], label: str, say: Language) -> list[Mark]:
    years, values = by_year(estimates)
    low, high = (by_year(estimates, end)[1] for end in ("lower", "upper"))
    return [Line(years, values, BLUE, label, width=2), Band(years, low, high, PALE_BLUE, say("95% range"))]
