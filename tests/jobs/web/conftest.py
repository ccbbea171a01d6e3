import html
import io
import os
import re
import subprocess
import sys
from pathlib import Path
from unittest.mock import patch

import pytest
from jinja2 import FileSystemBytecodeCache

from jobs.web import worker
from jobs.web.app import create_app
from jobs.web.background import Background
from jobs.web.desk import Desk

ROOT = Path(__file__).parents[3]


class Tab:
    """A signed-in visitor to a desk in this process, whose jobs wait to be run by the test."""

    def __init__(self, where, scratch, compiled_templates):
        self.desk = Desk(where, scratch, Background(where))
        self.app = create_app(self.desk)
        self.app.testing = True
        self.app.jinja_env.bytecode_cache = compiled_templates
        self.client = self.app.test_client()
        self.client.get(f"/?token={self.desk.token}")

    def get(self, path, status=200, **query):
        answer = self.client.get(path, query_string=query or None, follow_redirects=True)
        assert answer.status_code == status, answer.text
        return answer

    def post(self, path, status=200, **fields):
        data = {"form_token": self.desk.form_token} | fields
        answer = self.client.post(path, data=data, follow_redirects=True)
        assert answer.status_code == status, self.mistakes(answer)
        return answer

    def send(self, page, status=200, **fields):
        """A page's form, with what it had hidden in it."""
        hidden = re.findall(r'type="hidden" name="([^"]+)" value="([^"]*)"', page.text)
        hidden += re.findall(r'name="(kept-\w+|sure)" value="([^"]*)" checked', page.text)
        return self.post(page.request.path, status, **{k: html.unescape(v) for k, v in hidden} | fields)

    def confirm(self, page, status=200, **fields):
        """A form that came back with doubts, with its box ticked."""
        return self.send(page, status, sure=re.search(r'name="sure" value="(\w+)"', page.text)[1], **fields)

    @staticmethod
    def doubts(page):
        found = re.findall(r'class="[a-z ]*doubt"(?: id="([\w-]*)-mistake")?[^>]*>([^<]*)', page.text)
        return {name: html.unescape(words) for name, words in found}

    def press(self, page, label, status=200):
        """The first form that is only a button with these words."""
        form = next(each for each in page.text.split("<form ")[1:] if f">{label}</button>" in each)
        hidden = re.findall(r'name="([^"]+)" value="([^"]*)"', form.partition("</form>")[0])
        action = re.search('action="([^"]*)"', form)[1]
        return self.post(action, status, **{name: html.unescape(value) for name, value in hidden})

    def work(self):
        """Run the jobs that are waiting, as the desk's worker would."""
        with patch.dict(os.environ, CARDUMEN_DB=self.desk.where):
            while self.desk.background._waiting:
                list(worker._steps(self.desk.background._waiting.pop(0)))

    def drop(self, text, fishery="sardina", name="landings.csv", status=200):
        return self.post("/data/", status, file=(io.BytesIO(text.encode()), name), new=fishery)

    @staticmethod
    def mistakes(page):
        found = re.findall(r'class="mistake"(?: id="([\w-]*)-mistake")?[^>]*>([^<]*)', page.text)
        return {name: html.unescape(words) for name, words in found}


@pytest.fixture(scope="session")
def compiled_templates(tmp_path_factory):
    return FileSystemBytecodeCache(str(tmp_path_factory.mktemp("templates")))


@pytest.fixture
def open_tab(tmp_path, compiled_templates):
    (tmp_path / "scratch").mkdir()
    return lambda store: Tab(store.db, tmp_path / "scratch", compiled_templates)


@pytest.fixture
def tab(open_tab, local):
    return open_tab(local)


@pytest.fixture
def serve(tmp_path):
    """Start the real command. Gives its process and the address that it printed."""
    started = []

    def start(store, *options, language="en"):
        process = subprocess.Popen(
            [sys.executable, "-m", "jobs", "--db", store.db, "serve", "--no-browser", *options],
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | {"PYTHONPATH": str(ROOT), "CARDUMEN_LANG": language, "TMPDIR": str(tmp_path)},
        )
        started.append(process)
        return process, process.stdout.readline().strip()

    yield start
    for process in started:
        process.terminate()
        process.communicate(timeout=30)
