"""A user's monthly frame without the figures that cannot be right."""

from dataclasses import replace

import numpy as np

from forecasting.monthly.estimation.fading import divide
from forecasting.monthly.results import TARGETS
from forecasting.monthly.screening.at_origin import FisheryAtOrigin
from phrasing.calendar.months import label
from phrasing.slips.finding import find_slips


def screened(situation: FisheryAtOrigin) -> FisheryAtOrigin:
    """The store does the same for a job, before it adds up ports or years."""
    frame, positions = situation.monthly, np.arange(len(situation))
    months = np.array([label(situation.first + at) for at in range(len(situation))])
    catch, effort, cpue = (situation.column(name)[:-1] for name in ("catch", "effort", "cpue"))
    derived = np.array_equal(cpue, divide(catch, effort), equal_nan=True)
    columns = {name: situation.column(name)[:-1] for name in TARGETS if not (derived and name == "cpue")}
    table = {
        name: dict(zip(months[~np.isnan(values)].tolist(), values[~np.isnan(values)].tolist(), strict=True))
        for name, values in columns.items()
    }
    low = situation.provisional[:-1] | situation.named(situation.options.one_off, positions)
    low |= situation.open_share(positions) < 1
    if not (slips := find_slips(table, situation.options.confirmed, set(months[low].tolist()))):
        return situation
    for slip in slips:
        columns[slip.series][np.isin(months, slip.periods)] /= slip.factor if slip.converted else np.nan
    columns.setdefault("cpue", divide(columns["catch"], columns["effort"]))
    return replace(situation, monthly=frame.assign(**columns), slips=tuple(slips))
