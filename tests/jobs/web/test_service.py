"""Sources, backups, the schedule and totals, from the desk alone and on both databases."""

import json
import re
import shutil
import threading
from dataclasses import replace
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from jobs import clock
from jobs.registry import JOBS
from jobs.web import desk
from jobs.web.background import Task
from storage.database.locks import job_lock
from storage.database.opening import open_store
from storage.runs import abandon_running, start_run

SPECIES = "mes,especie,captura (kg)\n2020-01,Sardina,5000\n2020-01,Jurel,70\n"
CATCHES = "SELECT catch FROM monthly_data WHERE catch IS NOT NULL ORDER BY month"


@pytest.fixture
def tab(open_tab, cardumen):
    """Only sources and backups run: the forecasts have tests of their own."""
    cardumen.load("month,sst\n2020-01,17")
    cardumen("fishery", "set", "sardina", "approval=true")
    with pytest.MonkeyPatch.context() as patch:
        for job in JOBS.keys() - {"ingest", "backup"}:
            patch.setitem(JOBS, job, replace(JOBS[job], lacks=lambda *_: "nothing"))
        yield open_tab(cardumen)


@pytest.fixture
def inbox(tmp_path):
    (tmp_path / "inbox").mkdir()
    return tmp_path / "inbox"


@pytest.fixture
def site(inbox, monkeypatch):
    """The inbox, served on this machine."""
    monkeypatch.setenv("no_proxy", "*")
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=inbox)) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()


def add(tab, location, status=200, **fields):
    typed = {"fishery": "sardina", "name": "agency", "location": str(location)} | fields
    return tab.post("/data/sources", status, **typed)


def test_a_url_is_tried_saved_with_its_answers_and_read_again(tab, cardumen, inbox, site):
    missing = add(tab, f"{site}/landings.csv?token=hunter2", 422, action="try")
    assert "404" in tab.mistakes(missing)["location"]
    (inbox / "landings.csv").write_text(SPECIES)
    review = add(tab, f"{site}/landings.csv?token=hunter2", action="try")
    assert cardumen.rows("SELECT * FROM source") == []
    answer = re.search(r'name="answer" value="(\d+)"[^<]*Sardina', review.text)[1]
    tab.send(tab.send(review, action="answer", answer=answer))
    (inbox / "landings.csv").write_text(SPECIES + "2020-02,Sardina,6000\n2020-02,Jurel,80\n")
    tab.work()
    assert cardumen.column(CATCHES) == [5, 6]
    for path in ("/data/sources", "/data/", "/data/imports/2"):
        assert "hunter2" not in tab.get(path).text


def test_a_source_has_the_guards_of_the_command(open_tab, local, tmp_path):
    local.load("month,sst\n2020-01,17")
    tab = open_tab(local)
    for place in (tmp_path, tmp_path / "cardumen.db", tmp_path / "nowhere", f"file://{tmp_path}"):
        refused = local("source", "add", "agency", place, status=2).err
        for action in ("try", "save"):
            assert tab.mistakes(add(tab, place, 422, action=action))["location"] in refused
    assert tab.mistakes(add(tab, "", 422, name="", fishery="")).keys() == {"location", "name", "fishery"}
    assert local.rows("SELECT * FROM source") == []


@pytest.mark.parametrize("mended_by", ["Try again", "Update now", "Remove"])
def test_a_failed_source_leaves_home_once_it_is_read_or_removed(tab, inbox, mended_by):
    add(tab, inbox, action="save")
    assert "replaces" in tab.doubts(add(tab, inbox, 422, action="save"))["name"]
    inbox.rmdir()
    tab.work()
    home = tab.get("/")
    assert "cannot be read (No such file or directory)" in home.text
    if mended_by != "Remove":
        inbox.mkdir()
    page = {"Try again": "/", "Update now": "/fishery/1/", "Remove": "/data/sources"}[mended_by]
    tab.press(tab.get(page), mended_by)
    tab.work()
    assert 'class="failed"' not in tab.get("/").text


def test_a_job_that_was_stopped_is_not_shown_as_failed(tab, cardumen):
    with open_store(cardumen.db, clock.now()) as store, store.write() as connection:
        start_run(connection, "backup", None, version="", inputs="", as_of=None, now=clock.now())
        abandon_running(connection, "It was stopped.", clock.now())
    home = tab.get("/").text
    assert "interrupted" in home
    assert "failed" not in home


