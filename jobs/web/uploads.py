"""A file that has been dropped on the desk, and what its user has settled about it so far."""

import threading
from dataclasses import dataclass, field, replace
from pathlib import Path

from sqlalchemy import Connection

from jobs import clock
from jobs.intake.remembering import Memory, Recalled, read_by_layout
from jobs.intake.source_plans import learnt
from storage.fisheries import add_fishery, find_fishery
from storage.readers.instructions import ReadOptions
from storage.readers.pipeline import FileDraft
from storage.sources import Source, save_source


@dataclass(frozen=True)
class ChosenFile:
    path: Path
    # As its user calls it. It is never part of a path.
    name: str

    @property
    def key(self) -> str:
        return self.path.name


@dataclass
class Upload:
    path: Path
    name: str
    memory: Memory
    # Each change adds one, so that the last can be taken back.
    attempts: list[Recalled]
    # The source that it was fetched from to try it, which is saved with it.
    source: Source | None = None
    is_saved: bool = False
    import_id: int | None = None
    # Held while it is changed or confirmed, since two tabs may show it.
    turn: threading.Lock = field(default_factory=threading.Lock)

    @property
    def draft(self) -> FileDraft:
        return self.attempts[-1].draft

    @property
    def fishery(self) -> str:
        return self.attempts[-1].fishery

    @property
    def kept_from(self) -> int | None:
        """The import whose layout it is read by, if any."""
        layout = self.attempts[-1].layout
        return layout.import_id if layout else None

    def read_with(self, options: ReadOptions, *, afresh: bool = False) -> None:
        layout, today = None if afresh else self.attempts[-1].layout, clock.today()
        self.attempts.append(read_by_layout(self.path, options, self.memory, layout, today, self.name))

    def keep_source(self, connection: Connection) -> None:
        """Its files are to be read as this one was."""
        if self.source:
            # The parts of a split file are named after a fishery that may hold nothing itself.
            owner = find_fishery(connection, self.fishery) or add_fishery(
                connection, self.fishery, clock.now()
            )
            plan = learnt(self.draft.plan)
            save_source(
                connection, replace(self.source, fishery_id=owner.id, options=ReadOptions(), plan=plan)
            )
