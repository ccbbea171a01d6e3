"""Every page that a link leads to, read in Spanish: no English, no code name, no flag and no command."""

import re
from collections import Counter
from functools import cache
from html.parser import HTMLParser
from urllib.parse import urldefrag, urljoin

import pytest
from babel.messages.pofile import read_po

from jobs.locale import glossary
from jobs.web.pages.queries import ready_queries
from tools.update_catalogues import PACKAGES, ROOT

WORD = re.compile(r"[^\W\d_]{3,}")
CODE = re.compile(r"\w+_\w+|(?<![\w-])--\w+|\b[a-z]+=\S+|`|cardumen [a-z]+|Errno|\b(?:lo|hi|in)(?:80|95)\b")
ALSO_SPANISH = {"may", "ago", "compare", "complete", "editor", "bmsy", "fmsy"}


@cache
def english_words():
    """Those far commoner in the messages than in their translations, which may quote a code or two."""
    english, spanish = Counter(), Counter()
    for package in PACKAGES:
        with (ROOT / package / "locale/es/LC_MESSAGES/messages.po").open("rb") as file:
            for message in list(read_po(file))[1:]:
                for counts, forms in ((english, message.id), (spanish, message.string)):
                    words = forms if isinstance(forms, str) else " ".join(forms)
                    counts.update(WORD.findall(re.sub(r"{.*?}|--\S+|\S+=\S+|`.*?`", "", words).lower()))
    return {word for word, count in english.items() if count > 3 * spanish[word]} - ALSO_SPANISH


class Page(HTMLParser):
    """What it shows or speaks, and where it leads. SQL, paths, places and the link to English may stay."""

    def __init__(self, text):
        super().__init__()
        self.words, self.links, self.apart = [], [], None
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        is_marked = {("lang", "en"), ("translate", "no"), ("class", "code")}.intersection(attributes)
        if tag in ("code", "style", "script") or is_marked:
            self.apart = self.apart or tag
        elif tag in ("a", "iframe") and "download" not in given:
            self.links.append(given.get("href") or given["src"])
        self.words += [given.get(name) or "" for name in ("alt", "title", "aria-label", "placeholder")]

    def handle_endtag(self, tag):
        self.apart = None if tag == self.apart else self.apart

    def handle_data(self, data):
        self.words += [] if self.apart else [data]


def faults_in(words, own=()):
    """`own` are the user's names for things. So are the headers and cells that a message quotes."""
    words = re.sub("'[^']*'", "", words)
    for name in sorted(own, key=len, reverse=True):
        words = words.replace(name, "")
    hyphenated = [name for name in glossary._NAMES if "-" in name and name in words]
    return {*CODE.findall(words), *hyphenated, *english_words().intersection(WORD.findall(words.lower()))}


def walk(tab, store, starts):
    own = store.column("SELECT name FROM fishery UNION SELECT file FROM data_import")
    own.append(str(store.folder))
    tab.get("/", lang="es")
    waiting, seen, faults = list(starts), set(starts), {}
    while waiting:
        answer = tab.get(path := waiting.pop())
        page = Page(answer.text if answer.mimetype == "text/html" else "")
        for words in page.words:
            if found := faults_in(words, own):
                faults.setdefault(" ".join(words.split())[:300], (path, found))
        links = {urldefrag(urljoin(path, link)).url for link in page.links}
        waiting += sorted(link for link in links - seen if link.startswith("/"))
        seen |= links
    assert not faults, "\n".join(f"{path} {found}: {words}" for words, (path, found) in faults.items())
    return seen


@pytest.mark.slow
def test_every_page_of_the_demo_is_in_an_editors_spanish(demo, open_tab):
    for name in demo.column("SELECT name FROM fishery"):
        demo("fishery", "set", name, "approval=true")
    demo("run", "publish")
    queries = [f"/queries?ready={n}" for n in range(len(ready_queries("es")))]
    seen = walk(open_tab(demo), demo, ["/", "/attention", "/fishery/1/what-if?effort=80%25", *queries])
    assert {"/fishery/2/settings", "/service/schedule", "/data/sources", "/data/imports/1"} <= seen


@pytest.mark.slow
def test_a_short_record_and_a_failed_source_are_told_in_an_editors_spanish(tab, local, tmp_path):
    local.load("fecha,barco,captura\n2020-01-13,A,5\n2020-02-20,B,7\n2020-03-27,A,4")
    (tmp_path / "entrada").mkdir()
    local("source", "add", "entrada", tmp_path / "entrada")
    (tmp_path / "entrada").rmdir()
    local("run", "due", status=1)
    assert "/data/sources" in walk(tab, local, ["/"])


@pytest.mark.parametrize(
    "words", ["Esfuerzo (trips)", "Day_of_year", "column 1", "Use --year", "catch=kg", "lo80", "minus-20"]
)
def test_a_programmers_words_are_found(words):
    assert faults_in(words)
