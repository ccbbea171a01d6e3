"""Which of ICES's rules a fishery's data allow, each with its reference levels fixed."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from forecasting.biology.growth import von_bertalanffy
from forecasting.biology.indicators import mean_lengths
from forecasting.management.advice.evidence import StockEvidence
from forecasting.management.advice.rules import ices as rules
from forecasting.management.advice.settings import LimitOptions
from forecasting.production.dynamics import Array
from forecasting.results import Findings

# From the previous limit and the index so far, the next limit. All are this fleet's.
IndexedRule = Callable[[Array | float, Array], Array]

_POOLED_YEARS = 5
# An index or a mean length that is more years than this behind the catches is too old for a rule.
_OLDEST = 1


@dataclass(frozen=True)
class Sizes:
    """`f` is, by year, the mean length over that which sustainable fishing would leave."""

    f: pd.Series[float]
    k: float | None

    @staticmethod
    def of(tables: Mapping[str, pd.DataFrame], biology: Findings, options: LimitOptions) -> Sizes | None:
        fitted = {
            each.quantity: each.value
            for each in sorted(biology.estimates, key=lambda each: not each.series)
            if each.model == von_bertalanffy.MODEL and each.status == "accepted"
            if each.series in ("", von_bertalanffy.WEIGHT)
        }
        asymptotic, first = options.asymptotic_length or fitted.get("l_inf"), options.first_capture_length
        sample = tables.get("length_sample")
        if sample is not None and (sample["count"] > 0).any():
            pooled = sample[sample["year"] > sample["year"].max() - _POOLED_YEARS]
            first = first or rules.first_capture_length(pooled.groupby("length")["count"].sum())
            sample = sample[sample["length"] >= first]
        if not asymptotic or not first or first >= asymptotic:
            return None
        means = mean_lengths(None, sample).combine_first(mean_lengths(tables.get("lengths"), None))
        return Sizes(means / rules.reference_length(first, asymptotic), options.growth_k or fitted.get("k"))


def latest_index(evidence: StockEvidence) -> Array:
    """Up to its last value."""
    index = evidence.index
    return index[: np.flatnonzero(~np.isnan(index)).max(initial=-1) + 1]


def indexed_rules(evidence: StockEvidence, sizes: Sizes | None) -> dict[str, IndexedRule]:
    data, index = evidence.data, latest_index(evidence)
    years = data.first_year + np.arange(len(index))
    first, last = evidence.options.reference_years or (-np.inf, np.inf)
    reference = np.where((years >= first) & (years <= last), index, np.nan)
    if np.count_nonzero(~np.isnan(reference)) < 3 or years[-1] < data.last_year - _OLDEST:
        return {}
    trigger, lowest = rules.trigger_of(reference), rules.statistical_trigger(reference)

    def stable(rule: IndexedRule) -> IndexedRule:
        return lambda previous, seen: rules.stabilised(
            rule(previous, seen), previous, rules.safeguard(seen[-1], trigger)
        )

    found: dict[str, IndexedRule] = {}
    f = np.asarray(sizes.f.reindex(years) if sizes else years * np.nan, dtype=float)
    if len(index) >= 5 and not np.isnan(index[-5:-2]).all():
        recent = sizes.f[sizes.f.index >= data.last_year - _OLDEST] if sizes else ()
        if sizes and len(recent) and (sizes.k or 0) < rules.QUICK_GROWTH[0]:
            now, k = float(np.asarray(recent)[-1]), sizes.k
            found["rfb"] = stable(lambda previous, seen: rules.rfb(previous, seen, trigger, now, k))
        found["rb"] = stable(lambda previous, seen: rules.rb(previous, seen, trigger))
    both = slice(min(len(index), len(data.catch)))
    if (rate := rules.target_rate(data.catch[both], reference[both], f[both])) > 0:
        found["chr"] = stable(lambda _, seen: rules.constant_rate(seen[-1], rate, trigger))
    if not np.isnan(index[-3:-1]).all():
        found["one-over-two"] = lambda previous, seen: rules.one_over_two(previous, seen, lowest)
    return found


def hockey_stick(evidence: StockEvidence, change: Array | float = 1.0) -> Array | None:
    """By the model's own figures, for a stock that has since changed by this factor. None with no model."""
    if (own := evidence.fitted) is None:
        return None
    logs = np.log(own.fmsy_catch * evidence.fleet_share)
    return rules.hockey_stick(np.median(own.b_bmsy) * change, logs.mean() + np.log(change), logs.std())


def ices_options(evidence: StockEvidence, sizes: Sizes | None) -> dict[str, float]:
    index, previous = latest_index(evidence), evidence.previous
    # A rule that multiplies the last limit can never leave zero.
    rules_allowed = indexed_rules(evidence, sizes) if previous else {}
    catches = {name: float(rule(previous, index)) for name, rule in rules_allowed.items()}
    stick = hockey_stick(evidence)
    return catches if stick is None else catches | {"hockey-stick": float(stick)}
