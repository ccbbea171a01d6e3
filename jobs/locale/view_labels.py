"""The answer to a ready query in words: its headings, and the codes that the views hold for programs."""

from collections.abc import Mapping

from jobs.locale.glossary import HEADINGS, name_of
from phrasing import Text, say

_HEADINGS = HEADINGS | {
    "catch_limit": say("Advised limit (t)"),
    "p_depleted": say("Chance that the stock is depleted (0 to 1)"),
    "outdated": say("To be updated"),
    "in80": say("Inside 80% range"),
    "outcome": say("What happened"),
    "choice": say("Option"),
    "text_en": say("Text"),
    "text_es": say("Text"),
    "finished_at": say("Date"),
}
_YES_OR_NO: Mapping[object, Text] = {0: say("no"), 1: say("yes")}
_VALUES: dict[str, Mapping[object, Text]] = {
    **dict.fromkeys(("outdated", "in80", "indicative"), _YES_OR_NO),
    "basis": {
        "model": say("a model of the stock"),
        "index": say("an index of abundance"),
        "catch": say("catches alone"),
        "survey": say("a survey"),
        "lengths": say("the lengths of the fish"),
    },
    "source": {
        "reported": say("reported for the year"),
        "summed from months": say("summed from months"),
        "completed from months": say("estimated in part"),
        "closed": say("closure"),
        "in course": say("year in course"),
    },
    "job": {
        "ingest": say("Sources"),
        "season": say("Review of the season"),
        "publish": say("Bulletin"),
        "backup": say("Backups"),
    },
    "status": {
        "running": say("under way"),
        "succeeded": say("done"),
        "failed": say("failed"),
        "abandoned": say("interrupted"),
    },
    "model": {
        "catch-limit": say("catch limit"),
        "advice": say("advice of the model alone"),
        "comparison": say("comparison of models"),
        "standard-effort": say("standard effort"),
        "logistic": say("logistic growth"),
        "surplus": say("surplus production"),
        "allen": say("size limit"),
        "allen-sensitivity": say("size limit"),
        "size-indicators": say("sizes in the catch"),
        "von-bertalanffy": say("growth"),
        "catch-curve": say("catch curve"),
        "yield-per-recruit": say("yield per recruit"),
        "egg-production": say("egg production"),
        "recruitment": say("recruitment"),
    },
}
_CODED = {*_VALUES, "target", "choice", "unit"}


def heading_of(column: str) -> Text | str:
    return _HEADINGS.get(column, column)


def value_of(column: str, value: object) -> object:
    if column not in _CODED or value is None:
        return value
    return _VALUES.get(column, {}).get(value) or name_of(str(value))
