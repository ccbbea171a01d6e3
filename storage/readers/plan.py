"""How one table is read, as plain data. `plan_text` says what each field means, to whoever edits one."""

from dataclasses import dataclass, field
from typing import Literal

from storage.record.kinds import COUNTED_TIME, KINDS, Kind

TIME = ("year", "month", "day", "date", "hour")
# Keys that only some kinds have, and parts of a year that are brought to months or years.
OTHER_KEYS = ("quarter", *COUNTED_TIME, "sex", "survey", "vessel_class", "age")
# Figures whose variable each row names, in the column of the role `variable`.
UNNAMED = "value"
LABEL_ROLES = ("part", "same", "version", "split", "variable", "ignore")
OTHER_ROLES = (UNNAMED, "total", "factor", "outside", *LABEL_ROLES)
ADDITIVE = frozenset(
    {"catch", "effort", "other_catch", "catch_with_effort", "count", "vessels", "hold_capacity"}
)
# What the column of the role `factor` multiplies, from a sample to the whole.
RAISED = frozenset({"catch", "count"})
TRUTHS = ("closed", "imputed", "provisional", "plus")
LEVELS = ("row", "set", "day", "trip")
# What a column may say of each trip, day or week, whatever its role in the sums.
OF_TRIPS = ("vessel", "area", "gear", "mean_weight")

Order = Literal["dmy", "mdy", "ymd"]
Scale = Literal["log", "log10", "cumulative", "hh.mm"]
Grain = Literal["periods", "days", "trips", "fish"]
Tells = Literal["trip", "ticket", "vessel", "place", "set", "species"]
Gives = Literal["vessel", "area", "gear", "mean_weight", "nothing"]
Why = Literal["unknown", "remark", "numbering", "units", "unused", "asked", "row_cpue"]
# For pydantic, which checks a plan that comes from a file.
_STRICT = {"extra": "forbid"}


@dataclass
class ColumnPlan:
    __pydantic_config__ = _STRICT

    header: str = ""
    role: str = "ignore"
    why: Why | None = None
    made: Literal["year", "headings", "numbers"] | None = None
    at: dict[str, str] = field(default_factory=dict)
    unit: str | None = None
    unit_column: int | None = None
    scale: Scale | None = None
    decimal: Literal[".", ","] | None = None
    date_order: Order | None = None
    fill_down: bool = False
    tells: Tells | None = None
    gives: Gives | None = None
    keep: list[str] = field(default_factory=list)
    drop: list[str] = field(default_factory=list)
    means: dict[str, str] = field(default_factory=dict)

    @property
    def use(self) -> str:
        """As --column would name it."""
        return self.gives if self.gives and self.gives != "nothing" and self.role != "split" else self.role


@dataclass
class Plan:
    __pydantic_config__ = _STRICT

    unanswered: list[str] = field(default_factory=list)
    kind: str = "monthly"
    member: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    separator: Literal["\t", ";", "|", ",", "wide spaces", "spaces"] | None = None
    box: list[float] = field(default_factory=list)
    language: str | None = None
    header_rows: list[int] = field(default_factory=list)
    first_row: int | None = None
    last_row: int | None = None
    skip_rows: list[int] = field(default_factory=list)
    title_says: list[str] | None = None
    across: str | None = None
    year: int | Literal["title", "headings"] | None = None
    year_inside: int | None = None
    season_start: int | None = None
    season_year: Literal["first", "last"] | None = None
    period: Literal["day", "end", "week-start", "week-end"] | None = None
    missing: list[str] = field(default_factory=list)
    zero: list[str] = field(default_factory=list)
    dash: Literal["zero", "missing"] | None = None
    rows: Grain = "periods"
    count_rows: Literal["effort", "count"] | None = None
    effort_of: Literal["row", "set", "day", "trip"] | None = None
    repeats: Literal["keep", "drop"] | None = None
    prefer: list[str] = field(default_factory=list)
    columns: list[ColumnPlan] = field(default_factory=list)

    @property
    def holding(self) -> Kind:
        # Each climate index is read as a variable of its month, such as climate_oni.
        return KINDS["monthly" if self.kind == "climate_index" else self.kind]

    def stands_for(self, said: str) -> str:
        return KINDS[self.kind].stands_for.get(said, said)

    def having(self, *roles: str) -> list[int]:
        """Columns go by their position, from 0."""
        return [i for i, column in enumerate(self.columns) if column.role in roles]

    def telling(self, *what: Tells) -> list[int]:
        return [i for i, column in enumerate(self.columns) if column.tells in what]

    @property
    def is_weekly(self) -> bool:
        return self.period in ("week-start", "week-end") or ("week" in self.keys and "month" not in self.keys)

    @property
    def is_logbook(self) -> bool:
        """Whether its rows are trips, days or weeks of fishing, which are kept beside their months."""
        is_running = any(column.scale == "cumulative" for column in self.columns)
        is_finer = self.rows in ("trips", "days") or self.is_weekly
        return self.kind == "monthly" and is_finer and not is_running and bool(self.having("catch", UNNAMED))

    @property
    def is_split(self) -> bool:
        """By a column of names, or with a fishery for each column of figures."""
        return any(column.role == "split" or "split" in column.at for column in self.columns)

    def is_key(self, role: str) -> bool:
        return role in (*TIME, *COUNTED_TIME, "quarter", *self.holding.keys)

    @property
    def keys(self) -> dict[str, int]:
        return {column.role: i for i, column in enumerate(self.columns) if self.is_key(column.role)}

    @property
    def anchors(self) -> list[int]:
        """The columns that say what a row is about, coarsest first."""
        time = ("year", "quarter", "month", *COUNTED_TIME, "date", "day")
        order = (*time, "vessel_class", "survey", "age", "length")
        return [self.keys[name] for name in order if name in self.keys]

    @property
    def values(self) -> dict[str, list[int]]:
        """Each variable's columns: several if they run across, or are to be added up."""
        roles = dict.fromkeys(column.role for column in self.columns)
        return {role: self.having(role) for role in roles if role == UNNAMED or self.holding.holds(role)}

    @property
    def value_columns(self) -> list[int]:
        return self.having(*self.values)

    @property
    def labels(self) -> list[int]:
        return self.having(*LABEL_ROLES)

    @property
    def slots(self) -> list[dict[str, str]]:
        """What the columns that run across stand for. Each row gives a record for each of these."""
        found = {tuple(self.columns[i].at.items()): self.columns[i].at for i in self.value_columns}
        return list(found.values()) or [{}]

    @property
    def headers(self) -> list[str]:
        """Of the columns that stand in the file."""
        return [column.header for column in self.columns if column.made in (None, "numbers")]

    @property
    def section(self) -> int | None:
        return next((i for i, column in enumerate(self.columns) if column.made == "headings"), None)


def is_reading(name: str) -> bool:
    """Whether a variable is a state of the sea, whose rows are averaged."""
    return name in ("sst", "upwelling") or name.startswith("climate_")
