"""The demonstration: the bundled records, and the settings with which their papers analysed them."""

from collections.abc import Iterator
from pathlib import Path

from jobs import clock
from jobs.intake.importing import ImportReport, import_reading
from jobs.settings.fishery import change_settings
from storage.database.connections import Store
from storage.fisheries import get_fishery
from storage.readers.instructions import ReadOptions
from storage.readers.pipeline import read_file

_PACKAGED = Path(__file__).parents[1] / "_data"
DATA = _PACKAGED if _PACKAGED.is_dir() else Path(__file__).parents[2] / "data"

ANCHOVY = "ensenada-anchovy"
FILES = {
    ANCHOVY: "monthly annual fleet surveys egg_survey weight_at_age age_composition lengths maturity",
    "peru-anchoveta": "peru_recruitment",
}
SETTINGS = {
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


def load_demo(store: Store) -> Iterator[ImportReport]:
    for name, files in FILES.items():
        paths = [DATA / f"{stem}.csv" for stem in files.split()]
        readings = {path.name: read_file(path, ReadOptions(), clock.now().date()) for path in paths}
        with store.write() as connection:
            reports = [import_reading(connection, name, reading, file) for file, reading in readings.items()]
            settings = [f"{setting}={value}" for setting, value in SETTINGS[name].items()]
            change_settings(connection, get_fishery(connection, name), settings)
        yield from reports
