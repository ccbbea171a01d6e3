"""What the reader is told about the ensemble: its weights, and the steps by which it degraded."""

from collections.abc import Iterator, Mapping

import numpy as np

from forecasting.monthly.estimation.spread import working_scale
from forecasting.monthly.history import TARGET_NAMES, YEAR, History
from forecasting.monthly.models.structural import FEWEST_MONTHS_TO_REFINE, ordinary_range
from forecasting.monthly.results import HEADLINE
from forecasting.results import Estimate, Findings, Note, Severity
from phrasing import Text, say, template


def ensemble_findings(history: History, weights: Mapping[str, float]) -> Findings:
    target = history.target
    return Findings.of(
        [
            *(
                Estimate(HEADLINE, f"weight_{name}", weight, series=target)
                for name, weight in weights.items()
            ),
            *_notes(history, ", ".join(weights)),
        ]
    )


def _notes(history: History, members: str) -> Iterator[Note]:
    reported = history.values[history.seen]
    latest = int(np.flatnonzero(history.seen)[-1])

    def note(code: str, severity: Severity, words: Text) -> Note:
        name = TARGET_NAMES[history.target]
        text = words.fill(target=name, members=members, months=len(reported), latest=history.label(latest))
        return Note(HEADLINE, code, text, severity, history.target)

    if len(reported) < YEAR:
        yield note(
            "short-series",
            "warning",
            template(
                "With only {months} months of {target}, the seasonal pattern is not yet known. The "
                "forecast is a rough guide from one model ({members})."
            ),
        )
    elif len(reported) < FEWEST_MONTHS_TO_REFINE:
        yield note(
            "short-series",
            "info",
            template(
                "With {months} months of {target}, the forecast comes from one model ({members}). "
                "Others join it at three years of data."
            ),
        )
    if not history.seen[-1]:
        yield note(
            "latest-month-missing",
            "info",
            template(
                "The latest figure for {target} in an open month is from {latest}, so the forecast "
                "comes from the one model that bridges gaps ({members})."
            ),
        )
    low, high = ordinary_range(history)
    last = working_scale(history)[-1]
    if np.ptp(reported) and (last < low[-1] or last > high[-1]):
        yield note(
            "freak-month",
            "warning",
            template(
                "The figure for {target} in {latest} is far from anything expected. It may be mistyped "
                "or incomplete. If it is right, the fishery may have changed more than the forecast "
                "shows."
            ),
        )
    if np.ptp(reported) == 0:
        text = say(
            "Every month has the same figure for {target}, so the forecast range is not measured from the "
            "data.",
            target=TARGET_NAMES[history.target],
        ).with_remedy(say("Check the record."), imports=True)
        yield Note(HEADLINE, "constant-series", text, "warning", history.target)
