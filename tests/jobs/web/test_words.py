"""The editor's words, through corrections, undoing, the next month and a second tab."""

import html
import random
import re
from dataclasses import replace

import docx
import openpyxl
import pytest

from jobs.outputs.bulletin.contents import describe
from jobs.outputs.bulletin.pages import as_html
from jobs.outputs.publishing.edition import Edition
from jobs.outputs.subjects import all_subjects

PAGE = "/fishery/1/issue/"
WARNING = "These texts were written for other figures"


@pytest.fixture(autouse=True)
def today(set_clock):
    set_clock("2016-03-05T12:00Z")


@pytest.fixture
def first_pages(monkeypatch):
    """Editions of the summary's web page alone, which take no drawing."""

    def start(self, issue):
        self.issue = issue

    def files(self, *, draft):
        issue = replace(self.issue, imprint=replace(self.issue.imprint, draft=draft))
        say = issue.language("en")
        written = {"summary": all_subjects()["summary"].sections(issue, say)}
        return {"bulletin-en.html": as_html(describe(issue, say, written, ["summary"]), None)}

    monkeypatch.setattr(Edition, "__init__", start)
    monkeypatch.setattr(Edition, "files", files)


def begin(store):
    store.load("month,catch\n2015-11,30\n2015-12,52\n2016-01,41\n2016-02,45.5")
    store("fishery", "set", "sardina", "approval=true", "horizon=1")
    update(store)


def update(store, rows=""):
    if rows:
        store.load(f"month,catch\n{rows}")
    for job in ("monthly", "publish"):
        said = store("run", job).out
    return said


def undo(store):
    store("imports", "undo", store.value("SELECT max(import_id) FROM observations WHERE undone = 0"))


def boxes(page):
    found = re.findall(r'<textarea[^>]* name="(\w+)"[^>]*>\n(.*?)</textarea>', page.text, re.DOTALL)
    return {name: html.unescape(text).replace("\n", "\r\n") for name, text in found}


def press(tab, page, action, status=200, **fields):
    """As a browser sends it: with whatever the text boxes hold."""
    return tab.send(page, status, **boxes(page) | {"action": action, "by": "Ana"} | fields)


def tick(page):
    return dict(re.findall(r'type="checkbox" name="(checked)" value="(\d+)"', page.text))


def bulletin(tab, page):
    return tab.get(re.search(r'<iframe sandbox src="([^"]+)"', page.text)[1]).text


def statuses(store):
    return store.column("SELECT status FROM issues ORDER BY number")


def test_a_stale_form_is_no_edit_and_its_refusal_brings_the_new_summary(tab, local, first_pages):
    begin(local)
    old = tab.get(PAGE)
    update(local, "2016-02,20")
    refused = press(tab, old, "approve", 422)
    assert "20\xa0t" in boxes(refused)["summary"]
    published = bulletin(tab, press(tab, refused, "approve"))
    assert statuses(local) == ["published"]
    assert "20\xa0t" in published and "45.5" not in published


def test_words_typed_on_a_stale_form_are_kept_apart_with_the_figures_that_they_saw(tab, local, first_pages):
    begin(local)
    old = tab.get(PAGE)
    update(local, "2016-02,20")
    refused = press(tab, old, "save", 422, summary="Some 45.5 t.")
    assert "Some 45.5 t." not in bulletin(tab, refused) + boxes(refused)["summary"]
    used = press(tab, refused, "", use=re.search(r'name="use" value="(\d+)"', tab.get(PAGE).text)[1])
    assert "Some 45.5 t." in bulletin(tab, used)
    assert WARNING in used.text


def test_words_outlive_the_next_month_and_its_undoing(tab, local, first_pages):
    begin(local)
    left = press(tab, tab.get(PAGE), "save", summary="A good February.", note="Storms.")
    assert "written for 2016-02 was not published" in update(local, "2016-03,60")
    march = tab.get(PAGE)
    assert "written for February 2016 was not published" in march.text and "A good February." in march.text
    assert "Storms." not in bulletin(tab, march)
    undo(local)
    update(local)
    again = tab.get(PAGE)
    assert boxes(again) == boxes(left) == {"summary": "A good February.", "note": "Storms."}
    assert WARNING not in again.text and "was not published" not in again.text


