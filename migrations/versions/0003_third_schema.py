"""Notes with their values, units and bases in Spanish, and runs that gave warnings."""

import json
import re

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

# What the earlier releases wrote into their notes: months, and the codes of models.
MONTH = r"[12]\d{3}-(?:0[1-9]|1[0-2])"
MODEL = (
    "state-space|pella-tomlinson|gompertz-fox(?:-r|-k|-rk)?|(?:schaefer|fox)(?:-equilibrium)?"
    "|ricker(?:-concentration)?|beverton-holt"
)
VALUE = re.compile(rf"(?<![\w=-])((?:{MONTH}, )*{MONTH}|{MODEL})(?![\w-])")
# The codes of the warnings whose last sentence was an order to the operator.
ENDED_IN_ORDERS = {
    "looks-unfinished", "slump-echo", "freak-month", "never-fished", "expected-closure", "undeclared-closure",
    "constant-series",
}  # fmt: skip


def add_spanish_measures() -> None:
    for table, name in (("estimate", "unit_es"), ("estimate", "basis_es"), ("curve", "unit_es")):
        op.add_column(table, sa.Column(name, sa.Text))


def add_wording() -> None:
    for table in ("note", "fit_check"):
        op.add_column(table, sa.Column("wording", sa.Text))


def with_values(english: str, spanish: str) -> dict[str, object]:
    """A stored sentence as `phrasing.stored` would have kept it."""
    names = {value: f"v{place}" for place, value in enumerate(VALUE.findall(f"{english} {spanish}"))}
    if not names:
        return {"en": english, "es": spanish, "values": []}
    en, es = (
        VALUE.sub(lambda found: f"{{{names[found[0]]}}}", text.replace("{", "{{").replace("}", "}}"))
        for text in (english, spanish)
    )
    return {
        "en": en,
        "es": es,
        "values": [(name, in_a_row(value.split(", "), ", ")) for value, name in names.items()],
    }


def in_a_row(parts: object, separator: str) -> dict[str, object]:
    return {"parts": parts, "separator": separator, "conjunction": None}


def old_wording(code: str, english: str, spanish: str) -> dict[str, object]:
    (finding, _, order), (finding_es, _, order_es) = english.rpartition(". "), spanish.rpartition(". ")
    if not (code in ENDED_IN_ORDERS and finding and finding_es):
        return with_values(english, spanish)
    remedy = {"remedy": {"en": order, "es": order_es, "values": []}, "imports": False}
    return in_a_row([with_values(f"{finding}.", f"{finding_es}."), remedy], " ")


def word_old_notes(connection: sa.Connection) -> None:
    """So that a bulletin still spells out their months and leaves out their orders. Their text stays."""
    rows = connection.execute(sa.text("SELECT run_id, position, code, text_en, text_es FROM note")).all()
    change = sa.text("UPDATE note SET wording = :wording WHERE run_id = :run AND position = :position")
    changes = [
        {
            "run": run,
            "position": position,
            "wording": json.dumps(old_wording(code, en, es), ensure_ascii=False),
        }
        for run, position, code, en, es in rows
        if code in ENDED_IN_ORDERS or VALUE.search(en)
    ]
    if changes:
        connection.execute(change, changes)


def mark_warned_runs() -> None:
    op.add_column("run", sa.Column("warned", sa.Integer))
    op.execute("UPDATE run SET warned = 1 WHERE job = 'ingest' AND message LIKE '%\nWarning: %'")


def add_trips(connection: sa.Connection) -> None:
    scripts = op.get_context().script
    assert scripts is not None
    first, second = (scripts.get_revision(each).module for each in ("0001", "0002"))
    first.table(
        "trip_set", "id", integer="id fishery_id size", text="month digest last_day?", double="catch? effort?"
    )
    first.table(
        "trip",
        "trip_set_id position",
        integer="trip_set_id position days",
        text="date vessel? area? gear? week?",
        double="catch? effort? mean_weight?",
    )
    first.table("trip_import", "data_import_id trip_set_id", integer="data_import_id trip_set_id")
    first.table("trip_record", "fishery_id trip_set_id", integer="fishery_id trip_set_id")
    first.table("spelling", "fishery_id role name", integer="fishery_id", text="role name")
    op.execute("""CREATE VIEW trips AS
        SELECT f.name AS fishery, t.date, t.vessel, t.area, t.gear, t.catch, t.effort, t.mean_weight, t.days
        FROM fishery f JOIN trip_record r ON r.fishery_id = f.id
            JOIN trip t ON t.trip_set_id = r.trip_set_id""")
    if connection.dialect.name == "postgresql":
        # This view names vessels, so it goes only to those who may already read the imported rows.
        second.share_like(connection, "trips", "observations")


