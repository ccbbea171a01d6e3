"""A table is written as a drawn plan says. The plan gives the data back, and a guess no other data."""

import csv
import io
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from random import Random

import pytest
from babel.dates import get_month_names
from hypothesis import given, settings
from hypothesis import strategies as st

from storage.errors import BadInput
from storage.readers.instructions import ReadOptions
from storage.readers.pipeline import draft_file, read_by_plan
from storage.readers.plan import ColumnPlan, Plan
from storage.readers.plan_text import read_plan, write_plan

TODAY = date(2025, 6, 20)
# The last language is none that the guesser knows.
WORDS = {
    "en": "Year,Month,Date,Port,Species,Status,Catch,Effort,Price,Cancelled,Valid",
    "es": "Año,Mes,Fecha,Puerto,Especie,Estado,Captura,Esfuerzo,Precio,Cancelado,Vigente",
    "fr": "Année,Mois,Date,Criée,Espèce,Statut,Captures,Effort,Prix,Annulé,Validé",
    "hu": "Év,Hónap,Dátum,Kikötő,Faj,Állapot,Fogás,Erőkifejtés,Ár (Ft),Törölt,Érvényes",
}
MEANINGS = ("year", "month", "date", "port", "species", "status", "catch", "effort", "price", "void", "valid")
UNITS = {"t": 1, "kg": 1e-3, "lb": 0.45359237e-3, "thousand t": 1e3}
DATES = {"dmy": "{d:02d}/{m:02d}/{y}", "mdy": "{m}/{d}/{y}", "ymd": "{y}-{m:02d}-{d:02d}"}


@dataclass
class Drawn:
    plan: Plan
    title: list
    rows: list = field(default_factory=list)
    # By variable and month, in the store's units.
    data: dict = field(default_factory=dict)

    def saved(self, random, workbook):
        title = [self.title, []][: self.plan.header_rows[0] - 1]
        rows = [*title, [column.header for column in self.plan.columns], *self.rows]
        if self.plan.separator is None:
            return workbook(Hoja=rows)
        text = io.StringIO()
        csv.writer(text, delimiter=self.plan.separator).writerows(rows)
        return text.getvalue().encode(random.choice(["utf-8", "utf-8-sig", "utf-16"]))


def draw(random):
    language, shape = random.choice(list(WORDS)), random.choice(["rows", "dates", "trips", "months", "years"])
    said = dict(zip(MEANINGS, WORDS[language].split(","), strict=True))
    unit, decimal, order = random.choice(list(UNITS)), random.choice(".,"), random.choice(list(DATES))
    names = random.choice(
        [get_month_names(width, "stand-alone", language) for width in ("wide", "abbreviated")]
    )
    first = random.randrange(1980, 2020)
    years = range(first, first + random.randint(2, 3))
    plan = Plan(
        separator=random.choice([";", ",", "\t", "|", None]),
        language=language,
        header_rows=[random.choice([1, 3])],
        rows="trips" if shape == "trips" else "periods",
        across={"months": "month", "years": "year"}.get(shape),
    )

    def column(name, role=None, header=None, **more):
        return name, ColumnPlan(header or said[name], role or name, **more)

    def figures(name, header=None, **at):
        own = unit if name == "catch" else None
        header = header or (f"{said[name]} ({own})" if own else said[name])
        return column(name, header=header, unit=own, decimal=decimal, at=at)

    keys = {"rows": ["year", "month"], "months": ["year"], "years": ["month"]}.get(shape, ["date"])
    columns = [column(key, date_order=order if key == "date" else None) for key in keys]
    ports = random.choice([[""], ["Ilo", "Paita"]])
    columns += [column("port", "part")] * (len(ports) > 1)
    # Rows that must stay out: of another species, or cancelled.
    others = random.choice([None, "species", "status" if shape == "trips" and language != "hu" else None])
    labels = {"species": ["Sardina", "Jurel"], "status": [said["valid"], said["void"]]}.get(others, [""])
    columns += [column(others, "same", keep=labels[:1])] if others else []
    if shape == "months":
        columns += [figures("catch", names[month], month=str(month)) for month in range(1, 13)]
    elif shape == "years":
        columns += [figures("catch", str(year), year=str(year)) for year in years]
    else:
        columns += [figures("catch"), *[figures("effort")] * random.randrange(2)]
        columns += [column("price", "ignore")] * random.randrange(2)
        random.shuffle(columns)
    plan.columns = [planned for _, planned in columns]
    # Months or years across leave no header for the variable and its unit, so a title gives them.
    plan.header_rows = [3] if plan.across else plan.header_rows
    drawn = Drawn(plan, [f"{said['catch']} ({unit})" if plan.across else "Tabla 3"])

    def row(year, month, day, port, label):
        written = DATES[order].format(y=year, m=month, d=day)
        cells = {"year": year, "month": names.get(month), "date": written, "port": port, others: label}
        for name, planned in columns:
            if name in cells:
                yield cells[name]
                continue
            value = random.randrange(1, 10 ** random.randint(3, 6)) / random.choice([1, 10, 100])
            when = f"{planned.at.get('year', year)}-{int(planned.at.get('month', month)):02d}"
            if label == labels[0] and name != "price":
                stored = value * (UNITS[unit] if name == "catch" else 1)
                drawn.data[name, when] = drawn.data.get((name, when), 0) + stored
            yield f"{value:,.2f}".translate({ord("."): decimal, ord(","): "," if decimal == "." else "."})

    drawn.rows = [
        list(row(year, month, day, port, label))
        for year in ([0] if shape == "years" else years)
        for month in ([0] if shape == "months" else range(1, 13))
        for day in (random.sample(range(1, 29), 3) if shape == "trips" else [1])
        for port in ports
        for label in labels
    ]
    return drawn


