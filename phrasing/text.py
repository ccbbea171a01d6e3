"""A sentence for a person, which takes its language only when it is read."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from copy import copy
from numbers import Integral, Real
from string import Formatter
from typing import Any, Self

from phrasing.catalogues import SOURCE_LANGUAGE, translation
from phrasing.conventions import Conjunction, formatted, spell_list, spell_number


class Text:
    """Words already written in the store's two languages, such as a user's title or a stored note.

    The program's own words come from `say`, `plural` and `sense`. Any of them prints in English.
    """

    def __init__(self, en: str, es: str) -> None:
        self._en, self._es = en, es
        self.values: dict[str, object] = {}

    def fill(self, /, **values: object) -> Self:
        new = copy(self)
        new.values = self.values | _all_frozen(values)
        return new

    def wording(self, language: str) -> str:
        """With its placeholders still open."""
        return self._es if language.partition("_")[0] == "es" else self._en

    def into(self, language: str) -> str:
        wording = self.wording(language)
        return fill(wording, self.values, language) if self.values else wording

    def with_remedy(self, remedy: "Text", *, imports: bool = False) -> "Text":
        """This finding, and then what to do about it. A placeholder left open there names a setting."""
        names = {name for _, name, _, _ in Formatter().parse(remedy.wording(SOURCE_LANGUAGE)) if name}
        settings = {name: Assignment(name) for name in sorted(names - remedy.values.keys())}
        return joined([self, Remedy(remedy.fill(**settings), imports)])

    @property
    def finding(self) -> "Text":
        """Without its remedies."""
        return self.replacing(lambda value: "" if isinstance(value, Remedy) else value)

    def replacing(self, change: Callable[[object], object]) -> "Text":
        """With `change(value)` for each value. Where that leaves a `Text` as it is, its own values follow."""
        new = copy(self)
        new.values = {name: change(value) for name, value in self.values.items()}
        for name, value in self.values.items():
            if isinstance(value, Text) and new.values[name] is value:
                new.values[name] = value.replacing(change)
        return new

    def walk(self) -> Iterator["Text"]:
        """Itself, and every `Text` among its values, however deep."""
        yield self
        for value in self.values.values():
            yield from value.walk() if isinstance(value, Text) else ()

    @property
    def en(self) -> str:
        return self.into(SOURCE_LANGUAGE)

    @property
    def es(self) -> str:
        return self.into("es")

    def __str__(self) -> str:
        return self.en

    def __repr__(self) -> str:
        return f"Text(en={self.en!r}, es={self.es!r})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Text) and self.en == other.en and self.es == other.es

    def __hash__(self) -> int:
        return hash(self.en)


class _Value:
    """What stands in a placeholder, as `str.format` wants it."""

    def __init__(self, value: object, language: str) -> None:
        self.value, self.language = value, language

    def __format__(self, spec: str) -> str:
        if isinstance(self.value, Text):
            return format(self.value.into(self.language), spec)
        if isinstance(self.value, int | float) and spec:
            return formatted(self.value, spec, self.language)
        if isinstance(self.value, float):
            return spell_number(self.value, self.language)
        return format(str(self.value), spec)


def fill(wording: str, values: Mapping[str, object], language: str) -> str:
    return wording.format_map({name: _Value(value, language) for name, value in values.items()})


def _frozen(value: object) -> object:
    """A message may be read much later, or in another process, so it keeps nothing that can change."""
    if isinstance(value, Text | bool):
        return value
    if isinstance(value, Real):
        return int(value) if isinstance(value, Integral) else float(value)
    return as_text(value) if isinstance(value, Explained | Term) else str(value)


def _all_frozen(values: Mapping[str, object]) -> dict[str, object]:
    return {name: _frozen(value) for name, value in values.items()}


class Message(Text):
    """English words, looked up in the catalogues. With no values yet, it is a template for `fill`."""

    def __init__(
        self, english: str, values: Mapping[str, object], context: str = "", several: str | None = None
    ) -> None:
        self.english, self.context, self.several = english, context, several
        self.values = _all_frozen(values)

    def wording(self, language: str) -> str:
        if self.several is None:
            return translation(self.english, language, self.context) or self.english
        count = self.values["n"]
        assert isinstance(count, int)
        english = self.english if count == 1 else self.several
        return translation(self.english, language, self.context, count) or english


class Enumeration(Text):
    def __init__(self, parts: Iterable[object], separator: str, conjunction: Conjunction | None) -> None:
        self.values = {str(place): _frozen(part) for place, part in enumerate(parts)}
        self.separator, self.conjunction = separator, conjunction

    def into(self, language: str) -> str:
        parts = [format(_Value(part, language)) for part in self.values.values()]
        if self.conjunction:
            return spell_list(parts, language, self.conjunction)
        return self.separator.join(filter(None, parts))


class Remedy(Text):
    """What the operator can do about a finding. `imports` is whether that takes more data, or better."""

    def __init__(self, text: Text, imports: bool = False) -> None:
        super().__init__("{text}", "{text}")
        self.values, self.imports = {"text": text}, imports


class Assignment(Text):
    """A setting that a sentence names, with the value to give it if one is known. It prints as typed."""

    def __init__(self, name: str, value: str = "") -> None:
        super().__init__(*[f"{name}={value}" if value else name] * 2)
        self.name, self.value = name, value


class Term(str):
    """English that programs take as a string, such as a unit. `as_text` gives it in any language."""

    text: Text

    @staticmethod
    def of(text: Text) -> "Term":
        made = Term(text.en)
        made.text = text
        return made


def say(en: str, es: str | None = None, **values: object) -> Text:
    """A message, with each `{name}` filled in.

    Whole numbers (years, counts) stand as they are. Other numbers get three significant figures, or the
    placeholder's own format, and each language's marks. A `Text` contributes its own language.
    A model from outside, which has no catalogue, gives its Spanish as `es`.
    """
    if es is None:
        return Message(en, values)
    values = _all_frozen(values)
    return Text(fill(en, values, SOURCE_LANGUAGE), fill(es, values, "es"))


def template(english: str) -> Message:
    """A message whose values come later, through `fill`."""
    return Message(english, {})


def term(english: str, /, **values: object) -> Term:
    return Term.of(Message(english, values))


def plural(one: str, several: str, n: int, /, **values: object) -> Message:
    """A message whose form depends on the count `{n}`."""
    return Message(one, values | {"n": int(n)}, several=several)


def sense(context: str, english: str, /, **values: object) -> Message:
    """A message whose English is the same as another's, though its translation is not."""
    return Message(english, values, context)


def joined(parts: Iterable[object], separator: str = " ") -> Text:
    """Sentences one after another, or items with `separator` between them. Empty ones are left out."""
    return Enumeration(parts, separator, None)


def listed(parts: Iterable[object], conjunction: Conjunction = "and") -> Text:
    """A list in running text: "a, b and c"."""
    return Enumeration(parts, "", conjunction)


class Explained(Exception):
    """An error whose `text` gives the cause and, where there is one, the remedy. It prints in English."""

    def __init__(self, text: Text | str) -> None:
        super().__init__(text)
        self.text = as_text(text)

    @classmethod
    def say(cls, english: str, /, **values: Any) -> Self:
        """The error whose text is this message."""
        return cls(Message(english, values))

    def __str__(self) -> str:
        return self.text.en


class Invalid(Explained, ValueError):
    """A value that cannot be accepted."""


def as_text(words: object) -> Text:
    """An error's or a term's own text. Anything else, such as a user's name, is its own translation."""
    if isinstance(words, Explained | Term):
        return words.text
    return words if isinstance(words, Text) else Text(str(words), str(words))
