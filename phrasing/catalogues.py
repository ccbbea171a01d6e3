"""Find a message's translation in the packages' gettext catalogues.

The `.po` files are read as they are, so nothing has to be compiled. English needs none of them.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cache
from gettext import c2py
from importlib.resources import files
from importlib.resources.abc import Traversable

SOURCE_LANGUAGE = "en"

_packages = ["phrasing"]


@dataclass(frozen=True)
class _Catalogue:
    # By context and English wording, one translation for each of the language's plural forms.
    forms: dict[tuple[str, str], tuple[str, ...]]
    form_for: Callable[[int], int]


def register(package: str) -> None:
    """Use the catalogues in this package's `locale/LANGUAGE/LC_MESSAGES/`."""
    _packages.append(package)
    languages.cache_clear()


def _files(package: str, language: str) -> Iterator[Traversable]:
    folder = files(package) / "locale" / language / "LC_MESSAGES"
    found = sorted(folder.iterdir(), key=str) if folder.is_dir() else []
    return (file for file in found if file.name.endswith(".po"))


@cache
def languages() -> set[str]:
    folders = (folder for package in _packages for folder in (files(package) / "locale").iterdir())
    return {SOURCE_LANGUAGE} | {folder.name for folder in folders if (folder / "LC_MESSAGES").is_dir()}


@cache
def _catalogue(package: str, language: str) -> _Catalogue:
    from babel.messages.pofile import read_po

    forms, rule = {}, "n != 1"
    for path in _files(package, language):
        with path.open("rb") as file:
            catalogue = read_po(file, ignore_obsolete=True)
        rule = catalogue.plural_expr
        for message in catalogue:
            english = message.id if isinstance(message.id, str) else message.id[0]
            written = (message.string,) if isinstance(message.string, str) else tuple(message.string or ())
            if english and written and all(written) and not message.fuzzy:
                forms[message.context or "", english] = written
    return _Catalogue(forms, c2py(rule))


def translation(english: str, language: str, context: str = "", count: int | None = None) -> str | None:
    """None where the English has to serve. `es_MX` falls back on `es`."""
    if language == SOURCE_LANGUAGE:
        return None
    for code in dict.fromkeys((language, language.partition("_")[0])):
        for package in _packages:
            catalogue = _catalogue(package, code)
            if forms := catalogue.forms.get((context, english)):
                return forms[0 if count is None else min(catalogue.form_for(count), len(forms) - 1)]
    return None
