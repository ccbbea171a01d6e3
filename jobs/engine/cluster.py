"""Workers on a Dask cluster, which may be down, or go down in the middle of a run."""

import time
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from jobs.engine.job import Computation, RunOutcome
from jobs.engine.version import VERSION
from jobs.engine.workers import TASKS_PER_WORKER, WORKER_DIED, Workers, compute, failure
from phrasing import Text, say
from storage.errors import BadInput

# For any one answer from the scheduler.
ANSWER_SECONDS = 15
# Dask itself waits for ever for a worker to turn up. This is long enough for a nanny to restart one.
SILENCE_SECONDS = 30
_LOOK_SECONDS = 1


class ClusterDown(BadInput):
    """No fishery's fault, so its work stays owed and uses up no retry."""


def _version_there() -> str:
    return VERSION


class Cluster(Workers):
    def __init__(self, address: str) -> None:
        super().__init__()
        self._address = address
        self._client: Any = None
        # Remembered, so that each later job of the round does not wait for the cluster again.
        self._fault: Text | None = None

    def batch_size(self) -> int:
        if self._client is None and self._fault is None:
            self._fault = self._connect()
        if self._fault:
            raise ClusterDown(self._fault)
        return TASKS_PER_WORKER * self._count

    def _connect(self) -> Text | None:
        try:
            from distributed import Client
        except ImportError:
            return say("--dask needs an extra. Install it: pip install 'cardumen[dask]'")
        try:
            self._client = Client(self._address, timeout=ANSWER_SECONDS, set_as_default=False)
            self._held.callback(self._hang_up)
            versions = set(self._client.run(_version_there, callback_timeout=ANSWER_SECONDS).values())
            self._count = max(2, sum(worker["nthreads"] for worker in self._workers()))
        except Exception as error:
            return say(
                "The Dask cluster at {address} cannot be used ({error}). "
                "Check the address, and that cardumen is installed on every worker.",
                address=self._address,
                error=error,
            )
        if versions == {VERSION}:
            return None
        found = say(
            "The Dask cluster's workers run cardumen {versions}.", versions=", ".join(sorted(versions))
        )
        fault = found if versions else say("The Dask cluster's workers are not there.")
        return say("{fault} Start them with cardumen {version}.", fault=fault, version=VERSION)

    def _hang_up(self) -> None:
        """The scheduler then forgets whatever of ours is still queued."""
        with suppress(OSError):
            self._client.close(timeout=_LOOK_SECONDS)

    def _workers(self) -> list[dict[str, Any]]:
        ask = self._client.scheduler.identity
        return list(self._client.sync(ask, callback_timeout=ANSWER_SECONDS)["workers"].values())

    def outcomes(self, computations: Sequence[Computation]) -> Iterator[RunOutcome]:
        futures = [self._client.submit(partial(compute, each), pure=False) for each in computations]
        return map(self._outcome, futures)

    def _outcome(self, future: Any) -> RunOutcome:
        """A computation may take as long as it needs, so long as some worker's heart beats."""
        from distributed import KilledWorker

        beat, heard = 0.0, time.monotonic()
        while time.monotonic() - heard < SILENCE_SECONDS and not future.cancelled():
            try:
                outcome: RunOutcome = future.result(
                    timeout=ANSWER_SECONDS if future.done() else _LOOK_SECONDS
                )
                return outcome
            except KilledWorker:
                return RunOutcome(WORKER_DIED, failed=True)
            except Exception as error:
                if future.status == "error":
                    return failure(error)
            with suppress(Exception):
                if (latest := max(worker["last_seen"] for worker in self._workers())) > beat:
                    beat, heard = latest, time.monotonic()
        self._fault = say(
            "The Dask cluster at {address} has lost its workers or its scheduler. "
            "Start them again, or run without --dask. The work is still owed.",
            address=self._address,
        )
        raise ClusterDown(self._fault)
