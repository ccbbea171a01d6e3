"""How much does knowing the effort improve the forecast of catch, on real series?

    python benchmarks/forecast_effort.py

Each series of ../shared/bench/series that has both is forecast six months ahead from each of its last 60
months, once as usual and once given the effort that was really made. The response is refitted yearly, from
the months before. Months with no effort are not scored.
"""

from pathlib import Path

import numpy as np
import pandas as pd

from forecasting.monthly.inputs import checked
from forecasting.monthly.paths.effort import effort_skill, fit_response
from forecasting.monthly.screening.at_origin import FisheryAtOrigin
from forecasting.monthly.screening.usable_months import read
from forecasting.monthly.settings import MonthlyOptions

SERIES = Path(__file__).parents[2] / "shared" / "bench" / "series"
HORIZON = 6


def main() -> None:
    if not SERIES.is_dir():
        print("Skipped: this needs the third-party data in ../shared")
        return
    table = {}
    for path in sorted(SERIES.glob("*.csv")):
        frame = pd.read_csv(path)
        frame.index = pd.PeriodIndex(frame.pop("month"), freq="M")
        if "effort" in frame:
            history = read(FisheryAtOrigin(checked(frame), MonthlyOptions()), "catch").history
            table[path.stem] = vars(fit_response(history)) | vars(effort_skill(history, HORIZON))
    scores = pd.DataFrame(table).T
    print(scores.round(2).to_string())
    print(
        f"\nWIS {np.exp(np.log(scores['relative_wis']).mean()):.2f} of the standing forecast's; "
        f"coverage {scores['cover80'].mean():.3f} at 80%, {scores['cover95'].mean():.3f} at 95%"
    )


if __name__ == "__main__":
    main()
