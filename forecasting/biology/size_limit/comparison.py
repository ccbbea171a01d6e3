"""Compare size limits per recruit, with the best growth curve and fishing mortality that the data give."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

import pandas as pd

from forecasting.analysis import Tables
from forecasting.biology.catch_curve import recent_catch_curve
from forecasting.biology.growth.von_bertalanffy import SizeCurve, fit_lengths, fit_weights
from forecasting.biology.growth.weights import mean_weights
from forecasting.biology.settings import BiologyOptions
from forecasting.biology.size_limit import per_recruit, spawning
from forecasting.biology.size_limit.allen import allen_growth
from forecasting.biology.size_limit.per_recruit import Cohort
from forecasting.results import CannotFit, Findings, Note, NotIdentifiable, Status, attempt
from phrasing import Text, say, template, term

# The results that rest on today's fishing mortality.
AT_CURRENT_F = frozenset({"f", "yield_at_f", "reach_spawning", "spawning_potential"})


def compare_size_limits(tables: Tables, shares: pd.DataFrame, options: BiologyOptions) -> Findings:
    """Yield per recruit and, given maturity, spawning. `shares` is the age composition, and may be empty."""
    fishing, note = _fishing_mortality(shares, options)

    def within_reach(cohort: Cohort) -> tuple[float, ...]:
        return tuple(length for length in options.size_limits if length < cohort.growth.l_inf)

    def yields() -> Findings:
        cohort = best_cohort(tables, options)
        return per_recruit.assess_yield(cohort, within_reach(cohort), fishing) + Findings(notes=(note,))

    def spawners() -> Findings:
        cohort, maturity = best_cohort(tables, options), spawning.Maturity.of(tables["maturity"])
        return spawning.assess_spawning(cohort, maturity, within_reach(cohort), fishing)

    findings = attempt(per_recruit.MODEL, yields)
    if "maturity" in tables:
        findings += attempt(spawning.MODEL, spawners)
    if options.fishing_mortality is not None:
        return findings
    # Z − M is a difference of two rough numbers.
    estimates = tuple(
        replace(item, status="doubtful") if item.quantity in AT_CURRENT_F else item
        for item in findings.estimates
    )
    return replace(findings, estimates=estimates)


def best_cohort(tables: Tables, options: BiologyOptions) -> Cohort:
    """Growth anchored at birth; failing that, least squares on weights; failing that, on lengths."""
    (mortality,) = options.required("natural_mortality")

    def anchored() -> Cohort:
        weights = mean_weights(tables["weight_at_age"], options)
        curve = allen_growth(weights, options).trusted
        status: Status = "doubtful" if weights.doubts(curve.growth, mortality) else "accepted"
        basis = term("growth anchored at birth, {basis}", basis=curve.basis)
        return Cohort(curve.growth, mortality, "g", basis, status)

    def from_weights() -> Cohort:
        (l_inf,) = options.required("asymptotic_length")
        curve = _determined(fit_weights(mean_weights(tables["weight_at_age"], options)))
        return Cohort(curve.growth(l_inf), mortality, "g", term("growth fitted to weights"))

    def from_lengths() -> Cohort:
        curve = _determined(fit_lengths(tables["length_at_age"]))
        return Cohort(
            curve.growth(curve.asymptote), mortality, term("share of W∞"), term("growth fitted to lengths")
        )

    sources: list[Callable[[], Cohort]] = [anchored, from_weights] if "weight_at_age" in tables else []
    if "length_at_age" in tables:
        sources.append(from_lengths)
    if not sources:
        raise CannotFit.say("This analysis needs a growth curve: import weights or lengths at age.")
    for source in sources[:-1]:
        with suppress(CannotFit):
            return source()
    return sources[-1]()


def _determined(curve: SizeCurve) -> SizeCurve:
    if curve.status != "accepted":
        raise NotIdentifiable.say("The growth curve is too uncertain to compare size limits.")
    return curve


def _fishing_mortality(shares: pd.DataFrame, options: BiologyOptions) -> tuple[float | None, Note]:
    fishing = options.fishing_mortality
    text = template("Size limits are compared at a fishing mortality of {f} a year, as set.")
    if fishing is None and options.natural_mortality and not shares.empty:
        with suppress(CannotFit):
            excess = recent_catch_curve(shares, options).z - options.natural_mortality
            fishing = excess if excess > 0 else None
        text = template(
            "Size limits are compared at a fishing mortality of {f} a year, a rough figure from the "
            "ages in recent catches."
        )
    told: Text = text.fill(f=fishing)
    if fishing is None:
        told = say(
            "Today's fishing mortality is unknown, so size limits are compared over a range of it."
        ).with_remedy(say("Set {fishing_mortality} for single figures."))
    return fishing, Note(per_recruit.MODEL, "fishing-mortality", told)
