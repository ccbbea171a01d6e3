"""A file that has been dropped on the desk, and what its user has settled about it so far."""

import threading
from dataclasses import dataclass, field, replace
from pathlib import Path

from sqlalchemy import Connection

from jobs import clock
from jobs.intake import drafts
from storage.fisheries import add_fishery, find_fishery
from storage.readers.instructions import ReadOptions
from storage.readers.pipeline import FileDraft
from storage.readers.plan_text import write_plan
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
    fishery: str
    # Each change adds one, so that the last can be taken back.
    attempts: list[FileDraft]
    # The import whose plan it is read by, if any.
    kept_from: int | None = None
    # The source that it was fetched from to try it, which is saved with it.
    source: Source | None = None
    is_saved: bool = False
    import_id: int | None = None
    # Held while it is changed or confirmed, since two tabs may show it.
    turn: threading.Lock = field(default_factory=threading.Lock)

    @property
    def draft(self) -> FileDraft:
        return self.attempts[-1]

    def read_with(self, options: ReadOptions) -> None:
        plan = self.attempts[0].plan if self.kept_from else None
        self.attempts.append(drafts.draft(self.path, options, self.fishery, plan, self.name))

    def keep_source(self, connection: Connection) -> None:
        """Its files are to be read as this one was."""
        if self.source:
            # The parts of a split file are named after a fishery that may hold nothing itself.
            owner = find_fishery(connection, self.fishery) or add_fishery(
                connection, self.fishery, clock.now()
            )
            plan = write_plan(self.draft.readings[0].plan or self.draft.plan)
            save_source(
                connection, replace(self.source, fishery_id=owner.id, options=ReadOptions(), plan=plan)
            )

    def read_afresh(self) -> None:
        self.attempts = [drafts.draft(self.path, ReadOptions(), self.fishery, name=self.name)]
        self.kept_from = None
