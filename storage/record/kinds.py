"""The kinds of data that a fishery can hold. A new kind is one entry here, and the words for its headers."""

import re
from collections.abc import Callable, Mapping, Set
from dataclasses import dataclass, field

from phrasing import Text, sense

Row = dict[str, float]
# One kind's values: for each row's key, the variables that have a value.
Values = dict[str, Row]


@dataclass(frozen=True)
class Kind:
    """A tidy table: its key columns and its variables."""

    # What programs and `--kind` call it. Its other languages are for people.
    label: Text
    keys: tuple[str, ...]
    variables: tuple[str, ...]
    # Whether a table whose columns have these meanings is of this kind.
    is_shown_by: Callable[[Set[str]], object] = lambda _: False
    # Further variables are those whose names start so, such as index_trawl.
    prefixes: tuple[str, ...] = ()
    # What a header means in this kind, which has no variable of the header's own name.
    stands_for: Mapping[str, str] = field(default_factory=dict, hash=False)
    # What its figures are, where a table does not say.
    usual_variable: str | None = None
    # Whether a table with no year is taken, under the year 0.
    may_lack_year: bool = False
    # Whether it has one figure a period for each variable, so that it has a span and a level.
    is_series: bool = False
    # Whether the parts of a year, such as its quarters, may be added up to it.
    adds_to_years: bool = False
    # Whether the yearly analyses read its rows, and not merely the years that are tallied from them.
    is_assessed: bool = True

    @property
    def name(self) -> str:
        return self.label.en

    def holds(self, name: str) -> bool:
        """Whether a file that is read as this kind may give this variable."""
        # An assessment's summary has the catch beside the recruits, and gives a table of each kind.
        if name in self.variables or (self.name, name) == ("recruitment", "catch"):
            return True
        prefixes = ("climate_",) if self.name == "monthly" else self.prefixes
        return bool(name.startswith(prefixes) and re.fullmatch(r"[a-z]+_\w+", name))


# `month` is YYYY-MM text; these are text too. Every other key is a number.
TEXT_KEYS = frozenset({"month", "vessel_class", "survey", "sex", "name"})

FISHING = ("catch", "effort", "cpue")
MEASURED = (*FISHING, "sst", "upwelling")
# Where a month's figure was made from dated rows, how many of the month's days it rests on.
DAYS = {name: f"{name}_days" for name in MEASURED}
# These qualify a row's figures, and are not counted among them.
BOOKKEEPING = frozenset(
    {"catch_with_effort", "plus", "provisional", *DAYS.values(), *(f"provisional_{name}" for name in FISHING)}
)

# Counted from the start of the year, in place of a month and its day.
COUNTED_TIME = ("week", "day_of_year")
_SERIES = {*FISHING, "index"}
_LENGTHS = ("min_length", "mean_length", "max_length")
_SPAWNING = ("spawner_density", "spawner_biomass", "recruits")


def _is_age_composition(names: Set[str]) -> object:
    return names & {"percent", "count", "catch"} and not names & {"mature", "weight", "length", "mean_length"}


def _is_length_sample(names: Set[str]) -> bool:
    return "length" in names and names.isdisjoint({*_SERIES, *_LENGTHS, "sst", "upwelling"})


def _is_recruitment(names: Set[str]) -> object:
    return names & {*_SPAWNING} and (not names & _SERIES or {"recruits", "spawner_biomass"} <= names)


# In the order in which a table is tried against them.
_KINDS = (
    Kind(
        sense("data", "maturity"),
        ("age",),
        ("mature",),
        lambda names: "mature" in names,
        stands_for={"percent": "mature"},
        usual_variable="mature",
    ),
    Kind(
        sense("data", "weight_at_age"),
        ("year", "quarter", "age"),
        ("weight", "imputed"),
        lambda names: "weight" in names,
        usual_variable="weight",
        may_lack_year=True,
    ),
    Kind(
        sense("data", "length_at_age"),
        ("sex", "age"),
        ("length", "count"),
        lambda names: names & {"length", "mean_length"},
        stands_for={"mean_length": "length"},
    ),
    Kind(
        sense("data", "age_composition"),
        ("year", "age"),
        # `plus` is 1 on the last age if it stands for all older fish too.
        ("percent", "count", "plus"),
        _is_age_composition,
        may_lack_year=True,
        stands_for={"catch": "count"},
    ),
    Kind(
        sense("data", "length_sample"),
        ("year", "length"),
        ("count",),
        _is_length_sample,
        may_lack_year=True,
        stands_for={"catch": "count"},
        usual_variable="count",
    ),
    # The reader takes any length sample that has months for this.
    Kind(
        sense("data", "monthly_length_sample"),
        ("month", "length"),
        ("count",),
        stands_for={"catch": "count"},
        usual_variable="count",
    ),
    Kind(
        sense("data", "surveys"),
        ("year", "survey"),
        ("biomass", "cv", "se"),
        lambda names: {"survey", "biomass"} <= names and not names & _SERIES,
        stands_for={"biomass_cv": "cv", "biomass_se": "se"},
        usual_variable="biomass",
    ),
    Kind(
        sense("data", "egg_survey"),
        ("year",),
        ("daily_eggs", "spawning_fraction", "female_fraction", "batch_fecundity", "female_weight"),
        lambda names: names & {"daily_eggs", "spawning_fraction", "batch_fecundity"},
        stands_for={"weight": "female_weight"},
    ),
    Kind(
        sense("data", "monthly"),
        ("month",),
        # `closed` is 1 in a month when fishing was closed. `catch_with_effort` comes from trip rows: the
        # catch of the trips that recorded effort, which is the numerator of their CPUE. `provisional` is 1
        # where a figure was marked as incomplete.
        (*MEASURED, "closed", "catch_with_effort", "provisional"),
        lambda names: names & {"month", "date", *COUNTED_TIME},
        stands_for={"weight": "catch"},
        is_series=True,
        is_assessed=False,
    ),
    # Each index is read from a monthly table, as a variable such as climate_oni.
    Kind(sense("data", "climate_index"), ("month", "name"), ("value",), is_series=True, is_assessed=False),
    Kind(
        sense("data", "lengths"),
        ("year",),
        _LENGTHS,
        lambda names: names & {*_LENGTHS} and not names & _SERIES,
        stands_for={"length": "mean_length"},
    ),
    Kind(
        sense("data", "recruitment"),
        ("year",),
        _SPAWNING,
        _is_recruitment,
        stands_for={"biomass": "spawner_biomass"},
    ),
    Kind(
        sense("data", "fleet"),
        ("year", "vessel_class"),
        ("catch", "effort", "vessels", "hold_capacity"),
        lambda names: "vessel_class" in names,
        adds_to_years=True,
    ),
    Kind(
        sense("data", "annual"),
        ("year",),
        ("catch", "effort", "index", "other_catch", "sst"),
        lambda _: True,
        # An index's error is a further variable: index_cv, index_trawl_se.
        prefixes=("index_", "biomass_"),
        stands_for={
            said + error: name + error
            for said, name in (("cpue", "index"), ("biomass", "biomass_survey"))
            for error in ("", "_cv", "_se")
        },
        is_series=True,
        adds_to_years=True,
    ),
)
KINDS = {kind.name: kind for kind in _KINDS}


def kinds_of(names: Set[str]) -> list[str]:
    """What a table whose columns have these meanings may be. One by age may be of several kinds, or none."""
    by_age = "age" in names
    shown = [kind.name for kind in _KINDS if ("age" in kind.keys) == by_age and kind.is_shown_by(names)]
    return shown if by_age else shown[:1]
