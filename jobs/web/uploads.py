"""A file that has been dropped on the desk, and what its user has settled about it so far."""

import threading
from dataclasses import dataclass, field
from pathlib import Path

from jobs.intake import drafts
from storage.readers.instructions import ReadOptions
from storage.readers.pipeline import FileDraft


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

    def read_afresh(self) -> None:
        self.attempts = [drafts.draft(self.path, ReadOptions(), self.fishery, name=self.name)]
        self.kept_from = None
