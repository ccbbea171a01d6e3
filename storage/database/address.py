"""Where a store is: a SQLite file or a PostgreSQL URL, and how to name it without its password."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from phrasing import joined, say
from storage.database.secrets import without_secrets
from storage.errors import BadInput

_FORM = say(
    "Give a file's path, or a URL such as postgresql://user:password@host/database. "
    "In a password, write @ as %40, / as %2F and % as %25."
)
_UNREADABLE = joined([say("The store's URL cannot be read."), _FORM])


@dataclass(frozen=True)
class Address:
    url: URL = field(repr=False)
    # The file of a SQLite store; None on PostgreSQL.
    path: Path | None

    def __str__(self) -> str:
        return str(self.path or without_secrets(self.url.set(drivername="postgresql").render_as_string()))


def locate(given: str | Path) -> Address:
    text = str(given)
    if not text.strip():
        raise BadInput(joined([say("The store's address is empty."), _FORM]))
    if "://" not in text and without_secrets(text) == text:
        return _file(text)
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise BadInput(_UNREADABLE) from None
    backend = url.get_backend_name()
    if backend == "sqlite" and url.database and url.database != ":memory:":
        return _file(url.database)
    # An unescaped @ spills the rest of a password into the host or the database, which errors repeat.
    if "@" in f"{url.host}{url.database}" or re.search(r"@[^?]*\?[^=]*@", text):
        raise BadInput(_UNREADABLE)
    if backend not in ("postgresql", "postgres"):
        raise BadInput(joined([say("The store's URL is not one of SQLite or PostgreSQL."), _FORM]))
    return Address(url.set(drivername="postgresql+psycopg"), None)


def full_path(name: str) -> Path:
    try:
        return Path(name).expanduser().resolve()
    except RuntimeError:
        raise BadInput.say(
            "The path {path} leads nowhere. Give it in full, or start it with ~/", path=name
        ) from None


def _file(name: str) -> Address:
    path = full_path(name)
    if path.is_dir():
        file = path / "cardumen.db"
        raise BadInput.say(
            "{path} is a folder. Give the store's file, as in --db {file}", path=path, file=file
        )
    return Address(URL.create("sqlite", database=str(path)), path)
