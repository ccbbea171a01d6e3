"""Numbers, months and sentences as the reader's language writes them."""

import locale
import math
import os
import re
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime, tzinfo

from jobs.locale.glossary import HEADINGS, MODEL_NAMES, SURVEY_NAMES, name_of
from phrasing import Text, as_text, conventions, say
from phrasing.catalogues import SOURCE_LANGUAGE, languages
from phrasing.text import Message, fill

# Those in which every issue is published.
LANGUAGES = ("es", "en")
MISSING = "–"
_BEFORE_UNIT = re.compile(r"(?<=\d) (?=%|(?:mm|g|t)\b)")
ISO_MONTH = re.compile(r"\b[12]\d{3}-(0[1-9]|1[0-2])\b")
# Not the commas of a setting's value or of ARIMA(1,1,0).
_DECIMAL_COMMA = re.compile(r"(?<![\d,=])(\d+),(?=\d+(?!,?\d))")


def decimals_for(values: Iterable[float | None]) -> int:
    """One number of decimals for a column: three figures of its typical value."""
    sizes = sorted(abs(value) for value in values if value and math.isfinite(value))
    return max(0, 2 - math.floor(math.log10(sizes[len(sizes) // 2]))) if sizes else 0


@dataclass(frozen=True)
class Language:
    code: str
    # Mexico and Peru write Spanish with a decimal point.
    decimal_point: bool = False

    def __call__(self, english: str, /, **values: object) -> str:
        """As `phrasing.say`, in this language."""
        return self._words(Message(english, values))

    def plural(self, one: str, several: str, n: int, /, **values: object) -> str:
        return self._words(Message(one, values | {"n": n}, several=several))

    def sense(self, context: str, english: str, /, **values: object) -> str:
        return self._words(Message(english, values, context))

    def _words(self, message: Message) -> str:
        wording = re.sub(r" (?=%|°C)|(?<=}) (?=t\b)", "\N{NO-BREAK SPACE}", message.wording(self.code))
        return fill(wording, message.values, self.code) if message.values else wording

    def label(self, text: Text | str) -> str:
        """A user's own words, or a message, untouched."""
        return as_text(text).into(self.code)

    def name(self, name: str) -> str:
        return self.label(name_of(name))

    def heading(self, column: str) -> str:
        return self.label(HEADINGS.get(column, column))

    def sentence(self, text: Text) -> str:
        """A model's words, with their months, models and surveys spelled out."""
        return _BEFORE_UNIT.sub("\N{NO-BREAK SPACE}", self._marked(self.label(text.replacing(self._spelled))))

    def _spelled(self, value: object) -> object:
        return (
            (MODEL_NAMES | SURVEY_NAMES).get(value) or self.period(value) if isinstance(value, str) else value
        )

    def _marked(self, text: str) -> str:
        return _DECIMAL_COMMA.sub(r"\1.", text) if self.code == "es" and self.decimal_point else text

    def number(self, value: float | None, decimals: int | None = None) -> str:
        if value is None:
            return MISSING
        return self._marked(conventions.spell_number(value, self.code, decimals)).replace("-", "−")

    def percent(self, share: float | None, *, signed: bool = False) -> str:
        if share is None:
            return MISSING
        sign = "+" if signed and round(100 * share) > 0 else ""
        return sign + self.label(say("{n}%", n=self.number(100 * share, 0)))

    def chance(self, probability: float | None) -> str:
        """No model is sure enough to say never or always."""
        if probability is not None and not 0.01 <= probability <= 0.99:
            return f"<{self.percent(0.01)}" if probability < 0.01 else f">{self.percent(0.99)}"
        return self.percent(probability)

    def likelihood(self, probability: float, least: float = 0.01) -> str:
        """A chance in running text. Nothing is claimed closer to never or always than `least`."""
        if probability < least:
            return self.label(say("under {share}", share=self.percent(least)))
        if probability > 1 - least:
            return self.label(say("over {share}", share=self.percent(1 - least)))
        return self.label(say("about {share}", share=self.percent(probability)))

    def span(self, low: float | None, high: float | None, decimals: int | None = None) -> str:
        if low is None or high is None:
            return MISSING
        return f"{self.number(low, decimals)}\N{NO-BREAK SPACE}– {self.number(high, decimals)}"

    def month_name(self, number: int) -> str:
        return conventions.month_name(number, self.code)

    def month(self, month: str) -> str:
        return conventions.spell_month(month, self.code)

    def period(self, period: str) -> str:
        """A month in words, or a year as it is."""
        return self.month(period) if ISO_MONTH.fullmatch(period) else period

    def short_month(self, month: str) -> str:
        name = conventions.month_name(int(month[5:7]), self.code, "abbreviated")
        return f"{name}\N{NO-BREAK SPACE}{month[:4]}"

    def months(self, first: str, last: str) -> str:
        """Such as 'from January to March 1979', or 'in January 1979'."""
        if first == last:
            return self.label(say("in {month}", month=self.month(first)))
        start = self.month_name(int(first[5:7])) if first[:4] == last[:4] else self.month(first)
        return self.label(say("from {first} to {last}", first=start, last=self.month(last)))

    def date(self, moment: datetime, zone: tzinfo | None = None) -> str:
        """In this computer's time zone, unless another is given."""
        return conventions.spell_date(
            (moment.astimezone(zone) if moment.tzinfo else moment).date(), self.code
        )

    def listing(self, items: Sequence[str]) -> str:
        return conventions.spell_list(items, self.code)


def _system_language() -> str:
    """As gettext chooses it. Windows keeps it elsewhere than in the environment."""
    variables = (os.environ.get(name) for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"))
    if found := next(filter(None, variables), None):
        return found
    if sys.platform == "win32":
        import ctypes

        return locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")
    return ""


def spoken() -> Language:
    """The language of messages: CARDUMEN_LANG, else the system's, else English."""
    wanted = re.split("[:,]", f"{os.environ.get('CARDUMEN_LANG', '')}:{_system_language()}")
    names = (re.split("[.@]", name)[0].replace("-", "_") for name in wanted)
    codes = (code for name in names for code in (name, name.partition("_")[0].lower()))
    return Language(next((code for code in codes if code in languages()), SOURCE_LANGUAGE))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]
