"""Every summary and note that an editor has written. Rows are only ever added."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from datetime import datetime
from typing import Literal

from sqlalchemy import Connection, select

from storage.fisheries import Fishery
from storage.schema import editor_text as table

TextPart = Literal["summary", "note"]


@dataclass(frozen=True)
class EditorText:
    fishery_id: int
    period: str
    part: TextPart
    language: str
    # An empty one takes the place of the one before: the summary is automatic again, or there is no note.
    text: str
    # The publish run whose figures the editor had in view.
    run_id: int
    saved_at: datetime
    # 1 if it came for a draft that no longer stood. It is kept, and goes in no issue.
    set_aside: int = 0
    id: int = 0


def add_texts(connection: Connection, texts: Iterable[EditorText]) -> None:
    for text in texts:
        connection.execute(table.insert(), {k: value for k, value in asdict(text).items() if k != "id"})


def all_texts(connection: Connection, fishery: Fishery) -> list[EditorText]:
    """Oldest first."""
    query = select(table).filter_by(fishery_id=fishery.id).order_by(table.c.id)
    return [EditorText(**row) for row in connection.execute(query).mappings()]


def in_force(texts: Iterable[EditorText], period: str | None = None) -> list[EditorText]:
    """The last for each part and language, of one period or of each."""
    last = {(each.period, each.part, each.language): each for each in texts if not each.set_aside}
    return [each for each in last.values() if each.text and period in (None, each.period)]
