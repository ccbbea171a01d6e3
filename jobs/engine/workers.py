"""Where computations run: in this process or in others on this machine. Workers never see the store."""

import logging
import os
import signal
import threading
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Future
from contextlib import ExitStack, suppress
from functools import cache
from typing import TYPE_CHECKING

from jobs.engine.job import Computation, RunOutcome
from phrasing import say
from storage.database.secrets import without_secrets
from storage.errors import OUT_OF_MEMORY, BadInput, StoreError

if TYPE_CHECKING:
    from multiprocessing.connection import Connection

log = logging.getLogger(__name__)

# Enough to keep each worker busy between batches; few enough that memory does not grow with the coast.
TASKS_PER_WORKER = 16
WORKER_DIED = say("The process that was computing it died, perhaps for lack of memory.")


def failure(error: Exception) -> RunOutcome:
    if isinstance(error, BadInput | StoreError):
        return RunOutcome(error.text, failed=True)
    if isinstance(error, MemoryError):
        return RunOutcome(OUT_OF_MEMORY, failed=True)
    log.debug("Unexpected error", exc_info=error)
    detail = without_secrets(f"{type(error).__name__}: {error}")
    return RunOutcome(say("Unexpected error ({detail}).", detail=detail), failed=True)


@cache
def _use_one_thread() -> None:
    """Sums split over threads differ in their last digits, and so would results with the machine."""
    from importlib import import_module

    from threadpoolctl import threadpool_limits

    # Only libraries that are already loaded can be limited. Those that load later read the variable.
    import_module("numpy")
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    threadpool_limits(1)


def compute(computation: Computation, numeric: bool = True) -> RunOutcome:
    try:
        if numeric:
            _use_one_thread()
        return computation()
    except Exception as error:
        return failure(error)


def _live_while_open(lifeline: "Connection") -> None:
    """The system closes the run's end of the pipe however the run ends, even by SIGKILL."""

    def watch() -> None:
        with suppress(EOFError, OSError):
            lifeline.recv_bytes()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the whole group, and is for the run
    threading.Thread(target=watch, daemon=True).start()


class Workers:
    """They start with the first computation, and `close` ends them."""

    def __init__(self, count: int = 1) -> None:
        self._count = count
        self._held = ExitStack()
        self._submit: Callable[..., Future[RunOutcome]] | None = None

    def batch_size(self) -> int:
        return TASKS_PER_WORKER * self._count if self._count > 1 else 1

    def close(self) -> None:
        self._submit = None
        self._held.close()

    def outcomes(self, computations: Sequence[Computation]) -> Iterator[RunOutcome]:
        """One for each computation, in order, whatever happens to it or to its worker."""
        if self._count == 1:
            yield from map(compute, computations)
            return
        done = 0
        try:
            for future in [self._start(computation) for computation in computations]:
                yield future.result()
                done += 1
        except Exception as error:
            self.close()
            if len(computations) == 1:
                yield (
                    RunOutcome(WORKER_DIED, failed=True)
                    if isinstance(error, BrokenExecutor)
                    else failure(error)
                )
                return
            # A worker died and took the batch with it. Alone, only the computation that kills it fails.
            for computation in computations[done:]:
                yield from self.outcomes([computation])

    def _start(self, computation: Computation) -> Future[RunOutcome]:
        if self._submit is None:
            from multiprocessing import Pipe

            # Unlike the standard library's, this pool does not run the calling script again.
            from joblib.externals.loky import ProcessPoolExecutor

            theirs, _ours = map(self._held.enter_context, Pipe(duplex=False))
            pool = ProcessPoolExecutor(self._count, initializer=_live_while_open, initargs=(theirs,))
            self._held.callback(pool.shutdown, kill_workers=True)
            self._submit = pool.submit
        return self._submit(compute, computation)
