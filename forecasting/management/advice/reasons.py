"""The catch limit in words that a bulletin can print."""

import math
from collections.abc import Iterator
from dataclasses import astuple

from forecasting.biology.settings import TARGET_RATIO
from forecasting.management.advice.catch_and_index import recent_catch
from forecasting.management.advice.evidence import FEWEST_VALUES, StockEvidence
from forecasting.management.advice.ladder import PRECAUTIONARY_CUT, Limit, standing_cut
from forecasting.management.advice.rules.ices import QUICK_GROWTH
from forecasting.management.advice.status.stock_status import StockStatus
from forecasting.production.checks.checklist import Verdict
from forecasting.production.checks.objections import DOUBTS
from forecasting.results import Note, spell_years
from phrasing import Text, joined, listed, say
from phrasing.calendar.months import Season, season_name

# An index this many years behind the catches is worth a warning.
_OLD_INDEX = 2
# A B/Bmsy above this is more than an unfished stock's.
_BOOM = 2.5


def rounded(value: float, figures: int = 3) -> float:
    return float(f"{value:.{figures}g}")


def limit_text(evidence: StockEvidence, limit: Limit) -> Text:
    year = season_name(Season(evidence.year, evidence.options.assessment_year_start).first)
    if not limit.catch:
        return say("The advice for {year} is not to fish.", year=year)
    if limit.is_negligible:
        return say("The advice for {year} is no directed fishing.", year=year)
    return say("The advised catch limit for {year} is {catch} t.", year=year, catch=rounded(limit.catch))


def negligible_text(evidence: StockEvidence, limit: Limit) -> Text:
    return say(
        "The limit comes to {catch} t, which is as good as nothing in a fishery that has landed "
        "{best} t in a year.",
        catch=rounded(limit.catch),
        best=rounded(float(evidence.catches.max())),
    )


def basis_text(evidence: StockEvidence) -> Text:
    if evidence.basis == "model":
        beside = (
            say("the surveys in tonnes")
            if evidence.survey
            else say("a rule that follows the index of abundance")
        )
        if evidence.has_sound_model:
            return say(
                "It rests on a model of the stock that passed its checks, and on {beside}.", beside=beside
            )
        return say("It rests on a model of the stock whose fit is doubtful, and on {beside}.", beside=beside)
    if evidence.basis == "survey":
        if evidence.weights["survey"] < 1:
            return say(
                "It rests on the surveys in tonnes and, since they are few, old or partial, on the record of "
                "catches too."
            )
        return say("It rests on the surveys in tonnes.")
    if evidence.basis == "lengths":
        return say(
            "It rests on recent catches and on the lengths of the fish, since abundance is not measured."
        )
    if evidence.basis == "index":
        if evidence.weights["index"] < 1:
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


def measured_text(evidence: StockEvidence, limit: Limit) -> Text | None:
    """What the surveys or the lengths found."""
    if survey := evidence.survey:
        biomass, live = survey.biomass.item(), evidence.data.live_weight_factor
        last = len(survey.tonnes) - 1 - int(survey.age.item())
        empty = [year for index in evidence.data.indices if index.absolute for year in index.zeros]
        return say(
            "The last survey, in {year}, found {found} t. From the whole record the stock is put near "
            "{biomass} t, and the limit is {share}% of that{weighed}.",
            weighed="" if live == 1 else say(", once it is converted to live weight"),
            year=evidence.data.first_year + last,
            found=0
            if evidence.data.first_year + last in empty
            else rounded(survey.tonnes[last].item() * live),
            biomass=rounded(biomass * live, 2),
            share=rounded(100 * limit.catch / biomass, 2),
        )
    if evidence.basis == "lengths" and (reading := evidence.length_reading):
        return say(
            "By their lengths, the fish spawn about {ratio}% of what they would if unfished. The aim is "
            "{target}%.",
            ratio=round(100 * math.exp(reading.log_ratio)),
            target=round(100 * TARGET_RATIO),
        )
    return None


def partial_survey(evidence: StockEvidence) -> Text | None:
    if evidence.any_survey is None or evidence.any_survey.coverage.item() == 1:
        return None
    return say(
        "The surveys usually find little more than is caught, or less. They must miss part of the stock, "
        "and were given less weight."
    ).with_remedy(say("Check that they are in tonnes."))


def status_text(evidence: StockEvidence, status: StockStatus | None) -> Text:
    if status is None:
        return say("Catches alone do not tell the state of the stock, so none is given.")
    size, chance = astuple(status.intervals["b_bmsy"]), min(max(round(100 * status.p_depleted), 1), 99)
    if size[0] < _BOOM:
        value, lower, upper = (round(rounded(100 * each, 2)) for each in size)
        state = say(
            "The stock is put at {value}% of its most productive size (between {lower}% and {upper}%), and "
            "the chance that it is depleted is {chance}%.",
            value=value,
            lower=lower,
            upper=upper,
            chance=chance,
        )
    else:
        state = say(
            "The stock is put at {value} times its most productive size (between {lower} and {upper} times), "
            "and the chance that it is depleted is {chance}%. Such abundance may not last.",
            value=rounded(size[0], 2),
            lower=rounded(size[1], 2),
            upper=rounded(size[2], 2),
            chance=chance,
        )
    if evidence.basis == "lengths":
        source = say("These figures come from the lengths alone, and assume that fishing has been steady.")
    elif evidence.survey or evidence.lengths:
        measures = (
            say("the surveys") if evidence.survey else "",
            say("the lengths") if evidence.lengths else "",
        )
        source = say(
            "These figures weigh {measures} against what is known of assessed stocks with similar records.",
            measures=listed(filter(None, measures)),
        )
    elif evidence.basis == "model":
        source = say("These figures are partly borrowed from assessed stocks with similar records.")
    else:
        source = say("These figures are borrowed from assessed stocks with similar records, not measured.")
    return joined([state, source])


def rung_text(evidence: StockEvidence, headline: Verdict | Note) -> Text:
    """Why no higher rung, and what would reach it."""
    if adviser := evidence.adviser:
        return say(
            "The {model} model has a weight of {share}% in the limit. A model gets less weight the closer "
            "it is to failing a check.",
            model=adviser.name,
            share=round(100 * evidence.weights["model"]),
        )
    if evidence.basis in ("catch", "lengths"):
        return say(
            "A better basis needs a recent survey in tonnes, or at least {least} years of effort or an "
            "index, some of them recent and some with fishing.",
            least=FEWEST_VALUES,
        )
    if isinstance(headline, Note):
        return headline.text
    return say(
        "No stock model sets the limit: the main one failed its checks, because {why}.",
        why=listed([DOUBTS[check.name] for check in headline.objections if check.outcome == "failed"]),
    )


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
    if evidence.basis in ("catch", "lengths") or evidence.index_age < _OLD_INDEX:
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
    data = evidence.data
    for index in data.indices:
        if years := [year for year in index.zeros if year > data.last_year - _OLD_INDEX]:
            yield say(
                "The series '{name}' fell to zero in {years}.", name=index.name, years=spell_years(years)
            )


def ices_text(k: float | None) -> Text:
    text = say("ICES's rules are shown for comparison, and take no account of warnings from the biology.")
    if k is None:
        return text
    rule = "rfb" if k < QUICK_GROWTH[0] else "chr" if k < QUICK_GROWTH[1] else "one-over-two"
    return joined(
        [text, say("For a growth rate k of {k}, ICES would turn to {rule}.", k=round(k, 2), rule=rule)]
    )