def add_held_by(connection: sa.Connection) -> None:
    scripts = op.get_context().script
    assert scripts is not None
    first, second = (scripts.get_revision(each).module for each in ("0001", "0002"))
    op.add_column("advice", sa.Column("held_by", sa.Text))
    query = second.new_views(first)["latest_advice"].replace(" AS outdated", " AS outdated, x.held_by")
    # On PostgreSQL a view that is dropped takes its grants with it.
    if not (on_postgresql := connection.dialect.name == "postgresql"):
        op.execute("DROP VIEW IF EXISTS latest_advice")
    op.execute(f"CREATE {'OR REPLACE ' * on_postgresql}VIEW latest_advice AS {second.guided(query)}")


def add_shared_indices() -> None:
    scripts = op.get_context().script
    assert scripts is not None
    first = scripts.get_revision("0001").module
    first.table("climate_state", "digest", text="digest contents")
    first.table("climate_pin", "fishery_id revision", integer="fishery_id revision", text="digest")


def add_reviews(connection: sa.Connection) -> None:
    scripts = op.get_context().script
    assert scripts is not None
    first, second = (scripts.get_revision(each).module for each in ("0001", "0002"))
    first.result_table(
        "review",
        text="season first_month as_of basis closing_date? closing_early? closing_late? limit_date?",
        integer="dated",
        double="landed catch_limit? quota? p_closing? initial_biomass? biomass? escapement?",
    )
    latest = f"""
        SELECT f.name AS fishery, x.season, x.as_of, x.landed, x.catch_limit, x.quota, x.closing_date,
            x.closing_early, x.closing_late, x.basis, x.p_closing, x.limit_date, x.initial_biomass, x.biomass,
            x.escapement, x.first_month, r.id AS run_id, {second.OUTDATED}
        FROM {first.latest("review", "season")}"""
    op.execute(f"CREATE VIEW latest_review AS {second.guided(latest)}")
    # A limit from the season's own depletion takes the place of the yearly one.
    season = second.changed_views(first)["latest_season"]
    season = season.replace("a.catch_limit", "coalesce(w.catch_limit, a.catch_limit)")
    season += """
        LEFT JOIN review w ON w.basis = 'depletion' AND w.first_month = x.first_month
            AND w.run_id = (SELECT max(n.id) FROM run n WHERE n.fishery_id = f.id AND n.job = 'season'
                AND n.as_of IS NULL AND n.fingerprint IS NOT NULL)"""
    if connection.dialect.name == "postgresql":
        second.share_like(connection, "latest_review", "latest_season")
        op.execute(f"CREATE OR REPLACE VIEW latest_season AS {second.guided(season)}")
    else:
        op.execute("DROP VIEW IF EXISTS latest_season")
        op.execute(f"CREATE VIEW latest_season AS {second.guided(season)}")


def add_layouts() -> None:
    scripts = op.get_context().script
    assert scripts is not None
    scripts.get_revision("0001").module.table(
        "layout", "data_import_id", integer="data_import_id", text="unexplained words words_es confirmed_by?"
    )


def add_index(connection: sa.Connection) -> None:
    scripts = op.get_context().script
    assert scripts is not None
    first, second = (scripts.get_revision(each).module for each in ("0001", "0002"))
    first.result_table("index_value", "month?", "year", "value? lower? upper? nominal?")
    query = f"""
        SELECT f.name AS fishery, x.year, x.month, x.value, x.lower, x.upper, x.nominal,
            r.id AS run_id, {second.OUTDATED}
        FROM {first.latest("index_value", "annual")}"""
    op.execute(f"CREATE VIEW latest_index AS {second.guided(query)}")
    if connection.dialect.name == "postgresql":
        second.share_like(connection, "latest_index", "latest_estimates")


def add_editor_texts(connection: sa.Connection) -> None:
    """Each text that earlier issues held becomes a version, from the first issue that had it."""
    scripts = op.get_context().script
    assert scripts is not None
    scripts.get_revision("0001").module.table(
        "editor_text",
        "id",
        integer="id fishery_id run_id set_aside",
        text="period part language text saved_at",
    )
    op.create_index("editor_text_by_fishery", "editor_text", ["fishery_id", "id"])
    op.add_column("issue", sa.Column("discarded_at", sa.Text))
    add = sa.text("""
        INSERT INTO editor_text (fishery_id, run_id, set_aside, period, part, language, text, saved_at)
        VALUES (:fishery_id, :run_id, 0, :period, :part, :language, :text, :made_at)""")
    last: dict[tuple[int, str, str], str] = {}
    for issue in connection.execute(sa.text("SELECT * FROM issue ORDER BY id")).mappings().all():
        for column in ("summary_es", "summary_en", "note_es", "note_en"):
            key, (part, language) = (issue["fishery_id"], issue["period"], column), column.split("_")
            if issue[column] != last.get(key, ""):
                last[key] = issue[column]
                connection.execute(add, {**issue, "part": part, "language": language, "text": issue[column]})


def upgrade() -> None:
    add_spanish_measures()
    add_wording()
    word_old_notes(op.get_bind())
    mark_warned_runs()
    add_trips(op.get_bind())
    add_index(op.get_bind())
    add_layouts()
    add_shared_indices()
    add_reviews(op.get_bind())
    add_held_by(op.get_bind())
    add_editor_texts(op.get_bind())
