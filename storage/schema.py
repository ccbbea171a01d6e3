"""The private tables, as the code sees them. Only the migrations create them; a test keeps both in step.

Months are YYYY-MM text, times are UTC text, and flags are 0 or 1, so that one query serves every database.
"""

from datetime import UTC, datetime

from sqlalchemy import Column, Dialect, Double, ForeignKey, Index, Integer, MetaData, Table, Text
from sqlalchemy.types import TypeDecorator

import phrasing

QUANTILE_COLUMNS = ("q025", "q050", "q100", "q250", "q500", "q750", "q900", "q950", "q975")


def stamp(moment: datetime) -> str:
    return moment.astimezone(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")


class Moment(TypeDecorator[datetime]):
    """A time as UTC text. SQLite's own DATETIME would drop the offset."""

    impl = Text
    cache_ok = True

    def process_bind_param(self, value: datetime | None, dialect: Dialect) -> str | None:
        return None if value is None else stamp(value)

    def process_result_value(self, value: str | None, dialect: Dialect) -> datetime | None:
        return None if value is None else datetime.fromisoformat(value)


def in_both_languages(column: str, words: phrasing.Text | str) -> dict[str, str]:
    """The values of a column and of its Spanish twin. PostgreSQL cannot hold a NUL."""
    text = phrasing.as_text(words)
    return {column: text.en.replace("\0", ""), f"{column}_es": text.es.replace("\0", "")}


metadata = MetaData()


def _key(name: str) -> Column[str]:
    return Column(name, Text, primary_key=True)


def _part_of(owner: str) -> Column[int]:
    return Column(f"{owner}_id", Integer, ForeignKey(f"{owner}.id"), primary_key=True)


def _belongs_to(owner: str) -> Column[int]:
    return Column(f"{owner}_id", Integer, ForeignKey(f"{owner}.id"), nullable=False)


def _texts(*names: str) -> list[Column[str]]:
    return [Column(name, Text, nullable=False) for name in names]


def _later(*names: str) -> list[Column[str]]:
    """Texts that the rows of earlier releases lack."""
    return [Column(name, Text) for name in names]


def _counts(*names: str) -> list[Column[int]]:
    return [Column(name, Integer, nullable=False) for name in names]


def _numbers(*names: str, nullable: bool = True) -> list[Column[float]]:
    return [Column(name, Double, nullable=nullable) for name in names]


def _result(name: str, *columns: Column[str] | Column[int] | Column[float]) -> Table:
    """A table of what runs found. `position` keeps the rows in the order in which they were made."""
    return Table(name, metadata, _part_of("run"), Column("position", Integer, primary_key=True), *columns)


store_setting = Table("store_setting", metadata, _key("name"), *_texts("value"))

# `revision` counts the changes to a fishery: each import, undoing and change of settings adds one.
fishery = Table(
    "fishery",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("name", Text, nullable=False, unique=True),
    *_counts("revision", "yearly_revision"),
    Column("created_at", Moment, nullable=False),
    Column("changed_at", Moment, nullable=False),
)

# A NULL value returns the setting to its default.
setting = Table(
    "setting",
    metadata,
    _part_of("fishery"),
    Column("revision", Integer, primary_key=True),
    _key("name"),
    Column("value", Text),
)

# `units` is a JSON object of the settings that the file named, such as effort_unit.
data_import = Table(
    "data_import",
    metadata,
    Column("id", Integer, primary_key=True),
    _belongs_to("fishery"),
    *_counts("revision", "new", "changed", "unchanged"),
    *_texts("kind", "file", "units", "report"),
    Column("report_es", Text),
    Column("imported_at", Moment, nullable=False),
    # The earliest month or year to which it brought a new value.
    Column("first_new", Text),
    Column("undone_revision", Integer),
    # The digest of its plan, and that of all the values that it stated.
    Column("plan", Text),
    Column("digest", Text),
    # As JSON, the rows that it gave just as they stood, which `observation` does not hold again.
    Column("repeats", Text),
    Column("batch", Integer),
    Index("data_import_by_fishery", "fishery_id", "kind"),
    # Settings are read often, and this spares them the long rows of years of daily imports.
    Index("data_import_by_revision", "fishery_id", "revision", "undone_revision", "kind", "units"),
)

observation = Table(
    "observation",
    metadata,
    _part_of("data_import"),
    _key("row_key"),
    _key("variable"),
    *_numbers("value", nullable=False),
)

import_plan = Table("import_plan", metadata, _key("digest"), *_texts("text"))

# What an import's plan left unexplained: its keys as a JSON list, and the words in which that was said.
layout = Table(
    "layout",
    metadata,
    _part_of("data_import"),
    *_texts("unexplained", "words", "words_es"),
    Column("confirmed_by", Text),
)

# As JSON, what the observations have come to since `revision`. It can always be made again from them.
ledger = Table("ledger", metadata, _part_of("fishery"), *_counts("revision"), *_texts("contents"))

# From this revision of a total on, the id and revision of each of its parts, as a JSON object.
membership = Table(
    "membership",
    metadata,
    _part_of("fishery"),
    Column("revision", Integer, primary_key=True),
    *_texts("parts"),
)

# As JSON, each state that the store's climate indices have had, and a fishery's from a revision on.
climate_state = Table(
    "climate_state", metadata, Column("digest", Text, primary_key=True), *_texts("contents")
)
climate_pin = Table(
    "climate_pin",
    metadata,
    _part_of("fishery"),
    Column("revision", Integer, primary_key=True),
    *_texts("digest"),
)

# These three hold what the observations now amount to, and are rewritten whenever those change.
month_record = Table(
    "month_record",
    metadata,
    _part_of("fishery"),
    _key("month"),
    *_numbers("catch", "effort", "cpue", "sst", "upwelling"),
    *_counts("closed", "unfinished", "cpue_supplied", "provisional"),
)

year_record = Table(
    "year_record",
    metadata,
    _part_of("fishery"),
    Column("year", Integer, primary_key=True),
    *_numbers("catch", "effort", "cpue", "other_catch", "sst"),
    *_texts("source"),
)

climate_record = Table(
    "climate_record",
    metadata,
    _part_of("fishery"),
    _key("month"),
    _key("name"),
    *_numbers("value", nullable=False),
)

# One month's trips, stored once however many imports give them. `catch` and `effort` are their sums.
trip_set = Table(
    "trip_set",
    metadata,
    Column("id", Integer, primary_key=True),
    _belongs_to("fishery"),
    *_texts("month", "digest"),
    *_counts("size"),
    *_numbers("catch", "effort"),
    Column("last_day", Text),
)

# A row covers `days` days from its date. `week` is the first day of a week that is cut by a month's end.
trip = Table(
    "trip",
    metadata,
    _part_of("trip_set"),
    Column("position", Integer, primary_key=True),
    *_texts("date"),
    *_counts("days"),
    *(Column(name, Text) for name in ("vessel", "area", "gear", "week")),
    *_numbers("catch", "effort", "mean_weight"),
)

trip_import = Table("trip_import", metadata, _part_of("data_import"), _part_of("trip_set"))

# The sets that now stand, rewritten with `month_record`. A total's are those of its parts.
trip_record = Table("trip_record", metadata, _part_of("fishery"), _part_of("trip_set"))

# How the fishery first spelt each vessel, ground and gear.
spelling = Table("spelling", metadata, _part_of("fishery"), _key("role"), _key("name"))

source = Table(
    "source",
    metadata,
    _part_of("fishery"),
    _key("name"),
    *_texts("location", "options"),
    Column("plan", Text),
)

# Files that ingest has dealt with, in order, so that none is imported twice.
ingested_file = Table(
    "ingested_file",
    metadata,
    _part_of("fishery"),
    _key("source"),
    Column("position", Integer, primary_key=True),
    *_texts("file", "digest"),
)

run = Table(
    "run",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("fishery_id", Integer, ForeignKey("fishery.id")),
    *_texts("job", "status", "message", "version", "inputs"),
    Column("message_es", Text),
    Column("started_at", Moment, nullable=False),
    Column("finished_at", Moment),
    Column("as_of", Text),
    Column("revision", Integer),
    Column("origin", Text),
    Column("warned", Integer),
    # These five are set only on a run that wrote results.
    Column("fingerprint", Text),
    Column("settings", Text),
    Column("effort_unit", Text),
    Column("cpue_unit", Text),
    Column("cpue_supplied", Integer),
    Index("run_by_fishery", "fishery_id", "job", "id"),
    Index("run_by_status", "status"),
)

forecast = _result(
    "forecast",
    *_texts("target", "model", "month"),
    *_counts("horizon"),
    *_numbers(*QUANTILE_COLUMNS, nullable=False),
)

month_outlook = _result(
    "month_outlook",
    *_texts("target", "month"),
    *_counts("horizon", "closed", "indicative"),
    *_numbers("normal", "normal_low", "normal_high", "p_below", "p_near", "p_above", "last_year", "change"),
    *_numbers("p_closed"),
)

season_total = _result(
    "season_total",
    *_texts("first_month", "last_month"),
    *_counts("months_observed", "months_forecast", "months_provisional"),
    Column("quota_month", Text),
    *_numbers("observed", "previous", "quota", "quota_used", "p_quota"),
    *_numbers(*QUANTILE_COLUMNS, nullable=False),
)

provisional_month = _result(
    "provisional_month", *_texts("month", "basis"), *_numbers("reported", *QUANTILE_COLUMNS, nullable=False)
)

part_forecast = _result(
    "part_forecast",
    *_texts("part", "month"),
    *_numbers("reported"),
    *_numbers(*QUANTILE_COLUMNS, nullable=False),
)

# `first_month` opens the year to which the limit applies.
advice = _result(
    "advice",
    *_texts("basis", "first_month"),
    Column("held_by", Text),
    *_counts("year"),
    *_numbers("catch_limit", "effort_limit", "p_depleted"),
    *_numbers(*(f"{name}{end}" for name in ("b_bmsy", "f_fmsy", "msy") for end in ("", "_lower", "_upper"))),
)

# The columns are those of `storage.reviews.IssuedReview`.
review = _result(
    "review",
    *_texts("season", "first_month", "as_of", "basis"),
    *_counts("dated"),
    *_numbers("landed", nullable=False),
    *_numbers("catch_limit", "quota", "p_closing", "initial_biomass", "biomass", "escapement"),
    *(Column(name, Text) for name in ("closing_date", "closing_early", "closing_late", "limit_date")),
)

# The standardised index. A year's own row has no `month`.
index_value = _result(
    "index_value", *_counts("year"), Column("month", Text), *_numbers("value", "lower", "upper", "nominal")
)

skill = _result(
    "skill",
    *_texts("target", "model"),
    *_counts("horizon", "n"),
    *_numbers("wis", "mase", "cover80", "cover95", "relative_wis"),
)

estimate = _result(
    "estimate",
    *_texts("model", "series", "quantity", "unit", "basis", "status"),
    Column("year", Integer),
    *_numbers("value", "lower", "upper"),
    *_later("unit_es", "basis_es"),
)

# `x` and `y` are JSON lists: a curve is only ever read whole.
curve = _result(
    "curve", *_texts("model", "series", "quantity", "unit", "x_name", "x", "y"), *_later("unit_es")
)

# `wording` is the text with its values apart, as `phrasing.stored` writes it.
fit_check = _result(
    "fit_check",
    *_texts("model", "name", "outcome", "text_en", "text_es"),
    *_numbers("value", "threshold"),
    *_later("wording"),
)

note = _result(
    "note", *_texts("model", "series", "code", "severity", "text_en", "text_es"), *_later("wording")
)

# A bulletin, from its draft to its publication. `replaces` is the number of an earlier one.
issue = Table(
    "issue",
    metadata,
    Column("id", Integer, primary_key=True),
    _belongs_to("fishery"),
    _belongs_to("run"),
    *_counts("number"),
    Column("replaces", Integer),
    *_texts("period", "status", "fingerprint", "basis", "contents", "figures", "folder"),
    *_texts("summary_en", "summary_es", "note_en", "note_es"),
    Column("made_at", Moment, nullable=False),
    Column("approved_at", Moment),
    Column("approved_by", Text),
    Column("published_at", Moment),
    Column("discarded_at", Moment),
    Index("issue_by_fishery", "fishery_id", "id"),
)

# Every version of an editor's summary or note. `run_id` is the publish run whose figures it was written for.
editor_text = Table(
    "editor_text",
    metadata,
    Column("id", Integer, primary_key=True),
    _belongs_to("fishery"),
    _belongs_to("run"),
    *_texts("period", "part", "language", "text"),
    *_counts("set_aside"),
    Column("saved_at", Moment, nullable=False),
    Index("editor_text_by_fishery", "fishery_id", "id"),
)
