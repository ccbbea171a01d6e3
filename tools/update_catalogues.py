"""Bring each package's catalogues in step with its code: `make messages`, or `make messages NEW=pt`.

A message with no translation gets an empty one to fill in, and one that the code no longer has is dropped.
A language's catalogues in one package become one, `messages.po`.
"""

import ast
import io
import sys
from collections.abc import Iterator
from pathlib import Path

import jinja2
from babel.messages import Catalog, Message
from babel.messages.pofile import read_po, write_po
from jinja2 import nodes

ROOT = Path(__file__).parent.parent
PACKAGES = ("forecasting", "storage", "jobs", "phrasing")
# The functions that take a message, and how many of their first arguments are its context and its forms.
CALLS = {"say": (0, 1), "template": (0, 1), "term": (0, 1), "plural": (0, 2), "sense": (1, 1)}
# Babel gives Spanish a third form for whole millions, which no message of ours needs.
PLURAL_FORMS = {"es": "nplurals=2; plural=(n != 1);"}

Key = tuple[str | None, str]
# A function's name, and its arguments: None for one that is not a constant.
Call = tuple[str, list[object]]


def key_of(message: Message) -> Key:
    return message.context, message.id if isinstance(message.id, str) else message.id[0]


def _python_calls(source: str) -> Iterator[Call]:
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda call: (call.lineno, call.col_offset)):
        name = getattr(call.func, "id", None) or getattr(call.func, "attr", "")
        yield name, [each.value if isinstance(each, ast.Constant) else None for each in call.args]


def _jinja_calls(source: str) -> Iterator[Call]:
    for call in jinja2.Environment(autoescape=True).parse(source).find_all(nodes.Call):
        name = getattr(call.node, "name", None) or getattr(call.node, "attr", "")
        yield name, [each.value if isinstance(each, nodes.Const) else None for each in call.args]


def messages_in_code(package: str) -> Iterator[Message]:
    """From syntax trees, since Babel's own extractors pass over what they cannot read, and we must not."""
    for path in sorted((ROOT / package).rglob("*")):
        reader = {".py": _python_calls, ".html": _jinja_calls}.get(path.suffix)
        place = path.relative_to(ROOT).as_posix()
        for name, arguments in reader(path.read_text(encoding="utf-8")) if reader else ():
            if name not in CALLS:
                continue
            contexts, forms = CALLS[name]
            words = [each for each in arguments[: contexts + forms] if each and isinstance(each, str)]
            if len(words) < contexts + forms or (forms == 1 and len(arguments) > len(words)):
                print(f"{place}: {name}() needs its English written out, and no Spanish", file=sys.stderr)
                continue
            english = tuple(words) if forms > 1 else words[-1]
            yield Message(english, locations=[(place, 0)], context=words[0] if contexts else None)


def languages() -> set[str]:
    return {folder.parent.name for folder in ROOT.glob("*/locale/*/LC_MESSAGES")}


def catalogue_files(language: str, package: str = "*") -> list[Path]:
    return sorted(ROOT.glob(f"{package}/locale/{language}/LC_MESSAGES/*.po"))


def translations(language: str, package: str = "*") -> Iterator[Message]:
    for path in catalogue_files(language, package):
        with path.open("rb") as file:
            yield from (message for message in read_po(file, abort_invalid=True) if message.id)


def is_translated(message: Message) -> bool:
    return all([message.string] if isinstance(message.string, str) else message.string or [""])


def write_catalogue(path: Path, language: str, messages: list[Message]) -> None:
    """With no dates or line numbers, which would change the file when no message has."""
    forms = PLURAL_FORMS.get(language) or Catalog(language).plural_forms
    fields = (f"Language: {language}", f"Plural-Forms: {forms}", "Content-Type: text/plain; charset=utf-8")
    header = "\n".join(['msgid ""', 'msgstr ""', *(f'"{field}\\n"' for field in fields), "\n"]).encode()
    catalogue = read_po(io.BytesIO(header))
    for message in messages:
        catalogue[message.id] = message
    for message in catalogue:
        message.flags &= {"fuzzy"}
    body = io.BytesIO()
    write_po(body, catalogue, width=0, omit_header=True, include_lineno=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(header + body.getvalue())


def update(language: str) -> int:
    """How many messages still lack a translation. One that two packages share stands in the first."""
    known = {key_of(message): message for message in translations(language) if is_translated(message)}
    taken: set[Key] = set()
    for package in PACKAGES:
        messages = [message for message in messages_in_code(package) if key_of(message) not in taken]
        for message in messages:
            if old := known.get(key_of(message)):
                message.string, message.flags, message.user_comments = (
                    old.string,
                    old.flags,
                    old.user_comments,
                )
        taken |= set(map(key_of, messages))
        target = ROOT / package / "locale" / language / "LC_MESSAGES" / "messages.po"
        write_catalogue(target, language, messages)
        for path in set(catalogue_files(language, package)) - {target}:
            path.unlink()
    return len(taken - known.keys())


if __name__ == "__main__":
    for code in sorted(languages() | set(sys.argv[1:])):
        print(f"{code}: {update(code)} messages to translate")