def data_of(found):
    table = found.settled()[0].table.set_index("month").drop(columns="catch_with_effort", errors="ignore")
    return {(name, month): value for name in table for month, value in table[name].items()}


@settings(max_examples=50)
@given(seed=st.integers(0, 2**32))
def test_a_drawn_plan_gives_the_data_back_and_a_guess_gives_the_data_or_a_question(tmp_path, workbook, seed):
    random, path = Random(seed), tmp_path / "table"
    drawn = draw(random)
    path.write_bytes(drawn.saved(random, workbook))
    plan = read_plan(write_plan(drawn.plan, random.choice(["en", "es"])), "plan")
    assert data_of(read_by_plan(path, plan, ReadOptions(), TODAY)) == pytest.approx(drawn.data)
    guessed = draft_file(path, ReadOptions(), TODAY)
    # Headers in a language that it does not know may leave the guesser with nothing to ask.
    assert not guessed.fault or drawn.plan.language == "hu"
    if not guessed.questions and not guessed.fault:
        assert data_of(guessed) == pytest.approx(drawn.data)


PLAN = """
header_rows = [1]
[[columns]]
header = "Mes"
role = "date"
[[columns]]
header = "Peso"
role = "catch"
unit = "kg"
"""


def by_plan(tmp_path, plan, table="Mes,Peso\n2020-01,1500\n"):
    (tmp_path / "table").write_text(table, "utf-8")
    return data_of(read_by_plan(tmp_path / "table", read_plan(plan, "plan"), ReadOptions(), TODAY))


def test_a_plan_written_by_hand_is_enough(tmp_path):
    assert by_plan(tmp_path, PLAN) == {("catch", "2020-01"): 1.5}


@pytest.mark.parametrize(
    ("old", "new", "named"),
    [
        ('"kg"', '"kg', "row 9"),
        ('"kg"', '"boxes"', "boxes"),
        ('"catch"', '"cach"', "cach"),
        ("unit", "unidad", "unidad"),
        ("[1]", '"one"', "header_rows"),
        ('"catch"', '"ignore"', "no figures"),
        ('"Peso"', '"Valor"', "layout has changed"),
        ("[1]", '[1]\nkind = "weekly"', "weekly"),
    ],
)
def test_a_bad_plan_is_refused_by_what_is_wrong_in_it(tmp_path, old, new, named):
    with pytest.raises(BadInput, match=named):
        by_plan(tmp_path, PLAN.replace(old, new))


def test_the_manuals_plan_reads_its_table(tmp_path):
    page = (Path(__file__).parents[3] / "docs" / "service" / "plans.md").read_text("utf-8")
    table = "Dátum;Faj;Fogás\n01/02/2020;Szardínia;1.500\n01/02/2020;Makréla;9\n"
    assert by_plan(tmp_path, page.split("```toml")[1].split("```")[0], table) == {("catch", "2020-02"): 1.5}


def test_a_plan_does_not_guess_what_it_leaves_open(tmp_path):
    with pytest.raises(BadInput, match="--decimal"):
        by_plan(tmp_path, PLAN, "Mes;Peso\n2020-01;1.500\n")
    with pytest.raises(BadInput, match="--date-order"):
        by_plan(tmp_path, PLAN, "Mes;Peso\n01/02/2020;1500\n")
