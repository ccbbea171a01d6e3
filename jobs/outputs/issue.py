"""One issue of a fishery's results, with all that is needed to show it: today's, or a past one as it was."""

import base64
from dataclasses import dataclass, field, replace
from datetime import datetime
from functools import cached_property

from sqlalchemy import Connection

from forecasting.monthly.results import HEADLINE, TARGETS, Forecast, MonthOutlook, Outlook
from forecasting.results import Estimate, Findings
from jobs.clock import check_month
from jobs.engine.result_rows import read_findings, read_outlook
from jobs.locale.language import Language, capital
from jobs.outputs.landings import Landings
from jobs.outputs.lookup import Lookup
from jobs.settings.fishery import FisherySettings, Units, in_both
from jobs.settings.typed import parse
from jobs.snapshots.annual import AnnualInputs, annual_inputs, read_annual_inputs
from jobs.snapshots.monthly import MonthlyInputs, monthly_inputs, scored_forecasts
from jobs.snapshots.season import season_inputs
from phrasing import Text, as_text, joined, say, template
from phrasing.calendar.months import season_name
from phrasing.climate import INDICES
from storage.errors import BadInput
from storage.fisheries import Fishery, read_settings
from storage.issues import last_published
from storage.record.history import Record, read_record
from storage.record.row_keys import decode_key
from storage.record.standing_trips import trips_digest
from storage.record.tallies import Month
from storage.results import Row, read_results, standing_advice
from storage.reviews import IssuedReview, advised_limits, review_of
from storage.runs import Run, find_run, newest_at_origin, newest_results

# The model under which the advised limit is stored.
LIMIT = "catch-limit"
_NO_WORDS = as_text("")


def column_heading(target: str, units: Units, say: Language) -> str:
    name = capital(say.name(target))
    return (
        name
        if target == "effort" and not units.effort_is_named
        else f"{name} ({say.label(units.of(target))})"
    )


@dataclass(frozen=True)
class MonthlyPart:
    run: Run
    outlook: Outlook
    inputs: MonthlyInputs
    # Whether data or settings have changed since the run.
    outdated: bool
    scores: list[Row]
    # The catch limit that was advised for the season being forecast.
    advised_limit: float | None = None

    @property
    def lead(self) -> str:
        """Landings come first wherever they are forecast."""
        return "catch" if "catch" in self.targets else next(iter(self.targets), "")

    @property
    def targets(self) -> list[str]:
        """Those with a headline forecast."""
        return [target for target in TARGETS if self.forecasts(target)]

    def forecasts(self, target: str, model: str = HEADLINE) -> list[Forecast]:
        return [item for item in self.outlook.forecasts if (item.target, item.model) == (target, model)]

    def months(self, target: str) -> list[tuple[MonthOutlook, Forecast | None]]:
        """Each month ahead with its headline forecast, which CPUE lacks in a closed month."""
        forecasts = {forecast.month: forecast for forecast in self.forecasts(target)}
        return [
            (month, forecasts.get(month.month)) for month in self.outlook.months if month.target == target
        ]


@dataclass(frozen=True)
class AnnualPart:
    run: Run
    findings: Findings
    inputs: AnnualInputs
    outdated: bool
    # The rows of the standardised index.
    index: list[Row] = field(default_factory=list)

    @cached_property
    def limit(self) -> Estimate | None:
        return Lookup(self.findings).last(LIMIT, "catch_limit")

    @property
    def is_closed(self) -> bool:
        """Whether the limit is as good as nothing."""
        return bool(Lookup(self.findings).notes(LIMIT, "no-directed-fishing"))

    @property
    def ends_in_estimate(self) -> bool:
        """Whether the last year's total was completed from its other months."""
        return int(self.inputs.origin or 0) in self.inputs.estimated

    def name_of(self, year: int | None) -> str:
        """An assessment's year that opens in October 2024 is 2024/25."""
        return season_name(f"{year}-{self.inputs.options.assessment_year_start:02}") if year else ""

    @property
    def year_name(self) -> str:
        """The year that the limit is for."""
        return self.name_of(self.limit.year if self.limit else None)


@dataclass(frozen=True)
class SeasonPart:
    run: Run
    review: IssuedReview
    findings: Findings
    outdated: bool


@dataclass(frozen=True)
class Port:
    """One of the fisheries that a total sums."""

    name: str
    settings: FisherySettings
    months: list[Month]

    @property
    def title(self) -> Text:
        return in_both(self.settings.title, self.settings.title_es, as_text(self.name))

    @cached_property
    def landings(self) -> Landings:
        return Landings(self.months, self.settings)