def test_a_failed_backup_is_mended_and_a_backup_restored(tab, cardumen, inbox, tmp_path, monkeypatch):
    page = tab.get("/service/backups")
    refused = tab.send(page, 422, backup_dir=str(tmp_path / "nowhere"), backups_kept="0")
    assert tab.mistakes(refused).keys() == {"backup_dir", "backups_kept"}
    tab.send(page, backup_dir=str(inbox), backups_kept="3", on_failure="true")
    assert cardumen.column("SELECT name FROM store_setting ORDER BY 1") == ["backup_dir", "backups_kept"]
    inbox.rmdir()
    inbox.write_text("in the way")
    tab.press(tab.get("/service/backups"), "Back up now")
    tab.work()
    assert "choose another folder with “Folder for backups”" in tab.get("/").text
    inbox.unlink()
    tab.press(tab.get("/"), "Try again")
    tab.work()
    assert 'class="failed"' not in tab.get("/").text

    cardumen.load("month,catch\n2020-01,5")
    (backup,) = inbox.glob("*.db")
    shutil.copy(backup, tmp_path / "elsewhere.db")
    outside = tab.post("/service/backups", 422, action="restore", backup="../elsewhere.db")
    assert tab.mistakes(outside).keys() == {"backup"}
    asked = tab.post("/service/backups", 422, action="restore", backup=backup.name)
    monkeypatch.setattr(desk, "PATIENCE_SECONDS", 0)
    with open_store(cardumen.db, clock.now()) as store, job_lock(store, 0):
        assert "A job is running" in tab.mistakes(tab.confirm(asked, 422, backup=backup.name))[""]
    assert cardumen.column(CATCHES) == [5]
    tab.confirm(asked, backup=backup.name)
    assert cardumen.column(CATCHES) == []
    assert "Before restoring another" in tab.get("/service/backups").text


def test_the_schedule_is_set_by_days_and_times_and_keeps_what_it_cannot_show(tab, cardumen):
    cardumen("schedule", "set", "ingest", "*/15 6-18 * * 1-5")

    def crons():
        listed = json.loads(cardumen("schedule", "list", "--format", "json").out)
        return {row["job"]: (row["cron"], row["timezone"]) for row in listed}

    page, before = tab.get("/service/schedule"), crons()
    shown = dict(re.findall(r'name="(days-\w+)">.*?value="([^"]*)" selected', page.text, re.DOTALL))
    shown |= {name: time for time, name in re.findall(r'type="time" value="([^"]*)" id="([^"]+)"', page.text)}
    assert tab.mistakes(tab.send(page, 422, **shown | {"time-backup": ""})).keys() == {"time-backup"}
    assert '<option value="* * 0" selected>Every Sunday' in page.text
    assert shown["days-monthly"] == "* * * * *"
    tab.send(page, **shown | {"days-backup": "* * 1", "time-backup": "18:30", "zone": "America/Tijuana"})
    wanted = {job: cron for job, (cron, _) in before.items()} | {"backup": "30 18 * * 1"}
    assert crons() == {job: (cron, "America/Tijuana") for job, cron in wanted.items()}
    assert "has changed" in tab.mistakes(tab.send(page, 422, **shown))[""]


def test_ports_are_totalled_renamed_and_removed(tab, cardumen):
    for port, catch in (("Isla, norte", 5), ("sur", 7)):
        cardumen.load(f"month,catch\n2020-01,{catch}", fishery=port)
    refused = tab.post("/service/fisheries", 422, name="sur", parts=["sur"])
    assert tab.mistakes(refused).keys() == {"name", "parts"}
    tab.post("/service/fisheries", name="costa", parts=["Isla, norte", "sur"])
    total = "SELECT catch FROM monthly_data WHERE fishery = 'costa'"
    assert cardumen.value(total) == 12
    page = tab.get("/fishery/2/name")
    assert "already" in tab.mistakes(tab.send(page, 422, action="", name="sur"))["name"]
    renamed = tab.send(page, action="", name="norte")
    assert "Total of: norte, sur" in renamed.text
    assert "renamed" in tab.mistakes(tab.send(page, 422, again="norte"))[""]
    page = tab.get("/fishery/2/name")
    assert tab.mistakes(tab.send(page, 422, again="Norte")).keys() == {"again"}
    tab.send(page, again="norte")
    assert cardumen.value(total) == 7
    assert Task("change") in tab.desk.background._waiting
