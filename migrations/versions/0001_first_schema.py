"""The first schema: tables and public views. A released migration is never edited."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

QUANTILES = {
    "q025": 0.025,
    "q050": 0.05,
    "q100": 0.1,
    "q250": 0.25,
    "q500": 0.5,
    "q750": 0.75,
    "q900": 0.9,
    "q950": 0.95,
    "q975": 0.975,
}
TYPES = {"text": sa.Text, "integer": sa.Integer, "double": sa.Double}


def table(name: str, key: str, **columns: str) -> None:
    """Columns are listed under their type. A final ? allows NULL, and OTHER_id refers to table OTHER."""
    items: list[sa.schema.SchemaItem] = [sa.PrimaryKeyConstraint(*key.split(), name=f"{name}_key")]
    for kind, names in columns.items():
        for written in names.split():
            column = written.rstrip("?")
            items.append(sa.Column(column, TYPES[kind], nullable=written.endswith("?")))
            if column.endswith("_id"):
                target = f"{column.removesuffix('_id')}.id"
                items.append(sa.ForeignKeyConstraint([column], [target], name=f"{name}_{column}"))
    if name == "fishery":
        items.append(sa.UniqueConstraint("name", name="fishery_name"))
    op.create_table(name, *items)


def result_table(name: str, text: str, integer: str = "", double: str = "") -> None:
    table(name, "run_id position", integer=f"run_id position {integer}", text=text, double=double)


def create_record_tables() -> None:
    table("store_setting", "name", text="name value")
    table("fishery", "id", integer="id revision", text="name created_at changed_at")
    table("setting", "fishery_id revision name", integer="fishery_id revision", text="name value?")
    table(
        "data_import",
        "id",
        integer="id fishery_id revision new changed unchanged undone_revision?",
        text="kind file units report imported_at first_new?",
    )
    op.create_index("data_import_by_fishery", "data_import", ["fishery_id", "kind"])
    table(
        "observation",
        "data_import_id row_key variable",
        integer="data_import_id",
        text="row_key variable",
        double="value",
    )
    table(
        "month_record",
        "fishery_id month",
        integer="fishery_id closed unfinished cpue_supplied",
        text="month",
        double="catch? effort? cpue? sst? upwelling?",
    )
    table(
        "year_record",
        "fishery_id year",
        integer="fishery_id year",
        text="source",
        double="catch? effort? cpue? other_catch? sst?",
    )
    table("source", "fishery_id name", integer="fishery_id", text="name location options")
    table(
        "ingested_file",
        "fishery_id source position",
        integer="fishery_id position",
        text="source file digest",
    )


def create_run_tables() -> None:
    table(
        "run",
        "id",
        integer="id fishery_id? revision? cpue_supplied?",
        text="job status message version inputs started_at finished_at? as_of? origin? "
        "fingerprint? settings? effort_unit? cpue_unit?",
    )
    op.create_index("run_by_fishery", "run", ["fishery_id", "job", "id"])
    op.create_index("run_by_status", "run", ["status"])
    quantiles = " ".join(QUANTILES)
    result_table("forecast", "target model month", "horizon", quantiles)
    result_table(
        "month_outlook",
        "target month",
        "horizon closed indicative",
        "normal? normal_low? normal_high? p_below? p_near? p_above? last_year? change?",
    )
    result_table(
        "season_total",
        "first_month last_month",
        "months_observed months_forecast",
        f"observed? previous? {quantiles}",
    )
    result_table("skill", "target model", "horizon n", "wis? mase? cover80? cover95? relative_wis?")
    result_table("estimate", "model series quantity unit basis status", "year?", "value? lower? upper?")
    result_table("curve", "model series quantity unit x_name x y")
    result_table("fit_check", "model name outcome text_en text_es", double="value? threshold?")
    result_table("note", "model series code severity text_en text_es")


def every(results: str) -> str:
    return f"fishery f JOIN run r ON r.fishery_id = f.id JOIN {results} x ON x.run_id = r.id"


def latest(results: str, *jobs: str) -> str:
    """Each fishery's newest results of these jobs, hindcasts aside."""
    newest = ", ".join(
        f"(SELECT n.id FROM run n WHERE n.fishery_id = f.id AND n.job = '{job}'"
        " AND n.fingerprint IS NOT NULL AND n.as_of IS NULL ORDER BY n.id DESC LIMIT 1)"
        for job in jobs
    )
    return f"fishery f JOIN run r ON r.id IN ({newest}) JOIN {results} x ON x.run_id = r.id"


def flag(condition: str) -> str:
    return f"CASE WHEN {condition} THEN 1 ELSE 0 END"


BAND = "x.q500 AS median, x.q100 AS lo80, x.q900 AS hi80, x.q025 AS lo95, x.q975 AS hi95"
UNIT = "CASE x.target WHEN 'catch' THEN 't' WHEN 'effort' THEN r.effort_unit ELSE r.cpue_unit END AS unit"
ISSUE = "f.name AS fishery, x.target, x.model, r.origin, x.month, x.horizon"
HINDCAST = f"{flag('r.as_of IS NOT NULL')} AS hindcast"
FORECAST = f"{ISSUE}, {BAND}, r.finished_at AS issued_at, r.id AS run_id, {UNIT}, {HINDCAST}"
OBSERVED = "CASE x.target WHEN 'catch' THEN m.catch WHEN 'effort' THEN m.effort ELSE m.cpue END"

