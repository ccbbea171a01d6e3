import json
import os
import re
import signal
from itertools import count
from pathlib import Path

import docx
import openpyxl
import pytest
from sqlalchemy import Engine, event

from jobs.outputs.publishing.edition import Edition


@pytest.fixture
def quick(monkeypatch):
    """Editions of two small files, for tests of where files go."""

    def files(self, *, draft):
        return {"a": b"1", "b": f"{'DRAFT' * draft} {self.issue.imprint.summary.es}".encode()}

    monkeypatch.setattr(Edition, "files", files)


def forecast(store, *settings, months=14):
    store.load_months(months)
    store("fishery", "set", "sardina", "horizon=2", *settings)
    store("run", "monthly")


def folders(store):
    return sorted(path.name for path in store.folder.glob("**/published/sardina/*"))


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


@pytest.fixture(autouse=True)
def today(set_clock):
    set_clock("2016-03-05T00:00Z")


def test_publishing_is_whole_or_absent_and_never_rewrites_a_folder(local, quick, monkeypatch):
    forecast(local)
    with monkeypatch.context() as patch:
        opened = Path.open
        patch.setattr(
            Path, "open", lambda path, *a, **k: opened(path / "x" if path.name == "b" else path, *a, **k)
        )
        assert "cannot be written" in local("run", "publish", status=1).err
    assert folders(local) == []
    local("run", "publish")
    assert "Unchanged" in local("run", "publish").out
    for note in ("Fe de erratas", ""):
        local("fishery", "set", "sardina", f"editor_note={note}")
        local("run", "publish")
    assert folders(local) == ["2016-03-05", "2016-03-05_02", "2016-03-05_03"]


def test_an_import_that_changes_no_result_makes_no_issue_and_no_run(cardumen, quick, set_clock):
    forecast(cardumen)
    for job in ("annual", "backup"):
        cardumen("schedule", "set", job, "off")
    cardumen("run", "due")
    for day in (6, 7, 8):
        set_clock(f"2016-03-0{day}T12:00Z")
        cardumen.load(f"month,sst\n2016-03,1{day}")
        cardumen("run", "due")
    assert cardumen.value("SELECT count(*) FROM job_runs WHERE job = 'publish'") == 1
    assert "Unchanged" in cardumen("run", "publish").out
    assert folders(cardumen) == ["2016-03-05"]


def test_a_store_put_back_in_time_gives_no_number_twice(local, quick):
    forecast(local)
    local("copy", local.folder / "earlier.db")
    local("run", "publish")
    earlier = local.on(local.folder / "earlier.db")
    earlier("fishery", "set", "sardina", "title=Sardina")
    earlier("run", "publish")
    assert earlier.column("SELECT number FROM issues") == [2]


def test_issues_are_numbered_tell_what_changed_and_are_found_from_the_index(local, set_clock):
    root = local.folder / "published"

    def latest():
        local("run", "monthly")
        local("run", "publish")
        address = re.search(r'href="(sardina[^"/]*)"', (root / "index.html").read_text(encoding="utf-8"))[1]
        target = re.search(r'url=([^"]*)', (root / address).read_text(encoding="utf-8"))[1]
        return (root / target).with_name("bulletin-en.html").read_text(encoding="utf-8")

    forecast(local)
    local.load("month,catch\n2016-02,1500")
    assert "Since the last issue" not in latest()
    set_clock("2016-03-09T00:00Z")
    local.load("month,catch\n2016-02,1700")
    corrected = latest()
    assert "It replaces no. 1, of 5 March 2016" in corrected
    assert "The landings of February 2016 are revised from 1,500 to 1,700\xa0t" in corrected
    set_clock("2016-04-05T00:00Z")
    local.load("month,catch\n2016-03,1234")
    march = latest()
    assert "no. 3 · March 2016" in march
    assert "For March 2016 we had forecast" in march
    assert "replaces" not in march
    assert "1,234" in (root / "index.en.html").read_text(encoding="utf-8")
    assert local.column("SELECT replaces FROM issues ORDER BY number") == [None, 1, None]
    local("bulletin", "--origin", "2016-02", "--lang", "en", "--out", local.folder / "again.html")
    assert (local.folder / "again.html").read_text(encoding="utf-8") == corrected


def test_a_draft_is_marked_kept_apart_edited_and_published_as_reviewed(local):
    forecast(local, "approval=true")
    assert "is waiting" in local("run", "publish").out
    assert "Landings." in local("draft").out
    assert re.search("draft.*sardina|sardina.*draft", local("status").out, re.IGNORECASE | re.DOTALL)
    local("draft", "--summary", "Buen mes <b>.\nOtro párrafo.", "--note", "Hubo mal tiempo.", "--lang", "es")
    draft = local.folder / "drafts" / "sardina"
    reviewed = contents(draft)
    assert not (local.folder / "published").exists()
    assert "BORRADOR" in docx.Document(draft / "bulletin-es.docx").sections[0].header.paragraphs[0].text
    assert "BORRADOR" in openpyxl.load_workbook(draft / "workbook-es.xlsx")["Notas"]["B1"].value
    assert json.loads(reviewed["forecast.json"])["draft"]
    local("bulletin", "--out", local.folder / "own.html")
    assert (local.folder / "own.html").read_bytes() == reviewed["bulletin-es.html"]

    local("approve", "--by", "Ana Núñez")
    folder = local.folder / "published" / "sardina" / "2016-03-05"
    files, banner = contents(folder), "BORRADOR. Sin aprobar; no lo difunda."
    page = files["bulletin-es.html"].decode()
    assert page == reviewed["bulletin-es.html"].decode().replace(
        f'<p class="draft">{banner}</p>\n', ""
    ).replace(f"{banner} ", "")
    assert "Buen mes &lt;b&gt;." in page and "Hubo mal tiempo." in page and "Perspectiva." not in page
    assert b"Outlook." in files["bulletin-en.html"]
    assert {name for name, content in files.items() if content != reviewed.get(name)} == {
        ".issue",
        "index.html",
        "forecast.json",
        *(
            name.format(lang)
            for lang in ("es", "en")
            for name in ("bulletin-{}.html", "bulletin-{}.docx", "workbook-{}.xlsx")
        ),
    }
    assert docx.Document(folder / "bulletin-es.docx").sections[0].header.is_linked_to_previous
    assert local.rows("SELECT status, approved_by, approved_at FROM issues") == [
        {"status": "published", "approved_by": "Ana Núñez", "approved_at": "2016-03-05T00:00:00Z"}
    ]
    assert not draft.exists()
    assert "Unchanged" in local("run", "publish").out
    assert "No draft is waiting" in local("approve", status=2).err


