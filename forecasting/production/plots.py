"""A stock's record beside what was fitted to it, as frames and as a figure."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from forecasting.display import literal, panels
from forecasting.production.dynamics import Array
from forecasting.production.stock_data import StockData

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LABELS = {"b_bmsy": "B/Bmsy", "f_fmsy": "F/Fmsy", "biomass": "Biomass (t)"}


@dataclass(frozen=True)
class FittedRecord:
    """`expected` has each index's fitted values, yearly from the data's first year."""

    data: StockData | None = None
    expected: Mapping[str, Array] = field(default_factory=dict)

    @staticmethod
    def following(data: StockData, trend: Array) -> "FittedRecord":
        """With no model: one yearly trend, brought to the scale of each index."""
        expected = {}
        for index in data.indices:
            ratios = index.values[: len(trend)] / trend
            expected[index.name] = trend * np.exp(np.nanmean(np.log(ratios)))
        return FittedRecord(data, expected)

    def frame(self) -> pd.DataFrame:
        data = self.data
        rows = [
            (index.name, year, observed, fitted)
            for index in (data.indices if data else ())
            for year, (observed, fitted) in enumerate(
                zip(index.values, self.expected.get(index.name, ()), strict=False),
                data.first_year if data else 0,
            )
            if observed > 0
        ]
        table = pd.DataFrame(rows, columns=["series", "year", "observed", "fitted"]).set_index(
            ["series", "year"]
        )
        return table.astype(float).assign(residual=lambda each: np.log(each["observed"] / each["fitted"]))

    def residuals(self) -> pd.DataFrame:
        return self.frame()["residual"].unstack("series")

    def figure(self, title: str, paths: Mapping[str, pd.DataFrame]) -> "Figure":
        """Panels of the catch, of each path (value, lower and upper by year), and of the indices."""
        fitted = self.frame()
        figure, axes = panels(bool(self.data) + len(paths) + (0 if fitted.empty else 2) or 1)
        figure.suptitle(title)
        axes[-1].set_xlabel("Year")
        axes[-1].locator_params(axis="x", integer=True)
        if self.data:
            _draw_catch(axes.pop(0), self.data)
        for quantity, path in paths.items():
            _draw_path(axes.pop(0), quantity, path)
        if not fitted.empty:
            _draw_indices(axes[0], axes[1], fitted)
        return figure


def _draw_catch(panel: "Axes", data: StockData) -> None:
    years = np.arange(data.first_year, data.last_year + 1)
    guessed = np.isin(years, data.fleet_gaps)
    panel.bar(years[~guessed], data.catch[~guessed], color="0.6")
    if guessed.any():
        panel.bar(years[guessed], data.catch[guessed], fill=False, edgecolor="0.6", label="Interpolated")
    if data.other_catch.any():
        panel.bar(years, data.other_catch, bottom=data.catch, color="0.85", label="Other fleets")
    if guessed.any() or data.other_catch.any():
        panel.legend(frameon=False)
    panel.set_ylabel("Catch (t)")


def _draw_path(panel: "Axes", quantity: str, path: pd.DataFrame) -> None:
    panel.plot(path.index, path["value"], marker=".")
    if "lower" in path:
        panel.fill_between(path.index, path["lower"], path["upper"], alpha=0.2, linewidth=0)
    if quantity != "biomass":
        panel.axhline(1, color="0.3", linestyle="--", linewidth=0.8)
    panel.set(ylabel=_LABELS[quantity], ylim=(0, None))


def _draw_indices(above: "Axes", below: "Axes", fitted: pd.DataFrame) -> None:
    for name, rows in fitted.groupby("series", sort=False):
        years, scale = rows.index.get_level_values("year"), rows["fitted"].mean()
        (line,) = above.plot(years, rows["fitted"] / scale)
        dots = {"marker": "o", "markersize": 4, "linestyle": "", "color": line.get_color()}
        above.plot(years, rows["observed"] / scale, label=literal(name), **dots)  # type: ignore[arg-type]
        below.plot(years, rows["residual"], **dots)  # type: ignore[arg-type]
    above.set(ylabel="Index / mean\n(lines: fitted)", ylim=(0, None))
    above.legend(frameon=False, ncols=4, loc="lower center", bbox_to_anchor=(0.5, 1), fontsize="small")
    below.axhline(0, color="0.3", linewidth=0.8)
    below.set_ylabel("Residual (log)")
