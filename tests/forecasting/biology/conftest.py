import numpy as np
import pandas as pd
import pytest

from forecasting.biology.analyses import assess_biology
from forecasting.biology.settings import BiologyOptions
from storage.record.kinds import KINDS

ABSENT_KEYS = {"quarter": 0.0, "sex": "", "year": 0.0}


class Results:
    """Findings by name, checked for what the store requires of them."""

    def __init__(self, findings):
        self.findings = findings
        self.rows = {(e.model, e.series, e.quantity, e.year): e for e in findings.estimates}
        assert len(self.rows) == len(findings.estimates)
        assert len({(c.model, c.series, c.quantity) for c in findings.curves}) == len(findings.curves)
        errors = [(note.model, note.text.en) for note in findings.notes if note.code == "error"]
        assert not errors, errors
        for each in findings.estimates:
            ends = [end for end in (each.lower, each.value, each.upper) if end is not None]
            assert np.isfinite(ends).all(), each
            assert ends == sorted(ends), each
        assert all(np.isfinite([curve.x, curve.y]).all() for curve in findings.curves)

    def row(self, model, quantity, series="", year=None):
        return self.rows[model, series, quantity, year]

    def value(self, *name, **more):
        return self.row(*name, **more).value

    def yearly(self, model, quantity):
        return {
            key[3]: row.value for key, row in self.rows.items() if key[:3] == (model, "", quantity) and key[3]
        }

    def has(self, model):
        return any(key[0] == model for key in self.rows)

    def notes(self, model):
        return {note.code: note.text.en for note in self.findings.notes if note.model == model}


@pytest.fixture(scope="session")
def assess():
    """Run `assess_biology` on frames or dicts of columns, filled out as the store hands them over."""

    def tidy(kind, table):
        frame, kind = pd.DataFrame(table), KINDS[kind]
        frame = frame.assign(**{key: ABSENT_KEYS[key] for key in kind.keys if key not in frame})
        frame = frame.reindex(columns=[*kind.keys, *kind.variables])
        return frame.astype({name: float for name in frame if name not in ("sex", "survey")})

    def run(settings=None, **tables):
        tables = {kind: tidy(kind, table) for kind, table in tables.items()}
        return Results(assess_biology(tables, BiologyOptions(**settings or {})))

    return run


@pytest.fixture(scope="session")
def paper():
    """The settings of González-Dávila (1990)."""
    return {
        "birth_weight": 0.1225,
        "birth_length": 2.8,
        "asymptotic_length": 150,
        "natural_mortality": 1,
        "anchor_ages": "1.5,5.5",
        "class_zero_age": 0.75,
        "legal_length": 100,
        "proposed_lengths": "105,117",
    }


@pytest.fixture(scope="session")
def anchovy_tables(bundled):
    return {
        kind: bundled(kind)
        for kind in ("weight_at_age", "age_composition", "lengths", "maturity", "egg_survey", "surveys")
    }


@pytest.fixture(scope="session")
def anchovy(assess, paper, anchovy_tables):
    return assess(paper | {"young_share_threshold": 0.5, "catch_curve_ages": "2,4"}, **anchovy_tables)


@pytest.fixture(scope="session")
def peru(assess, bundled):
    return assess(recruitment=bundled("peru_recruitment"))