def test_an_outdated_draft_is_refused_unless_forced_and_the_editors_words_stay_with_their_month(
    cardumen, quick, monkeypatch
):
    def redraft():
        cardumen("run", "monthly")
        return cardumen("run", "publish").out

    monkeypatch.setattr("getpass.getuser", lambda: "ana")
    forecast(cardumen, "approval=true")
    cardumen("run", "publish")
    cardumen("draft", "--summary", "Febrero.")
    assert "not 1" in cardumen("approve", "--draft", 1, status=2).err
    cardumen.load("month,catch\n2016-02,1100")
    assert "--force" in cardumen("approve", status=2).err
    assert "keeps the summary" in redraft()
    cardumen.load("month,catch\n2016-02,1200")
    assert folders(cardumen) == []
    cardumen("approve", "--force")
    assert cardumen.value("SELECT approved_by FROM issues") == "ana"
    redraft()
    correction = cardumen("draft")
    assert "Febrero." in correction.out and "figures have changed" in correction.err
    assert cardumen.column("SELECT status FROM issues ORDER BY number") == ["published", "draft"]


def test_an_issue_is_dated_on_the_local_day_of_its_approval(local, set_clock, mexico_city):
    set_clock("2019-01-10T12:00Z")
    forecast(local, "approval=true", "sections=summary")
    local("run", "publish")
    local("draft", "--note", "Rough seas.")
    set_clock("2019-01-14T19:38-06:00")
    local("approve", "--by", "Ana")
    assert folders(local)[0] == "2019-01-14"
    (page,) = local.folder.glob("**/published/sardina/2019-01-14/bulletin-en.html")
    assert "Dated 14 January 2019." in page.read_text(encoding="utf-8")
    assert "Rough seas." in page.read_text(encoding="utf-8")
    local("bulletin", "--lang", "en", "--out", local.folder / "again.html")
    assert "Dated 14 January 2019." in (local.folder / "again.html").read_text(encoding="utf-8")


def test_a_draft_edited_by_hand_is_neither_published_nor_lost(local, quick):
    forecast(local, "approval=true")
    local("run", "publish")
    (local.folder / "drafts/sardina/a").write_text("an hour's work")
    assert "were changed" in local("approve", status=2).err
    local("run", "publish")
    assert (local.folder / "drafts/sardina.edited-1/a").read_text() == "an hour's work"
    assert "plain text" in local("draft", "--note", "a\x00b", status=2).err
    local("approve")


def test_drafts_are_refused_a_place_inside_the_published_folder(local, quick):
    forecast(local, "approval=true")
    local("config", "set", f"publish_dir={local.folder}")
    assert "would be public" in local("run", "publish", status=1).err
    assert not (local.folder / "drafts").exists()


def killed_at(step, store, *command):
    """Whether a real process died, by SIGKILL, before that many commits and file operations."""
    if child := os.fork():
        status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        assert status in (0, -signal.SIGKILL)
        return bool(status)
    steps = count(step, -1)

    def tick(*_):
        if next(steps) == 0:
            os.kill(os.getpid(), signal.SIGKILL)

    def ticking(real):
        return lambda *arguments, **options: tick() or real(*arguments, **options)

    try:
        event.listen(Engine, "commit", tick)
        for name in ("rename", "replace", "fsync", "rmdir"):
            setattr(os, name, ticking(getattr(os, name)))
        store(*command)
        os._exit(0)
    finally:
        os._exit(1)


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("approval", [True, False])
@pytest.mark.slow
def test_a_kill_at_any_step_publishes_no_draft_and_the_issue_once(local, quick, approval):
    forecast(local, f"approval={approval}")
    for job in ("monthly", "annual", "backup"):
        local("schedule", "set", job, "off")
    root = local.folder / "published"
    for step in count():
        local("fishery", "set", "sardina", f"title=Edition {step + 1}")
        if approval:
            local("run", "publish")
        died = killed_at(step, local, *(["approve"] if approval else ["run", "publish"]))
        assert not any(b"DRAFT" in content for content in contents(root).values())
        assert all(contents(folder).keys() == {"a", "b", ".issue"} for folder in root.glob("sardina/2*"))
        if approval and local.column(f"SELECT status FROM issues WHERE number = {step + 1}") == ["draft"]:
            assert len(folders(local)) == step
            local("approve")
        local("run", "due")
        assert local.column("SELECT status FROM issues") == ["published"] * (step + 1)
        assert len(folders(local)) == step + 1
        assert f"Edition {step + 1}<" in (root / "index.html").read_text(encoding="utf-8")
        if not died:
            break
    assert step > 8
