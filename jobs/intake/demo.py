"""The demonstration: a simulated fishery of today, and the bundled records with their papers' settings."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from pathlib import Path
from tempfile import TemporaryDirectory

from jobs import clock
from jobs.intake.importing import ImportReport, import_reading
from jobs.intake.simulated_trips import NATURAL_MORTALITY, OPEN_MONTHS, opening_month, simulated_trips
from jobs.settings.fishery import change_settings
from storage.database.connections import Store
from storage.fisheries import find_fishery, get_fishery, read_settings
from storage.readers.instructions import ReadOptions
from storage.readers.pipeline import read_file
from storage.readers.reading import Reading
from storage.record.observations import list_imports, undo_imports

_PACKAGED = Path(__file__).parents[1] / "_data"
DATA = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2] / "data"

# Fisheries are listed by name, and a newcomer should meet this one first.
SIMULATED, LOGBOOK = "demo-shrimp", "simulated_trips.csv"
ANCHOVY = "ensenada-anchovy"
FILES = {
    ANCHOVY: "monthly annual fleet surveys egg_survey weight_at_age age_composition lengths maturity",
    "peru-anchoveta": "peru_recruitment",
}
SETTINGS = {
    SIMULATED: {
        "title": "Simulated shrimp fishery (not real data)",
        "title_es": "Pesquería simulada de camarón (datos ficticios)",
        "data_source": "a simulation, made to demonstrate cardumen",
        "data_source_es": "una simulación, hecha para mostrar cardumen",
        "effort_unit": "days",
        "natural_mortality": str(NATURAL_MORTALITY),
    },
    ANCHOVY: {
        "title": "Northern anchovy, Ensenada",
        "title_es": "Anchoveta norteña, Ensenada",
        "effort_unit": "trips",
        # González-Dávila (1988).
        "live_weight_factor": "1.25",
        "assessment_years": "1954-1988",
        "equilibrium_years": "1983-1987",
        "reference_class": "II",
        "absolute_surveys": "egg_production",
        "ignored_surveys": "stock_synthesis",
        # Borbón González (2002), at the price of landed fish and not of fishmeal.
        "price": "50",
        "cost": "3000",
        "discount_rate": "0.05",
        # González-Dávila (1990). The birth weight is the paper's, which the job finds inconsistent.
        "birth_weight": "0.1225",
        "birth_length": "2.8",
        "asymptotic_length": "150",
        "natural_mortality": "1",
        "anchor_ages": "1.5,5.5",
        "class_zero_age": "0.75",
        "catch_curve_ages": "2,4",  # age 5 is a plus group
        "legal_length": "100",
        "proposed_lengths": "105",
        "undersize_threshold": "0.3",
        "young_share_threshold": "0.5",
    },
    "peru-anchoveta": {"title": "Peruvian anchoveta", "title_es": "Anchoveta peruana"},
}


def _read(path: Path, today: date) -> Reading:
    """The demo's files are our own, and need no confirming."""
    return replace(read_file(path, ReadOptions(), today), unexplained=())


def load_simulated(store: Store) -> ImportReport:
    now = clock.now()
    with TemporaryDirectory() as folder:
        simulated_trips(now.date()).to_csv(path := Path(folder) / LOGBOOK, index=False)
        reading = _read(path, now.date())
    opening = int(opening_month(now.date())[5:])
    closed = ",".join(str((opening + n - 1) % 12 + 1) for n in range(OPEN_MONTHS, 12))
    calendar = {"season_start": opening, "assessment_year_start": opening, "closed_months": closed}
    settings = [f"{setting}={value}" for setting, value in (SETTINGS[SIMULATED] | calendar).items()]
    with store.write() as connection:
        # A demo of an earlier month had its seasons in other months.
        old = find_fishery(connection, SIMULATED)
        if old and read_settings(connection, old).get("season_start") != str(opening):
            for entry in list_imports(connection, old):
                if entry.file == LOGBOOK and not entry.undone:
                    undo_imports(connection, entry.id, now)
        report = import_reading(connection, SIMULATED, reading, LOGBOOK)
        change_settings(connection, get_fishery(connection, SIMULATED), settings)
    return report


def load_demo(store: Store) -> Iterator[ImportReport]:
    for name, files in FILES.items():
        paths = [DATA / f"{stem}.csv" for stem in files.split()]
        readings = {path.name: _read(path, clock.today()) for path in paths}
        with store.write() as connection:
            reports = [import_reading(connection, name, reading, file) for file, reading in readings.items()]
            settings = [f"{setting}={value}" for setting, value in SETTINGS[name].items()]
            change_settings(connection, get_fishery(connection, name), settings)
        yield from reports
    yield load_simulated(store)
