"""A yearly method, and what it needs in order to run."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

import pandas as pd

from forecasting.results import Findings, attempt

# A fishery's tidy tables, by kind of data. None is empty.
Tables = Mapping[str, pd.DataFrame]
Settings = TypeVar("Settings")


@dataclass(frozen=True)
class Analysis(Generic[Settings]):
    """It runs wherever a fishery holds any of the kinds of data that it `needs`."""

    name: str
    needs: tuple[str, ...]
    function: Callable[[Tables, Settings], Findings]

    def run(self, tables: Tables, options: Settings) -> Findings:
        """A failure leaves a note under the analysis's name, and stops no other."""
        if not tables.keys() & self.needs:
            return Findings()
        return attempt(self.name, lambda: self.function(tables, options))
