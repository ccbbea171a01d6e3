"""The one way in which a page takes a form. Its other half is the macros of templates/parts.html.

    form = the_form()
    if form.is_sent:
        form.expect(version, say("It has changed since you opened it."))
        with form.checking("name"):
            name = clean_name(form.text("name"))
        if form.is_sound:
            with form.checking():
                return save(name)
    return form.page("page.html", version=version)

A refused form comes back with all that was typed or chosen, and each mistake beside its field.
"""

import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from flask import g, render_template, request

from jobs.engine.job import digest
from jobs.settings.typed import BadSetting
from jobs.web.desk import the_desk
from jobs.web.uploads import ChosenFile
from phrasing import Explained, Text, say
from storage.database.locks import Busy
from storage.errors import StoreError

# The name under which the form as a whole has its mistake or doubt.
WHOLE = ""
# Files that were chosen and never saved are cleared, oldest first.
FILES_KEPT = 20


@dataclass
class Form:
    mistakes: dict[str, Text] = field(default_factory=dict)
    # What may be a slip, or replaces something. It is saved only once its user has confirmed it.
    doubts: dict[str, Text] = field(default_factory=dict)
    files: dict[str, ChosenFile] = field(default_factory=dict)
    _placed: set[str] = field(default_factory=set)

    @property
    def is_sent(self) -> bool:
        return request.method == "POST"

    def text(self, name: str) -> str:
        return "\n".join(request.values.get(name, "").strip().splitlines())

    def file(self, name: str) -> ChosenFile | None:
        """The one just chosen, or else the one that the desk kept when it refused this form."""
        kept = the_desk().files
        if name not in self.files and (sent := request.files.get(name)):
            called = "".join(filter(str.isprintable, re.split(r"[/\\]", sent.filename or "")[-1]))[-200:]
            chosen = ChosenFile(the_desk().scratch / secrets.token_hex(16), called)
            sent.save(chosen.path)
            kept[chosen.key] = self.files[name] = chosen
            for old in list(kept)[:-FILES_KEPT]:
                kept.pop(old).path.unlink(missing_ok=True)
        elif name not in self.files and (key := self.text(f"kept-{name}")):
            if key in kept:
                self.files[name] = kept[key]
            else:
                self.mistakes[name] = say("Choose the file again.")
        return self.files.get(name)

    @contextmanager
    def checking(self, name: str = WHOLE) -> Iterator[None]:
        """An error raised within becomes this field's mistake. The store's own are no field's."""
        try:
            yield
        except Busy:
            self.mistakes[WHOLE] = say("A job is running. Nothing was changed: try again when it ends.")
        except StoreError as error:
            self.mistakes[WHOLE] = error.text
        except BadSetting as error:
            reason = say("This cannot be used: {reason}.", reason=error.reason)
            self.mistakes[name] = reason if name else error.text
        except Explained as error:
            self.mistakes[name] = error.text

    def expect(self, version: object, otherwise: Text) -> bool:
        """Whether the form showed this version of what it changes. `parts.form(version=…)` carries it."""
        if is_stale := self.text("version") != str(version):
            self.mistakes[WHOLE] = otherwise
        return not is_stale

    @property
    def confirmation(self) -> str:
        """It stands for these very doubts, so that a tick never confirms one that was not shown."""
        return digest(sorted((name, words.en) for name, words in self.doubts.items()))

    @property
    def is_confirmed(self) -> bool:
        return not self.doubts or self.text("sure") == self.confirmation

    @property
    def is_sound(self) -> bool:
        return not self.mistakes and self.is_confirmed

    def place(self, name: str) -> Text | None:
        """The mistake to show here."""
        self._placed.add(name)
        return self.mistakes.get(name)

    def unplaced(self) -> list[Text]:
        """Those for which the page has no field. They go at its top."""
        return [words for name, words in self.mistakes.items() if name not in self._placed]

    def page(self, template: str, /, **values: object) -> tuple[str, int]:
        return render_template(template, **values), 200 if self.is_sound else 422


def the_form() -> Form:
    form: Form = g.setdefault("form", Form())
    return form
