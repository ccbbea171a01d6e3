"""NOAA's tables of El Niño indices, in which each temperature is followed by its anomaly, headed ANOM."""

import re

from storage.readers.choices import known_name
from storage.readers.guessing.context import Guess
from storage.readers.guessing.recognition import Found

# By the headers before ANOM.
_TABLES = {"SEAS YR TOTAL": "oni", "YR MON TOTAL CLIMADJUST": "nino34"}
_REGION = re.compile(r"NINO(1\+2|3|4|3\.4)")


def noaa_anomalies(guess: Guess) -> Found:
    """The columns of the indices, or of the one that --variable names. Empty for any other table."""
    headers, found = [header.strip().upper() for header in guess.table.headers], Found()
    for at in (at for at, header in enumerate(headers) if at and header == "ANOM"):
        if region := _REGION.fullmatch(headers[at - 1]):
            found["climate_nino" + re.sub(r"\D", "", region[1])] = [at]
        elif name := _TABLES.get(" ".join(headers[:at])):
            found[f"climate_{name}"] = [at]
    if found and guess.options.variable:
        wanted = known_name(guess.options.variable, "--variable")
        return {name: at for name, at in found.items() if name == wanted}
    return found