def test_published_words_come_back_with_a_correction_and_need_a_look(tab, local, first_pages):
    begin(local)
    press(tab, press(tab, tab.get(PAGE), "save", summary="Some 45.5 t.", note="Storms."), "approve")
    update(local, "2016-02,20")
    page = tab.get(PAGE)
    assert boxes(page) == {"summary": "Some 45.5 t.", "note": "Storms."}
    assert re.search("figures then.*2016: 45.5\xa0t.*figures now.*2016: 20\xa0t", page.text, re.DOTALL)
    assert tab.mistakes(press(tab, page, "approve", 422)).keys() == {"checked"}
    assert "figures have changed" in local("draft").err
    assert "--draft" in local("approve", status=2).err
    assert "Replaced by no. 2" in press(tab, page, "approve", **tick(page)).text
    local("fishery", "set", "sardina", "title=Sardine")
    update(local)
    assert "Some 45.5 t." in boxes(page := tab.get(PAGE))["summary"] and WARNING not in page.text


def test_with_no_approval_old_words_never_go_out_beside_new_figures(tab, local, first_pages):
    begin(local)
    press(tab, tab.get(PAGE), "save", summary="Some 45.5 t.")
    local("fishery", "set", "sardina", "approval=false")
    update(local, "2016-02,20")
    assert "45.5" not in bulletin(tab, page := tab.get(PAGE)) and "Some 45.5 t." in page.text


def test_undoing_leaves_no_false_draft(local, first_pages):
    begin(local)
    undo(local)
    local("run", "annual")
    assert "withdrawn" in update(local)
    assert statuses(local) == [] and not (local.folder / "drafts" / "sardina").exists()
    begin(local)
    local("approve")
    for rows in ("2016-03,60", "2016-02,20"):
        update(local, rows)
        assert statuses(local) == ["published", "draft"]
        undo(local)
        assert "already published" in update(local)
        assert statuses(local) == ["published"]
    assert '"number": 1' in local("export", "--format", "json").out


def test_a_discarded_draft_stays_away_until_it_is_asked_for_and_keeps_its_words(tab, local, first_pages):
    begin(local)
    page = press(tab, tab.get(PAGE), "discard", note="Typed last.")
    local.load("month,sst\n2016-03,15")
    assert "discarded" in update(local)
    assert statuses(local) == [] and "Typed last." in page.text
    tab.post(f"{PAGE}again")
    update(local)
    assert boxes(tab.get(PAGE))["note"] == "Typed last."


def test_words_go_to_the_language_that_the_form_showed_and_are_told_if_they_will_not_print(
    tab, local, first_pages
):
    begin(local)
    spanish = tab.get(PAGE, lang="es")
    tab.get(PAGE, lang="en")
    press(tab, spanish, "save", note="Mal tiempo.")
    assert [boxes(tab.get(PAGE, lang=code))["note"] for code in ("es", "en")] == ["Mal tiempo.", ""]
    local("fishery", "set", "sardina", "sections=outlook")
    update(local)
    saved = press(tab, tab.get(PAGE), "save", summary="Unseen.").text
    assert re.search('class="news"[^<]*neither it nor the note will be printed', saved)


@pytest.mark.slow
def test_pasted_words_are_cleaned_and_reach_word_the_page_and_excel_with_their_lead_ins(tab, local):
    begin(local)
    page = tab.get(PAGE, lang="es")
    refused = press(tab, page, "save", 422, summary="Bien.", note="Agua a 20 \uf0b0C")
    assert "(U+F0B0) después de «Agua a 20»" in tab.mistakes(refused)["note"]
    assert boxes(refused)["summary"] == "Bien."
    pasted = "Desembarque. Un mes ex\xadcep\u200bcional.\x0b\uf0b7\tSin vedas."
    saved = press(tab, refused, "save", summary=pasted, note="")
    assert "<strong>Desembarque.</strong> Un mes excepcional.</p>" in bulletin(tab, saved)
    folder = local.folder / "drafts" / "sardina"
    paragraphs = docx.Document(folder / "bulletin-es.docx").paragraphs
    runs = [[(run._r.style, run.text) for run in each.runs][:1] for each in paragraphs]
    assert [("Strong", "Desembarque. ")] in runs and "• Sin vedas." in [each.text for each in paragraphs]
    rows = set(openpyxl.load_workbook(folder / "workbook-es.xlsx")["Notas"].values)
    assert {("Desembarque", "Un mes excepcional."), ("Resumen", "• Sin vedas.")} <= rows
    download = tab.get(re.search(r'href="([^"]+\.xlsx)"', saved.text)[1])
    assert "sardina-tablas-1-borrador.xlsx" in download.headers["Content-Disposition"]


