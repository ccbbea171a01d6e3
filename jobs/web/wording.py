"""Messages as the desk words them: a setting by its label, and a command by the page that does its job.

A note marks its settings as `Assignment`s. The messages of runs and imports are stored as finished sentences,
and so are the settings' descriptions, so there the names are found by their spelling.
"""

import re
from dataclasses import dataclass

from jobs.locale.glossary import MODEL_NAMES
from jobs.locale.language import Language
from jobs.locale.setting_labels import SETTINGS
from phrasing import Assignment, Text, as_text, joined, say

_PAGES = {
    "import": say("Bring data"),
    "source add": say("Sources"),
    "restore": say("Backups"),
    "config set backup_dir=FOLDER": say("Folder for backups"),
    "run due": say("Update now"),
    "run publish": say("Update now"),
}
# A name with no underscore or hyphen may be an ordinary word, so it counts only between backticks.
_NAME = re.compile(r"`(?:cardumen )?([^`]+)`|(?<![\w/\\'.-])([a-z]+(?:[_-][a-z]+)+)\b(?![/\\']|\.\w)")
_FLAG_ASIDE = re.compile(r" \((?:\w+ )?--[a-z-]+\)")
_FOR_A_TERMINAL = re.compile(r"(?<![\w'-])--[a-z]{2}|(`|: )cardumen [a-z]")
_SENTENCE_END = re.compile(r"(?<=[.?]) (?=[A-ZÁÉÍÓÚ¿`])")


def _quoted(label: Text) -> Text:
    return say("“{label}”", label=label)


def _labelled(value: object) -> object:
    if not (isinstance(value, Assignment) and value.name in SETTINGS):
        return value
    return joined([_quoted(SETTINGS[value.name]), f"({value.value})" if value.value else ""])


@dataclass(frozen=True)
class DeskLanguage(Language):
    def sentence(self, text: Text) -> str:
        return self._for_the_desk(super().sentence(text.replacing(_labelled)))

    def told(self, text: Text | str) -> str:
        """A message of the program's. What only a terminal's user could do is left out."""
        return self._for_the_desk(self.label(as_text(text).replacing(_labelled).replacing(self._dated)))

    def figures(self, text: Text) -> str:
        """With the reader's decimal mark, except in the cells that it quotes."""
        parts = re.split("('[^']*')", self.label(text))
        return "".join(part if n % 2 else self._marked(part) for n, part in enumerate(parts))

    def _dated(self, value: object) -> object:
        return self.period(value) if isinstance(value, str) else value

    def _named(self, found: re.Match[str]) -> str:
        if found[2] in MODEL_NAMES:
            return self.name(found[2])
        label = SETTINGS.get(found[1] or found[2]) or _PAGES.get(found[1])
        return self.label(_quoted(label)) if label else found[0]

    def _for_the_desk(self, words: str) -> str:
        lines = _NAME.sub(self._named, _FLAG_ASIDE.sub("", words)).splitlines()
        kept = (
            " ".join(each for each in _SENTENCE_END.split(line) if not _FOR_A_TERMINAL.search(each))
            for line in lines
        )
        return "\n".join(filter(None, kept))
