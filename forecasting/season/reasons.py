"""Why the season's limit is what it is, in words that a bulletin can print."""

import math
from collections.abc import Iterator

import numpy as np

from forecasting.results import Note
from forecasting.season import limit
from forecasting.season.evidence import FEWEST_IN_ALL, SeasonEvidence
from forecasting.season.results import MODEL, EarlierReview, LimitBasis
from phrasing import Text, joined, plural, say

# A trait of the stock is mentioned from this probability, and a season is poor under this share of the usual.
LIKELY, POOR = 0.8, 0.8
# A smaller change between reviews is not explained.
SAME = 0.02


def _percent(share: float) -> int:
    return round(100 * share)


def why_no_stock_size(evidence: SeasonEvidence) -> Note:
    texts = {
        "no-effort": say(
            "The landings have no effort, so there are no catch rates to show the stock's size."
        ).with_remedy(say("Import the effort with each landing."), imports=True),
        "too-few-days": say(
            "There are too few days of fishing to show the stock's size: it takes catch rates for at least "
            "{n} days, weeks or months.",
            n=FEWEST_IN_ALL,
        ),
        "rising-rates": say(
            "Catch rates rise as the catch is taken, as they do while fish arrive or gather, so the season "
            "does not show the stock's size."
        ),
        "no-depletion": say(
            "Catch rates do not fall as the catch is taken, so the season does not show the stock's size."
        ),
        "natural-fall": say(
            "Catch rates fall, but natural deaths alone could explain that, so the season does not show the "
            "stock's size."
        ),
        "calendar": say(
            "Catch rates fall much alike in seasons of heavy and of light fishing, so the season does not "
            "show the stock's size."
        ),
    }
    text = texts[evidence.verdict]
    if evidence.verdict in ("natural-fall", "calendar") and evidence.options.natural_mortality is None:
        text = text.with_remedy(say("Set {natural_mortality}, if it is known."))
    return Note(MODEL, evidence.verdict, text)


def basis_note(evidence: SeasonEvidence, basis: LimitBasis, tonnes: float, yearly: float | None) -> Note:
    if basis == "depletion":
        text = say(
            "The limit, {limit} t, rests on the fall in catch rates as the catch is taken. It is set to "
            "leave at least {share}% of the spawners.",
            limit=tonnes,
            share=_percent(evidence.options.escapement),
        )
        if yearly is not None:
            instead = say(
                "For this season it replaces the yearly limit of {limit} t, since the stock is mostly new "
                "fish that earlier years did not measure.",
                limit=yearly,
            )
            text = joined([text, instead])
    elif basis == "yearly":
        text = say("The yearly limit of {limit} t stands.", limit=tonnes)
        if evidence.verdict == "depletion":
            text = joined(
                [say("The stock is long-lived, so the years say more about it than one season does."), text]
            )
    elif basis == "quota":
        text = say("The quota of {quota} t stands. The review cannot say whether it is safe.", quota=tonnes)
    elif basis == "catch_rate":
        text = say(
            "With no yearly limit to follow, the limit of {limit} t is scaled from recent seasons' catches "
            "by this season's catch rates.",
            limit=tonnes,
        )
    else:
        text = say("There is no yearly limit or quota, so the season has no limit and no closing date.")
        text = text.with_remedy(say("Set {quota} to get a closing date."))
    return Note(MODEL, f"basis-{basis.replace('_', '-')}", text)