@dataclass(frozen=True)
class Imprint:
    """What an issue has beyond its results. `jobs.outputs.publishing.numbering` finds it."""

    number: int | None = None
    dated: datetime | None = None
    previous: "Issue | None" = None
    # The number of the previous issue, if this one is for the same period.
    replaces: int | None = None
    draft: bool = False
    # The editor's, for this issue alone.
    summary: Text = _NO_WORDS
    note: Text = _NO_WORDS


@dataclass(frozen=True)
class Issue:
    fishery: Fishery
    settings: FisherySettings
    date: datetime
    # Every month on record, among them any SST and upwelling later than the forecast's origin.
    months: list[Month]
    monthly: MonthlyPart | None
    annual: AnnualPart | None
    # The fingerprints of what the two jobs would work on now.
    data: tuple[str, str]
    ports: list[Port]
    # Each index by month, and each sample's counts by length. A sample is a month's, a year's or undated.
    climate: dict[str, dict[str, float]]
    length_samples: dict[str, dict[float, float]]
    # Those that a yearly file gave.
    reported_catches: dict[int, float]
    season: SeasonPart | None = None
    imprint: Imprint = field(default_factory=Imprint)

    @property
    def review(self) -> IssuedReview | None:
        """The season's review, if it has anything to tell a reader."""
        return self.season.review if self.season and self.season.review.is_news else None

    @property
    def is_reviewed(self) -> bool:
        """Whether the review's limit takes the place of the yearly advice. That for a later year stands."""
        if self.review is None or self.review.own_limit is None:
            return False
        if self.annual is None or self.annual.limit is None:
            return True
        opening = f"{self.annual.limit.year}-{self.annual.inputs.options.assessment_year_start:02}"
        return opening <= self.review.last_month

    @property
    def yearly_limit(self) -> Estimate | None:
        return self.annual.limit if self.annual and not self.is_reviewed else None

    @cached_property
    def landings(self) -> Landings:
        return Landings(self.months, self.settings, self.monthly.outlook.origin if self.monthly else "")

    @property
    def period(self) -> str:
        """The last month that it reports or, with yearly data alone, the last year."""
        if self.monthly:
            return max(self.monthly.outlook.origin, self.landings.last or "")
        return self.landings.last or (self.annual and self.annual.run.origin) or ""

    @property
    def yearly_catches(self) -> dict[int, float]:
        years = self.annual.inputs.years if self.annual else []
        return {year.year: year.catch for year in years if year.catch is not None}

    @property
    def units(self) -> Units:
        part = self.monthly or self.need_annual()
        return part.inputs.units

    def heading(self, target: str, say: Language) -> str:
        if target == "catch":
            return say("Landings (t)")
        return column_heading(target, self.units, say)

    @property
    def data_source(self) -> Text:
        return in_both(self.settings.data_source, self.settings.data_source_es, _NO_WORDS)

    @property
    def word_template(self) -> bytes:
        return base64.b64decode(self.settings.word_template.partition(",")[2])

    @property
    def title(self) -> Text:
        return in_both(self.settings.title, self.settings.title_es, as_text(self.fishery.name))

    @property
    def editor_note(self) -> Text:
        return in_both(self.settings.editor_note, self.settings.editor_note_es, _NO_WORDS)

    @property
    def runs(self) -> list[Run]:
        return [part.run for part in (self.monthly, self.annual, self.review and self.season) if part]

    def language(self, code: str) -> Language:
        return Language(code, decimal_point=self.settings.decimal_mark == "point")

    def _lacking(self, finding: Text, job: str) -> BadInput:
        remedy = say("Import its data, then: cardumen run {job}", job=job)
        return BadInput(finding.fill(fishery=self.fishery.name).with_remedy(remedy, imports=True))

    def need_monthly(self) -> MonthlyPart:
        if self.monthly is None:
            raise self._lacking(template("{fishery} has no forecast yet."), "monthly")
        return self.monthly

    def need_annual(self) -> AnnualPart:
        if self.annual is None:
            raise self._lacking(template("{fishery} has no assessment yet."), "annual")
        return self.annual

    def need_season(self) -> SeasonPart:
        if self.season is None:
            raise self._lacking(template("{fishery} has no review of the season yet."), "season")
        return self.season

    def need_results(self) -> None:
        if not self.runs:
            raise self._lacking(template("{fishery} has no results yet."), "due")


def _monthly_part(
    connection: Connection, fishery: Fishery, run: Run | None, now: MonthlyInputs, season: SeasonPart | None
) -> MonthlyPart | None:
    outlook = read_outlook(connection, run) if run else None
    if run is None or outlook is None:
        return None
    inputs, then = now, replace(fishery, revision=run.revision or 0)
    if run.as_of or now.fingerprint != run.fingerprint:
        inputs = monthly_inputs(
            read_record(connection, then).until(run.as_of), read_settings(connection, then)
        )
    scores = [] if run.as_of else scored_forecasts(connection, then, inputs.months)
    yearly = [] if run.as_of else standing_advice(connection, fishery)
    limits = advised_limits(yearly, season.review if season else None)
    limit = limits.get(outlook.season.first_month) if outlook.season else None
    return MonthlyPart(run, outlook, inputs, not run.as_of and inputs != now, scores, limit)