# The weighted interval score is twice the mean pinball loss (Bracher et al. 2021).
PINBALL = " + ".join(
    f"({OBSERVED} - x.{column}) * ({level} - {flag(f'{OBSERVED} < x.{column}')})"
    for column, level in QUANTILES.items()
)
LEVELS = " UNION ALL ".join(f"SELECT CAST({p} AS DOUBLE PRECISION) AS level" for p in QUANTILES.values())
AT_LEVEL = " ".join(f"WHEN {level} THEN x.{column}" for column, level in QUANTILES.items())

VIEWS = {
    "monthly_data": """
        SELECT f.name AS fishery, m.month, m.catch, m.effort, m.cpue, m.sst, m.upwelling, m.closed
        FROM fishery f JOIN month_record m ON m.fishery_id = f.id""",
    "annual_data": """
        SELECT f.name AS fishery, y.year, y.catch, y.effort, y.cpue, y.source, y.other_catch, y.sst
        FROM fishery f JOIN year_record y ON y.fishery_id = f.id""",
    "observations": f"""
        SELECT f.name AS fishery, i.kind, o.row_key, o.variable, o.value, i.id AS import_id, i.file,
            i.imported_at, i.revision, {flag("i.undone_revision IS NOT NULL")} AS undone
        FROM fishery f JOIN data_import i ON i.fishery_id = f.id
            JOIN observation o ON o.data_import_id = i.id""",
    "forecasts": f"SELECT {FORECAST} FROM {every('forecast')}",
    "latest_forecasts": f"SELECT {FORECAST} FROM {latest('forecast', 'monthly')}",
    "forecast_quantiles": f"""
        SELECT {ISSUE}, l.level, CASE l.level {AT_LEVEL} END AS value, r.id AS run_id, {UNIT}, {HINDCAST}
        FROM {every("forecast")} CROSS JOIN ({LEVELS}) l""",
    "forecast_scores": f"""
        SELECT {ISSUE}, {BAND}, {OBSERVED} AS observed, {OBSERVED} - x.q500 AS error,
            {flag(f"{OBSERVED} BETWEEN x.q100 AND x.q900")} AS in80,
            {flag(f"{OBSERVED} BETWEEN x.q025 AND x.q975")} AS in95,
            2 * ({PINBALL}) / {len(QUANTILES)} AS wis, r.finished_at AS issued_at, r.id AS run_id, {UNIT}
        FROM {every("forecast")} JOIN month_record m ON m.fishery_id = f.id AND m.month = x.month
        WHERE r.job = 'monthly' AND r.as_of IS NULL AND m.unfinished = 0 AND {OBSERVED} IS NOT NULL
            AND (x.target <> 'cpue' OR r.cpue_supplied = m.cpue_supplied)""",
    "latest_outlook": f"""
        SELECT f.name AS fishery, x.target, r.origin, x.month, x.horizon, x.normal, x.normal_low,
            x.normal_high, x.p_below, x.p_near, x.p_above, x.last_year, x.change, x.closed, x.indicative,
            {UNIT}, r.id AS run_id
        FROM {latest("month_outlook", "monthly")}""",
    "latest_season": f"""
        SELECT f.name AS fishery, r.origin, x.first_month, x.last_month, x.observed, x.months_observed,
            x.months_forecast, {BAND}, x.previous, r.id AS run_id
        FROM {latest("season_total", "monthly")}""",
    "latest_skill": f"""
        SELECT f.name AS fishery, x.target, x.model, x.horizon, x.n, x.wis, x.relative_wis, x.mase,
            x.cover80, x.cover95, r.id AS run_id
        FROM {latest("skill", "monthly")}""",
    "latest_estimates": f"""
        SELECT f.name AS fishery, x.model, x.series, x.quantity, x.year, x.value, x.lower, x.upper, x.unit,
            x.status, x.basis, r.id AS run_id
        FROM {latest("estimate", "monthly", "annual")}""",
    "latest_checks": f"""
        SELECT f.name AS fishery, x.model, x.name, x.outcome, x.value, x.threshold, x.text_en, x.text_es,
            r.id AS run_id
        FROM {latest("fit_check", "monthly", "annual")}""",
    "latest_notes": f"""
        SELECT f.name AS fishery, r.job, x.model, x.series, x.code, x.severity, x.text_en, x.text_es,
            r.id AS run_id
        FROM {latest("note", "monthly", "annual")}""",
    "job_runs": f"""
        SELECT r.id AS run_id, r.job, f.name AS fishery, r.started_at, r.finished_at, r.status, r.message,
            r.origin, r.as_of, {HINDCAST}, r.revision, r.settings, r.version
        FROM run r LEFT JOIN fishery f ON f.id = r.fishery_id""",
}


def upgrade() -> None:
    create_record_tables()
    create_run_tables()
    for name, query in VIEWS.items():
        op.execute(f"CREATE VIEW {name} AS {query}")