class Newsroom:
    """Two tabs on one desk, and what an editor has typed in them."""

    def __init__(self, store, tab, seed):
        self.store, self.tab, self.random = store, tab, random.Random(seed)
        self.typed, self.approved, self.imports = [], 0, 0
        self.tabs = [self.seen(tab.get(PAGE))] * 2

    def seen(self, page):
        """A page, and the month and landings at the head of its preview."""
        return page, self.headline(bulletin(self.tab, page)) if boxes(page) else None

    @staticmethod
    def headline(text):
        return re.search(r"Landed in (\w+ \d+)</dt><dd[^>]*>([\d.]+)\xa0t", text).groups()

    def last_month(self):
        return self.store.rows("SELECT month, catch FROM monthly_data ORDER BY month DESC LIMIT 1")[0]

    def change_data(self, action):
        year, month = map(int, self.last_month()["month"].split("-"))
        if action == "undo" and self.imports:
            undo(self.store)
            self.imports -= 1
        else:
            year, month = divmod(12 * year + month - (action != "import"), 12)
            catch = self.random.choice([n for n in range(10, 100) if n != self.last_month()["catch"]])
            self.store.load(f"month,catch\n{year}-{month + 1:02},{catch}")
            self.imports += 1
        if self.random.random() < 0.8:  # or else the jobs have not run yet
            update(self.store)

    def use(self, action, page, headline):
        fields = tick(page)
        if action == "save":
            self.typed.append(f"Text {len(self.typed)}: {headline[0]} landed {headline[1]} t.")
            fields = {self.random.choice(["summary", "note"]): self.typed[-1]}
        elif action == "use" and (saved := re.findall(r'name="use" value="(\d+)"', page.text)):
            fields = {"use": self.random.choice(saved)}
        hidden = dict(re.findall(r'type="hidden" name="([^"]+)" value="([^"]*)"', page.text))
        sent = hidden | boxes(page) | {"action": action, "by": "Ana"} | fields
        answer = self.tab.client.post(PAGE, data=sent, follow_redirects=True)
        assert answer.status_code in (200, 422)
        if "is approved and published" in answer.text:
            self.check_published(bulletin(self.tab, answer), headline, was_warned=WARNING in page.text)
        return answer

    def check_published(self, text, read, was_warned):
        self.approved += 1
        month, landed = self.headline(text)
        assert (month, landed) == read and float(landed) == self.last_month()["catch"]
        own = re.findall(r"Text \d+: (\w+ \d+) landed ([\d.]+) t", text)
        assert was_warned or set(own) <= {(month, landed)}
        if automatic := re.search("<strong>Landings.</strong>([^<]*)", text):
            assert month in automatic[1] and f" {landed}\xa0t" in automatic[1]
        else:
            assert own

    def step(self):
        weights = {"import": 1, "correct": 2, "undo": 2, "reload": 2, "save": 4, "approve": 5}
        weights |= {"use": 1, "automatic": 0.5, "discard": 0.5}
        (action,), which = self.random.choices([*weights], [*weights.values()]), self.random.randrange(2)
        if action in ("import", "correct", "undo"):
            self.change_data(action)
        elif action == "reload" or not self.tabs[which][1]:
            update(self.store)
            self.tabs[which] = self.seen(self.tab.get(PAGE))
        else:
            self.tabs[which] = self.seen(self.use(action, *self.tabs[which]))
            assert all(text in self.tabs[which][0].text for text in self.typed)


@pytest.mark.parametrize(("seed", "steps"), [(0, 20), pytest.param(1, 120, marks=pytest.mark.slow)])
@pytest.mark.slow
def test_from_two_tabs_no_text_is_lost_and_no_issue_disagrees_with_its_figures(
    cardumen, open_tab, first_pages, set_clock, seed, steps
):
    set_clock("2020-01-05T12:00Z")
    begin(cardumen)
    room = Newsroom(cardumen, open_tab(cardumen), seed)
    for _ in range(steps):
        room.step()
    page = room.tab.get(PAGE).text
    assert room.approved and room.typed
    assert all(text in page for text in room.typed)
