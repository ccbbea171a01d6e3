"""The catch limit in words that a bulletin can print."""

import math
from collections.abc import Iterator
from dataclasses import astuple

from forecasting.management.advice.evidence import FEWEST_VALUES, StockEvidence
from forecasting.management.advice.ladder import PRECAUTIONARY_CUT, Limit, recent_catch, standing_cut
from forecasting.management.advice.status.stock_status import StockStatus
from forecasting.production.checks.checklist import Verdict
from forecasting.production.checks.objections import DOUBTS
from forecasting.results import Note, spell_years
from phrasing import Text, joined, listed, say, template
from phrasing.calendar.months import Season, season_name

# An index this many years behind the catches is worth a warning.
_OLD_INDEX = 2


def rounded(value: float, figures: int = 3) -> float:
    return float(f"{value:.{figures}g}")


def limit_text(evidence: StockEvidence, catch: float) -> Text:
    year = season_name(Season(evidence.year, evidence.options.assessment_year_start).first)
    if not catch:
        return say("The advice for {year} is not to fish.", year=year)
    return say("The advised catch limit for {year} is {catch} t.", year=year, catch=rounded(catch))


def basis_text(evidence: StockEvidence) -> Text:
    if evidence.has_sound_model:
        return say(
            "It rests on a model of the stock that passed its checks, weighed together with a rule that "
            "follows the index of abundance."
        )
    if evidence.basis == "model":
        return say(
            "It rests on a model of the stock that is usable but leaves doubts, weighed together with a rule "
            "that follows the index of abundance."
        )
    if evidence.basis == "index":
        if evidence.index_weight < 1:
            return say(
                "It rests on a rule that follows the index of abundance and, since that index is short or "
                "old, in part on recent catches."
            )
        return say(
            "It rests on a rule that follows the index of abundance, because the data do not fix the "
            "stock's size."
        )
    recent = float(recent_catch(evidence.data.catch))
    if not recent:
        return say("It rests on catches alone: there have been none lately, and no index shows a recovery.")
    if standing_cut(evidence) is not None:
        return say(
            "It rests on catches alone. The precautionary cut already advised stands, and is repeated at "
            "most every three years."
        )
    return say(
        "It rests on catches alone: their recent mean, {catch} t, less a precautionary cut of {cut}%.",
        catch=rounded(recent),
        cut=round(100 * PRECAUTIONARY_CUT),
    )


def status_text(evidence: StockEvidence, status: StockStatus | None) -> Text:
    if status is None:
        return say("Catches alone do not tell the state of the stock, so none is given.")
    value, lower, upper = (round(rounded(100 * each, 2)) for each in astuple(status.intervals["b_bmsy"]))
    state = say(
        "The stock is put at {value}% of its most productive size (between {lower}% and {upper}%), and the "
        "chance that it is depleted is {chance}%.",
        value=value,
        lower=lower,
        upper=upper,
        chance=min(max(round(100 * status.p_depleted), 1), 99),
    )
    if evidence.basis == "model":
        source = say("These figures are partly borrowed from assessed stocks with similar records.")
    else:
        source = say("These figures are borrowed from assessed stocks with similar records, not measured.")
    return joined([state, source])


def disagreement(evidence: StockEvidence, limit: Limit) -> Text | None:
    """A deep cut beside a status that looks healthy needs a word on which to believe."""
    status = evidence.status
    deep = limit.stock_is_low and limit.catch < evidence.previous and _is_beyond_cap(evidence, limit)
    if not (deep and status and evidence.index_weight and status.intervals["b_bmsy"].value > 1):
        return None
    return say(
        "The index is less hopeful: it is at {share}% of its peak. The limit follows the index, which is "
        "measured.",
        share=round(100 * math.exp(evidence.record.from_peak.item())),
    )


