"""What every analysis hands back: estimates, curves, checks and notes."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Literal

from phrasing import Invalid, Remedy

# A model from outside takes these two from here.
from phrasing import Text as Text
from phrasing import say as say

Status = Literal["accepted", "doubtful", "not identifiable"]
Severity = Literal["info", "warning", "failure"]

# Stand-ins for the fishery's own units, which the models do not know. They may be part of a longer unit.
EFFORT_UNIT = "{effort}"
CPUE_UNIT = "{cpue}"


class CannotFit(Invalid):
    """The data do not allow this model. The text gives the cause and, where there is one, the remedy."""


class NotIdentifiable(CannotFit):
    """The model can be run, but the data do not determine its answer."""


@dataclass(frozen=True)
class Estimate:
    """One number. `lower` and `upper` bound its 95% interval; `basis` says which weight, stock or effort.

    A `unit` or `basis` that has words in it comes from `phrasing.term`, and so can be translated.
    """

    model: str
    quantity: str
    value: float
    lower: float | None = None
    upper: float | None = None
    unit: str = ""
    series: str = ""
    year: int | None = None
    basis: str = ""
    status: Status = "accepted"


@dataclass(frozen=True)
class Curve:
    """A result over something other than years: a correlation by lag, yield by effort, biomass by age."""

    model: str
    quantity: str
    x_name: str
    x: tuple[float, ...]
    y: tuple[float, ...]
    unit: str = ""
    series: str = ""


@dataclass(frozen=True)
class Check:
    """One item of a fit's checklist. `skipped` means that the data did not allow the test."""

    model: str
    name: str
    outcome: Literal["passed", "doubtful", "failed", "skipped"]
    text: Text
    value: float | None = None
    threshold: float | None = None


@dataclass(frozen=True)
class Note:
    """Something that the reader should know. A `failure` says why a model gave no result.

    `text` is all of it, as the operator reads it. `Text.with_remedy` marks the part that gives orders.
    """

    model: str
    code: str
    text: Text
    severity: Severity = "info"
    series: str = ""

    @property
    def finding(self) -> Text:
        return self.text.finding

    @property
    def remedies(self) -> list[Remedy]:
        return [each for each in self.text.walk() if isinstance(each, Remedy)]

    @property
    def values(self) -> dict[str, object]:
        """The finding's, by their placeholders' names."""
        named = (item for each in self.finding.walk() for item in each.values.items())
        return {name: value for name, value in named if name.isidentifier()}


@dataclass(frozen=True)
class Findings:
    """The output of one or more analyses. An estimate is unique by model, series, quantity and year."""

    estimates: tuple[Estimate, ...] = ()
    curves: tuple[Curve, ...] = ()
    checks: tuple[Check, ...] = ()
    notes: tuple[Note, ...] = ()

    def __add__(self, other: Findings) -> Findings:
        return Findings(
            self.estimates + other.estimates,
            self.curves + other.curves,
            self.checks + other.checks,
            self.notes + other.notes,
        )

    @staticmethod
    def of(items: Iterable[Estimate | Curve | Check | Note]) -> Findings:
        items = list(items)
        return Findings(
            tuple(item for item in items if isinstance(item, Estimate)),
            tuple(item for item in items if isinstance(item, Curve)),
            tuple(item for item in items if isinstance(item, Check)),
            tuple(item for item in items if isinstance(item, Note)),
        )

    def with_status(self, status: Status) -> Findings:
        return replace(self, estimates=tuple(replace(item, status=status) for item in self.estimates))


def spell_years(years: Iterable[int]) -> str:
    """Years in order, with runs joined: "1954-1961, 1970"."""
    runs: list[list[int]] = []
    for year in sorted(years):
        if runs and year == runs[-1][-1] + 1:
            runs[-1].append(year)
        else:
            runs.append([year])
    return ", ".join(str(run[0]) if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)


def failure_note(model: str, error: Exception, series: str = "") -> Note:
    """Why a model gave no result: its own reason, or an error that it did not foresee."""
    if isinstance(error, CannotFit):
        code = "not-identifiable" if isinstance(error, NotIdentifiable) else "cannot-fit"
        return Note(model, code, error.text, "failure", series)
    text = say(
        "The fit stopped on an unexpected error ({error}).",
        error=f"{type(error).__name__}: {error}",
    )
    return Note(model, "error", text, "failure", series)


def attempt(model: str, analysis: Callable[[], Findings], series: str = "") -> Findings:
    """Run one analysis, so that its failure is recorded with the reason and stops no other."""
    try:
        return analysis()
    except Exception as error:
        return Findings(notes=(failure_note(model, error, series),))
