"""Every message exists in every language, and can be filled in."""

import os
import re
import shutil
import subprocess
import sys
from collections import defaultdict
from string import Formatter

import pytest

from tools import update_catalogues as tool

LANGUAGES = sorted(tool.languages())


def forms(words):
    return [words] if isinstance(words, str) else list(words)


def placeholders(words):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(words) if name}


def test_every_message_is_written_out_in_english_alone(capsys):
    assert all(list(tool.messages_in_code(package)) for package in tool.PACKAGES)
    assert capsys.readouterr().err == ""


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_translation_is_missing(language):
    done = {
        tool.key_of(message)
        for message in tool.translations(language)
        if tool.is_translated(message) and not message.fuzzy
    }
    wanted = [message for package in tool.PACKAGES for message in tool.messages_in_code(package)]
    assert [(each.locations[0][0], each.id) for each in wanted if tool.key_of(each) not in done] == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_translation_has_the_placeholders_of_its_english(language):
    wrong = []
    for message in filter(tool.is_translated, tool.translations(language)):
        wanted = placeholders(forms(message.id)[-1])
        *others, last = map(placeholders, forms(message.string))
        # "One row" may go without its count.
        if last != wanted or any(name != "n" for each in others for name, _ in each ^ wanted):
            wrong.append(message.id)
    assert wrong == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_catalogues_agree_with_each_other(language):
    found = defaultdict(set)
    for message in tool.translations(language):
        found[tool.key_of(message)].add(tuple(forms(message.string)))
    assert {key: each for key, each in found.items() if len(each) > 1} == {}


def test_the_science_holds_no_spanish():
    spanish = re.compile(r"[¿¡«»]|\b(?:los|las|del|una|que|para|con|años?|pesca|captura)\b")
    files = (tool.ROOT / "forecasting").rglob("*.py")
    assert [path.name for path in files if spanish.search(path.read_text(encoding="utf-8"))] == []


def test_a_new_language_needs_only_a_catalogue(tmp_path):
    for package in tool.PACKAGES:
        shutil.copytree(tool.ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("__pycache__"))
    message = tool.Message("Print the version.", "Mostra a versão.")
    tool.write_catalogue(tmp_path / "jobs/locale/pt/LC_MESSAGES/messages.po", "pt", [message])
    shown = subprocess.run(
        [sys.executable, "-m", "jobs", "--help"],
        cwd=tmp_path,
        env=os.environ | {"CARDUMEN_LANG": "pt_BR"},
        capture_output=True,
        encoding="utf-8",
        check=True,
    ).stdout
    assert "Mostra a versão." in shown
    assert "The store" in shown