def rung_text(evidence: StockEvidence, headline: Verdict | Note) -> Text:
    """Why no higher rung, and what would reach it."""
    if adviser := evidence.adviser:
        return say(
            "The {model} model has {share}% of the say in the limit and the status. A fit has less the "
            "nearer it is to failing a check.",
            model=adviser.name,
            share=round(100 * evidence.model_weight),
        )
    if evidence.basis == "catch":
        return say(
            "A better basis needs at least {least} years of effort, an index or a survey, some of them "
            "recent and some with fishing.",
            least=FEWEST_VALUES,
        )
    if isinstance(headline, Note):
        return headline.text
    return say(
        "No stock model sets the limit: the main one failed its checks, because {why}.",
        why=listed([DOUBTS[check.name] for check in headline.objections if check.outcome == "failed"]),
    )


def _previous(evidence: StockEvidence) -> Text:
    if evidence.last_limit is None:
        return say("the last catch ({catch} t)", catch=rounded(evidence.previous))
    return say("the last limit ({catch} t)", catch=rounded(evidence.previous))


def held_text(evidence: StockEvidence, signs: list[Text]) -> Text:
    hold = say("Because of these signs, the limit may not exceed {previous}.", previous=_previous(evidence))
    return joined([*signs, hold])


def _is_beyond_cap(evidence: StockEvidence, limit: Limit) -> bool:
    previous = evidence.previous
    return abs(limit.catch - previous) > evidence.options.max_change * previous * (1 + 1e-9)


def cap_text(evidence: StockEvidence, limit: Limit) -> Text | None:
    cap, beyond = evidence.options.max_change, _is_beyond_cap(evidence, limit)
    if beyond and limit.catch > evidence.previous:
        words = template(
            "The limit is more than {cap}% above {previous}, which was far under what the rule gives "
            "({wanted} t)."
        )
    elif beyond and limit.stock_is_low:
        words = template(
            "Abundance is well under its peak, so the limit may fall by more than {cap}% from {previous}."
        )
    elif limit.held_by == "cap" and not beyond:
        words = template(
            "The rule alone gives {wanted} t, but the limit moves by at most {cap}% from {previous}."
        )
    else:
        return None
    return words.fill(cap=round(100 * cap), previous=_previous(evidence), wanted=rounded(limit.wanted))


def assumptions(evidence: StockEvidence) -> Iterator[tuple[str, Text]]:
    if evidence.interim:
        yield (
            "interim-catch",
            say(
                "The catch of {years} is assumed, at {catch} t in all (the setting interim_catch).",
                years=spell_years(range(evidence.data.last_year + 1, evidence.year)),
                catch=rounded(sum(evidence.interim)),
            ),
        )
    if evidence.fleet_share < 1:
        yield (
            "other-fleets",
            say(
                "The limit is this fleet's: {share}% of what the stock may give, as in recent years. MSY "
                "and the state of the stock count all fleets.",
                share=round(100 * evidence.fleet_share),
            ),
        )


def old_index(evidence: StockEvidence) -> Text | None:
    if evidence.basis == "catch" or evidence.index_age < _OLD_INDEX:
        return None
    return say(
        "Abundance was last measured in {year}, so the limit cannot show what has happened since.",
        year=evidence.data.observed_years[-1],
    )


def likely_overfishing(chance: float, safer: float) -> Text:
    """`safer` is the catch with one chance in three."""
    return say(
        "By the estimated state of the stock, even this limit has a {chance}% chance of being overfishing. "
        "With a catch of about {safer} t, the chance would be one in three.",
        safer=rounded(safer, 2),
        chance=min(round(100 * chance), 99),
    )


def empty_measures(evidence: StockEvidence) -> Iterator[Text]:
    """A zero cannot be fitted, and yet the latest of them must not pass for no news."""
    data = evidence.data
    for index in data.indices:
        last = data.first_year + int(index.seen.nonzero()[0][-1])
        if years := [year for year in index.zeros if year > max(last, data.last_year - _OLD_INDEX)]:
            yield say(
                "The series '{name}' fell to zero in {years}.", name=index.name, years=spell_years(years)
            )


def ices_text(k: float | None) -> Text:
    text = say("ICES's rules are shown for comparison, and take no account of warnings from the biology.")
    if k is None:
        return text
    rule = "rfb" if k < 0.32 else "chr" if k < 0.45 else "one-over-two"
    return joined(
        [text, say("For a growth rate k of {k}, ICES would turn to {rule}.", k=round(k, 2), rule=rule)]
    )
