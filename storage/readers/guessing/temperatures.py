"""Temperatures that may not be those of the sea's surface in °C."""

import re

import numpy as np

from phrasing import say
from storage.readers.account import quoted
from storage.readers.cells.spelling import fold
from storage.readers.cells.units import SURFACE_METRES
from storage.readers.cells.vocabulary import variables_in
from storage.readers.files.table import Column, Floats, Table
from storage.readers.guessing.context import Guess, in_units, numbers_in
from storage.readers.questions import Open, option

# Anomalies centre on zero, and even a strong El Niño averages under this. Only polar seas are as cold.
ANOMALY_MEDIAN = 4.0
_SURFACE = re.compile(r"sst|tsm|\bsur?[fp]")
_METRES = re.compile(r"(?<![\d.,])(\d+)(?:[.,]\d+)? ?(?:m|mts?|met(?:er|re|ro)s?|dbar)(?![a-z0-9/])", re.I)
_DEPTH = re.compile(r"\b(depth|profundidad|prof|zlev|profondeur)\b")


def ask_of_temperatures(header: str, around: list[str], numbers: Floats) -> None:
    middle = float(np.median(numbers)) if len(numbers) else np.nan
    if (middle < ANOMALY_MEDIAN or re.search("anom|ssta|atsm", fold(header))) and middle > -15:
        text = say(
            "the temperatures under {header} lie around {middle}, and look like anomalies.",
            header=quoted(header),
            middle=middle,
        ).with_remedy(say("Choose another column with --column sst=HEADER, or read them as a climate index."))
        raise Open(text, [option(say("the sea really is this cold"), "--unit", "sst=C")], False)
    for unit, low, high in (("F", 41, 95), ("K", 270, 310)):
        if low < middle < high:
            text = say("the temperatures lie around {middle}, which cannot be in °C.", middle=middle)
            raise Open(text, in_units("sst", unit))
    is_of_air = re.search(r"\b(air temp|temperatura (del )?aire)", fold(" ".join(around)))
    if is_of_air and not re.search(r"sst|tsm|sea|water|wt|mar|agua|sup", fold(header)):
        text = say("the title speaks of the air's temperature, and sst is the sea's.")
        raise Open(text, [option(say("it is the sea's"), "--unit", "sst=C")], False)


def depths_in(guess: Guess, index: int, column: Column) -> Floats:
    """Nothing unless this is a column of depths. Beside a plain SST, those are of the bottom or the gear."""
    is_surface = any(_SURFACE.search(fold(guess.header(i))) for i in guess.plan.having("sst"))
    is_depth = "sst" in guess.plan.values and _DEPTH.search(fold(guess.header(index))) and not is_surface
    return np.abs(numbers_in(column)) if is_depth else np.array([])


def ask_of_depth(guess: Guess, index: int, table: Table) -> None:
    """The header, the title or a column may place a temperature well under the surface."""
    header, plan = guess.said.get(index, guess.header(index)), guess.plan
    lines = [header] + [title for title in guess.titles if "sst" in variables_in(title)]
    depths = [int(metres) for line in lines for metres in _METRES.findall(line)]
    for i in (i for i in guess.labels if not plan.columns[i].keep):
        depths += list(found) if len(found := depths_in(guess, i, table.columns[i])) == 1 else []
    if min(depths, default=0) > SURFACE_METRES and not _SURFACE.search(fold(" ".join(lines))):
        text = say("the temperature was taken at {depth:g} m, and sst is the surface's.", depth=min(depths))
        stands = option(say("it stands for the surface"), "--unit", f"sst={plan.columns[index].unit or 'C'}")
        raise Open(text, [*guess.leaving("sst"), stands], guess.leaving("sst"))
