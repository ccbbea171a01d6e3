"""What the two model-fitting jobs share: the outcome that stores their findings."""

from collections.abc import Mapping, Sequence
from functools import partial

from forecasting.results import Findings
from forecasting.setting_types import Options
from jobs.engine.job import RunOutcome
from jobs.settings.fishery import Units
from phrasing import Text, joined, say
from storage.results import Row, write_results


def provenance(origin: str | None, fingerprint: str, options: Options, units: Units) -> dict[str, object]:
    return {
        "origin": origin,
        "fingerprint": fingerprint,
        "settings": options.model_dump_json(),
        "effort_unit": units.effort.en,
        "cpue_unit": units.cpue.en,
    }


def stored(
    summary: Text, findings: Findings, rows: Mapping[str, Sequence[Row]], facts: Mapping[str, object]
) -> RunOutcome:
    failed = dict.fromkeys(
        f"{note.model} ({note.series})" if note.series else note.model
        for note in findings.notes
        if note.severity == "failure"
    )
    if failed:
        summary = joined([summary, say("No result from: {models}.", models=", ".join(failed))])
    return RunOutcome(summary, facts=facts, save=partial(write_results, results=rows))