def _annual_part(
    connection: Connection, fishery: Fishery, run: Run | None, now: AnnualInputs
) -> AnnualPart | None:
    if run is None:
        return None
    inputs, then = now, replace(fishery, revision=run.revision or 0)
    if run.as_of or now.fingerprint != run.fingerprint:
        inputs = read_annual_inputs(connection, then, run.as_of)
    index = read_results(connection, run.id, "index_value")
    return AnnualPart(run, read_findings(connection, run), inputs, not run.as_of and inputs != now, index)


def _season_part(
    connection: Connection, fishery: Fishery, run: Run | None, record: Record, *, is_past: bool
) -> SeasonPart | None:
    if run is None or (review := review_of(connection, run)) is None:
        return None
    now = None if is_past else season_inputs(connection, fishery, record)
    outdated = not is_past and (now and now.fingerprint) != run.fingerprint
    return SeasonPart(run, review, read_findings(connection, run), outdated)


def _climate(record: Record) -> dict[str, dict[str, float]]:
    """Its own indices or, if it has none, the most trusted of the store's."""
    indices = record.climate()
    own = {str(decode_key("climate_index", key)[1]).lower() for key in record.of("climate_index")}
    shown = own or [index.name for index in INDICES if index.name in indices][:1]
    return {name: values for name, values in indices.items() if name in shown}


def _length_samples(record: Record) -> dict[str, dict[float, float]]:
    samples: dict[str, dict[float, float]] = {}
    for kind in ("length_sample", "monthly_length_sample"):
        for key, row in record.of(kind).items():
            period, length = decode_key(kind, key)
            if row.get("count", 0) > 0 and float(length) > 0:
                samples.setdefault(str(period or ""), {})[float(length)] = row["count"]
    return samples


def load_issue(connection: Connection, fishery: Fishery, now: datetime, at: Run | None = None) -> Issue:
    """The newest results or, with `at`, those that stood when that run ended, with the data of that day."""
    as_of = at.as_of if at else None
    if at:
        fishery = replace(fishery, revision=at.revision or 0)
    record, settings = read_record(connection, fishery), read_settings(connection, fishery)
    monthly, annual, reviewed = (
        newest_results(connection, job, fishery, as_of=as_of, until_run=at.id if at else None)
        for job in ("monthly", "annual", "season")
    )
    now_monthly = monthly_inputs(record, settings)
    now_annual = annual_inputs(record, settings, trips_digest(connection, fishery))
    known = record.until(as_of)
    season = _season_part(connection, fishery, reviewed, record, is_past=at is not None)
    return Issue(
        fishery,
        parse(FisherySettings, settings),
        at.started_at if at else now,
        known.months(),
        _monthly_part(connection, fishery, monthly, now_monthly, season),
        _annual_part(connection, fishery, annual, now_annual),
        (now_monthly.fingerprint, now_annual.fingerprint),
        [
            Port(name, parse(FisherySettings, part.settings), part.months())
            for name, part in known.parts.items()
        ],
        _climate(known),
        _length_samples(known),
        {int(year): row["catch"] for year, row in known.of("annual").items() if "catch" in row},
        season,
    )


def choose_run(
    connection: Connection, fishery: Fishery, run_id: int | None, origin: str | None
) -> Run | None:
    """The run that --run or --origin names. An origin means its last publication, if it had one."""
    listing = say(
        "`{command}` lists the runs.",
        command='cardumen sql "SELECT run_id, job, fishery, origin, status FROM job_runs"',
    )
    if run_id is not None and origin is not None:
        raise BadInput.say("Give --run or --origin, not both.")
    if origin is not None:
        check_month(origin, "--origin")
        if published := last_published(connection, fishery, origin=origin):
            return find_run(connection, published.run_id)
        found = [newest_at_origin(connection, job, fishery, origin) for job in ("publish", "monthly")]
        if (run := found[0] or found[1]) is None:
            raise BadInput(
                joined(
                    [
                        say(
                            "{fishery} has no issue made from data up to {origin}.",
                            fishery=fishery.name,
                            origin=origin,
                        ),
                        listing,
                    ]
                )
            )
        return run
    if run_id is None:
        return None
    run = find_run(connection, run_id)
    if run is None or run.fishery_id != fishery.id or run.status != "succeeded" or run.job == "ingest":
        raise BadInput(
            joined(
                [
                    say(
                        "Run {id} is not a successful monthly, annual, season or publish run of {fishery}.",
                        id=run_id,
                        fishery=fishery.name,
                    ),
                    listing,
                ]
            )
        )
    return run
