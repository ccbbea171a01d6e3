"""The catch limit as a person reads it in a terminal."""

from forecasting.results import Estimate
from jobs.cli.terminal import harmless, print_prose, print_table
from jobs.locale.language import spoken
from jobs.outputs.issue import LIMIT
from jobs.outputs.lookup import Lookup
from jobs.outputs.tables import DataTable
from phrasing import Text, joined, say

MEANINGS = {
    "catch_limit": say("catch limit"),
    "effort_limit": say("effort limit"),
    "b_bmsy": say("B/Bmsy"),
    "f_fmsy": say("F/Fmsy"),
    "msy": say("MSY"),
    "effort_msy": say("MSY effort"),
    "optimal_effort": say("optimal effort"),
    "collapse_effort": say("collapse limit"),
}
_OPENING = ("limit", "basis", "status")
_RISKS = {"p_overfishing": "overfishing", "p_depleted": "depleted", "long_term_p_depleted": "in 10 years"}


def cells(estimate: Estimate | None) -> tuple[str, str]:
    if estimate is None:
        return "", ""
    return spoken().number(estimate.value), spoken().span(estimate.lower, estimate.upper)


def print_figures(found: Lookup, model: str, title: Text, effort_unit: Text) -> None:
    rows = [
        (meaning, *cells(one), effort_unit if one.unit == effort_unit.en else one.unit, one.basis)
        for quantity, meaning in MEANINGS.items()
        for one in found.all(model, quantity)
    ]
    print_table(DataTable(("", "value", "95% range", "unit", "basis"), rows, harmless(title)))


def print_opening(found: Lookup) -> None:
    """The limit or the reason for none, and every warning that bears on it."""
    if opening := [note.text for note in found.notes(LIMIT, *_OPENING)]:
        print_prose(joined(opening))
    for note in found.notes(LIMIT):
        if note.severity != "info":
            print_prose(
                note.text if note.severity == "failure" else say("Warning: {notice}", notice=note.text)
            )


def print_limit(found: Lookup, effort_unit: Text) -> None:
    if not found.last(LIMIT, "catch_limit"):
        return
    print_figures(found, LIMIT, say("The limit and the state of the stock"), effort_unit)
    headings = {"catch": "catch (t)", "effort": harmless(say("effort ({unit})", unit=effort_unit)), **_RISKS}
    shown = [quantity for quantity in headings if found.series(LIMIT, quantity)]
    words = spoken()
    rows = [
        (
            harmless(words.name(option)),
            *(
                (words.chance if each in _RISKS else words.number)(found.value(LIMIT, each, option))
                for each in shown
            ),
        )
        for option in found.series(LIMIT, "catch")
    ]
    print_table(
        DataTable(("option", *map(headings.__getitem__, shown)), rows, harmless(say("Options by catch")))
    )
    for note in found.notes(LIMIT):
        if note.severity == "info" and note.code not in _OPENING:
            print_prose(note.text)