def about_the_stock(evidence: SeasonEvidence, *, sets_limit: bool) -> Iterator[Note]:
    """For a season whose catch rates show a depletion."""
    stock, options = evidence.stock, evidence.options
    if not evidence.has_rates:
        if sets_limit:
            text: Text = plural(
                "This season has no usable catch rates yet. The limit opens cautiously from {n} earlier "
                "season, and will be reviewed as landings come in.",
                "This season has no usable catch rates yet. The limit opens cautiously from {n} earlier "
                "seasons, and will be reviewed as landings come in.",
                len(evidence.teachers),
            )
            yield Note(MODEL, "opening", text)
    elif sets_limit and (size := float(np.median(stock.total / stock.usual))) < POOR:
        text = say(
            "The stock is about {share}% of a usual season's, so a larger share of it is left to spawn.",
            share=_percent(size),
        )
        yield Note(MODEL, "poor-season", text)
    if (stock.total > stock.opening).mean() > LIKELY:
        yield Note(
            MODEL,
            "new-fish",
            say("New fish seem to have arrived since the opening, and are counted in the stock."),
        )
    elif evidence.rates_rise:
        text = say(
            "Catch rates have risen this season, so the stock's size rests on what such rates meant in "
            "earlier seasons."
        )
        yield Note(MODEL, "rising-rates", text, "warning")
    if (stock.power < 1).mean() > LIKELY:
        yield Note(
            MODEL,
            "schooling",
            say(
                "Catch rates seem to fall more slowly than the stock, as when fish school. The estimates "
                "allow for that."
            ),
        )
    if options.natural_mortality is None:
        text = say(
            "Natural mortality is not known, and is taken to be about {rate} a year.",
            rate=limit.natural_mortality(options),
        )
        yield Note(
            MODEL,
            "mortality-assumed",
            text.with_remedy(say("Set {natural_mortality}, if it is known.")),
            "warning",
        )


def against_the_limit(landed: float, safe: float, quota: float | None) -> Iterator[Note]:
    if landed > safe * (1 + SAME):
        text = say(
            "The {landed} t landed are already more than the {safe} t that would have left enough spawners.",
            landed=landed,
            safe=safe,
        )
        yield Note(MODEL, "overshot", text, "warning")
    elif quota is not None and quota > safe * (1 + SAME):
        text = say("The quota of {quota} t is above the limit, and may leave too few spawners.", quota=quota)
        yield Note(MODEL, "quota-above-limit", text, "warning")


def change_note(
    earlier: EarlierReview, basis: LimitBasis, tonnes: float, stock: float, has_rates: bool
) -> Iterator[Note]:
    """`stock` is this review's stock at the opening, or NaN."""
    before = earlier.catch_limit
    if math.isnan(tonnes) or math.isnan(before):
        return
    if tonnes > before * (1 + SAME):
        text = say(
            "The limit rises from {before} t at the last review to {limit} t.", before=before, limit=tonnes
        )
    elif tonnes < before * (1 - SAME):
        text = say(
            "The limit falls from {before} t at the last review to {limit} t.", before=before, limit=tonnes
        )
    elif basis == earlier.basis:
        yield Note(
            MODEL, "change", say("The limit is much as it was at the last review, {before} t.", before=before)
        )
        return
    else:
        text = say("The limit is much as it was at the last review, {before} t.", before=before)
    yield Note(MODEL, "change", joined([text, _cause(earlier, basis, tonnes > before, stock, has_rates)]))


def _cause(earlier: EarlierReview, basis: LimitBasis, rises: bool, stock: float, has_rates: bool) -> Text:
    if basis != earlier.basis and basis == "depletion":
        return say("Catch rates now show the stock's size.")
    if basis != earlier.basis and earlier.basis == "depletion" and math.isnan(stock):
        return say("Catch rates no longer show the stock's size.")
    if basis in ("yearly", "quota"):
        return say("The yearly limit or the quota has changed.")
    if basis == "catch_rate" or not has_rates:
        return say("The catch rates or the settings have changed.")
    if math.isnan(earlier.initial_biomass):
        return say("This season's own catch rates have replaced the cautious opening figure.")
    moved = stock / earlier.initial_biomass - 1
    if abs(moved) > SAME and (moved > 0) == rises:
        return say(
            "The latest catch rates put the stock at the opening at {stock} t, against {before} t then.",
            stock=stock,
            before=earlier.initial_biomass,
        )
    if rises:
        return say(
            "The stock at the opening is put no higher, but growth, new fish or a surer estimate leave more "
            "to take."
        )
    return say(
        "The stock at the opening is put no lower, but natural deaths or a less sure estimate leave less to "
        "take."
    )
